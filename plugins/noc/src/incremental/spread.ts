/** How scattered a set of tiles is: the sum of the distances between its pairs, which the paper calls L1. */
import type { Topology } from '@cosyra/ir';

/** Of tiles on one line, given how many there are at each coordinate. */
function lineSpread(counts: ArrayLike<number>, total: number): number {
  let [spread, before] = [0, 0];
  for (let at = 0; at < counts.length; at++) spread += (before += counts[at]) * (total - before);
  return spread;
}

export function spreadOf(tiles: readonly number[], { coordinates, size }: Topology): number {
  return coordinates.reduce((spread, values, axis) => {
    const counts = new Int32Array(size[axis]);
    for (const tile of tiles) counts[values[tile]]++;
    return spread + lineSpread(counts, tiles.length);
  }, 0);
}

/** That of a straight line, the worst for a connected region. */
export function worstSpread(count: number): number {
  return (count * (count - 1) * (count + 1)) / 6;
}

/**
 * The least on an open plane. Sorting a shape's rows and columns towards their middle never spreads
 * it, so it is enough to try every partition of the count into rows.
 */
export function leastSpread(count: number): number {
  const centred = (lengths: number[]): number =>
    lineSpread(
      [...lengths.filter((_, at) => at % 2).reverse(), ...lengths.filter((_, at) => at % 2 === 0)],
      count,
    );
  const side = 2 * Math.ceil(Math.sqrt(count)) + 5;
  const search = (rows: number[], left: number): number => {
    if (left === 0)
      return (
        centred(rows) +
        centred(
          Array.from(
            { length: rows[0] ?? 0 },
            (_, column) => rows.filter((length) => length > column).length,
          ),
        )
      );
    let least = Infinity;
    for (
      let length = Math.min(left, rows.at(-1) ?? side);
      length * (side - rows.length) >= left;
      length--
    )
      least = Math.min(least, search([...rows, length], left - length));
    return least;
  };
  return search([], count);
}
