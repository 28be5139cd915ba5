/**
 * Ids are paths of names, so a file needs to store none: `/` for the root, `/filter/add` for a node,
 * `/filter/sum:add->scale` for a flow, and so on. An edit that changes one moves its geometry along.
 */
import { InputError } from '@cosyra/ir/portable';
import type {
  Diagram,
  DiagramNode,
  Equation,
  Flow,
  Id,
  Member,
  PicsilDocument,
  State,
  Transition,
} from './model';

export const ROOT: Id = '/';
export const APPENDIX: Id = 'appendix';

export const nodeId = (diagram: Id, name: string): Id =>
  `${diagram === ROOT ? '' : diagram}/${name}`;
export const flowId = (diagram: Id, { name, from, to }: Flow): Id =>
  nodeId(diagram, `${name}:${from}->${to}`);
export const memberId = (group: Id, name: string): Id => `${group}\\${name}`;
export const linkId = (diagram: Id, name: string): Id => nodeId(diagram, `link:${name}`);
/** That of `RESET` stands for the triangle. */
export const stateId = (diagram: Id, name: string): Id => nodeId(diagram, `state:${name}`);
export const equationId = (diagram: Id, name: string): Id => nodeId(diagram, `equation:${name}`);
export const transitionId = (diagram: Id, { from, to, event }: Transition): Id =>
  nodeId(diagram, `transition:${from}->${to}${event ? `:${event}` : ''}`);

/** The diagram in which an object stands. */
export function diagramIdOf(id: Id): Id {
  return id.slice(0, id.lastIndexOf('/')) || ROOT;
}

/** `siblings` is the list that holds the object. */
type Listed<Kind, Item> = { kind: Kind; id: Id; object: Item; siblings: Item[]; diagram: Diagram };

export type Entry =
  | Listed<'node', DiagramNode>
  | Listed<'flow', Flow>
  | Listed<'member', Member>
  | Listed<'equation', Equation>
  | Listed<'state', State>
  | Listed<'transition', Transition>;

export type EntryOf<Kind extends Entry['kind']> = Extract<Entry, { kind: Kind }>;

/** A diagram and all below it, parents first. */
export function diagramsIn(diagram: Diagram, id = ROOT): { id: Id; diagram: Diagram }[] {
  return [
    { id, diagram },
    ...diagram.nodes.flatMap((node) =>
      node.kind === 'process' && node.diagram
        ? diagramsIn(node.diagram, nodeId(id, node.name))
        : [],
    ),
  ];
}

/** The stored objects of one diagram, without those of the diagrams below it. */
export function entriesIn(diagram: Diagram, at: Id): Entry[] {
  const listed = <Kind, Item>(
    kind: Kind,
    siblings: Item[] = [],
    idOf: (item: Item) => Id,
  ): Listed<Kind, Item>[] =>
    siblings.map((object) => ({ kind, id: idOf(object), object, siblings, diagram }));
  const withMembers = (entry: EntryOf<'flow' | 'member'>): Entry[] => [
    entry,
    ...listed('member' as const, entry.object.members, ({ name }) =>
      memberId(entry.id, name),
    ).flatMap(withMembers),
  ];
  const states = (siblings?: State[]): Entry[] =>
    listed('state' as const, siblings, ({ name }) => stateId(at, name)).flatMap((entry) => [
      entry,
      ...states(entry.object.states),
    ]);
  const { nodes, flows, controller } = diagram;
  return [
    ...listed('node' as const, nodes, ({ name }) => nodeId(at, name)),
    ...listed('flow' as const, flows, (flow) => flowId(at, flow)).flatMap(withMembers),
    ...listed('equation' as const, controller?.equations, ({ name }) => equationId(at, name)),
    ...states(controller?.states),
    ...listed('transition' as const, controller?.transitions, (each) => transitionId(at, each)),
  ];
}

export function entriesOf({ root }: PicsilDocument): Entry[] {
  return diagramsIn(root).flatMap(({ id, diagram }) => entriesIn(diagram, id));
}

export function diagramAt({ root }: PicsilDocument, id: Id): Diagram {
  const found = diagramsIn(root).find((each) => each.id === id);
  if (!found) throw new InputError(`there is no diagram ${id}`);
  return found.diagram;
}

/** Throws unless there is such an object, of one of the kinds if any are given. */
export function entryAt<Kind extends Entry['kind']>(
  document: PicsilDocument,
  id: Id,
  ...kinds: Kind[]
): EntryOf<Kind> {
  const at = diagramIdOf(id);
  const entry = entriesIn(diagramAt(document, at), at).find((each) => each.id === id);
  if (!entry || (kinds.length > 0 && !kinds.includes(entry.kind as Kind)))
    throw new InputError(`there is no ${kinds.join(' or ') || 'object'} ${id}`);
  return entry as EntryOf<Kind>;
}

export function nodeNamed({ nodes }: Diagram, name: string): DiagramNode | undefined {
  return nodes.find((node) => node.name === name);
}

export function processesOf({ nodes }: Diagram): (DiagramNode & { kind: 'process' })[] {
  return nodes.filter((node) => node.kind === 'process');
}

/** The tree address of a process, such as `0.2.1`. */
export function addressOf(document: PicsilDocument, id: Id): string {
  if (id === ROOT) return '0';
  const at = diagramIdOf(id);
  const names = processesOf(diagramAt(document, at)).map(({ name }) => nodeId(at, name));
  return `${addressOf(document, at)}.${names.indexOf(id) + 1}`;
}

export function statesIn(states: State[] = []): State[] {
  return states.flatMap((state) => [state, ...statesIn(state.states)]);
}
