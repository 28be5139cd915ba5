/** The alternative paths through a conditional process graph. Sets of them are bit masks. */
import { InputError } from '@cosyra/core';
import type { SchedulingProblem } from '@cosyra/timetable';
import { ProcessGraph, type Arc, type MappedProcesses, type Process } from './graph';

export const MOST_PATHS = 1024;

export class AlternativePaths {
  /** For each path, the outcome of each fork that runs on it. */
  readonly outcomes: Map<number, number>[] = [];
  readonly all: bigint;
  private readonly ofTask: bigint[];
  private readonly ofEdge: bigint[];
  private readonly ofOutcome = new Map<number, bigint[]>();

  constructor({ conditions, tasks }: SchedulingProblem) {
    this.outcomes.push(new Map());
    const trace = () =>
      conditions.propagate<bigint>({
        always: this.where(() => true),
        branch: (before, fork, outcome) =>
          before & this.where((path) => path.get(fork) === outcome),
        all: (first, second) => first & second,
        any: (first, second) => first | second,
      });
    for (const [fork, names] of conditions.outcomes) {
      const runs = trace().ofTask[fork];
      this.outcomes = this.outcomes.flatMap((path, at) =>
        has(runs, at) ? names.map((_, outcome) => new Map(path).set(fork, outcome)) : path,
      );
      if (this.outcomes.length <= MOST_PATHS) continue;
      throw new InputError(
        `a schedule table takes at most ${MOST_PATHS} paths, and the forks up to '${tasks[fork].name}' make more; ` +
          'a scheduler that shares slots has no such limit, so add --use schedule=dynamic-urgency',
        tasks[fork].location,
      );
    }
    ({ ofTask: this.ofTask, ofEdge: this.ofEdge } = trace());
    this.all = this.where(() => true);
    for (const [fork, names] of conditions.outcomes) {
      this.ofOutcome.set(
        fork,
        names.map((_, outcome) => this.where((path) => path.get(fork) === outcome)),
      );
    }
  }

  withOutcome(fork: number, outcome: number): bigint {
    return this.ofOutcome.get(fork)![outcome];
  }

  withProcess({ kind, subject }: Process): bigint {
    if (kind === 'release') return this.all;
    return (kind === 'transfer' ? this.ofEdge : this.ofTask)[subject];
  }

  /** Of the paths that have the arc's target, those on which it must wait for the arc. */
  withArc({ edge }: Arc): bigint {
    return edge < 0 ? this.all : this.ofEdge[edge];
  }

  /** What does not happen on the path stays in the graph, unconnected and without any time. */
  graphOf(path: number, { processes, arcs }: MappedProcesses): ProcessGraph {
    const happens = processes.map((process) => has(this.withProcess(process), path));
    const counts = processes.map(
      ({ kind, subject }, at) => happens[kind === 'release' ? subject : at],
    );
    return new ProcessGraph(
      processes.map((process, at) =>
        counts[at] ? process : { ...process, time: 0, isSerial: false, deadline: Infinity },
      ),
      arcs.filter((arc) => happens[arc.to] && has(this.withArc(arc), path)),
    );
  }

  private where(holds: (path: Map<number, number>) => boolean): bigint {
    return BigInt(
      `0b${this.outcomes
        .map((path) => +holds(path))
        .reverse()
        .join('')}`,
    );
  }
}

export function has(paths: bigint, path: number): boolean {
  return ((paths >> BigInt(path)) & 1n) === 1n;
}
