import type { Func } from '@cosyra/ir';
import { simplifyControl } from './control';
import { simplifyFunction } from './simplifier';

/** Clears up after a rewrite, which may therefore leave dead code, constants and empty blocks. */
export function tidy(func: Func): void {
  simplifyFunction(func);
  simplifyControl(func);
}
