/** Messages about names that are unknown or used twice. */
import { closest, distance } from 'fastest-levenshtein';
import type { Location, Problem } from '../diagnostics';

const MOST_LISTED = 12;

/** How to mend an unknown name: the nearest known one, or else a list of them. */
export function adviseName(name: string, known: readonly string[]): string {
  if (known.length === 0) return 'there are none';
  const nearest =
    known.find((other) => other.toLowerCase() === name.toLowerCase()) ?? closest(name, known);
  const mostEdits = Math.min(Math.ceil(name.length / 3), name.length - 1);
  if (distance(name.toLowerCase(), nearest.toLowerCase()) <= mostEdits) {
    return `did you mean '${nearest}'?`;
  }
  const more = known.length > MOST_LISTED ? ', ...' : '';
  return `choose from ${known.slice(0, MOST_LISTED).join(', ')}${more}`;
}

/** Collects the first few problems. Messages are built on demand, since advice costs a search. */
export class Problems {
  private static readonly MOST = 20;
  readonly found: Problem[] = [];

  add(describe: () => string, location?: Location, notes?: Problem[]): void {
    if (this.found.length >= Problems.MOST) return;
    this.found.push({
      message: describe(),
      ...(location && { location }),
      ...(notes && { notes }),
    });
  }

  /** Reports every element that has the name of an earlier one. */
  addRepeats(noun: string, elements: readonly { name: string; location?: Location }[]): void {
    const firsts = new Map<string, Location | undefined>();
    for (const { name, location } of elements) {
      if (!firsts.has(name)) {
        firsts.set(name, location);
        continue;
      }
      const first = firsts.get(name);
      this.add(
        () => `there is already a ${noun} named '${name}'; rename one of them`,
        location,
        first && [{ message: 'the first is here', location: first }],
      );
    }
  }
}

export function namesOf(elements: readonly { name: string }[]): string[] {
  return elements.map(({ name }) => name);
}
