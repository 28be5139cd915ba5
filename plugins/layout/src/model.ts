/** A placed and routed layout. Lengths are in hundredths of a micron, and y points up. */

export const MICRON = 100;

export type Point = [x: number, y: number];
export type Box = [left: number, bottom: number, right: number, top: number];

export interface Shape {
  layer: string;
  box: Box;
}

/** A cell of the kit, as far as a router sees it. */
export interface Cell {
  name: string;
  size: Point;
  isPad: boolean;
  pins: Map<string, Shape[]>;
  obstructions: Shape[];
}

export interface Technology {
  cells: Map<string, Cell>;
  /** Around the origin. */
  vias: Map<string, Shape[]>;
  /** Of a wire, by layer. */
  widths: Map<string, number>;
}

export interface Component {
  name: string;
  cell: Cell;
  /** Its lower left corner, after it has been turned. */
  at: Point;
  orientation: Orientation;
}

export interface Path {
  layer: string;
  /** A path with a width of its own is a special wire, which ends flush at its points. */
  width?: number;
  points: Point[];
  /** At the last point. */
  via?: string;
}

/** As a terminal's component: the edge of the layout. */
export const PIN = 'PIN';

/** The names of the supply nets, and of every cell's pins on them. */
export const SUPPLIES = ['vdd', 'gnd'];

export interface Net {
  name: string;
  /** Without the cells' supply pins. */
  terminals: [component: string, pin: string][];
  paths: Path[];
}

export interface Port extends Shape {
  name: string;
  net: string;
}

export interface Layout {
  die: Box;
  components: Component[];
  ports: Port[];
  nets: Net[];
}

/** DEF's orientations, as matrices by rows. */
export const MATRICES = {
  N: [1, 0, 0, 1],
  W: [0, -1, 1, 0],
  S: [-1, 0, 0, -1],
  E: [0, 1, -1, 0],
  FN: [-1, 0, 0, 1],
  FS: [1, 0, 0, -1],
};

export type Orientation = keyof typeof MATRICES;

export const widthOf = (box: Box): number => box[2] - box[0];
export const heightOf = (box: Box): number => box[3] - box[1];
export const centreOf = ([left, bottom, right, top]: Box): Point => [
  (left + right) / 2,
  (bottom + top) / 2,
];
export const moved = (box: Box, by: Point): Box =>
  box.map((value, at) => value + by[at % 2]) as Box;

export function grown([left, bottom, right, top]: Box, x: number, y = x): Box {
  return [left - x, bottom - y, right + x, top + y];
}

export function spanning([x, y]: Point, [otherX, otherY]: Point): Box {
  return [Math.min(x, otherX), Math.min(y, otherY), Math.max(x, otherX), Math.max(y, otherY)];
}

export function boundsOf(boxes: Box[]): Box {
  return boxes.reduce(
    (all, box) => all.map((value, at) => (at < 2 ? Math.min : Math.max)(value, box[at])) as Box,
  );
}

function turned([left, bottom, right, top]: Box, orientation: Orientation): Box {
  const [a, b, c, d] = MATRICES[orientation];
  return spanning(
    [a * left + b * bottom, c * left + d * bottom],
    [a * right + b * top, c * right + d * top],
  );
}

/** Where the cell's own origin comes to lie. */
export function originOf({ cell, at, orientation }: Component): Point {
  const [left, bottom] = turned([0, 0, ...cell.size], orientation);
  return [at[0] - left, at[1] - bottom];
}

/** A box of the cell, by default its outline, in the layout's coordinates. */
export function placed(component: Component, box: Box = [0, 0, ...component.cell.size]): Box {
  return moved(turned(box, component.orientation), originOf(component));
}

export function shapesOf(
  { layer, width, points, via }: Path,
  { vias, widths }: Technology,
): Shape[] {
  const half = (width ?? widths.get(layer)!) / 2;
  const beyond = width === undefined ? half : 0;
  const segments = points.slice(1).map((point, at): Shape => {
    const line = spanning(points[at], point);
    return {
      layer,
      box: heightOf(line) === 0 ? grown(line, beyond, half) : grown(line, half, beyond),
    };
  });
  const cuts = via === undefined ? [] : vias.get(via)!;
  return [
    ...segments,
    ...cuts.map((shape) => ({ ...shape, box: moved(shape.box, points.at(-1)!) })),
  ];
}

export function lengthOf({ points }: Path): number {
  const lines = points.slice(1).map((point, at) => spanning(points[at], point));
  return lines.reduce((sum, line) => sum + widthOf(line) + heightOf(line), 0);
}

export function movedLayout({ die, components, ports, nets }: Layout, by: Point): Layout {
  const move = ([x, y]: Point): Point => [x + by[0], y + by[1]];
  return {
    die: moved(die, by),
    components: components.map((component) => ({ ...component, at: move(component.at) })),
    ports: ports.map((port) => ({ ...port, box: moved(port.box, by) })),
    nets: nets.map((net) => ({
      ...net,
      paths: net.paths.map((path) => ({ ...path, points: path.points.map(move) })),
    })),
  };
}
