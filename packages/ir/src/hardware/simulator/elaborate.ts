/** Turns checked hardware into the simulator's netlist. */
import { CheckError } from '../../diagnostics';
import { isWide } from '../../javascript';
import { orderNets, unfoldHierarchy, type Scope } from '../hierarchy';
import type { Expression, Hardware, Literal, Ram, Statement } from '../model';
import { visitModuleExpressions, visitStatements } from '../walk';
import { applyNode, choiceNode, constantNode, CONTROL } from './netlist';
import type { Action, Netlist, Node, PlacedRam, StoredNode } from './netlist';

/** Deeper logic is cut, which bounds the recursion of the compiler and of the compiled code. */
const MOST_DEPTH = 200;
/** The control register indexes a table. */
const WIDEST_CONTROL = 16;
const WHEN_ONE = new Map([[1n, 0]]);

export function elaborate(hardware: Hardware): Netlist {
  const scopes = unfoldHierarchy(hardware);
  const ordered = orderNets(scopes);
  if ('cycle' in ordered) {
    throw new CheckError(`'${ordered.cycle[0].name}' depends on itself with no register between`);
  }
  const elaboration = new Elaboration(findControl(scopes));
  for (const scope of scopes) elaboration.allocate(scope);
  for (const { name, scope, value, source } of ordered.order) {
    elaboration.define(scope, name, elaboration.node(value, source));
  }
  for (const scope of scopes) elaboration.connect(scope);
  return elaboration.netlist;
}

interface ScopedName {
  scope: Scope;
  name: string;
}

/** The register that selects among the most arms of cases and choices. */
function findControl(scopes: Scope[]): ScopedName | undefined {
  let best: ScopedName | undefined;
  let most = 1;
  for (const scope of scopes) {
    const armCounts = new Map<string, number>();
    const count = (item: Expression | Statement): void => {
      if (!('selector' in item) || item.selector.kind !== 'signal') return;
      const { name } = item.selector;
      armCounts.set(name, (armCounts.get(name) ?? 0) + item.arms.length);
    };
    visitModuleExpressions(scope.module, count);
    visitStatements(scope.module.clocked, count);
    for (const { name, width } of scope.module.registers) {
      const arms = armCounts.get(name) ?? 0;
      if (arms > most && width <= WIDEST_CONTROL) [best, most] = [{ scope, name }, arms];
    }
  }
  return best;
}

class Elaboration {
  readonly netlist: Netlist = {
    slots: { narrow: 0, wide: 0 },
    scopes: [],
    resets: [],
    memories: [],
    cuts: [],
    actions: [],
    reads: [],
  };
  private readonly signals = new Map<Scope, Map<string, Node>>();
  private lastNeed = CONTROL;

  constructor(private readonly control: ScopedName | undefined) {}

  /** Gives slots to the signals that hold a value of their own. */
  allocate(scope: Scope): void {
    const { module, path } = scope;
    const signals = new Map<string, Node>();
    this.signals.set(scope, signals);
    this.netlist.scopes.push({ path, signals });
    const hold = (name: string, target: StoredNode, value: bigint): void => {
      signals.set(name, target);
      this.netlist.resets.push({ target, value });
    };
    for (const { name, direction, width } of path.length === 0 ? module.ports : []) {
      if (direction === 'input') signals.set(name, this.stored(width));
    }
    for (const { name, width, reset } of module.registers) {
      const isControl = this.control?.scope === scope && this.control.name === name;
      const target = this.stored(width, isControl ? CONTROL : 0n);
      if (isControl) this.netlist.control = target;
      hold(name, target, BigInt(reset));
    }
    for (const { width, ports } of module.memories) {
      for (const { readData } of ports) {
        if (readData !== undefined) hold(readData, this.stored(width, (this.lastNeed <<= 1n)), 0n);
      }
    }
  }

  define(scope: Scope, name: string, node: Node): void {
    this.signals.get(scope)?.set(name, node);
  }

  /** Adds what the scope does at a clock edge. */
  connect(scope: Scope): void {
    for (const action of this.actions(scope.module.clocked, scope)) {
      this.netlist.actions.push(action);
    }
    for (const ram of scope.module.memories) this.connectRam(ram, scope);
  }

  node(expression: Expression, scope: Scope): Node {
    const inner = (part: Expression): Node => this.node(part, scope);
    switch (expression.kind) {
      case 'literal':
        return constantNode(BigInt(expression.value), expression.width);
      case 'signal':
        return this.signal(expression.name, scope);
      case 'apply': {
        const { operator, width, low, operands } = expression;
        const operandWidths = operands.map((operand) => operand.width);
        return this.cut(applyNode({ operator, width, operandWidths, low }, operands.map(inner)));
      }
      case 'choice': {
        const selector = inner(expression.selector);
        const arms = [...expression.arms.map((arm) => arm.value), expression.otherwise].map(inner);
        return this.cut(choiceNode({ selector, armOf: indexArms(expression.arms), arms }));
      }
    }
  }

  private connectRam(ram: Ram, scope: Scope): void {
    const name = [...scope.path, ram.name].join('.');
    const memory: PlacedRam = { name, ram, base: this.reserve(ram.width, 2 ** ram.addressWidth) };
    this.netlist.memories.push(memory);
    for (const port of ram.ports) {
      const address = this.node(port.address, scope);
      if (port.readData !== undefined) {
        const target = this.signal(port.readData, scope) as StoredNode;
        this.netlist.reads.push({ kind: 'read', target, memory, address });
      }
      if (port.write !== undefined) {
        const selector = this.node(port.write.enable, scope);
        const value = this.node(port.write.data, scope);
        const arms: Action[][] = [[{ kind: 'write', memory, address, value }], []];
        this.netlist.actions.push({ kind: 'branch', selector, armOf: WHEN_ONE, arms });
      }
    }
  }

  private actions(body: Statement[], scope: Scope): Action[] {
    const node = (expression: Expression): Node => this.node(expression, scope);
    const inner = (statements: Statement[]): Action[] => this.actions(statements, scope);
    return body.map((statement): Action => {
      switch (statement.kind) {
        case 'assign': {
          const target = this.signal(statement.register, scope) as StoredNode;
          return { kind: 'assign', target, value: node(statement.value) };
        }
        case 'print': {
          const { format, operands } = statement;
          return { kind: 'print', format, operands: operands.map(node) };
        }
        case 'if': {
          const arms = [inner(statement.body), inner(statement.otherwise)];
          return { kind: 'branch', selector: node(statement.condition), armOf: WHEN_ONE, arms };
        }
        case 'case': {
          const arms = [...statement.arms.map((arm) => arm.body), statement.otherwise].map(inner);
          const armOf = indexArms(statement.arms);
          return { kind: 'branch', selector: node(statement.selector), armOf, arms };
        }
      }
    });
  }

  private signal(name: string, scope: Scope): Node {
    const node = this.signals.get(scope)?.get(name);
    if (node === undefined) throw new Error(`'${scope.module.name}' has no signal '${name}'`);
    return node;
  }

  private cut(value: Node): Node {
    if (value.depth < MOST_DEPTH) return value;
    const target = this.stored(value.width);
    this.netlist.cuts.push({ target, value });
    return target;
  }

  private stored(width: number, needs = 0n): StoredNode {
    return { kind: 'stored', width, depth: 0, needs, slot: this.reserve(width, 1) };
  }

  private reserve(width: number, count: number): number {
    const bank = isWide(width) ? 'wide' : 'narrow';
    return (this.netlist.slots[bank] += count) - count;
  }
}

function indexArms(arms: { when: Literal[] }[]): Map<bigint, number> {
  return new Map(
    arms.flatMap(({ when }, index) => when.map(({ value }) => [BigInt(value), index] as const)),
  );
}
