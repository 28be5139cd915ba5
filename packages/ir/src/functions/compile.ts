/** Translates a program to JavaScript for the interpreter. No name of the input reaches the code. */
import { isWide, literalSource, operatorSource } from '../javascript';
import { allOnes, DIVISIONS, isOneOf } from '../operators';
import type { MachineMemory, Word } from './machine';
import { capacityOf } from './memories';
import type { Block, Func, Operand, Operation, Program, ValueId } from './model';
import { isComputation, isConstant, ValueTable } from './values';

/** What compiled code calls. A `site` is an index into `Compiled.sites`. */
export interface Runtime {
  memory: MachineMemory;
  /** Runs of each block, in the order of the functions and their blocks. */
  counts: Float64Array;
  /** Blocks that may still run. */
  fuel: number;
  /** Under a `Pace`: the cycles of the blocks that have run. */
  spent: number;
  /** Of the functions. */
  names: string[];
  outOfFuel(): never;
  exit(status: Word): never;
  print(site: number, operands: Word[]): void;
  fault(site: number, message: string): void;
  /** Hears of each call, with the callee's position in the program. */
  enter(position: number, operands: Word[]): void;
}

export interface Compiled {
  sites: { operation: Operation; widths: number[] }[];
  /** Returns the functions, in the program's order. */
  link(runtime: Runtime): ((...operands: Word[]) => Word | undefined)[];
}

/** Makes a program count time, and stop at some calls to let its surroundings answer them. */
export interface Pace {
  /** Of each block, by function and label. */
  cycles: Record<string, Record<string, number>>;
  /** Whether a call of this function yields its name and operands, in place of running. */
  isRequest(name: string): boolean;
  /** The functions that become generators: at least those that can come to a request. */
  suspending: ReadonlySet<string>;
  /** They also yield an empty list before each block. */
  isPreemptive: boolean;
}

export function compileProgram(program: Program, pace?: Pace): Compiled {
  const sites: Compiled['sites'] = [];
  const memories = new Map(program.memories.map(({ name }, position) => [name, position]));
  let firstBlock = 0;
  const sources = program.functions.map((func, position) => {
    const source = new FunctionCompiler(program, memories, func, sites, pace).compile(
      position,
      firstBlock,
    );
    firstBlock += func.blocks.length;
    return source;
  });
  const body = [
    '"use strict"; const { memory, counts } = runtime;',
    ...program.memories.map((_, position) => `const m${position} = memory.words[${position}];`),
    ...sources,
    `return [${program.functions.map((_, position) => `f${position}`).join()}];`,
  ];
  return { sites, link: new Function('runtime', body.join('\n')) as Compiled['link'] };
}

class FunctionCompiler {
  private readonly values: ValueTable;
  private readonly variables = new Map<ValueId, string>();
  private readonly positions: Map<string, number>;

  constructor(
    private readonly program: Program,
    private readonly memoryPositions: ReadonlyMap<string, number>,
    private readonly func: Func,
    private readonly sites: Compiled['sites'],
    private readonly pace?: Pace,
  ) {
    this.values = new ValueTable(func);
    this.positions = new Map(func.blocks.map(({ label }, position) => [label, position]));
  }

  compile(position: number, firstBlock: number): string {
    const parameters = this.func.parameters.map(({ id }) => this.source(id)).join();
    const blocks = this.func.blocks.map(
      (block, index) => `case ${index}: counts[${firstBlock + index}]++; ${this.timing(block)}
        ${block.operations.map((operation) => this.statement(operation)).join('\n')}
        ${this.terminator(block)}`,
    );
    const locals = [...this.variables.values()].slice(this.func.parameters.length);
    const star = this.pace?.suspending.has(this.func.name) ? '*' : '';
    return `function${star} f${position}(${parameters}) {
      runtime.enter(${position}, [${parameters}]);
      let ${['next = 0', ...locals].join()};
      for (;;) {
        if (--runtime.fuel < 0) runtime.outOfFuel();
        switch (next) { ${blocks.join('\n')} }
      }
    }`;
  }

  private timing({ label }: Block): string {
    if (!this.pace) return '';
    const { cycles, suspending, isPreemptive } = this.pace;
    const pause = isPreemptive && suspending.has(this.func.name) ? 'yield [];' : '';
    return `${pause} runtime.spent += ${Number(cycles[this.func.name]?.[label] ?? 0)};`;
  }

  private source(operand: Operand): string {
    if (isConstant(operand)) return literalSource(BigInt(operand.value), operand.width);
    if (!this.variables.has(operand)) this.variables.set(operand, `v${this.variables.size}`);
    return this.variables.get(operand)!;
  }

  private statement(operation: Operation): string {
    const operands = operation.operands.map((operand) => this.source(operand));
    const widths = operation.operands.map((operand) => this.values.widthOf(operand));
    const site = this.sites.push({ operation, widths }) - 1;
    let code = `${this.expression(operation, operands, widths, site)};`;
    if (operation.width > 0) code = `${this.source(operation.id)} = ${code}`;
    if (operation.guard !== undefined) code = `if (${this.source(operation.guard)}) ${code}`;
    if (!isOneOf(DIVISIONS, operation.opcode)) return code;
    return `if (!${operands[1]}) runtime.fault(${site}, "this divides by zero"); ${code}`;
  }

  private expression(
    operation: Operation,
    operands: string[],
    widths: number[],
    site: number,
  ): string {
    if (isComputation(operation)) {
      const { opcode: operator, width, low } = operation;
      return operatorSource({ operator, width, low, operandWidths: widths }, operands);
    }
    const [first, second] = operands;
    switch (operation.opcode) {
      case 'load': {
        // The mask changes nothing, but hides the array's 64-bit type: see `wrap` in javascript.ts.
        const mask = isWide(operation.width) ? ` & ${allOnes(operation.width)}n` : '';
        return this.word(operation.memory, first, widths[0]) + mask;
      }
      case 'store':
        return `${this.word(operation.memory, first, widths[0])} = ${second}`;
      case 'call': {
        const position = this.program.functions.findIndex(({ name }) => name === operation.callee);
        if (this.pace?.isRequest(operation.callee))
          return `yield [runtime.names[${position}], ${operands.join()}]`;
        const prefix = this.pace?.suspending.has(operation.callee) ? 'yield* ' : '';
        return `${prefix}f${position}(${operands.join()})`;
      }
      case 'print':
        return `runtime.print(${site}, [${operands.join()}])`;
      case 'address':
        return `${Number(this.program.memories[this.memoryPositions.get(operation.memory)!].address)}`;
      case 'offset':
        return `(${first} + ${second}) >>> 0`;
      case 'pointer':
        return first;
      case 'read':
        return `memory.read(${first}, ${operation.width / 8}, ${site})`;
      case 'write':
        return `memory.write(${first}, ${widths[1] / 8}, ${second}, ${site})`;
      case 'fill':
        return `memory.fill(${operands.join()}, ${site})`;
      case 'copy':
      case 'move':
        return `memory.move(${operands.join()}, ${site})`;
    }
  }

  private word(name: string, index: string, width: number): string {
    const position = this.memoryPositions.get(name)!;
    const mask = capacityOf(this.program.memories[position]) - 1;
    return `m${position}[${isWide(width) ? `Number(${index})` : index} & ${mask}]`;
  }

  private terminator(block: Block): string {
    const { kind, operand, targets, cases = [] } = block.terminator;
    const value = operand === undefined ? '0' : this.source(operand);
    const edges = targets.map((target) => this.edge(block.label, target));
    switch (kind) {
      case 'jump':
        return edges[0];
      case 'branch':
        return `if (${value}) ${edges[0]} else ${edges[1]}`;
      case 'switch': {
        const width = this.values.widthOf(operand!);
        const arms = cases.map(
          (bits, at) => `case ${literalSource(BigInt(bits), width)}: ${edges[at]}`,
        );
        return `switch (${value}) { ${arms.join('\n')} default: ${edges.at(-1)} }`;
      }
      case 'return':
        return `return ${value};`;
      case 'exit':
        return `runtime.exit(${value});`;
    }
  }

  /** Phis take their values all at once, so each is read before any is written. */
  private edge(from: string, to: string): string {
    const position = this.positions.get(to)!;
    const { phis } = this.func.blocks[position];
    const reads = phis.map((phi, at) => `const t${at} = ${this.source(phi.incoming[from])};`);
    const writes = phis.map((phi, at) => `${this.source(phi.id)} = t${at};`);
    return `{ ${[...reads, ...writes].join(' ')} next = ${position}; continue; }`;
  }
}
