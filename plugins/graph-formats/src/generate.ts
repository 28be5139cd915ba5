/** Seeded task graphs for experiments. Times and volumes are whole numbers, drawn evenly. */
import { definePass, InputError, RANDOM, type Random } from '@cosyra/core';
import type { TaskGraph } from '@cosyra/ir';
import { conditional, forkJoin, layered, seriesParallel, uniform } from './shapes';

const SHAPES = {
  layered,
  'series-parallel': seriesParallel,
  'fork-join': forkJoin,
  conditional,
  'multi-rate': layered,
  uniform,
};
/** The periods of a multi-rate application, as multiples of the shortest. */
const MULTIPLES = [1, 2, 4, 3, 6, 12];

interface GeneratorOptions {
  shape: keyof typeof SHAPES;
  tasks: number;
  meanTime: number;
  ccr: number;
  width?: number;
  forks?: number;
  outcomes: number;
  edges?: number;
  feedback: number;
  graphs: number;
  load: number;
}

const whole = (minimum: number, description: string) => ({
  type: 'integer',
  minimum,
  maximum: 1_000_000,
  description,
});

export const generateGraph = definePass<GeneratorOptions>({
  name: 'generate-graph',
  summary: 'Makes a random application from the seed.',
  provides: ['application'],
  invalidates: ['implementations'],
  options: {
    type: 'object',
    properties: {
      shape: {
        type: 'string',
        enum: Object.keys(SHAPES),
        default: 'layered',
        description: 'The family of graphs.',
      },
      tasks: { ...whole(1, 'How many tasks in all.'), default: 30 },
      meanTime: { ...whole(1, 'The mean time of a task.'), default: 50 },
      ccr: {
        type: 'number',
        minimum: 0,
        maximum: 1e6,
        default: 1,
        description: 'The mean volume of an edge over the mean time of a task.',
      },
      width: whole(
        1,
        'The mean number of tasks in a layer or a stage; the root of their number if absent.',
      ),
      forks: whole(0, 'Conditional: how many forks; one for ten tasks, from 1 to 6, if absent.'),
      outcomes: { ...whole(2, 'Conditional: the most outcomes of a fork.'), default: 3 },
      edges: whole(
        0,
        'Uniform: how many edges lead forwards; half as many again as tasks if absent.',
      ),
      feedback: {
        ...whole(
          0,
          'How many edges of each graph get a twin that leads back, one or two iterations later.',
        ),
        default: 0,
      },
      graphs: { ...whole(1, 'Multi-rate: how many graphs.'), default: 3 },
      load: {
        type: 'number',
        minimum: 0.001,
        default: 1,
        description: 'Multi-rate: how many processors the work would fill.',
      },
    },
  },
  run(design, context) {
    const { options } = context;
    const random = context.service(RANDOM);
    const isMultiRate = options.shape === 'multi-rate';
    design.application = {
      graphs: isMultiRate
        ? multiRate(options, random)
        : [buildGraph(options.shape, options.tasks, options, random)],
    };
  },
});

function buildGraph(
  name: string,
  count: number,
  options: GeneratorOptions,
  random: Random,
): TaskGraph {
  const { shape, meanTime, ccr, outcomes } = options;
  const { width = Math.round(Math.sqrt(count)), forks = Math.min(6, Math.ceil(count / 10)) } =
    options;
  if (shape === 'conditional' && count <= 3 * forks) {
    throw new InputError(`with 'forks' at ${forks}, 'tasks' must be at least ${3 * forks + 1}`);
  }
  const { edges, joins } = SHAPES[shape](count, random, {
    width,
    forks,
    outcomes,
    edges: options.edges,
  });
  const around = (mean: number) =>
    mean < 1 ? +(random.fraction() < mean) : random.integer(1, Math.round(2 * mean - 1));
  const graph: TaskGraph = {
    name,
    tasks: Array.from({ length: count }, (_, task) => ({
      name: `t${task}`,
      time: around(meanTime),
      ...(joins?.has(task) && { join: true }),
    })),
    edges: edges.map(({ from, to, when }) => ({
      from: `t${from}`,
      to: `t${to}`,
      ...(ccr > 0 && { volume: around(ccr * meanTime) }),
      ...(when && { when }),
    })),
  };
  if (options.feedback > 0 && shape === 'conditional')
    throw new InputError("a conditional graph can have no 'feedback'");
  for (let count = 0; count < options.feedback && edges.length > 0; count++) {
    const { from, to, ...rest } = graph.edges[random.integer(0, edges.length - 1)];
    graph.edges.push({ from: to, to: from, ...rest, distance: random.integer(1, 2) });
  }
  return graph;
}

/** Layered graphs whose periods are their deadlines, and just long enough for the load. */
function multiRate(options: GeneratorOptions, random: Random): TaskGraph[] {
  const { tasks, graphs: count, load } = options;
  if (tasks < count)
    throw new InputError(`with 'graphs' at ${count}, 'tasks' must be at least as many`);
  const graphs = Array.from({ length: count }, (_, at) =>
    buildGraph(`rate${at}`, Math.floor((tasks + at) / count), options, random),
  );
  const multiple = (at: number) => MULTIPLES[at % MULTIPLES.length];
  const work = graphs.reduce(
    (sum, graph, at) =>
      sum + graph.tasks.reduce((total, { time }) => total + time!, 0) / multiple(at),
    0,
  );
  return graphs.map((graph, at) => ({ ...graph, period: Math.ceil(work / load) * multiple(at) }));
}
