/** What the main loop can work out without its body: its counters and, if only they end it, its test. */
import { Builder, isConstant, isPure, jump, mapInputs } from '@cosyra/ir';
import type { Block, Operand, Operation, ValueId, ValueTable } from '@cosyra/ir';
import type { MainLoop } from './main-loop';

export interface Counting {
  /** Computes what follows from the counters. */
  code: Builder;
  /** The next value of each counter. */
  nexts: Map<ValueId, Operand>;
  /** The test, if it has been taken out of the body. */
  goesOn?: Operand;
  /** Whether the iteration that fails that test still runs. */
  testsLast?: boolean;
}

/** Every task repeats them, so they must be cheap. */
const MOST_OPERATIONS = 12;

export function findCounting(loop: MainLoop, values: ValueTable): Counting {
  const { func, header, latch, labels, exits } = loop;
  const blocks = func.blocks.filter(({ label }) => labels.has(label));
  const inside = new Set(
    blocks.flatMap((block) => [...block.phis, ...block.operations].map(({ id }) => id)),
  );
  const code = new Builder(values);
  const copies = new Map<ValueId, Operand>();

  const followsFrom = (root: Operand, given: Pick<Set<ValueId>, 'has'>): boolean => {
    const slice = new Set([root]);
    for (const operand of slice) {
      if (isConstant(operand) || given.has(operand) || !inside.has(operand)) continue;
      const operation = values.definitionOf(operand);
      if (!operation || !isPure(operation) || slice.size > 2 * MOST_OPERATIONS) return false;
      for (const input of operation.operands) slice.add(input);
    }
    return true;
  };
  const copyOf = (operand: Operand): Operand => {
    const operation = !isConstant(operand) && inside.has(operand) && values.definitionOf(operand);
    if (!operation) return operand;
    if (!copies.has(operation.id)) {
      const { id, ...draft } = { ...operation };
      mapInputs(draft as Operation, copyOf);
      copies.set(id, code.emit(draft, id));
    }
    return copies.get(operation.id)!;
  };

  const counters = header.phis.filter(({ id, incoming }) =>
    followsFrom(incoming[latch.label], new Set([id])),
  );
  const nexts = new Map(counters.map(({ id, incoming }) => [id, copyOf(incoming[latch.label])]));
  const leaves = ({ terminator }: Block): boolean => terminator.targets.includes(exits[0].label);
  const tester = exits.length === 1 && blocks.find(leaves);
  if (!tester || tester.terminator.kind !== 'branch') return { code, nexts };
  const { operand, targets, location } = tester.terminator;
  const stay = targets.find((label) => labels.has(label))!;
  const reachesLatch = blocks.filter(({ terminator }) => terminator.targets.includes(latch.label));
  const testsLast = reachesLatch.length === 1 && reachesLatch[0] === tester;
  const testsFirst =
    tester === header && header.operations.every((it) => isPure(it) && followsFrom(it.id, nexts));
  if (!(testsFirst || testsLast) || !followsFrom(operand!, nexts)) return { code, nexts };

  // The code after the loop may use what the header computes in the iteration that fails the test.
  const moved = testsLast ? [] : header.operations.splice(0);
  const test = copyOf(operand!);
  code.operations.push(...moved);
  tester.terminator = { ...jump(stay), ...(location && { location }) };
  return { code, nexts, testsLast, goesOn: targets[0] === stay ? test : code.not(test) };
}
