/** Gives each wire its level and upright segments, and each label a clear place beside one. */
import type { Id, Point } from '@cosyra/picsil';
import { isSolid } from './arrange';
import {
  boundsOf,
  boxAt,
  contains,
  cornersOf,
  GRID,
  grown,
  middleOf,
  overlaps,
  segmentsOf,
  sharedArea,
  snap,
  widthOfText,
  type Box,
} from './geometry';
import { Maze } from './maze';
import { SMALL_SIZE, type Figure, type Scene, type Wire } from './scene';

export interface RoutedWire extends Wire {
  points: Point[];
  /** The middle of the label. */
  labelAt: Point;
}

export interface Drawing {
  figures: Figure[];
  wires: RoutedWire[];
}

/** In a larger diagram, wires take the direct way. */
const MOST_CELLS = 2_000_000;
const LINE_HEIGHT = 13;

/** Moves a point along an axis to the figure's outline, on the side of `next`. */
function onOutline(figure: Figure, point: Point, next: Point): Point {
  const axis = point[1] === next[1] ? 0 : 1;
  const middle = middleOf(figure);
  const radii = [figure.width / 2, figure.height / 2];
  const offset = Math.min(1, Math.abs(point[1 - axis] - middle[1 - axis]) / radii[1 - axis]);
  const isRound = figure.kind === 'process' || figure.kind === 'connector';
  const share = isRound ? Math.sqrt(1 - offset ** 2) : figure.kind === 'reset' && axis ? 0.5 : 1;
  const radius = figure.kind === 'connector' ? 7 : radii[axis];
  const moved: Point = [...point];
  moved[axis] = middle[axis] + Math.sign(next[axis] - middle[axis]) * radius * share;
  return moved;
}

/** From within a figure to a point outside: straight if the point faces it, or with one bend. */
function leadOut(figure: Figure, [x, y]: Point): Point[] {
  const [across, down] = middleOf(figure);
  const reach = figure.kind === 'connector' ? 0 : 1;
  if (Math.abs(y - down) <= reach * (figure.height / 2 - 7)) return [[across, y]];
  if (Math.abs(x - across) <= reach * (figure.width / 2 - 7)) return [[x, down]];
  // Turning beside the figure would run along its border.
  const isBeside = Math.abs(x - across) > figure.width / 2 + 7;
  return [[across, down], isBeside ? [x, down] : [across, y]];
}

function through(from: Figure, via: Point[], to: Figure): Point[] {
  const middle = via.flatMap((point, at): Point[] =>
    at === 0 ? [point] : [[point[0], via[at - 1][1]], point],
  );
  return [...leadOut(from, via[0]), ...middle, ...leadOut(to, via.at(-1)!).reverse()];
}

function directly(from: Figure, to: Figure): Point[] {
  const [[x, y], [toX, toY]] = [middleOf(from), middleOf(to)];
  if (from !== to)
    return through(
      from,
      [
        [snap((x + toX) / 2), y],
        [snap((x + toX) / 2), toY],
      ],
      to,
    );
  const [right, top] = [from.x + from.width + GRID, from.y - GRID];
  return through(
    from,
    [
      [x, top],
      [right, top],
      [right, y],
    ],
    to,
  );
}

/** What to store of a line that was dragged: its bends outside both figures. */
export function viaOf(points: Point[], ends: Box[]): Point[] | undefined {
  const corners = cornersOf(points.map(([x, y]): Point => [snap(x), snap(y)]));
  const isOutside = (point: Point): boolean => !ends.some((end) => contains(end, point));
  const bends = corners.slice(1, -1).filter(isOutside);
  if (bends.length > 0) return bends;
  const middles = segmentsOf(corners).map(([[x, y], [toX, toY]]): Point => [
    snap((x + toX) / 2),
    snap((y + toY) / 2),
  ]);
  const middle = middles.find(isOutside);
  return middle && [middle];
}

function findLines({ figures, wires }: Scene): Map<Id, Point[]> {
  const byId = new Map(figures.map((figure) => [figure.id, figure]));
  const bends = wires.flatMap(({ via = [] }) => via.map(boxAt));
  const bounds = grown(boundsOf([...figures, ...bends]), 10 * GRID);
  const fits = bounds.width * bounds.height < MOST_CELLS * GRID * GRID;
  const solid = figures.filter(isSolid);
  const maze = fits ? new Maze(bounds, solid) : undefined;
  // The user's routes come first, then the straight and the short, which have the least choice.
  const rankOf = ({ from, to, via }: Wire): number => {
    const [[x, y], [toX, toY]] = [middleOf(byId.get(from)!), middleOf(byId.get(to)!)];
    const [across, down] = [Math.abs(toX - x), Math.abs(toY - y)];
    return via?.length ? -1 : across + down + 3 * Math.min(across, down);
  };
  const lines = new Map<Id, Point[]>();
  for (const wire of wires.toSorted((one, other) => rankOf(one) - rankOf(other))) {
    const [from, to] = [byId.get(wire.from)!, byId.get(wire.to)!];
    const chosen = wire.via?.length ? through(from, wire.via, to) : undefined;
    const isClear =
      chosen &&
      !boxesAlong(chosen).some((part) =>
        solid.some((each) => each !== from && each !== to && overlaps(part, each)),
      );
    const found = isClear ? chosen : (maze?.find(from, to) ?? chosen);
    const points = cornersOf(found ?? directly(from, to));
    if (points.length === 1) points.push(points[0]);
    points[0] = onOutline(from, points[0], points[1]);
    points[points.length - 1] = onOutline(to, points.at(-1)!, points.at(-2)!);
    maze?.occupy(points);
    lines.set(wire.id, points);
  }
  return lines;
}

const boxesAlong = (points: Point[]): Box[] =>
  segmentsOf(points).map((ends) => grown(boundsOf(ends.map(boxAt)), 1));

/** The best of some places on both sides of each segment: clear, level, and near the middle. */
function placeLabel(label: string, points: Point[], obstacles: Box[]): Box {
  const lines = label.split('\n');
  const width = Math.max(...lines.map((line) => widthOfText(line, SMALL_SIZE)));
  const height = LINE_HEIGHT * lines.length;
  let best = { cost: Infinity, box: boxAt(points[0]) };
  for (const [start, end] of segmentsOf(points)) {
    const isLevel = start[1] === end[1];
    const span = boundsOf([boxAt(start), boxAt(end)]);
    const near = obstacles.filter((box) => overlaps(box, grown(span, width + height)));
    for (const share of [0.5, 0.35, 0.65, 0.2, 0.8])
      for (const side of [-1, 1]) {
        const x = span.x + span.width * share + (isLevel ? 0 : side * (width / 2 + 5));
        const y = span.y + span.height * share + (isLevel ? side * (height / 2 + 2) : 0);
        const box = { x: x - width / 2, y: y - height / 2, width, height };
        // A label between two wires could belong to either.
        const cost =
          near.reduce(
            (sum, other) => sum + 4 * sharedArea(box, other) + sharedArea(grown(box, 5), other) / 8,
            0,
          ) +
          (isLevel ? 0 : 25) +
          30 * Math.abs(share - 0.5) +
          side +
          Math.max(0, (isLevel ? width + 30 - span.width : height + 45 - span.height) / 2) -
          Math.min(span.width + span.height, 300) / 30;
        if (cost < best.cost) best = { cost, box };
      }
  }
  return best.box;
}

export function route(scene: Scene): Drawing {
  const lines = findLines(scene);
  const frames = scene.figures
    .filter((figure) => !isSolid(figure))
    .flatMap(({ x, y, width, height }) =>
      boxesAlong([
        [x, y],
        [x + width, y],
        [x + width, y + height],
        [x, y + height],
        [x, y],
      ]),
    );
  const obstacles = [
    ...scene.figures.filter(isSolid),
    ...frames,
    ...[...lines.values()].flatMap(boxesAlong),
  ];
  const wires = scene.wires.map((wire): RoutedWire => {
    const points = lines.get(wire.id)!;
    if (!wire.label) return { ...wire, points, labelAt: points[0] };
    const box = placeLabel(wire.label, points, obstacles);
    obstacles.push(box);
    return { ...wire, points, labelAt: middleOf(box) };
  });
  return { figures: scene.figures, wires };
}
