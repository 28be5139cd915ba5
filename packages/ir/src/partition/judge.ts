/** What a partition costs, and whether it is allowed. No partitioner's figures are taken on trust. */
import type { Problem } from '../diagnostics';
import { PARTITION_LIMITS } from './model';
import type { DesignPoint, HardwareChoice, Partitioning, PartitionFigures } from './model';

const sum = (amounts: number[]): number => amounts.reduce((total, amount) => total + amount, 0);

export function evaluatePartition(
  partition: Partitioning,
  choice: HardwareChoice,
): PartitionFigures {
  const { nodes, edges, interfaceArea = 0 } = partition;
  const isBuilt = (name: string): boolean => Object.hasOwn(choice, name);
  const built = nodes.filter(({ name }) => isBuilt(name));
  const points = built.map(({ name, points }) => points[choice[name]]);
  const programmed = nodes.filter(({ name }) => !isBuilt(name));
  const cut = edges.filter(({ from, to }) => isBuilt(from) !== isBuilt(to));
  const load = sum([...programmed, ...cut].map(({ time }) => time));
  const time = load + sum(points.map((point) => point.time));
  return {
    ...{ time, load, period: time, accelerators: Math.min(1, built.length) },
    traffic: sum(cut.map(({ bits }) => bits)),
    area: built.length > 0 ? interfaceArea + sum(points.map(({ area }) => area)) : 0,
    energy: sum([...programmed, ...points].map(({ energy = 0 }) => energy)),
    ...(partition.pipeline && spread(partition, choice, load, points)),
  };
}

function spread(
  { nodes, pipeline }: Partitioning,
  choice: HardwareChoice,
  load: number,
  points: DesignPoint[],
): Pick<PartitionFigures, 'period' | 'accelerators'> {
  const { tiles, rings = [] } = pipeline!;
  const times = new Map(
    nodes.map(({ name, time, points }) => [
      name,
      Object.hasOwn(choice, name) ? points[choice[name]].time : time,
    ]),
  );
  const ringTimes = rings.map((ring) => sum(ring.map((name) => times.get(name)!)));
  const longest = Math.max(0, ...times.values(), ...ringTimes);
  if (points.length === 0) return { period: Math.max(longest, load / tiles), accelerators: 0 };
  const work = sum(points.map(({ time }) => time));
  let best = { period: Infinity, accelerators: 0 };
  for (let count = 1; count < tiles && count <= points.length; count++) {
    const period = Math.max(work / count, load / (tiles - count));
    if (period < best.period) best = { period, accelerators: count };
  }
  return { ...best, period: Math.max(longest, best.period) };
}

/** The rules that a choice breaks. Its names and points must exist. */
export function breachesOf(partition: Partitioning, choice: HardwareChoice): Problem[] {
  const { nodes, edges, limits = {} } = partition;
  const isBuilt = (name: string): boolean => Object.hasOwn(choice, name);
  const figures = evaluatePartition(partition, choice);
  return [
    ...nodes
      .filter(({ name, side }) => side && isBuilt(name) !== (side === 'hardware'))
      .map(({ name, side, location }) => ({ message: `${name} must be in ${side}`, location })),
    ...edges
      .filter(({ from, to, isBinding }) => isBinding && isBuilt(from) && !isBuilt(to))
      .map(({ from, to }) => ({ message: `${from} is in hardware, so ${to} must be too` })),
    ...PARTITION_LIMITS.filter((name) => figures[name] > (limits[name] ?? Infinity) + 1e-6).map(
      (name) => ({ message: `the ${name} is ${figures[name]}, over the limit of ${limits[name]}` }),
    ),
    ...(figures.period === Infinity ? [{ message: 'no tile is left for an accelerator' }] : []),
  ];
}
