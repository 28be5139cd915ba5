/** A loop whose branch acts on a test of some iterations before, so that a pipeline need not wait for it. */
import type { Block, Operand } from '../functions/model';
import { constantValue } from '../functions/values';
import { stateCount, type BlockSchedule } from './model';

/** Iteration `n` goes on if `n` is below `lead`, and otherwise as `operand` of iteration `n - lead` says. */
export interface LateTest {
  operand: Operand;
  lead: number;
}

/** Follows the branch's bit back through at most `most` phis, each of which starts out as "go on". */
export function lateTestOf({ label, phis, terminator }: Block, most = phis.length): LateTest {
  const goOn = BigInt(terminator.targets[0] === label);
  const test = { operand: terminator.operand!, lead: 0 };
  for (; test.lead < most; test.lead++) {
    const { [label]: earlier, ...starts } =
      phis.find(({ id }) => id === test.operand)?.incoming ?? {};
    if (
      earlier === undefined ||
      Object.values(starts).some((start) => constantValue(start) !== goOn)
    )
      break;
    test.operand = earlier;
  }
  return test;
}

/** What the controller reads to leave a block or to repeat it, and in which cycle of a pass. */
export function decisionOf(
  block: Block,
  schedule: BlockSchedule,
): { operand?: Operand; cycle: number } {
  const lead = schedule.pipeline?.testLead ?? 0;
  return {
    operand: lead > 0 ? lateTestOf(block, lead).operand : block.terminator.operand,
    cycle: (lead + 1) * stateCount(schedule) - 1,
  };
}
