/**
 * Forward-backward improvement: tasks are scheduled back from the end in the order of their ends,
 * then forwards in the order that gave. Each round closes gaps all over the schedule for the price
 * of two decodings, so it suits large graphs. Noise in the order keeps it from settling.
 */
import type { Effort } from './anneal';
import type { Decoder } from './decoder';
import { ANY } from './instance';
import type { Solution } from './plan';
import { isBetter, meetsBound } from './score';

/** In mean task times. */
const MOST_NOISE = 1.5;
const TEMPERATURE = 0.02;

/** Starts from the plan of `forward`. `backward` decodes the mirrored instance. */
export function justify(forward: Decoder, backward: Decoder, effort: Effort): Solution {
  const { random, lowerBound } = effort;
  const { scale } = forward.margins;
  const keys = new Float64Array(forward.instance.taskCount);
  const sortingWork = keys.length * Math.log2(keys.length + 1) * 0.5;

  function turn(source: Schedule, decoder: Decoder, noise: number, keepsMapping: boolean): void {
    const { plan } = decoder;
    for (let task = 0; task < keys.length; task++) {
      keys[task] = noise * random.fraction() - source.ends[task];
    }
    plan.setOrder(source.order.toReversed());
    plan.sortBy(keys);
    if (keepsMapping) plan.pins.set(source.processors);
    else plan.pins.fill(ANY);
    decoder.decodeAll();
    forward.work += sortingWork;
  }

  forward.decodeAll();
  let current = snapshot(forward);
  let best: Solution = forward.solution();
  const until = forward.work + backward.work + effort.work;
  while (forward.work + backward.work < until && !effort.isStopped()) {
    if (meetsBound(best, lowerBound)) break;
    const keepsMapping = random.below(4) === 0;
    turn(current, backward, MOST_NOISE * scale * random.fraction(), keepsMapping);
    turn(snapshot(backward), forward, 0, keepsMapping);
    const allowance = TEMPERATURE * scale * random.exponential();
    if (isBetter({ ...current, makespan: current.makespan + allowance }, forward)) continue;
    current = snapshot(forward);
    if (!isBetter(best, forward)) best = forward.solution();
  }
  return best;
}

interface Schedule extends Solution {
  ends: Float64Array;
}

function snapshot(decoder: Decoder): Schedule {
  return { ...decoder.solution(), ends: decoder.ends.slice() };
}
