/** Copying nodes, with the flows between them and all that lies below them. */
import { diagramAt, diagramIdOf, entryAt, flowId, nodeId, nodeNamed, ROOT } from '../ids';
import type { Diagram, Id, PicsilDocument, Point } from '../model';
import { applyEdit, copyOf, refuse, setFields, type Edited } from './apply';
import { rename } from './rename';

/** The first of `stem1`, `stem2` and so on that is free. */
export function freshName(stem: string, isTaken: (name: string) => boolean): string {
  let number = 1;
  while (isTaken(`${stem}${number}`)) number++;
  return `${stem}${number}`;
}

/** Renames those of the nodes whose names the target has, and so their uses in bodies too. */
function setApart(
  source: PicsilDocument,
  ids: Id[],
  target: Diagram,
): { document: PicsilDocument; names: string[] } {
  let document = source;
  const names = ids.map((id) => {
    const { object, diagram } = entryAt(document, id, 'node');
    if (!nodeNamed(target, object.name)) return object.name;
    const isTaken = (name: string): boolean =>
      [target, diagram].some((each) => nodeNamed(each, name));
    const name = freshName(object.name.replace(/\d+$/, ''), isTaken);
    document = rename(document, id, name).document;
    return name;
  });
  return { document, names };
}

/**
 * Adds nodes of one diagram of `from`, moved by `shift`. A name that is taken gets a number.
 * Controllers are left out, since their tables belong to their own diagram.
 */
export function copyNodes(
  original: PicsilDocument,
  target: Id,
  from: PicsilDocument,
  ids: Id[],
  shift: Point,
): Edited & { copies: Id[] } {
  const kindOf = (id: Id): string => entryAt(from, id, 'node').object.kind;
  const wanted = ids.filter((id) => kindOf(id) !== 'controller');
  if (wanted.length === 0) refuse('there is nothing to paste');
  if (target !== ROOT && wanted.some((id) => kindOf(id) === 'entity'))
    refuse('an entity can stand in the root diagram only');
  const home = diagramIdOf(wanted[0]);
  const { document: source, names } = setApart(from, wanted, diagramAt(original, target));
  const isCopied = (name: string): boolean => names.includes(name);
  const whole = copyOf(diagramAt(source, home));
  const nodes = whole.nodes.filter(({ name }) => isCopied(name));
  const flows = whole.flows.filter((flow) => isCopied(flow.from) && isCopied(flow.to));

  const edited = applyEdit(original, (document) => {
    const diagram = diagramAt(document, target);
    diagram.nodes.push(...nodes);
    diagram.flows.push(...flows);
    for (const node of nodes) {
      if (node.kind === 'element') node.holds = node.holds.filter(isCopied);
      if ('priority' in node)
        setFields(node, {
          priority: node.priority?.some(isCopied) ? node.priority.filter(isCopied) : undefined,
        });
      if (node.kind === 'process')
        for (const { table } of diagram.controller?.states ?? [])
          table.push({ process: node.name, activation: 'on' });
    }
  });

  const moved = ([x, y]: Point): Point => [x + shift[0], y + shift[1]];
  const { shapes } = edited.document.layout;
  for (const [old, own] of [
    ...names.map((name) => [nodeId(home, name), nodeId(target, name)]),
    ...flows.map((flow) => [flowId(home, flow), flowId(target, flow)]),
  ])
    for (const [id, shape] of Object.entries(source.layout.shapes))
      if (id.startsWith(`${old}/`)) shapes[own + id.slice(old.length)] = shape;
      else if (id === old)
        shapes[own] = setFields(
          { ...shape },
          { at: shape.at && moved(shape.at), via: shape.via?.map(moved) },
        );
  return { ...edited, copies: names.map((name) => nodeId(target, name)) };
}
