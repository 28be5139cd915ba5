/** CRUSADE's outer loop: takes the clusters by falling priority, and gives each the cheapest place that is on time. */
import { CheckError } from '@cosyra/core';
import type { InterfaceType } from '@cosyra/ir';
import { Heap } from '@cosyra/solvers';
import type { Cluster } from './clusters';
import { loadersFor } from './interfaces';
import { EVERY_MODE, modesOf, type Part, type Plan, type Tenant, type Wiring } from './plan';
import type { InnerScheduler } from './scheduler';

/** An entry of the allocation array. Without a part, one of the type is bought. */
interface Option {
  part?: Part;
  type: number;
  tenants: Tenant[];
  loader?: InterfaceType;
  /** Until it is chosen, the cost is that of the processor alone. */
  wiring?: Wiring;
  cost: number;
  rank: number;
}

export class Allocator {
  /** How many options have been scheduled. */
  trials = 0;

  /** `mayAlternate` tells whether two graphs may take turns on a device. */
  constructor(
    private readonly plan: Plan,
    private readonly scheduler: InnerScheduler,
    private readonly mayAlternate: (first: number, second: number) => boolean,
  ) {}

  /** Gives the cluster that has no place, if there is one. */
  async run(checkClock: () => void): Promise<Cluster | undefined> {
    const { plan } = this;
    const { clustering } = plan;
    const open = new Map(
      clustering.clusters.map((cluster) => [cluster, clustering.priorityOf(cluster)]),
    );
    while (open.size > 0) {
      checkClock();
      let [cluster, highest] = open.entries().next().value!;
      for (const [other, priority] of open)
        if (priority > highest) [cluster, highest] = [other, priority];
      open.delete(cluster);
      if (!(await this.place(cluster))) return cluster;
      commitChange(plan, this.scheduler);
      clustering.refresh(
        cluster.graph,
        (task) => plan.timeOf(task),
        (edge) => plan.delayOf(edge),
      );
      for (const other of open.keys())
        if (other.graph === cluster.graph) open.set(other, clustering.priorityOf(other));
    }
    return undefined;
  }

  /** Leaves the change in the journal. If no option is on time, it takes the least late. */
  private async place(cluster: Cluster): Promise<boolean> {
    const options = new Heap<Option>((a, b) => a.cost - b.cost || a.rank - b.rank);
    for (const option of this.listPlaces(cluster)) options.push(option);
    const late: Option[] = [];
    while (options.size > 0) {
      const option = options.pop();
      if (!option.wiring) this.listWirings(cluster, option).forEach((wired) => options.push(wired));
      else if ((await this.attempt(cluster, option, 0)) === 0) return true;
      else late.push(option);
      this.plan.undo();
    }
    let [best, least]: [Option | undefined, number] = [undefined, Infinity];
    // The dearest tend to be the least late, and so cut the others' trials short.
    for (const option of late.reverse()) {
      const lateness = await this.attempt(cluster, option, least);
      if (lateness <= least && lateness < Infinity) [best, least] = [option, lateness];
      this.plan.undo();
    }
    return best !== undefined && (await this.attempt(cluster, best, Infinity)) < Infinity;
  }

  private attempt(cluster: Cluster, option: Option, most: number): number | Promise<number> {
    this.trials++;
    this.plan.connect(this.house(cluster, option), option.wiring!);
    return this.scheduler.follow(most);
  }

  /** Gives the edges that then need links. */
  private house(cluster: Cluster, { part, type, tenants, loader }: Option): number[] {
    this.plan.house(part ?? this.plan.buy(type), tenants, loader);
    return this.plan.crossingsOf([cluster]);
  }

  /** Existing processors and modes, new modes, and new processors. At one cost, a neighbour's processor comes first. */
  private listPlaces(cluster: Cluster): Option[] {
    const { plan } = this;
    const { precedence } = plan.workload;
    const neighbours = new Set(
      cluster.tasks.flatMap((task) => [
        ...Array.from(precedence.edgesInto(task), (edge) => plan.partOf[precedence.sources[edge]]),
        ...Array.from(precedence.edgesFrom(task), (edge) => plan.partOf[precedence.targets[edge]]),
      ]),
    );
    const options: Option[] = [];
    const offer = (type: number, tenants: Tenant[], loaders: Option['loader'][], part?: Part) => {
      for (const loader of plan.holds(type, tenants) ? loaders : []) {
        const cost = plan.priceOf({ type, tenants, loader }) - (part ? plan.priceOf(part) : 0);
        // Of the rest the newest comes first, since the older ones have mostly filled up.
        options.push({
          part,
          type,
          tenants,
          loader,
          cost: Math.max(0, cost),
          rank: part && neighbours.has(part) ? -Infinity : -options.length,
        });
      }
    };
    for (const type of cluster.types.toReversed()) {
      const tenants = [{ cluster, mode: 0 }];
      if (plan.isInStock(type)) offer(type, tenants, loadersFor(plan, type, tenants).slice(0, 1));
    }
    for (const part of plan.parts) {
      if (!plan.admits(part, cluster)) continue;
      const modes = modesOf(part.tenants);
      const { partial } = plan.workload.types[part.type].configuration ?? {};
      for (const mode of partial && modes.length > 1 ? [EVERY_MODE, ...modes] : modes)
        offer(part.type, [...part.tenants, { cluster, mode }], [part.loader], part);
      const tenants =
        part.loader && this.withNewMode(part, cluster, Math.max(...modes) + 1, partial);
      if (tenants) offer(part.type, tenants, loadersFor(plan, part.type, tenants), part);
    }
    return options;
  }

  /** Work that overlaps the cluster must be in its mode too, and so must be able to run through a reboot. */
  private withNewMode(
    { tenants }: Part,
    cluster: Cluster,
    mode: number,
    isPartial = false,
  ): Tenant[] | undefined {
    const alternates = (tenant: Tenant) => this.mayAlternate(tenant.cluster.graph, cluster.graph);
    if (!(isPartial ? tenants.some(alternates) : tenants.every(alternates))) return undefined;
    const kept = tenants.map((tenant) =>
      alternates(tenant) ? tenant : { ...tenant, mode: EVERY_MODE },
    );
    return modesOf(kept).length > 0 ? [...kept, { cluster, mode }] : undefined;
  }

  /** Leaves out the wirings that come to the same links as an earlier one. */
  private listWirings(cluster: Cluster, option: Option): Option[] {
    const { plan } = this;
    const wired = new Map<string, Option>();
    for (const wiring of plan.wirings) {
      const edges = this.house(cluster, option);
      const cost = plan.connect(edges, wiring);
      const key = `${cost} ${edges.map((edge) => `${plan.wireOf[edge]?.type.name} ${plan.wireOf[edge]?.edges[0]}`).join()}`;
      plan.undo();
      if (cost < Infinity && !wired.has(key))
        wired.set(key, { ...option, wiring, cost: option.cost + cost });
      if (edges.length === 0) break;
    }
    return [...wired.values()];
  }
}

export function commitChange(plan: Plan, scheduler: InnerScheduler): void {
  const { graphOf, precedence } = plan.workload;
  const tasks = [
    ...plan.movedTasks,
    ...[...plan.movedEdges].map((edge) => precedence.sources[edge]),
  ];
  plan.commit();
  scheduler.settle(new Set(tasks.map((task) => graphOf[task])));
}

export function refuseCluster({ workload }: Plan, { tasks: [first], types }: Cluster): CheckError {
  const { name, location } = workload.problem.tasks[first];
  const stock = types.map(
    (type) => `'${workload.types[type].name}' (limit ${workload.types[type].limit ?? 'none'})`,
  );
  return new CheckError(
    `task '${name}' finds no place: the processors of type ${stock.join(' or ')} are full, exclude it, or cannot be linked or loaded; ` +
      "raise a type's limit or capacity, or add a link type or a master interface",
    location,
  );
}
