import type { Position } from './model';

/** The size of the squarest flat mesh with this many tiles that also has those already taken. */
export function squarestSize(tiles: number, placed: { tile?: Position }[]): number[] {
  const reach = (axis: number): number =>
    placed.reduce((most, { tile }) => Math.max(most, (tile?.[axis] ?? 0) + 1), 1);
  const width = Math.max(reach(0), Math.ceil(Math.sqrt(tiles)));
  return [width, Math.max(reach(1), Math.ceil(tiles / width))];
}
