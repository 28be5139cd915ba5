/** Lowers one function's blocks, variables and terminators to SSA form. */
import {
  Builder,
  constant,
  jump,
  NameSupply,
  newBlock,
  POINTER_WIDTH,
  promoteMemories,
  stemOf,
  ValueTable,
  type Block,
  type Func,
  type Memory,
  type Operand,
  type Terminator,
} from '@cosyra/ir';
import { locateErrors } from './errors';
import { alignmentOf, isScalar, sizeOf, widthOf } from './llvm/layout';
import {
  Unsupported,
  type BasicBlock,
  type Instruction,
  type Type,
  type Unit,
  type Value,
} from './llvm/syntax';
import { lowerInstruction } from './lower-instruction';
import type { Member, ProgramLowering } from './lower-program';
import type { Pragma } from './pragmas/translate';

/** What an LLVM value became. Some, such as a stream, may be used in certain ways only. */
export type Lowered = Operand | { fields: Operand[] } | { stream: string } | { refusal: string };

export class FunctionLowering {
  readonly builder: Builder;
  readonly unit: Unit;
  /** The scalars whose address is never taken, by their names in LLVM. They become SSA values. */
  readonly variables = new Map<string, Memory>();
  /** By the ids of their markers. */
  readonly pragmas = new Map<Operand, Pragma>();
  readonly func: Func;
  private readonly variableNames = new NameSupply();
  private readonly locals = new Map<string, Lowered>();
  private readonly blocks = new Map<string, Block>();
  private readonly deferred: (() => void)[] = [];
  private exit?: Terminator;

  constructor(
    readonly program: ProgramLowering,
    private readonly member: Member,
  ) {
    const { definition, name, body } = member;
    this.unit = definition.unit;
    this.func = { name, parameters: [], resultWidth: widthOf(body.result), blocks: [] };
    if (definition.inline) this.func.inline = definition.inline;
    if (definition.location) this.func.location = definition.location;
    this.builder = new Builder(new ValueTable(this.func));
  }

  lower(): Func {
    const { blocks } = this.member.body;
    const labels = new NameSupply();
    for (const { label } of blocks) {
      const block = newBlock(labels.fresh(label.replace(/^\d+$/, 'block')), jump(label));
      this.blocks.set(label, block);
      this.func.blocks.push(block);
    }
    this.findVariables(blocks.flatMap((block) => block.instructions));
    this.builder.operations = this.func.blocks[0].operations;
    this.lowerParameters();
    blocks.forEach((block) => this.lowerBlock(block));
    this.deferred.forEach((work) => work());
    promoteMemories(this.func, new Map([...this.variables.values()].map((one) => [one.name, one])));
    return this.func;
  }

  lowered(value: Value): Lowered {
    switch (value.kind) {
      case 'local':
        return (
          this.locals.get(value.name) ?? { refusal: 'this value is used before it is computed' }
        );
      case 'global': {
        const { objects } = this.program;
        const code = objects.functionAddress(value.name, this.unit);
        return code
          ? constant(POINTER_WIDTH, code)
          : this.addressOf(objects.global(value.name, this.unit));
      }
      case 'number':
        return constant(widthOf(value.type), value.bits);
      case 'expression':
        return lowerInstruction(this, value.instruction)!;
      default:
        return constant(widthOf(value.type), 0);
    }
  }

  operand(value: Value): Operand {
    const lowered = this.lowered(value);
    if (typeof lowered === 'string' || 'width' in lowered) return lowered;
    if ('fields' in lowered) throw new Unsupported('this use of a structure is not supported');
    throw new Unsupported(
      'refusal' in lowered ? lowered.refusal : `${lowered.stream} can only be printed to`,
    );
  }

  /** A pointer to a new automatic object. */
  allocate(name: string, type: Type): Operand {
    const memory = this.program.objects.automatic(readable(name), type, this.func.name);
    if (this.func.location) memory.location = this.func.location;
    return this.addressOf(memory);
  }

  /** A pointer to a copy of an object. */
  copyOf(name: string, source: Operand, type: Type): Operand {
    const copy = this.allocate(name, type);
    const operands = [copy, source, constant(POINTER_WIDTH, sizeOf(type))];
    this.builder.emit({ opcode: 'copy', width: 0, operands, alignment: alignmentOf(type) });
    return copy;
  }

  /** A scalar that starts as 0. `key` is its name in LLVM, if it has one. */
  addVariable(like: string, width: number, key?: string): Memory {
    const variable = { name: this.variableNames.fresh(like), width, depth: 1, contents: [] };
    this.variables.set(key ?? ` ${variable.name}`, variable);
    return variable;
  }

  /** Ends the block, and the program, here. */
  exitWith(status: Operand): void {
    const { statusWidth } = this.program;
    this.exit = { kind: 'exit', targets: [] };
    if (statusWidth > 0) this.exit.operand = this.builder.resize(status, statusWidth, 'sext');
  }

  private addressOf(memory: Memory): Operand {
    const draft = {
      opcode: 'address' as const,
      width: POINTER_WIDTH,
      operands: [],
      memory: memory.name,
    };
    return this.builder.emit(draft, `${stemOf(memory.name)}_address`);
  }

  private findVariables(instructions: Instruction[]): void {
    for (const { opcode, result, type, operands } of instructions) {
      if (opcode !== 'alloca' || !isScalar(type) || operands.length > 0) continue;
      this.addVariable(readable(result!), widthOf(type), result);
    }
    for (const { opcode, type, operands } of instructions) {
      operands.forEach((operand, position) => {
        if (operand.kind !== 'local' || !this.variables.has(operand.name)) return;
        const isLoad = opcode === 'load';
        const isAddress = isLoad || (opcode === 'store' && position === 1);
        const accessed = isLoad ? type : operands[0].type;
        const { width } = this.variables.get(operand.name)!;
        if (!isAddress || !isScalar(accessed) || widthOf(accessed) !== width)
          this.variables.delete(operand.name);
      });
    }
  }

  private lowerParameters(): void {
    const { builder } = this;
    const { parameters, isVariadic } = this.member.body;
    for (const { name, type } of parameters) {
      const id = builder.values.freshId(this.parameterName(name), widthOf(type));
      this.func.parameters.push({ id, width: widthOf(type) });
      this.locals.set(name, id);
    }
    if (isVariadic) {
      const id = builder.values.freshId('arguments', POINTER_WIDTH);
      this.func.parameters.push({ id, width: POINTER_WIDTH });
    }
    parameters.forEach(({ name, byValue }, position) => {
      if (byValue)
        this.locals.set(name, this.copyOf(name, this.func.parameters[position].id, byValue));
    });
  }

  /** clang numbers a parameter whose name it has already used itself. */
  private parameterName(name: string): string {
    const original = /^(entry|retval|allocapt)\d+$/.exec(name)?.[1];
    const { instructions } = this.member.body.blocks[0];
    return original && instructions.some(({ result }) => result === `${original}.addr`)
      ? original
      : readable(name);
  }

  private lowerBlock({ label, instructions }: BasicBlock): void {
    const block = this.blocks.get(label)!;
    this.builder.operations = block.operations;
    this.exit = undefined;
    for (const instruction of instructions) {
      const { location, result, opcode } = instruction;
      this.builder.location = location;
      locateErrors(location, () => {
        if (instruction === instructions.at(-1)) {
          block.terminator = {
            ...(this.exit ?? this.terminator(instruction)),
            ...(location && { location }),
          };
          return;
        }
        const lowered =
          opcode === 'phi' ? this.phi(block, instruction) : lowerInstruction(this, instruction);
        if (result !== undefined && lowered !== undefined) this.locals.set(result, lowered);
      });
    }
  }

  /** Its inputs may come from blocks further down, so they are filled in last. */
  private phi(block: Block, { result, type, operands, labels }: Instruction): Operand {
    const width = widthOf(type);
    const incoming: Record<string, Operand> = {};
    const id = this.builder.values.freshId(readable(result!), width);
    block.phis.push({ id, width, incoming });
    this.deferred.push(() => {
      labels.forEach((label, position) => {
        const predecessor = this.blocks.get(label)!;
        this.builder.operations = predecessor.operations;
        incoming[predecessor.label] = this.operand(operands[position]);
      });
    });
    return id;
  }

  private terminator({ opcode, operands, labels }: Instruction): Terminator {
    const targets = labels.map((label) => this.blocks.get(label)!.label);
    const [operand, ...cases] = operands.map((value) => this.operand(value));
    switch (opcode) {
      case 'br':
        return operand === undefined ? jump(targets[0]) : { kind: 'branch', operand, targets };
      case 'switch':
        return {
          kind: 'switch',
          operand,
          cases: cases.map((value) => (value as Exclude<Operand, string>).value),
          targets: [...targets.slice(1), targets[0]],
        };
      case 'ret':
        return { kind: 'return', targets, ...(operand !== undefined && { operand }) };
      case 'unreachable':
        this.exitWith(constant(1, 0));
        return this.exit!;
      default:
        throw new Unsupported('a computed goto is not supported; use a switch');
    }
  }
}

/** The source's name within one of clang's, which numbers what has none. */
function readable(name: string): string {
  return stemOf(name.replace(/^\./, '')).replace(/^\d+$/, 'value');
}
