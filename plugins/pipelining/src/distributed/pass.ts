/** After Ahmed, "Hardware-Software Co-Synthesis for Distributed Memory Architectures". */
import { isLibrary, surveyProblem } from '@cosyra/architecture';
import { CheckError, definePass, InputError, type Context } from '@cosyra/core';
import { executionTime, processorPrice, tidyTime, transferTime } from '@cosyra/ir';
import type { LinkType, Platform } from '@cosyra/ir';
import { writeCsv } from '@cosyra/page';
import { periodBound, type SchedulingProblem } from '@cosyra/timetable';
import { range } from '../range';
import { writeSynthesis } from './platform';
import type { Part } from './selection';
import { PRIORITIES, type Workload } from './staging';
import { synthesise, type Rules, type Synthesis } from './synthesis';
import { TOPOLOGIES } from './topologies';

interface Options extends Pick<Rules, 'priority' | 'topologies' | 'shareCores' | 'removal'> {
  weight?: number;
  opens: keyof typeof EAGERNESS;
}

const EAGERNESS = { 'when-late': [false], 'when-sooner': [true], either: [false, true] };
const WEIGHTS = range(6).map((step) => 1 - step / 5);
/** If the period cannot be kept, longer ones are tried in steps of this ratio. */
const RELAXATION = 1.25;

const choice = (values: string[], usual: string, description: string) => ({
  type: 'string',
  enum: values,
  default: usual,
  description,
});

export const distributedMemory = definePass<Options>({
  name: 'distributed-memory',
  summary:
    "Ahmed's selection of processors and cores, pipelined on a mesh, a hypercube or a quad-tree.",
  needs: ['application', 'platform'],
  provides: ['platform', 'implementations'],
  honours: [
    'several-graphs',
    'costs-per-type',
    'communication',
    'periods',
    'unlike-processors',
    'hardware-processors',
    'instant-links',
  ],
  options: {
    type: 'object',
    properties: {
      weight: {
        type: 'number',
        minimum: 0,
        maximum: 1,
        description: "The thesis's k, the weight of speed against area. If absent, six are tried.",
      },
      priority: choice(Object.keys(PRIORITIES), 'minimum', "Which of a task's times ranks it."),
      removal: choice(
        ['slowest', 'largest'],
        'slowest',
        'The processor that makes way when each task has one.',
      ),
      opens: choice(
        Object.keys(EAGERNESS),
        'either',
        'When a task opens a stage. The thesis prints when-late.',
      ),
      shareCores: {
        type: 'boolean',
        default: false,
        description: 'Gives a core every task that it can run, and not just one.',
      },
      topologies: {
        type: 'array',
        items: { type: 'string', enum: Object.keys(TOPOLOGIES) },
        minItems: 1,
        default: Object.keys(TOPOLOGIES),
        description: 'Those to choose from.',
      },
    },
  },
  run(design, context) {
    const library = design.platform!;
    const problem = surveyProblem(design);
    const wire = findWire(library);
    const workload = {
      precedence: problem.precedence,
      inputs: problem.tasks.map((_, task) => problem.precedence.edgesInto(task)),
      parts: partsOf(library, problem),
      delays: Array.from(problem.volumes, (volume) => volume && transferTime(volume, wire)),
    };
    const period = demandPeriod(problem);
    const areaLimit = design.application!.limits?.[hasAreas(library) ? 'area' : 'cost'] ?? Infinity;
    // With a nearest miss in the design, the flow's checks name the value that works.
    const least = periodBound(problem, true).period;
    let best = period < least ? undefined : sweep(workload, period, areaLimit, context.options);
    for (let longer = Math.max(least, period); !best && longer < Infinity; longer *= RELAXATION)
      best = sweep(workload, longer, Infinity, context.options);
    if (!best) throw new CheckError('no selection can run the tasks', problem.graphOf[0].location);
    const [platform, implementation] = writeSynthesis(best, workload, problem, library, wire);
    Object.assign(design, { platform, implementations: [implementation] });
    report(best, context);
  },
});

/** The least area over the weights and the first processor's types. */
function sweep(
  workload: Workload,
  period: number,
  areaLimit: number,
  options: Options,
): Synthesis | undefined {
  const { parts } = workload;
  let best: Synthesis | undefined;
  for (const weight of options.weight === undefined ? WEIGHTS : [options.weight]) {
    for (const [seed, { isCore, stock, area }] of parts.entries()) {
      if (isCore || stock === 0 || area > areaLimit) continue;
      const rules = { ...options, weight, areaLimit, eagerness: EAGERNESS[options.opens] };
      const next = synthesise(workload, period, seed, rules, best?.area);
      if (next && (!best || (next.area - best.area || next.period - best.period) < 0)) best = next;
    }
  }
  return best;
}

function report(
  { seating, seatings, elements, extraElements }: Synthesis,
  context: Context<Options>,
): void {
  context.metric('cores', elements.filter(({ tasks }) => tasks).length);
  context.metric('extraProcessors', extraElements);
  context.metric('overhead', tidyTime(seating.overhead));
  context.metric('missingLinks', seating.missingLinks);
  const rows = seatings.map(({ name, overhead, missingLinks, links }) => [
    name,
    tidyTime(overhead),
    missingLinks,
    links.length,
    name === seating.name ? 'yes' : 'no',
  ]);
  context.writeFile(
    'topologies.csv',
    writeCsv(['topology', 'overhead', 'missingLinks', 'links', 'chosen'], rows),
  );
}

function hasAreas({ processorTypes }: Platform): boolean {
  return processorTypes.some(({ area }) => area);
}

function partsOf(library: Platform, { tasks }: SchedulingProblem): Part[] {
  const parts = library.processorTypes.map((type) => {
    const times = tasks.map((task) => executionTime(task, type));
    return {
      area: hasAreas(library) ? (type.area ?? 0) : processorPrice(type),
      times,
      isCore: type.kind === 'hardware' || times.includes(Infinity),
      stock: type.limit ?? Infinity,
    };
  });
  if (parts.some(({ isCore, stock }) => !isCore && stock > 0)) return parts;
  throw new InputError(
    'distributed-memory needs a programmable type that can run every task; add one to the library',
    library.processorTypes[0].location,
  );
}

/** The topology takes the place of a network that the library lists. */
function findWire(library: Platform): LinkType {
  const wire = library.linkTypes.find(
    ({ name, kind, limit, ports = 2 }) =>
      kind === 'ideal' &&
      limit === undefined &&
      ports > 1 &&
      library.links.every(({ type }) => type === name),
  );
  if (wire && isLibrary(library)) return wire;
  throw new InputError(
    "distributed-memory builds its own network, so it needs a library with an 'ideal' link type that has no 'limit', and no processors or other links",
    library.linkTypes[0]?.location,
  );
}

function demandPeriod({ hyperperiod, graphOf }: SchedulingProblem): number {
  if (hyperperiod && graphOf.every(({ instance, pipelined }) => instance === 0 && pipelined))
    return hyperperiod;
  throw new InputError(
    "distributed-memory needs pipelined graphs with one 'period'; set it, and use the flow 'distributed' or 'stream'",
    graphOf[0].location,
  );
}
