/** Loops of one block that can be pipelined, which most of the loop passes work on. */
import type { Block, Builder, Func, Loop, Operand } from '@cosyra/ir';
import { hasCall } from '@cosyra/transform';
import { blockLabelled } from '../cost/trial';
import { isPipelinable } from '../schedule/schedule-blocks';

export function isPlain({ blocks, header }: Loop): boolean {
  return blocks.length === 1 && isPipelinable(header) && !hasCall(blocks);
}

export function plainLoopAt(func: Func, label: string): Block | undefined {
  const block = blockLabelled(func, label);
  return block && isPipelinable(block) ? block : undefined;
}

export function exitOf({ label, terminator }: Block): string {
  return terminator.targets.find((target) => target !== label)!;
}

/** One bit: whether another iteration follows. */
export function goesOn(
  { label, terminator: { operand, targets } }: Block,
  builder: Builder,
): Operand {
  return targets[0] === label ? operand! : builder.not(operand!);
}
