/** Simulated annealing of a plan. */
import type { FastRandom } from '@cosyra/solvers';
import type { Decoder } from './decoder';
import { Moves, type Pinning } from './moves';
import type { Solution } from './plan';
import { isBetter, meetsBound, type Score } from './score';

/** What every way of improving a schedule is given. */
export interface Effort {
  random: FastRandom;
  /** In the decoder's measure. */
  work: number;
  /** The best schedule known so far. */
  record: Score;
  lowerBound: number;
  isStopped(): boolean;
}

export interface Annealing {
  pinning: Pinning;
  /** The first temperature, in mean task times. */
  heat: number;
  /** The positions that may change; all if absent. */
  window?: [first: number, end: number];
}

const COOLING = 1 / 8;
/** How far the target lies below the record, in mean task times. */
const AMBITION = 0.15;
/** The temperature falls in this many stages. */
const STAGES = 48;

/** Starts from the decoder's plan, and gives the best schedule that it meets. */
export function anneal(decoder: Decoder, annealing: Annealing, effort: Effort): Solution {
  const { plan, margins } = decoder;
  const { pinning, heat, window: [first, end] = [0, plan.order.length] } = annealing;
  const { random, lowerBound } = effort;
  const moves = new Moves(plan, decoder.processors, pinning, random, first, end);
  const keys = new Float64Array(plan.order.length);

  function aim(): number {
    const record = isBetter(best, effort.record) ? best : effort.record;
    // While deadlines are missed, they alone steer.
    const target = record.lateness > 0 ? Infinity : record.makespan - AMBITION * margins.scale;
    decoder.target = Math.max(lowerBound, target);
    return decoder.decodeAll();
  }

  decoder.decodeAll();
  if (pinning === 'all') plan.pins.set(decoder.processors);
  let best = decoder.solution();
  const began = decoder.work;
  for (let stage = 0; stage < STAGES && !effort.isStopped(); stage++) {
    const until = began + (effort.work * (stage + 1)) / STAGES;
    if (decoder.work >= until) continue;
    const temperature = heat * margins.scale * COOLING ** (stage / STAGES);
    // In the order of time, neighbours in the list are the tasks that compete.
    if (stage % 4 === 3) {
      keys.set(decoder.starts);
      plan.sortBy(keys, first, end);
    }
    let price = aim();
    if (isBetter(decoder, best)) best = decoder.solution();
    while (decoder.work < until) {
      if (meetsBound(best, lowerBound)) return best;
      decoder.work += 2;
      moves.propose();
      if (plan.firstEdited === plan.order.length) continue;
      // Drawing the Metropolis threshold first lets the decoder give up on a bad move.
      const limit = price + temperature * random.exponential();
      const trial = decoder.decode(plan.firstEdited, limit);
      if (trial > limit) {
        plan.undo();
        continue;
      }
      plan.keep();
      price = trial;
      if (!isBetter(decoder, best)) continue;
      best = decoder.solution();
      price = aim();
    }
  }
  return isBetter(best, decoder) ? best : decoder.solution();
}
