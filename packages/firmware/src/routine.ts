/** Builds a function from nested statements, as a generator of drivers and schedulers wants to. */
import { Builder, calleesFirst, callsIn, constant, declarePrimitive, indexWidth } from '@cosyra/ir';
import { isPrimitive, jump, newBlock, operationsOf, PRIMITIVES, promoteMemories } from '@cosyra/ir';
import { ValueTable } from '@cosyra/ir';
import type { Bits, Block, Func, Memory, Operand, Parameter, Primitive, Program } from '@cosyra/ir';

/** A number stands for a constant of the width that is due. */
export type Value = Operand | number;

export class Routine {
  readonly func: Func;
  /** Appends to the block that is being built. */
  readonly code: Builder;
  private block: Block;
  private readonly locals = new Map<string, Memory>();

  constructor(name: string, parameters: Parameter[] = [], resultWidth = 0) {
    this.block = newBlock('entry', { kind: 'return', targets: [] });
    this.func = { name, parameters, resultWidth, blocks: [this.block] };
    this.code = new Builder(new ValueTable(this.func), this.block.operations);
  }

  /** A variable of this call, for `load` and `store`. */
  local(name: string, width = 32, first: Value = 0): Memory {
    const memory = { name: `${name}.local${this.locals.size}`, width, depth: 1, contents: [] };
    this.locals.set(memory.name, memory);
    this.store(memory, first);
    return memory;
  }

  load(memory: Memory, index: Value = 0): Operand {
    const operands = [this.fit(index, indexWidth(memory.depth))];
    const { name, width } = memory;
    return this.code.emit({ opcode: 'load', memory: name, width, operands }, name);
  }

  store(memory: Memory, value: Value, index: Value = 0): void {
    const operands = [this.fit(index, indexWidth(memory.depth)), this.fit(value, memory.width)];
    this.code.emit({ opcode: 'store', memory: memory.name, width: 0, operands });
  }

  call(callee: Pick<Func, 'name' | 'parameters' | 'resultWidth'>, given: Value[] = []): Operand {
    const operands = given.map((value, at) => this.fit(value, callee.parameters[at].width));
    const { name, resultWidth: width } = callee;
    return this.code.emit({ opcode: 'call', callee: name, width, operands }, 'result');
  }

  primitive(name: Primitive, ...given: Value[]): Operand {
    const operands = given.map((value) => this.fit(value, 32));
    const width = PRIMITIVES[name].resultWidth;
    return this.code.emit({ opcode: 'call', callee: name, width, operands }, 'word');
  }

  /** Truncates, or extends with zeros. */
  fit(value: Value, width: number): Operand {
    return typeof value === 'number' ? constant(width, value) : this.code.resize(value, width);
  }

  when(condition: Operand, body: () => void, otherwise?: () => void): void {
    const [yes, no, after] = ['then', 'else', 'join'].map((stem) => this.label(stem));
    this.block.terminator = {
      kind: 'branch',
      operand: condition,
      targets: [yes, otherwise ? no : after],
    };
    this.section(yes, body, after);
    if (otherwise) this.section(no, otherwise, after);
    this.begin(after);
  }

  /** Runs the arm with the selector's number, and the last for any greater. */
  choose(selector: Operand, arms: (() => void)[]): void {
    const [targets, after] = [arms.map(() => this.label('case')), this.label('join')];
    const cases = targets.slice(1).map((_, at) => String(at));
    this.block.terminator =
      arms.length > 1 ? { kind: 'switch', operand: selector, targets, cases } : jump(targets[0]);
    arms.forEach((arm, at) => this.section(targets[at], arm, after));
    this.begin(after);
  }

  /** Runs the arm whose list has the selector's value. A further arm serves all other values. */
  switch(selector: Operand, values: Bits[][], arms: (() => void)[]): void {
    const [labels, after] = [arms.map(() => this.label('case')), this.label('join')];
    const cases = values.flat();
    const otherwise = labels[values.length] ?? after;
    const targets = [...values.flatMap((list, at) => list.map(() => labels[at])), otherwise];
    this.block.terminator =
      cases.length > 0 ? { kind: 'switch', operand: selector, targets, cases } : jump(otherwise);
    arms.forEach((arm, at) => this.section(labels[at], arm, after));
    this.begin(after);
  }

  /** A fresh label, for one `place` and any number of `goTo`s. */
  label(stem: string): string {
    return this.code.values.freshLabel(stem);
  }

  place(label: string): void {
    this.block.terminator = jump(label);
    this.begin(label);
  }

  goTo(label: string): void {
    this.block.terminator = jump(label);
    this.begin(this.label('unreachable'));
  }

  while(test: () => Operand, body: () => void = () => {}): void {
    const [head, inside, after] = ['test', 'body', 'after'].map((stem) => this.label(stem));
    this.block.terminator = jump(head);
    this.begin(head);
    const operand = test();
    this.block.terminator = { kind: 'branch', operand, targets: [inside, after] };
    this.section(inside, body, head);
    this.begin(after);
  }

  /** Gives the body each number below `count`, which is at least 1. */
  repeat(count: number, body: (index: Operand) => void): void {
    if (count === 1) return body(constant(32, 0));
    const counter = this.local('i');
    const [head, after] = [this.label('loop'), this.label('after')];
    this.block.terminator = jump(head);
    this.begin(head);
    const index = this.load(counter);
    body(index);
    const next = this.code.binary('add', index, 1);
    this.store(counter, next);
    const operand = this.code.binary('ult', next, count);
    this.block.terminator = { kind: 'branch', operand, targets: [head, after] };
    this.begin(after);
  }

  return(result?: Value): void {
    const { resultWidth } = this.func;
    const operand = resultWidth > 0 && { operand: this.fit(result ?? 0, resultWidth) };
    this.block.terminator = { kind: 'return', targets: [], ...operand };
    this.begin(this.label('unreachable'));
  }

  finish(result?: Value): Func {
    this.return(result);
    promoteMemories(this.func, this.locals);
    return this.func;
  }

  private section(label: string, body: () => void, next: string): void {
    this.begin(label);
    body();
    this.block.terminator = jump(next);
  }

  private begin(label: string): void {
    this.block = newBlock(label, { kind: 'return', targets: [] });
    this.func.blocks.push(this.block);
    this.code.operations = this.block.operations;
  }
}

/** A copy of what the entries reach, with the primitives that they call. The first is the top. */
export function linkProgram(parts: Omit<Program, 'top'>, entries: string[]): Program {
  const called = parts.functions.flatMap(callsIn).map(({ callee }) => callee);
  const primitives = [...new Set(called.filter(isPrimitive))].map(declarePrimitive);
  const own = parts.functions.filter(({ name }) => !isPrimitive(name));
  const whole = { ...parts, top: entries[0], functions: [...primitives, ...own] };
  const functions = [...new Set(entries.flatMap((entry) => calleesFirst(whole, entry)))];
  const used = new Set(functions.flatMap(operationsOf).map((it) => 'memory' in it && it.memory));
  const memories = parts.memories.filter(({ name }) => used.has(name));
  const program = structuredClone({ ...whole, functions, memories });
  const names = new Set(functions.map(({ name }) => name));
  for (const memory of program.memories) {
    if (memory.owners) memory.owners = memory.owners.filter((owner) => names.has(owner));
  }
  return program;
}
