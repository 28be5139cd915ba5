/** The sizes and contents of memories, and where pointers find them. */
import { indexWidth, type Bits } from '../operators';
import type { Memory, Program } from './model';

export const POINTER_WIDTH = 32;

/** No two memories have addresses within one page of this many bits. */
export const PAGE_BITS = 16;

export function memoriesByName(program: Program): Map<string, Memory> {
  return new Map(program.memories.map((memory) => [memory.name, memory]));
}

/** A memory of one word is a register: it has no ports, and a load takes no time. */
export function isRegister(memory: Memory): boolean {
  return memory.depth === 1;
}

/** The words that are really there: `depth`, rounded up to a power of two. */
export function capacityOf(memory: Memory): number {
  return isRegister(memory) ? 1 : 2 ** indexWidth(memory.depth);
}

export function bytesPerWord(memory: Memory): number {
  return Math.ceil(memory.width / 8);
}

/**
 * The size of the aligned range of addresses that belongs to a memory. Its first byte lies in the
 * middle, so that a pointer somewhat before or after it still tells which memory it is from.
 */
export function addressSpanOf(memory: Memory): number {
  return Math.max(2 ** PAGE_BITS, 4 * capacityOf(memory) * bytesPerWord(memory));
}

/** Cuts the same little-endian bits into words of another width. */
export function regroup(words: readonly bigint[], from: number, to: number): bigint[] {
  const regrouped: bigint[] = [];
  let pending = 0n;
  let count = 0;
  for (const word of words) {
    pending |= word << BigInt(count);
    for (count += from; count >= to; count -= to) {
      regrouped.push(BigInt.asUintN(to, pending));
      pending >>= BigInt(to);
    }
  }
  if (count > 0) regrouped.push(pending);
  return regrouped;
}

/** Words as `contents`, which leaves trailing zeros out. */
export function toContents(words: readonly bigint[]): Bits[] {
  return words.slice(0, words.findLastIndex((word) => word !== 0n) + 1).map(String);
}
