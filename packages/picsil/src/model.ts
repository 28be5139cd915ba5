/**
 * A PICSIL design, after Pearson, "PICSIL: Design and Synthesis of Digital ICs from Data Flow
 * Diagrams". It is plain data and may be unfinished. Each object holds its own dictionary entry as
 * text, which only the checks read. Links are not stored: they follow from the parent's flows.
 */

export const FORMAT_VERSION = 1;

/** The path of an object; see ids.ts. A process and its diagram have the same. */
export type Id = string;

/** Comments as written, with their markers. */
export interface Commented {
  above?: string;
  beside?: string;
  /** Before the closing brace of what it contains. */
  closing?: string;
}

export interface PicsilDocument extends Commented {
  name: string;
  /** Constants, types, procedures and functions. */
  appendix?: Commented & { text: string };
  root: Diagram;
  layout: Layout;
}

export interface Diagram {
  /** In the order of their creation, which numbers the processes. */
  nodes: DiagramNode[];
  flows: Flow[];
  /** Group links that are shown as their members. A flow that names a member implies it. */
  expanded?: (Commented & { name: string })[];
  /** What all its nodes of the kind `controller` stand for. */
  controller?: Controller;
}

export type DiagramNode = Commented & { name: string } & (
    | { kind: 'entity' | 'connector' | 'controller' }
    | {
        kind: 'process';
        body?: string;
        diagram?: Diagram;
        /** Switching it off ends its run at once, and the runs of all below it. */
        aborts?: boolean;
      }
    /** `type` is a word's type, then `[count]`. `contents` are values between commas. */
    | ({ kind: 'store'; type?: string; contents?: string } & Arbitration)
    | ({ kind: 'router' } & Arbitration)
    | ({ kind: 'element'; index: string; holds: string[] } & Range)
  );

export type NodeKind = DiagramNode['kind'];
export type NodeOf<Kind extends NodeKind> = DiagramNode & { kind: Kind };

export interface Range {
  first: number;
  last: number;
}

export interface Arbitration {
  isRoundRobin?: boolean;
  /** Processes of the same diagram, the highest first. The others follow in their order. */
  priority?: string[];
}

export const FLOW_KINDS = [
  'discrete',
  'continuous',
  'store',
  'group',
  'event',
  'continuous-event',
] as const;

export type FlowKind = (typeof FLOW_KINDS)[number];

/** As an end of a flow: the link that has the flow's name. */
export const LINK = 'link';

export interface Flow extends Commented {
  /** Empty for a store flow, unless it comes from a link. */
  name: string;
  from: string;
  to: string;
  isTwoWay?: boolean;
  /** A flow at a link has no kind, type or members of its own. */
  kind?: FlowKind;
  type?: string;
  members?: Member[];
  /** All copies of an element use this one continuous flow. */
  isShared?: boolean;
}

export interface Member extends Commented {
  name: string;
  /** Relative to its group. */
  arrow: '->' | '<-' | '<->';
  kind: Exclude<FlowKind, 'store'>;
  type?: string;
  members?: Member[];
  /** For an array, whose flows are `name_first` to `name_last`. */
  range?: Range;
}

export interface Controller {
  equations: Equation[];
  states: State[];
  /** Between states of any depth. Of several that are enabled, the first fires. */
  transitions: Transition[];
}

export interface Equation extends Commented {
  kind: 'event' | 'action';
  name: string;
  expression: string;
}

export const ACTIVATIONS = ['on', 'once', 'off'] as const;
export type Activation = (typeof ACTIVATIONS)[number];

export interface State extends Commented {
  /** Unique in its controller. */
  name: string;
  /** The states within it inherit the rows that they lack. */
  table: { process: string; activation: Activation }[];
  states?: State[];
}

/** As the start of a transition. */
export const RESET = 'reset';

export interface Transition extends Commented {
  from: string;
  to: string;
  /** Each names an equation or an event flow. */
  event?: string;
  action?: string;
}

export type Point = [x: number, y: number];

export interface Layout extends Commented {
  shapes: Record<Id, Shape>;
}

/** In pixels. */
export interface Shape extends Commented {
  /** The top left corner of a node, a link or a state. */
  at?: Point;
  size?: Point;
  /** The bends of a flow or a transition. */
  via?: Point[];
}
