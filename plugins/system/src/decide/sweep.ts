/** The trade-offs between area, period and energy. */
import { BIT_ENERGY, type Context, type Design } from '@cosyra/core';
import { accountEnergy, evaluatePartition, judgeSchedules, sumOf, type TradeOff } from '@cosyra/ir';
import { writeCsv } from '@cosyra/page';
import { paretoFront } from '@cosyra/solvers';
import type { AllocateOptions } from './allocate';

export interface SweepOptions extends Omit<AllocateOptions, 'spread'> {
  steps: number;
  flow: string;
}

const FIGURES = ['area', 'period', 'energy'] as const;

export async function sweepArea(design: Design, context: Context<SweepOptions>): Promise<void> {
  const { steps } = context.options;
  const fastest = await decide(design, undefined, context);
  const found = [fastest];
  for (let step = 0; step < steps && fastest.area > 0; step++)
    found.push(await decide(design, Math.round((fastest.area * step) / steps), context));
  const rated = found.map((one) => ({ one, costs: FIGURES.map((figure) => one[figure]) }));
  const best = paretoFront(rated).map(({ one }) => one);
  design.stream!.tradeOffs = best;
  const columns = ['limit', ...FIGURES, 'tiles'] as const;
  context.writeFile(
    'pareto.csv',
    writeCsv(
      [...columns],
      best.map((one) => columns.map((column) => one[column])),
    ),
  );
  context.metric('paretoSize', best.length);
}

async function decide(
  original: Design,
  limit: number | undefined,
  context: Context<SweepOptions>,
): Promise<TradeOff> {
  const { flow, network, clock, processorClock } = context.options;
  const design = {
    ...original,
    properties: [...original.properties],
    partition: structuredClone(original.partition!),
  };
  await (
    await context.flow(flow, { measured: true, area: limit, network, clock, processorClock })
  ).run(design);
  const [evaluation] = judgeSchedules(design).evaluations;
  const account = accountEnergy(design.application!, evaluation, (topology, tiles) =>
    context.service(BIT_ENERGY).along(topology, tiles),
  );
  const { area } = evaluatePartition(design.partition, design.partition.decision!.hardware);
  const energy = Math.round(sumOf(Object.values(account), Number));
  return {
    limit: limit ?? area,
    area,
    period: Math.ceil(evaluation.period!),
    energy,
    tiles: design.platform!.processors.length,
  };
}
