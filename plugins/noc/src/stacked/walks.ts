/** The orders in which the stacked mappers try tiles. */
import type { Topology } from '@cosyra/ir';

function range(count: number): number[] {
  return Array.from({ length: count }, (_, at) => at);
}

/** The layers by their distance from one, the upper of two first. */
function layersFrom(layer: number, { size }: Topology): number[] {
  return range(size[2]).sort(
    (left, right) => Math.abs(left - layer) - Math.abs(right - layer) || right - left,
  );
}

/** A snake through the rows, and back through the next layer. */
export function crinkleWalk(topology: Topology): number[] {
  const [columns, rows, layers] = topology.size;
  const snake = range(rows).flatMap((y) =>
    range(columns).map((x) => [y % 2 ? columns - 1 - x : x, y]),
  );
  return range(layers).flatMap((z) =>
    (z % 2 ? snake.toReversed() : snake).map(([x, y]) => topology.tileAt([x, y, z])),
  );
}

/** A spiral from the middle of each layer, the middle layer first. */
export function spiralWalk(topology: Topology): number[] {
  const [columns, rows] = topology.size;
  const [centreX, centreY, centreZ] = topology.size.map((length) => (length - 1) >> 1);
  const spiral = [[centreX, centreY]];
  let [x, y, stepX, stepY] = [centreX, centreY, 1, 0];
  for (let leg = 2; spiral.length < columns * rows; leg++) {
    for (let step = 0; step < leg >> 1; step++) {
      [x, y] = [x + stepX, y + stepY];
      if (topology.tileAt([x, y]) >= 0) spiral.push([x, y]);
    }
    [stepX, stepY] = [-stepY, stepX];
  }
  return layersFrom(centreZ, topology).flatMap((z) =>
    spiral.map((position) => topology.tileAt([...position, z])),
  );
}

/**
 * Diamonds around an anchor, from north: clockwise if its column is odd, and anticlockwise if even.
 * The paper's algorithm fills the anchor's layer first; its evaluation takes the nearest tiles first.
 */
export function* diamondWalk(
  topology: Topology,
  anchor: number,
  search: 'layer-first' | 'nearest-first',
): Iterable<number> {
  const [x, y, z] = topology.coordinates.map((values) => values[anchor]);
  const layers = layersFrom(z, topology);
  const radii = range(topology.size[0] + topology.size[1] - 1);
  const rings = layers.flatMap((layer) => radii.map((radius) => ({ layer, radius })));
  if (search === 'nearest-first')
    rings.sort(
      (left, right) =>
        left.radius + Math.abs(left.layer - z) - right.radius - Math.abs(right.layer - z),
    );
  const turn = x % 2 ? 1 : -1;
  for (const { layer, radius } of rings) {
    for (let step = 0; step < Math.max(1, 4 * radius); step++) {
      const down = radius - Math.abs(step - 2 * radius);
      const across = (radius - Math.abs(down)) * (step < 2 * radius ? turn : -turn);
      const tile = topology.tileAt([x + across, y + down, layer]);
      if (tile >= 0) yield tile;
    }
  }
}

/** The diagonal without its two ends; the first tile if that leaves nothing. */
export function diagonalSeeds(topology: Topology): number[] {
  const sides = topology.size.filter((length, axis) => axis < 2 || length > 1);
  const seeds = range(Math.max(0, Math.min(...sides) - 2)).map((at) =>
    topology.tileAt(sides.map(() => at + 1)),
  );
  return seeds.length > 0 ? seeds : [0];
}
