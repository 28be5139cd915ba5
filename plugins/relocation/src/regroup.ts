/** Regroups each tree so that what arrives first is joined first, as in Huffman's code. */
import {
  Builder,
  inputsOf,
  isConstant,
  removeDeadValues,
  replaceUses,
  ValueTable,
} from '@cosyra/ir';
import type { Operand, Operation, ValueId } from '@cosyra/ir';
import { findTrees, joinPair, type Tree } from '@cosyra/transform';
import type { Delay } from './delays';
import type { Stage } from './stages';

export interface GroupingOptions {
  ahead: boolean;
  carrySave: boolean;
}

/** Enough iterations for a value on the slowest recurrence to fall behind the others. */
const WARM_UP = 8;

/** Returns how many trees it rebuilt. */
export function regroup(stage: Stage, delay: Delay, options: GroupingOptions): number {
  const { func, block } = stage;
  const values = new ValueTable(func);
  const trees = findTrees(stage, values);
  if (trees.size === 0) return 0;
  let starts = new Map<ValueId, number>();
  // With no clock to wait for, a register is ready when its input was in the iteration before.
  for (let round = 0; options.ahead && round < WARM_UP; round++) {
    const trial = new Regrouping(new ValueTable(func), delay, options, starts).visit(
      block.operations,
      trees,
    );
    starts = new Map(
      block.phis.map(({ id, incoming }) => [id, trial.arrivalOf(incoming[block.label])]),
    );
  }
  const result = new Regrouping(values, delay, options, starts).visit(block.operations, trees);
  block.operations = result.operations;
  replaceUses(func, result.roots);
  removeDeadValues(func);
  return trees.size;
}

class Regrouping extends Builder {
  /** What stands for each tree's root. */
  readonly roots = new Map<ValueId, Operand>();
  private timed = 0;

  constructor(
    values: ValueTable,
    private readonly delay: Delay,
    private readonly options: GroupingOptions,
    private readonly arrivals: Map<ValueId, number>,
  ) {
    super(values);
  }

  visit(operations: Operation[], trees: Map<ValueId, Tree>): this {
    for (const operation of operations) {
      const tree = trees.get(operation.id);
      if (!tree) {
        this.operations.push(operation);
        continue;
      }
      [this.name, this.location] = [operation.id, operation.location];
      const root = this.build(tree);
      this.roots.set(operation.id, root);
      this.arrivals.set(operation.id, this.arrivalOf(root));
    }
    return this;
  }

  arrivalOf(operand: Operand): number {
    const known = (input: Operand): number =>
      isConstant(input) ? -1 : (this.arrivals.get(input) ?? 0);
    for (; this.timed < this.operations.length; this.timed++) {
      const operation = this.operations[this.timed];
      this.arrivals.set(
        operation.id,
        Math.max(0, ...inputsOf(operation).map(known)) + this.delay(operation, this.values),
      );
    }
    return known(operand);
  }

  private build({ join, leaves }: Tree): Operand {
    const pending = [...leaves];
    while (pending.length > 1) {
      pending.sort((left, right) => this.arrivalOf(left) - this.arrivalOf(right));
      const [first, second] = pending.splice(0, 2);
      const savesCarry =
        this.options.carrySave && join === 'add' && pending.length > 0 && !isConstant(second);
      pending.push(
        ...(savesCarry
          ? this.compress(first, second, pending.shift()!)
          : [joinPair(this, join, first, second)]),
      );
    }
    return pending[0];
  }

  /** A row of full adders: two numbers with the sum of three, and no carry that ripples. */
  private compress(first: Operand, second: Operand, last: Operand): Operand[] {
    const differ = this.binary('xor', first, second);
    const carries = this.binary(
      'or',
      this.binary('and', first, second),
      this.binary('and', differ, last),
    );
    return [this.binary('xor', differ, last), this.binary('shl', carries, 1)];
  }
}
