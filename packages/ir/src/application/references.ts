/** The names by which tasks, graphs and operations refer to one another outside of edges. */
import { adviseName, namesOf, type Problems } from '../records/names';
import type { Application, Task, TaskGraph } from './model';

export function qualifiedName(graph: { name: string }, task: { name: string }): string {
  return `${graph.name}/${task.name}`;
}

/** Finds a task by its name within a graph, or else as `graph/task`. */
export function taskFinder({
  graphs,
}: Application): (graph: TaskGraph, name: string) => Task | undefined {
  let known: Map<string, Task> | undefined;
  return (graph, name) => {
    known ??= new Map(
      graphs.flatMap((each) =>
        each.tasks.map((task) => [qualifiedName(each, task), task] as const),
      ),
    );
    return known.get(qualifiedName(graph, { name })) ?? known.get(name);
  };
}

export function checkReferences(application: Application, problems: Problems): void {
  const find = taskFinder(application);
  const graphNames = namesOf(application.graphs);
  for (const graph of application.graphs) {
    for (const name of graph.compatible ?? []) {
      if (graphNames.includes(name)) continue;
      problems.add(
        () => `there is no graph '${name}'; ${adviseName(name, graphNames)}`,
        graph.location,
      );
    }
    for (const task of graph.tasks) {
      const expect = (name: string, found?: Task) => {
        if (found && found !== task) return;
        problems.add(
          () =>
            `there is no other task '${name}'; ${adviseName(name, namesOf(graph.tasks.filter((each) => each !== task)))}`,
          task.location,
        );
      };
      task.excludes?.forEach((name) => expect(name, find(graph, name)));
      task.checks?.forEach((name) => expect(name, find(graph, qualifiedName(graph, { name }))));
      if (task.assertions) checkAssertions(task, problems);
      if (task.operations) checkOperations(task, problems);
      if (task.probabilities) checkProbabilities(task, graph, problems);
    }
  }
}

function checkAssertions({ assertions, location }: Task, problems: Problems): void {
  for (const { name, time, costs = {} } of assertions!) {
    if (time !== undefined || Object.keys(costs).length > 0) continue;
    problems.add(
      () => `assertion '${name}' needs a 'time', or 'costs' by processor type`,
      location,
    );
  }
}

function checkOperations({ name: cluster, operations, location }: Task, problems: Problems): void {
  if (operations!.length === 0)
    problems.add(
      () => `task '${cluster}' lists no operations; add one, or remove the list`,
      location,
    );
  problems.addRepeats(
    'node',
    operations!.map(({ name }) => ({ name, location })),
  );
  const earlier = new Set<string>();
  for (const { name, after = [] } of operations!) {
    for (const other of after.filter((each) => !earlier.has(each))) {
      problems.add(
        () =>
          `operation '${name}' of '${cluster}' waits for '${other}', which must stand before it in the list`,
        location,
      );
    }
    earlier.add(name);
  }
}

function checkProbabilities(
  { name, outcomes = [], probabilities, location }: Task,
  { edges }: TaskGraph,
  problems: Problems,
): void {
  const known = new Set(
    outcomes.concat(edges.flatMap(({ from, when }) => (from === name && when) || [])),
  );
  const stated = Object.entries(probabilities!);
  const isWhole = stated.length === known.size && stated.every(([outcome]) => known.has(outcome));
  if (isWhole && stated.some(([, probability]) => probability > 0)) return;
  problems.add(
    () =>
      `task '${name}' needs a probability for each of its outcomes (${[...known].join(', ') || 'it has none'}), not all of them 0`,
    location,
  );
}
