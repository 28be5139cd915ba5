/** List scheduling of a process graph, in the order of time, with the paper's three priorities. */
import { Heap } from '@cosyra/solvers';
import type { ProcessGraph } from './graph';

/** Orders processes as for `sort`, the one to start first at the front. */
export type Priority = (graph: ProcessGraph) => (first: number, second: number) => number;

export const byCriticalPath: Priority =
  ({ levels }) =>
  (a, b) =>
    levels[b] - levels[a] || a - b;

/** The least slack before the latest start. Without deadlines it ranks just as the critical path does. */
export const byUrgency: Priority = (graph) => {
  const { processes, order, levels } = graph;
  const horizon = processes.reduce(
    (latest, { deadline }) => (deadline < Infinity ? Math.max(latest, deadline) : latest),
    levels[order[0]],
  );
  // Counted back from the horizon, so that no rounding parts it from the critical path.
  const leads = new Float64Array(processes.length);
  for (const process of order.toReversed()) {
    const { deadline, time } = processes[process];
    leads[process] =
      time +
      graph
        .successors(process)
        .reduce((most, next) => Math.max(most, leads[next]), Math.max(0, horizon - deadline));
  }
  return (a, b) => leads[b] - leads[a] || a - b;
};

/** What is left of the critical path after its leading run on the process's own resource. */
export const byPartialCriticalPath: Priority = (graph) => {
  const { processes, order, levels } = graph;
  const rests = new Float64Array(processes.length);
  for (const process of order.toReversed()) {
    let longest = -1;
    for (const next of graph.successors(process)) {
      const rest =
        processes[next].resource === processes[process].resource ? rests[next] : levels[next];
      if (levels[next] < longest || (levels[next] === longest && rest <= rests[process])) continue;
      [longest, rests[process]] = [levels[next], rest];
    }
  }
  return (a, b) => rests[b] - rests[a] || levels[b] - levels[a] || a - b;
};

/** The start of each process. No resource is left idle while a process is ready for it. */
export function listSchedule(graph: ProcessGraph, priority: Priority): Float64Array {
  const { processes, precedence } = graph;
  const compare = priority(graph);
  const starts = new Float64Array(processes.length);
  const endOf = (process: number) => starts[process] + processes[process].time;
  const waiting = Int32Array.from(processes, (_, process) => precedence.edgesInto(process).length);
  const running = new Heap<number>((a, b) => endOf(a) - endOf(b));
  const ready = Array.from({ length: graph.resourceCount }, () => new Heap(compare));
  const isBusy = new Uint8Array(graph.resourceCount);
  const stirred = new Set<number>();
  let now = 0;

  function start(process: number): void {
    starts[process] = now;
    running.push(process);
  }

  function finish(process: number): void {
    if (processes[process].isSerial) {
      isBusy[processes[process].resource] = 0;
      stirred.add(processes[process].resource);
    }
    for (const next of graph.successors(process)) {
      if (--waiting[next] > 0) continue;
      const { isSerial, resource } = processes[next];
      if (isSerial) {
        ready[resource].push(next);
        stirred.add(resource);
      } else start(next);
    }
  }

  start(graph.order[0]);
  while (running.size > 0) {
    now = endOf(running.peek()!);
    while (running.size > 0 && endOf(running.peek()!) === now) finish(running.pop());
    for (const resource of stirred) {
      if (isBusy[resource] || ready[resource].size === 0) continue;
      isBusy[resource] = 1;
      start(ready[resource].pop());
    }
    stirred.clear();
  }
  return starts;
}
