/** What one view of a design shows, as plain data: figures, and the wires between them. */
import {
  addressOf,
  bundleAt,
  flowId,
  levelAt,
  LINK,
  linkId,
  nodeId,
  processesOf,
  RESET,
  stateId,
  statesIn,
  transitionId,
  visibleLinks,
} from '@cosyra/picsil';
import type {
  Activation,
  Controller,
  DiagramNode,
  Direction,
  FlowKind,
  Id,
  Level,
  NodeKind,
  PicsilDocument,
  Point,
  State,
} from '@cosyra/picsil';
import { roundUp, widthOfText, type Box } from './geometry';

/** A data flow diagram or, with `states`, its controller: the top level, or within one state. */
export interface View {
  diagram: Id;
  states?: { within?: string };
}

/** An `outsider` stands for a state beyond the nested state that is shown. */
export type FigureKind = NodeKind | 'link' | 'state' | 'reset' | 'outsider';

export interface Row {
  process: string;
  activation?: Activation;
  isInherited: boolean;
}

export interface Figure extends Box {
  id: Id;
  kind: FigureKind;
  name: string;
  caption?: string;
  /** It has a diagram of its own. */
  isNested?: boolean;
  /** Whether the document says where it is. */
  isPlaced: boolean;
  direction?: Direction;
  holds?: Id[];
  rows?: Row[];
}

export interface Wire {
  id: Id;
  kind: FlowKind | 'transition';
  from: Id;
  to: Id;
  label: string;
  isTwoWay?: boolean;
  via?: Point[];
  /** It is drawn in several views, so it can keep no bends. */
  crossesLevels?: boolean;
}

export interface Scene {
  figures: Figure[];
  wires: Wire[];
}

export const NAME_SIZE = 12;
export const SMALL_SIZE = 11;
export const ROW_HEIGHT = 15;
export const MOST_ROWS = 6;

const LEAST_SIZES: Record<FigureKind, Point> = {
  process: [120, 90],
  entity: [120, 60],
  store: [120, 60],
  router: [120, 60],
  controller: [120, 90],
  connector: [30, 30],
  element: [210, 180],
  link: [90, 30],
  state: [120, 60],
  reset: [30, 30],
  outsider: [90, 30],
};

export function sizeOf(kind: FigureKind, name: string, rows: Row[] = []): Point {
  const [width, height] = LEAST_SIZES[kind];
  if (kind === 'connector' || kind === 'reset') return [width, height];
  const shown = rows.slice(0, MOST_ROWS);
  const needed = Math.max(
    height === 30 ? widthOfText(name, SMALL_SIZE) + 24 : widthOfText(name, NAME_SIZE) + 12,
    ...shown.map(({ process }) => widthOfText(process, SMALL_SIZE) + 36),
  );
  return [
    Math.max(width, roundUp(needed)),
    Math.max(height, roundUp(30 + shown.length * ROW_HEIGHT)),
  ];
}

type Facts = Omit<Figure, keyof Box | 'isPlaced'>;

function figureOf({ layout }: PicsilDocument, facts: Facts): Figure {
  const { at, size } = layout.shapes[facts.id] ?? {};
  const [x, y] = at ?? [0, 0];
  const [width, height] = (size ?? sizeOf(facts.kind, facts.name, facts.rows)).map((length) =>
    Math.max(30, length),
  );
  return { ...facts, x, y, width, height, isPlaced: at !== undefined };
}

function factsOf(diagram: Id, node: DiagramNode, address: string): Facts {
  const facts = { id: nodeId(diagram, node.name), kind: node.kind, name: node.name };
  switch (node.kind) {
    case 'process':
      return { ...facts, caption: address, isNested: Boolean(node.diagram) };
    case 'element': {
      const holds = node.holds.map((name) => nodeId(diagram, name));
      return { ...facts, caption: `${node.index} = ${node.first}:${node.last}`, holds };
    }
    case 'router':
    case 'controller':
      return { ...facts, caption: node.kind };
    default:
      return facts;
  }
}

function dataFlowScene(document: PicsilDocument, level: Level): Scene {
  const { id, diagram } = level;
  const links = visibleLinks(level).map(({ name, direction }): Facts => ({
    id: linkId(id, name),
    kind: 'link',
    name,
    direction,
  }));
  const address = addressOf(document, id);
  const processes: DiagramNode[] = processesOf(diagram);
  const nodes = diagram.nodes.map((node) =>
    factsOf(id, node, `${address}.${processes.indexOf(node) + 1}`),
  );
  const wires = diagram.flows.map((flow): Wire => {
    const endAt = (name: string): Id => (name === LINK ? linkId(id, flow.name) : nodeId(id, name));
    return {
      id: flowId(id, flow),
      kind:
        flow.kind ?? bundleAt(level, flow, flow.from === LINK ? 'to' : 'from')?.kind ?? 'discrete',
      from: endAt(flow.from),
      to: endAt(flow.to),
      label: flow.kind ? flow.name : '',
      isTwoWay: flow.isTwoWay,
      via: document.layout.shapes[flowId(id, flow)]?.via,
    };
  });
  return { figures: [...nodes, ...links].map((facts) => figureOf(document, facts)), wires };
}

/** The states around a state, outermost first, and then itself. */
export function lineageOfState(states: State[] = [], name?: string): State[] {
  for (const state of states) {
    if (state.name === name) return [state];
    const inner = lineageOfState(state.states, name);
    if (inner.length > 0) return [state, ...inner];
  }
  return [];
}

export function rowOf({ states }: Controller, state: string, process: string): Row {
  const lineage = lineageOfState(states, state);
  const owner = lineage.findLast(({ table }) => table.some((row) => row.process === process));
  const activation = owner?.table.find((row) => row.process === process)?.activation;
  return { process, activation, isInherited: owner !== undefined && owner.name !== state };
}

function stateScene(document: PicsilDocument, { id, diagram }: Level, within?: string): Scene {
  const controller = diagram.controller!;
  const all = statesIn(controller.states);
  const shown = within
    ? (all.find(({ name }) => name === within)?.states ?? [])
    : controller.states;
  const figures = shown.map(({ name, states }) =>
    figureOf(document, {
      id: stateId(id, name),
      kind: 'state',
      name,
      isNested: Boolean(states?.length),
      rows: processesOf(diagram).map((process) => rowOf(controller, name, process.name)),
    }),
  );
  if (!within)
    figures.unshift(figureOf(document, { id: stateId(id, RESET), kind: 'reset', name: RESET }));

  const standIn = (name: string): string | undefined =>
    name === RESET && !within
      ? RESET
      : lineageOfState(controller.states, name).find((state) => shown.includes(state))?.name;
  const outsider = (name: string, direction: Direction): Id => {
    const own = `${stateId(id, name)}:${direction}`;
    figures.push(figureOf(document, { id: own, kind: 'outsider', name, direction }));
    return own;
  };
  const wires = controller.transitions.flatMap((transition): Wire[] => {
    const { event, action } = transition;
    const entersFirst = within !== undefined && transition.to === within;
    const [from, to] = [
      standIn(transition.from),
      entersFirst ? shown[0]?.name : standIn(transition.to),
    ];
    const crossesLevels = from !== transition.from || to !== transition.to;
    const isHidden =
      from === to && (!from || (!entersFirst && ![transition.from, transition.to].includes(from)));
    if (isHidden || (!within && (!from || !to))) return [];
    const own = transitionId(id, transition);
    return [
      {
        id: own,
        kind: 'transition',
        from: from ? stateId(id, from) : outsider(transition.from, 'in'),
        to: to ? stateId(id, to) : outsider(transition.to, 'out'),
        label: [event, action && `/ ${action}`].filter(Boolean).join('\n'),
        via: crossesLevels ? undefined : document.layout.shapes[own]?.via,
        crossesLevels,
      },
    ];
  });
  return { figures, wires };
}

const withoutTwins = <Item extends { id: Id }>(items: Item[]): Item[] => [
  ...new Map(items.map((item) => [item.id, item])).values(),
];

/** What cannot be drawn, such as a flow to a missing node, is left to the list of problems. */
export function sceneOf(document: PicsilDocument, view: View): Scene {
  const level = levelAt(document, view.diagram);
  const { figures, wires } = view.states
    ? stateScene(document, level, view.states.within)
    : dataFlowScene(document, level);
  const ids = new Set(figures.map(({ id }) => id));
  return {
    figures: withoutTwins(figures),
    wires: withoutTwins(wires).filter(({ from, to }) => ids.has(from) && ids.has(to)),
  };
}
