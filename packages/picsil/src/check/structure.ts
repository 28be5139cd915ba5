/** The checks of completeness and balance, which read no text. */
import { adviseName } from '@cosyra/ir/portable';
import type { Findings } from '../findings';
import { entriesIn, flowId, linkId, nodeId, nodeNamed, processesOf, ROOT } from '../ids';
import {
  allows,
  bundleAt,
  bundlesAt,
  bundlesIn,
  directionAt,
  elementOf,
  ENDS,
  leavesOf,
  levelBelow,
  linkNamed,
  MOST_COPIES,
  numbersIn,
  storesBehind,
  visibleLinks,
  type Bundle,
  type Level,
} from '../links';
import { LINK, type DiagramNode, type Flow, type FlowKind, type Id, type Range } from '../model';
import { checkController } from './controller';

const TAKES: Record<DiagramNode['kind'], FlowKind[]> = {
  process: ['discrete', 'continuous', 'store', 'event', 'continuous-event'],
  entity: ['discrete', 'continuous', 'event', 'continuous-event'],
  store: ['store'],
  router: ['discrete'],
  connector: ['continuous', 'store', 'continuous-event'],
  controller: ['event', 'continuous-event'],
  element: [],
};

export const nameOfKind = (kind: FlowKind): string => kind.replace('-', ' ');

function endFault(node: DiagramNode, { kind, direction }: Bundle): string | undefined {
  if (!TAKES[node.kind].includes(kind))
    return `the ${node.kind} '${node.name}' takes no ${nameOfKind(kind)} flow`;
  if (direction === 'both' && kind !== 'continuous' && kind !== 'store')
    return 'only a continuous flow or a store flow can run both ways';
  if (kind === 'event' && direction === 'in' && node.kind === 'process' && !node.diagram)
    return `the primitive process '${node.name}' cannot receive a discrete event; send it to a controller`;
  return undefined;
}

function linkFault(level: Level, flow: Flow): string | undefined {
  const link = linkNamed(level, flow.name);
  if (!link) {
    const names = bundlesIn(level.links).map(({ name }) => name);
    return `the parent process has no flow '${flow.name}'; ${adviseName(flow.name, names)}`;
  }
  const inner = flow.from === LINK ? 'to' : 'from';
  const element = elementOf(level.diagram, flow[inner]);
  if (element && link.isArray) {
    const wanted = numbersIn(element).map((number) => `${link.name}_${number}`);
    if (wanted.join() !== link.members!.map(({ name }) => name).join())
      return `the copies of '${link.name}' are not numbered as those of the element '${element.name}'`;
  }
  if (link.kind === 'group' || allows(link.direction, directionAt(flow, inner))) return undefined;
  return `the parent's flow '${link.name}' only goes ${link.direction}; turn this one, or that`;
}

function storeFault(level: Level, flow: Flow): string | undefined {
  const stores = storesBehind(level, flow);
  if (new Set(stores.map(({ definition }) => definition)).size !== 1)
    return 'a store flow must lead to one store';
  const home = elementOf(level.diagram, stores[0].name);
  for (const end of ENDS) {
    if (home && elementOf(level.diagram, flow[end]) !== home)
      return `the store '${stores[0].name}' is in an element, so its flows must stay there`;
    const isClient = nodeNamed(level.diagram, flow[end])?.kind === 'process';
    if (isClient && !stores.some(({ direction }) => allows(direction, directionAt(flow, end))))
      return `the flow between the connector and '${stores[0].name}' does not allow this access`;
  }
  return undefined;
}

/** Why this flow cannot be, if it cannot. */
export function flowFault(level: Level, flow: Flow): string | undefined {
  const { diagram } = level;
  const names = diagram.nodes.map(({ name }) => name);
  const missing = [flow.from, flow.to].find((name) => name !== LINK && !names.includes(name));
  if (missing) return `this diagram has no node '${missing}'; ${adviseName(missing, names)}`;
  if (flow.from === flow.to) return 'a flow must join two different nodes';
  const nodes = ENDS.map((end) => nodeNamed(diagram, flow[end]));
  if (nodes.every((node) => node?.kind === 'entity')) return 'a flow cannot join two entities';
  if (flow.kind === 'group' && nodes.some((node) => node?.kind === 'store'))
    return 'a store takes store flows only';
  const [first, second] = ENDS.map((end) => elementOf(diagram, flow[end]));
  if (first && second && first.last - first.first !== second.last - second.first && !flow.isShared)
    return 'this flow joins two elements, which must then have as many copies';
  const fault = flow.kind
    ? flow.kind === 'store' && storeFault(level, flow)
    : linkFault(level, flow);
  if (fault) return fault;
  for (const [at, node] of nodes.entries())
    for (const leaf of node ? leavesOf(bundleAt(level, flow, ENDS[at])!) : []) {
      if (flow.isShared && !leaf.kind.startsWith('continuous'))
        return 'only a continuous flow can be shared';
      const refusal = endFault(node!, leaf);
      if (refusal) return refusal;
    }
  return undefined;
}

export function checkStructure(level: Level, findings: Findings): void {
  const { id, diagram } = level;
  const seen = new Set<Id>();
  for (const entry of entriesIn(diagram, id)) {
    findings.demand(!seen.has(entry.id), `this ${entry.kind} is there twice; rename one`, entry.id);
    seen.add(entry.id);
    if (entry.kind !== 'flow' && entry.kind !== 'member') continue;
    const { kind, name, type, members } = entry.object;
    if (kind === 'discrete' || kind === 'continuous')
      findings.demand(type, `the flow '${name}' needs a type`, entry.id);
    if (kind === 'group')
      findings.demand(members?.length, `the group '${name}' is empty`, entry.id);
    if (entry.kind === 'member' && entry.object.range)
      checkRange(entry.object.range, entry.id, findings);
  }
  for (const flow of diagram.flows) {
    const fault = flowFault(level, flow);
    if (fault) findings.add('error', fault, flowId(id, flow));
  }
  checkBalance(level, findings);
  for (const node of diagram.nodes) checkNode(level, node, findings);
  checkController(level, findings);
  for (const { name, diagram: child } of processesOf(diagram))
    if (child) checkStructure(levelBelow(level, name, child), findings);
}

function checkRange({ first, last }: Range, id: Id, findings: Findings): void {
  findings.demand(
    first >= 0 && first <= last && last - first < MOST_COPIES,
    `copies count upwards from 0 or more, and there may be ${MOST_COPIES}`,
    id,
  );
}

function checkBalance(level: Level, findings: Findings): void {
  const attached = level.diagram.flows.flatMap(({ kind, name }) =>
    kind ? [] : (linkNamed(level, name) ?? []),
  );
  const covered = new Set(bundlesIn(attached).map(({ name }) => name));
  for (const { name } of visibleLinks(level))
    findings.demand(
      covered.has(name),
      `the link '${name}' has no flow, so this diagram is out of balance with its parent`,
      { ...findings.spotOf(level.id), id: linkId(level.id, name) },
    );
  for (const { name } of level.diagram.expanded ?? [])
    findings.demand(linkNamed(level, name)?.members, `'${name}' is no group link`, level.id);
}

function checkNode(level: Level, node: DiagramNode, findings: Findings): void {
  const { diagram } = level;
  const { kind, name } = node;
  const id = nodeId(level.id, name);
  const demand = (holds: unknown, message: string): boolean => findings.demand(holds, message, id);
  const bundles = bundlesAt(level, name);
  if (kind === 'connector') {
    const kinds = new Set(bundles.flatMap(leavesOf).map((leaf) => leaf.kind));
    demand(kinds.size <= 1, `the flows at the connector '${name}' must be of one kind`);
  } else if (kind !== 'store') {
    const names = bundles.flatMap(leavesOf).map((bundle) => bundle.name);
    const twice = names.find((each, at) => names.indexOf(each) < at);
    demand(!twice, `'${name}' has two flows named '${twice}'; rename one`);
  }
  if (kind === 'entity') demand(level.id === ROOT, 'an entity can stand in the root diagram only');
  if (kind === 'process') demand(node.body ?? node.diagram, `'${name}' needs a body or a diagram`);
  if (kind === 'store') demand(node.type, `the store '${name}' needs a type`);
  if (kind === 'router')
    for (const way of ['in', 'out'])
      demand(
        bundles.flatMap(leavesOf).some(({ direction }) => direction === way),
        `the router '${name}' needs an ${way}put`,
      );
  if (kind === 'router' || kind === 'store')
    for (const client of node.priority ?? [])
      demand(nodeNamed(diagram, client)?.kind === 'process', `'${client}' is no process here`);
  if (kind !== 'element') return;
  checkRange(node, id, findings);
  for (const held of node.holds) {
    const inner = nodeNamed(diagram, held)?.kind;
    demand(inner, `this diagram has no node '${held}'`);
    demand(elementOf(diagram, held) === node, `'${held}' is in another element already`);
    demand(
      inner !== 'element' && inner !== 'controller',
      `an element cannot hold the ${inner} '${held}'; put it in a process's diagram`,
    );
  }
}
