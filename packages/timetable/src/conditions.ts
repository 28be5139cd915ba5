/** What the schedulers know of conditional branches: the forks, and which work excludes which. */
import type { Task, TaskEdge } from '@cosyra/ir';
import type { Digraph } from '@cosyra/solvers';

/** Outcomes that hold whenever some work happens. It may leave out some, but never adds one. */
export interface Guard {
  /** Whether no path has both. Guards come from one `Guarding`, so `other` is of the same class. */
  excludes(other: this): boolean;
}

/** A guard for each task and each edge, or none if it may happen on every path. */
export interface Guarding {
  ofTask: (Guard | undefined)[];
  ofEdge: (Guard | undefined)[];
}

export class Conditions {
  /** By task, each fork after those that lead to it. */
  readonly outcomes = new Map<number, string[]>();
  /** For each edge, the outcome of its source on which it is taken, or -1 if on all. */
  readonly outcomeOf: Int32Array;

  constructor(
    private readonly tasks: Task[],
    edges: TaskEdge[],
    private readonly precedence: Digraph,
  ) {
    this.outcomeOf = new Int32Array(edges.length).fill(-1);
    if (edges.every(({ when }) => when === undefined)) return;
    for (const task of precedence.topologicalOrder()) {
      const names = [...(tasks[task].outcomes ?? [])];
      for (const edge of precedence.edgesFrom(task)) {
        const { when } = edges[edge];
        if (when === undefined) continue;
        if (!names.includes(when)) names.push(when);
        this.outcomeOf[edge] = names.indexOf(when);
        this.outcomes.set(task, names);
      }
    }
  }

  /** Carries a value from the sources along the edges, as guards of every kind are found. */
  propagate<Value>(rules: {
    always: Value;
    branch(before: Value, fork: number, outcome: number): Value;
    all(first: Value, second: Value): Value;
    any(first: Value, second: Value): Value;
  }): { ofTask: Value[]; ofEdge: Value[] } {
    const { precedence, outcomeOf } = this;
    const ofTask = new Array<Value>(precedence.nodeCount);
    const ofEdge = new Array<Value>(outcomeOf.length);
    for (const task of precedence.topologicalOrder()) {
      const inputs = Array.from(precedence.edgesInto(task), (edge) => ofEdge[edge]);
      const value =
        inputs.length === 0
          ? rules.always
          : inputs.reduce(this.tasks[task].join ? rules.any : rules.all);
      ofTask[task] = value;
      for (const edge of precedence.edgesFrom(task)) {
        ofEdge[edge] = outcomeOf[edge] < 0 ? value : rules.branch(value, task, outcomeOf[edge]);
      }
    }
    return { ofTask, ofEdge };
  }

  /** Guards that list the possible outcomes of each fork, and so need no proper nesting. */
  guards(): Guarding {
    if (this.outcomes.size === 0) return { ofTask: [], ofEdge: [] };
    const { ofTask, ofEdge } = this.propagate<Possibilities>({
      always: new Map(),
      branch: (before, fork, outcome) => new Map(before).set(fork, 1n << BigInt(outcome)),
      all(first, second) {
        const both = new Map(first);
        for (const [fork, mask] of second) both.set(fork, mask & (first.get(fork) ?? mask));
        return both;
      },
      any: (first, second) =>
        new Map(
          [...first]
            .filter(([fork]) => second.has(fork))
            .map(([fork, mask]) => [fork, mask | second.get(fork)!] as const)
            .filter(([fork, mask]) => mask + 1n !== 1n << BigInt(this.outcomes.get(fork)!.length)),
        ),
    });
    const wrap = (possible: Possibilities) =>
      possible.size > 0 ? new OutcomeGuard(possible) : undefined;
    return { ofTask: ofTask.map(wrap), ofEdge: ofEdge.map(wrap) };
  }
}

/** By fork, a bit for each outcome that is possible. */
type Possibilities = Map<number, bigint>;

class OutcomeGuard implements Guard {
  constructor(private readonly possible: Possibilities) {}

  excludes(other: OutcomeGuard): boolean {
    for (const [fork, mask] of this.possible) {
      if ((mask & (other.possible.get(fork) ?? mask)) === 0n) return true;
    }
    return false;
  }
}
