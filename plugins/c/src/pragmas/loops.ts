/**
 * Our loop pragmas reach the IR in the guise of clang's own. So clang expands their macros, skips
 * them under `#if`, and finds their loop, and no line changes its number.
 */
import { InputError } from '@cosyra/core';
import { MOST_COMBINED, type LoopHint } from '@cosyra/ir';
import type { Instruction } from '../llvm/syntax';

const RELOCATE = /^([ \t]*#[ \t]*pragma[ \t]+)optimize_loop\b/gm;
const COMBINE = /^([ \t]*#[ \t]*pragma[ \t]+)combine_iterations\b(.*?)(?=\/[/*]|$)/gm;

export function translateLoopPragmas(text: string): string {
  return text
    .replace(RELOCATE, '$1clang loop distribute(enable)')
    .replace(COMBINE, '$1clang loop unroll_count($2)');
}

/** Puts a message of clang's back into the author's words. */
export function restorePragmas(message: string): string {
  return message
    .replace("'#pragma clang loop'", 'the pragma')
    .replace(/unroll_count\((.*?)\)/g, 'combine_iterations $1')
    .replaceAll('distribute(enable)', 'optimize_loop');
}

export function hintOf({ loopProperties = [], location }: Instruction): LoopHint | undefined {
  const properties = loopProperties.join('\n');
  const combine = Number(/"llvm\.loop\.unroll\.count", i32 (\d+)/.exec(properties)?.[1] ?? 0);
  const relocate = properties.includes('"llvm.loop.distribute.enable", i1 true');
  if (combine > MOST_COMBINED)
    throw new InputError(
      `at most ${MOST_COMBINED} iterations can be combined, not ${combine}`,
      location,
    );
  const wish: Omit<LoopHint, 'location'> = {
    ...(combine > 0 && { combine }),
    ...(relocate && { relocate }),
  };
  // clang's own `#pragma unroll` and `#pragma nounroll`. A count disables further unrolling.
  if (/"llvm\.loop\.unroll\.(enable|full)"/.test(properties)) wish.unroll = 'full';
  if (combine === 0 && properties.includes('"llvm.loop.unroll.disable"')) wish.unroll = 1;
  return location && Object.keys(wish).length > 0 ? { ...wish, location } : undefined;
}
