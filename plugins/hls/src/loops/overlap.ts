/** Runs two independent loops that follow one another side by side, as one loop that ends when both have. */
import {
  Builder,
  ControlFlow,
  forEachUse,
  inputsOf,
  isAccess,
  jump,
  renamePredecessor,
  ValueTable,
} from '@cosyra/ir';
import type { Block, Func, Loop, Operand, Operation } from '@cosyra/ir';
import { addPreheaders, Analysis, Structure } from '@cosyra/transform';
import { cyclesAt, rateOf, type Rate } from '../cost/rate';
import { type Survey } from '../cost/survey';
import { hintOf } from '../schedule/hints';
import { keepIfBetter } from '../cost/trial';
import { allowOverrun } from './overrun';
import { exitOf, isPlain, plainLoopAt } from './plain';

const MOST_OPERATIONS = 600;

interface Pair {
  /** The two loops, and the block between them. */
  labels: [string, string, string];
  rates: Rate[];
  /** Of each, if it is known. */
  trips: (number | undefined)[];
}

/** Returns how many loops it joined to others. */
export function overlapLoops(func: Func, survey: Survey): number {
  const refused = new Set<string>();
  const lengths = new Map<string, number | undefined>();
  for (let count = 0; ;) {
    const pairs = findPairs(func, survey, lengths).filter(
      ({ labels }) => !refused.has(`${labels[0]}\n${labels[2]}`),
    );
    const taken = new Set<string>();
    const apart = pairs.filter(
      ({ labels }) =>
        labels.every((label) => !taken.has(label)) && labels.every((label) => taken.add(label)),
    );
    if (apart.length === 0) return count;
    for (const { labels } of apart) refused.add(`${labels[0]}\n${labels[2]}`);
    const good = keepIfBetter(
      func,
      apart,
      (target, chosen) => chosen.forEach((pair) => join(target, pair)),
      (trial) => {
        const values = new ValueTable(trial);
        return (pair) => {
          const block = plainLoopAt(trial, pair.labels[0]);
          return block !== undefined && pays(pair, rateOf(block, values, survey.technology));
        };
      },
    );
    for (const { labels, trips } of good)
      lengths.set(
        labels[0],
        trips.includes(undefined) ? undefined : Math.max(...(trips as number[])),
      );
    count += good.length;
  }
}

/** Without their lengths, neither loop may be slowed. */
function pays({ rates, trips }: Pair, joint: Rate): boolean {
  if (trips.includes(undefined)) return rates.every(({ interval }) => joint.interval <= interval);
  const [first, second] = trips as number[];
  return (
    cyclesAt(joint, Math.max(first, second)) <
    cyclesAt(rates[0], first) + cyclesAt(rates[1], second)
  );
}

function findPairs(
  func: Func,
  { program, technology, tables }: Survey,
  lengths: Map<string, number | undefined>,
): Pair[] {
  const { flow } = addPreheaders(func, new ValueTable(func));
  const structure = new Structure(func);
  const isFree = (loop?: Loop): loop is Loop =>
    loop !== undefined && isPlain(loop) && !hintOf(program, loop);
  let analysis: Analysis | undefined;
  const lengthOf = ({ label }: Block): number | undefined => {
    if (lengths.has(label)) return lengths.get(label);
    analysis ??= new Analysis(func, tables);
    return analysis.trips.exact(analysis.structure.loopOf(label)!);
  };
  return structure.loops.filter(isFree).flatMap(({ header: first }): Pair[] => {
    const middle = flow.block(exitOf(first));
    const next =
      middle.terminator.kind === 'jump'
        ? structure.loopOf(middle.terminator.targets[0])
        : undefined;
    if (
      !isFree(next) ||
      next.header === first ||
      flow.predecessorsOf(middle.label).length > 1 ||
      middle.phis.length > 0
    )
      return [];
    const loops = [first, next.header];
    if (
      first.operations.length + next.header.operations.length > MOST_OPERATIONS ||
      !divide(first, middle, next.header)
    )
      return [];
    return [
      {
        labels: [first.label, middle.label, next.header.label],
        rates: loops.map((block) => rateOf(block, structure.values, technology)),
        trips: loops.map(lengthOf),
      },
    ];
  });
}

function conflict(first: Operation, second: Operation): boolean {
  if (first.opcode === 'call' || second.opcode === 'call') return true;
  if (!isAccess(first) || !isAccess(second))
    return first.opcode === 'print' && second.opcode === 'print';
  return first.memory === second.memory && (first.opcode === 'store' || second.opcode === 'store');
}

/** Sorts what stands between the loops into what can go before both and what after, unless the second must wait. */
function divide(
  first: Block,
  middle: Block,
  second: Block,
): { before: Operation[]; after: Operation[] } | undefined {
  const results = new Set<Operand>([...first.phis, ...first.operations].map(({ id }) => id));
  const touches = ({ opcode }: Operation): boolean =>
    ['load', 'store', 'print', 'call'].includes(opcode);
  const effects = first.operations.filter(touches);
  const waits = (operation: Operation): boolean =>
    inputsOf(operation).some((input) => results.has(input)) ||
    (touches(operation) && effects.some((other) => conflict(other, operation)));
  const [before, after]: Operation[][] = [[], []];
  for (const operation of middle.operations) {
    if (operation.opcode === 'call') return undefined;
    if (!waits(operation)) {
      before.push(operation);
      continue;
    }
    after.push(operation);
    results.add(operation.id);
    if (touches(operation)) effects.push(operation);
  }
  let isFree = !second.operations.some(waits);
  forEachUse(second, (id) => (isFree &&= !results.has(id)));
  return isFree ? { before, after } : undefined;
}

function join(func: Func, { labels, trips }: Pair): void {
  const flow = new ControlFlow(func);
  const builder = new Builder(new ValueTable(func));
  const [first, middle, second] = labels.map((label) => flow.block(label));
  const entry = flow.predecessorsOf(first.label).find((from) => from !== first)!;
  const { before, after } = divide(first, middle, second)!;
  entry.operations.push(...before);
  middle.operations = after;

  // A loop that is known to be no shorter than the other decides alone, and needs no guards.
  const isKnown = !trips.includes(undefined);
  const longer = isKnown && trips[0]! < trips[1]! ? 1 : 0;
  const verdicts = [first, second].flatMap((block, at) =>
    isKnown && trips[at] === trips[longer]
      ? []
      : allowOverrun(func, block, [at === 0 ? entry.label : middle.label], builder).nextCounts,
  );
  const exit = flow.block(exitOf(second));
  const decider = [first, second][longer];
  const targets = decider.terminator.targets.map((label) =>
    label === decider.label ? first.label : middle.label,
  );
  renamePredecessor(second, middle.label, entry.label);
  renamePredecessor(second, second.label, first.label);
  first.phis.push(...second.phis);
  builder.operations = first.operations = [...first.operations, ...second.operations];
  if (second.distances) first.distances = [...(first.distances ?? []), ...second.distances];
  first.terminator = isKnown
    ? { ...first.terminator, operand: decider.terminator.operand, targets }
    : {
        ...first.terminator,
        operand: builder.reduce('or', verdicts),
        targets: [first.label, middle.label],
      };
  middle.terminator = jump(exit.label);
  renamePredecessor(exit, second.label, middle.label);
  func.blocks = func.blocks.filter((block) => block !== second);
}
