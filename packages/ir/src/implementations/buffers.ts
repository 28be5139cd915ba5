/** How much data waits between the tasks of a periodic schedule. */
import type { Application, Task, TaskGraph } from '../application/model';
import type { ScheduleEvaluation } from './judge';
import type { TaskRun } from './timeline';

export interface Buffer {
  graph: string;
  /** Edges of one name, such as those of an SDF channel, share a buffer. */
  name: string;
  /** An edge carries the attribute `tokens`, or else one. */
  tokens: number;
  volume: number;
}

/** Room is held from the start of the producer to the end of the consumer. */
interface Stay {
  start: number;
  /** In the consumer's own repetition, which is `laps` later. */
  end: number;
  laps: number;
  tokens: number;
  volume: number;
}

/** The most that each buffer holds at once. A schedule that does not repeat has none. */
export function sizeBuffers(
  { graphs }: Application,
  { tasks, period }: ScheduleEvaluation,
): Buffer[] {
  if (!period) return [];
  const runsOf = new Map<Task, TaskRun[][]>();
  for (const run of tasks) {
    if (!runsOf.has(run.task)) runsOf.set(run.task, []);
    (runsOf.get(run.task)![run.instance] ??= []).push(run);
  }
  return graphs.flatMap((graph) =>
    [...staysIn(graph, runsOf)].map(([name, stays]) => ({
      graph: graph.name,
      name,
      tokens: peak(stays, period, 'tokens'),
      volume: peak(stays, period, 'volume'),
    })),
  );
}

function staysIn(graph: TaskGraph, runsOf: Map<Task, TaskRun[][]>): Map<string, Stay[]> {
  const named = new Map(graph.tasks.map((task) => [task.name, runsOf.get(task)!]));
  const stays = new Map<string, Stay[]>();
  for (const {
    from,
    to,
    name = `${from} -> ${to}`,
    distance = 0,
    volume = 0,
    attributes,
  } of graph.edges) {
    if (!stays.has(name)) stays.set(name, []);
    named.get(from)!.forEach((senders, instance, { length }) => {
      const due = instance + distance;
      const end = Math.max(...named.get(to)![due % length].map((run) => run.end));
      stays.get(name)!.push({
        start: Math.min(...senders.map((run) => run.start)),
        end,
        laps: Math.floor(due / length),
        tokens: attributes?.tokens ?? 1,
        volume,
      });
    });
  }
  return stays;
}

/** Times this close, as a share of the period, are the same. */
const GRAIN = 1e9;

/** Plays the pipeline from its start, when all initial tokens are there, until it has settled. */
function peak(stays: Stay[], period: number, amount: 'tokens' | 'volume'): number {
  const tick = (time: number) => Math.round((time / period) * GRAIN);
  const settled =
    GRAIN + tick(stays.reduce((latest, { start, end }) => Math.max(latest, start, end), 0));
  const events: [time: number, change: number][] = [];
  let held = 0;
  for (const stay of stays) {
    held += stay[amount] * stay.laps;
    for (let time = tick(stay.start); time <= settled; time += GRAIN)
      events.push([time, stay[amount]]);
    for (let time = tick(stay.end); time <= settled; time += GRAIN)
      events.push([time, -stay[amount]]);
  }
  let most = held;
  for (const [, change] of events.sort((a, b) => a[0] - b[0] || a[1] - b[1]))
    most = Math.max(most, (held += change));
  return most;
}
