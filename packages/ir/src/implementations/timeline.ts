/** An implementation with its names resolved and its implied transfers filled in. */
import type { Task, TaskEdge, TaskGraph } from '../application/model';

export interface Occupation {
  graph: TaskGraph;
  /** The name of a processor or a link. */
  resource: string;
  start: number;
  end: number;
}

export interface TaskRun extends Occupation {
  task: Task;
}

export interface TransferRun extends Occupation {
  edge: TaskEdge;
  sender: TaskRun;
  receiver: TaskRun;
}

export interface Timeline {
  /** In the application's order. */
  tasks: TaskRun[];
  transfers: TransferRun[];
}

export function groupByResource<Run extends Occupation>(runs: Run[]): Map<string, Run[]> {
  const groups = new Map<string, Run[]>();
  for (const run of runs) {
    const group = groups.get(run.resource);
    if (group) group.push(run);
    else groups.set(run.resource, [run]);
  }
  for (const group of groups.values()) group.sort((a, b) => a.start - b.start || a.end - b.end);
  return groups;
}
