/** What a choice of buffers and its placement cost, under Issenin and Dutt's energy model. */
import type { Problem } from '../diagnostics';
import type { PlacementEvaluation } from '../noc/judge';
import type { Traffic } from '../noc/model';
import { DEFAULT_REUSE_LIBRARY, MAIN_MEMORY, memoryOfSize, type ReuseGraph } from './model';

/** In pJ for a frame. */
export interface ReuseEvaluation {
  memoryEnergy: number;
  routerEnergy: number;
  interfaceEnergy: number;
  linkEnergy: number;
  /** What the busiest link needs for a frame, which sets the network's clock. */
  cycles: number;
}

/** Whether the traffic is just what its buffers imply. */
export function checkReuseTraffic(
  { processors, buffers, accesses }: ReuseGraph,
  { applications }: Traffic,
): Problem[] {
  const cores = new Set(
    applications.flatMap((application) => application.cores.map(({ name }) => name)),
  );
  const built = buffers.filter(({ name }) => cores.has(name));
  if (
    applications.length > 1 ||
    cores.size !== 1 + processors.length + built.length ||
    ![MAIN_MEMORY, ...processors].every((name) => cores.has(name))
  ) {
    return [
      {
        message:
          'the traffic must be one application of the main memory, the processors and some buffers',
      },
    ];
  }
  const left = buffers.find(
    ({ name, group }) =>
      group !== undefined && !cores.has(name) && built.some((other) => other.group === group),
  );
  if (left)
    return [
      {
        message: `the buffer '${left.name}' is not built, although others of its group are`,
        location: left.location,
      },
    ];
  const sources = new Map(buffers.map(({ name, source }) => [name, source]));
  const balances = new Map<string, number>();
  const add = (from: string, to: string, words: number, key = `'${from}' to '${to}'`): unknown =>
    balances.set(key, (balances.get(key) ?? 0) + words);
  for (const { name, source, reads = 0, writes = 0 } of [
    ...built,
    ...accesses.map((access) => ({ ...access, name: access.processor })),
  ]) {
    let supplier = source;
    while (supplier !== undefined && !cores.has(supplier)) supplier = sources.get(supplier);
    add(supplier ?? MAIN_MEMORY, name, reads);
    add(name, supplier ?? MAIN_MEMORY, writes);
  }
  for (const { from, to, volume } of applications[0].flows) add(from, to, -volume);
  return [...balances].flatMap(([ends, balance]) =>
    Math.abs(balance) > 1e-6
      ? { message: `the traffic from ${ends} is off by ${-balance} words` }
      : [],
  );
}

export function evaluateReuse(
  graph: ReuseGraph,
  { traffic, tiles, routes, loads, occupancy }: PlacementEvaluation,
): ReuseEvaluation {
  const library = { ...DEFAULT_REUSE_LIBRARY, ...graph.library };
  const parts = new Map(
    graph.buffers.map(({ name, bytes }) => [name, memoryOfSize(library, bytes)]),
  );
  const { bytes, place } = graph.memory;
  parts.set(
    MAIN_MEMORY,
    place === 'off-chip'
      ? { bytes, energy: library.offChipEnergy, area: 0 }
      : memoryOfSize(library, bytes),
  );
  const areas = occupancy.map((cores) => library.routerArea + cores * library.interfaceArea);
  traffic.cores.forEach(
    ({ name }, core) => (areas[tiles[core]] += parts.get(name)?.area ?? library.processorArea),
  );

  const [sent, received] = [0, 1].map(() => new Float64Array(traffic.cores.length));
  let [routed, linkEnergy] = [0, 0];
  traffic.flows.forEach(({ from, to, volume }, number) => {
    const route = routes[number];
    sent[from] += volume;
    received[to] += volume;
    routed += volume * route.length;
    for (let at = 1; at < route.length; at++) {
      const length = (Math.sqrt(areas[route[at - 1]]) + Math.sqrt(areas[route[at]])) / 2;
      linkEnergy += volume * (library.linkEnergy + library.wireEnergy * length);
    }
  });
  const total = (amounts: Iterable<number>): number =>
    [...amounts].reduce((sum, amount) => sum + amount, 0);
  const cycles = Math.ceil(
    [...loads, ...sent, ...received].reduce((most, words) => Math.max(most, words)) /
      library.wordsPerFlit /
      library.flitsPerCycle,
  );
  const switching = (words: number, ports: number): number =>
    (library.flitEnergy * words) / library.wordsPerFlit + library.portEnergy * ports * cycles;
  return {
    memoryEnergy: total(
      traffic.cores.map(
        ({ name }, core) => (parts.get(name)?.energy ?? 0) * (sent[core] + received[core]),
      ),
    ),
    // Idle routers are clocked too.
    routerEnergy: switching(routed, loads.length + traffic.cores.length),
    interfaceEnergy: switching(2 * total(sent), traffic.cores.length),
    linkEnergy,
    cycles,
  };
}
