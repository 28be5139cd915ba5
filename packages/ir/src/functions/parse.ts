/** Reads the text form of a program. The checker judges what it means. */
import type { Location } from '../diagnostics';
import { isOneOf } from '../operators';
import { scanFormat } from '../text/scan-format';
import { Scanner } from '../text/scanner';
import type {
  Block,
  Cut,
  Distance,
  Func,
  LoopHint,
  Memory,
  Operand,
  Operation,
  Partition,
  Phi,
  Program,
  Terminator,
} from './model';
import { INLINE_WISHES, OPCODES, PARTITIONS, POINTER_ACCESSES, TERMINATORS, WIDEST } from './model';
import { constant } from './values';

export function parseProgram(text: string, origin = { file: 'text', line: 1 }): Program {
  return new ProgramParser(new Scanner(text, origin)).program();
}

class ProgramParser {
  private usualFile?: string;

  constructor(private readonly scanner: Scanner) {}

  program(): Program {
    const { scanner } = this;
    scanner.expect('top');
    const program: Program = { top: scanner.name(), memories: [], functions: [] };
    while (!scanner.atEnd()) {
      this.usualFile = undefined;
      const keyword = scanner.oneOf(['memory', 'loop', 'function']);
      if (keyword === 'memory') program.memories.push(this.memory());
      else if (keyword === 'loop') (program.hints ??= []).push(this.hint());
      else program.functions.push(this.func());
    }
    return program;
  }

  private memory(): Memory {
    const { scanner } = this;
    const name = scanner.name();
    const width = this.type();
    scanner.expect('[');
    const memory: Memory = { name, width, depth: scanner.integer(), contents: [] };
    scanner.expect(']');
    const names = (): string[] => scanner.list('[', ']', () => scanner.name());
    if (scanner.accept('address')) memory.address = scanner.integer();
    if (scanner.accept('bank'))
      memory.bankOf = { memory: scanner.name(), cuts: scanner.list('[', ']', () => this.cut()) };
    if (scanner.accept('partition'))
      memory.partition = scanner.list('[', ']', () => this.partition());
    if (scanner.accept('external')) memory.external = scanner.name();
    if (scanner.accept('port')) memory.port = scanner.name();
    if (scanner.accept('owners')) memory.owners = names();
    if (scanner.accept('points')) memory.pointsTo = names();
    if (scanner.accept('=')) memory.contents = scanner.list('[', ']', () => `${scanner.bigint()}`);
    return { ...memory, ...this.place() };
  }

  private cut(): Cut {
    const { scanner } = this;
    const bank = scanner.integer();
    scanner.expect('of');
    const count = scanner.integer();
    scanner.expect('by');
    return { run: scanner.integer(), count, bank };
  }

  private partition(): Partition {
    const { scanner } = this;
    const kind = scanner.oneOf(PARTITIONS);
    const factor = !scanner.at('of') && { factor: scanner.integer() };
    scanner.expect('of');
    const extent = scanner.integer();
    scanner.expect('by');
    return { kind, ...factor, innerBytes: scanner.integer(), extent };
  }

  private countOr<Word extends string>(word: Word): number | Word {
    return this.scanner.accept(word) ? word : this.scanner.integer();
  }

  private hint(): LoopHint {
    const { scanner } = this;
    const combine = scanner.accept('combine') && { combine: scanner.integer() };
    const relocate = scanner.accept('relocate') && { relocate: true };
    const pipeline = scanner.accept('pipeline') && { pipeline: this.countOr('off') };
    const strict = scanner.accept('strict') && { strict: true };
    const unroll = scanner.accept('unroll') && { unroll: this.countOr('full') };
    if (!scanner.at('@')) scanner.expect('@');
    return {
      ...combine,
      ...relocate,
      ...pipeline,
      ...strict,
      ...unroll,
      location: this.place().location!,
    };
  }

  private func(): Func {
    const { scanner } = this;
    const name = scanner.name();
    const parameters = scanner.list('(', ')', () => ({ id: this.id(), width: this.type() }));
    const func: Func = { name, parameters, resultWidth: this.optionalType(), blocks: [] };
    if (scanner.accept('inline')) func.inline = scanner.oneOf(INLINE_WISHES);
    Object.assign(func, this.place());
    this.usualFile = func.location?.file;
    scanner.expect('{');
    do func.blocks.push(this.block());
    while (!scanner.accept('}'));
    return func;
  }

  private block(): Block {
    const { scanner } = this;
    const label = scanner.name();
    const phis: Phi[] = [];
    const operations: Operation[] = [];
    scanner.expect(':');
    const tick = scanner.accept('tick') && { tick: scanner.oneOf(['elastic', 'strict'] as const) };
    const marks = scanner.at('(') && { marks: scanner.list('(', ')', () => scanner.name()) };
    while (scanner.at('%')) {
      const result = { id: this.id(), width: this.optionalType() };
      scanner.expect('=');
      if (operations.length === 0 && scanner.accept('phi')) {
        phis.push({ ...result, incoming: this.incoming() });
      } else {
        operations.push({ ...result, ...this.operation(), ...this.place() } as Operation);
      }
    }
    const distances: Distance[] = [];
    while (scanner.accept('distance'))
      distances.push({ from: this.id(), to: this.id(), iterations: scanner.integer() });
    const terminator = { ...this.terminator(), ...this.place() };
    return {
      label,
      phis,
      operations,
      terminator,
      ...tick,
      ...marks,
      ...(distances.length > 0 && { distances }),
    };
  }

  private incoming(): Phi['incoming'] {
    const entries = this.scanner.list('(', ')', (): [string, Operand] => {
      const label = this.scanner.name();
      this.scanner.expect(':');
      return [label, this.operand()];
    });
    return Object.fromEntries(entries);
  }

  private operation(): object {
    const { scanner } = this;
    const opcode = scanner.oneOf(OPCODES);
    const attribute = this.attribute(opcode);
    const operands = scanner.list('(', ')', () => this.operand());
    const guard = scanner.accept('if') ? { guard: this.operand() } : {};
    return { opcode, ...attribute, operands, ...guard };
  }

  private attribute(opcode: string): object {
    const { scanner } = this;
    const after = (word: string): number => {
      scanner.expect(word);
      return scanner.integer();
    };
    if (isOneOf(['load', 'store', 'address'], opcode)) return { memory: scanner.name() };
    if (isOneOf(POINTER_ACCESSES, opcode)) return { alignment: after('align') };
    if (opcode === 'call') return { callee: scanner.name() };
    if (opcode === 'print') return { format: scanFormat(this.scanner) };
    return opcode === 'slice' ? { low: after('from') } : {};
  }

  private terminator(): Terminator {
    const { scanner } = this;
    const kind = scanner.oneOf(TERMINATORS);
    if (kind === 'jump') return { kind, targets: [scanner.name()] };
    scanner.expect('(');
    const terminator: Terminator = { kind, targets: [] };
    if (!scanner.at(')')) terminator.operand = this.operand();
    scanner.expect(')');
    if (kind === 'branch') {
      terminator.targets.push(scanner.name());
      scanner.expect(',');
    } else if (kind === 'switch') {
      terminator.cases = scanner.list('[', ']', () => {
        const value = scanner.bigint();
        scanner.expect(':');
        terminator.targets.push(scanner.name());
        return `${value}`;
      });
      scanner.expect('else');
    } else {
      return terminator;
    }
    terminator.targets.push(scanner.name());
    return terminator;
  }

  private operand(): Operand {
    if (this.scanner.at('%')) return this.id();
    const token = this.scanner.peek();
    const value = this.scanner.bigint();
    const width = this.type();
    if (value !== BigInt.asUintN(width, value) && value !== BigInt.asIntN(width, value)) {
      this.scanner.fail(`${value} does not fit in ${width} bits`, token);
    }
    return constant(width, value);
  }

  private id(): string {
    this.scanner.expect('%');
    return this.scanner.name();
  }

  private type(): number {
    this.scanner.expect(':');
    const width = Number(/^i([1-9]\d*)$/.exec(this.scanner.peek().text)?.[1]);
    if (!(width <= WIDEST)) this.scanner.expected(`a type from i1 to i${WIDEST}`);
    this.scanner.next();
    return width;
  }

  private optionalType(): number {
    return this.scanner.at(':') ? this.type() : 0;
  }

  private place(): { location?: Location } {
    const { scanner } = this;
    if (!scanner.accept('@')) return {};
    const location: Location =
      this.usualFile === undefined || scanner.peek().kind === 'string'
        ? { file: scanner.string() }
        : { file: this.usualFile, line: scanner.integer() };
    if (location.line === undefined && scanner.accept(':')) location.line = scanner.integer();
    if (scanner.accept(':')) location.column = scanner.integer();
    return { location };
  }
}
