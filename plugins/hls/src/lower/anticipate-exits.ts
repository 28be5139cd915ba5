/**
 * A counted loop steps its counter, compares it and branches, all before the next iteration may
 * start. Where that overfills a cycle, a second counter runs ahead, so that each of the three
 * happens an iteration before its result is needed.
 */
import {
  AffineForms,
  Builder,
  COMPARISONS,
  ControlFlow,
  isComputation,
  isConstant,
  isOneOf,
  ValueTable,
} from '@cosyra/ir';
import type { Block, Computation, Func, Operand, Phi } from '@cosyra/ir';
import { isPipelinable } from '../schedule/schedule-blocks';
import type { Technology } from '../timing/technology';

/** A test of `counter + lead` against a bound that does not change. */
interface CountedTest {
  test: Computation;
  /** Which operand of the test changes. */
  side: number;
  counter: Phi;
  lead: bigint;
  step: bigint;
}

/** Returns how many loops it changed. */
export function anticipateExits(func: Func, technology: Technology): number {
  const values = new ValueTable(func);
  const flow = new ControlFlow(func);
  let count = 0;
  for (const loop of func.blocks.filter(isPipelinable)) {
    const counted = findCountedTest(loop, values);
    if (!counted || technology.fits(delayOf(counted, loop, values, technology))) continue;
    anticipate(
      counted,
      loop,
      flow.predecessorsOf(loop.label).filter((block) => block !== loop),
      values,
    );
    count++;
  }
  return count;
}

function findCountedTest(loop: Block, values: ValueTable): CountedTest | undefined {
  const test = values.definitionOf(loop.terminator.operand!);
  if (!test || !isComputation(test) || !isOneOf(COMPARISONS, test.opcode)) return undefined;
  const own = new Set([...loop.phis, ...loop.operations].map(({ id }) => id));
  const changes = test.operands.map((operand) => !isConstant(operand) && own.has(operand));
  if (changes[0] === changes[1]) return undefined;
  const side = changes.indexOf(true);
  const forms = new AffineForms(values);
  for (const counter of loop.phis.filter(
    ({ width }) => width === values.widthOf(test.operands[side]),
  )) {
    const lead = forms.difference(test.operands[side], counter.id);
    const step = forms.difference(counter.incoming[loop.label], counter.id);
    if (lead !== undefined && step !== undefined) return { test, side, counter, lead, step };
  }
  return undefined;
}

function delayOf(
  { test, counter, lead }: CountedTest,
  loop: Block,
  values: ValueTable,
  technology: Technology,
): number {
  const addition = lead === 0n ? 0 : technology.model.delay('add', counter.width);
  return (
    addition + technology.delayOf(test, values) + technology.decisionDelay(loop.terminator, values)
  );
}

function anticipate(
  { test, side, counter, lead, step }: CountedTest,
  loop: Block,
  entries: Block[],
  values: ValueTable,
): void {
  const builder = new Builder(values);
  builder.location = test.location;
  const compare = (value: Operand): Operand =>
    builder.compute(test.opcode, 1, test.operands.with(side, value));
  const ahead: Phi = {
    id: values.freshId('ahead', counter.width),
    width: counter.width,
    incoming: {},
  };
  const verdict: Phi = { id: values.freshId('loop_test', 1), width: 1, incoming: {} };
  for (const { label, operations } of entries) {
    builder.operations = operations;
    verdict.incoming[label] = compare(builder.binary('add', counter.incoming[label], lead));
    ahead.incoming[label] = builder.binary('add', counter.incoming[label], lead + step);
  }
  builder.operations = loop.operations;
  verdict.incoming[loop.label] = compare(ahead.id);
  ahead.incoming[loop.label] = builder.binary('add', ahead.id, step);
  loop.phis.push(ahead, verdict);
  loop.terminator.operand = verdict.id;
}
