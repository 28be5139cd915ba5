/** Step 3 of energy-aware scheduling: local task swapping and global task migration. */
import { orderWhenReady } from '@cosyra/timetable';
import { compareMisses, type Candidate, type EnergyModel } from './model';

export const REPAIRS = { swap: swaps, migrate: migrations };

export type Repair = keyof typeof REPAIRS;

/**
 * Takes the first move that helps, of the first kind that has one, until no deadline is missed,
 * nothing helps, or `mayGoOn`, which is asked after each trial, says no.
 */
export function repair(
  model: EnergyModel,
  start: Candidate,
  kinds: Repair[],
  mayGoOn: () => boolean,
  onSuccess?: (kind: Repair) => void,
): Candidate {
  let best = start;
  for (let at = 0; best.misses > 0 && at < kinds.length; at++) {
    for (const trial of REPAIRS[kinds[at]](model, best, criticalTasks(model, best))) {
      const helps = compareMisses(trial, best) < 0;
      if (helps) {
        onSuccess?.(kinds[at]);
        [best, at] = [trial, -1];
      }
      if (!mayGoOn()) return best;
      if (helps) break;
    }
  }
  return best;
}

/** The tasks that miss a deadline, and their ancestors. Those with the least idle time after them come first. */
function criticalTasks(model: EnergyModel, { order, builder }: Candidate): Set<number> {
  const { precedence } = model.problem;
  const { starts, ends, transfers } = builder;
  const idleTimes = new Map<number, number>();
  for (const task of order.toReversed()) {
    let idle = model.latenessOf(task, builder) > 0 ? 0 : Infinity;
    for (const edge of precedence.edgesFrom(task)) {
      const next = precedence.targets[edge];
      const wait = starts[next] - (transfers.get(edge)?.end ?? ends[task]);
      idle = Math.min(idle, (idleTimes.get(next) ?? Infinity) + wait);
    }
    if (idle < Infinity) idleTimes.set(task, idle);
  }
  return new Set(
    [...idleTimes.keys()].sort((first, second) => idleTimes.get(first)! - idleTimes.get(second)!),
  );
}

/** A critical task changes places with an earlier one on its processor that is not critical. */
function* swaps(
  model: EnergyModel,
  { order, builder }: Candidate,
  critical: Set<number>,
): Generator<Candidate> {
  const { processorOf, starts } = builder;
  const priorities = new Float64Array(order.length);
  order.forEach((task, at) => (priorities[task] = -at));
  const others = order.filter((task) => !critical.has(task)).reverse();
  for (const task of critical) {
    for (const other of others) {
      if (processorOf[other] !== processorOf[task] || starts[other] >= starts[task]) continue;
      // Where the order already favours the task, the other only fills a gap before it.
      if (priorities[other] < priorities[task]) continue;
      const swapped = priorities.with(task, priorities[other]).with(other, priorities[task]);
      yield model.decode(orderWhenReady(model.problem.precedence, swapped), processorOf);
    }
  }
}

/** A critical task moves to another processor, the cheapest first. */
function* migrations(
  model: EnergyModel,
  { order, builder }: Candidate,
  critical: Set<number>,
): Generator<Candidate> {
  const { processorOf } = builder;
  for (const task of critical) {
    const energyOn = (host: number): number => model.withMessages(task, host, processorOf);
    for (const host of model.hosts[task].toSorted(
      (first, second) => energyOn(first) - energyOn(second),
    )) {
      if (host !== processorOf[task]) yield model.decode(order, processorOf.with(task, host));
    }
  }
}
