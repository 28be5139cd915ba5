import type { TaskGraph, Task } from '../application/model';
import type { Problem } from '../diagnostics';
import { isLater, tidyTime } from './time';
import type { TaskRun } from './timeline';

/** A task's or a graph's deadline that a valid schedule does not keep. */
export interface DeadlineMiss extends Problem {
  /** The task that is late; for a graph's deadline, the one that ends last. */
  run: TaskRun;
  deadline: number;
}

/** Lists the misses, the latest first. `earliestEnds` tells which of them no schedule can avoid. */
export function findMisses(runs: TaskRun[], earliestEnds: Float64Array): DeadlineMiss[] {
  const misses: DeadlineMiss[] = [];

  function hold(noun: string, owner: Task | TaskGraph, run: TaskRun, earliest: number): void {
    const { name, deadline, location } = owner;
    if (deadline === undefined || !isLater(run.end, deadline)) return;
    const end = tidyTime(run.end);
    const advice = isLater(earliest, deadline)
      ? `no schedule on this platform ends it before ${tidyTime(earliest)}, so relax the deadline`
      : 'relax the deadline, add processors or try another scheduler';
    const message = `${noun} '${name}' ends at ${end}, after its deadline of ${deadline}; ${advice}`;
    misses.push({ message, ...(location && { location }), run, deadline });
  }

  const finishes = new Map<TaskGraph, { last: TaskRun; earliest: number }>();
  runs.forEach((run, task) => {
    hold('task', run.task, run, earliestEnds[task]);
    const finish = finishes.get(run.graph) ?? { last: run, earliest: 0 };
    if (run.end > finish.last.end) finish.last = run;
    finish.earliest = Math.max(finish.earliest, earliestEnds[task]);
    finishes.set(run.graph, finish);
  });
  for (const [graph, { last, earliest }] of finishes) hold('graph', graph, last, earliest);
  return misses.sort((a, b) => b.run.end - b.deadline - (a.run.end - a.deadline));
}
