/** One iteration of the search, in whichever thread: a tactic from the portfolio, tried once. */
import { FastRandom, type Step } from '@cosyra/solvers';
import { anneal, type Effort } from './anneal';
import type { Decoder } from './decoder';
import { ANY, mirror, type Instance } from './instance';
import { justify } from './justify';
import { ListDecoder } from './list-decoder';
import { isBetter, type Score, type Solution } from './plan';
import type { Tactic } from './portfolio';
import { annealWindows } from './windows';

export interface SearchInput {
  instance: Instance;
  seed: number;
  lowerBound: number;
  /** The constructive result's makespan, from which mirrored deadlines are counted. */
  horizon: number;
}

export interface Job {
  iteration: number;
  tactic: Tactic;
  work: number;
  record: Score;
  /** Without one, the tactic starts from a list schedule with random priorities. */
  start?: Solution;
}

export const KERNEL = { file: __filename, name: 'improveSchedule' };

export function improveSchedule(input: SearchInput): Step<Job, Solution> {
  const { instance, seed, lowerBound, horizon } = input;
  const forward = new ListDecoder(instance);
  const backward = new ListDecoder(mirror(instance, horizon));
  return ({ iteration, tactic, work, record, start }, isStopped) => {
    const random = new FastRandom(seed, iteration);
    const effort: Effort = { random, work, record, lowerBound, isStopped };
    // Work is summed in doubles, so what earlier jobs left would show in the rounding.
    forward.work = backward.work = 0;
    const isMirrored = tactic.origin === 'mirror';
    const decoder = isMirrored ? backward : forward;
    if (start) decoder.load(start);
    else prioritise(decoder, random);
    if (!start && tactic.pinning === 'all') crowd(decoder, random);

    if (tactic.method === 'justify') return justify(forward, backward, effort);
    if (tactic.method === 'windows') return annealWindows(forward, backward, tactic, effort);
    if (start && tactic.pinning !== 'all') decoder.plan.pins.fill(ANY);
    const found = anneal(decoder, tactic, effort);
    if (!isMirrored) return found;
    forward.load({ ...found, order: found.order.reverse() });
    return forward.solution();
  };
}

/** Where data is dear, list scheduling spreads tasks too far, so this also tries fewer processors. */
function crowd(decoder: Decoder, random: FastRandom): void {
  const { processorCount } = decoder.instance;
  decoder.decodeAll();
  const spread = decoder.solution();
  decoder.openProcessors = 1 + random.below(processorCount);
  decoder.decodeAll();
  decoder.openProcessors = processorCount;
  decoder.load(isBetter(spread, decoder) ? spread : decoder.solution());
}

/** Orders tasks by their distance to the end, with noisy times and a random weight on data. */
function prioritise({ plan, instance, margins }: Decoder, random: FastRandom): void {
  const { outputs, topological, links } = instance;
  const weight = random.fraction() / (links[0]?.bandwidth ?? 1);
  const keys = new Float64Array(instance.taskCount);
  for (const task of topological.toReversed()) {
    let latest = Math.min(margins.horizon, instance.deadlines[task]);
    for (let edge = outputs.offsets[task]; edge < outputs.offsets[task + 1]; edge++) {
      latest = Math.min(latest, keys[outputs.tasks[edge]] - weight * outputs.volumes[edge]);
    }
    keys[task] = latest - margins.times[task] * (1 + random.fraction() / 2);
  }
  plan.setOrder(topological);
  plan.sortBy(keys);
  plan.pins.fill(ANY);
}
