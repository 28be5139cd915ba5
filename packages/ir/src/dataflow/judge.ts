/** Says whether a timetable is valid and what it costs. It shares no code with the schedulers. */
import type { Problem } from '../diagnostics';
import { Problems } from '../records/names';
import { dataflowOrder } from './check';
import type { Dataflow, DataflowOperation, OperationTimetable } from './model';
import { occupancyOf, unitKindOf, type UnitKind, type UnitLibrary } from './model';

export interface OperationRun extends DataflowOperation {
  kind: UnitKind;
  /** Such as `MUL.0`. */
  resource: string;
  start: number;
  end: number;
}

export interface TimetableVerdict {
  problems: Problem[];
  /** In order of their starts. */
  runs: OperationRun[];
  metrics: Record<string, number>;
}

/** The slowest chain of operations, and its cycles. */
export function dataflowCriticalPath(
  graph: Dataflow,
  library: UnitLibrary,
): { path: DataflowOperation[]; cycles: number } {
  interface Chain {
    cycles: number;
    first?: DataflowOperation;
    rest?: Chain;
  }
  const operations = new Map(graph.operations.map((each) => [each.name, each]));
  const chains = new Map<string, Chain>();
  const longest = (names: string[]): Chain =>
    names
      .map((name) => chains.get(name)!)
      .reduce((best, each) => (each.cycles > best.cycles ? each : best), { cycles: 0 });
  for (const [name, successors] of [...dataflowOrder(graph)].reverse()) {
    const [first, rest] = [operations.get(name)!, longest(successors)];
    const { cycles = 1 } = unitKindOf(library, first.operator)!;
    chains.set(name, { cycles: cycles + rest.cycles, first, rest });
  }
  const critical = longest([...operations.keys()]);
  const path = [];
  for (let chain = critical; chain.first; chain = chain.rest!) path.push(chain.first);
  return { path, cycles: critical.cycles };
}

/** The three views must each be well formed. */
export function judgeTimetable(
  graph: Dataflow,
  library: UnitLibrary,
  timetable: OperationTimetable,
): TimetableVerdict {
  const problems = new Problems();
  const runs = listRuns(graph, library, timetable, problems);
  if (problems.found.length > 0) return { problems: problems.found, runs, metrics: {} };
  checkTimes(graph, library, runs, problems);
  const metrics = measure(graph, library, runs, timetable.lowerBound ?? 0);
  const reached = library.latency === undefined ? metrics.latency : metrics.unitCost;
  if (metrics.lowerBound > reached && problems.found.length === 0)
    problems.add(() => `the lower bound ${metrics.lowerBound} is above the result, ${reached}`);
  metrics.provenOptimal = Number(metrics.lowerBound === reached);
  return { problems: problems.found, runs, metrics };
}

function listRuns(
  graph: Dataflow,
  library: UnitLibrary,
  { slots }: OperationTimetable,
  problems: Problems,
): OperationRun[] {
  const unplaced = new Map(graph.operations.map((each) => [each.name, each]));
  const runs: OperationRun[] = [];
  for (const { operation: name, start, unit } of slots) {
    const operation = unplaced.get(name);
    if (!operation) {
      problems.add(() => `'${name}' is scheduled twice, or is no operation`);
      continue;
    }
    unplaced.delete(name);
    const kind = unitKindOf(library, operation.operator)!;
    const resource = `${kind.name}.${unit}`;
    if (unit >= (kind.limit ?? Infinity))
      problems.add(() => `'${name}' is on ${resource}, beyond the limit`, operation.location);
    runs.push({ ...operation, kind, resource, start, end: start + (kind.cycles ?? 1) });
  }
  for (const { name, location } of unplaced.values())
    problems.add(() => `'${name}' is not scheduled`, location);
  return runs.sort((left, right) => left.start - right.start);
}

function checkTimes(
  graph: Dataflow,
  { latency = Infinity }: UnitLibrary,
  runs: OperationRun[],
  problems: Problems,
): void {
  const byName = new Map(runs.map((run) => [run.name, run]));
  for (const { from, to, location } of graph.dependences) {
    if (byName.get(to)!.start < byName.get(from)!.end)
      problems.add(() => `'${to}' starts before '${from}' has ended`, location);
  }
  const holders = new Map<string, OperationRun>();
  for (const run of runs) {
    const { name, resource, start, end, kind, location } = run;
    const holder = holders.get(resource);
    if (holder && start < holder.start + occupancyOf(kind))
      problems.add(() => `'${holder.name}' and '${name}' are on ${resource} at once`, location);
    holders.set(resource, run);
    if (end > latency)
      problems.add(() => `'${name}' ends at ${end}, after the limit of ${latency}`, location);
  }
}

function measure(
  graph: Dataflow,
  library: UnitLibrary,
  runs: OperationRun[],
  claimedBound: number,
): Record<string, number> {
  const criticalPath = dataflowCriticalPath(graph, library).cycles;
  const latency = runs.reduce((most, { end }) => Math.max(most, end), 0);
  // The goal comes first, which makes it the metric that a study compares.
  const metrics: Record<string, number> =
    library.latency === undefined
      ? { latency, criticalPath, units: 0, unitCost: 0 }
      : { unitCost: 0, units: 0, latency, criticalPath };
  let [leastLatency, leastCost] = [criticalPath, 0];
  for (const kind of library.kinds) {
    const own = runs.filter((run) => run.kind === kind);
    const units = new Set(own.map(({ resource }) => resource)).size;
    const work = own.length * occupancyOf(kind);
    metrics[`units${kind.name}`] = units;
    metrics.units += units;
    metrics.unitCost += units * (kind.cost ?? 1);
    leastLatency = Math.max(leastLatency, Math.ceil(work / (kind.limit ?? Infinity)));
    leastCost += Math.ceil(work / (library.latency || Infinity)) * (kind.cost ?? 1);
  }
  const bound = library.latency === undefined ? leastLatency : leastCost;
  return { ...metrics, lowerBound: Math.max(bound, claimedBound) };
}
