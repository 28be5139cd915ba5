/** On which paths each task runs and each edge is taken, for the checkers. No scheduler may use this. */
import { adviseName, type Problems } from '../records/names';
import { orderEdges, type NumberedApplication } from './numbering';
import { EVERY_PATH, NO_PATH, PathSets, type PathSet } from './path-sets';

export class Guards {
  readonly sets = new PathSets();
  /** By the number of the fork's task, each fork after those that lead to it. */
  readonly outcomes = new Map<number, string[]>();
  readonly ofTask: Int32Array;
  readonly ofEdge: Int32Array;

  constructor(private readonly application: NumberedApplication) {
    const { tasks, edges } = application;
    this.ofTask = new Int32Array(tasks.length).fill(EVERY_PATH);
    this.ofEdge = new Int32Array(edges.length).fill(EVERY_PATH);
    if (edges.every(({ edge }) => edge.when === undefined)) return;

    const order = orderEdges(application);
    for (const { edge, from, to } of order.map((number) => edges[number])) {
      if (tasks[to].join) this.ofTask[to] = NO_PATH;
      if (edge.when === undefined) continue;
      const known = this.outcomes.get(from) ?? tasks[from].outcomes ?? [];
      this.outcomes.set(from, known.includes(edge.when) ? known : [...known, edge.when]);
    }
    for (const number of order) {
      const { edge, from, to } = edges[number];
      const chosen = edge.when === undefined ? EVERY_PATH : this.outcome(from, edge.when);
      const taken = (this.ofEdge[number] = this.sets.both(this.ofTask[from], chosen));
      this.ofTask[to] = this.sets[tasks[to].join ? 'either' : 'both'](this.ofTask[to], taken);
    }
  }

  outcome(fork: number, name: string): PathSet {
    const names = this.outcomes.get(fork)!;
    return this.sets.outcome(fork, names.indexOf(name), names.length);
  }

  /** Whether some path is in both sets. */
  meet(first: PathSet, second: PathSet): boolean {
    return this.sets.both(first, second) !== NO_PATH;
  }

  /** Such as ` when a = yes`: outcomes on which all the sets hold. Empty if they always do. */
  when(...sets: PathSet[]): string {
    const common = sets.reduce((first, second) => this.sets.both(first, second));
    const outcomes = [...this.sets.example(common)].map(
      ([fork, outcome]) =>
        `${this.application.tasks[fork].name} = ${this.outcomes.get(fork)![outcome]}`,
    );
    return outcomes.length === 0 ? '' : ` when ${outcomes.join(' and ')}`;
  }
}

/** The application must be acyclic. */
export function checkConditions(application: NumberedApplication, problems: Problems): void {
  const { tasks, edges } = application;
  for (const { edge, from } of edges) {
    const { name, outcomes } = tasks[from];
    const { when, location } = edge;
    if (when === undefined || !outcomes || outcomes.includes(when)) continue;
    problems.add(
      () => `task '${name}' has no outcome '${when}'; ${adviseName(when, outcomes)}`,
      location,
    );
  }
  if (problems.found.length > 0) return;

  let guards: Guards;
  try {
    guards = new Guards(application);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return problems.add(() => 'the conditions are too entangled to check; join branches sooner');
  }
  for (const [fork, outcomes] of guards.outcomes) {
    const { name, location } = tasks[fork];
    if (outcomes.length > 1 && new Set(outcomes).size === outcomes.length) continue;
    problems.add(
      () =>
        `task '${name}' needs two or more outcomes, each once; add an edge for another, or list them all under 'outcomes'`,
      location,
    );
  }
  // What follows a task that never runs does not run either, but is not at fault.
  const followers = new Set(
    edges.filter(({ from }) => guards.ofTask[from] === NO_PATH).map(({ to }) => to),
  );
  tasks.forEach(({ name, location }, task) => {
    if (guards.ofTask[task] !== NO_PATH || followers.has(task)) return;
    problems.add(
      () =>
        `task '${name}' can never run, since its inputs exclude one another; if the branches meet here, give it 'join: true'`,
      location,
    );
  });
}
