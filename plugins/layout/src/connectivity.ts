/** Holds the metal to the netlist, without trusting any router: each net is one piece, and touches no other. */
import { MICRON, PIN, placed, shapesOf, SUPPLIES } from './model';
import type { Box, Layout, Shape, Technology } from './model';

const BIN = 10 * MICRON;

/** Shapes that conduct as one: a path with its via, or a pin of a cell. */
interface Piece {
  net: string;
  shapes: Shape[];
  /** The component and the pin, unless it is a wire. */
  terminal?: string;
  /** Towards the piece that stands for all that it touches. */
  parent?: Piece;
}

export function findFaults(layout: Layout, technology: Technology): string[] {
  const pieces = [
    ...piecesOfCells(layout),
    ...layout.nets.flatMap(({ name, paths }) =>
      paths.map((path): Piece => ({ net: name, shapes: shapesOf(path, technology) })),
    ),
  ];
  const faults = new Set<string>();
  visitTouching(pieces, (one, other, [x, y]) => {
    // What the cells' own outlines do where they abut is the kit's business.
    if (one.net !== other.net && !(one.terminal && other.terminal))
      faults.add(`${one.net} touches ${other.net} at ${x / MICRON}, ${y / MICRON}`);
    if (one.net === other.net && rootOf(one) !== rootOf(other)) rootOf(one).parent = rootOf(other);
  });
  const firsts = new Map<string, Piece>();
  for (const piece of pieces.filter(({ terminal }) => terminal)) {
    const first = firsts.get(piece.net) ?? piece;
    firsts.set(piece.net, first);
    if (rootOf(first) !== rootOf(piece))
      faults.add(`${piece.net} does not join ${first.terminal} to ${piece.terminal}`);
  }
  return [...faults];
}

function rootOf(piece: Piece): Piece {
  let root = piece;
  while (root.parent) root = root.parent;
  if (root !== piece) piece.parent = root;
  return root;
}

function piecesOfCells({ components, nets }: Layout): Piece[] {
  const netOf = new Map(
    nets.flatMap(({ name, terminals }) =>
      terminals
        .filter(([component]) => component !== PIN)
        .map((terminal) => [terminal.join('/'), name]),
    ),
  );
  return components.flatMap((component) =>
    [...component.cell.pins, ['inside', component.cell.obstructions] as const].map(
      ([pin, shapes]): Piece => {
        const terminal = `${component.name}/${pin}`;
        const net = SUPPLIES.includes(pin) ? pin : (netOf.get(terminal) ?? terminal);
        return {
          net,
          terminal,
          shapes: shapes.map(({ layer, box }) => ({ layer, box: placed(component, box) })),
        };
      },
    ),
  );
}

/** `overlap` has an area or a length: a corner alone is no contact. */
function visitTouching(
  pieces: Piece[],
  visit: (one: Piece, other: Piece, overlap: Box) => void,
): void {
  const bins = new Map<string, { piece: Piece; box: Box }[]>();
  for (const piece of pieces)
    for (const { layer, box } of piece.shapes) {
      const [left, bottom, right, top] = box.map((value) => Math.floor(value / BIN));
      for (let x = left; x <= right; x++)
        for (let y = bottom; y <= top; y++) {
          const key = `${layer} ${x} ${y}`;
          if (!bins.has(key)) bins.set(key, []);
          for (const other of bins.get(key)!) {
            const overlap = overlapOf(box, other.box);
            if (overlap && other.piece !== piece) visit(piece, other.piece, overlap);
          }
          bins.get(key)!.push({ piece, box });
        }
    }
}

function overlapOf(one: Box, other: Box): Box | undefined {
  const [left, right] = [Math.max(one[0], other[0]), Math.min(one[2], other[2])];
  if (left > right) return undefined;
  const [bottom, top] = [Math.max(one[1], other[1]), Math.min(one[3], other[3])];
  return bottom > top || (left === right && bottom === top)
    ? undefined
    : [left, bottom, right, top];
}
