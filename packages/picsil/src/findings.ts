/** What the checks find, and where. */
import { InputError, type Location } from '@cosyra/ir/portable';
import type { Id } from './model';

export type TextField = 'text' | 'body' | 'type' | 'contents' | 'expression';

export interface Spot {
  id: Id;
  /** For a place within one of the object's texts. Lines and columns count from 1. */
  within?: { field: TextField; line: number; column: number };
  /** In the file. */
  location?: Location;
}

export interface Finding extends Spot {
  severity: 'error' | 'warning';
  message: string;
}

/** Where a text starts in the file, and how many blanks were taken off its later lines. */
export type TextOrigin = Required<Location> & { indent: number };

/** Where each object and text stands in a file. */
export interface Places {
  objects: Map<Id, Location>;
  /** By `${id} ${field}`. */
  texts: Map<string, TextOrigin>;
}

export class Fault extends InputError {
  constructor(
    message: string,
    readonly spot: Spot,
  ) {
    super(message, spot.location);
  }
}

export function fail(message: string, spot: Spot): never {
  throw new Fault(message, spot);
}

/** Collects findings. The copies of an element share theirs. */
export class Findings {
  readonly all: Finding[] = [];
  private readonly seen = new Set<string>();

  constructor(readonly places: Places) {}

  spotOf(id: Id): Spot {
    return { id, location: this.places.objects.get(id) };
  }

  add(severity: Finding['severity'], message: string, where: Id | Spot): void {
    const spot = typeof where === 'string' ? this.spotOf(where) : where;
    const key = JSON.stringify([message, spot]);
    if (!this.seen.has(key)) this.all.push({ severity, message, ...spot });
    this.seen.add(key);
  }

  demand(holds: unknown, message: string, where: Id | Spot): boolean {
    if (!holds) this.add('error', message, where);
    return Boolean(holds);
  }

  /** Records a fault that the work throws, so that other objects still get checked. */
  attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.add('error', error.message, error.spot);
      return undefined;
    }
  }

  hasErrors(): boolean {
    return this.all.some(({ severity }) => severity === 'error');
  }
}
