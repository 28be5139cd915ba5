/**
 * Limits on the size of inputs, so that a large one is refused before it exhausts the memory. They grow
 * with Node's heap, since nothing else makes such a file wrong.
 */
import { getHeapStatistics } from 'node:v8';
import { InputError, type Location } from '../diagnostics';

/** For each gigabyte of heap. A pattern counts what a parser would keep an object for. */
const LIMITS = {
  'values in YAML': { most: 700_000, each: /[,:[{]|- /g },
  'values in JSON': { most: 10_000_000, each: /[,[{]/g },
  'tags and attributes in XML': { most: 2_000_000, each: /[<=]/g },
  'cells in a table': { most: 4_000_000, each: /[,;|\n]|\t| (?! )/g },
  'words and symbols of a hardware language': { most: 4_000_000, each: /\w+|[^\w \t]/g },
  'words and lines': { most: 8_000_000, each: /[\w.]+|\n/g },
};

const BYTES = 128e6;

/** V8 has no longer string. */
const MOST_BYTES_EVER = 500e6;

let gigabytes: number | undefined;

/** Turns a limit for each gigabyte into that for this process. */
export function scaledToHeap(most: number): number {
  gigabytes ??= Math.max(1, Math.round(getHeapStatistics().heap_size_limit / 2 ** 30));
  return most * gigabytes;
}

export function mostFileBytes(): number {
  return Math.min(scaledToHeap(BYTES), MOST_BYTES_EVER);
}

export function demandRoom(what: keyof typeof LIMITS, text: string, file: string): void {
  const { each } = LIMITS[what];
  const most = scaledToHeap(LIMITS[what].most);
  if (text.length <= most) return;
  each.lastIndex = 0;
  for (let count = 0; each.test(text); count++) {
    if (count < most) continue;
    throw new InputError(
      `this file has over ${most} ${what}, more than fit in memory; ` +
        "split it, or raise Node's --max-old-space-size",
      { file },
    );
  }
}

/** By its words, as an error of another realm is no instance of our `RangeError`. */
export function isStackOverflow(error: unknown): boolean {
  return /^Maximum call stack size/.test(String((error as Partial<Error> | undefined)?.message));
}

export function nestedTooDeeply(location: Location): InputError {
  return new InputError('this is nested too deeply, or is too long a chain, to be read', location);
}
