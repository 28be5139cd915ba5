/** Voltage scaling of any valid schedule. The mapping, the routes and the order on each resource stay. */
import { definePass, RANDOM, type Context } from '@cosyra/core';
import { judgeSchedules, levelCount, tidyAmount } from '@cosyra/ir';
import type { Design, Implementation, ScheduledActivity, ScheduledTask } from '@cosyra/ir';
import { FastRandom, type SearchLimits } from '@cosyra/solvers';
import { countDown, KEPT_BY_MAPPING, LIMIT_OPTIONS, WITH_NETWORKS } from '@cosyra/timetable';
import { SlackDistributor } from './distribute';
import { scaleExactly } from './exact';
import { FixedOrder } from './order';
import { Timing } from './timing';

interface DvsOptions {
  idle: boolean;
  voltages?: number[];
  effort: number;
  prefer?: string;
}

const DECLARATION = {
  needs: ['application', 'platform', 'implementations'],
  provides: ['implementations'],
  honours: [...WITH_NETWORKS, ...KEPT_BY_MAPPING, 'iteration-distances'],
};

const OPTIONS = {
  prefer: { type: 'string', description: "If 'latency', the first design stays as fast as it is." },
  idle: { type: 'boolean', default: false, description: "Also counts the processors' idlePower." },
  voltages: {
    type: 'array',
    items: { type: 'number', minimum: 1e-3 },
    description: 'Levels for the processor types that have none. Speed goes with the voltage.',
  },
  effort: {
    type: 'number',
    minimum: 0,
    default: 30,
    description:
      'The most work, in millions of steps, on improving the first distribution of the slack.',
  },
};

export const dvs = definePass<DvsOptions>({
  name: 'dvs',
  summary: "Lowers tasks' voltages by distributing the slack, within the deadlines and the period.",
  ...DECLARATION,
  options: { type: 'object', properties: OPTIONS },
  run: (design, context) => scaleAll(design, context),
});

export const exactDvs = definePass<DvsOptions & SearchLimits>({
  name: 'exact-dvs',
  summary: "Finds the voltages of least energy for the schedule's order, by an integer program.",
  ...DECLARATION,
  options: {
    type: 'object',
    properties: {
      ...OPTIONS,
      ...LIMIT_OPTIONS,
      seconds: { ...LIMIT_OPTIONS.seconds, default: 10 },
    },
  },
  run(design, context) {
    const secondsLeft = countDown(context.options.seconds);
    return scaleAll(design, context, async (timing, index) => {
      const { shortfall, iterations } = await scaleExactly(timing, {
        seconds: secondsLeft(),
        iterations: context.options.iterations,
      });
      if (index > 0) return;
      context.count('iterations', iterations);
      context.metric('dvsShortfall', tidyAmount(shortfall));
    });
  },
});

async function scaleAll(
  design: Design,
  context: Context<DvsOptions>,
  refine?: (timing: Timing, index: number) => Promise<void>,
): Promise<void> {
  const { idle, voltages, effort } = context.options;
  const { processorTypes } = design.platform!;
  const levels = [...new Set(voltages)]
    .sort((a, b) => b - a)
    .map((voltage) => ({ name: `${voltage}V`, voltage }));
  if (levels.length > 0) for (const type of processorTypes) type.levels ??= levels;
  if (processorTypes.every((type) => levelCount(type) === 1)) return;

  const seed = context.service(RANDOM).integer(0, 2 ** 32 - 1);
  const { evaluations } = judgeSchedules(design, { listsDependences: true });
  for (const [index, evaluation] of evaluations.entries()) {
    if (index === 0 && context.options.prefer === 'latency') continue;
    // A schedule that runs into its own repetition has no order to keep.
    if (evaluation.misses.some(({ isOverrun }) => isOverrun)) continue;
    const timing = new Timing(new FixedOrder(design.application!, evaluation, idle));
    if (!timing.settle()) continue;
    const given = timing.energy();
    new SlackDistributor(timing, new FastRandom(seed, index)).run(
      (effort * 1e6) / (index === 0 ? 1 : 4 * evaluations.length),
    );
    await refine?.(timing, index);
    if (timing.energy() >= given || !timing.settle()) continue;
    const scaled = retime(design.implementations![index], timing);
    design.implementations![index] = scaled;
    if (index === 0) context.count('scaled', scaled.tasks.filter(({ level }) => level).length);
  }
}

function retime(
  implementation: Implementation,
  { order, starts, lengths, levels }: Timing,
): Implementation {
  const piecesOf = new Map(order.nodes.map(({ run }) => [run.entry, order.piecesOf(run)]));
  const endOf = (node: number) => starts[node] + lengths[node];
  const move = <Entry extends ScheduledActivity>(entry: Entry): Entry => {
    const pieces = piecesOf.get(entry)!;
    return { ...entry, start: starts[pieces[0]], end: endOf(pieces.at(-1)!) };
  };
  const scale = (entry: ScheduledTask): ScheduledTask => {
    const pieces = piecesOf.get(entry)!;
    const level = levels[order.nodes[pieces[0]].group];
    const { level: _, ...moved } = move(entry);
    return {
      ...moved,
      ...(level > 0 && { level: order.typeAt(pieces[0])!.levels![level].name }),
      ...(entry.pauses && {
        pauses: pieces
          .slice(1)
          .map((node, at) => ({ start: endOf(pieces[at]), end: starts[node] })),
      }),
    };
  };
  const { tasks, transfers, broadcasts } = implementation;
  return {
    ...implementation,
    tasks: tasks.map(scale),
    ...(transfers && { transfers: transfers.map(move) }),
    ...(broadcasts && { broadcasts: broadcasts.map(move) }),
  };
}
