/** Without limits, a sum over nodes and cut edges is least at a minimum cut. The source's side is hardware. */
import type { DesignPoint, HardwareChoice, PartitionEdge, PartitionNode } from '@cosyra/ir';
import { minimumCut, type Arc } from '@cosyra/solvers';
import type { Choices, Figure } from './choices';

/** What each part adds to a figure, other than the interface's area and a pipeline's period. */
export interface Terms {
  software(node: PartitionNode): number;
  hardware(point: DesignPoint): number;
  cut(edge: PartitionEdge): number;
}

const none = (): number => 0;
const time = (part: { time: number }): number => part.time;
const energy = (part: { energy?: number }): number => part.energy ?? 0;

export const TERMS: Record<Figure, Terms> = {
  time: { software: time, hardware: time, cut: time },
  period: { software: time, hardware: time, cut: time },
  load: { software: time, hardware: none, cut: time },
  traffic: { software: none, hardware: none, cut: ({ bits }) => bits },
  area: { software: none, hardware: ({ area }) => area, cut: none },
  energy: { software: energy, hardware: energy, cut: none },
};

export function cutPartition({
  partition,
  objective,
  inHardware,
  inSoftware,
}: Choices): HardwareChoice {
  const { nodes, edges } = partition;
  const terms = TERMS[objective];
  const numbers = new Map(nodes.map(({ name }, at) => [name, at]));
  const [source, sink] = [nodes.length, nodes.length + 1];
  const best = nodes.map(
    ({ points }) =>
      points.toSorted((a, b) => terms.hardware(a) - terms.hardware(b) || a.area - b.area)[0],
  );
  const arcs = nodes.flatMap((node, at): Arc[] => [
    { from: source, to: at, capacity: inHardware.has(node.name) ? Infinity : terms.software(node) },
    {
      from: at,
      to: sink,
      capacity: inSoftware.has(node.name) ? Infinity : terms.hardware(best[at]),
    },
  ]);
  for (const edge of edges) {
    const [from, to, capacity] = [numbers.get(edge.from)!, numbers.get(edge.to)!, terms.cut(edge)];
    arcs.push(
      { from, to, capacity: edge.isBinding ? Infinity : capacity },
      { from: to, to: from, capacity },
    );
  }
  const built = minimumCut(nodes.length + 2, arcs, source, sink);
  return Object.fromEntries(
    nodes.flatMap(({ name, points }, at) =>
      built.has(at) ? [[name, points.indexOf(best[at])]] : [],
    ),
  );
}
