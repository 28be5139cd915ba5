/**
 * Exact scheduling by HiGHS, from the best list schedule. Deadlines are constraints, and so is the
 * end of the hyperperiod: the program knows no work that runs on into the next.
 */
import { definePass, InputError, type Context } from '@cosyra/core';
import { leastMakespan, type Design, type Implementation } from '@cosyra/ir';
import { solveMilp, type MilpResult } from '@cosyra/solvers';
import { countDown, ENGINE_FEATURES, LIMIT_OPTIONS, SchedulingProblem } from '@cosyra/timetable';
import { buildInstance, hasBuses, needsEngine, type Instance } from '../search/instance';
import { findMargins } from '../search/margins';
import type { Solution } from '../search/plan';
import { construct, implement, timingOf, type Timing } from '../search/schedules';
import { areDeadlinesIdle, isBetter, meetsBound, scoreOf } from '../search/score';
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
  honours: ENGINE_FEATURES.filter((feature) => feature !== 'conditions'),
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

  const { hyperperiod = Infinity } = problem;
  const mayRunOn = needsEngine(problem, instance);
  const deadlines = instance.deadlines.map((deadline) => Math.min(deadline, hyperperiod));
  const confined = mayRunOn ? { ...instance, deadlines } : instance;
  const activities = listActivities(confined);
  const warm = warmStart(confined, first.solution);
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
  if (result.status === 'infeasible' && lateness > 0 && !warm) {
    const scope = mayRunOn ? ' that ends within the hyperperiod' : '';
    context.warn(
      `no schedule${scope} keeps every deadline, as the solver has proved; this is a list schedule`,
    );
  }
  const bound = provenBound(result, formulation, makespan);
  context.count('solved', Number(bound === makespan && lateness === 0));
  return areDeadlinesIdle(deadlines, { makespan, lateness }) && bound > lowerBound
    ? { ...implementation, lowerBounds: { makespan: bound } }
    : implementation;
}

function warmStart(instance: Instance, solution: Solution): Timing | undefined {
  const timing = solution.lateness === 0 ? timingOf(instance, solution) : undefined;
  return timing && scoreOf(instance, timing).lateness === 0 ? timing : undefined;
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
