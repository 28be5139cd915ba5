import { definePass, definePlugin, RANDOM, type Context, type Design } from '@cosyra/core';
import { PARTITION_OBJECTIVES } from '@cosyra/ir';
import { FastRandom } from '@cosyra/solvers';
import { anneal, type AnnealOptions } from './anneal';
import { bindingLimit } from './binding';
import { Choices } from './choices';
import { constrainPartition, type ConstrainOptions } from './constrain';
import { cutPartition } from './cut';
import { solveExactly, type Solution } from './exact';
import { weighNodes, type WeighOptions } from './weigh';

const RESTATES = { needs: ['partition'], invalidates: ['partitioned'] };
const PARTITIONS = {
  needs: ['partition'],
  provides: ['partitioned'],
  honours: ['limits', 'pipelines'],
};

async function decide(
  { partition }: Design,
  method: string,
  solve: (choices: Choices) => Solution | Promise<Solution>,
): Promise<void> {
  const choices = new Choices(partition!);
  const solution = await solve(choices);
  if (choices.score(solution.hardware).excess > 0) throw await bindingLimit(partition!, method);
  partition!.decision = { method, ...solution };
}

const names = (description: string) => ({
  type: 'array',
  items: { type: 'string' },
  default: [],
  description,
});
const limit = (description: string) => ({ type: 'number', minimum: 0, description });
const factor = (description: string) => ({ ...limit(description), default: 1 });

const constrain = definePass<ConstrainOptions>({
  name: 'constrain-partition',
  summary: "Sets a partition's objective and limits, and the sides that the designer demands.",
  ...RESTATES,
  options: {
    type: 'object',
    properties: {
      objective: { type: 'string', enum: PARTITION_OBJECTIVES, description: 'What to make least.' },
      area: limit('The most look-up tables.'),
      load: limit("The most of the processor's time, in cycles."),
      period: limit('The longest period of a pipeline, in cycles.'),
      hardware: names('The tasks that must be in hardware.'),
      software: names('The tasks that must be in software.'),
    },
  },
  run({ partition }, { options }) {
    delete partition!.decision;
    constrainPartition(partition!, options);
  },
});

const weigh = definePass<WeighOptions>({
  name: 'weigh-nodes',
  summary:
    'Weighs each task as Eles, Peng and Doboli do, settles the lightest and the heaviest, and asks for the least traffic.',
  ...RESTATES,
  options: {
    type: 'object',
    properties: {
      load: factor("The multiplier of a task's share of the work."),
      uniformity: factor('That of its operations for each kind.'),
      parallelism: factor('That of its operations for each step of their longest chain.'),
      softwareLeaning: factor('That of its operations that suit software, which is subtracted.'),
      scaled: { type: 'boolean', default: true, description: 'Scales each term to at most 1.' },
      softwareBelow: {
        type: 'number',
        description: "The paper's Lim1; by default a quarter of the way up the weights.",
      },
      hardwareAbove: {
        type: 'number',
        description: "The paper's Lim2; by default three quarters.",
      },
    },
  },
  run({ partition }, context) {
    delete partition!.decision;
    weighNodes(partition!, context);
  },
});

const exact = definePass<{ seconds: number }>({
  name: 'exact-partition',
  summary:
    'Finds the best partition within the limits: by a minimum cut if that keeps them, or else by an integer program.',
  ...PARTITIONS,
  options: {
    type: 'object',
    properties: { seconds: { ...limit("The solver's time."), default: 10 } },
  },
  run: (design, { options }) =>
    decide(design, 'exact-partition', (choices) => solveExactly(choices, options.seconds)),
});

const annealing = definePass<AnnealOptions>({
  name: 'anneal-partition',
  summary: 'Partitions by simulated annealing, as Eles, Peng and Doboli do.',
  ...PARTITIONS,
  options: {
    type: 'object',
    properties: {
      moves: { type: 'integer', minimum: 0, default: 10000, description: 'How many to try.' },
    },
  },
  run: (design, context) =>
    decide(design, 'anneal-partition', (choices) => ({
      hardware: anneal(choices, context.options, randomOf(context)),
    })),
});

const cut = definePass({
  name: 'min-cut-partition',
  summary: 'Finds the best partition without limits, as a minimum cut.',
  ...{ ...PARTITIONS, honours: [] },
  run: (design) =>
    decide(design, 'min-cut-partition', (choices) => {
      const hardware = cutPartition(choices);
      return { hardware, bound: choices.score(hardware).cost };
    }),
});

const greedy = definePass({
  name: 'greedy-partition',
  summary: 'Starts in software, and takes the best single move while there is a good one.',
  ...PARTITIONS,
  run: (design) =>
    decide(design, 'greedy-partition', (choices) => ({
      hardware: choices.descend(choices.smallest()),
    })),
});

const random = definePass({
  name: 'random-partition',
  summary: 'Makes random moves that keep the limits: a baseline, and a test of what follows.',
  ...PARTITIONS,
  run: (design, context) =>
    decide(design, 'random-partition', (choices) => {
      const source = randomOf(context);
      let hardware = choices.smallest();
      for (let moves = 2 * choices.open.length; moves > 0; moves--) {
        const node = choices.open[source.below(choices.open.length)];
        const points = choices.optionsOf(node);
        const next = choices.moved(hardware, node, points[source.below(points.length)]);
        if (choices.score(next).excess <= choices.score(hardware).excess) hardware = next;
      }
      return { hardware };
    }),
});

function randomOf(context: Context<unknown>): FastRandom {
  return new FastRandom(context.service(RANDOM).integer(0, 2 ** 32 - 1));
}

export default definePlugin({
  name: 'partition',
  passes: [constrain, weigh, exact, annealing, cut, greedy, random],
});
