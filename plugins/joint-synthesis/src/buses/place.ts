/** Hierarchical cluster growth: cores that exchange the most are abutted first. */
import type { Rectangle } from '@cosyra/ir';
import type { CoreLink } from './core-graph';

type Size = Pick<Rectangle, 'width' | 'height'>;

/** Cores within a bounding box whose lower left is the origin. */
interface Block extends Size {
  places: Map<number, Rectangle>;
}

const NOISE = 1e-10;

/** Sums of sizes must compare equal however they were reached. */
export const snap = (length: number): number => Math.max(0, Math.round(length * 1e10) / 1e10);

export function placeCores(
  sizes: Map<number, Size>,
  links: Pick<CoreLink, 'cores' | 'load'>[],
): Map<number, Rectangle> {
  let blocks: Block[] = [...sizes].map(([core, size]) => ({
    ...size,
    places: new Map([[core, { x: 0, y: 0, ...size }]]),
  }));
  const join = (first: Block, second: Block, cores?: [number, number]) =>
    (blocks = [
      ...blocks.filter((block) => block !== first && block !== second),
      abut(first, second, cores),
    ]);
  for (const { cores } of links.toSorted((a, b) => b.load - a.load)) {
    const [first, second] = cores.map((core) => blocks.find(({ places }) => places.has(core))!);
    if (first !== second) join(first, second, cores);
  }
  // What exchanges nothing is merged by area, the smallest first.
  while (blocks.length > 1) {
    const [first, second] = blocks.sort((a, b) => a.width * a.height - b.width * b.height);
    join(first, second);
  }
  return blocks[0]?.places ?? new Map();
}

/** The smallest and squarest box and, among equals, the one that brings the two cores closest. */
function abut(first: Block, second: Block, cores?: [number, number]): Block {
  const bulk = ({ width, height }: Size) =>
    snap(width * height * Math.sqrt(Math.max(width / height, height / width)));
  const distance = ({ places }: Block) => {
    if (!cores) return 0;
    const [one, other] = cores.map((core) => places.get(core)!);
    return snap(
      Math.abs(one.x + one.width / 2 - other.x - other.width / 2) +
        Math.abs(one.y + one.height / 2 - other.y - other.height / 2),
    );
  };
  let best = { block: first, bulk: Infinity, distance: Infinity };
  const rights = orientations(second);
  for (const left of orientations(first)) {
    for (const right of rights) {
      for (const [x, y] of contacts(left, right)) {
        const size = {
          width: Math.max(left.width, x + right.width) - Math.min(0, x),
          height: Math.max(left.height, y + right.height) - Math.min(0, y),
        };
        const block = bulk(size) <= best.bulk && overlay(left, right, x, y, size);
        if (block && (bulk(size) - best.bulk || distance(block) - best.distance) < 0)
          best = { block, bulk: bulk(size), distance: distance(block) };
      }
    }
  }
  return best.block;
}

/** Each shift of `right` that puts one of its cores against one of `left`, with their bottoms in line. It may thus fill a hollow. */
function contacts(left: Block, right: Block): number[][] {
  return [...left.places.values()].flatMap((one) =>
    [...right.places.values()].map((other) => [one.x + one.width - other.x, one.y - other.y]),
  );
}

/** Nothing if two cores would overlap. */
function overlay(
  left: Block,
  right: Block,
  x: number,
  y: number,
  { width, height }: Size,
): Block | undefined {
  const shifted = (block: Block, byX: number, byY: number) => [
    ...transform(block, block, (place) => ({
      ...place,
      x: snap(place.x + byX),
      y: snap(place.y + byY),
    })).places,
  ];
  const [own, added] = [
    shifted(left, Math.max(0, -x), Math.max(0, -y)),
    shifted(right, Math.max(0, x), Math.max(0, y)),
  ];
  const isAhead = (one: Rectangle, other: Rectangle) =>
    one.x + one.width <= other.x + NOISE || one.y + one.height <= other.y + NOISE;
  const isClear = own.every(([, one]) =>
    added.every(([, other]) => isAhead(one, other) || isAhead(other, one)),
  );
  return isClear
    ? { width: snap(width), height: snap(height), places: new Map([...own, ...added]) }
    : undefined;
}

/** All eight, by turning and mirroring. */
function orientations(block: Block): Block[] {
  const turned = transform(
    block,
    { width: block.height, height: block.width },
    ({ x, y, width, height }) => ({ x: y, y: x, width: height, height: width }),
  );
  return [block, turned]
    .flatMap((each) => [
      each,
      transform(each, each, (place) => ({ ...place, x: snap(each.width - place.x - place.width) })),
    ])
    .flatMap((each) => [
      each,
      transform(each, each, (place) => ({
        ...place,
        y: snap(each.height - place.y - place.height),
      })),
    ]);
}

function transform(
  { places }: Block,
  { width, height }: Size,
  move: (place: Rectangle) => Rectangle,
): Block {
  return {
    width,
    height,
    places: new Map([...places].map(([core, place]) => [core, move(place)])),
  };
}
