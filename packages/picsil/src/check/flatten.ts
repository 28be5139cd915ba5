/**
 * Makes the copies of elements, takes groups apart and follows links and connectors, which leaves
 * units joined by nets. The structure must have passed its checks.
 */
import { fail, type Findings } from '../findings';
import { flowId, nodeId, ROOT } from '../ids';
import type { Type } from '../language/types';
import {
  bundleAt,
  elementOf,
  ENDS,
  leavesOf,
  levelBelow,
  linkNamed,
  numbersIn,
  type Bundle,
  type Direction,
  type End,
  type Level,
} from '../links';
import { LINK, type Diagram, type DiagramNode, type Flow, type FlowKind, type Id } from '../model';

const MOST_UNITS = 10_000;

/** One copy of a node. The root is a process, and all symbols of a controller are one unit. */
export interface Unit {
  id: Id;
  node: DiagramNode;
  /** With the number of its copy. */
  name: string;
  parent?: Unit;
  children: Unit[];
  /** The index of each element around it. */
  indices: Map<string, number>;
  pins: Pin[];
}

/** Where a net meets a unit, under the name that it has there. */
export interface Pin {
  name: string;
  direction: Direction;
  unit: Unit;
  net: Net;
}

/** A flow through all its levels and connectors. A store has one net for all its clients. */
export interface Net {
  name: string;
  kind: Exclude<FlowKind, 'group'>;
  definition: Id;
  type: Type;
  /** For a store. */
  words?: number;
  /** At all units but non-primitive processes and connectors. */
  pins: Pin[];
}

export type Typing = (bundle: Bundle) => Pick<Net, 'type' | 'words'>;

export function flatten(root: Diagram, name: string, typing: Typing, findings: Findings): Unit {
  return new Flattener(typing, findings).run(root, name);
}

export function unitsIn(unit: Unit): Unit[] {
  return [unit, ...unit.children.flatMap(unitsIn)];
}

/** A unit and those around it, from the inside out. */
export function lineageOf(unit: Unit): Unit[] {
  return [unit, ...(unit.parent ? lineageOf(unit.parent) : [])];
}

export const isPrimitive = ({ node }: Unit): boolean => node.kind === 'process' && !node.diagram;

/** The pin of a net at a unit of some kind. */
export function pinAt(
  { pins }: Net,
  kind: DiagramNode['kind'],
  direction?: Direction,
): Pin | undefined {
  return pins.find(
    (pin) => pin.unit.node.kind === kind && pin.direction === (direction ?? pin.direction),
  );
}

class Flattener {
  private readonly merged = new Map<Net, Net>();
  private count = 0;

  constructor(
    private readonly typing: Typing,
    private readonly findings: Findings,
  ) {}

  run(diagram: Diagram, name: string): Unit {
    const node: DiagramNode = { kind: 'process', name, diagram };
    const root: Unit = { id: ROOT, node, name, children: [], indices: new Map(), pins: [] };
    this.fill(root, { id: ROOT, diagram, links: [] });
    for (const unit of unitsIn(root)) {
      const { kind } = unit.node;
      for (const pin of unit.pins) {
        pin.net = this.find(pin.net);
        if (kind === 'process' ? isPrimitive(unit) : kind !== 'connector') pin.net.pins.push(pin);
      }
    }
    return root;
  }

  private fill(parent: Unit, level: Level): void {
    const copies = new Map<string, Unit[]>();
    let controller: Unit[] | undefined;
    for (const node of level.diagram.nodes.filter(({ kind }) => kind !== 'element')) {
      const make = (): Unit[] => this.copiesOf(node, parent, level);
      copies.set(node.name, node.kind === 'controller' ? (controller ??= make()) : make());
    }
    for (const flow of level.diagram.flows)
      if (flow.kind) this.addFlow(flow, level, copies);
      else this.followLink(flow, level, copies, parent);
    for (const unit of parent.children) {
      const { node } = unit;
      if (node.kind === 'process' && node.diagram)
        this.fill(unit, levelBelow(level, node.name, node.diagram));
    }
  }

  private copiesOf(node: DiagramNode, parent: Unit, level: Level): Unit[] {
    const element = elementOf(level.diagram, node.name);
    const id = nodeId(level.id, node.name);
    const units = (element ? numbersIn(element) : [0]).map((number): Unit => ({
      id,
      node,
      name: element ? `${node.name}_${number}` : node.name,
      parent,
      children: [],
      indices: element ? new Map([...parent.indices, [element.index, number]]) : parent.indices,
      pins: [],
    }));
    if ((this.count += units.length) > MOST_UNITS)
      fail(`the design comes to over ${MOST_UNITS} nodes`, this.findings.spotOf(id));
    parent.children.push(...units);
    return units;
  }

  private addFlow(flow: Flow, level: Level, copies: Map<string, Unit[]>): void {
    const [from, to] = ENDS.map((end) => elementOf(level.diagram, flow[end]));
    const isShared = (flow.isShared || flow.kind === 'store') && (!from || from !== to);
    const count = isShared ? 1 : Math.max(...ENDS.map((end) => copies.get(flow[end])!.length));
    const bundles = ENDS.map((end) => bundleAt(level, flow, end)!);
    for (let copy = 0; copy < count; copy++) {
      const sides = bundles.map((bundle) =>
        leavesOf(bundle.isArray ? bundle.members![copy] : bundle),
      );
      const nets = sides[bundles[1].isArray ? 1 : 0].map((leaf) => this.newNet(leaf));
      ENDS.forEach((end, side) => {
        const units = copies.get(flow[end])!;
        for (const unit of isShared || units.length === 1 ? units : [units[copy]])
          sides[side].forEach((leaf, at) =>
            this.attach(unit, leaf, nets[at], flowId(level.id, flow)),
          );
      });
    }
  }

  private followLink(flow: Flow, level: Level, copies: Map<string, Unit[]>, parent: Unit): void {
    const end: End = flow.from === LINK ? 'to' : 'from';
    const link = linkNamed(level, flow.name)!;
    const isSpread = link.isArray && elementOf(level.diagram, flow[end]);
    const inner = leavesOf(bundleAt(level, flow, end)!);
    copies.get(flow[end])!.forEach((unit, copy) =>
      leavesOf(isSpread ? link.members![copy] : link).forEach(({ name }, at) => {
        const { net } = parent.pins.find((pin) => pin.name === name)!;
        this.attach(unit, inner[at], net, flowId(level.id, flow));
      }),
    );
  }

  private newNet(leaf: Bundle): Net {
    const { name, kind, definition } = leaf;
    return { name, kind: kind as Net['kind'], definition, ...this.typing(leaf), pins: [] };
  }

  private attach(unit: Unit, { name, direction }: Bundle, net: Net, flow: Id): void {
    const { kind } = unit.node;
    const isJoint = kind === 'connector' || kind === 'store';
    const twin = unit.pins.find((pin) => isJoint || pin.name === name);
    if (!twin) return void unit.pins.push({ name, direction, unit, net });
    const [kept, other] = [this.find(twin.net), this.find(net)];
    if (twin.direction !== direction) twin.direction = 'both';
    if (kept === other) return;
    this.findings.demand(
      isJoint || net.kind === 'store',
      `'${unit.name}' has two flows named '${name}'; rename one`,
      flow,
    );
    this.findings.demand(
      kept.type.width === other.type.width && kept.type.isSigned === other.type.isSigned,
      `the flows at '${unit.name}' must have one type, but '${other.name}' differs from '${kept.name}'`,
      flow,
    );
    this.merged.set(other, kept);
  }

  private find(net: Net): Net {
    while (this.merged.has(net)) net = this.merged.get(net)!;
    return net;
  }
}
