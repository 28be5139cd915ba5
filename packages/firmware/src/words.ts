/** Values of any width on a bus of 32 bits, the low word first. */
import type { Operand } from '@cosyra/ir';
import { wordsIn } from './cost';
import type { Routine, Value } from './routine';

export function splitWords({ code }: Routine, value: Operand): Operand[] {
  const width = code.widthOf(value);
  return Array.from({ length: wordsIn(width) }, (_, at) =>
    code.resize(code.slice(value, 32 * at, Math.min(32, width - 32 * at)), 32),
  );
}

export function joinWords({ code }: Routine, words: Operand[], width: number): Operand {
  return code.resize(code.concat(words.toReversed()), width);
}

/** An index of 32 bits. */
export function indexPlus(routine: Routine, index: Value, more: number): Operand {
  return more === 0
    ? routine.fit(index, 32)
    : routine.code.binary('add', routine.fit(index, 32), more);
}

export function writeWords(routine: Routine, address: number, first: Value, value: Operand): void {
  splitWords(routine, value).forEach((word, at) =>
    routine.primitive('cosyra_write', address, indexPlus(routine, first, at), word),
  );
}

export function readWords(routine: Routine, address: number, first: Value, width: number): Operand {
  const words = Array.from({ length: wordsIn(width) }, (_, at) =>
    routine.primitive('cosyra_read', address, indexPlus(routine, first, at)),
  );
  return joinWords(routine, words, width);
}
