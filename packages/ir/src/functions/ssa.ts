/**
 * Builds SSA form on demand, after Braun et al., "Simple and Efficient Construction of Static
 * Single Assignment Form", with a work list in place of recursion.
 */
import type { ControlFlow } from './control-flow';
import { copyCode } from './copy';
import type { Block, Func, Operand, Operation, Phi, ValueId } from './model';
import {
  constant,
  hasEffect,
  inputsOf,
  isConstant,
  mapUses,
  replaceUses,
  resolve,
  sameOperand,
  type ValueTable,
} from './values';

/** One variable with several definitions. Give it them all before asking for its value. */
export class Variable {
  private readonly atEnd = new Map<string, Operand>();
  private readonly atStart = new Map<string, Operand>();
  private readonly unfilled: { phi: Phi; label: string }[] = [];

  constructor(
    private readonly name: string,
    private readonly width: number,
    private readonly flow: ControlFlow,
    private readonly values: ValueTable,
  ) {}

  /** Sets the value with which it leaves a block. */
  define(label: string, value: Operand): void {
    this.atEnd.set(label, value);
  }

  valueAtEnd(label: string): Operand {
    return this.atEnd.get(label) ?? this.valueAtStart(label);
  }

  /** Adds phis as needed. Where no definition reaches, the value is zero. */
  valueAtStart(label: string): Operand {
    const value = this.search(label);
    for (let next = this.unfilled.pop(); next; next = this.unfilled.pop()) {
      for (const { label: from } of this.flow.predecessorsOf(next.label)) {
        next.phi.incoming[from] = this.atEnd.get(from) ?? this.search(from);
      }
    }
    return value;
  }

  private search(start: string): Operand {
    const path: string[] = [];
    let label = start;
    let value = this.atStart.get(label);
    while (value === undefined) {
      path.push(label);
      const predecessors = this.flow.predecessorsOf(label);
      if (predecessors.length === 1) {
        label = predecessors[0].label;
        value = this.atEnd.get(label) ?? this.atStart.get(label);
      } else {
        value = predecessors.length === 0 ? constant(this.width, 0) : this.addPhi(label);
      }
    }
    for (const visited of path) this.atStart.set(visited, value);
    return value;
  }

  private addPhi(label: string): ValueId {
    const phi = { id: this.values.freshId(this.name, this.width), width: this.width, incoming: {} };
    this.flow.block(label).phis.push(phi);
    this.unfilled.push({ phi, label });
    return phi.id;
  }
}

/** Removes each phi that merges one value with nothing but itself. */
export function removeTrivialPhis(func: Func): void {
  const replacements = new Map<ValueId, Operand>();
  const isKept = (phi: Phi): boolean => {
    const others = Object.values(phi.incoming)
      .map((operand) => resolve(replacements, operand))
      .filter((operand) => operand !== phi.id);
    if (others.some((operand) => !sameOperand(operand, others[0]))) return true;
    replacements.set(phi.id, others[0] ?? constant(phi.width, 0));
    return false;
  };
  for (let known = -1; known !== replacements.size;) {
    known = replacements.size;
    for (const block of func.blocks) block.phis = block.phis.filter(isKept);
  }
  replaceUses(func, replacements);
}

/** Removes the phis and operations that no effect and no terminator depends on. */
export function removeDeadValues(func: Func): void {
  const dead = new Map<ValueId, Phi | Operation>();
  const pending: (Phi | Operation)[] = [];
  const mark = (operand: Operand | undefined): void => {
    const value = typeof operand === 'string' && dead.get(operand);
    if (!value) return;
    dead.delete(operand);
    pending.push(value);
  };
  for (const block of func.blocks) {
    for (const phi of block.phis) dead.set(phi.id, phi);
    for (const operation of block.operations) {
      if (hasEffect(operation)) pending.push(operation);
      else dead.set(operation.id, operation);
    }
  }
  for (const block of func.blocks) mark(block.terminator.operand);
  for (let value = pending.pop(); value; value = pending.pop())
    ('opcode' in value ? inputsOf(value) : Object.values(value.incoming)).forEach(mark);
  if (dead.size === 0) return;
  for (const block of func.blocks) {
    block.phis = block.phis.filter(({ id }) => !dead.has(id));
    block.operations = block.operations.filter(({ id }) => !dead.has(id));
  }
}

/** Copies blocks under fresh names. `names` gains what each old value is called in the copy. */
export function cloneBlocks(
  blocks: Block[],
  values: ValueTable,
  names: Map<ValueId, Operand>,
): Block[] {
  const copies = copyCode(blocks);
  for (const copy of copies) {
    delete copy.distances;
    for (const value of [...copy.phis, ...copy.operations]) {
      const id = values.freshId(value.id, value.width);
      names.set(value.id, id);
      value.id = id;
    }
    copy.operations.forEach((operation) => values.define(operation));
  }
  for (const copy of copies) {
    mapUses(copy, (operand) => (isConstant(operand) ? operand : (names.get(operand) ?? operand)));
  }
  return copies;
}

/** Like `cloneBlocks` for a whole body, with fresh labels too. The first is named after the function. */
export function copyBlocks(func: Func, values: ValueTable, names: Map<ValueId, Operand>): Block[] {
  const body = cloneBlocks(func.blocks, values, names);
  const labels = new Map(
    body.map(({ label }, at) => [label, values.freshLabel(at === 0 ? func.name : label)]),
  );
  for (const block of body) {
    block.label = labels.get(block.label)!;
    block.terminator.targets = block.terminator.targets.map((label) => labels.get(label)!);
    for (const phi of block.phis) {
      phi.incoming = Object.fromEntries(
        Object.entries(phi.incoming).map(([label, value]) => [labels.get(label)!, value]),
      );
    }
  }
  return body;
}
