/**
 * The performance model of latency. Its fixed part is the graph; its ordering arcs are those between
 * nodes that share a resource, in the order of one list. A node has one start for every path, so it
 * cannot run twice, and waits only for nodes that some path has together with it.
 */
import {
  expandClusters,
  isLater,
  type Design,
  type Implementation,
  type Shutdown,
} from '@cosyra/ir';
import { instanceFields, transferEntry } from '@cosyra/timetable';
import { IN_HARDWARE, type Choice, type Hierarchy } from './hierarchy';

export interface Solution {
  /** Every node after its predecessors. */
  order: Int32Array;
  /** For each node, the number of its choice. A transfer counts only the links that join its ends. */
  picks: Int32Array;
  /** For each pair of cores, by how much its link may be slower than those below it in the floorplan tree. */
  increments?: Float64Array;
}

const OFF: Choice = { resource: -1, time: 0, energy: 0 };

export class LatencyModel {
  /** These are for each node. */
  readonly chosen: Choice[];
  readonly times: Float64Array;
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  /** Of a transfer, a number for its two processors in either order. */
  readonly pairs: Int32Array;
  /** How long its resource must rest before it, to stop and restart. */
  readonly rests: Float64Array;
  /** For each serial resource, the nodes that hold it, in order. */
  readonly queues: number[][];
  latency = 0;
  /** By how much the deadlines are missed, in all. */
  lateness = 0;
  /** May put off a node that takes time. It sees the nodes in order, after each call of `begin`. */
  gate?: { begin(): void; admit(node: number, ready: number): number };
  private readonly releases: Float64Array;
  private readonly deadlines: Float64Array;
  private readonly syncTimes: number[];
  private readonly places: Int32Array;
  private readonly floors: Float64Array;
  private order: Int32Array = new Int32Array();

  constructor(readonly hierarchy: Hierarchy) {
    const { nodes, problem, isSerial, types, linkTypes } = hierarchy;
    this.chosen = nodes.map(() => OFF);
    [this.times, this.starts, this.ends, this.rests] = [0, 1, 2, 3].map(
      () => new Float64Array(nodes.length),
    );
    [this.pairs, this.places] = [0, 1].map(() => new Int32Array(nodes.length));
    this.queues = isSerial.map(() => []);
    this.floors = new Float64Array(isSerial.length);
    this.syncTimes = [...types.map(() => 0), ...linkTypes.map(({ syncTime = 0 }) => syncTime)];
    this.releases = Float64Array.from(nodes, ({ role, owner }) =>
      role === 'entry' ? problem.release(owner) : 0,
    );
    this.deadlines = Float64Array.from(nodes, ({ role, owner }) =>
      role === 'exit'
        ? Math.min(problem.deadline(owner), problem.hyperperiod ?? Infinity)
        : Infinity,
    );
  }

  /** Where a task takes and gives its data. */
  homeOf(task: number): number {
    const choice = this.chosen[this.hierarchy.jobOf[task]];
    return choice === IN_HARDWARE ? this.hierarchy.port : choice.resource;
  }

  /** Whether a node takes its turn on a resource. */
  holds(node: number): boolean {
    return this.times[node] > 0 && this.hierarchy.isSerial[this.chosen[node].resource];
  }

  /** Gives every node its resource and its time. Tells how many transfers have no link. */
  bind({ order, picks }: Solution): number {
    const { nodes, jobOf } = this.hierarchy;
    let stranded = 0;
    for (let node = 0; node < nodes.length; node++) {
      const { role, owner, choices } = nodes[node];
      const isOn =
        role === 'job' || (role === 'operation' && this.chosen[jobOf[owner]] === IN_HARDWARE);
      const choice =
        role === 'transfer' ? this.linkOf(node, picks[node]) : isOn ? choices[picks[node]] : OFF;
      if (!choice) stranded++;
      this.chosen[node] = choice ?? OFF;
      this.times[node] = this.chosen[node].time;
    }
    this.order = order;
    this.rests.fill(0);
    for (const queue of this.queues) queue.length = 0;
    for (const node of order)
      if (this.holds(node))
        this.places[node] = this.queues[this.chosen[node].resource].push(node) - 1;
    return stranded;
  }

  /** Starts every node as early as its arcs allow. */
  time(): void {
    const { starts, ends, times, deadlines } = this;
    const { predecessors } = this.hierarchy;
    this.latency = this.lateness = 0;
    this.floors.fill(0);
    this.gate?.begin();
    for (const node of this.order) {
      let start = this.releases[node];
      for (const before of predecessors[node]) if (ends[before] > start) start = ends[before];
      if (this.holds(node)) start = Math.max(start, this.turnOf(node));
      starts[node] = this.gate && times[node] > 0 ? this.gate.admit(node, start) : start;
      const end = (ends[node] = starts[node] + times[node]);
      if (end > this.latency) this.latency = end;
      if (isLater(end, deadlines[node])) this.lateness += end - deadlines[node];
    }
  }

  /** Writes the timed solution into a design, whose clusters in hardware give way to their operations. */
  adopt(design: Design, shutdowns: Shutdown[] = []): void {
    const { nodes, jobOf, problem, application, platform, port } = this.hierarchy;
    const isExpanded = (task: number) => this.chosen[jobOf[task]] === IN_HARDWARE;
    const result: Required<Pick<Implementation, 'tasks' | 'transfers'>> = {
      tasks: [],
      transfers: [],
    };
    nodes.forEach(({ role, owner, name }, node) => {
      const [{ resource }, start, end] = [this.chosen[node], this.starts[node], this.ends[node]];
      if (role !== 'transfer') {
        const processor =
          (role === 'entry' || role === 'exit') && isExpanded(owner) ? port : resource;
        if (processor >= 0)
          result.tasks.push({
            task: name,
            processor: problem.processors[processor],
            start,
            end,
            ...instanceFields(problem, owner),
          });
      } else if (resource >= 0) {
        const entry = transferEntry(problem, {
          edge: owner,
          link: resource - problem.processors.length,
          start,
          end,
        });
        const { to } = problem.endsOf(owner);
        result.transfers.push(isExpanded(to) ? { ...entry, to: nodes[jobOf[to] - 1].name } : entry);
      }
    });
    const expanded = new Set(problem.tasks.filter((_, task) => isExpanded(task)));
    if (expanded.size > 0) design.application = expandClusters(application, platform, expanded);
    design.implementations = [
      {
        tasks: result.tasks,
        ...(result.transfers.length > 0 && { transfers: result.transfers }),
        ...(shutdowns.length > 0 && { shutdowns }),
      },
    ];
  }

  private linkOf(node: number, pick: number): Choice | undefined {
    const { nodes, problem } = this.hierarchy;
    const { owner, choices } = nodes[node];
    const from = this.homeOf(problem.precedence.sources[owner]);
    const to = this.homeOf(problem.precedence.targets[owner]);
    if (from === to || problem.volumes[owner] === 0) return OFF;
    const count = problem.processors.length;
    this.pairs[node] = Math.min(from, to) * count + Math.max(from, to);
    const joining = choices.filter(
      ({ resource }) =>
        problem.links[resource - count].members[from] &&
        problem.links[resource - count].members[to],
    );
    return joining[pick % (joining.length || 1)];
  }

  /** When its resource is free for a node, on every path that has it. */
  private turnOf(node: number): number {
    const { nodes } = this.hierarchy;
    const { resource } = this.chosen[node];
    const { guard } = nodes[node];
    const rest = this.rests[node];
    let free = this.floors[resource];
    for (let place = this.places[node] - 1; place >= 0; place--) {
      const other = this.queues[resource][place];
      const rival = nodes[other].guard;
      // A shutdown is for all paths, so it also waits for the other branches.
      if (rest > 0 || !guard || !rival || !guard.excludes(rival))
        free = Math.max(
          free,
          this.ends[other] +
            rest +
            (this.pairs[other] === this.pairs[node] ? 0 : this.syncTimes[resource]),
        );
      if (!rival) break;
    }
    if (rest > 0) this.floors[resource] = free = Math.max(free, rest);
    return free;
  }
}
