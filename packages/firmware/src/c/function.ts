/** One function as C. A value that is used once, and nearby, is written in the place of its use. */
import {
  constantValue,
  countUses,
  forEachUse,
  hasEffect,
  inputsOf,
  isComputation,
} from '@cosyra/ir';
import { isConstant, isPrimitive, isRegister, stemOf, ValueTable } from '@cosyra/ir';
import type { Access, Block, Call, Func, Memory, Operand, Operation, ValueId } from '@cosyra/ir';
import { commentOf, Names } from './names';
import { converted, literalCode, numeral, operatorCode, typeOf, type Code } from './operators';
import { printCall } from './printing';
import { branch, leave, line, printStatements, type Statement } from './statements';
import { Structurer, type BlockWriter } from './structure';

/** What a function needs to know of its file. */
export interface Scope {
  names: Names;
  memories: ReadonlyMap<string, Memory>;
  functionName(name: string): string;
  memoryName(name: string): string;
  /** The macro for a bus address, if it has one. */
  addressName(address: number): string | undefined;
  /** For paced code: what a block takes. */
  cyclesOf?(func: Func, block: Block): number;
}

const LONGEST_EXPRESSION = 70;

/** An expression that waits for its one use. */
interface Pending {
  code: Code;
  /** The variables that it reads, and whether it reads a memory. */
  reads: Set<string>;
  isLoad: boolean;
}

export class FunctionWriter implements BlockWriter {
  private readonly names: Names;
  private readonly labels = new Names();
  private readonly values: ValueTable;
  private readonly uses: Map<ValueId, number>;
  /** The block in which each value is last used. */
  private readonly places = new Map<ValueId, string>();
  private readonly variables = new Map<string, number>();
  private readonly pending = new Map<ValueId, Pending>();

  constructor(
    private readonly func: Func,
    private readonly scope: Scope,
  ) {
    this.names = new Names(scope.names);
    this.values = new ValueTable(func);
    this.uses = countUses(func);
    for (const block of func.blocks) forEachUse(block, (id, place) => this.places.set(id, place));
  }

  write(head: string): string[] {
    const { parameters, location } = this.func;
    const list = parameters.map(({ id, width }) => `${typeOf(width)} ${this.names.of(id)}`);
    const structurer = new Structurer(this.func, this);
    const body = printStatements(structurer.body(), structurer.targets);
    if (body.at(-1) === '  return;') body.pop();
    const unused = parameters.filter(({ id }) => !this.uses.has(id));
    return [
      ...(location ? [commentOf(`${location.file}:${location.line ?? 1}`)] : []),
      `${head}(${list.join(', ') || 'void'}) {`,
      ...this.declarations(),
      ...unused.map(({ id }) => `  (void)${this.names.of(id)};`),
      ...body,
      '}',
    ];
  }

  label({ label }: Block): string {
    return this.labels.of(label, label);
  }

  operations(block: Block): Statement[] {
    const cycles = this.scope.cyclesOf?.(this.func, block);
    const statements = cycles ? [line(`COSYRA_SPEND(${+cycles.toFixed(3)});`)] : [];
    for (const operation of block.operations) {
      if (!hasEffect(operation)) {
        statements.push(...this.compute(operation, block));
        continue;
      }
      const effect = this.effect(operation);
      statements.push(...this.settleLoads(), ...effect);
    }
    return statements;
  }

  /** Phis take their values all at once, so one that another still reads must wait. */
  transfer(from: Block, to: Block): Statement[] {
    const copies = to.phis
      .filter(({ id, incoming }) => incoming[from.label] !== id)
      .map(({ id, width, incoming }) => {
        const reads = this.readsOf(incoming[from.label]);
        return {
          target: this.variable(id, width),
          width,
          reads,
          text: this.take(incoming[from.label]).text,
        };
      });
    const [first, last]: Statement[][] = [[], []];
    while (copies.length > 0) {
      const free = copies.findIndex((copy) =>
        copies.every((other) => other === copy || !other.reads.has(copy.target)),
      );
      const [{ target, width, text }] = copies.splice(Math.max(0, free), 1);
      const holder = free < 0 ? this.variable(`next ${target}`, width, `next_${target}`) : target;
      first.push(line(`${holder} = ${text};`));
      if (free < 0) last.push(line(`${target} = ${holder};`));
    }
    return [...first, ...last];
  }

  test({ terminator }: Block): Code {
    return this.take(terminator.operand!);
  }

  cases(block: Block): { selector: string; labels: string[] } {
    const [selector, { cases = [] }] = [this.test(block), block.terminator];
    if (selector.width <= 64) {
      const labels = cases.map((value) => `case ${numeral(BigInt(value))}u`);
      return { selector: converted(selector, selector.width).text, labels };
    }
    const shape = {
      operator: 'eq',
      width: 1,
      operandWidths: [selector.width, selector.width],
    } as const;
    const tests = cases.map((value) =>
      operatorCode(shape, [selector, literalCode(BigInt(value), selector.width)]),
    );
    const search = tests.map(({ text }, at) => `${text} ? ${at} : `).join('');
    return { selector: `${search}-1`, labels: cases.map((_, at) => `case ${at}`) };
  }

  end({ terminator: { kind, operand } }: Block): Statement[] {
    const value = operand === undefined ? undefined : this.take(operand);
    if (kind === 'return') return [leave(value ? `return ${value.text};` : 'return;')];
    const { resultWidth } = this.func;
    return [
      line(`cosyra_exit(${value ? converted(value, 32).text : 0});`),
      leave(resultWidth > 0 ? `return ${literalCode(0n, resultWidth).text};` : 'return;'),
    ];
  }

  private declarations(): string[] {
    const lines: string[] = [];
    for (const type of ['uint32_t', 'uint64_t', 'wide_t']) {
      const names = [...this.variables].filter(([, width]) => typeOf(width) === type);
      const list = names.map(([name]) => `${name} = ${type === 'wide_t' ? '{{0}}' : 0}`);
      lines.push(...fill(list, 80).map((row) => `  ${type} ${row};`));
    }
    return lines.length > 0 ? [...lines, ''] : [];
  }

  private variable(id: ValueId, width: number, wish = stemOf(id)): string {
    const name = this.names.of(id, wish);
    if (!this.func.parameters.some((parameter) => parameter.id === id))
      this.variables.set(name, width);
    return name;
  }

  private readsOf(operand: Operand): Set<string> {
    if (isConstant(operand)) return new Set();
    return this.pending.get(operand)?.reads ?? new Set([this.names.of(operand)]);
  }

  private take(operand: Operand): Code {
    const width = this.values.widthOf(operand);
    if (isConstant(operand)) return literalCode(BigInt(operand.value), width);
    const waiting = this.pending.get(operand);
    this.pending.delete(operand);
    return waiting?.code ?? { text: this.variable(operand, width), width };
  }

  private compute(operation: Operation, block: Block): Statement[] {
    const { id, width, operands } = operation;
    const reads = new Set(operands.flatMap((operand) => [...this.readsOf(operand)]));
    const isLoad =
      operation.opcode === 'load' ||
      operands.some((operand) => !isConstant(operand) && this.pending.get(operand)?.isLoad);
    const code = this.valueOf(operation);
    // C would promote a narrow word to `int`.
    const isNarrow =
      operation.opcode === 'load' && isNarrowArray(this.scope.memories.get(operation.memory)!);
    const isNear = this.uses.get(id) === 1 && this.places.get(id) === block.label;
    if (!this.uses.has(id)) return [line(`(void)(${code.text});`)];
    if (!isNear || isNarrow || code.text.length > LONGEST_EXPRESSION)
      return [line(`${this.variable(id, width)} = ${code.text};`)];
    this.pending.set(id, { code, reads, isLoad });
    return [];
  }

  private valueOf(operation: Operation): Code {
    const { width, operands } = operation;
    if (operation.opcode === 'load') return { text: this.word(operation), width };
    const codes = operands.map((operand) => this.take(operand));
    if (operation.opcode === 'address')
      return literalCode(BigInt(this.scope.memories.get(operation.memory)!.address!), width);
    const operandWidths = codes.map((code) => code.width);
    if (isComputation(operation))
      return operatorCode(
        { operator: operation.opcode, width, operandWidths, low: operation.low },
        codes,
      );
    return codes.length > 1
      ? operatorCode({ operator: 'add', width, operandWidths }, codes)
      : codes[0];
  }

  /** An effect may change what a waiting expression reads. */
  private settleLoads(): Statement[] {
    const loads = [...this.pending].filter(([, { isLoad }]) => isLoad);
    return loads.map(([id]) => {
      const { text, width } = this.take(id);
      return line(`${this.variable(id, width)} = ${text};`);
    });
  }

  private word({ memory, operands: [index] }: Access): string {
    const [name, place] = [this.scope.memoryName(memory), this.take(index)];
    if (!isRegister(this.scope.memories.get(memory)!))
      return `${name}[${place.constant ?? place.text}]`;
    return isConstant(index) ? name : `(&${name})[0 * (${place.text})]`;
  }

  private effect(operation: Operation): Statement[] {
    const { id, width, operands } = operation;
    let text: string;
    if (operation.opcode === 'store')
      text = `${this.word(operation)} = ${this.take(operands[1]).text}`;
    else if (operation.opcode === 'call') text = this.call(operation);
    else if (operation.opcode === 'print')
      text = printCall(
        operation.format,
        operands.map((operand) => this.take(operand)),
      );
    else
      throw new Error(
        `C is written only once memories are split, but there is a ${operation.opcode}`,
      );
    if (width > 0 && this.uses.has(id)) text = `${this.variable(id, width)} = ${text}`;
    const guard = inputsOf(operation)[operands.length];
    return guard === undefined
      ? [line(`${text};`)]
      : branch(this.take(guard), [line(`${text};`)], []);
  }

  private call({ callee, operands }: Call): string {
    const texts = operands.map((operand) => this.take(operand).text);
    const address = /^cosyra_(read|write)$/.test(callee) ? constantValue(operands[0]) : undefined;
    if (address !== undefined) texts[0] = this.scope.addressName(Number(address)) ?? texts[0];
    return `${isPrimitive(callee) ? callee : this.scope.functionName(callee)}(${texts.join(', ')})`;
  }
}

/** A lone variable takes a whole word, so that it can stand in an expression as it is. */
export function isNarrowArray(memory: Memory): boolean {
  return memory.width <= 16 && !isRegister(memory);
}

/** Joins items with commas, into rows of about this many characters. */
export function fill(items: string[], most: number): string[] {
  const rows: string[] = [];
  for (const item of items) {
    if (rows.length > 0 && rows.at(-1)!.length + item.length < most)
      rows[rows.length - 1] += `, ${item}`;
    else rows.push(item);
  }
  return rows;
}
