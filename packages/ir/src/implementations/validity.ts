/** Decides whether a schedule could really run, on every path. Deadlines have no part in that. */
import { releaseOf, type NumberedEdge } from '../application/numbering';
import { EVERY_PATH, NO_PATH } from '../application/path-sets';
import { hasTile } from '../noc/check';
import { positionText } from '../noc/topology';
import { costOn, timeAtLevel } from '../platform/levels';
import { executionTime, transferTime, type TypedLink } from '../platform/timing';
import { Entries, type Evidence } from './entries';
import type {
  Implementation,
  ScheduledActivity,
  ScheduledBroadcast,
  ScheduledTask,
  ScheduledTransfer,
} from './model';
import { checkOverlaps } from './overlaps';
import { checkSwitches } from './switches';
import { during, isLater, isSameTime, tidyTime } from './time';
import { describeRun, locateRun, piecesOf } from './timeline';
import type { BroadcastRun, Run, TaskRun, Timeline, TransferRun } from './timeline';

export class ValidityCheck {
  private readonly entries: Entries;
  /** Those within an iteration keep their numbers, and those with a distance follow. */
  private readonly edges: NumberedEdge[];
  /** By the number of the task. */
  private readonly runsOf: TaskRun[][];
  private readonly broadcastsOf = new Map<number, BroadcastRun[]>();
  private readonly transfers: TransferRun[] = [];
  /** The runs that stand in a column, with the processor that must know its outcomes. */
  private readonly decisions: { run: Run; forks: number[]; processor: string }[] = [];

  constructor(
    private readonly evidence: Evidence,
    private readonly implementation: Implementation,
  ) {
    this.entries = new Entries(evidence, implementation.columns);
    this.edges = evidence.application.edges.concat(evidence.application.carried);
    this.runsOf = new Array<TaskRun[]>(evidence.application.tasks.length);
  }

  /** The timeline is complete only if no problem was found. */
  run(): Timeline {
    const { problems } = this.evidence;
    this.resolveTasks();
    if (problems.found.length > 0) return { tasks: [], transfers: [], broadcasts: [] };
    this.runsOf.forEach((runs, task) => runs.forEach((run) => this.checkTask(run, task)));
    const listed = this.resolveTransfers();
    for (const edge of this.edges.keys()) this.checkEdge(edge, listed.get(edge));
    for (const entry of this.implementation.broadcasts ?? []) this.checkBroadcast(entry);
    for (const { run, forks, processor } of this.decisions) {
      for (const fork of forks) this.checkKnown(run, fork, processor);
    }
    const broadcasts = [...this.broadcastsOf.values()].flat();
    const timeline = { tasks: this.runsOf.flat(), transfers: this.transfers, broadcasts };
    checkOverlaps(timeline, this.evidence);
    checkSwitches(timeline.tasks, this.evidence);
    return timeline;
  }

  private resolveTasks(): void {
    const { application, guards, platform, problems } = this.evidence;
    for (const entry of this.implementation.tasks) {
      const { processor } = entry;
      const number = this.entries.findTask(entry, entry.task);
      if (number < 0) continue;
      if (!platform.typeOf.has(processor))
        this.entries.unknown('processor', processor, platform.typeOf.keys());
      const run = {
        task: application.tasks[number],
        level: this.findLevel(entry),
        ...(entry.pauses && { pauses: entry.pauses }),
        ...this.entries.occupation(entry, number, processor, guards.ofTask[number]),
      };
      if (!this.runsOf[number]?.push(run)) this.runsOf[number] = [run];
      this.noteDecision(run, entry, processor);
    }
    application.tasks.forEach(({ name, location }, number) => {
      if (this.runsOf[number])
        return this.entries.checkCover(this.runsOf[number], guards.ofTask[number]);
      const instance = application.instances?.[number];
      problems.add(
        () => `task '${name}'${instance ? ` of instance ${instance}` : ''} is not scheduled`,
        location,
      );
    });
  }

  private findLevel({ processor, level }: ScheduledTask): number {
    if (level === undefined) return 0;
    const names =
      this.evidence.platform.typeOf.get(processor)?.levels?.map(({ name }) => name) ?? [];
    return names.includes(level)
      ? names.indexOf(level)
      : this.entries.unknown('level', level, names);
  }

  private noteDecision(run: Run, entry: ScheduledActivity, processor: string): void {
    if (entry.column !== undefined)
      this.decisions.push({ run, forks: this.entries.forksOf(entry), processor });
  }

  private checkTask(run: TaskRun, number: number): void {
    const { task, resource, start } = run;
    const type = this.evidence.platform.typeOf.get(resource)!;
    const time = timeAtLevel(task, type, run.level, executionTime(task, type));
    const home = task.processor ?? this.runsOf[number][0].resource;
    if (home !== resource)
      this.complain(run, `must run on '${home}', but is scheduled on '${resource}'`);
    else if (time === Infinity)
      this.complain(run, `is scheduled on '${resource}', which cannot run it`);
    else this.checkLength(run, time + this.checkPauses(run));
    const release = releaseOf(this.evidence.application, number);
    if (isLater(release, start)) {
      this.complain(
        run,
        `starts at ${tidyTime(start)}, before its release at ${tidyTime(release)}`,
      );
    }
  }

  /** Gives the time that the pauses and their overhead add. */
  private checkPauses(run: TaskRun): number {
    if (!run.pauses?.length) return 0;
    const type = this.evidence.platform.typeOf.get(run.resource)!;
    const overhead = costOn(run.task, type.name)?.preemptionTime ?? type.preemptionTime;
    if (overhead === undefined)
      this.complain(run, `has pauses, but no 'preemptionTime' on '${type.name}'`);
    if ([...run.pauses, ...piecesOf(run)].some(({ start, end }) => isLater(start, end)))
      this.complain(run, 'must have its pauses in order, between its start and its end');
    return run.pauses.reduce((sum, { start, end }) => sum + end - start + (overhead ?? 0), 0);
  }

  /** Gives the listed transfers by the number of their edge. */
  private resolveTransfers(): Map<number, ScheduledTransfer[]> {
    const listed = new Map<number, ScheduledTransfer[]>();
    if (!this.implementation.transfers?.length) return listed;
    const { tasks, graphOf, instances } = this.evidence.application;
    const between = new Map<number | string, number[]>();
    // An edge with a distance is known by its target in the sender's own instance.
    const keyOf = (from: number, to: number, distance?: number) =>
      distance ? `${from} ${to} ${distance}` : from * tasks.length + to;
    this.edges.forEach(({ from, to, edge: { distance } }, edge) => {
      const ahead = instances ? (instances[to] - instances[from]) * graphOf[to].tasks.length : 0;
      const key = keyOf(from, to - ahead, distance);
      if (!between.get(key)?.push(edge)) between.set(key, [edge]);
    });
    for (const entry of this.implementation.transfers) {
      const from = this.entries.findTask(entry, entry.from);
      const to = this.entries.findTask(entry, entry.to);
      if (from < 0 || to < 0) continue;
      const edge = between.get(keyOf(from, to, entry.distance))?.[entry.ordinal ?? 0];
      if (edge === undefined) {
        this.evidence.problems.add(
          () => `transfer '${entry.from}' -> '${entry.to}' belongs to no edge`,
          tasks[from].location,
        );
      } else if (!listed.get(edge)?.push(entry)) {
        listed.set(edge, [entry]);
      }
    }
    return listed;
  }

  private checkEdge(number: number, listed?: ScheduledTransfer[]): void {
    const { edge, from, to, laps } = this.edges[number];
    let inputs: Run[] = this.runsOf[from];
    if (edge.volume && inputs[0].resource !== this.runsOf[to][0].resource) {
      const transfers = listed
        ? this.listedTransfers(number, listed)
        : this.impliedTransfers(number);
      if (laps) for (const transfer of transfers) transfer.laps = laps;
      this.transfers.push(...transfers);
      inputs = transfers;
    } else if (listed) {
      const reason = edge.volume ? 'both tasks run on one processor' : 'the edge has no volume';
      this.complainOfEdge(number, `is scheduled, but ${reason}`);
    }
    if (laps) return this.checkCarried(number, inputs);
    const taken = this.pathsOf(number);
    for (const run of this.runsOf[to]) this.checkAfter(run, inputs, taken, edge.location);
  }

  /** A graph with distances has no conditions. */
  private pathsOf(edge: number): number {
    return this.evidence.guards.ofEdge[edge] ?? EVERY_PATH;
  }

  /** The data is for a later repetition of the schedule. */
  private checkCarried(number: number, inputs: Run[]): void {
    const { edge, to, laps } = this.edges[number];
    const { period, problems } = this.evidence;
    if (period === undefined)
      return void this.complainOfEdge(number, "has a distance, so the schedule needs a 'period'");
    const arrival = Math.max(0, ...inputs.map(({ end }) => end));
    for (const run of this.runsOf[to]) {
      for (const before of inputs)
        this.evidence.dependences?.push({ before, after: run, laps: laps! });
      const due = run.start + laps! * period;
      if (!isLater(arrival, due)) continue;
      problems.add(
        () =>
          `${describeRun(run)} starts at ${tidyTime(due)} in a later repetition, before the data from '${edge.from}' arrives at ${tidyTime(arrival)}`,
        edge.location,
      );
    }
  }

  /** On the given paths, a run must wait for whichever of the inputs happens. */
  private checkAfter(run: Run, inputs: Run[], paths = run.paths, location = locateRun(run)): void {
    const { guards, problems } = this.evidence;
    const relevant = guards.sets.both(run.paths, paths);
    for (const input of inputs) {
      if (!guards.meet(relevant, input.paths)) continue;
      this.evidence.dependences?.push({ before: input, after: run, laps: 0 });
      if (input.end > (run.input?.end ?? -1)) run.input = input;
      if (!isLater(input.end, run.start)) continue;
      const event =
        'edge' in input
          ? `the data from '${input.edge.from}' arrives`
          : `'${(input as TaskRun).task.name}' ends`;
      problems.add(
        () =>
          `${describeRun(run)} starts at ${tidyTime(run.start)}, before ${event} at ` +
          `${tidyTime(input.end)}${guards.when(relevant, input.paths)}`,
        location,
      );
    }
  }

  /** The data leaves as each run of the sender ends, on the fastest ideal link. */
  private impliedTransfers(number: number): TransferRun[] {
    const { guards, platform } = this.evidence;
    const { edge, graph, from, to } = this.edges[number];
    const [here, there] = [this.runsOf[from][0].resource, this.runsOf[to][0].resource];
    const links = platform
      .linksBetween(here, there)
      .filter(({ name }) => name === (edge.link ?? name));
    let [resource, time] = ['', Infinity];
    for (const { name, type, ports } of links) {
      if (type.kind !== 'ideal' || transferTime(edge.volume!, type, ports) >= time) continue;
      [resource, time] = [name, transferTime(edge.volume!, type, ports)];
    }
    if (time === Infinity) {
      const none = edge.link ? `its link '${edge.link}' does not join` : 'no link joins';
      const fault =
        links.length === 0
          ? `is impossible, since ${none}`
          : `is not scheduled, but only a ${links[0].type.kind} joins`;
      this.complainOfEdge(number, `${fault} '${here}' and '${there}'`);
      return [];
    }
    const transfers: TransferRun[] = [];
    for (const sender of this.runsOf[from]) {
      const paths = guards.sets.both(sender.paths, this.pathsOf(number));
      if (paths === NO_PATH) continue;
      const { instance, end: start } = sender;
      const receiver = this.runOn(to, paths);
      transfers.push({
        edge,
        graph,
        instance,
        sender,
        receiver,
        resource,
        start,
        end: start + time,
        paths,
        input: sender,
      });
      this.evidence.dependences?.push({ before: sender, after: transfers.at(-1)!, laps: 0 });
    }
    return transfers;
  }

  private listedTransfers(number: number, listed: ScheduledTransfer[]): TransferRun[] {
    const { edge, from, to } = this.edges[number];
    const runs = listed.flatMap((entry) => {
      if (entry.route.length !== 1)
        return this.complainOfEdge(number, 'needs a route of exactly one link');
      const link = this.findLink(entry.route[0]);
      if (!link) return [];
      const occupation = this.entries.occupation(entry, from, link.name, this.pathsOf(number));
      const [sender, receiver] = [from, to].map((task) => this.runOn(task, occupation.paths));
      const run: TransferRun = { edge, sender, receiver, ...occupation };
      if (!link.joins(sender.resource) || !link.joins(receiver.resource)) {
        this.complain(
          run,
          `uses '${link.name}', which does not join '${sender.resource}' and '${receiver.resource}'`,
        );
      } else if (edge.link !== undefined && edge.link !== link.name) {
        this.complain(run, `must use '${edge.link}', but is scheduled on '${link.name}'`);
      } else {
        this.checkWay(run, entry, link);
      }
      this.checkLength(run, transferTime(edge.volume!, link.type, link.ports));
      this.checkAfter(run, this.runsOf[from]);
      this.noteDecision(run, entry, sender.resource);
      return run;
    });
    if (runs.length === listed.length) this.entries.checkCover(runs, this.pathsOf(number));
    return runs;
  }

  /** Notes the tiles of a transfer on a network, if they lead from its sender to its receiver. */
  private checkWay(
    run: TransferRun,
    { through }: ScheduledTransfer,
    { name, topology }: TypedLink,
  ): void {
    if (!topology) return through && this.complain(run, `lists tiles, but '${name}' is no network`);
    const ends = [run.sender, run.receiver].map(({ resource }) =>
      this.evidence.platform.tileOf.get(resource)!,
    );
    const tiles = (through ?? []).map((tile) =>
      hasTile(topology, tile) ? topology.tileAt(tile) : -1,
    );
    const isWay =
      tiles[0] === topology.tileAt(ends[0]) &&
      tiles.at(-1) === topology.tileAt(ends[1]) &&
      new Set(tiles).size === tiles.length &&
      tiles.slice(1).every((tile, at) => topology.channelBetween(tiles[at], tile) >= 0);
    if (isWay) run.tiles = tiles;
    else
      this.complain(
        run,
        `must go 'through' neighbouring tiles, each once, from ${ends.map(positionText).join(' to ')}`,
      );
  }

  private checkBroadcast(entry: ScheduledBroadcast): void {
    const fork = this.entries.findFork(entry, entry.fork);
    const link = this.findLink(entry.link);
    if (fork < 0 || !link) return;
    const guard = this.evidence.guards.ofTask[fork];
    const [{ task, resource: home }] = this.runsOf[fork];
    const run = { fork: task, ...this.entries.occupation(entry, fork, link.name, guard) };
    if (link.topology) this.complain(run, `uses '${link.name}', but a network cannot broadcast`);
    if (!link.joins(home))
      this.complain(run, `uses '${link.name}', which does not reach '${home}'`);
    this.checkLength(run, link.type.broadcastTime ?? link.type.latency ?? 0);
    this.checkAfter(run, this.runsOf[fork]);
    this.entries.checkCover([run], guard, true);
    this.noteDecision(run, entry, home);
    if (!this.broadcastsOf.get(fork)?.push(run)) this.broadcastsOf.set(fork, [run]);
  }

  /** The fourth rule of a table: an outcome is known where its fork ran, and where it was broadcast. */
  private checkKnown(run: Run, fork: number, processor: string): void {
    const { guards, platform } = this.evidence;
    const [{ task, resource: home }] = this.runsOf[fork];
    const sources: Run[] =
      home === processor
        ? this.runsOf[fork]
        : (this.broadcastsOf.get(fork) ?? []).filter(({ resource }) =>
            platform.links.get(resource)!.joins(processor),
          );
    let unknown = run.paths;
    for (const source of sources) {
      if (source === run || isLater(source.end, run.start) || !guards.meet(source.paths, unknown))
        continue;
      unknown = guards.sets.without(unknown, source.paths);
      this.evidence.dependences?.push({ before: source, after: run, laps: 0 });
      if (source.end > (run.input?.end ?? -1)) run.input = source;
    }
    if (unknown === NO_PATH) return;
    this.complain(
      run,
      `starts at ${tidyTime(run.start)}${guards.when(unknown)}, before '${processor}' knows the outcome of '${task.name}'`,
    );
  }

  private checkLength(run: Run, time: number): void {
    if (isSameTime(run.start + time, run.end)) return;
    this.complain(
      run,
      `takes ${tidyTime(time)} on '${run.resource}', but is scheduled ${during(run)}`,
    );
  }

  /** A run of the task that happens on one of the paths, if there is one. */
  private runOn(task: number, paths: number): TaskRun {
    const runs = this.runsOf[task];
    return runs.length === 1
      ? runs[0]
      : (runs.find((run) => this.evidence.guards.meet(run.paths, paths)) ?? runs[0]);
  }

  private findLink(name: string): TypedLink | undefined {
    const { links } = this.evidence.platform;
    if (!links.has(name)) this.entries.unknown('link', name, links.keys());
    return links.get(name);
  }

  private complain(run: Run, what: string): void {
    this.evidence.problems.add(() => `${describeRun(run)} ${what}`, locateRun(run));
  }

  private complainOfEdge(number: number, what: string): [] {
    const { from, to, location } = this.edges[number].edge;
    this.evidence.problems.add(() => `transfer '${from}' -> '${to}' ${what}`, location);
    return [];
  }
}
