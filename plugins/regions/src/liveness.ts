/** Which variables hold a value that may still be read, in a process without calls. */
import { childrenOf, namesIn, placeOf, termsOf } from '@cosyra/ir';
import type { Action, Behaviour } from '@cosyra/ir';
import { memoised } from './rename';

/** What connections show is read at all times. */
export function shownBy({ connections = [] }: Behaviour): Set<string> {
  return new Set(connections.flatMap(({ value }) => namesIn(value)));
}

/** A set of names is a number, with a bit for each. */
export class Liveness {
  private readonly bitOf = memoised((_, count) => 1n << BigInt(count));
  private readonly afters = new Map<Action, bigint>();
  private readonly ends = new Map<string, bigint>();
  private readonly shown: bigint;
  private isRecording = true;

  constructor(process: Behaviour) {
    this.shown = this.setOf(shownBy(process));
    this.before(process.body, this.before(process.body, 0n));
    this.isRecording = false;
  }

  isLiveAfter(action: Action, name: string): boolean {
    return ((this.afters.get(action)! | this.shown) & this.bitOf(name)) !== 0n;
  }

  /** Of `names`, those that an action needs if only `results` are read after it. */
  neededBy(action: Action, results: string[], names: string[]): string[] {
    const live = this.before(action, this.setOf(results));
    return names.filter((name) => live & this.bitOf(name));
  }

  private setOf(names: Iterable<string>): bigint {
    return [...names].reduce((set, name) => set | this.bitOf(name), 0n);
  }

  private before(action: Action, after: bigint): bigint {
    if (this.isRecording) this.afters.set(action, after | (this.afters.get(action) ?? 0n));
    if (action.tag !== undefined) this.ends.set(action.tag, after);
    if (action.kind === 'leave') return this.ends.get(action.scope)!;
    if ('target' in action) {
      const { name, index } = placeOf(action.target)!;
      const read = [...(index ? [index] : []), ...('value' in action ? [action.value] : [])];
      // What is left of a variable that is assigned in part stays as live as it was.
      const killed = action.target.kind === 'signal' ? this.bitOf(name) : 0n;
      return (after & ~killed) | this.setOf(read.flatMap(namesIn));
    }
    if (action.kind === 'compound' && action.order === 'serial')
      return action.actions.reduceRight((live, part) => this.before(part, live), after);
    if (action.kind === 'compound') {
      // Branches side by side all read the old values, and each ends the life of what it assigns.
      const kept = action.actions.reduce((live, part) => live & this.before(part, after), after);
      return action.actions.reduce((live, part) => live | this.before(part, 0n), kept);
    }
    const reads = this.setOf(termsOf(action).flatMap(namesIn));
    if (action.kind === 'loop') {
      // A second round adds nothing at the head, but tells the body what the next iteration needs.
      const first = this.before(action.body, after | reads);
      if (this.isRecording) this.before(action.body, after | reads | first);
      return action.test === 'before' ? after | reads | first : first;
    }
    const mayPass = !('otherwise' in action && action.otherwise);
    return childrenOf(action).reduce(
      (live, child) => live | this.before(child, after),
      reads | (mayPass ? after : 0n),
    );
  }
}
