/**
 * The polar process graph of Eles, Kuchcinski, Peng, Doboli and Pop, "Process Scheduling for
 * Performance Estimation and Synthesis of Hardware/Software Systems": mapped tasks, with a process
 * for each transfer. The paper assumes the mapping. What the input leaves open goes where it
 * finishes first, as in HEFT.
 */
import { Digraph } from '@cosyra/solvers';
import type { ScheduleBuilder, SchedulingProblem } from '@cosyra/timetable';
import { scheduleByHeft } from '../heft';

export const NOWHERE = -1;

export interface Process {
  /** A `release` ends when its task may start. */
  kind: 'task' | 'transfer' | 'release' | 'broadcast' | 'pole';
  /** The edge of a transfer; otherwise the task. */
  subject: number;
  time: number;
  /** Processors are numbered first, then links. */
  resource: number;
  /** Whether it needs its resource to itself. */
  isSerial: boolean;
  deadline: number;
}

export interface Arc {
  from: number;
  to: number;
  /** The edge of the task graph that must be taken for the arc to hold, or -1. */
  edge: number;
}

export interface MappedProcesses {
  /** The tasks come first, under their own numbers. */
  processes: Process[];
  arcs: Arc[];
  /** Whether the input left no choice of processor or link. */
  isForced: boolean;
}

export function mapProcesses(
  problem: SchedulingProblem,
  { processorOf, transfers }: ScheduleBuilder = scheduleByHeft(problem),
): MappedProcesses {
  const { precedence, processors, links } = problem;
  let isForced = true;
  const processes = Array.from(processorOf, (resource, task): Process => {
    isForced &&= processors.every(
      (_, other) => other === resource || problem.time(task, other) === Infinity,
    );
    const time = problem.time(task, resource);
    const isSerial = time > 0 && !problem.isHardware[resource];
    return {
      kind: 'task',
      subject: task,
      time,
      resource,
      isSerial,
      deadline: problem.deadline(task),
    };
  });
  const add = (
    kind: Process['kind'],
    subject: number,
    time: number,
    resource: number,
    isSerial: boolean,
  ) => processes.push({ kind, subject, time, resource, isSerial, deadline: Infinity }) - 1;

  const arcs: Arc[] = [];
  precedence.sources.forEach((from, edge) => {
    const to = precedence.targets[edge];
    if (problem.volumes[edge] === 0 || processorOf[from] === processorOf[to])
      return void arcs.push({ from, to, edge });
    const given = problem.givenLinks[edge];
    const choices =
      given >= 0
        ? [given]
        : problem.linksAt[processorOf[from]].filter((link) => links[link].members[processorOf[to]]);
    isForced &&= choices.length === 1;
    const timeOn = (link: number) => problem.transferTime(edge, link);
    const link =
      transfers.get(edge)?.link ??
      choices.filter((each) => !links[each].isBus).sort((a, b) => timeOn(a) - timeOn(b))[0];
    const transfer = add(
      'transfer',
      edge,
      timeOn(link),
      processors.length + link,
      links[link].isBus,
    );
    arcs.push({ from, to: transfer, edge }, { from: transfer, to, edge });
  });
  for (const task of processorOf.keys()) {
    const release = problem.release(task);
    // A predecessor that is released as late makes this task wait anyway, unless it may not run.
    const isImplied = precedence
      .edgesInto(task)
      .some((edge) => problem.release(precedence.sources[edge]) >= release);
    if (release === 0 || (isImplied && !problem.tasks[task].join)) continue;
    arcs.push({ from: add('release', task, release, NOWHERE, false), to: task, edge: -1 });
  }
  return { processes, arcs, isForced };
}

const POLE: Process = {
  kind: 'pole',
  subject: -1,
  time: 0,
  resource: NOWHERE,
  isSerial: false,
  deadline: Infinity,
};

/** The processes keep their numbers; the source and the sink follow them. */
export class ProcessGraph {
  readonly processes: Process[];
  readonly precedence: Digraph;
  readonly sink: number;
  readonly order: Int32Array;
  readonly resourceCount: number;
  /** For each process, its critical path: the longest way from its start to the sink. */
  readonly levels: Float64Array;

  constructor(processes: Process[], arcs: Arc[]) {
    const source = processes.length;
    this.sink = source + 1;
    this.processes = [...processes, POLE, POLE];
    const [sources, targets] = [arcs.map(({ from }) => from), arcs.map(({ to }) => to)];
    const [feeding, fed] = [new Set(sources), new Set(targets)];
    const connect = (from: number, to: number) => sources.push(from) + targets.push(to);
    for (const process of processes.keys()) {
      if (!fed.has(process)) connect(source, process);
      if (!feeding.has(process)) connect(process, this.sink);
    }
    this.precedence = new Digraph(
      this.processes.length,
      Int32Array.from(sources),
      Int32Array.from(targets),
    );
    this.order = this.precedence.topologicalOrder();
    this.resourceCount = processes.reduce(
      (count, { resource }) => Math.max(count, resource + 1),
      0,
    );
    this.levels = this.precedence.longestPathsFrom(
      (process) => this.processes[process].time,
      () => 0,
    );
  }

  predecessors(process: number): Int32Array {
    return this.precedence.edgesInto(process).map((arc) => this.precedence.sources[arc]);
  }

  successors(process: number): Int32Array {
    return this.precedence.edgesFrom(process).map((arc) => this.precedence.targets[arc]);
  }
}
