import type { ViewDefinition } from '../design';
import type { Problem } from '../diagnostics';
import { checkTraffic } from '../noc/check';
import { judgePlacements, tidyAmount } from '../noc/judge';
import { adviseName, namesOf, Problems } from '../records/names';
import { printYaml } from '../records/print-yaml';
import { YamlReader, type TextOrigin } from '../records/read-yaml';
import { AMOUNT, checkShape, listOf, LOCATION, NAME, oneOf, RATE, record } from '../records/shape';
import { checkReuseTraffic, evaluateReuse } from './judge';
import type {
  MainMemory,
  MemorySize,
  ReuseAccess,
  ReuseBuffer,
  ReuseGraph,
  ReuseLibrary,
} from './model';
import { MAIN_MEMORY } from './model';

const REQUESTS = { source: NAME, reads: AMOUNT, writes: AMOUNT, location: LOCATION };

const LIBRARY = record<ReuseLibrary>('a library', {
  ...{ offChipEnergy: AMOUNT, processorArea: AMOUNT, routerArea: AMOUNT, interfaceArea: AMOUNT },
  ...{
    flitEnergy: AMOUNT,
    portEnergy: AMOUNT,
    linkEnergy: AMOUNT,
    wireEnergy: AMOUNT,
    wordsPerFlit: RATE,
    flitsPerCycle: RATE,
  },
  memories: listOf(
    record<MemorySize>('a size of memory', { bytes: RATE, energy: RATE, area: RATE }, [
      'bytes',
      'energy',
      'area',
    ]),
  ),
});

const SHAPE = record<ReuseGraph>(
  'a reuse graph',
  {
    memory: record<MainMemory>(
      'a main memory',
      { bytes: AMOUNT, place: oneOf(['on-chip', 'off-chip']) },
      ['bytes'],
    ),
    ...{ frameTime: RATE, processors: listOf(NAME), library: LIBRARY },
    buffers: listOf(
      record<ReuseBuffer>('a buffer', { name: NAME, bytes: AMOUNT, group: NAME, ...REQUESTS }, [
        'name',
        'bytes',
      ]),
    ),
    accesses: listOf(
      record<ReuseAccess>('an access', { processor: NAME, ...REQUESTS }, ['processor']),
    ),
  },
  ['memory', 'processors', 'buffers', 'accesses'],
);

export function parseReuse(text: string, origin: TextOrigin): ReuseGraph {
  return new YamlReader(text, origin).read(SHAPE);
}

export function checkReuse(graph: ReuseGraph): Problem[] {
  const malformed = checkShape(graph, SHAPE, 'reuse');
  if (malformed.length > 0) return malformed;
  const { processors, buffers, accesses, library } = graph;
  const problems = new Problems();
  problems.addRepeats('memory or processor', [
    ...[MAIN_MEMORY, ...processors].map((name) => ({ name })),
    ...buffers,
  ]);
  if (accesses.length === 0) problems.add(() => 'no processor accesses anything');
  const earlier = new Set<string>();
  for (const requests of [...buffers, ...accesses]) {
    const { source, location } = requests;
    if (source !== undefined && !earlier.has(source)) {
      const isLate = namesOf(buffers).includes(source);
      problems.add(
        () =>
          isLate
            ? `the buffer '${source}' must be listed before those that draw on it`
            : `there is no buffer '${source}'; ${adviseName(source, namesOf(buffers))}`,
        location,
      );
    }
    if ('name' in requests) earlier.add(requests.name);
    else if (!processors.includes(requests.processor))
      problems.add(
        () =>
          `there is no processor '${requests.processor}'; ${adviseName(requests.processor, processors)}`,
        location,
      );
  }
  const sizes = library?.memories;
  if (
    sizes &&
    (sizes.length === 0 || sizes.some(({ bytes }, at) => at > 0 && bytes <= sizes[at - 1].bytes))
  ) {
    problems.add(() => "the library's memories must be one or more, by rising size");
  }
  return problems.found;
}

export const REUSE_VIEW: ViewDefinition<ReuseGraph> = {
  dependsOn: ['traffic', 'network', 'placements'],
  print: (graph) => printYaml(graph, SHAPE),
  parse: parseReuse,

  check(graph, { traffic }) {
    const problems = checkReuse(graph);
    return problems.length > 0 || !traffic || checkTraffic(traffic).length > 0
      ? problems
      : checkReuseTraffic(graph, traffic);
  },

  measure(graph, design): Record<string, number> {
    const [placement] = design.placements ? judgePlacements(design).evaluations : [];
    if (!placement) return { candidateBuffers: graph.buffers.length };
    const { cycles, ...energies } = evaluateReuse(graph, placement);
    const nocEnergy = energies.routerEnergy + energies.interfaceEnergy + energies.linkEnergy;
    const figures = {
      ...{
        candidateBuffers: graph.buffers.length,
        buffers: placement.traffic.cores.length - graph.processors.length - 1,
      },
      ...{ energy: nocEnergy + energies.memoryEnergy, nocEnergy, ...energies },
      ...{ nocCycles: cycles, nocClock: cycles / (graph.frameTime ?? 1) },
    };
    return Object.fromEntries(
      Object.entries(figures).map(([name, value]) => [name, tidyAmount(value)]),
    );
  },
};
