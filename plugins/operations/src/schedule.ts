/** Takes the views to the solvers' form of the problem, and a solution back to a timetable. */
import { CheckError } from '@cosyra/core';
import { occupancyOf, unitKindOf } from '@cosyra/ir';
import type { Dataflow, Design, OperationSlot, UnitLibrary } from '@cosyra/ir';
import type { OperationProblem, OperationSolution } from '@cosyra/solvers';

type Method = (problem: OperationProblem) => OperationSolution | Promise<OperationSolution>;

export async function scheduleWith(design: Design, method: Method): Promise<void> {
  const graph = design.dataflow!;
  const problem = problemOf(graph, design.units!);
  const { starts, bound } = await method(problem);
  if (!starts) throw await explainFailure(problem, method, bound === Infinity);
  design.timetable = { slots: bind(graph, problem, starts), lowerBound: bound };
}

function problemOf(graph: Dataflow, library: UnitLibrary): OperationProblem {
  const numbers = new Map(graph.operations.map(({ name }, at) => [name, at]));
  const operations = graph.operations.map(({ operator }) => {
    const kind = unitKindOf(library, operator)!;
    return { duration: kind.cycles ?? 1, pools: [library.kinds.indexOf(kind)] };
  });
  return {
    operations,
    constraints: graph.dependences.map((dependence) => {
      const from = numbers.get(dependence.from)!;
      return { from, to: numbers.get(dependence.to)!, gap: operations[from].duration };
    }),
    pools: library.kinds.map((kind) => ({
      limit: kind.limit ?? Infinity,
      occupancy: occupancyOf(kind),
      cost: kind.cost ?? 1,
    })),
    latency: library.latency,
  };
}

/** The left-edge method, which needs no more units than are busy at once. */
function bind(graph: Dataflow, problem: OperationProblem, starts: number[]): OperationSlot[] {
  const freeAt = problem.pools.map((): number[] => []);
  return [...starts.keys()]
    .sort((left, right) => starts[left] - starts[right])
    .map((at) => {
      const [start, [pool]] = [starts[at], problem.operations[at].pools];
      const free = freeAt[pool].findIndex((cycle) => cycle <= start);
      const unit = free < 0 ? freeAt[pool].length : free;
      freeAt[pool][unit] = start + problem.pools[pool].occupancy;
      return { operation: graph.operations[at].name, start, unit };
    });
}

async function explainFailure(
  problem: OperationProblem,
  method: Method,
  isProven: boolean,
): Promise<CheckError> {
  const { starts } = await method({ ...problem, latency: undefined });
  const enough = problem.operations.reduce(
    (most, { duration }, at) => Math.max(most, starts![at] + duration),
    0,
  );
  return new CheckError(
    `no schedule ${isProven ? 'exists' : 'was found'} within ${problem.latency} cycles on these units; ` +
      `allow more units, or set latency=${enough}`,
  );
}
