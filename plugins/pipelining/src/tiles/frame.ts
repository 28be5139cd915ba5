/**
 * A whole frame from a tiling. Copies of the region cover a strip, less the blocks that fall outside,
 * which leaves a prologue and an epilogue. Each strip starts as soon as the earlier ones allow.
 */
import { range } from '../range';
import type { Tiling } from './piecing';
import type { Region } from './region';
import { skewPlace, type Stream } from './streams';
import { stageDistance, type Cell } from './table';

/** In stages. The kernel is the stretch in which the strip does the same every `kernelLength`. */
export interface Strip {
  start: number;
  kernelStart: number;
  kernelLength: number;
  repeats: number;
  end: number;
}

/** Its region is the frame, and a copy is the next frame. */
export interface FrameTiling extends Tiling {
  strips: Strip[];
}

/** A block of the frame, as one of a copy of the region. */
interface Member {
  number: number;
  block: number;
  copy: number;
}

/** The blocks that may be placed, over all the tilings that are tried. */
const MOST_PLACEMENTS = 200_000;

/** With the tiling that lets frames follow soonest. `sizes` has one for each of the stream's axes. */
export function coverFrame(
  stream: Stream,
  cells: Cell[],
  tilings: Tiling[],
  sizes: number[],
): FrameTiling {
  const region = frameRegion(stream, sizes);
  return tilings
    .slice(0, Math.ceil(MOST_PLACEMENTS / region.blocks.length))
    .map((tiling) => coverWith(stream, cells, tiling, region))
    .reduce((best, frame) => (frame.shift < best.shift ? frame : best));
}

function coverWith(stream: Stream, cells: Cell[], tiling: Tiling, region: Region): FrameTiling {
  const { references, height } = stream;
  const distances = references.map(({ from, to }) => stageDistance(cells, from, to, height));
  const taken = cells.map(() => new Set<number>());
  const stages = new Array<number[]>(region.blocks.length);
  const strips = cutIntoStrips(region.blocks, tiling.region).map((members) => {
    const own = members.map(({ block, copy }) =>
      tiling.stages[block].map((stage) => stage + copy * tiling.shift),
    );
    let least = -extremes(own.flat())[0];
    members.forEach(({ number }, at) =>
      region.needs[number].forEach((need, each) => {
        const { from, to } = references[each];
        const given = need && stages[need.block];
        if (given) least = Math.max(least, given[from] + distances[each] - own[at][to]);
      }),
    );
    let base = height * Math.ceil(least / height);
    while (own.some((block) => block.some((stage, at) => taken[at].has(base + stage))))
      base += height;
    members.forEach(({ number }, at) => {
      stages[number] = own[at].map((stage) => base + stage);
      stages[number].forEach((stage, piece) => taken[piece].add(stage));
    });
    return describeStrip(members, stages, tiling.shift);
  });
  const spans = taken.map((slots) => extremes(slots)).map(([first, last]) => last - first + height);
  return { region, stages, shift: Math.max(...spans), strips };
}

/** In raster order. What a block needs from beyond the edges is taken as given. */
function frameRegion({ references, skews }: Stream, sizes: number[]): Region {
  const blocks = sizes
    .reduce<number[][]>(
      (places, size) => range(size).flatMap((value) => places.map((place) => [...place, value])),
      [[]],
    )
    .map((place) => skewPlace(place, skews));
  const numbers = new Map(blocks.map((block, at) => [block.join(), at]));
  const needs = blocks.map((own) =>
    references.map(({ offset }) => {
      const block = numbers.get(own.map((value, axis) => value + offset[axis]).join());
      return block === undefined ? undefined : { block, copies: 0 };
    }),
  );
  const below = sizes.map((size, axis) => (axis === sizes.length - 1 ? size : 0));
  return { blocks, needs, step: skewPlace(below, skews), roots: [] };
}

/** No offset has a positive component, so a strip needs only those before it in this order. */
function cutIntoStrips(places: number[][], { blocks, step }: Region): Member[][] {
  const along = step.findIndex(Boolean);
  const extents = step.map((length, axis) => length || 1 + extremes(blocks.map((b) => b[axis]))[1]);
  const keyOf = (place: number[]) => place.map((value, axis) => value % extents[axis]).join();
  const numbers = new Map(blocks.map((block, at) => [keyOf(block), at]));
  const strips = new Map<number, Member[]>();
  const counts = extents.map(
    (extent, axis) => 1 + Math.floor(extremes(places.map((place) => place[axis]))[1] / extent),
  );
  places.forEach((place, number) => {
    const block = numbers.get(keyOf(place))!;
    const member = { number, block, copy: (place[along] - blocks[block][along]) / step[along] };
    const strip = place.reduceRight(
      (rank, value, axis) =>
        axis === along ? rank : rank * counts[axis] + Math.floor(value / extents[axis]),
      0,
    );
    if (!strips.get(strip)?.push(member)) strips.set(strip, [member]);
  });
  return [...strips].sort(([a], [b]) => a - b).map(([, members]) => members);
}

/** The kernel lasts while every block of the strip's pattern has both begun to recur and not yet ceased. */
function describeStrip(members: Member[], stages: number[][], kernelLength: number): Strip {
  const copiesOf = new Map<number, Member[]>();
  for (const member of members)
    if (!copiesOf.get(member.block)?.push(member)) copiesOf.set(member.block, [member]);
  const [start, last] = extremes(members.flatMap(({ number }) => stages[number]));
  let [from, to] = [start, last + 1];
  for (const copies of copiesOf.values()) {
    for (const piece of stages[copies[0].number].keys()) {
      const [first, final] = extremes(copies.map(({ number }) => stages[number][piece]));
      from = Math.max(from, first - kernelLength + 1);
      to = Math.min(to, final + kernelLength);
    }
  }
  const repeats = Math.max(0, Math.floor((to - from) / kernelLength));
  return { start, kernelStart: from, kernelLength, repeats, end: last + 1 };
}

function extremes(values: Iterable<number>): [least: number, most: number] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) [least, most] = [Math.min(least, value), Math.max(most, value)];
  return [least, most];
}
