/** The generation of dynamic reconfiguration: fusing the modes of a device, and merging two devices into one. */
import { isLater, type Interval } from '@cosyra/ir';
import { commitChange } from './allocate';
import type { Cluster } from './clusters';
import { loadersFor } from './interfaces';
import { fold, overlaps } from './overlap';
import { EVERY_MODE, modesOf, type Part, type Plan, type Tenant } from './plan';
import type { PriorityScheduler } from './scheduler';
import { planSpares, type Spares } from './spares';

/** A device that has failed to merge this often is left alone, so that the trials do not grow with the square of the devices. */
const MOST_REFUSALS = 6;

/** `kept` takes over the work of `dropped`, in one of these arrangements. */
interface Merger {
  kept: Part;
  dropped: Part;
  arrangements: Tenant[][];
  /** The devices and links that it removes. */
  potential: number;
  saving: number;
}

export class Merging {
  fused = 0;
  merged = 0;
  private readonly refused = new Map<Part, Set<Part>>();
  private readonly refusals = new Map<Part, number>();
  /** When each cluster and each device works, as of the start of the round. */
  private readonly busy = new Map<Cluster | Part, Interval[]>();
  /** Of the plan as it stands. */
  private spares?: Spares;

  constructor(
    private readonly plan: Plan,
    private readonly scheduler: PriorityScheduler,
  ) {}

  run(checkClock: () => void): void {
    for (const part of this.plan.parts) this.fuseModes(part);
    for (let mergers = this.pairDevices(); mergers.length > 0; mergers = this.pairDevices()) {
      for (const merger of mergers) {
        checkClock();
        const { kept, dropped } = merger;
        if (!this.merge(merger)) {
          this.refused.set(kept, (this.refused.get(kept) ?? new Set<Part>()).add(dropped));
          for (const part of [kept, dropped])
            this.refusals.set(part, (this.refusals.get(part) ?? 0) + 1);
          continue;
        }
        this.merged++;
        this.fuseModes(kept);
      }
    }
  }

  private fuseModes(part: Part): void {
    for (const mode of modesOf(part.tenants).reverse()) {
      const isFused = modesOf(part.tenants).some((other) => {
        const tenants = part.tenants.map((tenant) =>
          tenant.mode === mode ? { ...tenant, mode: other } : tenant,
        );
        if (other === mode || !this.plan.holds(part.type, tenants)) return false;
        this.plan.house(part, tenants);
        return this.keepIfOnTime();
      });
      if (isFused) this.fused++;
    }
  }

  private keepIfOnTime(): boolean {
    const isOnTime = this.scheduler.follow(0) === 0;
    if (isOnTime) commitChange(this.plan, this.scheduler);
    else this.plan.undo();
    return isOnTime;
  }

  /** The merge array of one round: each unpaired device with the partner that promises most. */
  private pairDevices(): Merger[] {
    const unpaired = new Set(
      this.plan.parts.filter(
        (part) => part.loader && (this.refusals.get(part) ?? 0) < MOST_REFUSALS,
      ),
    );
    this.busy.clear();
    const mergers: Merger[] = [];
    for (const part of unpaired) {
      const [best] = [...unpaired]
        .flatMap((other) =>
          other === part
            ? []
            : [this.propose(part, other) ?? [], this.propose(other, part) ?? []].flat(),
        )
        .sort((a, b) => b.potential - a.potential || b.saving - a.saving);
      unpaired.delete(part);
      if (!best) continue;
      unpaired.delete(best.kept === part ? best.dropped : best.kept);
      mergers.push(best);
    }
    return mergers;
  }

  private propose(kept: Part, dropped: Part): Merger | undefined {
    const { plan } = this;
    if (
      this.refused.get(kept)?.has(dropped) ||
      !dropped.tenants.every(({ cluster }) => plan.admits(kept, cluster))
    )
      return undefined;
    const arrangements = this.arrange(kept, dropped).filter(
      (tenants) => modesOf(tenants).length > 0 && plan.holds(kept.type, tenants),
    );
    if (arrangements.length === 0) return undefined;
    const between = dropped.wires.filter(
      ({ members }) => members.length === 2 && members.includes(kept),
    );
    return {
      kept,
      dropped,
      arrangements,
      potential: 1 + between.length,
      saving: plan.priceOf(dropped),
    };
  }

  /** Reads off the schedule what overlaps. On a partly reloaded device, one side of each overlap may stay loaded. */
  private arrange(kept: Part, dropped: Part): Tenant[][] {
    const shift = Math.max(...modesOf(kept.tenants)) + 1;
    const added = dropped.tenants.map(({ cluster, mode }) => ({
      cluster,
      mode: mode === EVERY_MODE ? mode : mode + shift,
    }));
    if (!this.plan.workload.types[kept.type].configuration!.partial) {
      const isApart =
        added.every(({ mode }) => mode !== EVERY_MODE) &&
        !overlaps(this.busyTimes(kept), this.busyTimes(dropped));
      return isApart ? [[...kept.tenants, ...added]] : [];
    }
    const resident = (tenants: Tenant[], other: Part) =>
      tenants.map((tenant) =>
        overlaps(this.busyTimes(tenant.cluster), this.busyTimes(other))
          ? { ...tenant, mode: EVERY_MODE }
          : tenant,
      );
    return [
      [...resident(kept.tenants, dropped), ...added],
      [...kept.tenants, ...resident(added, kept)],
    ];
  }

  /** Of a device, only the work that belongs to one mode. */
  private busyTimes(owner: Cluster | Part): Interval[] {
    if (!this.busy.has(owner)) {
      const tasks =
        'tasks' in owner
          ? owner.tasks
          : owner.tenants.flatMap(({ cluster, mode }) =>
              mode === EVERY_MODE ? [] : cluster.tasks,
            );
      this.busy.set(
        owner,
        fold(this.scheduler.slots.runsOf(tasks), this.plan.workload.hyperperiod),
      );
    }
    return this.busy.get(owner)!;
  }

  /** Keeps the first form of the merger that is on time, no dearer with its spares, and no less available. */
  private merge({ kept, dropped, arrangements }: Merger): boolean {
    const { plan } = this;
    const before = (this.spares ??= planSpares(plan));
    const allowed = plan.cost + before.cost;
    const clusters = dropped.tenants.map(({ cluster }) => cluster);
    // Every form puts the same tasks on the same device, and so needs the same spares.
    let after: Spares | undefined;
    for (const tenants of arrangements) {
      for (const loader of loadersFor(plan, kept.type, tenants)) {
        for (const wiring of plan.wirings) {
          plan.disconnect(clusters);
          plan.sell(dropped);
          plan.house(kept, tenants, loader);
          after ??= planSpares(plan);
          if (
            after.shortfalls > before.shortfalls ||
            plan.connect(plan.crossingsOf(clusters), wiring) === Infinity ||
            isLater(plan.cost + after.cost, allowed)
          )
            plan.undo();
          else if (this.keepIfOnTime()) {
            this.spares = after;
            return true;
          }
        }
      }
    }
    return false;
  }
}
