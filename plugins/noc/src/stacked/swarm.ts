/** Jha, Jha and Sharma's particle swarm. A particle has a tile for each unit, and moves by whole tiles. */
import { BIT_ENERGY, definePass, InputError, RANDOM, type Context } from '@cosyra/core';
import { judgePlacements, NumberedTraffic, Topology, type Design } from '@cosyra/ir';
import { FastRandom } from '@cosyra/solvers';

interface SwarmOptions {
  particles: number;
  evaluations: number;
  runs: number;
  objective: 'hops' | 'energy';
}

const INERTIA = 0.721348;
const OWN_PULL = 1.2;
const SWARM_PULL = 1.3;
const MOST_TILES = 1024;

interface Spot {
  places: Int32Array;
  cost: number;
}

export const swarmMap = definePass<SwarmOptions>({
  name: 'swarm-map',
  summary:
    "Maps by particle swarm. Given a placement, it starts from that and keeps each tile's cores together.",
  needs: ['traffic', 'network'],
  provides: ['placements'],
  honours: ['layers', 'shared-tiles', 'forbidden-tiles', 'torus', 'custom-topology'],
  options: {
    type: 'object',
    properties: {
      particles: {
        type: 'integer',
        minimum: 1,
        maximum: 10_000,
        default: 200,
        description: 'The size of the swarm.',
      },
      evaluations: {
        type: 'integer',
        minimum: 1,
        default: 150_000,
        description: 'The most in one run.',
      },
      runs: {
        type: 'integer',
        minimum: 1,
        default: 1,
        description: 'Swarms, of which the best counts; the paper allows 100.',
      },
      objective: {
        type: 'string',
        enum: ['hops', 'energy'],
        default: 'hops',
        description: 'What a unit of volume costs: its links, or what the service bit-energy says.',
      },
    },
  },
  run(design, context) {
    const [traffic, topology] = [
      new NumberedTraffic(design.traffic!),
      new Topology(design.network!),
    ];
    const tiles = [...topology.room.keys()].filter((tile) => topology.room[tile] > 0);
    if (tiles.length > MOST_TILES)
      throw new InputError(`swarm-map takes up to ${MOST_TILES} tiles; use memetic-map`);
    const unitOf = unitsOf(design, traffic, topology, tiles);
    const swarm = new Swarm(
      tiles.length,
      costFunction(traffic, topology, tiles, unitOf, context),
      new FastRandom(context.service(RANDOM).integer(0, 2 ** 31 - 1)),
    );
    const runs = Array.from({ length: context.options.runs }, () => swarm.fly(context.options));
    const { places } = runs.reduce((best, next) => (next.cost < best.cost ? next : best));
    design.placements = [
      traffic.placement(
        unitOf.map((unit) => tiles[places[unit]]),
        topology,
      ),
    ];
  },
});

/** A unit is named by the place that it starts at. */
function unitsOf(
  design: Design,
  traffic: NumberedTraffic,
  topology: Topology,
  tiles: number[],
): number[] {
  const given = design.placements && judgePlacements(design).evaluations[0].tiles;
  const units = traffic.cores.map((_, core) =>
    given ? tiles.indexOf(given[core]) : core % tiles.length,
  );
  const sizes = new Int32Array(tiles.length);
  for (const unit of units) sizes[unit]++;
  if (
    tiles.length > 0 &&
    Math.max(...sizes) <= Math.min(...tiles.map((tile) => topology.room[tile]))
  )
    return units;
  throw new InputError(
    "swarm-map moves the cores of a tile together, so every tile must have room for them; enlarge 'mesh', or raise 'coresPerTile'",
  );
}

function costFunction(
  traffic: NumberedTraffic,
  topology: Topology,
  tiles: number[],
  unitOf: number[],
  context: Context<SwarmOptions>,
): (places: Int32Array) => number {
  const energy = context.options.objective === 'energy' ? context.service(BIT_ENERGY) : undefined;
  const costs = tiles.map((from) =>
    Float64Array.from(tiles, (to) =>
      energy ? energy.along(topology, topology.route(from, to)) : topology.distance(from, to),
    ),
  );
  const flows = traffic.flows.map(({ from, to, volume }) => ({
    from: unitOf[from],
    to: unitOf[to],
    volume,
  }));
  return (places) =>
    flows.reduce(
      (cost, { from, to, volume }) => cost + volume * costs[places[from]][places[to]],
      0,
    );
}

class Swarm {
  constructor(
    private readonly size: number,
    private readonly costOf: (places: Int32Array) => number,
    private readonly random: FastRandom,
  ) {}

  /** The first particle is the start, so the result is never worse than that. */
  fly({ particles: count, evaluations }: SwarmOptions): Spot {
    const { size, random } = this;
    const particles = Array.from({ length: count }, (_, at) => {
      const places = this.repair(
        Int32Array.from({ length: size }, (_, unit) => (at === 0 ? unit : random.below(size))),
      );
      return {
        places,
        speeds: new Float64Array(size),
        best: { places: places.slice(), cost: this.costOf(places) },
      };
    });
    let { best } = particles.reduce((leader, next) =>
      next.best.cost < leader.best.cost ? next : leader,
    );
    for (let evaluation = count; evaluation < evaluations; evaluation++) {
      const particle = particles[evaluation % count];
      const { places, speeds } = particle;
      for (let unit = 0; unit < size; unit++) {
        const own = OWN_PULL * random.fraction() * (particle.best.places[unit] - places[unit]);
        speeds[unit] =
          INERTIA * speeds[unit] +
          own +
          SWARM_PULL * random.fraction() * (best.places[unit] - places[unit]);
        places[unit] += Math.floor(speeds[unit]);
      }
      const cost = this.costOf(this.repair(places));
      if (cost < particle.best.cost) particle.best = { places: places.slice(), cost };
      if (cost < best.cost) best = particle.best;
    }
    return best;
  }

  /** The paper gives no repair. This clamps, and sends a repeat to the free place of the nearest number. */
  private repair(places: Int32Array): Int32Array {
    const taken = new Uint8Array(this.size);
    for (let unit = 0; unit < this.size; unit++) {
      let place = Math.max(0, Math.min(this.size - 1, places[unit]));
      for (let step = 1; taken[place] !== 0; step++) place += step % 2 ? step : -step;
      taken[(places[unit] = place)] = 1;
    }
    return places;
  }
}
