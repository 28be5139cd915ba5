/** The attribute `cosyra_side`: a side for the process with that label, and any number of `TASK=SIDE`. */
import { isOneOf, SIDES } from '@cosyra/ir';
import type { Draft } from '../draft';
import type { Concurrent, Declaration } from '../parse/syntax';
import { refuse } from './types';

/** For a region whose processes have just been added. */
export function noteSides(
  declarations: Declaration[],
  statements: Concurrent[],
  draft: Draft,
): void {
  for (const { labels, text, location } of declarations.filter((it) => it.kind === 'side')) {
    const processes = labels.map((label) => {
      const statement = statements.find((it) => it.kind === 'process' && it.label?.name === label);
      if (!statement) refuse(`no process here has the label '${label}'`, location);
      return draft.processes.findLast((it) => it.location === statement.location)!.name;
    });
    for (const item of text.match(/[^\s,]+/g) ?? []) {
      const [given, task] = item.split('=').reverse();
      const side = given.toLowerCase();
      if (!isOneOf(SIDES, side))
        refuse(`'${given}' is no side; write "hardware" or "software"`, location);
      if (!task && labels.length === 0) refuse(`name a task here, as in TASK=${side}`, location);
      for (const name of task ? [task] : processes) draft.sides[name] = side;
    }
  }
}
