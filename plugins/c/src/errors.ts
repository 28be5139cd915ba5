import { InputError, type Location } from '@cosyra/core';
import { Unsupported } from './llvm/syntax';

/** Pins unsupported C to a place. Where none is known, an enclosing call supplies its own. */
export function locateErrors<Result>(location: Location | undefined, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof Unsupported && location
      ? new InputError(error.message, location)
      : error;
  }
}
