/**
 * Finds the fragments that recur in a process. Its table is fully serialised, so that each product
 * holds one action, under the states and conditions that lead to it. States are named after what they
 * run, with variables anonymous, so that equal fragments give equal terms. Terms that two kernels share
 * are a kernel themselves once a state bit sets them apart, and are compatible if they follow one another.
 */
import {
  childrenOf,
  mapChildActions,
  mapOwnTerms,
  mapTerm,
  namesIn,
  actionsIn,
  termsOf,
} from '@cosyra/ir';
import type { Action, Behaviour } from '@cosyra/ir';
import { stepsOf } from './flatten';
import { findKernels } from './kernels';

const MOST_KERNELS = 2000;
const LONGEST_RUN = 24;
const MOST_CANDIDATES = 5000;

/** Actions that follow one another. Two rows of one `thread` never run at once. */
export interface Row {
  steps: Action[];
  keys: number[];
  thread: Thread;
}

interface Thread {
  id: number;
  /** The names that the branches beside it mention. */
  contested: ReadonlySet<string>;
}

export interface Occurrence {
  row: Row;
  start: number;
  steps: Action[];
  /** Its variables in the order of their first mention. */
  variables: string[];
}

export class CandidateFinder {
  private readonly rows: Row[] = [];
  private readonly sum: string[][] = [];
  /** For each product, the steps that it is within, from the outside in. */
  private readonly paths: { row: Row; at: number }[][] = [];
  private readonly numbers = new Map<string, number>();
  private readonly keys = new Map<Action, number>();
  private readonly scalars: Set<string>;
  private threads = 0;

  constructor({ variables, body }: Behaviour) {
    this.scalars = new Set(
      variables.filter(({ depth }) => depth === undefined).map(({ name }) => name),
    );
    this.addRow(body, { id: 0, contested: new Set() }, [], []);
  }

  /** Each has two occurrences or more, which do not overlap and differ only in the names of variables. */
  find(): Occurrence[][] {
    const runs = new Map<string, number[]>();
    const propose = (keys: number[]): void =>
      void (runs.size < MOST_CANDIDATES && runs.set(keys.join(), keys));
    const spans = findKernels(this.sum, MOST_KERNELS).map(({ cubes }) => this.spanOf(cubes));
    const uses = new Map<number, number>();
    for (const key of this.rows.flatMap(({ keys }) => keys))
      uses.set(key, (uses.get(key) ?? 0) + 1);
    // A product that recurs by itself is a common cube, not a kernel.
    for (const [key, count] of uses) if (count > 1) propose([key]);
    for (const { row, places } of spans) {
      const shared = new Set(places.filter((at) => uses.get(row.keys[at])! > 1));
      for (const start of shared) {
        for (let end = start + 1; shared.has(end) && end - start < LONGEST_RUN; end++)
          propose(row.keys.slice(start, end + 1));
      }
    }
    return [...runs.values()].flatMap((keys) => this.occurrencesOf(keys));
  }

  private addRow(
    action: Action,
    thread: Thread,
    context: string[],
    path: { row: Row; at: number }[],
  ): void {
    const steps = stepsOf(action);
    const row = { steps, keys: steps.map((step) => this.keyOf(step)), thread };
    this.rows.push(row);
    steps.forEach((step, at) => {
      const [product, within] = [
        [...context, `${path.length}:at ${row.keys[at]}`],
        [...path, { row, at }],
      ];
      const isFork = step.kind === 'compound' && step.order === 'parallel';
      const parts =
        step.kind === 'compound' && !isFork ? [{ ...step, tag: undefined }] : childrenOf(step);
      parts.forEach((part, arm) =>
        this.addRow(
          part,
          isFork ? this.fork(thread, parts.toSpliced(arm, 1)) : thread,
          [...product, `${path.length}:arm ${arm}`],
          within,
        ),
      );
      if (parts.length > 0) return;
      this.sum.push([...product, `do ${row.keys[at]}`]);
      this.paths.push(within);
    });
  }

  private fork({ contested }: Thread, others: Action[]): Thread {
    const names = others
      .flatMap((other) => actionsIn(other))
      .flatMap(termsOf)
      .flatMap(namesIn);
    return { id: ++this.threads, contested: new Set([...contested, ...names]) };
  }

  /** The innermost row that holds all of some products, and their places in it. */
  private spanOf(cubes: number[]): { row: Row; places: number[] } {
    const paths = cubes.map((cube) => this.paths[cube]);
    const depth = paths[0].findLastIndex(({ row }, level) =>
      paths.every((path) => path[level]?.row === row),
    );
    return { row: paths[0][depth].row, places: [...new Set(paths.map((path) => path[depth].at))] };
  }

  /** Equal for actions that differ only in their places, their tags and the names of their variables. */
  private keyOf(action: Action): number {
    if (!this.keys.has(action)) {
      const outline = mapChildActions(action, (child) => ({
        kind: 'idle',
        cycles: this.keyOf(child),
      }));
      const text = textOf(
        [outline],
        (name) => (this.scalars.has(name) ? '' : name),
        () => '',
      );
      if (!this.numbers.has(text)) this.numbers.set(text, this.numbers.size);
      this.keys.set(action, this.numbers.get(text)!);
    }
    return this.keys.get(action)!;
  }

  private occurrencesOf(keys: number[]): Occurrence[][] {
    const groups = new Map<string, Occurrence[]>();
    for (const row of this.rows) {
      for (let start = 0; start + keys.length <= row.keys.length; start++) {
        if (!keys.every((key, at) => row.keys[start + at] === key)) continue;
        const steps = row.steps.slice(start, start + keys.length);
        const actions = steps.flatMap((step) => actionsIn(step));
        const variables = [...new Set(actions.flatMap(termsOf).flatMap(namesIn))].filter((name) =>
          this.scalars.has(name),
        );
        const tags = actions.flatMap(({ tag }) => tag ?? []);
        const text = `${row.thread.id} ${textOf(
          steps,
          (name) => (this.scalars.has(name) ? `#${variables.indexOf(name)}` : name),
          (tag) => `${tags.indexOf(tag)}`,
        )}`;
        const group = groups.get(text) ?? [];
        const last = group.at(-1);
        if (last?.row !== row || last.start + keys.length <= start)
          groups.set(text, [...group, { row, start, steps, variables }]);
      }
    }
    return [...groups.values()].filter((group) => group.length > 1);
  }
}

function textOf(
  steps: Action[],
  nameOf: (name: string) => string,
  tagOf: (tag: string) => string,
): string {
  const anonymous = (action: Action): Action =>
    mapOwnTerms(mapChildActions(action, anonymous), (term) =>
      mapTerm(term, (each) =>
        each.kind === 'signal' ? { ...each, name: nameOf(each.name) } : each,
      ),
    );
  return JSON.stringify(steps.map(anonymous), (field, value: unknown) => {
    if (field === 'location') return undefined;
    if ((field === 'tag' || field === 'scope') && typeof value === 'string') return tagOf(value);
    // The order of an object's fields says nothing.
    return value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1)))
      : value;
  });
}
