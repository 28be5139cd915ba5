/** The control-flow graph: orders, dominators, and edits that keep phis right. */
import type { Block, Func, Operand, Terminator } from './model';
import { sameOperand, type ValueTable } from './values';

export function jump(target: string): Terminator {
  return { kind: 'jump', targets: [target] };
}

export function newBlock(label: string, terminator: Terminator): Block {
  return { label, phis: [], operations: [], terminator };
}

/** Each label once, however many edges lead to it. */
export function successorsOf(block: Block): string[] {
  const { targets } = block.terminator;
  return targets.length > 2 || targets[0] === targets[1] ? [...new Set(targets)] : targets.slice();
}

/** A tree numbered so that each node's descendants follow it without a gap. */
interface Subtrees {
  starts: number[];
  sizes: number[];
}

/** Each parent must come before its children. */
function numberSubtrees(parents: number[]): Subtrees {
  const sizes = parents.map(() => 1);
  for (let node = parents.length - 1; node > 0; node--) sizes[parents[node]] += sizes[node];
  const starts = [0];
  const nextFree = [1];
  for (let node = 1; node < parents.length; node++) {
    starts[node] = nextFree[parents[node]];
    nextFree[parents[node]] += sizes[node];
    nextFree[node] = starts[node] + 1;
  }
  return { starts, sizes };
}

/** A snapshot of the graph. Make a new one after changing edges. */
export class ControlFlow {
  /** The reachable blocks in reverse postorder: each after its dominators. */
  readonly order: Block[];
  private readonly blocks = new Map<string, Block>();
  private readonly predecessors = new Map<string, Block[]>();
  private readonly positions = new Map<string, number>();
  private parents?: number[];
  private subtrees?: Subtrees;

  constructor(func: Func) {
    for (const block of func.blocks) this.blocks.set(block.label, block);
    this.order = this.postorder(func.blocks[0]).reverse();
    this.order.forEach((block, position) => {
      this.positions.set(block.label, position);
      this.predecessors.set(block.label, []);
    });
    for (const block of this.order) {
      for (const label of successorsOf(block)) this.predecessors.get(label)!.push(block);
    }
  }

  block(label: string): Block {
    return this.blocks.get(label)!;
  }

  isReachable(label: string): boolean {
    return this.positions.has(label);
  }

  positionOf(label: string): number {
    return this.positions.get(label)!;
  }

  /** The reachable ones. */
  predecessorsOf(label: string): Block[] {
    return this.predecessors.get(label) ?? [];
  }

  dominates(above: string, below: string): boolean {
    const { starts, sizes } = (this.subtrees ??= numberSubtrees(this.dominators()));
    const upper = this.positionOf(above);
    const lower = this.positionOf(below);
    return starts[upper] <= starts[lower] && starts[lower] < starts[upper] + sizes[upper];
  }

  /** The nearest block that dominates it; the entry, for the entry. */
  dominatorOf(label: string): Block {
    return this.order[this.dominators()[this.positionOf(label)]];
  }

  private dominators(): number[] {
    return (this.parents ??= this.findDominators());
  }

  /** Later targets are visited first, so that the order follows the source where it can. */
  private postorder(entry: Block): Block[] {
    const finished: Block[] = [];
    const seen = new Set([entry.label]);
    const path = [{ block: entry, pending: successorsOf(entry) }];
    while (path.length > 0) {
      const label = path.at(-1)!.pending.pop();
      if (label === undefined) {
        finished.push(path.pop()!.block);
      } else if (!seen.has(label)) {
        seen.add(label);
        path.push({ block: this.block(label), pending: successorsOf(this.block(label)) });
      }
    }
    return finished;
  }

  /** Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm". */
  private findDominators(): number[] {
    const parents = this.order.map((_, position): number => (position === 0 ? 0 : -1));
    const meet = (left: number, right: number): number => {
      while (left !== right) {
        if (left > right) left = parents[left];
        else right = parents[right];
      }
      return left;
    };
    for (let changed = true; changed;) {
      changed = false;
      for (let position = 1; position < parents.length; position++) {
        const parent = this.predecessorsOf(this.order[position].label)
          .map((block) => this.positionOf(block.label))
          .filter((candidate) => parents[candidate] >= 0)
          .reduce(meet);
        changed ||= parent !== parents[position];
        parents[position] = parent;
      }
    }
    return parents;
  }
}

/** Drops unreachable blocks and phi inputs for edges that are gone, and sorts the blocks. */
export function pruneBlocks(func: Func): ControlFlow {
  const flow = new ControlFlow(func);
  func.blocks = [...flow.order];
  for (const block of func.blocks) {
    if (block.phis.length === 0) continue;
    const labels = flow.predecessorsOf(block.label).map((predecessor) => predecessor.label);
    for (const phi of block.phis) {
      const present = Object.keys(phi.incoming);
      if (present.length === labels.length && present.every((label, at) => label === labels[at]))
        continue;
      phi.incoming = Object.fromEntries(labels.map((label) => [label, phi.incoming[label]]));
    }
  }
  return flow;
}

/** Redirects a block's edges. The caller sees to the phis. */
export function retarget(block: Block, from: string, to: string): void {
  block.terminator.targets = block.terminator.targets.map((label) => (label === from ? to : label));
}

/** Tells a block's phis that one of its edges now comes from another block. */
export function renamePredecessor(block: Block, from: string, to: string): void {
  for (const { incoming } of block.phis) {
    incoming[to] = incoming[from];
    delete incoming[from];
  }
}

/** Moves the operations from `position` on, and the terminator, to a new block that follows. */
export function splitBlock(func: Func, block: Block, position: number, label: string): Block {
  const rest = newBlock(label, block.terminator);
  rest.operations = block.operations.splice(position);
  block.terminator = jump(label);
  for (const successor of func.blocks) {
    if (rest.terminator.targets.includes(successor.label)) {
      renamePredecessor(successor, block.label, label);
    }
  }
  func.blocks.splice(func.blocks.indexOf(block) + 1, 0, rest);
  return rest;
}

/** Makes some predecessors reach `target` through one new block. */
export function funnel(func: Func, values: ValueTable, sources: Block[], target: Block): Block {
  const block = newBlock(values.freshLabel(`${target.label}.before`), jump(target.label));
  for (const source of sources) retarget(source, target.label, block.label);
  for (const phi of target.phis) {
    const entries = sources.map(({ label }): [string, Operand] => [label, phi.incoming[label]]);
    let merged = entries[0][1];
    if (entries.some(([, operand]) => !sameOperand(operand, merged))) {
      merged = values.freshId(phi.id, phi.width);
      block.phis.push({ id: merged, width: phi.width, incoming: Object.fromEntries(entries) });
    }
    for (const { label } of sources) delete phi.incoming[label];
    phi.incoming[block.label] = merged;
  }
  func.blocks.splice(func.blocks.indexOf(target), 0, block);
  return block;
}
