/** After Ahmed, "Hardware-Software Co-Synthesis for Distributed Memory Architectures". */
import { definePass } from '@cosyra/core';
import { TIMEOUT_OPTION, watchClock } from '@cosyra/timetable';
import { range } from '../range';
import { DECLARATION, Demand, smallerOf } from './demand';
import { adoptSynthesis, findWire } from './platform';
import { PRIORITIES } from './staging';
import { synthesise, type Rules, type Synthesis } from './synthesis';
import { TOPOLOGIES } from './topologies';

interface Options extends Pick<Rules, 'priority' | 'topologies' | 'shareCores' | 'removal'> {
  weight?: number;
  timeout?: number;
  opens: keyof typeof EAGERNESS;
}

const EAGERNESS = { 'when-late': [false], 'when-sooner': [true], either: [false, true] };
const WEIGHTS = range(6).map((step) => 1 - step / 5);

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
  ...DECLARATION,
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
      timeout: TIMEOUT_OPTION,
    },
  },
  run(design, context) {
    const checkClock = watchClock('distributed-memory', context.options.timeout);
    const demand = new Demand(design, 'distributed-memory', findWire);
    const best = demand.meet((period, areaLimit) =>
      sweep(demand, period, areaLimit, { ...context.options, checkClock }),
    );
    adoptSynthesis(design, best, demand, context);
  },
});

/** The least area over the weights and the first processor's types. */
function sweep(
  demand: Demand,
  period: number,
  areaLimit: number,
  options: Options & Pick<Rules, 'checkClock'>,
): Synthesis | undefined {
  let best: Synthesis | undefined;
  for (const weight of options.weight === undefined ? WEIGHTS : [options.weight]) {
    for (const seed of demand.processorsWithin(areaLimit)) {
      const rules = { ...options, weight, areaLimit, eagerness: EAGERNESS[options.opens] };
      best = smallerOf(best, synthesise(demand.workload, period, seed, rules, best?.area));
    }
  }
  return best;
}
