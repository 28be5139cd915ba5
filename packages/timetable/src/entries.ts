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
  linkName = problem.links[link].name,
): ScheduledTransfer {
  const { tasks, links, edges } = problem;
  const { from, to } = problem.endsOf(edge);
  const { distance } = edges[edge];
  const ordinal = ordinalOf(problem, edge);
  return {
    ...instanceFields(problem, from),
    from: tasks[from].name,
    to: tasks[to].name,
    ...(distance && { distance }),
    ...(ordinal > 0 && { ordinal }),
    route: [linkName],
    ...(route && {
      through: route.tiles.map((tile) => links[link].routes!.topology.positionOf(tile)),
    }),
    start,
    end,
  };
}

/** How many edges before this one have the same ends and distance. */
function ordinalOf(problem: SchedulingProblem, edge: number): number {
  const { precedence, carried, edges } = problem;
  const { sources, targets } = precedence;
  const { from, to } = problem.endsOf(edge);
  if (edge >= sources.length) {
    return carried.filter(
      (other, at) =>
        sources.length + at < edge &&
        other.from === from &&
        other.to === to &&
        edges[sources.length + at].distance === edges[edge].distance,
    ).length;
  }
  const [outputs, inputs] = [precedence.edgesFrom(from), precedence.edgesInto(to)];
  return (outputs.length < inputs.length ? outputs : inputs).filter(
    (other) => other < edge && sources[other] === from && targets[other] === to,
  ).length;
}
