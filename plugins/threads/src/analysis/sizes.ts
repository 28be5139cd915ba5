/** The bytes of a program and of its data, after Gupta and De Micheli. */
import { estimateCycles, wordsIn } from '@cosyra/firmware';
import { callsIn, functionNamed, isPrimitive, sumOf } from '@cosyra/ir';
import type { Func, Memory, ProcessorModel, Program } from '@cosyra/ir';

/**
 * Single values of up to 32 bits are fields of one structure, where none straddles two words. A wider
 * one is an array of words. An array's elements take 1, 2 or a multiple of 4 bytes, and it ends on a word.
 */
export function dataBytesOf(memories: Pick<Memory, 'width' | 'depth'>[]): number {
  let [words, free] = [0, 0];
  for (const { width, depth } of memories) {
    if (depth > 1 || width > 32) {
      const bytes = width <= 8 ? 1 : width <= 16 ? 2 : 4 * wordsIn(width);
      words += Math.ceil((bytes * depth) / 4);
    } else if (width <= free) {
      free -= width;
    } else {
      words++;
      free = 32 - width;
    }
  }
  return 4 * words;
}

/** It counts the instructions that the cost model prices, with a copy of each inline function at each call. */
export function programBytesOf(program: Program, model: ProcessorModel): number {
  const instructions = Object.fromEntries(Object.keys(model.instructions).map((name) => [name, 1]));
  const counts = estimateCycles(program, {
    ...model,
    instructions: instructions as ProcessorModel['instructions'],
    addressing: { direct: 0, indexed: 1 },
    memoryAccess: 0,
  });
  const sizeOf = (func: Func): number =>
    sumOf(Object.values(counts[func.name]), Math.ceil) +
    sumOf(callsIn(func), ({ callee }) => {
      const called = functionNamed(program, callee);
      return called.inline === 'always' ? sizeOf(called) : 0;
    });
  const whole = program.functions.filter(
    ({ name, inline }) => !isPrimitive(name) && inline !== 'always',
  );
  return model.instructionBytes * sumOf(whole, sizeOf);
}
