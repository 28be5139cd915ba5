/** Turns the problem's numbers back into the names that an implementation uses. */
import type { GraphInstance, ScheduledTask, ScheduledTransfer } from '@cosyra/ir';
import type { SchedulingProblem } from './problem';
import type { Transfer } from './schedule-builder';

export function instanceFields({ graphOf }: SchedulingProblem, task: number): GraphInstance {
  const { name, instance } = graphOf[task];
  const isAlone = graphOf[0].name === graphOf.at(-1)!.name;
  return { ...(!isAlone && { graph: name }), ...(instance > 0 && { instance }) };
}

export function taskEntry(
  problem: SchedulingProblem,
  task: number,
  processor: number,
  start: number,
  end: number,
): ScheduledTask {
  const { tasks, processors } = problem;
  return {
    task: tasks[task].name,
    processor: processors[processor],
    start,
    end,
    ...instanceFields(problem, task),
  };
}

export function transferEntry(
  problem: SchedulingProblem,
  { edge, link, start, end, route }: Transfer,
): ScheduledTransfer {
  const { precedence, tasks, links } = problem;
  const { sources, targets } = precedence;
  const [from, to] = [sources[edge], targets[edge]];
  const [outputs, inputs] = [precedence.edgesFrom(from), precedence.edgesInto(to)];
  const ordinal = (outputs.length < inputs.length ? outputs : inputs).filter(
    (other) => other < edge && sources[other] === from && targets[other] === to,
  ).length;
  return {
    ...instanceFields(problem, from),
    from: tasks[from].name,
    to: tasks[to].name,
    ...(ordinal > 0 && { ordinal }),
    route: [links[link].name],
    ...(route && {
      through: route.tiles.map((tile) => links[link].routes!.topology.positionOf(tile)),
    }),
    start,
    end,
  };
}
