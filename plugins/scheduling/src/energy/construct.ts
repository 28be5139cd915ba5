/** First schedules for the energy search: list schedules that trade time for energy by one number. */
import {
  meanTime,
  orderByDeadline,
  orderByRank,
  ScheduleBuilder,
  type Placement,
} from '@cosyra/timetable';
import { better, compareMisses, type Candidate, type EnergyModel } from './model';

/** The price of time is sought between these powers of two, times the mean power of a task. */
const [LOWEST_PRICE, HIGHEST_PRICE] = [-12, 6];
/** In the same measure: what overrunning a stretched end costs. */
const OVERRUN_PRICE = 8;
const BISECTIONS = 7;

/** What it costs, in energy, for a task to end at a time. */
type Penalty = (task: number, end: number) => number;

/** Bisects for the most thrift that keeps the deadlines, in two families of list schedules. */
export function construct(model: EnergyModel, spend: () => number): Candidate {
  const { problem } = model;
  const [byDeadline, byRank] = [orderByDeadline, orderByRank].map((sort) =>
    model.decode(sort(problem)),
  );
  const fastest = compareMisses(byRank, byDeadline) < 0 ? byRank : byDeadline;
  const {
    order,
    energy,
    builder: { ends },
  } = fastest;
  const power = energy / order.reduce((sum, task) => sum + meanTime(problem, task), 0) || 1;
  const stretch = order.reduce(
    (least, task) =>
      ends[task] > 0 ? Math.min(least, problem.deadline(task) / ends[task]) : least,
    Infinity,
  );

  const byPrice = (thrift: number): Penalty => {
    const price = power * 2 ** (HIGHEST_PRICE + thrift * (LOWEST_PRICE - HIGHEST_PRICE));
    return (_, end) => price * end;
  };
  // Spreads the slack evenly over the fastest schedule, which suits tight deadlines.
  const byStretch = (thrift: number): Penalty => {
    const factor = 1 + thrift * (stretch - 1);
    return (task, end) => OVERRUN_PRICE * power * Math.max(0, end - factor * ends[task]);
  };
  let best = fastest;
  for (const family of stretch > 1 && stretch < Infinity ? [byStretch, byPrice] : [byPrice]) {
    let [low, high] = [0, 1];
    for (let round = 0; round < BISECTIONS && (round === 0 || spend() < 1); round++) {
      const thrift = (low + high) / 2;
      const trial = scheduleWith(model, order, family(thrift));
      if (trial.misses > fastest.misses) high = thrift;
      else low = thrift;
      best = better(best, trial);
    }
  }
  return best;
}

/** Each task goes where its energy plus its penalty is least. */
function scheduleWith(model: EnergyModel, order: number[], penalty: Penalty): Candidate {
  const builder = new ScheduleBuilder(model.problem);
  for (const task of order) {
    let best: Placement | undefined;
    let least = Infinity;
    for (const host of model.hosts[task]) {
      const energy = model.withInputs(task, host, builder.processorOf);
      const placement = energy < least ? builder.placementOn(task, host) : undefined;
      const cost = placement ? energy + penalty(task, placement.end) : Infinity;
      if (cost < least) [best, least] = [placement, cost];
    }
    builder.place(best ?? builder.earliestFinish(task));
  }
  return model.assess(order, builder);
}
