import { ControlFlow, entriesOf, findLoops, funnel, pruneBlocks } from '@cosyra/ir';
import type { Block, Func, Loop, ValueTable } from '@cosyra/ir';

export interface EnteredLoop extends Loop {
  /** The one block that enters the loop, and does nothing else. */
  preheader: Block;
}

/** Gives each loop a preheader. Those that stay empty go again when control is simplified. */
export function addPreheaders(
  func: Func,
  values: ValueTable,
): { flow: ControlFlow; loops: EnteredLoop[] } {
  const before = pruneBlocks(func);
  for (const loop of findLoops(before)) {
    const entries = entriesOf(before, loop);
    if (entries.length > 1 || entries[0].terminator.kind !== 'jump')
      funnel(func, values, entries, loop.header);
  }
  const flow = new ControlFlow(func);
  return {
    flow,
    loops: findLoops(flow).map((loop) => ({ ...loop, preheader: entriesOf(flow, loop)[0] })),
  };
}
