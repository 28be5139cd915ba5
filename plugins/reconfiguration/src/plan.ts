/** The architecture under construction: processors with their clusters and modes, and links with their edges. */
import { isLater, linkPrice, processorPrice, transferTime } from '@cosyra/ir';
import type { InterfaceType, LinkType } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { ResourceTable } from '@cosyra/timetable';
import type { Cluster, Clustering } from './clusters';
import { Journal } from './journal';
import type { Workload } from './workload';

/** The mode of a cluster that stays loaded through the reboots of a partly reloaded device. */
export const EVERY_MODE = -1;

export interface Tenant {
  cluster: Cluster;
  mode: number;
}

/** A processor. */
export interface Part {
  type: number;
  tenants: Tenant[];
  /** How long each mode takes to load; empty unless there are several. */
  reboots: Map<number, number>;
  loader?: InterfaceType;
  wires: Wire[];
  /** Of a programmable one, with the run that begins each reservation. */
  table?: ResourceTable;
  owners: Map<number, number>;
}

/** A link. */
export interface Wire {
  type: LinkType;
  /** Of one of the library's own, which join all processors and are never dropped. */
  name?: string;
  members: Part[];
  edges: number[];
  table?: ResourceTable;
}

/** How to carry an edge: on what is there if possible, on links of this cluster's own, or each on its own. */
export interface Wiring {
  reuse: 'any' | 'own' | 'none';
  /** Of the links to buy. */
  type?: LinkType;
}

export function modesOf(tenants: Tenant[]): number[] {
  return [...new Set(tenants.map(({ mode }) => mode))].filter((mode) => mode !== EVERY_MODE);
}

export class Plan {
  readonly journal = new Journal();
  parts: Part[] = [];
  wires: Wire[] = [];
  readonly partOf: (Part | undefined)[];
  readonly modeOf: number[];
  readonly wireOf: (Wire | undefined)[];
  /** What has changed since the last commit, and needs new times. */
  readonly movedTasks = new Set<number>();
  readonly movedEdges = new Set<number>();
  /** The wirings to try, for any change. */
  readonly wirings: Wiring[];
  private readonly common: Wire[];

  constructor(
    readonly workload: Workload,
    readonly clustering: Clustering,
  ) {
    const { problem, library } = workload;
    this.partOf = problem.tasks.map(() => undefined);
    this.modeOf = problem.tasks.map(() => 0);
    this.wireOf = problem.edges.map(() => undefined);
    this.common = library.links.map(({ name, type }) => ({
      ...newWire(library.linkTypes.find((each) => each.name === type)!),
      name,
    }));
    const onSale = library.linkTypes.filter(
      ({ kind, ports = 2 }) => kind !== 'network' && ports >= 2,
    );
    this.wirings = (['any', 'own', 'none'] as const).flatMap((reuse) =>
      onSale.map((type) => ({ reuse, type })),
    );
    if (onSale.length === 0) this.wirings.push({ reuse: 'any' });
  }

  /** Without the sharing of interfaces and without spares, which come last. */
  get cost(): number {
    return (
      this.parts.reduce((total, part) => total + this.priceOf(part), 0) +
      this.wires.reduce((total, { type, members }) => total + linkPrice(type, members.length), 0)
    );
  }

  priceOf({ type, tenants, loader }: Pick<Part, 'type' | 'tenants' | 'loader'>): number {
    const source = this.workload.types[type];
    const images = loader
      ? (loader.bitPrice ?? 0) * source.configuration!.bits * modesOf(tenants).length
      : 0;
    return processorPrice(source) + (loader?.price ?? 0) + images;
  }

  commit(): void {
    this.journal.commit();
    this.movedTasks.clear();
    this.movedEdges.clear();
  }

  undo(): void {
    this.journal.undo();
    this.commit();
  }

  /** Of a task that is allocated. */
  timeOf(task: number): number | undefined {
    const part = this.partOf[task];
    return part && this.workload.problem.time(task, part.type);
  }

  /** Of an edge whose ends are allocated. */
  delayOf(edge: number): number | undefined {
    const { precedence, problem } = this.workload;
    const wire = this.wireOf[edge];
    if (wire) return transferTime(problem.volumes[edge], wire.type, wire.members.length);
    return this.partOf[precedence.sources[edge]] && this.partOf[precedence.targets[edge]] && 0;
  }

  isInStock(type: number): boolean {
    const { limit } = this.workload.types[type];
    return limit === undefined || this.parts.filter((part) => part.type === type).length < limit;
  }

  buy(type: number): Part {
    const table = this.workload.types[type].kind === 'hardware' ? undefined : new ResourceTable();
    const part = { type, tenants: [], reboots: new Map(), wires: [], table, owners: new Map() };
    this.journal.set<Plan, 'parts'>(this, 'parts', [...this.parts, part]);
    return part;
  }

  /** Its tenants must be housed elsewhere. */
  sell(part: Part): void {
    this.journal.set<Plan, 'parts'>(
      this,
      'parts',
      this.parts.filter((each) => each !== part),
    );
  }

  /** Whether every mode keeps the capacities of the type. */
  holds(type: number, tenants: Tenant[]): boolean {
    const capacities = this.clustering.capacities[type];
    if (capacities.length === 0) return true;
    return modesOf(tenants).every((mode) =>
      capacities.every((usable, at) => {
        let needed = 0;
        for (const tenant of tenants)
          if (tenant.mode === mode || tenant.mode === EVERY_MODE)
            needed += tenant.cluster.needs[type][at];
        return !isLater(needed, usable);
      }),
    );
  }

  /** Whether the type can run the cluster, and no task there excludes it. */
  admits(part: Part, { types, tasks }: Cluster): boolean {
    return (
      types.includes(part.type) &&
      tasks.every((task) =>
        this.workload.excluded[task].every((other) => this.partOf[other] !== part),
      )
    );
  }

  /** Makes these the tenants of a processor. Their edges then need `connect`. */
  house(part: Part, given: Tenant[], loader = part.loader): void {
    const { journal } = this;
    const modes = modesOf(given);
    const tenants =
      modes.length > 1 ? given : given.map(({ cluster }) => ({ cluster, mode: modes[0] }));
    const reboots = new Map(
      modes.length > 1
        ? modes.map((mode) => [mode, this.rebootTime(part.type, tenants, mode, loader!)])
        : [],
    );
    const isRetimed =
      [...reboots].some(([mode, time]) => time > (part.reboots.get(mode) ?? -1)) ||
      (reboots.size > 0 && modes[0] !== modesOf(part.tenants)[0]);
    journal.set(part, 'tenants', tenants);
    journal.set(part, 'loader', loader);
    journal.set(part, 'reboots', reboots);
    for (const { cluster, mode } of tenants) {
      const [first] = cluster.tasks;
      if (!isRetimed && this.partOf[first] === part && this.modeOf[first] === mode) continue;
      for (const task of cluster.tasks) {
        journal.set(this.partOf, task, part);
        journal.set(this.modeOf, task, mode);
        this.movedTasks.add(task);
      }
    }
  }

  /** The edges of some clusters that carry data to or from another processor. */
  crossingsOf(clusters: Cluster[]): number[] {
    const { sources, targets } = this.workload.precedence;
    return this.edgesOf(clusters).filter((edge) => {
      const [from, to] = [this.partOf[sources[edge]], this.partOf[targets[edge]]];
      return from && to && from !== to && this.workload.problem.volumes[edge] > 0;
    });
  }

  /** Gives each edge a link. Tells what that adds to the cost, which is infinite if it cannot be done. */
  connect(edges: number[], wiring: Wiring): number {
    const own = new Set<Wire>();
    let cost = 0;
    for (const edge of edges) {
      const { sources, targets } = this.workload.precedence;
      const ends = [this.partOf[sources[edge]]!, this.partOf[targets[edge]]!];
      const [wire, price] = this.chooseWire(ends, wiring, own);
      if (!wire) return Infinity;
      if (wire.members.length === 0 && !wire.name)
        this.journal.set<Plan, 'wires'>(this, 'wires', [...this.wires, wire]);
      const missing = ends.filter((end) => !wire.name && !wire.members.includes(end));
      if (missing.length > 0) this.setMembers(wire, [...wire.members, ...missing]);
      this.journal.set(this.wireOf, edge, wire);
      wire.edges.push(edge);
      this.journal.onUndo(() => wire.edges.pop());
      this.movedEdges.add(edge);
      own.add(wire);
      cost += price;
    }
    return cost;
  }

  /** Takes the edges of some clusters off their links, and drops the ports and links that this leaves idle. */
  disconnect(clusters: Cluster[]): void {
    const { sources, targets } = this.workload.precedence;
    const edges = this.edgesOf(clusters).filter((edge) => this.wireOf[edge]);
    const wires = new Set(edges.map((edge) => this.wireOf[edge]!));
    for (const edge of edges) {
      this.journal.set(this.wireOf, edge, undefined);
      this.movedEdges.add(edge);
    }
    for (const wire of wires) {
      this.journal.set(
        wire,
        'edges',
        wire.edges.filter((edge) => this.wireOf[edge]),
      );
      const ends = new Set(
        wire.edges.flatMap((edge) => [this.partOf[sources[edge]], this.partOf[targets[edge]]]),
      );
      this.setMembers(
        wire,
        wire.members.filter((member) => ends.has(member)),
      );
    }
    this.journal.set<Plan, 'wires'>(
      this,
      'wires',
      this.wires.filter(({ edges }) => edges.length > 0),
    );
  }

  private edgesOf(clusters: Cluster[]): number[] {
    const { precedence } = this.workload;
    return [
      ...new Set(
        clusters.flatMap(({ tasks }) =>
          tasks.flatMap((task) => [...precedence.edgesInto(task), ...precedence.edgesFrom(task)]),
        ),
      ),
    ];
  }

  /** The cheapest, and of those the one with the fewest edges. */
  private chooseWire(
    ends: Part[],
    { reuse, type }: Wiring,
    own: Set<Wire>,
  ): [Wire | undefined, number] {
    const present = {
      any: () => [...this.common, ...ends[0].wires, ...ends[1].wires],
      own: () => own,
      none: () => [],
    }[reuse]();
    let [best, least]: [Wire | undefined, number] = [undefined, Infinity];
    for (const wire of present) {
      const missing = wire.name
        ? 0
        : Number(!wire.members.includes(ends[0])) + Number(!wire.members.includes(ends[1]));
      if (wire.members.length + missing > (wire.type.ports ?? Infinity)) continue;
      const price = missing * (wire.type.portPrice ?? 0);
      if (price < least || (price === least && wire.edges.length < best!.edges.length))
        [best, least] = [wire, price];
    }
    if (!type || linkPrice(type, 2) >= least) return [best, least];
    const built =
      type.limit === undefined
        ? 0
        : [...this.common, ...this.wires].filter((wire) => wire.type === type).length;
    return built < (type.limit ?? Infinity) ? [newWire(type), linkPrice(type, 2)] : [best, least];
  }

  private setMembers(wire: Wire, members: Part[]): void {
    const { journal } = this;
    const accessTime = () => transferTime(0, wire.type, wire.members.length);
    const before = accessTime();
    for (const part of members)
      if (!wire.members.includes(part)) journal.set(part, 'wires', [...part.wires, wire]);
    for (const part of wire.members)
      if (!members.includes(part))
        journal.set(
          part,
          'wires',
          part.wires.filter((each) => each !== wire),
        );
    journal.set(wire, 'members', members);
    if (accessTime() !== before) for (const edge of wire.edges) this.movedEdges.add(edge);
  }

  private rebootTime(
    type: number,
    tenants: Tenant[],
    mode: number,
    { width = 1, clock }: InterfaceType,
  ): number {
    const { configuration, capacity = {} } = this.workload.types[type];
    const logic = Object.keys(capacity).indexOf('logic');
    const loaded = () =>
      sum(tenants.map((tenant) => (tenant.mode === mode ? tenant.cluster.needs[type][logic] : 0)));
    return (
      (configuration!.bits * (configuration!.partial ? loaded() / capacity.logic : 1)) /
      (width * clock)
    );
  }
}

function newWire(type: LinkType): Wire {
  return {
    type,
    members: [],
    edges: [],
    table: type.kind === 'bus' ? new ResourceTable() : undefined,
  };
}
