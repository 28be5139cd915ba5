/** Finds the deadlines that a valid schedule misses, and says why. */
import type { Task, TaskGraph } from '../application/model';
import type { NumberedApplication } from '../application/numbering';
import { graphDeadline } from '../application/periods';
import type { Problem } from '../diagnostics';
import { findBindingChain } from './chain';
import { isLater, tidyTime } from './time';
import type { Run, TaskRun } from './timeline';

const MOST_CHAIN_NAMES = 8;

export interface DeadlineMiss extends Problem {
  /** What is late; for a graph's deadline, the task that ends last. */
  run: Run;
  /** Counted from time 0, also in a later instance. */
  deadline: number;
  /** The deadline is the end of the hyperperiod, and the run is in the way of the next. */
  isOverrun?: boolean;
}

interface Finish {
  last: TaskRun;
  /** No schedule ends it before this. */
  earliest: number;
}

/** Lists the misses, the latest first. `earliestEnds` tells which of them no schedule can avoid. */
export function findMisses(
  runs: TaskRun[],
  { tasks, graphOf, instances }: NumberedApplication,
  earliestEnds: Float64Array,
): { misses: DeadlineMiss[]; softMisses: DeadlineMiss[] } {
  const misses: (DeadlineMiss | undefined)[] = [];
  const softMisses: typeof misses = [];
  let next = 0;
  let whole: Finish | undefined;
  tasks.forEach((task, number) => {
    const [graph, instance] = [graphOf[number], instances?.[number] ?? 0];
    const finish = { last: runs[next], earliest: earliestEnds[number] };
    for (
      ;
      runs[next]?.task === task && runs[next].instance === instance && runs[next].graph === graph;
      next++
    ) {
      if (runs[next].end > finish.last.end) finish.last = runs[next];
    }
    if (task.deadline !== undefined) misses.push(hold(task, finish, task.deadline));
    if (task.softDeadline !== undefined)
      softMisses.push(hold(task, finish, task.softDeadline, 'soft deadline'));

    whole ??= finish;
    if (finish.last.end > whole.last.end) whole.last = finish.last;
    whole.earliest = Math.max(whole.earliest, finish.earliest);
    if (task !== graph.tasks.at(-1)) return;
    const deadline = graphDeadline(graph);
    if (deadline !== undefined)
      misses.push(
        hold(graph, whole, deadline, graph.deadline === undefined ? 'period' : 'deadline'),
      );
    whole = undefined;
  });
  return { misses: latestFirst(misses), softMisses: latestFirst(softMisses) };
}

function latestFirst(misses: (DeadlineMiss | undefined)[]): DeadlineMiss[] {
  const lateness = ({ run, deadline }: DeadlineMiss) => run.end - deadline;
  return misses.filter((miss) => miss !== undefined).sort((a, b) => lateness(b) - lateness(a));
}

function hold(
  owner: Task | TaskGraph,
  { last: run, earliest }: Finish,
  allowed: number,
  limit = 'deadline',
): DeadlineMiss | undefined {
  const offset = offsetOf(run);
  const deadline = offset + allowed;
  if (!isLater(run.end, deadline)) return undefined;
  const { name, location } = owner;
  const within = offset > 0 ? ` in instance ${run.instance}, counted from its start` : '';
  const advice = isLater(earliest, deadline)
    ? `no schedule on this platform ends it before ${since(offset, earliest)}, so relax the ${limit}`
    : `relax the ${limit}, add processors or try another scheduler`;
  const message =
    `${'tasks' in owner ? 'graph' : 'task'} '${name}' ends at ${since(offset, run.end)}${within}, ` +
    `after its ${limit} of ${allowed}; ${advice}`;
  return { message, ...(location && { location }), run, deadline };
}

function offsetOf({ graph, instance }: Run): number {
  return instance * (graph.period ?? 0);
}

/** A difference has fewer good digits than the times themselves. */
function since(offset: number, time: number): number {
  return offset > 0 ? Number((time - offset).toPrecision(12)) : tidyTime(time);
}

/** Sentences on the chain that binds, the resource that it queues for, and a value that would work. */
export function explainMiss({ run, isOverrun }: DeadlineMiss): string[] {
  const chain = findBindingChain(run);
  const names = chain.flatMap((step) => ('task' in step.run ? step.run.task.name : []));
  if (names.length > MOST_CHAIN_NAMES)
    names.splice(3, names.length - 6, `${names.length - 6} more`);
  let moving = 0;
  const queues = new Map<string, number>();
  chain.forEach((step, at) => {
    const { resource, start, end } = step.run;
    if (!('task' in step.run)) moving += end - start;
    if (chain[at + 1]?.waitsFor === 'resource')
      queues.set(resource, (queues.get(resource) ?? 0) + end - start);
  });
  const rounded = (time: number) => Number(time.toPrecision(12));
  const [longest] = [...queues].sort((a, b) => b[1] - a[1]);
  return [
    `the chain that binds runs without a break from ${tidyTime(chain[0].run.start)}: ${names.join(', ')}` +
      (moving > 0 ? `, with ${rounded(moving)} in transfers` : ''),
    longest
      ? `the resource that binds is '${longest[0]}': the chain waits ${rounded(longest[1])} for it to be free`
      : 'the chain waits for no busy resource, so only faster tasks or transfers shorten it',
    ...(isOverrun
      ? []
      : [`this schedule would keep a deadline of ${since(offsetOf(run), run.end)}`]),
  ];
}
