/** Operands, and ways to visit and replace them. */
import { isOneOf, OPERATORS, SHIFTS, WIRING } from '../operators';
import type {
  Access,
  Block,
  Computation,
  Constant,
  Func,
  Operand,
  Operation,
  PointerAccess,
  ValueId,
} from './model';
import { POINTER_ACCESSES } from './model';

const OPERATOR_NAMES = new Set<string>(OPERATORS);
const POINTER_ARITHMETIC = ['address', 'offset', 'pointer'];

export function constant(width: number, value: bigint | number): Constant {
  return { width, value: BigInt.asUintN(width, BigInt(value)).toString() };
}

export function isConstant(operand: Operand): operand is Constant {
  return typeof operand !== 'string';
}

/** The unsigned value of a constant; nothing for any other operand. */
export function constantValue(operand: Operand): bigint | undefined {
  return isConstant(operand) ? BigInt(operand.value) : undefined;
}

/** Equal for equal operands, and different otherwise. */
export function operandKey(operand: Operand): string {
  return isConstant(operand) ? `${operand.value}:i${operand.width}` : `%${operand}`;
}

export function sameOperand(left: Operand, right: Operand): boolean {
  if (!isConstant(left) || !isConstant(right)) return left === right;
  return left.value === right.value && left.width === right.width;
}

export function isComputation(operation: Operation): operation is Computation {
  return OPERATOR_NAMES.has(operation.opcode);
}

/** Whether it only rearranges bits, which takes no time and needs no register of its own. */
export function isWiring(operation: Operation): boolean {
  const { opcode, operands } = operation;
  return isOneOf(WIRING, opcode) || (isOneOf(SHIFTS, opcode) && isConstant(operands[1]));
}

export function isAccess(operation: Operation): operation is Access {
  return operation.opcode === 'load' || operation.opcode === 'store';
}

export function isPointerAccess(operation: Operation): operation is PointerAccess {
  return isOneOf(POINTER_ACCESSES, operation.opcode);
}

/** Whether the operation matters even when nothing uses its result. */
export function hasEffect(operation: Operation): boolean {
  return operation.width === 0 || operation.opcode === 'call';
}

/** Whether the result depends on the operands alone. */
export function isPure(operation: Operation): boolean {
  return isComputation(operation) || isOneOf(POINTER_ARITHMETIC, operation.opcode);
}

/** The operands and the guard. */
export function inputsOf(operation: Operation): Operand[] {
  const { operands, guard } = operation;
  return guard === undefined ? operands : [...operands, guard];
}

export function operationsOf(func: Func): Operation[] {
  // `flatMap` takes ten times as long.
  const operations: Operation[] = [];
  for (const block of func.blocks) for (const each of block.operations) operations.push(each);
  return operations;
}

export function mapInputs(operation: Operation, map: (operand: Operand) => Operand): void {
  operation.operands = operation.operands.map(map);
  if (operation.guard !== undefined) operation.guard = map(operation.guard);
}

/** Rewrites every use in a block. `place` is where it is read: for a phi, in the predecessor. */
export function mapUses(block: Block, map: (operand: Operand, place: string) => Operand): void {
  const here = (operand: Operand): Operand => map(operand, block.label);
  for (const { incoming } of block.phis) {
    for (const label of Object.keys(incoming)) incoming[label] = map(incoming[label], label);
  }
  for (const operation of block.operations) mapInputs(operation, here);
  const { terminator } = block;
  if (terminator.operand !== undefined) terminator.operand = here(terminator.operand);
}

/** Visits every use in a block, as `mapUses` does, without changing it. */
export function forEachUse(block: Block, visit: (id: ValueId, place: string) => void): void {
  const here = (operand: Operand | undefined, place = block.label): void => {
    if (typeof operand === 'string') visit(operand, place);
  };
  for (const { incoming } of block.phis) {
    for (const label of Object.keys(incoming)) here(incoming[label], label);
  }
  for (const operation of block.operations) {
    for (const operand of operation.operands) here(operand);
    here(operation.guard);
  }
  here(block.terminator.operand);
}

export function countUses(func: Func): Map<ValueId, number> {
  const counts = new Map<ValueId, number>();
  for (const block of func.blocks)
    forEachUse(block, (id) => counts.set(id, (counts.get(id) ?? 0) + 1));
  return counts;
}

/** Follows replacements, which may lead to values that were replaced in turn. */
export function resolve(replacements: ReadonlyMap<ValueId, Operand>, operand: Operand): Operand {
  let current = operand;
  while (!isConstant(current)) {
    const next = replacements.get(current);
    if (next === undefined) break;
    current = next;
  }
  return current;
}

export function replaceUses(func: Func, replacements: ReadonlyMap<ValueId, Operand>): void {
  if (replacements.size === 0) return;
  for (const block of func.blocks) mapUses(block, (operand) => resolve(replacements, operand));
}

/** The name that the source gave a value or a block. */
export function stemOf(name: string): string {
  const dot = name.indexOf('.');
  return (dot < 0 ? name : name.slice(0, dot)) || 'value';
}

/** Names are keys of plain objects, where this one is special. */
const RESERVED_NAME = '__proto__';

/** Hands out names that are not taken yet, by numbering a stem. */
export class NameSupply {
  private readonly taken = new Set([RESERVED_NAME]);
  private readonly counters = new Map<string, number>();

  constructor(
    taken: Iterable<string> = [],
    private readonly separator = '.',
  ) {
    for (const name of taken) this.taken.add(name);
  }

  fresh(stem: string): string {
    let name = stem;
    let counter = this.counters.get(stem) ?? 0;
    while (this.taken.has(name)) name = `${stem}${this.separator}${++counter}`;
    this.counters.set(stem, counter);
    this.taken.add(name);
    return name;
  }
}

/** A function's values: their widths and definitions, and fresh names for new ones. */
export class ValueTable {
  /** Each value's place in the two lists. Tables are made so often that a second map would show. */
  private readonly places = new Map<ValueId, number>();
  private readonly widths: number[] = [];
  private readonly definitions: (Operation | undefined)[] = [];
  private readonly counters = new Map<string, number>();
  private readonly firstLabels: string[];
  private labels?: NameSupply;

  constructor(func: Func) {
    for (const { id, width } of func.parameters) this.add(id, width);
    for (const block of func.blocks) {
      for (const { id, width } of block.phis) this.add(id, width);
      for (const operation of block.operations) this.define(operation);
    }
    this.firstLabels = func.blocks.map((block) => block.label);
  }

  widthOf(operand: Operand): number {
    if (isConstant(operand)) return operand.width;
    const place = this.places.get(operand);
    if (place === undefined) throw new Error(`${operandKey(operand)} is not defined`);
    return this.widths[place];
  }

  /** The operation that yields an operand; nothing for a constant, a phi or a parameter. */
  definitionOf(operand: Operand): Operation | undefined {
    const place = isConstant(operand) ? undefined : this.places.get(operand);
    return place === undefined ? undefined : this.definitions[place];
  }

  define(operation: Operation): void {
    this.add(operation.id, operation.width, operation);
  }

  /** A new id with the stem of `like`. */
  freshId(like: string, width: number): ValueId {
    const stem = stemOf(like);
    let counter = this.counters.get(stem) ?? 0;
    let id = stem;
    while (id === RESERVED_NAME || this.places.has(id)) id = `${stem}.${++counter}`;
    this.counters.set(stem, counter);
    this.add(id, width);
    return id;
  }

  /** A new label like the given one, without its number. */
  freshLabel(like: string): string {
    this.labels ??= new NameSupply(this.firstLabels);
    return this.labels.fresh(like.replace(/\.?\d+$/, '') || 'block');
  }

  private add(id: ValueId, width: number, definition?: Operation): void {
    this.places.set(id, this.widths.length);
    this.widths.push(width);
    this.definitions.push(definition);
  }
}
