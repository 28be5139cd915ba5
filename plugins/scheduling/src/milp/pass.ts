/** Exact scheduling by HiGHS, from the best list schedule. Deadlines are constraints. */
import { definePass, InputError, type Context } from '@cosyra/core';
import { leastMakespan, type Design, type Implementation } from '@cosyra/ir';
import { solveMilp, type MilpResult } from '@cosyra/solvers';
import { PLAIN_FEATURES, SchedulingProblem } from '../problem';
import { meetsBound } from '../search/anneal';
import { buildInstance, hasBuses, type Instance } from '../search/instance';
import { countDown, LIMIT_OPTIONS } from '../search/limits';
import { findMargins } from '../search/margins';
import { isBetter } from '../search/plan';
import { construct, implement, scoreOf, timingOf } from '../search/schedules';
import { decisionsOf, listActivities, retime } from './activities';
import { Formulation } from './formulation';

interface MilpOptions {
  seconds: number;
  iterations?: number;
  gap: number;
  writeLp: boolean;
}

/** Far more than HiGHS could solve, and about what it can load in a few seconds. */
const MOST_CONSTRAINTS = 300_000;
/** The share of the makespan to which the solver's figures hold. */
const PRECISION = 1e-6;

export const milp = definePass<MilpOptions>({
  name: 'milp',
  summary: 'Schedules optimally by mixed-integer programming, or says how far off it may be.',
  needs: ['application', 'platform'],
  provides: ['implementations'],
  honours: PLAIN_FEATURES,
  options: {
    type: 'object',
    properties: {
      ...LIMIT_OPTIONS,
      gap: {
        type: 'number',
        minimum: 0,
        maximum: 1,
        default: 0,
        description: 'Stops once the bound is within this share of the makespan.',
      },
      writeLp: {
        type: 'boolean',
        default: false,
        description: 'Writes the program as schedule.lp.',
      },
    },
  },
  async run(design, context) {
    design.implementations = [await scheduleExactly(design, context)];
  },
});

async function scheduleExactly(
  design: Design,
  context: Context<MilpOptions>,
): Promise<Implementation> {
  const { seconds, iterations, gap, writeLp } = context.options;
  const secondsLeft = countDown(seconds);
  const problem = new SchedulingProblem(design.application!, design.platform!);
  const instance = buildInstance(problem);
  refuseIfHuge(instance);
  const first = construct(problem, instance);
  const lowerBound = leastMakespan(design.application!, design.platform!);
  context.count('iterations', 0);
  if (meetsBound(first.solution, lowerBound) && !writeLp) return first.finish();

  const activities = listActivities(instance);
  const warm = first.solution.lateness === 0 ? timingOf(instance, first.solution) : undefined;
  const horizon = (warm && scoreOf(instance, warm).makespan) || findMargins(instance).horizon;
  const formulation = new Formulation(instance, activities, lowerBound, horizon);
  if (writeLp) context.writeFile('schedule.lp', formulation.milp.toLp());
  const start = warm && formulation.encode(decisionsOf(instance, activities, warm));
  const result = await solveMilp(formulation.milp, {
    seconds: secondsLeft(),
    iterations,
    gap,
    start,
  });
  context.count('iterations', result.iterations);

  const timing = result.values && retime(instance, activities, formulation.decode(result.values));
  const isImproved = timing && isBetter(scoreOf(instance, timing), first.solution);
  const implementation = isImproved ? implement(problem, timing) : first.finish();
  const { makespan, lateness } = isImproved ? scoreOf(instance, timing) : first.solution;
  if (result.status === 'infeasible' && lateness > 0) {
    context.warn(
      'no schedule keeps every deadline, as the solver has proved; this is a list schedule',
    );
  }
  const bound = provenBound(result, formulation, makespan);
  context.count('solved', Number(bound === makespan && lateness === 0));
  // A schedule that misses a deadline is still valid, and the solver's bound says nothing of those.
  const holdsForAll =
    lateness === 0 && instance.deadlines.every((deadline) => deadline >= makespan);
  return holdsForAll && bound > lowerBound
    ? { ...implementation, lowerBounds: { makespan: bound } }
    : implementation;
}

function provenBound(
  { bound }: MilpResult,
  { unit, isWhole }: Formulation,
  makespan: number,
): number {
  const time = bound * unit;
  const margin = PRECISION * makespan;
  if (!Number.isFinite(time) || time > makespan + margin) return 0;
  if (isWhole) return Math.ceil(time - margin);
  return time >= makespan - margin ? makespan : time - margin;
}

function refuseIfHuge(instance: Instance): void {
  const { taskCount, processorCount, inputs, links } = instance;
  const transfers = inputs.volumes.filter(Boolean).length;
  const constraints =
    (taskCount ** 2 * (processorCount + 3)) / 2 +
    (hasBuses(instance) ? (transfers ** 2 * (links.length + 3)) / 2 : transfers * processorCount);
  if (constraints <= MOST_CONSTRAINTS) return;
  throw new InputError(
    `${taskCount} tasks and ${transfers} transfers on ${processorCount} processors are too many ` +
      "for an exact program; select '--use schedule=anytime-search'",
  );
}
