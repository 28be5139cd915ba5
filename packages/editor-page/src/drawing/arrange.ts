/** Where figures go: in layers by dagre for a whole diagram, or into free room one by one. */
import { Graph, layout } from '@dagrejs/dagre';
import type { Id, Point } from '@cosyra/picsil';
import {
  boundsOf,
  GRID,
  grown,
  middleOf,
  overlaps,
  sharedArea,
  snap,
  widthOfText,
  type Box,
} from './geometry';
import { SMALL_SIZE, type Figure, type Scene } from './scene';

const MARGIN = 2 * GRID;
/** A gap that holds a wire with its label. */
export const ROOMY = 6 * GRID;
/** Between the inputs and the outputs of a diagram that has nothing else yet. */
const EMPTY_ROOM: Box = { x: 300, y: MARGIN, width: 360, height: 0 };

export const isSolid = ({ kind }: Figure): boolean => kind !== 'element';
const isAtEdge = ({ kind }: Figure): boolean => kind === 'link' || kind === 'outsider';

/** The nearest place on the grid where a box keeps its distance from all others. */
export function freeSpot(box: Box, others: Box[], { gap = MARGIN, isColumn = false } = {}): Point {
  const [left, top] = [snap(box.x), snap(box.y)];
  const isFree = ([x, y]: Point): boolean => {
    const room = grown({ ...box, x, y }, gap - 1);
    return !others.some((other) => overlaps(room, other));
  };
  // The rings grow ever faster, so that even a huge box is soon left behind.
  for (let reach = 0; ; reach += MARGIN + snap(reach / 8)) {
    const ring: Point[] = isColumn
      ? [[0, 1]]
      : [
          [1, 0],
          [0, 1],
          [-1, 0],
          [0, -1],
          [1, 1],
          [-1, 1],
          [1, -1],
          [-1, -1],
        ];
    const found = ring.map(([x, y]): Point => [left + x * reach, top + y * reach]).find(isFree);
    if (found) return found;
  }
}

/** Draws each element around what it holds. With `isTight` it forgets its own size. */
function wrapElements(figures: Figure[], isTight: (element: Figure) => boolean): void {
  for (const element of figures) {
    const held = figures.filter((each) => isSolid(each) && element.holds?.includes(each.id));
    if (held.length === 0) continue;
    const inner = boundsOf(held);
    const frame = { ...grown(inner, MARGIN), y: inner.y - MARGIN - GRID };
    frame.height += 2 * GRID;
    const holdsAll = sharedArea(element, inner) === inner.width * inner.height;
    Object.assign(element, isTight(element) ? frame : holdsAll ? {} : boundsOf([element, frame]));
  }
}

/** Lays all figures out from left to right, with room for the labels. Elements stay in one piece. */
export function arrange(scene: Scene): Scene {
  const figures = scene.figures.map((figure) => ({ ...figure }));
  const byId = new Map(figures.map((figure) => [figure.id, figure]));
  const homes = new Map<Id, Id>();
  for (const { id, holds = [] } of figures)
    for (const held of holds) if (byId.has(held) && isSolid(byId.get(held)!)) homes.set(held, id);

  const layOut = (members: Figure[], standIn: (id: Id) => Id): void => {
    const graph = new Graph().setGraph({
      rankdir: 'LR',
      align: 'UL',
      nodesep: 45,
      edgesep: 15,
      ranksep: 60,
    });
    for (const { id, width, height } of members) graph.setNode(id, { width, height });
    for (const wire of scene.wires) {
      const [from, to] = [standIn(wire.from), standIn(wire.to)];
      if (from === to || !graph.hasNode(from) || !graph.hasNode(to)) continue;
      const widths = wire.label.split('\n').map((line) => widthOfText(line, SMALL_SIZE));
      const twin = graph.edge(from, to) as Box | undefined;
      graph.setEdge(from, to, {
        width: Math.max(twin?.width ?? 0, MARGIN, ...widths),
        height: (twin?.height ?? 0) + GRID * widths.length,
        labelpos: 'c',
        // Data sets the order; events mostly run against it.
        weight: wire.kind.endsWith('event') ? 1 : 3,
      });
    }
    layout(graph);
    for (const figure of members) {
      const { x, y } = graph.node(figure.id) as Box;
      const shift = [
        snap(x - figure.width / 2) + MARGIN - figure.x,
        snap(y - figure.height / 2) + MARGIN - figure.y,
      ];
      for (const each of [figure, ...figures.filter(({ id }) => homes.get(id) === figure.id)]) {
        each.x += shift[0];
        each.y += shift[1];
      }
    }
  };
  for (const home of new Set(homes.values()))
    layOut(
      figures.filter(({ id }) => homes.get(id) === home),
      (id) => id,
    );
  wrapElements(figures, () => true);
  layOut(
    figures.filter(({ id }) => !homes.has(id)),
    (id) => homes.get(id) ?? id,
  );
  return { figures, wires: scene.wires.map((wire) => ({ ...wire, via: undefined })) };
}

/** Gives a place to each figure that the document has none for. */
export function complete(scene: Scene): Scene {
  const isBare = scene.figures.every(({ isPlaced }) => !isPlaced);
  if (isBare && !scene.figures.every(isAtEdge)) return arrange(scene);
  const figures = scene.figures.map((figure) => ({ ...figure }));
  const settled = figures.filter(({ isPlaced }) => isPlaced);
  const settle = (figure: Figure, x: number, y: number, home?: Figure): void => {
    [figure.x, figure.y] = freeSpot(
      { ...figure, x, y },
      settled.filter((each) => each !== home),
      isAtEdge(figure) ? { isColumn: true } : { gap: home ? MARGIN : ROOMY },
    );
    settled.push(figure);
  };
  const waiting = figures.filter(({ isPlaced }) => !isPlaced);
  const old = boundsOf(settled);
  for (const figure of waiting.filter((each) => !isAtEdge(each))) {
    const home = settled.find(({ holds }) => holds?.includes(figure.id));
    if (home) settle(figure, home.x + MARGIN, home.y + MARGIN + GRID, home);
    else settle(figure, old.x, old.y + old.height + ROOMY);
  }
  wrapElements(figures, ({ isPlaced }) => !isPlaced);

  const inner = settled.filter((figure) => !isAtEdge(figure));
  const room = inner.length > 0 ? boundsOf(inner) : EMPTY_ROOM;
  for (const figure of waiting.filter(isAtEdge)) {
    const wire = scene.wires.find(({ from, to }) => from === figure.id || to === figure.id);
    const partner = inner.find(({ id }) => id === wire?.from || id === wire?.to);
    const x = figure.direction === 'in' ? room.x - 150 - figure.width : room.x + room.width + 150;
    settle(figure, x, partner ? middleOf(partner)[1] - figure.height / 2 : room.y);
  }
  return { ...scene, figures };
}
