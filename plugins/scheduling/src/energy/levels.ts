/** Step 2 of energy-aware scheduling: urgent tasks go where they end first, others where they save most. */
import { meanTime, ScheduleBuilder, type Placement } from '@cosyra/timetable';
import { budgetDeadlines } from './budgets';
import type { Candidate, EnergyModel } from './model';

/** A ready task's claim to go next. Any overrun of a budget comes before any saving. */
interface Claim {
  placement: Placement;
  /** -1 if the task can end before its budgeted deadline. */
  overrun: number;
  /** What it would lose on its second-cheapest processor. */
  regret: number;
}

export function scheduleByLevels(model: EnergyModel): Candidate {
  const { problem } = model;
  const { precedence } = problem;
  const budgets = budgetsOf(model);
  const builder = new ScheduleBuilder(problem);
  const waiting = problem.tasks.map((_, task) => precedence.edgesInto(task).length);
  const ready = new Set([...waiting.keys()].filter((task) => waiting[task] === 0));
  const order: number[] = [];
  while (ready.size > 0) {
    const { placement } = [...ready]
      .map((task) => claimOf(model, builder, task, budgets[task]))
      .reduce((best, claim) =>
        (claim.overrun - best.overrun || claim.regret - best.regret) > 0 ? claim : best,
      );
    builder.place(placement);
    order.push(placement.task);
    ready.delete(placement.task);
    for (const edge of precedence.edgesFrom(placement.task)) {
      if (--waiting[precedence.targets[edge]] === 0) ready.add(precedence.targets[edge]);
    }
  }
  return model.assess(order, builder);
}

/** Tries the processors from the cheapest on, since only the first two within the budget matter. */
function claimOf(
  model: EnergyModel,
  builder: ScheduleBuilder,
  task: number,
  budget: number,
): Claim {
  const offers = model.hosts[task]
    .map((host) => ({ host, energy: model.withInputs(task, host, builder.processorOf) }))
    .sort((first, second) => first.energy - second.energy);
  let cheapest: { placement: Placement; energy: number } | undefined;
  let soonest: Placement | undefined;
  for (const { host, energy } of offers) {
    const placement = builder.placementOn(task, host);
    if (!placement) continue;
    if (!soonest || placement.end < soonest.end) soonest = placement;
    if (placement.end > budget) continue;
    if (cheapest && soonest.end < budget)
      return { placement: cheapest.placement, overrun: -1, regret: energy - cheapest.energy };
    cheapest ??= { placement, energy };
  }
  soonest ??= builder.earliestFinish(task);
  return cheapest && soonest.end < budget
    ? { placement: cheapest.placement, overrun: -1, regret: Number.MAX_VALUE }
    : { placement: soonest, overrun: Math.max(0, soonest.end - budget), regret: 0 };
}

function budgetsOf(model: EnergyModel): number[] {
  const { problem, hosts } = model;
  const forEachTask = (value: (task: number) => number): number[] =>
    hosts.map((_, task) => value(task));
  return budgetDeadlines({
    precedence: problem.precedence,
    meanTimes: forEachTask((task) => meanTime(problem, task)),
    weights: forEachTask(
      (task) =>
        variance(hosts[task].map((host) => model.ofTask(task, host))) *
        variance(hosts[task].map((host) => problem.time(task, host))),
    ),
    releases: forEachTask((task) => problem.release(task)),
    deadlines: forEachTask((task) => problem.deadline(task)),
  });
}

/** Taken about the first value, so that equal values give exactly 0. */
function variance(values: number[]): number {
  const mean = (each: number[]): number =>
    each.reduce((sum, value) => sum + value, 0) / each.length;
  const offsets = values.map((value) => value - values[0]);
  const middle = mean(offsets);
  return mean(offsets.map((offset) => (offset - middle) ** 2));
}
