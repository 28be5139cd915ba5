/** What a flow carries as a node sees it, and so the links of a child diagram. */
import { diagramAt, diagramIdOf, flowId, memberId, nodeId, nodeNamed, ROOT } from './ids';
import { LINK } from './model';
import type { Diagram, Flow, FlowKind, Id, Member, NodeOf, PicsilDocument, Range } from './model';

/** For a store flow, `in` is reading and `out` is writing. */
export type Direction = 'in' | 'out' | 'both';
export type End = 'from' | 'to';

export const ENDS = ['from', 'to'] as const;
export const MOST_COPIES = 256;

/** A flow at one of its ends. A group is a tree of them. */
export interface Bundle {
  /** In full, such as `status\ready`. A store flow has its store's. */
  name: string;
  kind: FlowKind;
  direction: Direction;
  /** The flow, member or store that defines it. */
  definition: Id;
  type?: string;
  members?: Bundle[];
  /** Its members are copies: `name_1`, `name_2` and so on. */
  isArray?: boolean;
}

/** A diagram, with what its parent hands down. */
export interface Level {
  id: Id;
  diagram: Diagram;
  links: Bundle[];
}

const opposite = (direction: Direction): Direction =>
  direction === 'both' ? direction : direction === 'in' ? 'out' : 'in';

export const otherEnd = (end: End): End => (end === 'from' ? 'to' : 'from');

export const directionAt = (flow: Flow, end: End): Direction =>
  flow.isTwoWay ? 'both' : end === 'from' ? 'out' : 'in';

export const allows = (given: Direction, wanted: Direction): boolean =>
  given === 'both' || given === wanted;

export function numbersIn({ first, last }: Range): number[] {
  const length = Math.min(last - first + 1, MOST_COPIES);
  return Array.from({ length }, (_, at) => first + at);
}

export function bundlesIn(bundles: Bundle[] = []): Bundle[] {
  return bundles.flatMap((bundle) => [bundle, ...bundlesIn(bundle.members)]);
}

export function leavesOf(bundle: Bundle): Bundle[] {
  return bundlesIn([bundle]).filter(({ members }) => !members);
}

export function linkNamed({ links }: Level, name: string): Bundle | undefined {
  return bundlesIn(links).find((link) => link.name === name);
}

export function elementOf({ nodes }: Diagram, name: string): NodeOf<'element'> | undefined {
  return nodes.filter((node) => node.kind === 'element').find(({ holds }) => holds.includes(name));
}

function mapBundle(bundle: Bundle, change: (each: Bundle) => Partial<Bundle>): Bundle {
  const members = bundle.members?.map((member) => mapBundle(member, change));
  return { ...bundle, ...change(bundle), ...(members && { members }) };
}

export function renamed(bundle: Bundle, name: string): Bundle {
  return mapBundle(bundle, (each) => ({ name: name + each.name.slice(bundle.name.length) }));
}

function arrayOf(bundle: Bundle, range: Range): Bundle {
  const { name, direction, definition } = bundle;
  const members = numbersIn(range).map((number) => renamed(bundle, `${name}_${number}`));
  return { name, kind: 'group', direction, definition, members, isArray: true };
}

/** `forward` is the direction that `->` has among its members. */
function define(
  { kind, type, members = [] }: Flow | Member,
  own: Pick<Bundle, 'name' | 'direction' | 'definition'>,
  forward: Direction,
): Bundle {
  if (kind !== 'group') return { ...own, kind: kind!, ...(type !== undefined && { type }) };
  const bundles = members.map((member) => {
    const inner = member.arrow === '<-' ? opposite(forward) : forward;
    const bundle = define(
      member,
      {
        name: `${own.name}\\${member.name}`,
        direction: member.arrow === '<->' ? 'both' : inner,
        definition: memberId(own.definition, member.name),
      },
      inner,
    );
    return member.range ? arrayOf(bundle, member.range) : bundle;
  });
  return { ...own, kind, members: bundles };
}

/** The flows that connectors join to this one, itself first. */
export function joinedFlows(diagram: Diagram, flow: Flow): Flow[] {
  const joined = new Set([flow]);
  for (const each of joined)
    for (const name of [each.from, each.to])
      if (nodeNamed(diagram, name)?.kind === 'connector')
        for (const other of diagram.flows)
          if ([other.from, other.to].includes(name)) joined.add(other);
  return [...joined];
}

/** The stores and store links that a flow reaches, each with the access that it gives. */
export function storesBehind(level: Level, flow: Flow): Bundle[] {
  return joinedFlows(level.diagram, flow).flatMap((each) =>
    ENDS.flatMap((end): Bundle[] => {
      const direction = directionAt(each, otherEnd(end));
      const link = each[end] === LINK ? linkNamed(level, each.name) : undefined;
      if (link?.kind === 'store') return [{ ...link, direction }];
      if (nodeNamed(level.diagram, each[end])?.kind !== 'store') return [];
      const name = each[end];
      return [{ name, kind: 'store', direction, definition: nodeId(level.id, name) }];
    }),
  );
}

/** A flow as the node at one end sees it; nothing if its link or its store is missing. */
export function bundleAt(level: Level, flow: Flow, end: End): Bundle | undefined {
  const { id, diagram } = level;
  const direction = directionAt(flow, end);
  const [here, there] = [end, otherEnd(end)].map((each) => elementOf(diagram, flow[each]));
  if (flow.kind === undefined || flow.kind === 'store') {
    const source = flow.kind ? storesBehind(level, flow)[0] : linkNamed(level, flow.name);
    if (source?.kind === 'store') return { ...source, direction };
    const copy = here && source?.isArray && source.members![0];
    return copy ? renamed(copy, flow.name) : source;
  }
  const own = { name: flow.name, direction, definition: flowId(id, flow) };
  const bundle = define(flow, own, end === 'from' ? 'out' : 'in');
  return there && !here && !flow.isShared ? arrayOf(bundle, there) : bundle;
}

/** All flows at a node. A store that is both read and written counts once. */
export function bundlesAt(level: Level, name: string): Bundle[] {
  const bundles: Bundle[] = [];
  for (const flow of level.diagram.flows)
    for (const end of ENDS) {
      const bundle = flow[end] === name ? bundleAt(level, flow, end) : undefined;
      const twin = bundles.find(
        ({ kind, definition }) => kind === 'store' && definition === bundle?.definition,
      );
      if (bundle && !twin) bundles.push(bundle);
      else if (twin && twin.direction !== bundle!.direction) twin.direction = 'both';
    }
  return bundles;
}

export function levelBelow(level: Level, name: string, diagram: Diagram): Level {
  return { id: nodeId(level.id, name), diagram, links: bundlesAt(level, name) };
}

export function levelAt(document: PicsilDocument, id: Id): Level {
  const diagram = diagramAt(document, id);
  if (id === ROOT) return { id, diagram, links: [] };
  const name = id.slice(id.lastIndexOf('/') + 1);
  return levelBelow(levelAt(document, diagramIdOf(id)), name, diagram);
}

/** The links to draw: an expanded group gives way to its members. */
export function visibleLinks({ diagram, links }: Level): Bundle[] {
  const attached = new Set(diagram.flows.filter(({ kind }) => !kind).map(({ name }) => name));
  const expanded = new Set(diagram.expanded?.map(({ name }) => name));
  const show = (link: Bundle): Bundle[] => {
    const isOpen =
      link.members &&
      (expanded.has(link.name) ||
        bundlesIn(link.members).some(({ name }) => attached.has(name) || expanded.has(name)));
    if (!isOpen) return [link];
    return [...(attached.has(link.name) ? [link] : []), ...link.members!.flatMap(show)];
  };
  return links.flatMap(show);
}
