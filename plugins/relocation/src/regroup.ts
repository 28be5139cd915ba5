/**
 * Regroups each tree so that what arrives first is joined first, as in Huffman's code, and other
 * bitwise logic so that its latest operand comes last.
 */
import {
  Builder,
  constantValue,
  inputsOf,
  isConstant,
  removeDeadValues,
  replaceUses,
  ValueTable,
} from '@cosyra/ir';
import type { Operand, Operation, ValueId } from '@cosyra/ir';
import { findTrees, joinPair, type Join, type Tree } from '@cosyra/transform';
import { TOLERANCE } from './circuit';
import { expand, findCones, type Cone } from './cofactors';
import type { Delay } from './delays';
import type { Stage } from './stages';

export interface GroupingOptions {
  ahead: boolean;
  carrySave: boolean;
}

/** Enough iterations for a value on the slowest recurrence to fall behind the others. */
const WARM_UP = 8;

/** What may be rebuilt, by the id of its root. */
interface Plan {
  trees: Map<ValueId, Tree>;
  cones: Map<ValueId, Cone>;
}

/** Returns how many trees and cones it rebuilt. */
export function regroup(stage: Stage, delay: Delay, options: GroupingOptions): number {
  const { func, block } = stage;
  const values = new ValueTable(func);
  const trees = findTrees(stage, values);
  const cones = options.ahead ? findCones(block) : new Map();
  if (trees.size + cones.size === 0) return 0;
  // An expansion costs logic, so the loop must be the faster for it.
  const plain = warmUp(stage, { trees, cones: new Map() }, delay, options);
  const expanded = cones.size > 0 ? warmUp(stage, { trees, cones }, delay, options) : plain;
  const { plan, starts } = expanded.latest < plain.latest - TOLERANCE ? expanded : plain;
  const result = new Regrouping(values, delay, options, starts).visit(block.operations, plan);
  block.operations = result.operations;
  replaceUses(func, result.roots);
  removeDeadValues(func);
  return result.roots.size;
}

/** With no clock to wait for, a register is ready when its input was in the iteration before. */
function warmUp({ func, block }: Stage, plan: Plan, delay: Delay, options: GroupingOptions) {
  let starts = new Map<ValueId, number>();
  for (let round = 0; options.ahead && round < WARM_UP; round++) {
    const trial = new Regrouping(new ValueTable(func), delay, options, starts).visit(
      block.operations,
      plan,
    );
    starts = new Map(
      block.phis.map(({ id, incoming }) => [id, trial.arrivalOf(incoming[block.label])]),
    );
  }
  return {
    plan,
    starts,
    latest: [...starts.values()].reduce((most, start) => Math.max(most, start), 0),
  };
}

/** A signed maximum or minimum with 0, which the sign alone decides. A constant is always joined first. */
function isClamp(join: Join, first: Operand): boolean {
  return constantValue(first) === 0n && (join === 'smax' || join === 'smin');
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

  visit(operations: Operation[], { trees, cones }: Plan): this {
    for (const operation of operations) {
      const { id, location } = operation;
      [this.name, this.location] = [id, location];
      const [tree, cone] = [trees.get(id), cones.get(id)];
      if (!tree) this.operations.push(operation);
      let root = tree ? this.build(tree) : id;
      if (cone) root = this.sooner(root, this.expand(cone));
      if (root === id) continue;
      this.roots.set(id, root);
      this.arrivals.set(id, this.arrivalOf(root));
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
      if (isClamp(join, first) && this.postponeClamp(join, first, second, pending)) continue;
      const savesCarry =
        this.options.carrySave && join === 'add' && pending.length > 0 && !isConstant(second);
      pending.push(
        ...(savesCarry
          ? this.compress(first, second, pending.shift()!)
          : [this.join(join, first, second)]),
      );
    }
    return pending[0];
  }

  /**
   * A comparison ripples along with the sum that feeds it, but a clamp between them waits for the
   * sum's last bit. So the clamp follows the next comparison, if no other leaf waits for that.
   */
  private postponeClamp(join: Join, zero: Operand, value: Operand, pending: Operand[]): boolean {
    const opcode = this.values.definitionOf(value)?.opcode;
    if (pending.length < 2 || (opcode !== 'add' && opcode !== 'sub')) return false;
    const clamped = this.join(join, zero, this.join(join, value, pending[0]));
    if (this.arrivalOf(clamped) > this.arrivalOf(pending[1])) return false;
    pending[0] = clamped;
    return true;
  }

  private join(join: Join, first: Operand, second: Operand): Operand {
    if (!isClamp(join, first)) return joinPair(this, join, first, second);
    const [ifNegative, otherwise] = join === 'smax' ? [first, second] : [second, first];
    return this.select(this.signBit(second), ifNegative, otherwise);
  }

  private expand(cone: Cone): Operand {
    return expand(
      this,
      cone,
      cone.leaves.reduce((late, leaf) =>
        this.arrivalOf(leaf) > this.arrivalOf(late) ? leaf : late,
      ),
    );
  }

  private sooner(usual: Operand, other: Operand): Operand {
    return this.arrivalOf(other) < this.arrivalOf(usual) - TOLERANCE ? other : usual;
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
