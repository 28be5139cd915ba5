import { ControlFlow, entriesOf, findLoops, funnel, pruneBlocks, ValueTable } from '@cosyra/ir';
import type { Block, Func, Loop, Memory } from '@cosyra/ir';
import { Analysis } from '../analysis/analysis';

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

/** Gives each loop a preheader, and analyses the result. The loops are the analysis's own. */
export function analyseEntered(
  func: Func,
  tables: ReadonlyMap<string, Memory>,
): { analysis: Analysis; loops: EnteredLoop[] } {
  addPreheaders(func, new ValueTable(func));
  const analysis = new Analysis(func, tables);
  const { structure } = analysis;
  return {
    analysis,
    loops: structure.loops.map((loop) =>
      Object.assign(loop, { preheader: structure.entriesOf(loop)[0] }),
    ),
  };
}
