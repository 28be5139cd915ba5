/**
 * Compiles parts of a netlist to JavaScript. A node is computed only when something asks for it,
 * and at most once in a run of the compiled function. No name from the design reaches the source.
 */
import { isWide, literalSource, operatorSource } from '../../javascript';
import { DIVISIONS, isOneOf, SHIFTS } from '../../operators';
import type { Machine } from './machine';
import { nodesOfActions } from './netlist';
import type { Action, Cut, Node, PlacedRam, Selection, StoredNode } from './netlist';

/** Longer source is split into functions, as V8 does not optimise very large ones. */
const MOST_CHARACTERS = 3000;

export class Compiler {
  /** The length of all the source so far. */
  characters = 0;

  constructor(private readonly machine: Machine) {}

  /** A function that logs the assignments of one edge. */
  edge(actions: Action[]): () => void {
    const unit = new Unit(nodesOfActions(actions));
    return this.link(unit, unit.actions(actions));
  }

  cuts(cuts: Cut[]): () => void {
    const unit = new Unit(cuts.map((cut) => cut.value));
    const lines = cuts.map(({ target, value }) => `${slotSource(target)} = ${unit.value(value)};`);
    return this.link(unit, unit.sequence(lines));
  }

  probe(node: Node): () => number | bigint {
    const unit = new Unit([node]);
    return this.link(unit, `return ${unit.value(node)};`);
  }

  private link<Result>(unit: Unit, body: string): () => Result {
    const source = `'use strict';
      const { narrow, wide } = machine;
      const { BigInt, Math, Number } = globals;
      var run = 0;
      ${unit.declarations.join('\n')}
      return (function () { run++; ${body} });`;
    this.characters += source.length;
    const create = new Function('machine', 'data', 'globals', source);
    return create(this.machine, unit.data, GLOBALS) as () => Result;
  }
}

/** Handed in because, inside a `vm` context, each use of a global is slow. */
const GLOBALS = { BigInt, Math, Number };

function bankOf(width: number): string {
  return isWide(width) ? 'wide' : 'narrow';
}

function slotSource({ width, slot }: StoredNode): string {
  return `${bankOf(width)}[${slot}]`;
}

function setSource(width: number, slot: number | string, value: string): string {
  return `machine.${isWide(width) ? 'setWide' : 'setNarrow'}(${slot}, ${value});`;
}

/** The source of one compiled function and its helpers. */
class Unit {
  readonly declarations: string[] = [];
  /** Objects that the source refers to. */
  readonly data: unknown[] = [];
  private readonly uses = new Map<Node, number>();
  private readonly shared = new Map<Node, string>();

  constructor(roots: Node[]) {
    for (const root of roots) this.countUse(root, 1);
  }

  actions(actions: Action[]): string {
    return this.sequence(actions.map((action) => this.action(action)));
  }

  sequence(statements: string[]): string {
    const chunks = [''];
    for (const statement of statements) {
      if (chunks[chunks.length - 1].length > MOST_CHARACTERS) chunks.push('');
      chunks[chunks.length - 1] += `${statement}\n`;
    }
    if (chunks[0].length <= MOST_CHARACTERS) return chunks[0];
    return this.sequence(chunks.map((chunk) => `${this.declareFunction(chunk)}();`));
  }

  value(node: Node): string {
    if (node.kind === 'constant') return literalSource(node.value, node.width);
    if (node.kind === 'stored') return slotSource(node);
    const known = this.shared.get(node);
    if (known !== undefined) return known;
    const source = this.compute(node);
    if (this.uses.get(node) === 1 && source.length <= MOST_CHARACTERS / 4) return source;
    const id = this.declarations.length;
    this.declarations.push(`var value${id}, run${id} = 0;`);
    const update = `if (run${id} !== run) { run${id} = run; value${id} = ${source}; }`;
    const call = `${this.declareFunction(`${update} return value${id};`)}()`;
    this.shared.set(node, call);
    return call;
  }

  private countUse(node: Node, times: number): void {
    if (node.depth === 0) return;
    const before = this.uses.get(node) ?? 0;
    this.uses.set(node, before + times);
    if (before > 0) return;
    if (node.kind === 'choice') {
      for (const part of [node.selector, ...node.arms]) this.countUse(part, 1);
    } else if (node.kind === 'apply') {
      const { operator } = node.shape;
      for (const [index, operand] of node.operands.entries()) {
        const repeats = isOneOf(DIVISIONS, operator) || (index === 1 && isOneOf(SHIFTS, operator));
        this.countUse(operand, repeats ? 2 : 1);
      }
    }
  }

  private compute(node: Extract<Node, { kind: 'apply' | 'choice' }>): string {
    if (node.kind === 'apply') {
      const operands = node.operands.map((operand) => this.value(operand));
      return operatorSource(node.shape, operands);
    }
    const arms = node.arms.map((arm) => `return ${this.value(arm)};`);
    return `${this.declareFunction(this.selection(node, arms, 'return '))}()`;
  }

  private action(action: Action): string {
    switch (action.kind) {
      case 'assign':
        return setSource(action.target.width, action.target.slot, this.value(action.value));
      case 'read': {
        const { target, memory, address } = action;
        const word = `${bankOf(target.width)}[${memory.base} + ${this.value(address)}]`;
        return setSource(target.width, target.slot, word);
      }
      case 'write': {
        const { memory, address, value } = action;
        const slot = `${memory.base} + ${this.claimed(memory, this.value(address))}`;
        return setSource(memory.ram.width, slot, this.value(value));
      }
      case 'print': {
        const widths = this.refer(action.operands.map((operand) => operand.width));
        const values = action.operands.map((operand) => this.value(operand));
        return `machine.print(${this.refer(action.format)}, ${widths}, [${values.join(', ')}]);`;
      }
      case 'branch': {
        const arms = action.arms.map((arm) => this.actions(arm));
        return arms.every((arm) => arm === '') ? '' : this.selection(action, arms, '');
      }
    }
  }

  private claimed(memory: PlacedRam, address: string): string {
    const writers = memory.ram.ports.filter((port) => port.write !== undefined);
    return writers.length < 2 ? address : `machine.claim(${this.refer(memory)}, ${address})`;
  }

  /** A statement that runs one of `arms`. `lead` goes before the call when they become functions. */
  private selection({ selector, armOf }: Selection<unknown>, arms: string[], lead: string): string {
    const selected = this.value(selector);
    const cases = [...armOf].map(([value, arm]) => ({
      label: literalSource(value, selector.width),
      arm,
    }));
    if (cases.length === 1) {
      const [{ label, arm }] = cases;
      return `if (${selected} === ${label}) { ${arms[arm]} } else { ${arms.at(-1)} }`;
    }
    if (arms.reduce((sum, arm) => sum + arm.length, 10 * cases.length) > MOST_CHARACTERS) {
      const names = arms.map((arm) => this.declareFunction(arm));
      const table = `table${this.declarations.length}`;
      const entries = cases.map(({ label, arm }) => `[${label}, ${names[arm]}]`);
      this.declarations.push(`const ${table} = new Map([${entries.join(', ')}]);`);
      return `${lead}(${table}.get(${selected}) ?? ${names.at(-1)})();`;
    }
    const labels = arms.map((_, index): string => (index === arms.length - 1 ? 'default: ' : ''));
    for (const { label, arm } of cases) labels[arm] += `case ${label}: `;
    const clauses = arms.map((arm, index) => labels[index] && `${labels[index]}${arm} break;`);
    return `switch (${selected}) { ${clauses.join('\n')} }`;
  }

  private declareFunction(body: string): string {
    const name = `part${this.declarations.length}`;
    this.declarations.push(`function ${name}() { ${body} }`);
    return name;
  }

  private refer(object: unknown): string {
    return `data[${this.data.push(object) - 1}]`;
  }
}
