/** The parts of which the editor puts its edits together. */
import * as picsil from '@cosyra/picsil';
import type { Edited, Id, PicsilDocument, Point, Shape } from '@cosyra/picsil';
import { isSolid } from './drawing/arrange';
import { contains, middleOf } from './drawing/geometry';
import { sceneOf, type Figure, type View } from './drawing/scene';

export type Change = (document: PicsilDocument) => Edited;

/** Several changes as one. Its subject is that of the first. */
export function inOrder(
  document: PicsilDocument,
  first: Change,
  ...others: ((edited: Edited) => Edited)[]
): Edited {
  return others.reduce((edited, change) => {
    const next = change(edited);
    return { ...edited, document: next.document, moved: new Map([...edited.moved, ...next.moved]) };
  }, first(document));
}

/** The objects that a change would delete. */
export function lossOf(document: PicsilDocument, change: Change): picsil.Entry[] {
  try {
    const { document: after, moved } = change(document);
    const kept = new Set(picsil.entriesOf(after).map(({ id }) => id));
    return picsil.entriesOf(document).filter(({ id }) => !kept.has(moved.get(id) ?? id));
  } catch {
    // Applying it says why.
    return [];
  }
}

/** Hands wires back to the router. A line of geometry that has a comment stays. */
export function straighten(document: PicsilDocument, ids: Id[]): Edited {
  const shapes = { ...document.layout.shapes };
  for (const id of ids)
    if (shapes[id]?.above || shapes[id]?.beside) shapes[id] = { ...shapes[id], via: undefined };
    else delete shapes[id];
  return { document: { ...document, layout: { ...document.layout, shapes } }, moved: new Map() };
}

/** Each of these nodes joins the element that its middle is in, and leaves any other. */
export function regroup(document: PicsilDocument, view: View, ids: Id[]): Edited {
  const { figures } = sceneOf(document, view);
  const elements = figures.filter((each) => !isSolid(each));
  const nodes = figures.filter(
    ({ id, kind }) => ids.includes(id) && !['element', 'controller', 'link'].includes(kind),
  );
  const homeOf = (node: Figure): Figure | undefined =>
    elements.find((each) => contains(each, middleOf(node)));
  let edited: Edited = { document, moved: new Map() };
  for (const element of elements) {
    const held = figures.filter((each) =>
      nodes.includes(each) ? homeOf(each) === element : element.holds!.includes(each.id),
    );
    if (
      held.length !== element.holds!.length ||
      held.some(({ id }) => !element.holds!.includes(id))
    )
      edited = picsil.configureNode(edited.document, element.id, {
        holds: held.map(({ name }) => name),
      });
  }
  return edited;
}

export function shapeOf(figure: Figure, hasSize = figure.kind === 'element'): Shape {
  const { x, y, width, height } = figure;
  return { at: [x, y], ...(hasSize && { size: [width, height] as Point }) };
}
