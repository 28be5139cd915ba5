import { copyCode, type Block, type Func } from '@cosyra/ir';
import { tidy } from '@cosyra/transform';

/** Makes a change to a tidied copy of a function. Loop headers and accesses keep their names there. */
export function tryOut(func: Func, change: (copy: Func) => void): Func {
  const copy = copyCode(func);
  change(copy);
  tidy(copy);
  return copy;
}

/** Tries all the changes at once, and makes those that prove good. Returns them. */
export function keepIfBetter<Change>(
  func: Func,
  changes: Change[],
  apply: (target: Func, chosen: Change[]) => void,
  judge: (copy: Func) => (change: Change) => boolean,
): Change[] {
  if (changes.length === 0) return [];
  const trial = tryOut(func, (copy) => apply(copy, changes));
  const good = changes.filter(judge(trial));
  if (good.length === changes.length) {
    func.blocks = trial.blocks;
  } else if (good.length > 0) {
    apply(func, good);
    tidy(func);
  }
  return good;
}

export function blockLabelled({ blocks }: Func, label: string): Block | undefined {
  return blocks.find((block) => block.label === label);
}
