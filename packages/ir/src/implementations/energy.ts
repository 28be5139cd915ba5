/** The energy of a schedule that the judge has accepted, over one repetition. */
import type { Application } from '../application/model';
import type { Topology } from '../noc/topology';
import { EnergyPrices } from '../platform/prices';
import { executionTime, PlatformTiming } from '../platform/timing';
import type { ScheduleEvaluation } from './judge';
import { findSwitches } from './switches';
import { busyTime, groupByResource, piecesOf } from './timeline';

export interface EnergyAccount {
  computation: number;
  communication: number;
  /** Of changes of voltage level. */
  switching: number;
  /** Over the period or, without one, until the last task ends or the last deadline passes. With stops and restarts. */
  idle: number;
}

/** `bitEnergy` gives the picojoules of a bit along some tiles, and is called only for a network. */
export function accountEnergy(
  application: Application,
  evaluation: ScheduleEvaluation,
  bitEnergy: (topology: Topology, tiles: number[]) => number,
): EnergyAccount {
  const { platform, tasks, transfers, period, shutdowns } = evaluation;
  const prices = new EnergyPrices({ application, platform });
  const timing = new PlatformTiming(platform);
  const account = { computation: 0, communication: 0, switching: 0, idle: 0 };
  for (const { task, resource, level } of tasks) {
    const type = timing.typeOf.get(resource)!;
    account.computation += prices.atLevel(task, type, level, executionTime(task, type));
  }
  for (const { edge, resource, tiles, start, end } of transfers) {
    const { type, topology } = timing.links.get(resource)!;
    account.communication +=
      tiles && edge.energy?.[type.name] === undefined
        ? prices.onNetwork(edge.volume!, bitEnergy(topology!, tiles))
        : prices.onLink(type, end - start, edge);
  }
  for (const { before } of findSwitches(tasks, timing, period))
    account.switching += timing.typeOf.get(before.resource)!.switchEnergy ?? 0;
  const runsOn = groupByResource(tasks.flatMap(piecesOf));
  const window = period ?? horizonOf(application, evaluation.makespan);
  for (const [name, type] of timing.typeOf) {
    // Hardware has units to spare whatever it runs, so it never stops drawing its idle power.
    const busy = timing.isSerial(name) ? busyTime(runsOn.get(name) ?? []) : 0;
    const stops = shutdowns.filter(({ processor }) => processor === name);
    const asleep = stops.reduce(
      (sum, { start, end }) => sum + Math.min(end, window) - Math.min(start, window),
      0,
    );
    account.idle +=
      prices.whileIdle(type, Math.max(0, window - busy - asleep)) +
      stops.length * prices.ofShutdown(type);
  }
  return account;
}

/** When a schedule that does not repeat is over. */
export function horizonOf({ graphs }: Application, makespan: number): number {
  return graphs
    .flatMap((graph) => [graph, ...graph.tasks])
    .reduce((latest, { deadline = 0 }) => Math.max(latest, deadline), makespan);
}
