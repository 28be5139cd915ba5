/** The lower bound on a loop's initiation interval, and its cause in the designer's terms. */
import {
  formatLocation,
  isAccess,
  stemOf,
  type Access,
  type IntervalLimit,
  type Location,
} from '@cosyra/ir';
import { START, type Edge, type Node, type OperationGraph } from './graph';

export interface IntervalBound {
  interval: number;
  limit?: IntervalLimit;
}

export function shortestInterval(graph: OperationGraph): IntervalBound {
  return recurrenceInterval(graph, portBound(graph));
}

/** The shortest interval from `least` on that the dependences allow. */
export function recurrenceInterval(
  graph: OperationGraph,
  least: IntervalBound = { interval: 1 },
): IntervalBound {
  for (let bound = least; ;) {
    const cycle = graph.constraints(bound.interval).solve();
    if (!cycle) return bound;
    bound = recurrenceBound(graph, cycle);
  }
}

function portBound({ nodes, technology }: OperationGraph): IntervalBound {
  const byMemory = new Map<string, Access[]>();
  for (const { operation, timing } of nodes) {
    if (!timing.resources || !operation || !isAccess(operation)) continue;
    byMemory.set(operation.memory, [...(byMemory.get(operation.memory) ?? []), operation]);
  }
  let bound: IntervalBound = { interval: 1 };
  for (const [memory, all] of byMemory) {
    const kinds = {
      loads: all.filter(({ opcode }) => opcode === 'load'),
      stores: all.filter(({ opcode }) => opcode === 'store'),
      accesses: all,
    };
    for (const [kind, accesses] of Object.entries(kinds)) {
      const ports = new Set(accesses.flatMap((access) => technology.portsFor(access))).size;
      const interval = Math.ceil(accesses.length / Math.max(1, ports));
      if (interval <= bound.interval) continue;
      const explanation = `${accesses.length} ${kind} of '${stemOf(memory)}' in each iteration share ${counted(ports, 'port')}.`;
      bound = { interval, limit: { kind: 'resource', explanation, locations: linesOf(accesses) } };
    }
  }
  return bound;
}

function recurrenceBound(graph: OperationGraph, cycle: Edge[]): IntervalBound {
  const total = (field: 'latency' | 'distance'): number =>
    cycle.reduce((sum, edge) => sum + edge[field], 0);
  const [cycles, distance] = [total('latency'), total('distance')];
  const nodes = cycle.map(({ from }) => graph.nodes[from]);
  const span = distance === 1 ? 'from one iteration to the next' : `over ${distance} iterations`;
  const explanation = cycle.some(({ to }) => to === START)
    ? `The test of whether to go on takes ${counted(cycles, 'cycle')}, and the next iteration waits for it.`
    : `A dependence through ${carriersOf(graph.nodes, cycle)} takes ${counted(cycles, 'cycle')} ${span}.`;
  const locations = linesOf(nodes.flatMap(({ operation }) => operation ?? []));
  return {
    interval: Math.ceil(cycles / distance),
    limit: { kind: 'recurrence', explanation, locations },
  };
}

function carriersOf(nodes: Node[], cycle: Edge[]): string {
  const names = cycle
    .filter(({ distance }) => distance > 0)
    .map(({ from }) => {
      const { phi, operation } = nodes[from];
      if (phi) return `the variable '${stemOf(phi.id)}'`;
      return isAccess(operation!)
        ? `the memory '${stemOf(operation.memory)}'`
        : 'the order of the output';
    });
  return [...new Set(names)].join(' and ');
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function linesOf(operations: { location?: Location }[]): Location[] {
  const locations = operations.flatMap(({ location }) => location ?? []);
  return [
    ...new Map(
      locations.map((location) => [formatLocation({ ...location, column: undefined }), location]),
    ).values(),
  ];
}
