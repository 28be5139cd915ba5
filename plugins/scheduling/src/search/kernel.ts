/** One iteration of the search, in whichever thread: a tactic from the portfolio, tried once. */
import { FastRandom, type Step } from '@cosyra/solvers';
import { SchedulingProblem } from '@cosyra/timetable';
import { anneal, type Effort } from './anneal';
import type { Decoder } from './decoder';
import { EngineDecoder } from './engine-decoder';
import { exhaust, type Finding } from './exhaust';
import { ANY, mirror, type Instance, type System } from './instance';
import { justify } from './justify';
import { ListDecoder } from './list-decoder';
import type { Solution } from './plan';
import type { Tactic } from './portfolio';
import { isBetter, type Score } from './score';
import { annealWindows } from './windows';

export interface SearchInput {
  instance: Instance;
  seed: number;
  lowerBound: number;
  /** The constructive result's makespan, from which mirrored deadlines are counted. */
  horizon: number;
  /** Present if only the timetable engine can say what a solution's schedule is. */
  system?: System;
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

export function improveSchedule(input: SearchInput): Step<Job, Finding> {
  const { instance, seed, lowerBound, horizon, system } = input;
  const forward = new ListDecoder(instance);
  const backward = new ListDecoder(mirror(instance, horizon));
  const problem = system && new SchedulingProblem(system.application, system.platform);
  const engine = problem && new EngineDecoder(problem, instance, forward.margins);
  const truth = engine ?? forward;

  return ({ iteration, tactic, work, record, start }, isStopped) => {
    const random = new FastRandom(seed, iteration);
    const effort: Effort = { random, work, record, lowerBound, isStopped };
    // Work is summed in doubles, so what earlier jobs left would show in the rounding.
    forward.work = backward.work = truth.work = 0;
    if (engine) engine.isStopped = isStopped;
    const decoder = tactic.origin === 'mirror' ? backward : tactic.isRough ? forward : truth;
    if (start) decoder.load(start);
    else prioritise(decoder, random);
    if (!start && tactic.pinning === 'all') crowd(decoder, random);

    const found = apply(tactic, decoder, backward, effort);
    if (decoder === truth) return found;
    truth.load(decoder === backward ? { ...found, order: found.order.reverse() } : found);
    return truth.solution();
  };
}

function apply(tactic: Tactic, decoder: Decoder, backward: Decoder, effort: Effort): Finding {
  if (tactic.method === 'justify') return justify(decoder, backward, effort);
  if (tactic.method === 'windows') return annealWindows(decoder, backward, tactic, effort);
  if (tactic.pinning !== 'all') decoder.plan.pins.fill(ANY);
  if (tactic.method === 'anneal') return anneal(decoder, tactic, effort);
  const known = anneal(decoder, tactic, { ...effort, work: effort.work / 20 });
  return exhaust(decoder.instance, decoder.margins, known, effort);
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
