/**
 * After Cong and Zhang, "An Efficient and Versatile Scheduling Algorithm Based On SDC Formulation":
 * the operations are put in one order, and of N units each waits for the operation N places before
 * it. The least solution of those difference constraints has the least latency for that order.
 */
import { DifferenceConstraints } from '../difference-constraints';
import { solveWith } from './allocate';
import { Precedence, type OperationProblem, type OperationSolution } from './problem';

export function scheduleByDifferences(problem: OperationProblem): OperationSolution {
  const graph = new Precedence(problem);
  const { heads, tails } = graph;
  // By latest and then earliest start. The sort is stable, so the order stays topological.
  const order = [...graph.order].sort((a, b) => tails[b] - tails[a] || heads[a] - heads[b]);
  return solveWith(graph, (limits) => {
    const turns = problem.pools.flatMap(({ occupancy: gap }, pool) => {
      const queue = order.filter((at) => problem.operations[at].pools.includes(pool));
      return queue.slice(limits[pool]).map((to, place) => ({ from: queue[place], to, gap }));
    });
    const system = new DifferenceConstraints(order.length, [...problem.constraints, ...turns]);
    system.solve();
    return system.values;
  });
}
