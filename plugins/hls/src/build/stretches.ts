/** The cycles of processes that take more than one of the clock. */
import { CheckError, type Context } from '@cosyra/core';
import { inputsOf } from '@cosyra/ir';
import type { Block, Func, Operand, Program, Synthesis } from '@cosyra/ir';

export function isStretched(
  { name }: Func,
  { label, tick, operations }: Block,
  { schedules }: Synthesis,
): boolean {
  return (
    tick !== undefined &&
    (schedules[name][label].length > 1 || operations.some(({ opcode }) => opcode === 'call'))
  );
}

/** Stretching keeps every trace, but not the time between two events. So it is an error under a maximum. */
export function reportStretches(
  { functions }: Program,
  synthesis: Synthesis,
  context: Pick<Context, 'warn' | 'metric'>,
): void {
  const stretched = functions.flatMap((func) =>
    func.blocks
      .filter((block) => isStretched(func, block, synthesis))
      .map((block) => ({ func, block })),
  );
  context.metric('stretchedStates', stretched.length);
  if (stretched.length === 0) return;
  const strict = functions.filter(({ blocks }) => blocks.some(({ tick }) => tick === 'strict'));
  const harmful = stretched.filter(
    ({ func, block }) => block.tick === 'strict' || strict.some((other) => other !== func),
  );
  const needs = (harmful.length > 0 ? harmful : stretched).map(({ func, block }) => ({
    block,
    clock: clockFor(func, block, synthesis),
  }));
  const { block, clock } = needs.reduce((slowest, need) =>
    need.clock > slowest.clock ? need : slowest,
  );
  const cause =
    clock === Infinity ? 'it reads a RAM or divides' : `it needs a clock of about ${clock} ns`;
  const location =
    block.terminator.location ?? block.operations.find((each) => each.location)?.location;
  if (harmful.length > 0)
    throw new CheckError(
      `the cycle that begins here cannot be stretched, because of a timing constraint, but ${cause}`,
      location,
    );
  context.warn(
    `the cycle that begins here is stretched over several of the clock, since ${cause}; inputs are taken only while the added port 'step' is high`,
    location,
  );
}

function clockFor(
  { name }: Func,
  { label, operations }: Block,
  { schedules, clock, budget }: Synthesis,
): number {
  const slots = schedules[name][label].operations;
  if (operations.some(({ id, opcode }) => opcode === 'call' || slots[id].latency > 0))
    return Infinity;
  const arrivals = new Map<Operand, number>();
  let latest = 0;
  for (const operation of operations) {
    arrivals.set(
      operation.id,
      slots[operation.id].delay +
        Math.max(0, ...inputsOf(operation).map((input) => arrivals.get(input) ?? 0)),
    );
    latest = Math.max(latest, arrivals.get(operation.id)!);
  }
  // The choice of the next state comes on top, and takes less than a register does.
  return Math.ceil(latest + 2 * (clock - budget));
}
