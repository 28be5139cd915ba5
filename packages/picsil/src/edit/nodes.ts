/** Edits of nodes, texts and geometry. Each gives a new document, or throws an `InputError` that says why not. */
import type { TextField } from '../findings';
import { APPENDIX, diagramAt, diagramIdOf, entryAt, ROOT, statesIn } from '../ids';
import { bundlesAt, levelAt } from '../links';
import { LINK } from '../model';
import type {
  Arbitration,
  Diagram,
  DiagramNode,
  Id,
  NodeKind,
  PicsilDocument,
  Range,
  Shape,
} from '../model';
import { alignWith, applyEdit, demandName, refuse, setFields, type Edited } from './apply';
import { definitionOf } from './rename';

export function createDocument(name: string): PicsilDocument {
  demandName(name);
  return { name, root: { nodes: [], flows: [] }, layout: { shapes: {} } };
}

/** A new process is on in every state. */
export function addNode(
  original: PicsilDocument,
  diagramId: Id,
  kind: NodeKind,
  name: string,
): Edited {
  demandName(name);
  if (kind === 'entity' && diagramId !== ROOT)
    refuse('an entity can stand in the root diagram only');
  return applyEdit(original, (document) => {
    const diagram = diagramAt(document, diagramId);
    const node: DiagramNode =
      kind === 'element'
        ? { kind, name, index: 'n', first: 1, last: 2, holds: [] }
        : { kind, name };
    diagram.nodes.push(node);
    if (kind === 'controller')
      diagram.controller ??= { equations: [], states: [], transitions: [] };
    if (kind === 'process')
      for (const { table } of diagram.controller?.states ?? [])
        table.push({ process: name, activation: 'on' });
    return node;
  });
}

/**
 * Deletes any stored object with what depends on it: a node's flows, a flow's links in all levels
 * below, a state's transitions, and with its last symbol the controller.
 */
export function deleteObject(original: PicsilDocument, id: Id): Edited {
  if (/\/link:[^/]*$/.test(id))
    refuse('a link goes when its flow is detached from the parent process');
  return applyEdit(original, (document) => {
    const { kind, object, siblings, diagram } = entryAt(document, id);
    siblings.splice((siblings as object[]).indexOf(object), 1);
    if (kind === 'node') forget(diagram, object.name);
    if (kind !== 'state') return;
    const names = statesIn([object]).map(({ name }) => name);
    const controller = diagram.controller!;
    controller.transitions = controller.transitions.filter(
      ({ from, to }) => !names.includes(from) && !names.includes(to),
    );
  });
}

function forget(diagram: Diagram, name: string): void {
  const others = (names: string[]): string[] => names.filter((other) => other !== name);
  diagram.flows = diagram.flows.filter(({ from, to }) => from !== name && to !== name);
  for (const state of statesIn(diagram.controller?.states))
    state.table = state.table.filter(({ process }) => process !== name);
  for (const node of diagram.nodes) {
    if (node.kind === 'element') node.holds = others(node.holds);
    if ('priority' in node && node.priority?.includes(name))
      setFields(node, { priority: node.priority.length > 1 ? others(node.priority) : undefined });
  }
  if (!diagram.nodes.some(({ kind }) => kind === 'controller')) delete diagram.controller;
}

/** Gives a process a diagram, whose links are its flows. A body goes to a first process in it. */
export function decompose(original: PicsilDocument, id: Id): Edited {
  return applyEdit(original, (document) => {
    const node = entryAt(document, id, 'node').object;
    if (node.kind !== 'process' || node.diagram)
      refuse('only a primitive process can be decomposed');
    const { name, body } = node;
    const links = bundlesAt(levelAt(document, diagramIdOf(id)), name);
    const flows = links.map((link) => {
      const flow = { name: link.name, from: LINK, to: name };
      alignWith(link, flow);
      return flow;
    });
    const diagram: Diagram = body
      ? { nodes: [{ kind: 'process', name, body }], flows }
      : { nodes: [], flows: [] };
    return setFields(node, { body: undefined, diagram });
  });
}

/** Deletes a process's diagram, and all below it. */
export function makePrimitive(original: PicsilDocument, id: Id): Edited {
  return applyEdit(original, (document) => {
    const node = entryAt(document, id, 'node').object;
    if (node.kind !== 'process' || !node.diagram)
      refuse('only a process with a diagram can lose it');
    return setFields(node, { diagram: undefined, closing: undefined });
  });
}

export type NodeSettings = Arbitration &
  Partial<Range> & { aborts?: boolean; index?: string; holds?: string[] };

const SETTINGS: Partial<Record<NodeKind, (keyof NodeSettings)[]>> = {
  process: ['aborts'],
  store: ['isRoundRobin', 'priority'],
  router: ['isRoundRobin', 'priority'],
  element: ['index', 'first', 'last', 'holds'],
};

export function configureNode(original: PicsilDocument, id: Id, settings: NodeSettings): Edited {
  const { index, first = 0, last = 0, priority = [], holds = [] } = settings;
  [...priority, ...holds, ...(index === undefined ? [] : [index])].forEach(demandName);
  if (![first, last].every(Number.isSafeInteger)) refuse('the bounds must be whole numbers');
  return applyEdit(original, (document) => {
    const node = entryAt(document, id, 'node').object;
    for (const field of Object.keys(settings) as (keyof NodeSettings)[]) {
      const isKnown = SETTINGS[node.kind]?.includes(field);
      if (!isKnown || (node.kind === 'element' && settings[field] === undefined))
        refuse(`cannot set '${field}' of the ${node.kind}`);
    }
    return setFields<object>(node, settings);
  });
}

/** Any text is taken, finished or not. The type of a flow at a link goes to its definition. */
export function setText(original: PicsilDocument, id: Id, field: TextField, text: string): Edited {
  return applyEdit(original, (document) => {
    if (id === APPENDIX) {
      document.appendix = { text: '', ...setFields({ ...document.appendix }, { text }) };
      return undefined;
    }
    const subject = entryAt(document, id);
    const { object } =
      subject.kind === 'flow' ? entryAt(document, definitionOf(document, id)) : subject;
    const kind = 'kind' in object && !('diagram' in object) ? object.kind : undefined;
    const fields = subject.kind === 'equation' ? ['expression'] : (kind && TEXTS[kind]) || [];
    if (!fields.includes(field)) refuse(`${id} has no ${field}`);
    setFields<object>(object, { [field]: text });
    if (subject.kind === 'equation') subject.object.expression ??= '';
    return subject.object;
  });
}

const TEXTS: Record<string, TextField[] | undefined> = {
  process: ['body'],
  store: ['type', 'contents'],
  discrete: ['type'],
  continuous: ['type'],
};

/** Changes the geometry of any objects, links included. A field that is `undefined` is removed. */
export function place(original: PicsilDocument, shapes: Record<Id, Shape>): Edited {
  const changed = Object.entries(shapes).map(([id, shape]) => {
    const numbers = [shape.at, shape.size, shape.via].flat(2);
    if (
      !/^\/\w[\w/:\\>-]*$/.test(id) ||
      numbers.some((each) => each !== undefined && !(Math.abs(each) < 1e9))
    )
      refuse(`cannot place ${id} there`);
    return [id, setFields({ ...original.layout.shapes[id] }, shape)];
  });
  const layout = {
    ...original.layout,
    shapes: { ...original.layout.shapes, ...Object.fromEntries(changed) },
  };
  return { document: { ...original, layout }, moved: new Map() };
}
