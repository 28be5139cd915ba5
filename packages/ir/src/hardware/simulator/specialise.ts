/**
 * Partial evaluation of a netlist for one value of its control register. What is left of a large
 * state machine is the little that one state does.
 */
import { allOnes, evaluate } from '../../operators';
import { applyNode, choiceNode, constantNode, CONTROL, needsOf, nodesOfActions } from './netlist';
import { selectedArm, type Action, type ApplyNode, type Netlist, type Node } from './netlist';
import type { Read, StoredNode } from './netlist';

/** What an edge does in one state. */
export interface StateLogic {
  actions: Action[];
  /** The read data that the state depends on. */
  needs: bigint;
  /** The states that may follow, unless they are computed. */
  successors: Set<bigint> | undefined;
}

export class Specialiser {
  private readonly folded = new Map<Node, Node>();

  constructor(
    private readonly netlist: Netlist,
    private readonly control: StoredNode,
    private readonly state: bigint,
  ) {
    this.folded.set(control, constantNode(state, control.width));
  }

  logic(): StateLogic {
    const actions = this.actions(this.netlist.actions, []);
    const nodes = nodesOfActions(actions);
    for (const { address } of this.netlist.reads) {
      if (address.needs > CONTROL) nodes.push(this.node(address));
    }
    const successors = this.statesAfter(actions, new Set([this.state]));
    return { actions, needs: needsOf(nodes), successors };
  }

  read(read: Read): Read {
    return { ...read, address: this.node(read.address) };
  }

  private actions(actions: Action[], kept: Action[]): Action[] {
    for (const action of actions) {
      if (action.kind === 'branch') {
        const selector = this.node(action.selector);
        if (selector.kind === 'constant') {
          this.actions(selectedArm(action, selector.value), kept);
        } else {
          kept.push({ ...action, selector, arms: action.arms.map((arm) => this.actions(arm, [])) });
        }
      } else if (action.kind === 'print') {
        kept.push({ ...action, operands: action.operands.map((operand) => this.node(operand)) });
      } else if (action.kind === 'assign') {
        kept.push({ ...action, value: this.node(action.value) });
      } else if (action.kind === 'write') {
        kept.push({
          ...action,
          address: this.node(action.address),
          value: this.node(action.value),
        });
      }
    }
    return kept;
  }

  private node(node: Node): Node {
    if (node.needs === 0n || (node.needs & CONTROL) === 0n) return node;
    let result = this.folded.get(node);
    if (result === undefined) this.folded.set(node, (result = this.fold(node)));
    return result;
  }

  private fold(node: Node): Node {
    if (node.kind === 'apply') return this.foldOperator(node);
    if (node.kind !== 'choice') return node;
    const selector = this.node(node.selector);
    if (selector.kind === 'constant') return this.node(selectedArm(node, selector.value));
    const arms = node.arms.map((arm) => this.node(arm));
    return choiceNode({ selector, armOf: node.armOf, arms });
  }

  private foldOperator(node: ApplyNode): Node {
    const { shape } = node;
    const first = this.node(node.operands[0]);
    if (shape.operator === 'select' && first.kind === 'constant') {
      return this.node(node.operands[first.value === 1n ? 1 : 2]);
    }
    const operands = node.operands.map((operand) => this.node(operand));
    if (operands.every((operand) => operand.kind === 'constant')) {
      const values = operands.map((operand) => operand.value);
      return constantNode(evaluate(shape, values), shape.width);
    }
    if (shape.operator === 'and' || shape.operator === 'or') {
      const [constant, other] = first.kind === 'constant' ? operands : operands.toReversed();
      const isAnd = shape.operator === 'and';
      if (constant.kind === 'constant') {
        if (constant.value === 0n) return isAnd ? constant : other;
        if (constant.value === allOnes(shape.width)) return isAnd ? other : constant;
      }
    }
    return applyNode(shape, operands);
  }

  private statesAfter(actions: Action[], before: States): States {
    let states = before;
    for (const action of actions) {
      if (action.kind === 'assign' && action.target === this.control) {
        states = possibleValues(action.value, new Map());
      } else if (action.kind === 'branch') {
        states = union(action.arms.map((arm) => this.statesAfter(arm, states)));
      }
    }
    return states;
  }
}

/** `undefined` stands for any state. */
type States = Set<bigint> | undefined;

function possibleValues(node: Node, known: Map<Node, States>): States {
  if (node.kind === 'constant') return new Set([node.value]);
  const isSelect = node.kind === 'apply' && node.shape.operator === 'select';
  const arms = node.kind === 'choice' ? node.arms : isSelect ? node.operands.slice(1) : undefined;
  if (arms !== undefined && !known.has(node)) {
    known.set(node, union(arms.map((arm) => possibleValues(arm, known))));
  }
  return known.get(node);
}

function union(sets: States[]): States {
  if (sets.every((set) => set === sets[0])) return sets[0];
  return sets.every((set) => set !== undefined)
    ? new Set(sets.flatMap((set) => [...set]))
    : undefined;
}
