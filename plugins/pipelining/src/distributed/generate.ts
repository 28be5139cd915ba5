/** Random graphs and libraries after section 4.4 of Ahmed's thesis, which prints no times. */
import { definePass, RANDOM, type Random } from '@cosyra/core';
import type { Task, TaskEdge } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { range } from '../range';

const [FEWEST, MOST] = [2, 20];

export const generateDistributed = definePass<{ tasks: number; load: number; coreShare: number }>({
  name: 'generate-distributed',
  summary:
    'Makes a random stream of tasks with up to 20 predecessors and successors, and processors and cores for it.',
  provides: ['application', 'platform'],
  invalidates: ['implementations'],
  options: {
    type: 'object',
    properties: {
      tasks: {
        type: 'integer',
        minimum: 2,
        maximum: 10_000,
        default: 50,
        description: 'How many tasks.',
      },
      load: {
        type: 'number',
        minimum: 0.1,
        default: 4,
        description: 'How many processors of the slowest type the work would fill.',
      },
      coreShare: {
        type: 'number',
        minimum: 0,
        maximum: 1,
        default: 0.08,
        description: 'The share of the tasks that each core can run.',
      },
    },
  },
  run(design, context) {
    const random = context.service(RANDOM);
    const around = (mean: number) => Math.ceil(mean * (0.75 + random.fraction() / 2));
    const processors = range(random.integer(2, 3)).map((at) => ({
      name: `cpu${at}`,
      area: around(1500 + 700 * at),
    }));
    const cores = range(random.integer(2, 4)).map((at) => ({
      name: `core${at}`,
      area: around(400),
    }));
    const tasks = range(context.options.tasks).map((at): Task => {
      const time = random.integer(200, 2400);
      const costs = [
        ...processors.map(({ name }, speed) => [name, { time: around(time / (1 + 0.4 * speed)) }]),
        ...cores
          .filter(() => random.fraction() < context.options.coreShare)
          .map(({ name }) => [name, { time: around(time / 8) }]),
      ];
      return { name: `t${at}`, costs: Object.fromEntries(costs) };
    });
    const times = tasks.map(({ costs }) => costs!.cpu0.time);
    const period = Math.ceil(Math.max(sum(times) / context.options.load, 1.5 * Math.max(...times)));
    const edges = drawEdges(tasks.length, random);
    design.application = { graphs: [{ name: 'random', period, pipelined: true, tasks, edges }] };
    design.platform = {
      processorTypes: [...processors, ...cores],
      linkTypes: [{ name: 'wire', kind: 'ideal' }],
      processors: [],
      links: [],
    };
  },
});

/** Tasks without a successor feed the last. */
function drawEdges(count: number, random: Random): TaskEdge[] {
  const successors = range(count).map(() => 0);
  return range(count).flatMap((to) => {
    const open = range(to)
      .filter((from) => successors[from] < MOST)
      .slice(-3 * MOST);
    const sources = new Set(
      to === count - 1 ? range(to).filter((from) => successors[from] === 0) : [],
    );
    for (let left = random.integer(FEWEST, MOST); left > 0 && open.length > 0; left--)
      sources.add(open.splice(random.integer(0, open.length - 1), 1)[0]);
    for (const from of sources) successors[from]++;
    return [...sources].map((from) => ({
      from: `t${from}`,
      to: `t${to}`,
      volume: random.integer(1, 20),
    }));
  });
}
