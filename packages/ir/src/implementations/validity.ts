/** Decides whether a schedule could really run. Deadlines have no part in that. */
import type { TaskEdge } from '../application/model';
import { releaseOf, type NumberedApplication } from '../application/numbering';
import { executionTime, transferTime, type PlatformTiming } from '../platform/timing';
import { adviseName, type Problems } from '../records/names';
import type { Implementation, ScheduledTask, ScheduledTransfer } from './model';
import { isLater, isSameTime, tidyTime } from './time';
import { groupByResource } from './timeline';
import type { Occupation, TaskRun, Timeline, TransferRun } from './timeline';

/** An edge with the runs at its ends. */
type Dependence = Pick<TransferRun, 'edge' | 'graph' | 'sender' | 'receiver'>;

export class ValidityCheck {
  constructor(
    private readonly application: NumberedApplication,
    private readonly platform: PlatformTiming,
    private readonly problems: Problems,
  ) {}

  /** The timeline is complete only if no problem was found. */
  run(implementation: Implementation): Timeline {
    const tasks = this.resolveTasks(implementation.tasks);
    if (this.problems.found.length > 0) return { tasks: [], transfers: [] };
    tasks.forEach((run, task) => this.checkTask(run, releaseOf(this.application, task)));
    this.checkExclusive(tasks, ({ task }) => [`task '${task.name}'`, task]);

    const listed = this.resolveTransfers(implementation.transfers ?? []);
    const transfers: TransferRun[] = [];
    this.application.edges.forEach(({ edge, graph, from, to }, number) => {
      const dependence = { edge, graph, sender: tasks[from], receiver: tasks[to] };
      const transfer = this.checkDependence(dependence, listed.get(number));
      if (transfer) transfers.push(transfer);
    });
    this.checkExclusive(
      transfers.filter(({ resource }) => this.platform.links.get(resource)!.type.kind === 'bus'),
      ({ edge }) => [nameTransfer(edge), edge],
    );
    return { tasks, transfers };
  }

  /** Gives -1, and reports it, if there is no such task. */
  private findTask(graph: string | undefined, name: string): number {
    const { numbers, graphOf } = this.application;
    if (graph === undefined && numbers.size > 1) {
      this.problems.add(() => `the entry for '${name}' needs a 'graph', since there are several`);
      return -1;
    }
    const tasks = numbers.get(graph ?? graphOf[0].name);
    const task = tasks?.get(name);
    if (task !== undefined) return task;
    if (tasks) this.unknown('task', name, tasks);
    else this.unknown('graph', graph!, numbers);
    return -1;
  }

  private unknown(noun: string, name: string, known: Map<string, unknown>): void {
    this.problems.add(
      () =>
        `the schedule names an unknown ${noun} '${name}'; ${adviseName(name, [...known.keys()])}`,
    );
  }

  private resolveTasks(entries: ScheduledTask[]): TaskRun[] {
    const { tasks, graphOf } = this.application;
    const runs = new Array<TaskRun>(tasks.length);
    for (const { graph, task: name, processor, start, end } of entries) {
      const number = this.findTask(graph, name);
      if (number < 0) continue;
      const task = tasks[number];
      if (runs[number]) this.problems.add(() => `task '${name}' is scheduled twice`, task.location);
      if (!this.platform.typeOf.has(processor)) {
        this.unknown('processor', processor, this.platform.typeOf);
      }
      runs[number] = { task, graph: graphOf[number], resource: processor, start, end };
    }
    tasks.forEach(({ name, location }, number) => {
      if (!runs[number]) this.problems.add(() => `task '${name}' is not scheduled`, location);
    });
    return runs;
  }

  private checkTask(run: TaskRun, release: number): void {
    const { task, resource, start, end } = run;
    const complain = (what: string) =>
      this.problems.add(() => `task '${task.name}' ${what}`, task.location);
    const time = executionTime(task, this.platform.typeOf.get(resource)!);
    if (task.processor !== undefined && task.processor !== resource) {
      complain(`must run on '${task.processor}', but is scheduled on '${resource}'`);
    } else if (time === Infinity) {
      complain(`is scheduled on '${resource}', which cannot run it`);
    } else if (!isSameTime(start + time, end)) {
      complain(`takes ${tidyTime(time)} on '${resource}', but is scheduled ${during(run)}`);
    }
    if (isLater(release, start)) {
      complain(`starts at ${tidyTime(start)}, before its release at ${release}`);
    }
  }

  /** Gives the listed transfers by the number of their edge. */
  private resolveTransfers(entries: ScheduledTransfer[]): Map<number, ScheduledTransfer> {
    const listed = new Map<number, ScheduledTransfer>();
    if (entries.length === 0) return listed;
    const { tasks, edges } = this.application;
    const between = new Map<number, number[]>();
    edges.forEach(({ from, to }, edge) => {
      const parallel = between.get(from * tasks.length + to);
      if (parallel) parallel.push(edge);
      else between.set(from * tasks.length + to, [edge]);
    });
    for (const entry of entries) {
      const from = this.findTask(entry.graph, entry.from);
      const to = this.findTask(entry.graph, entry.to);
      if (from < 0 || to < 0) continue;
      const edge = between.get(from * tasks.length + to)?.[entry.ordinal ?? 0];
      if (edge === undefined) {
        this.problems.add(() => `${nameTransfer(entry)} belongs to no edge`, tasks[from].location);
      } else if (listed.has(edge)) {
        const { location } = edges[edge].edge;
        this.problems.add(() => `${nameTransfer(entry)} is scheduled twice`, location);
      } else {
        listed.set(edge, entry);
      }
    }
    return listed;
  }

  private checkDependence(
    dependence: Dependence,
    entry: ScheduledTransfer | undefined,
  ): TransferRun | undefined {
    const { edge, sender, receiver } = dependence;
    let transfer: TransferRun | undefined;
    if (edge.volume && sender.resource !== receiver.resource) {
      transfer = entry ? this.listedTransfer(dependence, entry) : this.impliedTransfer(dependence);
    } else if (entry) {
      const reason = edge.volume ? 'both tasks run on one processor' : 'the edge has no volume';
      this.complain(edge, `is scheduled, but ${reason}`);
    }
    const ready = transfer?.end ?? sender.end;
    if (isLater(ready, receiver.start)) {
      const event = transfer ? `the data from '${edge.from}' arrives` : `'${edge.from}' ends`;
      this.problems.add(
        () =>
          `task '${edge.to}' starts at ${tidyTime(receiver.start)}, ` +
          `before ${event} at ${tidyTime(ready)}`,
        edge.location,
      );
    }
    return transfer;
  }

  private impliedTransfer({ edge, graph, sender, receiver }: Dependence): TransferRun | undefined {
    const links = this.platform.linksBetween(sender.resource, receiver.resource);
    let fastest: TransferRun | undefined;
    for (const { name, type } of links) {
      const end = sender.end + transferTime(edge.volume!, type);
      if (type.kind !== 'ideal' || (fastest && fastest.end <= end)) continue;
      fastest = { edge, graph, sender, receiver, resource: name, start: sender.end, end };
    }
    if (fastest) return fastest;
    const ends = `'${sender.resource}' and '${receiver.resource}'`;
    return links.length === 0
      ? this.complain(edge, `is impossible, since no link joins ${ends}`)
      : this.complain(edge, `is not scheduled, but only a bus joins ${ends}`);
  }

  private listedTransfer(
    { edge, graph, sender, receiver }: Dependence,
    entry: ScheduledTransfer,
  ): TransferRun | undefined {
    const { route, start, end } = entry;
    if (route.length !== 1) return this.complain(edge, 'needs a route of exactly one link');
    const link = this.platform.links.get(route[0]);
    if (!link) {
      this.unknown('link', route[0], this.platform.links);
      return undefined;
    }
    if (!link.joins(sender.resource) || !link.joins(receiver.resource)) {
      const ends = `'${sender.resource}' and '${receiver.resource}'`;
      this.complain(edge, `uses '${link.name}', which does not join ${ends}`);
    }
    const time = transferTime(edge.volume!, link.type);
    if (!isSameTime(start + time, end)) {
      const takes = `takes ${tidyTime(time)} on '${link.name}'`;
      this.complain(edge, `${takes}, but is scheduled ${during(entry)}`);
    }
    if (isLater(sender.end, start)) {
      const event = `'${edge.from}' ends at ${tidyTime(sender.end)}`;
      this.complain(edge, `starts at ${tidyTime(start)}, before ${event}`);
    }
    return { edge, graph, sender, receiver, resource: link.name, start, end };
  }

  private complain(edge: TaskEdge, what: string): undefined {
    this.problems.add(() => `${nameTransfer(edge)} ${what}`, edge.location);
  }

  private checkExclusive<Run extends Occupation>(
    runs: Run[],
    identify: (run: Run) => [name: string, element: Pick<TaskEdge, 'location'>],
  ): void {
    const lasting = runs.filter(({ start, end }) => end > start);
    for (const [resource, [first, ...rest]] of groupByResource(lasting)) {
      let latest = first;
      for (const run of rest) {
        if (isLater(latest.end, run.start)) {
          const [name, { location }] = identify(run);
          const other = `${identify(latest)[0]}, ${during(latest)}`;
          this.problems.add(
            () => `${name}, ${during(run)}, overlaps ${other}, on '${resource}'`,
            location,
          );
        }
        if (run.end > latest.end) latest = run;
      }
    }
  }
}

function nameTransfer({ from, to }: { from: string; to: string }): string {
  return `transfer '${from}' -> '${to}'`;
}

function during({ start, end }: { start: number; end: number }): string {
  return `from ${tidyTime(start)} to ${tidyTime(end)}`;
}
