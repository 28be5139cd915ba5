/** A first layout for a large, sparse problem: its shape, laid on the slots and then ironed flat. */
import type { FastRandom } from '@cosyra/solvers';
import { dot, embed, type Points } from './embedding';
import { costOf, distanceOf, Layout } from './layout';
import type { Problem } from './problem';

/** Rounds that bring nothing, after which ironing ends. */
const PATIENCE = 3;

export function spectralStart(
  problem: Problem,
  random: FastRandom,
  isStopped: () => boolean,
): Int32Array {
  const places = placesOf(problem);
  const shape = embed(problem, places.length, random);
  // Where there is room to spare, the cores keep their shape or else huddle.
  const spreads =
    random.below(3) > 0
      ? shape.map((axis) => Math.sqrt(dot(axis, axis)) || 1e-9)
      : shape.map(() => 1);
  const slots = chooseSlots(problem, places, spreads);
  const distance = distanceOf(problem);
  let slotOf = layOut(problem, shape, places, slots);
  let best = { slotOf, cost: costOf(problem, distance, slotOf) };
  for (let failures = 0; failures < PATIENCE && !isStopped(); failures++) {
    const positions = places.map((axis) =>
      Float64Array.from(slotOf.subarray(0, problem.coreCount), (slot) => axis[slot]),
    );
    const steps = 1 + random.below(8);
    slotOf = layOut(
      problem,
      positions.map((axis) => smooth(problem, axis, steps)),
      places,
      slots,
    );
    const cost = costOf(problem, distance, slotOf);
    if (cost < 0.998 * best.cost) failures = -1;
    if (cost < best.cost) best = { slotOf, cost };
  }
  return best.slotOf;
}

/** The slots' coordinates along the axes that the network extends in, longest first. */
function placesOf({ tileOf, geometry }: Problem): Int32Array[] {
  const extent = (axis: Int32Array): number => axis.reduce((most, value) => Math.max(most, value));
  return geometry.coordinates
    .map((values) => tileOf.map((tile) => values[tile]))
    .filter((axis) => extent(axis) > 0)
    .sort((left, right) => extent(right) - extent(left));
}

/** As many slots as there are cores, in a box of the given proportions. */
function chooseSlots(
  { coreCount, tileOf }: Problem,
  places: Int32Array[],
  spreads: number[],
): number[] {
  const reaches = Array.from(tileOf, (_, slot) =>
    Math.max(...places.map((axis, at) => (axis[slot] + 0.5) / spreads[at])),
  );
  return [...tileOf.keys()]
    .sort((left, right) => reaches[left] - reaches[right])
    .slice(0, coreCount);
}

/** Moves each point towards the middle of its partners. */
function smooth(
  { partners: { starts, items } }: Problem,
  axis: Float64Array,
  steps: number,
): Float64Array {
  for (let step = 0; step < steps; step++) {
    axis = axis.map((value, core, last) => {
      for (let at = starts[core]; at < starts[core + 1]; at++) value += last[items[at]];
      return value / (1 + starts[core + 1] - starts[core]);
    });
  }
  return axis;
}

/** Halves the slots across their longest side, again and again, and the points in the same order. */
function layOut(
  problem: Problem,
  points: Points,
  places: Int32Array[],
  allSlots: number[],
): Int32Array {
  const layout = new Layout(problem);
  const pending = [{ cores: [...points[0].keys()], slots: allSlots }];
  for (let part = pending.pop(); part; part = pending.pop()) {
    const { cores, slots } = part;
    const { axis, low, high } = longestSide(places, slots);
    if (low === high) {
      cores.forEach((core, at) => layout.move(core, slots[at]));
      continue;
    }
    const isBelow = (slot: number): boolean => 2 * places[axis][slot] < low + high;
    const below = slots.filter(isBelow);
    cores.sort((left, right) => points[axis][left] - points[axis][right]);
    pending.push(
      { cores: cores.slice(0, below.length), slots: below },
      { cores: cores.slice(below.length), slots: slots.filter((slot) => !isBelow(slot)) },
    );
  }
  return layout.slotOf;
}

function longestSide(
  places: Int32Array[],
  slots: number[],
): { axis: number; low: number; high: number } {
  let longest = { axis: 0, low: 0, high: 0 };
  places.forEach((values, axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (const slot of slots)
      [low, high] = [Math.min(low, values[slot]), Math.max(high, values[slot])];
    if (high - low > longest.high - longest.low) longest = { axis, low, high };
  });
  return longest;
}
