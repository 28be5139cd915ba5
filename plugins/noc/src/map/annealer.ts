/** What improves a layout: a run of swaps at a falling temperature. */
import { listOf, type Problem } from './problem';

export interface Annealer {
  load(slotOf: Int32Array, seed: number): void;
  /** A sweep tries each pair of slots once or, in a sparse problem, a few moves for each core. */
  anneal(temperature: number, sweeps: number): void;
  /** The cheapest layout since `load`. */
  best(): Int32Array;
}

export interface Cooling {
  hot: number;
  cold: number;
  /** In all. */
  sweeps: number;
}

const MOST_LEVELS = 48;

export function cool(
  annealer: Annealer,
  { hot, cold, sweeps }: Cooling,
  isStopped: () => boolean,
): Int32Array {
  const levels = Math.max(2, Math.min(MOST_LEVELS, Math.ceil(sweeps / 2)));
  for (let level = 0; level < levels && !isStopped(); level++) {
    annealer.anneal(hot * (cold / hot) ** (level / (levels - 1)), Math.ceil(sweeps / levels));
  }
  annealer.anneal(0, 3);
  return annealer.best();
}

/** A temperature, as a share of the stiffness of the core at some quantile. */
export interface Heat {
  share: number;
  quantile: number;
}

export function temperatureOf({ share, quantile }: Heat, stiffness: Float64Array): number {
  return share * (stiffness[Math.floor(quantile * stiffness.length)] ?? 1);
}

/**
 * For each core with traffic, what moving it by one link does to the cost, in order of size. A core
 * settles at a temperature somewhat below this, which makes it the scale for all temperatures.
 */
export function stiffnesses(problem: Problem): Float64Array {
  const { coreCount, partners, sent, received } = problem;
  const link = meanLinkCost(problem);
  const found: number[] = [];
  for (let core = 0; core < coreCount; core++) {
    let squares = 0;
    for (let at = partners.starts[core]; at < partners.starts[core + 1]; at++)
      squares += (sent[at] + received[at]) ** 2;
    if (squares > 0) found.push(Math.sqrt(squares) * link);
  }
  return Float64Array.from(found).sort();
}

function meanLinkCost({ neighbours, geometry: { coordinates, table } }: Problem): number {
  if (!table) return 1;
  const tiles = coordinates[0].length;
  let sum = 0;
  for (let tile = 0; tile < tiles; tile++)
    for (const next of listOf(neighbours, tile)) sum += table[tile * tiles + next];
  return sum / neighbours.items.length || 1;
}
