/** The thesis's loop: buy, allocate, choose a topology, reschedule, and tighten the period if that fails. */
import { sum } from '@cosyra/solvers';
import { Selection, type Element, type SelectionRules } from './selection';
import { Staging, trafficOf, type PRIORITIES, type Slot, type Workload } from './staging';
import { chooseTopology, seat, type Seating } from './topologies';

export interface Rules extends SelectionRules {
  priority: keyof typeof PRIORITIES;
  /** The rules for opening stages to try before more is bought, as for `Staging.allocate`. */
  eagerness: boolean[];
  topologies: string[];
  /** Throws once the time is up. */
  checkClock(): void;
}

export interface Synthesis {
  elements: Element[];
  area: number;
  slots: Slot[];
  period: number;
  seating: Seating;
  seatings: Seating[];
  /** How many were bought only because of the topology's delays. */
  extraElements: number;
}

const MOST_RETRIES = 200;

/** Gives up once the area passes `worthwhile`, or the processors would be idle most of the time. */
export function synthesise(
  workload: Workload,
  limit: number,
  seed: number,
  rules: Rules,
  worthwhile = Infinity,
): Synthesis | undefined {
  const selection = new Selection(workload.parts, rules, seed);
  let [working, retries] = [limit, 0];
  let onFullNetwork: number | undefined;
  const most = mostProcessors(workload, seed, limit);
  while (retries <= MOST_RETRIES) {
    rules.checkClock();
    const { elements, area } = selection;
    if (area > worthwhile || elements.filter(({ tasks }) => !tasks).length > most) break;
    const staging = new Staging(workload, elements, rules.priority);
    const periods: number[] = [];
    for (const isEager of rules.eagerness) {
      const first = staging.allocate(working, isEager);
      if (!first) continue;
      onFullNetwork ??= elements.length;
      const traffic = trafficOf(workload, elements, first);
      const seatings = rules.topologies.map((name) => seat(name, traffic));
      const seating = chooseTopology(seatings);
      const { hops, nodeOf, overhead, missingLinks } = seating;
      const slots = staging.reschedule(first, (from, to) => hops(nodeOf[from], nodeOf[to]));
      const period = periodOf(slots);
      const extraElements = elements.length - onFullNetwork;
      if (period <= limit)
        return { elements, area, slots, period, seating, seatings, extraElements };
      // Only a missing link makes it later than on the full network, so there is one.
      const step = overhead / missingLinks;
      // A step that leaves this allocation in time would only give it again.
      periods.push(working - step * (1 + Math.floor((working - periodOf(first)) / step)));
    }
    if (periods.length > 0) [working, retries] = [Math.max(...periods), retries + 1];
    else if (!selection.grow()) break;
  }
  return undefined;
}

export function mostProcessors({ parts }: Workload, seed: number, period: number): number {
  return 8 + (4 * sum(parts[seed].times)) / period;
}

function periodOf(slots: Slot[]): number {
  return slots.reduce((latest, { finish }) => Math.max(latest, finish), 0);
}
