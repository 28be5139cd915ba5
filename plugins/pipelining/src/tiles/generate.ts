/** Random block streams, by Table I of Chiu, Shih and Hung. */
import { definePass, RANDOM, type Random } from '@cosyra/core';
import { idealNetwork, type TaskEdge, type TaskGraph } from '@cosyra/ir';
import { range } from '../range';

const TYPES = ['mpu', 'dsp'];

export const generateBlocks = definePass<{ graphs: number; demand: number }>({
  name: 'generate-blocks',
  summary: 'Makes random streams of blocks that need their neighbours, on two types of processor.',
  provides: ['application', 'platform'],
  invalidates: ['implementations'],
  options: {
    type: 'object',
    properties: {
      graphs: {
        type: 'integer',
        minimum: 1,
        maximum: 64,
        default: 2,
        description: 'How many streams.',
      },
      demand: {
        type: 'number',
        minimum: 0.001,
        maximum: 1,
        default: 0.5,
        description: 'The blocks that each must finish in one of its periods.',
      },
    },
  },
  run(design, context) {
    const { graphs, demand } = context.options;
    const random = context.service(RANDOM);
    design.application = {
      graphs: range(graphs).map((at) => drawGraph(`stream${at}`, demand, random)),
    };
    design.platform = {
      processorTypes: TYPES.map((name) => ({ name })),
      processors: [],
      ...idealNetwork(),
    };
  },
});

function drawGraph(name: string, demand: number, random: Random): TaskGraph {
  const [count, period] = [random.integer(5, 10), 10 * random.integer(1, 3)];
  const chain = random.integer(4, Math.min(9, count));
  const tasks = range(count).map((at) => ({
    name: `s${at}`,
    costs: { [TYPES[random.integer(0, 1)]]: { time: random.integer(1, period) } },
  }));
  const edges: TaskEdge[] = range(count - 1).map((at) => ({
    from: `s${at + 1 < chain ? at : random.integer(0, chain - 2)}`,
    to: `s${at + 1}`,
  }));
  for (let left = random.integer(1, 5); left > 0; left--) {
    const from = random.integer(1, chain - 1);
    // Every offset but zero leads to an earlier block, so nothing deadlocks.
    const codes = new Set(range(random.integer(1, 3)).map(() => random.integer(1, 15)));
    const offsets = [...codes].map((code) => [0 - (code & 3), 0 - (code >> 2)]);
    edges.push({ from: `s${from}`, to: `s${random.integer(0, from - 1)}`, distance: 1, offsets });
  }
  return { name, period, throughput: demand / period, pipelined: true, tasks, edges };
}
