/**
 * Unrolls short loops completely, from the inside out. That removes their start and their drain,
 * makes indices constant, and can leave the loop around them innermost, so that it is pipelined.
 */
import { InputError } from '@cosyra/core';
import { inputsOf, isComputation, isConstant, locationOf } from '@cosyra/ir';
import type { Access, Func, Loop, Operand, Operation, Program } from '@cosyra/ir';
import { copyIterations, hasCall, identityOf, tidy, type Analysis } from '@cosyra/transform';
import { areaOf } from '../cost/area';
import { Budget, type AreaOptions, type Offer } from '../cost/budget';
import { cyclesOfAccesses, ramAccessesOf } from '../cost/rate';
import { Survey } from '../cost/survey';
import { hintOf } from '../schedule/hints';
import { MOST_REGISTERS } from '../memories/registers';
import { Estimator } from '../predicate/estimate';
import type { Technology } from '../timing/technology';

export interface UnrollOptions extends AreaOptions {
  trips: number;
}

/** Each round goes one level further out. */
const ROUNDS = 3;

/** What a pragma may make of one loop. */
export const MOST_COPIED = 100_000;

interface Length {
  loop: Loop;
  trips: number;
  isExact: boolean;
}

interface Unrolling extends Offer {
  func: Func;
  lengths: Length[];
}

/** Returns how many loops it unrolled. */
export function unrollFully(
  program: Program,
  technology: Technology,
  options: UnrollOptions,
): number {
  const budget = new Budget(options, technology);
  let count = 0;
  for (let round = 0; ; round++) {
    const survey = new Survey(program, technology);
    const demanded = program.functions.flatMap((func) => demandedIn(func, survey));
    const offers =
      demanded.length > 0 || round >= ROUNDS
        ? []
        : program.functions.flatMap((func) => offersIn(func, survey, options));
    const chosen = offers.length > 0 ? budget.choose(offers, survey.cycles()) : demanded;
    if (chosen.length === 0) return count;
    const done = new Set<Loop>();
    for (const { func, lengths } of chosen) {
      for (const { loop, trips, isExact } of lengths.filter((each) => !done.has(each.loop))) {
        copyIterations(
          func,
          loop,
          survey.of(func).structure.values,
          trips,
          isExact ? 'exactly' : 'at most',
        );
        done.add(loop);
      }
    }
    for (const func of new Set(chosen.map(({ func }) => func))) tidy(func);
    count += done.size;
  }
}

function lengthOf(loop: Loop, { trips, ranges }: Analysis, most: number): Length | undefined {
  const exact = trips.exact(loop);
  if (exact !== undefined) return exact <= most ? { loop, trips: exact, isExact: true } : undefined;
  const last = trips.lastOf(loop);
  const bound = last < most ? Number(last) + 1 : ranges.mostTrips(loop, Math.min(most, 256));
  return bound === undefined ? undefined : { loop, trips: bound, isExact: false };
}

/** The outermost loops that pragmas want unrolled, since that can make the bounds of inner ones constant. */
function demandedIn(func: Func, survey: Survey): Unrolling[] {
  const { program } = survey;
  if (!program.hints) return [];
  const analysis = survey.of(func);
  const isPipelined = (loop?: Loop): boolean =>
    loop !== undefined &&
    (typeof hintOf(program, loop)?.pipeline === 'number' ||
      isPipelined(analysis.structure.parentOf(loop)));
  const lengths: Length[] = [];
  for (const loop of analysis.structure.loops) {
    if (lengths.some((outer) => outer.loop.labels.has(loop.header.label))) continue;
    const isAsked = hintOf(program, loop)?.unroll === 'full';
    if (!isAsked && !isPipelined(analysis.structure.parentOf(loop))) continue;
    const most = Math.floor(MOST_COPIED / Math.max(1, operationsIn(loop).length));
    const length = lengthOf(loop, analysis, most);
    if (length) lengths.push(length);
    else if (isAsked)
      throw new InputError(
        `this loop cannot be unrolled fully: it is not known to end within ${most} iterations; give the pragma a factor`,
        locationOf(loop),
      );
  }
  return lengths.length > 0 ? [{ func, lengths, gain: 0, cost: 0 }] : [];
}

function offersIn(func: Func, survey: Survey, options: UnrollOptions): Unrolling[] {
  const analysis = survey.of(func);
  const { structure } = analysis;
  const isFree = (loop: Loop): boolean =>
    loop.isInnermost &&
    !hasCall(loop.blocks) &&
    !hintOf(survey.program, loop) &&
    !wouldEvaluate(loop, analysis, survey);
  const lengths = new Map(
    structure.loops.filter(isFree).map((loop) => [loop, lengthOf(loop, analysis, options.trips)]),
  );
  const offer = (group: Length[], isOverlapped: boolean): Unrolling => ({
    func,
    lengths: group,
    gain: group.reduce(
      (sum, length) =>
        sum +
        survey.entriesOf(func, length.loop) * savingOf(length, analysis, survey, isOverlapped),
      0,
    ),
    cost: group.reduce(
      (sum, { loop, trips }) =>
        sum +
        trips * areaOf(unfolded(loop, analysis), analysis, survey.technology) -
        areaOf(operationsIn(loop), analysis, survey.technology),
      0,
    ),
  });
  // Unrolling all the loops in another pays best, since that can then be pipelined.
  const nests = structure.loops
    .filter((loop) => !loop.isInnermost && !hasCall(loop.blocks))
    .map((loop) => structure.childrenOf(loop).map((child) => lengths.get(child)))
    .filter((group) => group.every(Boolean));
  return [
    ...nests.map((group) => offer(group as Length[], true)),
    ...[...lengths.values()].flatMap((length) => (length?.isExact ? offer([length], false) : [])),
  ];
}

function operationsIn({ blocks }: Loop): Operation[] {
  return blocks.flatMap(({ operations }) => operations);
}

/** The values that are constant in each copy. */
function foldedValues(
  loop: Loop,
  { structure, evolutions }: Analysis,
  tables?: Survey['tables'],
): Set<Operand> {
  const [entry] = structure.entriesOf(loop);
  const folded = new Set<Operand>(
    loop.header.phis
      .filter(
        (phi) => isConstant(phi.incoming[entry.label]) && evolutions.stepOf(phi) !== undefined,
      )
      .map(({ id }) => id),
  );
  for (const operation of operationsIn(loop)) {
    const isFoldable =
      isComputation(operation) || (operation.opcode === 'load' && tables?.has(operation.memory));
    if (
      isFoldable &&
      operation.operands.every((operand) => isConstant(operand) || folded.has(operand))
    )
      folded.add(operation.id);
  }
  return folded;
}

/** Unrolling is to rearrange work, not to do it. So a loop that works on constants alone stays, unless it only copies them. */
function wouldEvaluate(loop: Loop, { structure }: Analysis, { tables }: Survey): boolean {
  const operations = operationsIn(loop);
  const isClosed = (operand: Operand): boolean =>
    isConstant(operand) || !structure.isInvariant(operand, loop);
  const starts = loop.header.phis.flatMap(({ incoming }) => Object.values(incoming));
  const readsVariables = operations.some(
    (operation) => operation.opcode === 'load' && !tables.has(operation.memory),
  );
  const stored = operations.flatMap(({ opcode, operands }) =>
    opcode === 'store' ? [operands[1]] : [],
  );
  const onlyCopies =
    stored.length > 0 &&
    stored.every(
      (value) => isConstant(value) || structure.values.definitionOf(value)?.opcode === 'load',
    );
  return (
    !readsVariables && !onlyCopies && [...starts, ...operations.flatMap(inputsOf)].every(isClosed)
  );
}

/** What is left of the body in each copy. */
function unfolded(loop: Loop, analysis: Analysis): Operation[] {
  const folded = foldedValues(loop, analysis);
  const fold = (operand: Operand): Operand =>
    folded.has(operand) ? { width: 1, value: '1' } : operand;
  return operationsIn(loop)
    .filter(({ id }) => !folded.has(id))
    .map((operation) =>
      isComputation(operation)
        ? operation
        : { ...operation, operands: operation.operands.map(fold) },
    );
}

/** The cycles saved each time that the loop is entered. */
function savingOf(
  { loop, trips, isExact }: Length,
  analysis: Analysis,
  survey: Survey,
  isOverlapped: boolean,
): number {
  const { technology, tables } = survey;
  const latency = new Estimator(technology, analysis.structure.values).cyclesOf(loop.blocks);
  const recurrence = recurrenceOf(loop, analysis, technology);
  const groups = [...ramAccessesOf(loop.blocks, technology).values()];
  const interval = Math.max(
    1,
    Math.ceil(recurrence),
    ...groups.map((accesses) => cyclesOfAccesses(technology, accesses)),
  );
  const before = (isExact ? trips : (trips + 1) / 2) * interval + latency;

  // A small array whose indices become constant will be made of registers.
  const folded = foldedValues(loop, analysis, tables);
  const needsPort = ({ id, memory, operands }: Access): boolean =>
    !folded.has(id) &&
    !(folded.has(operands[0]) && technology.memories.get(memory)!.depth <= MOST_REGISTERS);
  const ports = groups.map((accesses) =>
    cyclesOfAccesses(
      technology,
      Array.from({ length: trips }, () => accesses.filter(needsPort)).flat(),
    ),
  );
  return (
    before -
    (isOverlapped ? Math.max(0, ...ports) : Math.max(trips * recurrence, ...ports) + latency / 2)
  );
}

/** The cycles from a variable to its next value. Counters fold, and totals become trees. */
function recurrenceOf(
  loop: Loop,
  { structure, evolutions }: Analysis,
  technology: Technology,
): number {
  const delays = loop.header.phis
    .filter((phi) => evolutions.stepOf(phi) === undefined)
    .map(({ id, incoming }) => {
      const next = incoming[loop.latches[0].label];
      const join = structure.values.definitionOf(next);
      if (join && identityOf(join) && join.operands.includes(id)) return 0;
      const arrivals = new Map<Operand, number>([[id, 0]]);
      const after = (inputs: Operand[]): number =>
        Math.max(...inputs.map((input) => arrivals.get(input) ?? -Infinity));
      for (const block of loop.blocks) {
        if (block !== loop.header)
          for (const phi of block.phis) arrivals.set(phi.id, after(Object.values(phi.incoming)));
        for (const operation of block.operations) {
          const { latency, delay } = technology.timingOf(operation, structure.values);
          arrivals.set(
            operation.id,
            after(inputsOf(operation)) + latency + delay / technology.budget,
          );
        }
      }
      return arrivals.get(next) ?? 0;
    });
  return Math.max(0, ...delays);
}
