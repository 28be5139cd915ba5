/** The three linearizers, and what they say when there is no order. */
import { CheckError } from '@cosyra/core';
import { storageOf, sumOf } from '@cosyra/ir';
import type { OperationSequence, SequenceBound, Threading } from '@cosyra/ir';
import { OrderSearch } from './search';

export type Method = (
  search: OrderSearch,
  sequence: OperationSequence,
  view: Threading,
) => number[] | undefined;

export const exactly: Method = (search) => search.orders().next().value;

/** A failure of the heuristic proves nothing, so backtracking follows it. */
export const byUrgency: Method = (search, ...rest) =>
  search.byUrgency() ?? exactly(search, ...rest);

export const withLeastSpill: Method = (search, sequence, view) => {
  const { operations } = sequence;
  const spillsOf = (order: number[]): number =>
    storageOf(sequence, order, view.scheme.registers, view.settings.live).spilled.length;
  let best = byUrgency(search, sequence, view);
  let least = best ? spillsOf(best) : 0;
  if (least === 0) return best;
  const users = operations.map((_, at) =>
    operations.flatMap(({ uses }, user) => (uses.includes(at) ? user : [])),
  );
  // What frees the most registers and takes the fewest is tried first, and then what carries on recent work.
  const growthOf = (candidate: number, order: number[]): number => {
    const isLast = (value: number): boolean =>
      users[value].every((user) => user === candidate || order.includes(user));
    const { weight, uses } = operations[candidate];
    const freed = sumOf(uses.filter(isLast), (value) => operations[value].weight);
    const partners = users[candidate].flatMap((user) => operations[user].uses);
    const recency = Math.max(-1, ...partners.map((it) => order.indexOf(it))) / operations.length;
    return (users[candidate].length > 0 ? weight : 0) - freed - recency / 2;
  };
  for (const order of search.orders(growthOf)) {
    const spills = spillsOf(order);
    if (spills < least) [best, least] = [order, spills];
    if (least === 0) break;
  }
  return best;
};

/** Returns the steps that it took, and how many searches were cut short. */
export function linearize(
  view: Threading,
  method: Method,
  mostSteps: number,
): { steps: number; cut: number } {
  const effort = { steps: 0, cut: 0 };
  for (const sequence of view.sequences) {
    const search = new OrderSearch(sequence, mostSteps);
    const order = search.contradiction() ? undefined : method(search, sequence, view);
    if (!order) throw explain(sequence, search, view, mostSteps);
    sequence.order = order;
    effort.steps += search.steps;
    effort.cut += Number(search.hasGivenUp);
  }
  return effort;
}

function explain(
  sequence: OperationSequence,
  search: OrderSearch,
  view: Threading,
  mostSteps: number,
): CheckError {
  const { name, bounds, operations } = sequence;
  const { clock, processorClock = clock } = view.settings;
  const suspects = search.contradiction() ?? bounds;
  const verdict = search.hasGivenUp
    ? `no order of ${name} that keeps its timing constraints was found in ${mostSteps} steps`
    : `no order of ${name} keeps its timing constraints`;
  const span = ({ from, to }: SequenceBound): string =>
    `from ${from === undefined ? 'its start' : `'${operations[from].name}'`} to '${operations[to].name}'`;
  const maxima = suspects.filter(({ bound }) => bound === 'most');
  // With the others lifted, a constraint that fails all the same is binding.
  for (const liftsOthers of [false, true]) {
    for (const bound of maxima) {
      const rest = bounds.filter((it) => it !== bound && !(liftsOthers && it.bound === 'most'));
      const enough = leastThatWorks({ ...sequence, bounds: rest }, bound, view, mostSteps);
      if (enough === undefined || enough <= bound.cycles) continue;
      const cycles = Math.ceil((enough * processorClock) / clock);
      const notes = suspects
        .filter((other) => other !== bound)
        .map((other) => ({
          message: `the ${other.bound} time ${span(other)} bears on it`,
          location: other.location,
        }));
      const advice = `the time ${span(bound)} is binding, and ${cycles} cycles would do`;
      return new CheckError(`${verdict}: ${advice}`, bound.location, notes);
    }
  }
  return new CheckError(verdict, suspects[0]?.location);
}

function leastThatWorks(
  sequence: OperationSequence,
  bound: SequenceBound,
  view: Threading,
  mostSteps: number,
): number | undefined {
  const works = (cycles: number): boolean => {
    const changed = { ...sequence, bounds: [...sequence.bounds, { ...bound, cycles }] };
    return byUrgency(new OrderSearch(changed, mostSteps), changed, view) !== undefined;
  };
  const whole =
    sumOf(sequence.operations, (it) => it.worst) + sumOf(sequence.bounds, (it) => it.cycles);
  let [low, high] = [bound.cycles, Math.max(bound.cycles, Math.ceil(whole))];
  if (!works(high)) return undefined;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (works(middle)) high = middle;
    else low = middle + 1;
  }
  return high;
}
