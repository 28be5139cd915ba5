/**
 * A design with a snapshot of each view. Comparing snapshots tells what a pass changed, so
 * that only this is checked again, and they hold the pass's input should it fail. A view that the
 * pass never looked at is not compared at all.
 */
import { viewDefinition, viewNames, type Design, type Problem, type ViewName } from '@cosyra/ir';
import type { Analysis, Fact } from '../contract';
import { messageOf } from '../failures';
import { matchesSnapshot, NotJson, restoreSnapshot, takeSnapshot, type Snapshot } from './snapshot';

type Part = keyof Design;

/** The parts of a design that are not views. */
export const FRAME: Part[] = ['name', 'properties', 'annotations'];

export interface Verdict {
  view: ViewName;
  problems: Problem[];
}

function snapshotOf(part: Part, value: unknown): Snapshot | undefined {
  try {
    return value === undefined ? undefined : takeSnapshot(value);
  } catch (error) {
    if (!(error instanceof NotJson)) throw error;
    const path = error.path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`));
    throw new NotJson(`${part}${path.join('')} is ${error.message}`);
  }
}

export class TrackedDesign {
  private snapshots = new Map<Part, Snapshot>();
  private accepted = this.snapshots;
  private readonly unseen = new Set<ViewName>();
  private readonly analyses = new Map<Analysis<unknown>, unknown>();

  constructor(readonly design: Design) {
    this.findChanges();
    this.accept();
  }

  /** From now on, notes which views are looked at. */
  watch(): void {
    for (const view of viewNames()) {
      const value = this.design[view];
      if (value === undefined || this.unseen.has(view)) continue;
      const reveal = (current: unknown): unknown => {
        this.unseen.delete(view);
        Object.defineProperty(this.design, view, { value: current, writable: true });
        return current;
      };
      this.unseen.add(view);
      Object.defineProperty(this.design, view, { get: () => reveal(value), set: reveal });
    }
  }

  /** The parts that differ from their snapshots, which it then renews. */
  findChanges(): Part[] {
    const next = new Map<Part, Snapshot>();
    const changed: Part[] = [];
    for (const part of [...FRAME, ...viewNames()]) {
      const isUntouched = this.unseen.delete(part as ViewName);
      const value = this.design[part];
      const before = this.snapshots.get(part);
      const isSame =
        before && value !== undefined && (isUntouched || matchesSnapshot(value, before));
      const after = isSame ? before : snapshotOf(part, value);
      if (after !== undefined) next.set(part, after);
      if (after !== before) changed.push(part);
    }
    this.snapshots = next;
    this.dropAnalyses(changed);
    return changed;
  }

  /** Makes the present state the one that `lastGood` returns. */
  accept(): void {
    this.accepted = this.snapshots;
  }

  lastGood(): Design {
    const parts = [...this.accepted].map(([part, snapshot]) => [part, restoreSnapshot(snapshot)]);
    return Object.fromEntries(parts) as Design;
  }

  remove(facts: readonly Fact[]): void {
    for (const view of viewNames()) if (facts.includes(view)) delete this.design[view];
    this.design.properties = this.design.properties.filter((each) => !facts.includes(each));
    this.dropAnalyses(facts);
  }

  /** Checks the changed views and those that describe them, up to the first that is wrong. */
  check(changed: readonly string[]): Verdict | undefined {
    for (const view of viewNames()) {
      const definition = viewDefinition(view);
      const isAffected = [view, ...(definition.dependsOn ?? [])].some((v) => changed.includes(v));
      if (!isAffected || this.design[view] === undefined) continue;
      try {
        const problems = definition.check(this.design[view], this.design);
        if (problems.length > 0) return { view, problems };
      } catch (error) {
        return { view, problems: [{ message: `it is malformed (${messageOf(error)})` }] };
      }
    }
    return undefined;
  }

  analysis<Result>(analysis: Analysis<Result>): Result {
    if (!this.analyses.has(analysis)) this.analyses.set(analysis, analysis.compute(this.design));
    return this.analyses.get(analysis) as Result;
  }

  private dropAnalyses(changed: readonly string[]): void {
    for (const analysis of this.analyses.keys()) {
      if (analysis.needs.some((view) => changed.includes(view))) this.analyses.delete(analysis);
    }
  }
}

/** The figures of all the views. They come from the judges, never from a pass. */
export function measure(design: Design): Record<string, number> {
  const present = viewNames().filter((view) => design[view] !== undefined);
  const figures = present.map((view) => viewDefinition(view).measure?.(design[view], design));
  return Object.assign({}, ...figures) as Record<string, number>;
}
