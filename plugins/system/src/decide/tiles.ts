/** How many tiles to make accelerators, judged by dealing the longest tasks first. */
import type { ChipTile, Partitioning } from '@cosyra/ir';

type Kind = ChipTile['kind'];

export const TILE_KINDS: Kind[] = ['processor', 'accelerator'];

export interface TileShares {
  counts: Record<Kind, number>;
  /** The greatest load. */
  period: number;
  /** The tile of each task, where no scheduler could find a shorter period. */
  binding?: Map<string, string>;
}

interface Job {
  name: string;
  kind: Kind;
  time: number;
}

/** Without `spreads`, the fewest accelerators win a tie. With it, the most even loads do. */
export function shareTiles(
  { nodes, decision, pipeline }: Partitioning,
  spreads: boolean,
): TileShares {
  const { hardware } = decision!;
  const jobs = nodes
    .map(({ name, time, points }): Job =>
      Object.hasOwn(hardware, name)
        ? { name, kind: 'accelerator', time: points[hardware[name]].time }
        : { name, kind: 'processor', time },
    )
    .sort((one, other) => other.time - one.time);
  const built = Object.keys(hardware).length;
  const choices =
    built === 0
      ? [0]
      : Array.from({ length: Math.min(built, pipeline!.tiles - 1) }, (_, at) => at + 1);
  const { counts, loads, binding } = choices
    .map((accelerator) => deal(jobs, { accelerator, processor: pipeline!.tiles - accelerator }))
    .reduce((best, other) => {
      const differs = spreads
        ? Math.max(
            0,
            other.loads.findIndex((load, at) => load !== best.loads[at]),
          )
        : 0;
      return other.loads[differs] < best.loads[differs] ? other : best;
    });
  // Tasks in a ring gain nothing by being apart, and their messages would take longer.
  const binds = spreads && loads[0] === jobs[0].time && !pipeline!.rings?.length;
  return { counts, period: loads[0], ...(binds && { binding }) };
}

function deal(
  jobs: Job[],
  counts: TileShares['counts'],
): Required<Omit<TileShares, 'period'>> & { loads: number[] } {
  const loads = {
    processor: new Array<number>(counts.processor).fill(0),
    accelerator: new Array<number>(counts.accelerator).fill(0),
  };
  const binding = new Map<string, string>();
  for (const { name, kind, time } of jobs) {
    const tile = loads[kind].indexOf(Math.min(...loads[kind]));
    loads[kind][tile] += time;
    binding.set(name, `${kind}${tile}`);
  }
  return {
    counts,
    binding,
    loads: Object.values(loads)
      .flat()
      .sort((a, b) => b - a),
  };
}
