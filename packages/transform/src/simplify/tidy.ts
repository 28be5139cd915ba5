import type { Func } from '@cosyra/ir';
import { revisionOf } from '../analysis/revision';
import { simplifyControl } from './control';
import { simplifyFunction } from './simplifier';

/** The revision of each function in which tidying found nothing to do. */
const SETTLED = new WeakMap<Func, number>();

/** Clears up after a rewrite, which may therefore leave dead code, constants and empty blocks. */
export function tidy(func: Func): void {
  const revision = revisionOf(func);
  if (SETTLED.get(func) === revision) return;
  simplifyFunction(func);
  simplifyControl(func);
  if (revisionOf(func) === revision) SETTLED.set(func, revision);
}
