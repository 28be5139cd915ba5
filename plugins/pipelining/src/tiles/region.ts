/**
 * The blocks that one copy of a schedule handles. Copies follow one another along a strip of the
 * frame, and what lies before the strip is finished by then.
 */
import { range } from '../range';
import type { Stream } from './streams';

export interface Region {
  blocks: number[][];
  /** From one copy to the next. */
  step: number[];
  /** By block and reference: the block that it needs, and how many copies earlier; nothing outside the strip. */
  needs: ({ block: number; copies: number } | undefined)[][];
  /** Each box's core block first. */
  roots: number[];
}

/** The smallest box that holds the core block and all that it needs. */
export function dependentBox({ references, skews }: Stream): number[] {
  return skews.map((_, axis) => 1 - Math.min(0, ...references.map(({ offset }) => offset[axis])));
}

/** Boxes adjoin along an axis or, for the number after the last axis, on the anti-diagonal. */
export function directionsOf({ skews }: Stream): number[] {
  return range(skews.length + Number(skews.length > 1));
}

export function buildRegion(stream: Stream, boxes: number, direction: number): Region {
  const box = dependentBox(stream);
  const isDiagonal = direction === box.length;
  const along = isDiagonal ? 0 : direction;
  const step = box.map((size, axis) => (axis === along ? size * (isDiagonal ? 1 : boxes) : 0));
  const cornerOf = (at: number) =>
    box.map((size, axis) =>
      isDiagonal && axis < 2
        ? size * (axis === 0 ? boxes - 1 - at : at)
        : axis === along
          ? size * at
          : 0,
    );
  const inBox = box.reduce<number[][]>(
    (blocks, size) => range(size).flatMap((value) => blocks.map((block) => [...block, value])),
    [[]],
  );
  const blocks = range(boxes).flatMap((at) =>
    inBox.map((block) => cornerOf(at).map((corner, axis) => corner + block[axis])),
  );
  const keyOf = (block: number[]) =>
    block.with(along, ((block[along] % step[along]) + step[along]) % step[along]).join();
  const numbers = new Map(blocks.map((block, at) => [keyOf(block), at]));
  const needs = blocks.map((own) =>
    stream.references.map(({ offset }) => {
      const place = own.map((value, axis) => value + offset[axis]);
      const block = numbers.get(keyOf(place));
      return block === undefined
        ? undefined
        : { block, copies: (blocks[block][along] - place[along]) / step[along] };
    }),
  );
  const roots = range(boxes).flatMap((at) =>
    range(inBox.length).map((back) => (at + 1) * inBox.length - 1 - back),
  );
  return { blocks, step, needs, roots };
}

/** The paper's stack, in post-order: a block comes after those that it needs. */
export function orderBlocks({ needs }: Region, roots: number[]): number[] {
  const order = new Set<number>();
  for (const root of roots) {
    const stack = [root];
    while (stack.length > 0) {
      const top = stack.at(-1)!;
      const next = needs[top].find(
        (need) => need?.copies === 0 && need.block !== top && !order.has(need.block),
      );
      if (next) stack.push(next.block);
      else order.add(stack.pop()!);
    }
  }
  return [...order];
}
