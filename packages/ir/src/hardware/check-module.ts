/** Checks the names and widths within one module. */
import type { Location } from '../diagnostics';
import { formatFault } from '../format';
import { fitsIn } from '../functions/shape';
import { DIVISIONS, isOneOf, shapeFault, type Bits } from '../operators';
import { adviseName, namesOf, type Problems } from '../records/names';
import { checkShape, type Shape } from '../records/shape';
import type { Applied, Expression, Instance, Literal, Module, Ram, Statement } from './model';
import type { Traced } from './model';
import { EXPRESSION_SHAPES, STATEMENT_SHAPES } from './shape';

/** What handles expressions and statements may recurse, so longer chains must go through wires. */
const MOST_NESTING = 500;

export class ModuleChecker {
  private readonly taken = new Set<string>();
  private readonly signalWidths = new Map<string, number>();
  private readonly registerWidths = new Map<string, number>();
  private readonly constants = new Map<string, Literal>();
  private subject = '';
  private location: Location | undefined;

  constructor(
    private readonly module: Module,
    private readonly modules: ReadonlyMap<string, Module>,
    private readonly problems: Problems,
  ) {}

  check(): void {
    const { module } = this;
    this.declareAll();
    this.checkPorts();
    for (const register of module.registers) {
      this.enter(`the register '${register.name}'`, register);
      this.checkFit(register.reset, register.width);
    }
    for (const wire of module.wires) {
      this.enter(`the wire '${wire.name}'`, wire);
      this.expression(wire.value);
    }
    for (const ram of module.memories) this.checkRam(ram);
    for (const ram of module.externalMemories ?? []) this.checkExternal(ram);
    for (const instance of module.instances) this.checkInstance(instance);
    this.enter('the clocked statements', module);
    this.statements(module.clocked, 0);
  }

  private enter(subject: string, { location }: Traced): void {
    this.subject = subject;
    this.location = location ?? this.module.location;
  }

  private complain(what: string | (() => string)): void {
    const text = (): string => (typeof what === 'string' ? what : what());
    this.problems.add(() => `in ${this.subject} of ${this.module.name}, ${text()}`, this.location);
  }

  private unknown(noun: string, name: string, known: Iterable<string>): void {
    this.complain(() => `there is no ${noun} '${name}'; ${adviseName(name, [...known])}`);
  }

  private declareAll(): void {
    const { ports, registers, wires, memories, instances } = this.module;
    const declare = (name: string, owner: Traced, width?: number): void => {
      this.enter('the declarations', owner);
      if (this.taken.has(name)) this.complain(`the name '${name}' is used twice`);
      this.taken.add(name);
      if (width !== undefined) this.signalWidths.set(name, width);
    };
    for (const port of ports) if (port.direction === 'input') declare(port.name, {}, port.width);
    for (const register of registers) {
      declare(register.name, register, register.width);
      this.registerWidths.set(register.name, register.width);
    }
    for (const wire of wires) declare(wire.name, wire, wire.value.width);
    for (const ram of memories) {
      declare(ram.name, ram);
      for (const { readData } of ram.ports) if (readData) declare(readData, ram, ram.width);
    }
    for (const instance of instances) {
      declare(instance.name, instance);
      const inner = this.modules.get(instance.module)?.ports;
      for (const [port, name] of Object.entries(instance.outputs)) {
        declare(name, instance, inner?.find((candidate) => candidate.name === port)?.width);
      }
    }
  }

  private checkPorts(): void {
    const { ports, wires, registers, protocol } = this.module;
    const drivers = new Set(namesOf([...wires, ...registers]));
    const outputs = ports.filter((port) => port.direction === 'output');
    this.enter('the ports', this.module);
    this.problems.addRepeats('output', outputs);
    for (const { name, width } of outputs) {
      if (!drivers.has(name)) this.complain(`no wire or register drives the output '${name}'`);
      else this.checkWidth(`the driver of '${name}'`, this.signalWidths.get(name), width);
    }
    const { stepPort } = this.module;
    if (
      stepPort !== undefined &&
      !ports.some(({ name, width }) => name === stepPort && width === 1)
    )
      this.complain(`there is no one-bit port '${stepPort}' to say when it steps`);
    if (protocol !== 'call') return;
    for (const [name, direction] of Object.entries({ start: 'input', done: 'output' })) {
      const port = ports.find((candidate) => candidate.name === name);
      if (port?.direction === direction && port.width === 1) continue;
      this.complain(`the call protocol needs a one-bit ${direction} '${name}'`);
    }
    if (ports.some(({ name, direction }) => name === 'result' && direction === 'input')) {
      this.complain("the call protocol needs 'result' to be an output");
    }
  }

  private checkRam(ram: Ram): void {
    const { name, width, addressWidth, contents, ports } = ram;
    this.enter(`the memory '${name}'`, ram);
    if (contents.length > 2 ** addressWidth) {
      this.complain(`${contents.length} words do not fit a depth of ${2 ** addressWidth}`);
    }
    for (const word of contents) this.checkFit(word, width);
    for (const { address, write } of ports) {
      this.sized('the address', address, addressWidth);
      if (write === undefined) continue;
      this.sized('the write enable', write.enable, 1);
      this.sized('the written data', write.data, width);
    }
  }

  private checkExternal(ram: Ram): void {
    this.checkRam(ram);
    if (this.taken.has(ram.name)) this.complain('its name is used twice');
    const isPort = (name: string, direction: string, width: number): boolean =>
      this.module.ports.some(
        (it) => it.name === name && it.direction === direction && it.width === width,
      );
    for (const { address, readData, write } of ram.ports) {
      const driven = write ? [address, write.enable, write.data] : [address];
      if (!driven.every((it) => it.kind === 'signal' && isPort(it.name, 'output', it.width)))
        this.complain('an address, enable or written word is not an output port');
      if (readData !== undefined && !isPort(readData, 'input', ram.width))
        this.complain(`'${readData}' is not an input of ${ram.width} bits`);
    }
  }

  private checkInstance(instance: Instance): void {
    this.enter(`the instance '${instance.name}'`, instance);
    const ports = this.modules.get(instance.module)?.ports;
    if (ports === undefined) return this.unknown('module', instance.module, this.modules.keys());
    for (const direction of ['input', 'output'] as const) {
      const known = namesOf(ports.filter((port) => port.direction === direction));
      for (const name of Object.keys(instance[`${direction}s`])) {
        if (!known.includes(name)) this.unknown(direction, name, known);
      }
    }
    for (const { name, width } of ports.filter((port) => port.direction === 'input')) {
      if (!Object.hasOwn(instance.inputs, name)) this.complain(`the input '${name}' has no value`);
      else this.sized(`the input '${name}'`, instance.inputs[name], width);
    }
  }

  private statements(body: Statement[], depth: number): void {
    const outer = this.location;
    for (const statement of body) {
      if (!this.isSound(statement, STATEMENT_SHAPES[statement.kind], depth)) continue;
      this.location = statement.location ?? outer;
      this.statement(statement, depth + 1);
      this.location = outer;
    }
  }

  private statement(statement: Statement, depth: number): void {
    switch (statement.kind) {
      case 'assign': {
        const { register, value } = statement;
        const width = this.registerWidths.get(register);
        if (width === undefined) this.unknown('register', register, this.registerWidths.keys());
        return this.sized(`the value for '${register}'`, value, width);
      }
      case 'print': {
        const widths = statement.operands.map((operand) => this.expression(operand));
        if (!widths.every((width) => width !== undefined)) return;
        const fault = formatFault(statement.format, widths);
        return fault === undefined ? undefined : this.complain(fault);
      }
      case 'if':
        this.sized('a condition', statement.condition, 1);
        this.statements(statement.body, depth);
        return this.statements(statement.otherwise, depth);
      case 'case':
        this.checkLabels(statement.arms, this.expression(statement.selector));
        for (const arm of statement.arms) this.statements(arm.body, depth);
        return this.statements(statement.otherwise, depth);
    }
  }

  /** Gives the width, unless the expression is malformed. */
  private expression(expression: Expression, depth = 0): number | undefined {
    if (!this.isSound(expression, EXPRESSION_SHAPES[expression.kind], depth)) return undefined;
    const { width } = expression;
    if (expression.kind === 'literal') this.checkLiteral(expression);
    else if (expression.kind === 'apply') this.checkOperator(expression, depth + 1);
    else if (expression.kind === 'signal') {
      const { name } = expression;
      if (!this.signalWidths.has(name)) this.unknown('signal', name, this.signalWidths.keys());
      this.checkWidth(`a use of '${name}'`, width, this.signalWidths.get(name));
    } else {
      this.checkLabels(expression.arms, this.expression(expression.selector, depth + 1));
      for (const value of [...expression.arms.map((arm) => arm.value), expression.otherwise]) {
        this.checkWidth('an arm of a choice', this.expression(value, depth + 1), width);
      }
    }
    return width;
  }

  private checkOperator({ operator, width, low, operands }: Applied, depth: number): void {
    if (isOneOf(DIVISIONS, operator)) {
      this.complain(`${operator} is not combinational; build a divider from other parts`);
    }
    const operandWidths = operands.map((operand) => this.expression(operand, depth));
    if (!operandWidths.every((operandWidth) => operandWidth !== undefined)) return;
    const fault = shapeFault({ operator, width, low, operandWidths });
    if (fault !== undefined) this.complain(fault);
  }

  private checkLiteral(literal: Literal): void {
    const { name, value, width } = literal;
    this.checkFit(value, width);
    if (name === undefined) return;
    const first = this.constants.get(name) ?? literal;
    this.constants.set(name, first);
    if (first.value !== value || first.width !== width) {
      this.complain(`'${name}' names both ${first.value}:i${first.width} and ${value}:i${width}`);
    }
  }

  private checkLabels(arms: { when: Literal[] }[], width: number | undefined): void {
    const seen = new Set<Bits>();
    for (const label of arms.flatMap((arm) => arm.when)) {
      this.sized('a label', label, width);
      if (seen.has(label.value)) this.complain(`the label ${label.value} appears twice`);
      seen.add(label.value);
    }
  }

  private sized(what: string, expression: Expression, width: number | undefined): void {
    this.checkWidth(what, this.expression(expression), width);
  }

  private checkWidth(what: string, actual: number | undefined, needed: number | undefined): void {
    if (actual === undefined || needed === undefined || actual === needed) return;
    this.complain(`${what} has ${actual} bits where ${needed} are needed`);
  }

  private checkFit(value: Bits, width: number): void {
    if (!fitsIn(value, width)) this.complain(`${value} does not fit in ${width} bits`);
  }

  private isSound(item: Expression | Statement, shape: Shape, depth: number): boolean {
    const faults = checkShape(item, shape, item.kind).map((problem) => problem.message);
    if (depth > MOST_NESTING) faults.push(`nesting is deeper than ${MOST_NESTING} levels`);
    for (const fault of faults) this.complain(fault);
    return faults.length === 0;
  }
}
