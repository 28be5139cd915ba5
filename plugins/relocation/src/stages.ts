/** Finds the loops that these passes work on. The paper calls the body of one a stage. */
import { entriesOf, findLoops, formatLocation, locationOf, pruneBlocks } from '@cosyra/ir';
import type { Block, LoopHint, Program } from '@cosyra/ir';
import type { PlainLoop } from '@cosyra/transform';

export interface Stage extends PlainLoop {
  hint?: LoopHint;
}

export interface Selection {
  loops: 'marked' | 'all';
}

export const LOOPS_OPTION = {
  type: 'string',
  enum: ['marked', 'all'],
  default: 'marked',
  description: 'The loops that a pragma marks, or all innermost ones.',
};

export function findStages(program: Program, { loops }: Selection): Stage[] {
  if (loops === 'marked' && !program.hints) return [];
  const hints = new Map(program.hints?.map((hint) => [formatLocation(hint.location), hint]));
  return program.functions.flatMap((func) => {
    const flow = pruneBlocks(func);
    return findLoops(flow).flatMap((loop) => {
      const location = locationOf(loop);
      const hint = location && hints.get(formatLocation(location));
      if ((!hint && loops === 'marked') || loop.blocks.length > 1 || !isPlain(loop.header))
        return [];
      return { func, block: loop.header, entries: entriesOf(flow, loop), hint };
    });
  });
}

/** Those whose operations may move to the iteration before. */
export function findRelocatable(program: Program, selection: Selection): Stage[] {
  return findStages(program, selection).filter(
    ({ hint }) => hint?.relocate || selection.loops === 'all',
  );
}

function isPlain({ label, operations, terminator: { kind, targets } }: Block): boolean {
  return (
    kind === 'branch' &&
    targets.filter((target) => target === label).length === 1 &&
    operations.every(({ opcode }) => opcode !== 'call')
  );
}
