import { sum } from '@cosyra/solvers';
import { timeOn, type Instance } from './instance';

/** What follows each task, which lets a part of a schedule show that the whole will be bad. */
export interface Margins {
  /** The task's least time. */
  times: Float64Array;
  /** The least time that passes between the task's end and the schedule's. */
  tails: Float64Array;
  /** When it must end for its own deadline, and those of its descendants, to be within reach. */
  dues: Float64Array;
  /** The mean time of a task, which is the unit of temperatures and of noise. */
  scale: number;
  /** Later than any schedule ends that leaves nothing needlessly idle. */
  horizon: number;
}

export function findMargins(instance: Instance): Margins {
  const { taskCount, outputs, topological, deadlines } = instance;
  const [shortest, longest] = timeRanges(instance);
  const tails = new Float64Array(taskCount);
  const dues = deadlines.slice();
  for (let at = taskCount - 1; at >= 0; at--) {
    const task = topological[at];
    for (let edge = outputs.offsets[task]; edge < outputs.offsets[task + 1]; edge++) {
      const next = outputs.tasks[edge];
      tails[task] = Math.max(tails[task], tails[next] + shortest[next]);
      dues[task] = Math.min(dues[task], dues[next] - shortest[next]);
    }
  }
  const latency = instance.links.reduce((most, link) => Math.max(most, link.latency), 0);
  const bandwidth = instance.links.reduce((least, link) => Math.min(least, link.bandwidth), 1);
  const sending = outputs.volumes.length * latency + sum(outputs.volumes) / bandwidth;
  const lastRelease = instance.releases.reduce((last, release) => Math.max(last, release), 0);
  const horizon = 2 * (lastRelease + sum(longest) + sending) || 1;
  return {
    times: shortest,
    tails,
    dues,
    scale: sum(shortest) / taskCount || horizon / taskCount,
    horizon,
  };
}

/** For each task, its least and its greatest time on a processor that can run it. */
export function timeRanges(instance: Instance): [Float64Array, Float64Array] {
  const { taskCount, processorCount, typeOf, given } = instance;
  const shortest = new Float64Array(taskCount).fill(Infinity);
  const longest = new Float64Array(taskCount);
  const samples = [...new Set(typeOf.subarray(0, processorCount))].map((type) =>
    typeOf.indexOf(type),
  );
  for (let task = 0; task < taskCount; task++) {
    for (const processor of samples) {
      const time = timeOn(instance, task, given[task] < 0 ? processor : given[task]);
      shortest[task] = Math.min(shortest[task], time);
      if (time < Infinity) longest[task] = Math.max(longest[task], time);
    }
  }
  return [shortest, longest];
}
