/**
 * Finds the memories that each value may point into, after Andersen, "Program Analysis and
 * Specialization for the C Programming Language": by inclusion, regardless of the order of
 * statements, of fields and of call sites. Integers carry targets too, since C can cast them back.
 */
import { COMPARISONS, constantValue, isConstant, isOneOf } from '@cosyra/ir';
import type { Func, Operand, Operation, Program } from '@cosyra/ir';

/** The target of a pointer that was made from a plain number. */
export const NOWHERE = Symbol('nowhere');

/** The target of whatever was read from an external memory, should it be a pointer. */
export const OUTSIDE = Symbol('outside');

export type Target = string | typeof NOWHERE | typeof OUTSIDE;

/** A set of targets, and who hears of each new one. */
class Targets {
  readonly members = new Set<Target>();
  readonly listeners: ((target: Target) => void)[] = [];
}

export class PointsTo {
  private readonly values = new Map<string, Map<string, Targets>>();
  private readonly results = new Map<string, Targets>();
  private readonly contents = new Map<Target, Targets>();
  private readonly news: [Targets, Target][] = [];
  private readonly casts: Targets[] = [];
  private readonly functions: Map<string, Func>;

  constructor(program: Program) {
    this.functions = new Map(program.functions.map((func) => [func.name, func]));
    for (const { name, pointsTo = [], external } of program.memories) {
      if (external) this.add(entry(this.contents, name), OUTSIDE);
      for (const target of pointsTo) this.add(entry(this.contents, name), target);
    }
    for (const func of program.functions) this.visitFunction(func);
    this.propagate();
    for (const cast of this.casts.filter(
      ({ members }) => members.size === Number(members.has(OUTSIDE)),
    ))
      this.add(cast, NOWHERE);
    this.propagate();
  }

  targetsOf(func: Func, operand: Operand): Target[] {
    return [...this.node(func, operand).members];
  }

  private node(func: Func, operand: Operand): Targets {
    if (isConstant(operand)) return new Targets();
    if (!this.values.has(func.name)) this.values.set(func.name, new Map());
    return entry(this.values.get(func.name)!, operand);
  }

  private visitFunction(func: Func): void {
    for (const { phis, operations, terminator } of func.blocks) {
      for (const { id, incoming } of phis) {
        for (const input of Object.values(incoming))
          this.flow(this.node(func, input), this.node(func, id));
      }
      for (const operation of operations) this.visit(func, operation);
      if (terminator.kind === 'return' && terminator.operand !== undefined) {
        this.flow(this.node(func, terminator.operand), entry(this.results, func.name));
      }
    }
  }

  private visit(func: Func, operation: Operation): void {
    const result = this.node(func, operation.id);
    const operands = operation.operands.map((operand) => this.node(func, operand));
    const [first, second] = operands;
    switch (operation.opcode) {
      case 'address':
        return this.add(result, operation.memory);
      case 'pointer':
        if (constantValue(operation.operands[0]) !== 0n) this.casts.push(result);
        return this.flow(first, result);
      case 'offset':
        return this.flow(first, result);
      case 'load':
        return this.flow(entry(this.contents, operation.memory), result);
      case 'store':
        return this.flow(second, entry(this.contents, operation.memory));
      case 'read':
        return this.readInto(first, result);
      case 'write':
        return this.writeFrom(first, second);
      case 'copy':
      case 'move':
        this.readInto(second, result);
        return this.writeFrom(first, result);
      case 'call': {
        const callee = this.functions.get(operation.callee)!;
        callee.parameters.forEach(({ id }, at) => this.flow(operands[at], this.node(callee, id)));
        return this.flow(entry(this.results, callee.name), result);
      }
      default:
        if (operation.width === 0 || isOneOf(COMPARISONS, operation.opcode)) return;
        for (const operand of operands) this.flow(operand, result);
    }
  }

  private readInto(pointer: Targets, result: Targets): void {
    this.listen(pointer, (memory) => this.flow(entry(this.contents, memory), result));
  }

  private writeFrom(pointer: Targets, value: Targets): void {
    this.listen(pointer, (memory) => this.flow(value, entry(this.contents, memory)));
  }

  private flow(from: Targets, to: Targets): void {
    this.listen(from, (target) => this.add(to, target));
  }

  private listen(node: Targets, listener: (target: Target) => void): void {
    node.listeners.push(listener);
    for (const target of [...node.members]) listener(target);
  }

  private add(node: Targets, target: Target): void {
    if (node.members.has(target)) return;
    node.members.add(target);
    this.news.push([node, target]);
  }

  private propagate(): void {
    for (let next = this.news.pop(); next; next = this.news.pop()) {
      for (const listener of [...next[0].listeners]) listener(next[1]);
    }
  }
}

function entry<Key>(map: Map<Key, Targets>, key: Key): Targets {
  if (!map.has(key)) map.set(key, new Targets());
  return map.get(key)!;
}
