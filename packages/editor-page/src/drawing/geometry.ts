import type { Point } from '@cosyra/picsil';

export const GRID = 15;

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export const snap = (value: number): number => Math.round(value / GRID) * GRID;

/** Up to an even number of cells, which puts the middle on the grid. */
export const roundUp = (length: number): number => Math.ceil(length / (2 * GRID)) * 2 * GRID;

/** An estimate, so that a design has the same geometry whatever fonts a machine has. */
export const widthOfText = (text: string, size: number): number => text.length * size * 0.6;

export const middleOf = ({ x, y, width, height }: Box): Point => [x + width / 2, y + height / 2];

export function grown({ x, y, width, height }: Box, margin: number): Box {
  return { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin };
}

export function sharedArea(one: Box, other: Box): number {
  const width = Math.min(one.x + one.width, other.x + other.width) - Math.max(one.x, other.x);
  const height = Math.min(one.y + one.height, other.y + other.height) - Math.max(one.y, other.y);
  return width > 0 && height > 0 ? width * height : 0;
}

export const overlaps = (one: Box, other: Box): boolean => sharedArea(one, other) > 0;

export function contains({ x, y, width, height }: Box, [across, down]: Point): boolean {
  return across >= x && across <= x + width && down >= y && down <= y + height;
}

export const boxAt = ([x, y]: Point): Box => ({ x, y, width: 0, height: 0 });

export function boundsOf(boxes: Box[]): Box {
  if (boxes.length === 0) return boxAt([0, 0]);
  const x = Math.min(...boxes.map((box) => box.x));
  const y = Math.min(...boxes.map((box) => box.y));
  const right = Math.max(...boxes.map((box) => box.x + box.width));
  const bottom = Math.max(...boxes.map((box) => box.y + box.height));
  return { x, y, width: right - x, height: bottom - y };
}

export function segmentsOf(points: Point[]): [Point, Point][] {
  return points.slice(1).map((point, at) => [points[at], point]);
}

/** Keeps the ends and the corners of a line of level and upright segments. */
export function cornersOf(points: Point[]): Point[] {
  const corners: Point[] = [];
  for (const point of points) {
    const [before, last] = [corners.at(-2), corners.at(-1)];
    if (last?.[0] === point[0] && last[1] === point[1]) continue;
    if (
      before &&
      [0, 1].some((axis) => before[axis] === last![axis] && last![axis] === point[axis])
    )
      corners.pop();
    corners.push(point);
  }
  return corners;
}
