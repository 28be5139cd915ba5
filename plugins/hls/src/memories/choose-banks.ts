/** Chooses the memories to bank: those that a pragma names, and those whose ports hold a loop back. */
import { InputError } from '@cosyra/core';
import { bytesPerWord, isRegister } from '@cosyra/ir';
import type { Access, Block, Func, Memory, Partition, Program } from '@cosyra/ir';
import { recordAllDistances, type Analysis } from '@cosyra/transform';
import { CHOICES_PER_TABLE } from '../cost/area';
import { Budget, type AreaOptions, type Offer } from '../cost/budget';
import { cyclesOfAccesses, loopGraph, ramAccessesOf } from '../cost/rate';
import { Survey } from '../cost/survey';
import { isPlain } from '../loops/plain';
import { OperationGraph } from '../schedule/graph';
import { recurrenceInterval } from '../schedule/interval';
import type { Technology } from '../timing/technology';
import { cutMemories } from './cut';
import { cyclesOfGroups, groupAccesses, type Dealing } from './layout';

const COUNTS = [2, 4, 8];
const MOST_BANKS = 4096;

/** A further RAM counts as this many look-up tables. */
const RAM_AREA = 40;

export function isBankable(memory: Memory): boolean {
  return !isRegister(memory) && !memory.external;
}

/** Returns how many memories it cut. */
export function bankMemories(
  program: Program,
  technology: Technology,
  options: AreaOptions,
): number {
  const demanded = followPragmas(program, technology, () => true);
  if (options.area === 0) return demanded;
  const survey = new Survey(program, technology);
  const offers = offersOf(survey);
  if (offers.length === 0) return demanded;
  const chosen = new Budget(options, technology).choose(
    offers,
    survey.cycles(),
    ({ memory }) => memory,
  );
  cutMemories(survey, new Map(chosen.map(({ memory, count }) => [memory.name, { run: 1, count }])));
  return demanded + chosen.length;
}

/** Cuts one dimension in each round, the outermost first, which leaves the runs of the others whole. */
export function followPragmas(
  program: Program,
  technology: Technology,
  isDue: (memory: Memory) => boolean,
): number {
  const due = program.memories.filter((memory) => memory.partition && isDue(memory));
  const origins = new Set(due.map(({ name }) => name));
  for (const memory of due) checkPragmas(memory);
  for (;;) {
    const dealings = new Map<string, Dealing>();
    for (const memory of program.memories.filter(({ name, bankOf }) =>
      origins.has(bankOf?.memory ?? name),
    )) {
      const [outermost, ...rest] = (memory.partition ?? []).toSorted(
        (left, right) => right.innerBytes - left.innerBytes,
      );
      delete memory.partition;
      if (rest.length > 0) memory.partition = rest;
      if (outermost && isBankable(memory)) dealings.set(memory.name, dealingOf(outermost, memory));
    }
    if (dealings.size === 0) return due.length;
    cutMemories(new Survey(program, technology), dealings);
  }
}

export function dealingOf(
  { kind, factor = 1, innerBytes, extent }: Partition,
  memory: Memory,
): Dealing {
  const element = Math.max(1, Math.floor(innerBytes / bytesPerWord(memory)));
  if (kind === 'complete') return { run: element, count: extent };
  const count = Math.min(factor, extent);
  return { run: kind === 'cyclic' ? element : element * Math.ceil(extent / count), count };
}

function checkPragmas(memory: Memory): void {
  const banks = memory.partition!.reduce(
    (product, each) => product * dealingOf(each, memory).count,
    1,
  );
  if (banks > MOST_BANKS)
    throw new InputError(
      `the pragmas ask for ${banks} banks of this array, and ${MOST_BANKS} is the most`,
      memory.location,
    );
}

function countsFor(memory: Memory): number[] {
  return isBankable(memory) && !memory.bankOf
    ? COUNTS.filter((count) => 2 * count <= memory.depth)
    : [];
}

function cyclesWith(
  count: number,
  block: Block,
  accesses: Access[],
  analysis: Analysis,
  technology: Technology,
): number {
  return cyclesOfGroups(
    groupAccesses(block, accesses, { run: 1, count }, analysis, technology),
    technology,
  );
}

/** The cycles that a block's busiest memory takes, if each is banked as suits it best. */
export function bankedCycles(block: Block, analysis: Analysis, technology: Technology): number {
  const cycles = [...ramAccessesOf([block], technology)].map(([name, accesses]) => {
    const plain = cyclesOfAccesses(technology, accesses);
    const counts = plain > 1 ? countsFor(technology.memories.get(name)!) : [];
    return Math.min(
      plain,
      ...counts.map((count) => cyclesWith(count, block, accesses, analysis, technology)),
    );
  });
  return Math.max(1, ...cycles);
}

type Banking = Offer & { memory: Memory; count: number };

/** A memory is credited with what it holds a loop back by, given that the others are banked as well. */
function offersOf(survey: Survey): Banking[] {
  const { program, technology } = survey;
  const offers = new Map<string, Banking>();
  for (const func of program.functions) {
    for (const block of func.blocks) {
      const busy = [...ramAccessesOf([block], technology)].filter(
        ([, accesses]) => cyclesOfAccesses(technology, accesses) > 1,
      );
      const floor = busy.length > 0 ? floorOf(block, func, survey) : Infinity;
      for (const [name, accesses] of busy) {
        const memory = technology.memories.get(name)!;
        const plain = cyclesOfAccesses(technology, accesses);
        for (const count of plain > floor ? countsFor(memory) : []) {
          const key = `${count} ${name}`;
          if (!offers.has(key))
            offers.set(key, { memory, count, gain: 0, cost: costOf(memory, count, survey) });
          const banked = cyclesWith(count, block, accesses, survey.of(func), technology);
          offers.get(key)!.gain +=
            survey.runsOf(func, block.label) * (plain - Math.max(floor, banked));
        }
      }
    }
  }
  return [...offers.values()];
}

/** What a pass through a block takes, whatever one memory does. */
function floorOf(block: Block, func: Func, survey: Survey): number {
  const { technology } = survey;
  const analysis = survey.of(func);
  const loop = analysis.structure.loopOf(block.label);
  recordAllDistances(analysis, technology.memories, [block]);
  const interval = bankedCycles(block, analysis, technology);
  if (loop && isPlain(loop))
    return recurrenceInterval(loopGraph(block, analysis.structure.values, technology), { interval })
      .interval;
  const system = new OperationGraph(
    block,
    analysis.structure.values,
    technology,
    false,
  ).constraints(0);
  system.solve();
  return Math.max(interval, ...system.values);
}

/** An access whose bank is not known takes a multiplexer over all. */
function costOf(memory: Memory, count: number, survey: Survey): number {
  const { program, technology } = survey;
  const groups = program.functions.flatMap((func) =>
    func.blocks.flatMap((block) => {
      const accesses = ramAccessesOf([block], technology).get(memory.name);
      return accesses
        ? groupAccesses(block, accesses, { run: 1, count }, survey.of(func), technology)
        : [];
    }),
  );
  const choices = groups.reduce(
    (sum, { bank, members }) => sum + (bank === undefined ? members.length * (count - 1) : 0),
    0,
  );
  return (
    (count - 1) * RAM_AREA +
    (choices * (memory.width + Math.log2(memory.depth))) / CHOICES_PER_TABLE
  );
}
