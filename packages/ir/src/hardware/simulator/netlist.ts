/** The simulator's form of a design: one graph without names or hierarchy, over numbered slots. */
import type { Format } from '../../format';
import type { OperatorShape } from '../../operators';
import type { Ram } from '../model';

interface NodeBase {
  width: number;
  /** The longest path down to a stored value or a constant. */
  depth: number;
  /** The set of inputs that it depends on: `CONTROL`, and a further bit for each read port. */
  needs: bigint;
}

/** The bit of `needs` that stands for the control register. */
export const CONTROL = 1n;

export interface ConstantNode extends NodeBase {
  kind: 'constant';
  value: bigint;
}

/** A register, a top-level input, read data or a cut. Narrow and wide slots are numbered apart. */
export interface StoredNode extends NodeBase {
  kind: 'stored';
  slot: number;
}

export interface ApplyNode extends NodeBase {
  kind: 'apply';
  shape: OperatorShape;
  operands: Node[];
}

/** Selects among arms, of which the last serves for every value that `armOf` lacks. */
export interface Selection<Arm> {
  selector: Node;
  armOf: Map<bigint, number>;
  arms: Arm[];
}

export interface ChoiceNode extends NodeBase, Selection<Node> {
  kind: 'choice';
}

export type Node = ConstantNode | StoredNode | ApplyNode | ChoiceNode;

/** A RAM's words lie in consecutive slots. */
export interface PlacedRam {
  /** With the path of its instance. */
  name: string;
  ram: Ram;
  base: number;
}

export interface Read {
  kind: 'read';
  target: StoredNode;
  memory: PlacedRam;
  address: Node;
}

/** What happens at a clock edge. */
export type Action =
  | { kind: 'assign'; target: StoredNode; value: Node }
  | { kind: 'write'; memory: PlacedRam; address: Node; value: Node }
  | { kind: 'print'; format: Format; operands: Node[] }
  | ({ kind: 'branch' } & Selection<Action[]>)
  | Read;

/** A node that is computed ahead into a slot, so that no evaluation recurses deeply. */
export interface Cut {
  target: StoredNode;
  value: Node;
}

export interface Netlist {
  slots: { narrow: number; wide: number };
  /** The signals of each copy of a module, the top first. */
  scopes: { path: string[]; signals: Map<string, Node> }[];
  /** The value that reset gives to each register and to read data. */
  resets: { target: StoredNode; value: bigint }[];
  memories: PlacedRam[];
  /** Each after those that it reads. */
  cuts: Cut[];
  actions: Action[];
  reads: Read[];
  /** The register that steers the most logic: the state of the main state machine. */
  control?: StoredNode;
}

export function constantNode(value: bigint, width: number): ConstantNode {
  return { kind: 'constant', width, depth: 0, needs: 0n, value };
}

export function applyNode(shape: OperatorShape, operands: Node[]): ApplyNode {
  const { width } = shape;
  const [depth, needs] = [depthAbove(operands), needsOf(operands)];
  return { kind: 'apply', width, depth, needs, shape, operands };
}

export function choiceNode({ selector, armOf, arms }: Selection<Node>): ChoiceNode {
  const parts = [selector, ...arms];
  const [depth, needs] = [depthAbove(parts), needsOf(parts)];
  return { kind: 'choice', width: arms[0].width, depth, needs, selector, armOf, arms };
}

export function selectedArm<Arm>({ armOf, arms }: Selection<Arm>, value: bigint): Arm {
  return arms[armOf.get(value) ?? arms.length - 1];
}

export function needsOf(nodes: readonly Node[]): bigint {
  let needs = 0n;
  for (const node of nodes) if (node.needs !== 0n) needs |= node.needs;
  return needs;
}

function depthAbove(nodes: readonly Node[]): number {
  return 1 + nodes.reduce((depth, node) => Math.max(depth, node.depth), 0);
}

/** The nodes that the actions evaluate, at any depth of branching. */
export function nodesOfActions(actions: readonly Action[], nodes: Node[] = []): Node[] {
  for (const action of actions) {
    if ('address' in action) nodes.push(action.address);
    if ('value' in action) nodes.push(action.value);
    if (action.kind === 'print') nodes.push(...action.operands);
    if (action.kind === 'branch') {
      nodes.push(action.selector);
      for (const arm of action.arms) nodesOfActions(arm, nodes);
    }
  }
  return nodes;
}
