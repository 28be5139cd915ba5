/**
 * Xie and Wolf, "Allocation and scheduling of conditional task graph in hardware/software
 * co-synthesis". One pass chooses processors and times together. Work is appended to its resource,
 * after all that it does not exclude, so that one schedule serves every outcome.
 */
import type { Context } from '@cosyra/core';
import {
  defineScheduler,
  instanceFields,
  meanDelay,
  roundRank,
  ScheduleBuilder,
  type Placement,
  type SchedulingProblem,
} from '@cosyra/timetable';
import { labelBranches } from './branch-labels';

interface UrgencyOptions {
  weight: 'mean' | 'median';
  exclusion: 'labels' | 'guards' | 'none';
}

const options = {
  type: 'object',
  properties: {
    weight: {
      type: 'string',
      enum: ['mean', 'median'],
      default: 'mean',
      description: "Which of a task's times on the processors counts towards static urgency.",
    },
    exclusion: {
      type: 'string',
      enum: ['labels', 'guards', 'none'],
      default: 'labels',
      description:
        "What may share a slot: by the paper's branch labels, by guards, which need no nesting, or nothing.",
    },
  },
};

export const staticUrgency = defineScheduler<UrgencyOptions>({
  name: 'static-urgency',
  summary: 'Appends tasks by their distance to the end, with exclusive branches sharing slots.',
  options,
  schedule(problem, context) {
    const builder = openSchedule(problem, context);
    const urgencies = staticUrgencies(problem, context.options.weight).map(roundRank);
    const order = [...problem.precedence.topologicalOrder()].sort(
      (a, b) => urgencies[b] - urgencies[a],
    );
    for (const task of order) builder.place(builder.earliestFinish(task));
    return builder.finish();
  },
});

export const dynamicUrgency = defineScheduler<UrgencyOptions>({
  name: 'dynamic-urgency',
  summary: 'Chooses each task with its processor, with exclusive branches sharing slots.',
  options,
  schedule(problem, context) {
    const { precedence } = problem;
    const builder = openSchedule(problem, context);
    const urgencies = staticUrgencies(problem, context.options.weight);
    const inHardware = problem.tasks.map((_, task) => softwareTimes(problem, task).length === 0);
    const waiting = problem.tasks.map((_, task) => precedence.edgesInto(task).length);
    const ready = [...waiting.keys()].filter((task) => waiting[task] === 0);
    const earlierEnds = new Float64Array(problem.tasks.length * problem.processors.length);
    while (ready.length > 0) {
      const first = ready.filter((task) => inHardware[task]);
      const placement = mostUrgent(
        problem,
        builder,
        first.length > 0 ? first : ready,
        urgencies,
        earlierEnds,
      );
      builder.place(placement);
      ready.splice(ready.indexOf(placement.task), 1);
      for (const edge of precedence.edgesFrom(placement.task)) {
        if (--waiting[precedence.targets[edge]] === 0) ready.push(precedence.targets[edge]);
      }
    }
    return builder.finish();
  },
});

/** The longest way from each task to the end. A fork thereby takes its longest branch. */
export function staticUrgencies(
  problem: SchedulingProblem,
  weight: UrgencyOptions['weight'],
): Float64Array {
  return problem.precedence.longestPathsFrom((task) => {
    const times = softwareTimes(problem, task).sort((a, b) => a - b);
    const { length } = times;
    if (length === 0) return Math.min(...problem.processors.map((_, at) => problem.time(task, at)));
    if (weight === 'median') return (times[(length - 1) >> 1] + times[length >> 1]) / 2;
    return times.reduce((sum, time) => sum + time) / length;
  }, meanDelay(problem));
}

function softwareTimes(problem: SchedulingProblem, task: number): number[] {
  return problem.isHardware
    .map((isHardware, processor) => (isHardware ? Infinity : problem.time(task, processor)))
    .filter((time) => time < Infinity);
}

/**
 * Dynamic urgency is the static one less the end. Ties go to the shorter time, then the first task.
 * With no choice of link an end can only grow, so one from an earlier round may rule a pair out.
 */
function mostUrgent(
  problem: SchedulingProblem,
  builder: ScheduleBuilder,
  tasks: number[],
  urgencies: Float64Array,
  earlierEnds: Float64Array,
): Placement {
  const time = ({ task, processor }: Placement) => problem.time(task, processor);
  let best: Placement | undefined;
  let greatest = -Infinity;
  for (const task of tasks) {
    for (let processor = 0; processor < problem.processors.length; processor++) {
      const pair = task * problem.processors.length + processor;
      if (urgencies[task] - earlierEnds[pair] * (1 - 1e-9) < greatest) continue;
      const placement = builder.placementOn(task, processor);
      if (problem.links.length <= 1) earlierEnds[pair] = placement?.end ?? Infinity;
      if (!placement) continue;
      const lead = urgencies[task] - placement.end - greatest;
      const isTie = Math.abs(lead) <= 1e-12 * placement.end;
      if (isTie ? (time(placement) - time(best!) || task - best!.task) >= 0 : lead < 0) continue;
      [best, greatest] = [placement, urgencies[task] - placement.end];
    }
  }
  // With no placement at all, this says which task is stranded.
  return best ?? builder.earliestFinish(tasks[0]);
}

/** Also writes the branch labels, where they decide. */
function openSchedule(
  problem: SchedulingProblem,
  context: Context<UrgencyOptions>,
): ScheduleBuilder {
  const { conditions, tasks } = problem;
  const { exclusion } = context.options;
  if (exclusion === 'guards') return new ScheduleBuilder(problem, { appends: true });
  if (exclusion === 'none' || conditions.outcomes.size === 0) {
    return new ScheduleBuilder(problem, { appends: true, guarding: { ofTask: [], ofEdge: [] } });
  }
  const guarding = labelBranches(conditions);
  const rows = tasks.flatMap(({ name }, task) => {
    if (problem.graphOf[task].instance > 0) return [];
    const label = (guarding.ofTask[task]?.branches ?? []).map(({ fork, outcome }) => [
      tasks[fork].name,
      conditions.outcomes.get(fork)![outcome],
    ]);
    return JSON.stringify({ ...instanceFields(problem, task), task: name, label });
  });
  context.writeFile('branch-labels.json', `[\n${rows.join(',\n')}\n]\n`);
  return new ScheduleBuilder(problem, { appends: true, guarding });
}
