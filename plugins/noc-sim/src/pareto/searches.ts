/** The genetic mapper of Ascia, Catania and Palesi, "Mapping Cores on Network-on-Chip", and its baselines. */
import { dominates, paretoFront, strengthArchive } from '@cosyra/solvers';
import { OPEN, type Exploration, type Mapping } from './exploration';
import { cross, exchange, randomWindow, shuffled, stepTowards, type Chromosome } from './operators';

export interface GeneticOptions {
  population: number;
  generations: number;
  crossover: number;
  mutation: number;
  window: number;
}

export interface CapOptions {
  cap: number;
  distinct: boolean;
}

export function searchGenetically(exploration: Exploration, options: GeneticOptions): Mapping[] {
  const { random, topology } = exploration;
  let population = Array.from({ length: options.population }, () =>
    exploration.evaluate(shuffled(topology.tileCount, random)),
  );
  let archive: ReturnType<typeof strengthArchive<Mapping>> = [];
  for (let generation = 0; generation < options.generations; generation++) {
    archive = strengthArchive(
      [...new Set([...archive.map(({ solution }) => solution), ...population])],
      options.population,
    );
    const tournament = (): Chromosome => {
      const [one, other] = [0, 1].map(() => archive[random.below(archive.length)]);
      return (one.fitness <= other.fitness ? one : other).solution.genes;
    };
    population = [];
    while (population.length < options.population) {
      const [mother, father] = [tournament(), tournament()];
      const window =
        random.fraction() < options.crossover ? randomWindow(topology, options.window, random) : [];
      for (const child of [cross(mother, father, window), cross(father, mother, window)]) {
        population.push(
          exploration.evaluate(
            random.fraction() < options.mutation ? mutate(child, exploration) : child,
          ),
        );
      }
    }
  }
  return [...exploration.store.values()];
}

/** A random tile's core steps towards its most frequent partner. A silent core goes anywhere. */
function mutate(genes: Chromosome, { random, topology, frequencies }: Exploration): Chromosome {
  const tile = random.below(genes.length);
  const counts = frequencies[genes[tile]] ?? [];
  const most = Math.max(0, ...counts);
  if (most === 0) return exchange(genes.slice(), tile, random.below(genes.length));
  const partners = [...counts.keys()].filter((core) => counts[core] === most);
  return stepTowards(genes, tile, genes.indexOf(partners[random.below(partners.length)]), topology);
}

/** The non-dominated, less random ones beyond the cap. */
function survivors(
  mappings: Mapping[],
  { random }: Exploration,
  { cap, distinct }: CapOptions,
): Mapping[] {
  const front = paretoFront(new Set(mappings), distinct);
  while (front.length > cap) front.splice(random.below(front.length), 1);
  return front;
}

/** Puts each core in turn on every open tile of every survivor. */
function extend(
  start: Chromosome,
  cores: number[],
  exploration: Exploration,
  options: CapOptions,
): Mapping[] {
  let mappings = [exploration.evaluate(start)];
  for (const core of cores) {
    const branches = mappings.flatMap(({ genes }) =>
      [...genes.keys()]
        .filter((tile) => genes[tile] === OPEN)
        .map((tile) => exploration.evaluate(genes.with(tile, core))),
    );
    // One core alone sends nothing, so there is nothing yet to choose by.
    const isFirst =
      branches[0].genes.filter((gene) => gene !== OPEN).length === 1 && cores.length > 1;
    mappings = isFirst ? branches : survivors(branches, exploration, options);
  }
  return mappings;
}

export function branchAndPrune(exploration: Exploration, options: CapOptions): Mapping[] {
  return extend(
    new Int32Array(exploration.topology.tileCount).fill(OPEN),
    exploration.byTraffic(),
    exploration,
    options,
  );
}

/** The heaviest cores fill the interior and the rest extend it along the border. Then every pair of tiles is swapped. */
export function paretoNmap(exploration: Exploration, options: CapOptions): Mapping[] {
  const { tileCount, size, coordinates } = exploration.topology;
  const start = new Int32Array(tileCount).fill(OPEN);
  const interior = [...start.keys()].filter((tile) =>
    [0, 1].every((axis) => coordinates[axis][tile] > 0 && coordinates[axis][tile] < size[axis] - 1),
  );
  const cores = exploration.byTraffic();
  const heaviest = cores.splice(0, interior.length);
  heaviest.forEach((core, at) => (start[interior[at]] = core));
  let mappings = extend(start, exploration.byTraffic(cores, heaviest), exploration, options);
  for (let one = 0; one < tileCount; one++) {
    for (let other = one + 1; other < tileCount; other++) {
      const kept = mappings.flatMap((mapping) => {
        const swapped = exploration.evaluate(exchange(mapping.genes.slice(), one, other));
        return dominates(swapped, mapping) ? [swapped] : [mapping, swapped];
      });
      mappings = survivors(kept, exploration, options);
    }
  }
  return mappings;
}

export function sampleRandomly(exploration: Exploration, samples: number): Mapping[] {
  return Array.from({ length: samples }, () =>
    exploration.evaluate(shuffled(exploration.topology.tileCount, exploration.random)),
  );
}
