/** The passes that reshape loops and memories. Each weighs a change by the target's delays and ports. */
import { definePass, type Pass } from '@cosyra/core';
import type { Func, Program } from '@cosyra/ir';
import { tidy } from '@cosyra/transform';
import { AREA_OPTION, type AreaOptions } from './cost/budget';
import { Survey } from './cost/survey';
import { CHANGES_PROGRAM, CLOCKED } from './declarations';
import { closeLoops } from './loops/close';
import { flattenLoops } from './loops/flatten';
import { overlapLoops } from './loops/overlap';
import { speculateExits } from './loops/speculate';
import { unrollFully, type UnrollOptions } from './loops/unroll-fully';
import { unrollPartly } from './loops/unroll-partly';
import { balanceTrees } from './lower/balance';
import { bypassStores } from './memories/bypass';
import { bankMemories } from './memories/choose-banks';
import { makeRegisters } from './memories/registers';
import { reuseLoads } from './memories/reuse';
import { moveCode } from './predicate/move-code';
import { CLOCK_OPTION, Technology, type ClockOptions } from './timing/technology';

interface Description {
  name: string;
  summary: string;
  /** What the step's count is of. */
  counts: string;
}

function functionPass(
  { name, summary, counts }: Description,
  step: (func: Func, survey: Survey) => number,
): Pass<ClockOptions> {
  return definePass<ClockOptions>({
    name,
    summary,
    ...CHANGES_PROGRAM,
    options: CLOCKED,
    run({ functions: program }, context) {
      const survey = new Survey(program!, Technology.of(context, program!));
      for (const func of program!.functions) {
        context.count(counts, step(func, survey));
        tidy(func);
      }
    },
  });
}

function budgetedPass<Options extends AreaOptions>(
  { name, summary, counts }: Description,
  step: (program: Program, technology: Technology, options: Options) => number,
  properties = {},
): Pass<Options & ClockOptions> {
  return definePass<Options & ClockOptions>({
    name,
    summary,
    ...CHANGES_PROGRAM,
    options: {
      type: 'object',
      properties: { clock: CLOCK_OPTION, area: AREA_OPTION, ...properties },
    },
    run: ({ functions: program }, context) =>
      context.count(counts, step(program!, Technology.of(context, program!), context.options)),
  });
}

export const closePass = functionPass(
  {
    name: 'close-loops',
    summary: 'Replaces a loop that only counts with a formula for its final values.',
    counts: 'closed',
  },
  (func, { tables, technology }) => closeLoops(func, tables, technology),
);

export const unrollFullyPass = budgetedPass<UnrollOptions>(
  {
    name: 'unroll-fully',
    summary: 'Unrolls the short loops that repay their area, and those that a pragma marks.',
    counts: 'unrolled',
  },
  unrollFully,
  {
    trips: {
      type: 'integer',
      minimum: 0,
      maximum: 1024,
      default: 32,
      description: 'A longer loop is unrolled only by a pragma.',
    },
  },
);

export const registersPass = budgetedPass(
  {
    name: 'make-registers',
    summary: 'Makes registers of small arrays, and of those that a pragma partitions completely.',
    counts: 'arrays',
  },
  makeRegisters,
);

export const reusePass = functionPass(
  {
    name: 'reuse-loads',
    summary: 'Hands a word that an iteration loads or stores to the later one that would load it.',
    counts: 'reused',
  },
  (func, { tables, technology }) => reuseLoads(func, tables, technology),
);

export const balancePass = functionPass(
  {
    name: 'balance-trees',
    summary: "Regroups sums and bitwise trees by arrival time, with a loop's running total last.",
    counts: 'balanced',
  },
  (func, { technology }) => balanceTrees(func, technology),
);

export const unrollPartlyPass = budgetedPass(
  {
    name: 'unroll-partly',
    summary: 'Makes one iteration of two or four where that repays its area, or as a pragma asks.',
    counts: 'unrolled',
  },
  unrollPartly,
);

export const bankPass = budgetedPass(
  {
    name: 'bank-memories',
    summary: 'Cuts an array into banks where its ports hold a loop back, or as a pragma asks.',
    counts: 'banked',
  },
  bankMemories,
);

export const flattenPass = functionPass(
  {
    name: 'flatten-loops',
    summary: 'Makes one loop of a nest, so that the pipeline does not drain between rows.',
    counts: 'flattened',
  },
  (func, { program, technology, tables }) => flattenLoops(func, program, technology, tables),
);

export const overlapPass = functionPass(
  {
    name: 'overlap-loops',
    summary: 'Runs independent loops that follow one another side by side.',
    counts: 'overlapped',
  },
  overlapLoops,
);

export const bypassPass = functionPass(
  {
    name: 'bypass-stores',
    summary:
      'Forwards the last stores of a loop to its loads at run time, where that shortens its interval.',
    counts: 'bypassed',
  },
  (func, { technology }) => bypassStores(func, technology),
);

export const movePass = functionPass(
  {
    name: 'move-code',
    summary: 'Moves operations across the branches that remain, where that shortens the blocks.',
    counts: 'moved',
  },
  (func, { technology }) => moveCode(func, technology),
);

export const speculatePass = functionPass(
  {
    name: 'speculate-exits',
    summary: 'Starts iterations before a slow test has said that the loop goes on.',
    counts: 'speculated',
  },
  speculateExits,
);
