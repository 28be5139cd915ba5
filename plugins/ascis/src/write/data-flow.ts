/** Makes a data flow graph of a function. */
import { InputError } from '@cosyra/core';
import {
  capacityOf,
  formatToText,
  isAccess,
  isComputation,
  isConstant,
  isRegister,
  memoriesByName,
  operationsOf,
  stemOf,
  functionNamed,
} from '@cosyra/ir';
import type {
  Access,
  Block,
  Call,
  Func,
  Memory,
  Operand,
  Operation,
  Print,
  Program,
} from '@cosyra/ir';
import {
  GraphBuilder,
  isBuiltIn,
  list,
  type Exchange,
  type Graph,
  type Source,
} from '@cosyra/token-flow';
import { Structurer, type BlockTranslator } from './structure';

/** Variables of the builder. A space keeps them apart from the values, and a colon from the memories. */
const RESULT = ' result';
const TIME = ' time';
const variableOf = (memory: string): string => ` :${memory}`;

/** What all functions of a program share. */
export class Translation {
  readonly memories: Map<string, Memory>;
  readonly graphs = new Map<string, FunctionGraph>();
  /** The memories that stand for nets, and those that drive nets. */
  readonly nets = new Set<string>();
  readonly drivers = new Set<string>();
  readonly stored: Set<string>;
  private readonly uses = new Map<Func, Set<string>>();
  private prints = 0;

  constructor(
    readonly program: Program,
    readonly exchange: Exchange,
  ) {
    this.memories = memoriesByName(program);
    this.stored = new Set(
      program.functions
        .flatMap(operationsOf)
        .flatMap((each) => (each.opcode === 'store' ? each.memory : [])),
    );
  }

  addGraph(name: string): Graph {
    return this.exchange.addGraph(
      'dfg',
      this.exchange.freshName(isBuiltIn(name) ? `${name}_graph` : name),
    );
  }

  graphOf(func: Func, role: Role): FunctionGraph {
    return (
      this.graphs.get(func.name) ??
      this.graphs.set(func.name, new FunctionGraph(this, func, role)).get(func.name)!
    );
  }

  /** The memories that it and its callees use, and `TIME` if they print. */
  usedBy(func: Func): Set<string> {
    const namesIn = (operation: Operation): string[] => {
      if (operation.opcode === 'call')
        return [...this.usedBy(functionNamed(this.program, operation.callee))];
      if (operation.opcode === 'print') return [TIME];
      return isAccess(operation) && !this.nets.has(operation.memory) ? [operation.memory] : [];
    };
    return (
      this.uses.get(func) ??
      this.uses.set(func, new Set(operationsOf(func).flatMap(namesIn))).get(func)!
    );
  }

  /** Those that a call passes in and out. */
  changingIn(func: Func): string[] {
    return [...this.usedBy(func)].filter((name) => name === TIME || this.stored.has(name));
  }

  printTerminal(operation: Print, width: number): string {
    const name = `print${++this.prints}`;
    this.exchange.others.dfg.items.push(
      list(
        'terminal',
        name,
        list('width', width),
        list('kind', 'channel'),
        list('format', formatToText(operation.format)),
      ),
    );
    return name;
  }
}

/** The top and the processes own their memories, and a callee is handed them. */
type Role = 'top' | 'process' | 'callee';

export class FunctionGraph implements BlockTranslator {
  readonly graph: Graph;
  /** The node of each operation that has one, and the `cycle` node of each block that has one. */
  readonly nodes = new Map<string, string>();
  readonly cycles = new Map<Block, string>();
  private readonly builder: GraphBuilder;
  /** Within one block: the last get or put on each terminal. */
  private transfers = new Map<string, Source>();

  constructor(
    private readonly whole: Translation,
    readonly func: Func,
    private readonly role: Role,
  ) {
    this.graph = whole.addGraph(func.name);
    const builder = (this.builder = new GraphBuilder(this.graph));
    for (const { id, width } of func.parameters) builder.set(id, builder.input(`arg_${id}`, width));
    builder.set(TIME, builder.start);
    const delays = role === 'callee' ? this.borrowMemories() : this.ownMemories();
    const [entry] = func.blocks;
    new Structurer(func, builder, this).build(
      role === 'process' ? entry.terminator.targets[0] : entry.label,
    );
    if (func.resultWidth > 0) builder.output('result', builder.getOrZero(RESULT, func.resultWidth));
    for (const [name, node] of delays) builder.feed(builder.get(variableOf(name)), node, 'data');
    const chains = [builder.get(TIME)];
    for (const name of whole
      .changingIn(func)
      .filter((each) => each !== TIME && !delays.has(each))) {
      if (role === 'callee') builder.output(`memory_${name}`, builder.get(variableOf(name)));
      else chains.push(builder.get(variableOf(name)));
    }
    builder.output('done', this.join(chains));
    builder.finish();
  }

  sourceOf(operand: Operand): Source {
    return isConstant(operand)
      ? { width: operand.width, value: BigInt(operand.value) }
      : this.builder.get(operand);
  }

  pass(from: Block, { phis }: Block): void {
    const sources = phis.map(({ incoming }) => this.sourceOf(incoming[from.label]));
    phis.forEach(({ id }, at) => this.builder.set(id, sources[at], stemOf(id)));
  }

  translate(block: Block): void {
    const { builder } = this;
    if (block.tick) {
      const cycle = builder.node('cycle', 0, {}, [builder.get(TIME)]);
      builder.set(TIME, cycle);
      this.cycles.set(block, cycle.node);
    }
    this.transfers = new Map();
    for (const operation of block.operations) {
      const result = this.operation(operation);
      if (result && operation.width > 0) builder.set(operation.id, result, stemOf(operation.id));
    }
    if (this.transfers.size > 0) builder.set(TIME, this.join([...this.transfers.values()]));
    const { kind, operand, location } = block.terminator;
    if (kind === 'exit' && this.role === 'callee')
      throw new InputError(
        'a graph cannot end the graph that instantiates it; let this function be inlined',
        location,
      );
    if (
      (kind !== 'return' && kind !== 'exit') ||
      operand === undefined ||
      this.func.resultWidth === 0
    )
      return;
    const [value, width] = [this.sourceOf(operand), this.func.resultWidth];
    builder.set(
      RESULT,
      value.width === width
        ? value
        : builder.operate(value.width < width ? 'zext' : 'slice', width, [value]),
    );
  }

  private borrowMemories(): Map<string, string> {
    for (const name of this.whole.changingIn(this.func)) {
      const memory = this.whole.memories.get(name);
      if (memory)
        this.builder.set(
          variableOf(name),
          this.builder.input(`memory_${name}`, isRegister(memory) ? memory.width : 0),
        );
    }
    return new Map();
  }

  /** Gives the delay of each register. */
  private ownMemories(): Map<string, string> {
    const { builder, whole } = this;
    const delays = new Map<string, string>();
    for (const memory of [...whole.usedBy(this.func)].flatMap(
      (name) => whole.memories.get(name) ?? [],
    )) {
      const { name, width, contents, external, location } = memory;
      if (external)
        throw new InputError(
          `the array parameter '${external}' belongs to the caller, which a graph cannot express`,
          location,
        );
      const items = [list('name', name), list('width', width)];
      if (!isRegister(memory)) {
        items.push(
          list('size', capacityOf(memory)),
          ...(contents.length > 0 ? [{ keyword: 'contents', items: [...contents] }] : []),
        );
        builder.set(variableOf(name), builder.node('array', 0, {}, [builder.start], items));
      } else if (whole.stored.has(name)) {
        const delay = builder.node(
          'delay',
          width,
          {},
          [],
          [...items, list('initial', contents[0] ?? 0)],
        );
        builder.set(variableOf(name), delay, name);
        delays.set(name, delay.node);
      }
    }
    return delays;
  }

  private join(chains: Source[]): Source {
    return chains.length === 1
      ? { ...chains[0], width: 0 }
      : this.builder.node('sync', 0, {}, chains);
  }

  private note(operation: Operation, source: Source): Source {
    if ('node' in source) this.nodes.set(operation.id, source.node);
    return source;
  }

  private operation(operation: Operation): Source | void {
    const operands = (): Source[] => operation.operands.map((operand) => this.sourceOf(operand));
    if (isComputation(operation)) {
      const result = this.builder.operate(
        operation.opcode,
        operation.width,
        operands(),
        operation.low,
      );
      return operation.opcode === 'concat' && operation.operands.length === 1
        ? result
        : this.note(operation, result);
    }
    if (isAccess(operation)) return this.access(operation, operands());
    if (operation.opcode === 'call') return this.call(operation, operands());
    if (operation.opcode === 'print') return this.print(operation, operands());
    throw new InputError('a graph has no pointers; run split-memories first', operation.location);
  }

  private guarded({ guard }: Operation, effect: () => void): void {
    if (guard === undefined) effect();
    else this.builder.conditional(this.sourceOf(guard), undefined, [() => {}, effect]);
  }

  private transfer(operation: Access, data?: Source): Source {
    const { builder, transfers } = this;
    const { memory, width } = operation;
    const node = builder.node(
      data ? 'put' : 'get',
      width,
      data ? { data } : {},
      [transfers.get(memory) ?? builder.get(TIME)],
      [list('terminal', memory)],
    );
    transfers.set(memory, node);
    return this.note(operation, node);
  }

  private access(operation: Access, [index, data]: Source[]): Source | void {
    const { builder, whole } = this;
    const { memory: name, guard, width } = operation;
    if (whole.nets.has(name)) return this.transfer(operation);
    const [memory, variable, isStored] = [
      whole.memories.get(name)!,
      variableOf(name),
      whole.stored.has(name),
    ];
    if (isRegister(memory)) {
      if (!data)
        return isStored ? builder.get(variable) : { width, value: BigInt(memory.contents[0] ?? 0) };
      const value =
        guard === undefined
          ? data
          : builder.operate('select', memory.width, [
              this.sourceOf(guard),
              data,
              builder.get(variable),
            ]);
      builder.set(variable, value, name);
      return void (whole.drivers.has(name) && this.transfer(operation, value));
    }
    const chained = (type: string, inputs: Record<string, Source>): Source => {
      const node = builder.node(type, width, inputs, isStored ? [builder.get(variable)] : [], [
        list('array', name),
      ]);
      if (isStored) builder.set(variable, { ...node, width: 0 });
      return this.note(operation, node);
    };
    if (!data) return chained('retrieve', { index });
    this.guarded(operation, () =>
      chained('update', {
        index: this.sourceOf(operation.operands[0]),
        data: this.sourceOf(operation.operands[1]),
      }),
    );
  }

  private print(operation: Print, operands: Source[]): void {
    const { builder } = this;
    const width = operands.reduce((sum, operand) => sum + operand.width, 0);
    this.guarded(operation, () => {
      const data: Source =
        width > 0
          ? builder.operate(
              'concat',
              width,
              operation.operands.map((operand) => this.sourceOf(operand)),
            )
          : { width: 1, value: 0n };
      const terminal = list('terminal', this.whole.printTerminal(operation, data.width));
      builder.set(
        TIME,
        this.note(operation, builder.node('put', 0, { data }, [builder.get(TIME)], [terminal])),
      );
    });
  }

  private call(operation: Call, operands: Source[]): Source {
    const { builder, whole } = this;
    const callee = functionNamed(whole.program, operation.callee);
    const prints = whole.usedBy(callee).has(TIME);
    const memories = whole.changingIn(callee).filter((name) => name !== TIME);
    const inputs: Record<string, Source> = Object.fromEntries([
      ['start', prints ? builder.get(TIME) : builder.enable],
      ...callee.parameters.map(({ id }, at) => [`arg_${id}`, operands[at]]),
      ...memories.map((name) => [`memory_${name}`, builder.get(variableOf(name))]),
    ]);
    const { node } = builder.node(whole.graphOf(callee, 'callee').graph.name, 0, inputs);
    for (const name of memories)
      builder.set(
        variableOf(name),
        { node, port: `memory_${name}`, width: inputs[`memory_${name}`].width },
        name,
      );
    if (prints) builder.set(TIME, { node, port: 'done', width: 0 });
    return this.note(operation, { node, port: 'result', width: operation.width });
  }
}
