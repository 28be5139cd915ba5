/** Reads the text form of hardware. Signals may be used before they are declared. */
import { COMPARISONS, isOneOf, OPERATORS, shapeFault } from '../operators';
import type { Bits, Operator } from '../operators';
import { adviseName } from '../records/names';
import { scanFormat } from '../text/scan-format';
import { Scanner, type Token } from '../text/scanner';
import type { Applied, CaseArm, Choice, Expression, Hardware, Instance, Literal } from './model';
import type { Module, Ram, RamPort, Signal, Statement, Traced } from './model';

const ITEMS = [
  'input',
  'output',
  'constant',
  'register',
  'memory',
  'external',
  'instance',
  'wire',
  'clocked',
] as const;

export function parseHardware(text: string, origin: { file: string; line: number }): Hardware {
  const scanner = new Scanner(text, origin);
  scanner.expect('top');
  const hardware: Hardware = { top: scanner.name(), modules: [] };
  while (!scanner.atEnd()) hardware.modules.push(new ModuleParser(scanner).module());
  return hardware;
}

class ModuleParser {
  private readonly widths = new Map<string, number>();
  private readonly constants = new Map<string, Literal>();
  /** Fills in widths once every signal is declared. Operands come before their operators. */
  private readonly deferred: (() => void)[] = [];

  constructor(private readonly scanner: Scanner) {}

  module(): Module {
    const { scanner } = this;
    scanner.expect('module');
    const module: Module = {
      name: scanner.name(),
      ...(scanner.accept('call') && { protocol: 'call' as const }),
      ...(scanner.accept('step') && { stepPort: scanner.name() }),
      ...this.trace(),
      ...{ ports: [], wires: [], registers: [], memories: [], instances: [], clocked: [] },
    };
    this.braced(() => this.item(module));
    for (const resolve of this.deferred) resolve();
    return module;
  }

  private item(module: Module): void {
    const { scanner } = this;
    const kind = scanner.oneOf(ITEMS);
    if (kind === 'clocked') module.clocked = [...module.clocked, ...this.statements()];
    else if (kind === 'memory') module.memories.push(this.ram());
    else if (kind === 'external') (module.externalMemories ??= []).push(this.ram());
    else if (kind === 'instance') module.instances.push(this.instance());
    else if (kind === 'input' || kind === 'output') {
      const port = kind === 'input' ? this.declaration() : this.typedName();
      module.ports.push({ ...port, direction: kind });
    } else if (kind === 'constant') {
      const token = scanner.peek();
      const { name, width } = this.typedName();
      if (this.constants.has(name)) scanner.fail(`the constant '${name}' is declared twice`, token);
      scanner.expect('=');
      this.constants.set(name, { kind: 'literal', width, value: this.bits(), name });
    } else if (kind === 'register') {
      const declared = this.declaration();
      scanner.expect('=');
      module.registers.push({ ...declared, reset: this.bits(), ...this.origin(), ...this.trace() });
    } else {
      const { name, width } = this.declaration();
      scanner.expect('=');
      const token = scanner.peek();
      const value = this.expression();
      this.deferred.push(() => {
        if (value.width !== width)
          scanner.fail(`this has ${value.width} bits, not ${width}`, token);
      });
      module.wires.push({ name, value, ...this.trace() });
    }
  }

  private ram(): Ram {
    const { scanner } = this;
    const { name, width } = this.typedName();
    scanner.expect('[');
    const token = scanner.peek();
    const addressWidth = Math.log2(scanner.integer());
    if (!Number.isInteger(addressWidth)) scanner.fail('the depth must be a power of two', token);
    scanner.expect(']');
    const contents = scanner.accept('=') ? scanner.list('[', ']', () => this.bits()) : [];
    const head = { name, width, addressWidth, contents, ...this.origin(), ...this.trace() };
    return { ...head, ports: this.braced(() => this.ramPort(width)) };
  }

  private ramPort(width: number): RamPort {
    const { scanner } = this;
    scanner.expect('port');
    const port: RamPort = { address: this.expression() };
    if (scanner.accept('read')) this.widths.set((port.readData = scanner.name()), width);
    if (scanner.accept('write')) {
      const data = this.expression();
      scanner.expect('if');
      port.write = { enable: this.expression(), data };
    }
    return port;
  }

  private instance(): Instance {
    const { scanner } = this;
    const name = scanner.name();
    scanner.expect(':');
    const head = { name, module: scanner.name(), ...this.trace() };
    const inputs = new Map<string, Expression>();
    const outputs = new Map<string, string>();
    this.braced(() => {
      const isInput = scanner.oneOf(['input', 'output']) === 'input';
      const token = scanner.peek();
      const port = scanner.name();
      if (inputs.has(port) || outputs.has(port))
        scanner.fail(`'${port}' is connected twice`, token);
      scanner.expect(isInput ? '=' : '->');
      if (isInput) inputs.set(port, this.expression());
      else outputs.set(port, this.declaration().name);
    });
    return { ...head, inputs: Object.fromEntries(inputs), outputs: Object.fromEntries(outputs) };
  }

  private statements(): Statement[] {
    return this.braced(() => this.statement());
  }

  private statement(): Statement {
    const { scanner } = this;
    if (scanner.accept('if')) {
      const head = { condition: this.expression(), ...this.trace(), body: this.statements() };
      return { kind: 'if', ...head, otherwise: scanner.accept('else') ? this.statements() : [] };
    }
    if (scanner.accept('case')) {
      const head = { selector: this.expression(), ...this.trace() };
      const arms: CaseArm[] = [];
      scanner.expect('{');
      while (scanner.at('[')) {
        arms.push({ when: this.labels(), ...this.trace(), body: this.statements() });
      }
      const otherwise = scanner.accept('else') ? this.statements() : [];
      scanner.expect('}');
      return { kind: 'case', ...head, arms, otherwise };
    }
    if (scanner.accept('print')) {
      return {
        kind: 'print',
        format: scanFormat(this.scanner),
        operands: this.operands(),
        ...this.trace(),
      };
    }
    const register = scanner.name();
    scanner.expect('<=');
    return { kind: 'assign', register, value: this.expression(), ...this.trace() };
  }

  private expression(): Expression {
    const { scanner } = this;
    const token = scanner.peek();
    if (token.kind === 'number' || scanner.at('#')) return this.literal();
    if (scanner.accept('choice')) return this.choice();
    if (isOneOf(OPERATORS, token.text)) return this.applied(token.text, scanner.next());
    const signal: Signal = { kind: 'signal', width: 0, name: scanner.name() };
    if (scanner.at('(')) this.unknown('operator', signal.name, OPERATORS, token);
    this.deferred.push(() => {
      const { name } = signal;
      signal.width =
        this.widths.get(name) ?? this.unknown('signal', name, this.widths.keys(), token);
    });
    return signal;
  }

  private literal(): Literal {
    const { scanner, constants } = this;
    if (scanner.accept('#')) {
      const token = scanner.peek();
      const name = scanner.name();
      return {
        ...(constants.get(name) ?? this.unknown('constant', name, constants.keys(), token)),
      };
    }
    const value = this.bits();
    scanner.expect(':');
    return { kind: 'literal', width: this.type(), value };
  }

  private applied(operator: Operator, token: Token): Applied {
    const { scanner } = this;
    const stated = ['zext', 'sext', 'slice'].includes(operator) ? this.type() : undefined;
    const applied: Applied = { kind: 'apply', width: 0, operator, operands: [] };
    if (operator === 'slice') {
      scanner.expect('from');
      applied.low = scanner.integer();
    }
    applied.operands = this.operands();
    this.deferred.push(() => {
      const operandWidths = applied.operands.map((operand) => operand.width);
      applied.width = stated ?? impliedWidth(operator, operandWidths);
      const fault = shapeFault({ ...applied, operandWidths });
      if (fault !== undefined) scanner.fail(fault, token);
    });
    return applied;
  }

  private choice(): Choice {
    const { scanner } = this;
    const selector = this.expression();
    const arms: Choice['arms'] = [];
    scanner.expect('{');
    while (!scanner.accept('else')) {
      const when = this.labels();
      scanner.expect('=>');
      arms.push({ when, value: this.expression() });
      scanner.expect(',');
    }
    scanner.expect('=>');
    const choice: Choice = {
      kind: 'choice',
      width: 0,
      selector,
      arms,
      otherwise: this.expression(),
    };
    scanner.expect('}');
    this.deferred.push(() => (choice.width = choice.otherwise.width));
    return choice;
  }

  private labels(): Literal[] {
    return this.scanner.list('[', ']', () => this.literal());
  }

  private operands(): Expression[] {
    return this.scanner.list('(', ')', () => this.expression());
  }

  private braced<Item>(item: () => Item): Item[] {
    const items: Item[] = [];
    this.scanner.expect('{');
    while (!this.scanner.accept('}')) items.push(item());
    return items;
  }

  private declaration(): { name: string; width: number } {
    const typed = this.typedName();
    this.widths.set(typed.name, typed.width);
    return typed;
  }

  private typedName(): { name: string; width: number } {
    const name = this.scanner.name();
    this.scanner.expect(':');
    return { name, width: this.type() };
  }

  private type(): number {
    if (!/^i\d+$/.test(this.scanner.peek().text)) this.scanner.expected('a type such as i32');
    return Number(this.scanner.word().slice(1));
  }

  private bits(): Bits {
    if (this.scanner.at('-')) this.scanner.expected('an unsigned number');
    return String(this.scanner.bigint());
  }

  private origin(): { origin?: string } {
    return this.scanner.accept('origin') ? { origin: this.scanner.name() } : {};
  }

  private trace(): Traced {
    const { scanner } = this;
    const traced: Traced = scanner.accept('note') ? { comment: scanner.string() } : {};
    if (!scanner.accept('@')) return traced;
    traced.location = { file: scanner.string() };
    if (scanner.accept(':')) traced.location.line = scanner.integer();
    if (scanner.accept(':')) traced.location.column = scanner.integer();
    return traced;
  }

  private unknown(noun: string, name: string, known: Iterable<string>, token: Token): never {
    return this.scanner.fail(
      `there is no ${noun} '${name}'; ${adviseName(name, [...known])}`,
      token,
    );
  }
}

function impliedWidth(operator: Operator, operandWidths: number[]): number {
  if (isOneOf(COMPARISONS, operator)) return 1;
  if (operator === 'concat') return operandWidths.reduce((sum, width) => sum + width, 0);
  return operandWidths[operator === 'select' ? 1 : 0] ?? 0;
}
