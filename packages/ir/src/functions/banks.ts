/** Memories that hold every so-manyth run of another's words. */
import type { Cut } from './model';

/** The words that a cut keeps, in their order. */
export function wordsOfBank<Word>(words: readonly Word[], { run, count, bank }: Cut): Word[] {
  return words.filter((_, index) => Math.floor(index / run) % count === bank);
}
