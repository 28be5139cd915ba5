import { InputError } from '../diagnostics';
import { formatFromText, type Format } from '../format';
import type { Scanner } from './scanner';

/** Reads a quoted `printf` format, and reports a fault in it at the string. */
export function scanFormat(scanner: Scanner): Format {
  const token = scanner.peek();
  const text = scanner.string();
  try {
    return formatFromText(text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return scanner.fail(error.message, token);
  }
}
