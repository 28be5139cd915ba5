/**
 * Merges the schedules of the paths into one table, by playing each path through as the dispatchers
 * would. A resource follows the longest path that is still possible for all that it knows, and
 * starts a process only if its knowledge settles that the process runs and when its inputs end.
 * What it does thus depends on its knowledge alone, so that the paths never disagree about a column.
 */
import { InputError } from '@cosyra/core';
import type { SchedulingProblem } from '@cosyra/timetable';
import { NOWHERE, type Arc, type MappedProcesses, type Process } from './graph';
import { has, type AlternativePaths } from './paths';

/** A start time, and the outcomes under which it is filed. */
export interface Activation {
  process: number;
  start: number;
  column: Map<number, number>;
}

interface Knowledge {
  outcomes: Map<number, number>;
  possible: bigint;
}

export class Dispatchers {
  /** With the broadcasts at the end. */
  readonly processes: Process[];
  private readonly inputs: Arc[][];
  /** For each process, the resource that decides when it starts. */
  private readonly sites: number[];
  /** The paths, the longest first. */
  private readonly ranking: number[];

  /** `plans` has each path's own schedule, which ends with the start of its sink. */
  constructor(
    private readonly problem: SchedulingProblem,
    mapped: MappedProcesses,
    private readonly paths: AlternativePaths,
    private readonly plans: Float64Array[],
  ) {
    this.processes = [...mapped.processes, ...broadcastsFor(problem, mapped.processes)];
    this.inputs = this.processes.map(({ kind, subject }, to) =>
      kind === 'broadcast' ? [{ from: subject, to, edge: -1 }] : [],
    );
    for (const arc of mapped.arcs) this.inputs[arc.to].push(arc);
    // Data on an ideal link competes with nothing, so its sender can decide alone.
    this.sites = this.processes.map(({ kind, isSerial, resource }, process) =>
      kind === 'transfer' && !isSerial
        ? this.processes[this.inputs[process][0].from].resource
        : resource,
    );
    this.ranking = [...plans.keys()].sort((a, b) => plans[b].at(-1)! - plans[a].at(-1)!);
  }

  play(path: number): Activation[] {
    const { processes, paths, sites, problem } = this;
    const nothing: Knowledge = { outcomes: new Map(), possible: paths.all };
    const knowledge = new Map(sites.map((site) => [site, nothing]));
    const inputs = this.inputs.map((arcs) => arcs.filter((arc) => has(paths.withArc(arc), path)));
    const started = new Map<number, Activation & Pick<Knowledge, 'possible'>>();
    const ended = new Set<number>();
    let waiting = [...processes.keys()].filter((process) =>
      has(paths.withProcess(processes[process]), path),
    );
    let running: number[] = [];
    const endOf = (process: number) => started.get(process)!.start + processes[process].time;

    const learn = (site: number, fork: number) => {
      const { outcomes, possible } = knowledge.get(site)!;
      const outcome = paths.outcomes[path].get(fork)!;
      knowledge.set(site, {
        outcomes: new Map(outcomes).set(fork, outcome),
        possible: possible & paths.withOutcome(fork, outcome),
      });
    };
    const isSettled = (process: number) => {
      if (!inputs[process].every(({ from }) => ended.has(from))) return false;
      const { possible } = knowledge.get(sites[process])!;
      const isCertain = (set: bigint) => (possible & set) === possible;
      return (
        isCertain(paths.withProcess(processes[process])) &&
        this.inputs[process].every(
          (arc) => isCertain(paths.withArc(arc)) || (possible & paths.withArc(arc)) === 0n,
        ) &&
        inputs[process].every(({ from }) => isCertain(started.get(from)!.possible))
      );
    };

    for (let now = 0; waiting.length > 0;) {
      const busy = new Set(
        running.filter((each) => processes[each].isSerial).map((each) => sites[each]),
      );
      const due = waiting
        .filter(isSettled)
        .map((process) => ({
          process,
          planned: this.planned(process, knowledge.get(sites[process])!),
        }))
        .sort((a, b) => a.planned - b.planned);
      let next = Infinity;
      for (const { process, planned } of due) {
        const { isSerial } = processes[process];
        if (planned > now) next = Math.min(next, planned);
        if (planned > now || (isSerial && busy.has(sites[process]))) continue;
        const { outcomes, possible } = knowledge.get(sites[process])!;
        started.set(process, { process, start: now, column: outcomes, possible });
        running.push(process);
        if (isSerial) busy.add(sites[process]);
      }
      waiting = waiting.filter((process) => !started.has(process));
      now = running.reduce((first, process) => Math.min(first, endOf(process)), next);
      if (now === Infinity) throw new Error('the dispatchers wait for one another');
      for (const process of running.filter((each) => endOf(each) === now)) {
        const { kind, subject } = processes[process];
        ended.add(process);
        if (kind === 'task' && problem.conditions.outcomes.has(subject))
          learn(sites[process], subject);
        if (kind === 'broadcast')
          for (const site of knowledge.keys()) if (site !== NOWHERE) learn(site, subject);
      }
      running = running.filter((process) => !ended.has(process));
    }
    return [...started.values()];
  }

  /** A broadcast goes before all else, since other resources may be waiting for it. */
  private planned(process: number, { possible }: Knowledge): number {
    if (this.processes[process].kind === 'broadcast') return -1;
    return this.plans[this.ranking.find((path) => has(possible, path))!][process];
  }
}

/** One for each fork, on the quickest link that joins all the processors in use. */
function broadcastsFor(
  { conditions, links, processors, tasks }: SchedulingProblem,
  processes: Process[],
): Process[] {
  const used = [
    ...new Set(processes.filter(({ kind }) => kind === 'task').map(({ resource }) => resource)),
  ];
  if (used.length === 1) return [];
  const forks = [...conditions.outcomes.keys()];
  const [link] = links
    .filter(({ members }) => used.every((processor) => members[processor]))
    .sort((a, b) => a.broadcastTime - b.broadcastTime || +a.isBus - +b.isBus);
  if (!link) {
    throw new InputError(
      `the outcome of '${tasks[forks[0]].name}' must be broadcast, but no link joins all the processors in use; ` +
        'add one, or add --use schedule=dynamic-urgency',
      tasks[forks[0]].location,
    );
  }
  const { broadcastTime: time, isBus } = link;
  const resource = processors.length + links.indexOf(link);
  return forks.map((subject) => ({
    kind: 'broadcast',
    subject,
    time,
    resource,
    isSerial: isBus && time > 0,
    deadline: Infinity,
  }));
}
