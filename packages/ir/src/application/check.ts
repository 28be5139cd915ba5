import type { Problem } from '../diagnostics';
import { adviseName, namesOf, Problems } from '../records/names';
import { checkShape } from '../records/shape';
import { checkConditions } from './guards';
import type { Application, TaskGraph } from './model';
import { numberApplication, orderEdges, type NumberedApplication } from './numbering';
import { checkHyperperiod } from './periods';
import { checkReferences } from './references';
import { APPLICATION_SHAPE } from './text';

const MOST_CYCLE_NAMES = 12;

/** Finds what is wrong with an application, whatever data it is given. */
export function checkApplication(application: Application): Problem[] {
  return inspectApplication(application).problems;
}

/** Also hands on the numbering, which is most of the cost, if there is no problem. */
export function inspectApplication(application: Application): {
  problems: Problem[];
  numbered?: NumberedApplication;
} {
  const malformed = checkShape(application, APPLICATION_SHAPE, 'application');
  if (malformed.length > 0) return { problems: malformed };

  const problems = new Problems();
  if (application.graphs.length === 0) problems.add(() => 'the application has no graph; add one');
  problems.addRepeats('graph', application.graphs);
  const numbered = numberApplication(application);
  for (const graph of application.graphs) {
    const distinct = numbered.numbers.get(graph.name)!.size;
    if (distinct !== graph.tasks.length) problems.addRepeats('task', graph.tasks);
    checkTasks(graph, problems);
    checkDistances(graph, problems);
    checkBlocks(graph, problems);
  }
  for (const { edge, graph, from, to } of [...numbered.edges, ...numbered.carried]) {
    if (from >= 0 && to >= 0) continue;
    const name = from < 0 ? edge.from : edge.to;
    problems.add(
      () => `there is no task '${name}'; ${adviseName(name, namesOf(graph.tasks))}`,
      edge.location,
    );
  }
  if (problems.found.length === 0) checkAcyclic(numbered, problems);
  if (problems.found.length === 0) checkConditions(numbered, problems);
  checkReferences(application, problems);
  checkHyperperiod(application, problems);
  return problems.found.length > 0 ? { problems: problems.found } : { problems: [], numbered };
}

function checkTasks(graph: TaskGraph, problems: Problems): void {
  if (graph.tasks.length === 0) {
    problems.add(() => `graph '${graph.name}' has no tasks; add at least one`, graph.location);
  }
  for (const { name, time, costs, operations, location } of graph.tasks) {
    if (time === undefined && !operations && Object.keys(costs ?? {}).length === 0) {
      problems.add(() => `task '${name}' needs a 'time', or 'costs' by processor type`, location);
    }
  }
}

/** Data from an earlier iteration would be missing whenever that took another branch. */
function checkDistances({ name, edges }: TaskGraph, problems: Problems): void {
  const carried = edges.find(({ distance }) => distance);
  if (!carried || edges.every(({ when }) => when === undefined)) return;
  problems.add(
    () =>
      `graph '${name}' has both conditions and an edge with a distance; remove one or the other`,
    carried.location,
  );
}

/** Blocks go in raster order, with the first axis fastest. */
function checkBlocks(
  { name, edges, period, throughput, location }: TaskGraph,
  problems: Problems,
): void {
  if (throughput !== undefined && !(throughput * period! <= 1 + 1e-9))
    problems.add(
      () =>
        `the 'throughput' of graph '${name}' needs a 'period', and is at most one block in each`,
      location,
    );
  for (const { offsets, distance, location } of edges) {
    if (!offsets) continue;
    if (distance !== 1 || offsets.length === 0)
      problems.add(() => "an edge with 'offsets' needs at least one, and 'distance: 1'", location);
    const ahead = offsets.find((offset) => (offset.findLast(Boolean) ?? 0) >= 0);
    if (ahead)
      problems.add(
        () =>
          `the offset [${ahead.join(', ')}] names no earlier block, so the stream could deadlock; its last component other than 0 must be negative`,
        location,
      );
  }
}

function checkAcyclic(numbered: NumberedApplication, problems: Problems): void {
  const ordered = orderEdges(numbered);
  if (ordered.length === numbered.edges.length) return;

  // The edge written last is the likeliest mistake, so the message ends with it and points at it.
  const cycle = findCycle(numbered, new Set(ordered));
  const last = cycle.indexOf(cycle.reduce((first, second) => Math.max(first, second)));
  const edges = [...cycle.slice(last + 1), ...cycle.slice(0, last + 1)].map(
    (edge) => numbered.edges[edge].edge,
  );
  const names = [edges[0].from, ...edges.map(({ to }) => to)];
  if (names.length > MOST_CYCLE_NAMES) names.splice(5, names.length - 10, '...');
  problems.add(
    () => `the tasks wait for one another in a cycle, ${names.join(' -> ')}; remove an edge`,
    edges.at(-1)!.location,
  );
}

/** The source of every unordered edge has an unordered edge into it, so walking back must loop. */
function findCycle({ edges }: NumberedApplication, ordered: Set<number>): number[] {
  const edgeInto = new Map<number, number>();
  edges.forEach(({ to }, edge) => {
    if (!ordered.has(edge)) edgeInto.set(to, edge);
  });
  const walk: number[] = [];
  const reachedAt = new Map<number, number>();
  let [task] = edgeInto.keys();
  while (!reachedAt.has(task)) {
    reachedAt.set(task, walk.length);
    walk.push(edgeInto.get(task)!);
    task = edges[walk.at(-1)!].from;
  }
  return walk.slice(reachedAt.get(task)).reverse();
}
