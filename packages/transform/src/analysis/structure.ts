/** A snapshot of a function's blocks, loops and values, which the other analyses start from. */
import { entriesOf, findLoops, isConstant, pruneBlocks, ValueTable } from '@cosyra/ir';
import type { Block, ControlFlow, Func, Loop, Operand, Phi, ValueId } from '@cosyra/ir';

export class Structure {
  readonly flow: ControlFlow;
  readonly values: ValueTable;
  /** Each before those that it contains. */
  readonly loops: Loop[];
  /** Whether every cycle is a loop. */
  readonly isReducible: boolean;
  private readonly homes = new Map<ValueId, string>();
  private readonly phis = new Map<ValueId, Phi>();
  private readonly innermost = new Map<string, Loop>();
  private readonly parents = new Map<Loop, Loop | undefined>();

  constructor(readonly func: Func) {
    const flow = (this.flow = pruneBlocks(func));
    this.values = new ValueTable(func);
    this.loops = findLoops(flow);
    for (const loop of this.loops) {
      this.parents.set(loop, this.innermost.get(loop.header.label));
      for (const label of loop.labels) this.innermost.set(label, loop);
    }
    for (const { id } of func.parameters) this.homes.set(id, func.blocks[0].label);
    for (const { label, phis, operations } of func.blocks) {
      for (const phi of phis) this.phis.set(phi.id, phi);
      for (const { id } of [...phis, ...operations]) this.homes.set(id, label);
    }
    this.isReducible = func.blocks.every(({ label, terminator }) =>
      terminator.targets.every(
        (to) => flow.positionOf(to) > flow.positionOf(label) || flow.dominates(to, label),
      ),
    );
  }

  /** The label of the block that defines a value. */
  homeOf(id: ValueId): string {
    return this.homes.get(id)!;
  }

  phiOf(operand: Operand): Phi | undefined {
    return isConstant(operand) ? undefined : this.phis.get(operand);
  }

  /** The innermost loop around a block. */
  loopOf(label: string): Loop | undefined {
    return this.innermost.get(label);
  }

  parentOf(loop: Loop): Loop | undefined {
    return this.parents.get(loop);
  }

  childrenOf(loop: Loop): Loop[] {
    return this.loops.filter((other) => this.parents.get(other) === loop);
  }

  entriesOf(loop: Loop): Block[] {
    return entriesOf(this.flow, loop);
  }

  isInvariant(operand: Operand, loop: Loop): boolean {
    return isConstant(operand) || !loop.labels.has(this.homeOf(operand));
  }

  runsEveryTime(label: string, { latches }: Loop): boolean {
    return latches.every((latch) => this.flow.dominates(label, latch.label));
  }
}

/** The one block that repeats a loop, if it does so by a test. */
export function testingLatchOf({ latches, labels }: Loop): Block | undefined {
  const { kind, targets } = latches[0].terminator;
  const tests = kind === 'branch' && targets.some((label) => !labels.has(label));
  return latches.length === 1 && tests ? latches[0] : undefined;
}

/** Whether a loop is left by its latch's test alone. */
export function hasOneExit(loop: Loop): boolean {
  const latch = testingLatchOf(loop);
  const stays = ({ terminator }: Block): boolean =>
    terminator.targets.every((label) => loop.labels.has(label));
  return latch !== undefined && loop.blocks.every((block) => block === latch || stays(block));
}

export function hasCall(blocks: Block[]): boolean {
  return blocks.some(({ operations }) => operations.some(({ opcode }) => opcode === 'call'));
}
