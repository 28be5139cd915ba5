/** Edits of flows, groups and links. */
import { flowFault } from '../check/structure';
import { diagramIdOf, entryAt, nodeNamed } from '../ids';
import {
  bundlesIn,
  elementOf,
  levelAt,
  levelBelow,
  linkNamed,
  type End,
  type Level,
} from '../links';
import { FLOW_KINDS, LINK } from '../model';
import type { Flow, FlowKind, Id, Member, PicsilDocument, Range } from '../model';
import { alignWith, applyEdit, copyOf, demandName, refuse, setFields, type Edited } from './apply';
import { definitionOf } from './rename';

function admit(level: Level, flow: Flow): Flow {
  const fault = flowFault(level, flow);
  return fault ? refuse(fault) : flow;
}

function withKind<Item extends Flow | Member>(item: Item, kind: FlowKind): Item {
  const hasType = kind === 'discrete' || kind === 'continuous';
  return setFields<Flow | Member>(item, {
    kind,
    type: hasType ? item.type : undefined,
    members: kind === 'group' ? (item.members ?? []) : undefined,
  } as Partial<Flow>) as Item;
}

/** The kinds that a new flow between two nodes may have. */
export function allowedKinds(
  document: PicsilDocument,
  diagram: Id,
  from: string,
  to: string,
): FlowKind[] {
  const level = levelAt(document, diagram);
  return FLOW_KINDS.filter((kind) => !flowFault(level, { name: 'new', kind, from, to }));
}

/**
 * Attaches a new flow, which a non-primitive process gets as a link. A flow from or to `LINK` has
 * the link's name and no kind, and takes the link's direction if its own is not allowed.
 */
export function addFlow(
  original: PicsilDocument,
  diagram: Id,
  given: Omit<Flow, 'name' | 'members'> & { name?: string },
): Edited {
  return applyEdit(original, (document) => {
    const level = levelAt(document, diagram);
    const flow = setFields<Flow>({ name: '', from: '', to: '' }, given);
    flow.name = flow.kind === 'store' ? '' : (flow.name ?? '');
    if ((flow.kind === undefined) !== [flow.from, flow.to].includes(LINK))
      refuse('a flow has either a kind or a link');
    if (flow.kind && flow.kind !== 'store') demandName(flow.name);
    const link = flow.kind ? void withKind(flow, flow.kind) : linkNamed(level, flow.name);
    if (link && flowFault(level, flow)) alignWith(link, flow);
    level.diagram.flows.push(flow);
    return admit(level, flow);
  });
}

/** Detaches one end from its node, which loses the link and all flows below it, and attaches it to another. */
export function reattach(original: PicsilDocument, id: Id, end: End, node: string): Edited {
  return applyEdit(original, (document) => {
    const flow = entryAt(document, id, 'flow').object;
    if (flow[end] === LINK || node === LINK)
      refuse('a flow cannot move to or from a link; draw another');
    flow[end] = node;
    return admit(levelAt(document, diagramIdOf(id)), flow);
  });
}

/** Changes a flow's definition, wherever that is, and so all levels. */
function redefine(
  original: PicsilDocument,
  id: Id,
  change: (item: Flow | Member) => void,
  isLocal = false,
): Edited {
  return applyEdit(original, (document) => {
    const subject = entryAt(document, id, 'flow', 'member');
    const entry = isLocal
      ? subject
      : entryAt(document, definitionOf(document, id), 'flow', 'member');
    const level = levelAt(document, diagramIdOf(entry.id));
    const sound = level.diagram.flows.filter((flow) => !flowFault(level, flow));
    change(entry.object);
    for (const flow of sound) admit(level, flow);
    return subject.object;
  });
}

function isStoreFlow(document: PicsilDocument, id: Id): boolean {
  return entryAt(document, definitionOf(document, id)).kind === 'node';
}

export function setKind(document: PicsilDocument, id: Id, kind: FlowKind): Edited {
  if (kind === 'store' || isStoreFlow(document, id))
    refuse('a store flow cannot become another kind, or another one');
  return redefine(document, id, (item) => {
    withKind(item, kind);
    if (kind === 'continuous' || kind === 'group') return;
    if ('from' in item) delete item.isTwoWay;
    else if (item.arrow === '<->') item.arrow = '->';
  });
}

/** A store flow changes by itself, since each client has its own access. */
export function setDirection(
  document: PicsilDocument,
  id: Id,
  change: 'reverse' | 'two-way' | 'one-way',
): Edited {
  const turn = (item: Flow | Member): void => {
    if ('from' in item)
      setFields(
        item,
        change === 'reverse'
          ? { from: item.to, to: item.from }
          : { isTwoWay: change === 'two-way' },
      );
    else if (change === 'two-way') item.arrow = '<->';
    else if (item.arrow !== '<->' ? change === 'reverse' : change === 'one-way')
      item.arrow = item.arrow === '->' ? '<-' : '->';
  };
  return redefine(document, id, turn, isStoreFlow(document, id));
}

/** Whether all copies of an element use one continuous flow. */
export function setShared(document: PicsilDocument, id: Id, isShared: boolean): Edited {
  return redefine(document, id, (item) => {
    if (!('from' in item)) refuse('only a whole flow can be shared');
    setFields(item, { isShared });
  });
}

export function addMember(
  document: PicsilDocument,
  group: Id,
  member: Omit<Member, 'members'>,
): Edited {
  demandName(member.name);
  if (member.range && !Object.values(member.range).every(Number.isSafeInteger))
    refuse('the bounds must be whole numbers');
  return redefine(document, group, ({ members }) => {
    if (!members) refuse('only a group has members');
    members.push(withKind(copyOf(member), member.kind));
  });
}

/** Makes a member an array or, without a range, a single flow. */
export function setRange(document: PicsilDocument, id: Id, range?: Range): Edited {
  if (range && !Object.values(range).every(Number.isSafeInteger))
    refuse('the bounds must be whole numbers');
  return redefine(document, id, (item) => {
    if ('from' in item) refuse('only a member can be an array');
    setFields(item, { range });
  });
}

/** Shows a group link as its members. A flow of the whole group becomes one for each, in all levels below. */
export function expandLink(original: PicsilDocument, diagramId: Id, name: string): Edited {
  return applyEdit(original, (document) => {
    const level = levelAt(document, diagramId);
    const { diagram } = level;
    if (!linkNamed(level, name)?.members) refuse(`'${name}' is no group link`);
    if (!diagram.expanded?.some((each) => each.name === name))
      (diagram.expanded ??= []).push({ name });
    splitFlows(level, name);
  });
}

function splitFlows(level: Level, name: string): void {
  const { diagram } = level;
  const { members = [], isArray } = linkNamed(level, name)!;
  diagram.flows = diagram.flows.flatMap((flow) => {
    if (flow.kind || flow.name !== name) return flow;
    const node = nodeNamed(diagram, flow.from === LINK ? flow.to : flow.from);
    if (isArray && node && elementOf(diagram, node.name))
      refuse('an element takes this link whole, one member for each copy');
    if (node?.kind === 'process' && node.diagram)
      splitFlows(levelBelow(level, node.name, node.diagram), name);
    return members.map((member, at) => {
      const part = { ...(at === 0 && flow), name: member.name, from: flow.from, to: flow.to };
      alignWith(member, part);
      return part;
    });
  });
}

export function collapseLink(original: PicsilDocument, diagramId: Id, name: string): Edited {
  return applyEdit(original, (document) => {
    const level = levelAt(document, diagramId);
    const { diagram } = level;
    const inner = bundlesIn(linkNamed(level, name)?.members).map((member) => member.name);
    if (diagram.flows.some((flow) => !flow.kind && inner.includes(flow.name)))
      refuse('delete the flows of its members first');
    diagram.expanded = diagram.expanded?.filter(
      (each) => each.name !== name && !inner.includes(each.name),
    );
  });
}
