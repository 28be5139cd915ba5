/** Resolves the names in a schedule's entries, and holds the entries to the rules of a table. */
import type { Guards } from '../application/guards';
import type { NumberedApplication } from '../application/numbering';
import { EVERY_PATH, NO_PATH, type PathSet } from '../application/path-sets';
import type { Repetitions } from '../application/periods';
import type { PlatformTiming } from '../platform/timing';
import { adviseName, type Problems } from '../records/names';
import type { TableColumn, GraphInstance, ScheduledActivity } from './model';
import { describeRun, locateRun, type RunDependence, type Occupation, type Run } from './timeline';

/** What a schedule is checked against, and where its faults go. */
export interface Evidence {
  /** Unrolled. */
  application: NumberedApplication;
  repetitions: Repetitions;
  /** The time after which the schedule begins again, if it does. */
  period?: number;
  guards: Guards;
  platform: PlatformTiming;
  problems: Problems;
  /** If present, it collects all that the check holds a run to, apart from resources. */
  dependences?: RunDependence[];
}

interface ResolvedColumn {
  paths: PathSet;
  forks: number[];
  words: string;
}

export class Entries {
  private readonly columns: ResolvedColumn[];

  constructor(
    private readonly evidence: Evidence,
    columns: TableColumn[] = [],
  ) {
    this.columns = columns.map((column) => this.resolveColumn(column));
  }

  /** Gives -1, and reports it, if there is no such task. */
  findTask({ graph, instance = 0 }: GraphInstance, name: string): number {
    const { application, repetitions, problems } = this.evidence;
    const { numbers, graphOf } = application;
    if (graph === undefined && numbers.size > 1) {
      problems.add(() => `the entry for '${name}' needs a 'graph', since there are several`);
      return -1;
    }
    const tasks = numbers.get(graph ?? graphOf[0].name);
    if (!tasks) return this.unknown('graph', graph!, numbers.keys());
    const task = tasks.get(name);
    if (task === undefined) return this.unknown('task', name, tasks.keys());
    const count = repetitions.counts.get(graphOf[task])!;
    if (instance < count) return task + instance * tasks.size;
    problems.add(
      () => `the schedule names instance ${instance} of '${name}', whose last is ${count - 1}`,
    );
    return -1;
  }

  unknown(noun: string, name: string, known: Iterable<string>): -1 {
    this.evidence.problems.add(
      () => `the schedule names an unknown ${noun} '${name}'; ${adviseName(name, [...known])}`,
    );
    return -1;
  }

  /** The part that all runs share. `task` is the one that runs or sends. */
  occupation(entry: ScheduledActivity, task: number, resource: string, guard: PathSet): Occupation {
    const { application, problems } = this.evidence;
    const { start, end, instance = 0 } = entry;
    const column = entry.column === undefined ? undefined : this.columns[entry.column];
    if (entry.column !== undefined && !column)
      problems.add(() => `the schedule has no column ${entry.column}`);
    const paths = column?.paths ?? guard;
    return {
      graph: application.graphOf[task],
      instance,
      resource,
      start,
      end,
      paths,
      entry,
      column: column?.words,
    };
  }

  /** The forks whose outcomes must be known to start an entry. */
  forksOf({ column }: ScheduledActivity): number[] {
    return column === undefined ? [] : (this.columns[column]?.forks ?? []);
  }

  /**
   * The first three rules of a table: on each path of `guard` one of the runs happens, and on no
   * other path does any. Runs that are `optional` need not cover it.
   */
  checkCover(runs: Run[], guard: PathSet, optional = false): void {
    const { guards, problems } = this.evidence;
    const complain = (what: string, paths: PathSet) => {
      if (paths === NO_PATH) return;
      problems.add(
        () => `${describeRun(runs[0])} ${what}${guards.when(paths)}`,
        locateRun(runs[0]),
      );
    };
    let covered = NO_PATH;
    for (const { paths } of runs) {
      complain('is scheduled, but must not run', guards.sets.without(paths, guard));
      complain('is scheduled twice', guards.sets.both(paths, covered));
      covered = guards.sets.either(covered, paths);
    }
    if (!optional) complain('is not scheduled', guards.sets.without(guard, covered));
  }

  /** Gives -1, and reports it, if the task is no fork. */
  findFork(where: GraphInstance, name: string): number {
    const task = this.findTask(where, name);
    if (task < 0 || this.evidence.guards.outcomes.has(task)) return task;
    this.evidence.problems.add(
      () => `the schedule takes '${name}' for a fork, but no edge depends on it`,
    );
    return -1;
  }

  private resolveColumn({ when }: TableColumn): ResolvedColumn {
    const { guards, problems, application } = this.evidence;
    let paths = EVERY_PATH;
    const forks: number[] = [];
    const words: string[] = [];
    for (const each of when) {
      const fork = this.findFork(each, each.fork);
      if (fork < 0) continue;
      const outcomes = guards.outcomes.get(fork)!;
      if (outcomes.includes(each.outcome))
        paths = guards.sets.both(paths, guards.outcome(fork, each.outcome));
      else this.unknown('outcome', each.outcome, outcomes);
      forks.push(fork);
      const graph = application.numbers.size > 1 ? `${each.graph}/` : '';
      words.push(`${graph}${each.fork}${each.instance ? `#${each.instance}` : ''}=${each.outcome}`);
    }
    if (paths === NO_PATH) problems.add(() => `the column ${words.join(' & ')} contradicts itself`);
    return { paths, forks, words: words.join(' & ') || 'true' };
  }
}
