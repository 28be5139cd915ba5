/**
 * Merges functions that call each other into one, where a call is a jump. Each value that a call
 * must keep has a stack of its own, which keeps the targets of pointers apart, and each local array
 * has a copy for every level. A tail call takes no level.
 */
import {
  Builder,
  constant,
  copyBlocks,
  indexWidth,
  jump,
  mapInputs,
  mapUses,
  NameSupply,
  newBlock,
  POINTER_WIDTH,
  promoteMemories,
  stemOf,
  ValueTable,
} from '@cosyra/ir';
import type { Block, Func, Memory, Operand, Operation, Terminator, ValueId } from '@cosyra/ir';
import type { Objects } from '../objects';
import { isTailCall, liveOnEntry } from './cycles';
import { cutAtCalls, type Site } from './expand';
import { overflowIf } from './overflow';

const [LEVEL, RESULT, CALLER] = ['level', 'returned', 'caller'];

/** The group's functions stay, and call the merged one. `depth` is the most calls that may be open. */
export function mergeRecursion(group: Func[], name: string, objects: Objects, depth: number): Func {
  return new Merger(group, name, objects, depth).merge();
}

class Merger {
  private readonly func: Func;
  private readonly builder: Builder;
  /** The values that jumps between the functions pass by. They become SSA values again at the end. */
  private readonly variables = new Map<string, Memory>();
  private readonly variableNames = new NameSupply();
  private readonly stacks = new Map<string, Memory>();
  /** For each local array, the bytes of one level. */
  private readonly frames = new Map<string, number>();
  /** The copy of each function, as far as its blocks and parameters go. */
  private readonly copies = new Map<string, Func>();
  /** The blocks that go on after each call. */
  private readonly resumptions: Block[] = [];
  private readonly unwind: Block;
  private readonly pushes: Block[] = [];

  constructor(
    private readonly group: Func[],
    name: string,
    private readonly objects: Objects,
    private readonly depth: number,
  ) {
    const resultWidth = Math.max(...group.map((member) => member.resultWidth));
    const { location } = group[0];
    this.func = { name, parameters: [], resultWidth, blocks: [], ...(location && { location }) };
    this.builder = new Builder(new ValueTable(this.func));
    this.addBlock('entry');
    this.unwind = this.addBlock('unwind');
    this.builder.values.freshId(LEVEL, indexWidth(depth));
    this.builder.values.freshId(RESULT, resultWidth);
    this.builder.values.freshId(CALLER, 0);
  }

  merge(): Func {
    for (const member of this.group) this.copy(member);
    for (const member of this.group) this.rewire(this.copies.get(member.name)!);
    this.buildEntry();
    this.buildReturn();
    promoteMemories(this.func, new Map([...this.variables.values()].map((one) => [one.name, one])));
    this.group.forEach((member, position) => this.forward(member, position));
    return this.func;
  }

  private copy(member: Func): void {
    const { values } = this.builder;
    const parameters = member.parameters.map(({ id, width }) => ({
      id: values.freshId(id, width),
      width,
    }));
    const names = new Map<ValueId, Operand>(
      member.parameters.map(({ id }, at) => [id, parameters[at].id]),
    );
    const blocks = copyBlocks(member, values, names);
    this.copies.set(member.name, { ...member, parameters, blocks });
  }

  private rewire(copy: Func): void {
    const { values } = this.builder;
    const locals = this.objects.memories.filter(({ owners }) => owners?.includes(copy.name));
    for (const memory of locals) {
      this.frames.set(memory.name, this.objects.repeat(memory, this.depth));
      memory.owners = [this.func.name];
    }
    const sites = cutAtCalls(copy, values, [...this.copies.keys()]);
    const live = liveOnEntry(copy, sites);
    const isKept = (id: ValueId): boolean =>
      values.definitionOf(id)?.opcode !== 'address' && !this.isPassedOn(copy, sites, id);
    const kept = sites.map((site) =>
      locals.length === 0 && isTailCall(copy, site, sites)
        ? undefined
        : [...live.get(site.rest.label)!].filter(isKept),
    );
    const passed = new Set([
      ...copy.parameters.map(({ id }) => id),
      ...sites.flatMap(({ call, rest }) => [call.id, ...live.get(rest.label)!]),
    ]);
    this.passThroughVariables(copy, sites, passed);
    this.func.blocks.push(...copy.blocks);
    sites.forEach((site, at) => this.jumpToCallee(site, kept[at]));
    for (const block of copy.blocks.filter(({ terminator }) => terminator.kind === 'return')) {
      const { operand } = block.terminator;
      this.enter(block);
      if (operand !== undefined)
        this.set(RESULT, this.builder.resize(operand, this.func.resultWidth));
      block.terminator = jump(this.unwind.label);
    }
  }

  /** Whether a parameter is the same at every level. */
  private isPassedOn({ parameters }: Func, sites: Site[], id: ValueId): boolean {
    const position = parameters.findIndex((parameter) => parameter.id === id);
    return this.group.length === 1 && sites.every(({ call }) => call.operands[position] === id);
  }

  /** Stores each of the values where it is made, and loads it where it is used. An address is made anew. */
  private passThroughVariables(copy: Func, sites: Site[], passed: Set<ValueId>): void {
    const { builder } = this;
    const fetch = (operand: Operand): Operand => {
      if (typeof operand !== 'string') return operand;
      const definition = builder.values.definitionOf(operand);
      if (definition?.opcode === 'address') return this.addressOf(definition.memory);
      return passed.has(operand) ? this.get(operand) : operand;
    };
    const bodies = copy.blocks.map((block): [Block, Operation[]] => [
      block,
      block.operations.splice(0),
    ]);
    for (const [block, operations] of bodies) {
      this.enter(block);
      for (const { id } of block.phis) if (passed.has(id)) this.set(id, id);
      for (const operation of operations.filter(({ opcode }) => opcode !== 'address')) {
        builder.location = operation.location;
        mapInputs(operation, fetch);
        block.operations.push(operation);
        if (passed.has(operation.id)) this.set(operation.id, operation.id);
      }
    }
    const blocks = new Map(copy.blocks.map((block) => [block.label, block]));
    for (const block of copy.blocks) {
      const operations = sites.filter((site) => site.block === block).map(({ call }) => call);
      mapUses({ ...block, operations }, (operand, place) => {
        this.enter(blocks.get(place)!);
        return fetch(operand);
      });
    }
  }

  private addressOf(memory: string): Operand {
    const { builder } = this;
    const base = builder.emit({ opcode: 'address', width: POINTER_WIDTH, operands: [], memory });
    if (!this.frames.has(memory)) return base;
    const level = builder.resize(this.get(LEVEL), POINTER_WIDTH);
    const operands = [base, builder.binary('mul', level, this.frames.get(memory)!)];
    return builder.emit({ opcode: 'offset', width: POINTER_WIDTH, operands }, 'frame');
  }

  /** Nothing is `kept` for a tail call. */
  private jumpToCallee({ call, block, rest }: Site, kept: ValueId[] | undefined): void {
    const { builder } = this;
    const { location } = call;
    const callee = this.copies.get(call.callee)!;
    builder.location = location;
    this.enter(block);
    block.terminator = { ...jump(callee.blocks[0].label), ...(location && { location }) };
    if (kept) {
      overflowIf(builder, builder.binary('eq', this.get(LEVEL), this.depth - 1));
      for (const id of kept) this.push(id, this.get(id));
      this.pushes.push(block);
    }
    callee.parameters.forEach(({ id }, at) => this.set(id, call.operands[at]));
    if (!kept) return;
    const resumption = this.addBlock('resume', jump(rest.label));
    this.resumptions.push(resumption);
    for (const id of kept) this.set(id, this.pop(id));
    if (call.width > 0) this.set(call.id, builder.resize(this.get(RESULT), call.width));
  }

  private buildEntry(): void {
    const { func, builder } = this;
    const copies = [...this.copies.values()];
    const parameter = (like: string, width: number): ValueId => {
      func.parameters.push({ id: builder.values.freshId(like, width), width });
      return func.parameters.at(-1)!.id;
    };
    this.enter(func.blocks[0]);
    const which = parameter('callee', indexWidth(copies.length));
    for (const { id, width } of copies.flatMap(({ parameters }) => parameters))
      this.set(id, parameter(id, width));
    this.set(LEVEL, constant(indexWidth(this.depth), 0));
    func.blocks[0].terminator = chooseAmong(
      which,
      copies.map(({ blocks }) => blocks[0]),
    );
  }

  private buildReturn(): void {
    const { func, builder, unwind, pushes } = this;
    const width = indexWidth(pushes.length);
    pushes.forEach((block, site) => {
      this.enter(block);
      if (pushes.length > 1) this.push(CALLER, constant(width, site));
      this.set(LEVEL, builder.binary('add', this.get(LEVEL), 1));
    });
    const finish = this.addBlock('finish', { kind: 'return', targets: [] });
    if (func.resultWidth > 0) finish.terminator.operand = this.get(RESULT);
    unwind.terminator = jump(finish.label);
    if (pushes.length === 0) return;
    const descent = this.addBlock('pop');
    this.set(LEVEL, builder.binary('sub', this.get(LEVEL), 1));
    const site = pushes.length > 1 ? this.pop(CALLER) : constant(1, 0);
    descent.terminator = chooseAmong(site, this.resumptions);
    this.enter(unwind);
    const operand = builder.binary('eq', this.get(LEVEL), 0);
    unwind.terminator = { kind: 'branch', operand, targets: [finish.label, descent.label] };
  }

  /** Leaves a function with nothing but its call of the merged one. */
  private forward(member: Func, position: number): void {
    const { name: callee, resultWidth: width, parameters } = this.func;
    const block = newBlock('entry', { kind: 'return', targets: [] });
    Object.assign(member, { blocks: [block], inline: 'always' });
    const builder = new Builder(new ValueTable(member), block.operations);
    const operands = this.group.flatMap((other) =>
      other.parameters.map((parameter) =>
        other === member ? parameter.id : constant(parameter.width, 0),
      ),
    );
    operands.unshift(constant(parameters[0].width, position));
    const result = builder.emit({ opcode: 'call', width, operands, callee }, 'result');
    if (member.resultWidth > 0)
      block.terminator.operand = builder.resize(result, member.resultWidth);
  }

  private addBlock(like: string, terminator = jump(like)): Block {
    const block = newBlock(this.builder.values.freshLabel(like), terminator);
    this.func.blocks.push(block);
    this.enter(block);
    return block;
  }

  private enter(block: Block): void {
    this.builder.operations = block.operations;
  }

  private variable(id: ValueId): Memory {
    if (!this.variables.has(id)) {
      // The mark keeps the name apart from those of the program's memories.
      const name = this.variableNames.fresh(`${stemOf(id)}.kept`);
      this.variables.set(id, { name, width: this.builder.widthOf(id), depth: 1, contents: [] });
    }
    return this.variables.get(id)!;
  }

  private get(id: ValueId): Operand {
    return this.load(this.variable(id), constant(1, 0));
  }

  private set(id: ValueId, value: Operand): void {
    this.store(this.variable(id), constant(1, 0), value);
  }

  private push(key: string, value: Operand): void {
    if (!this.stacks.has(key)) {
      const shape = {
        width: this.builder.widthOf(value),
        depth: this.depth,
        owners: [this.func.name],
      };
      this.stacks.set(key, this.objects.unaddressed(`${stemOf(key)}_stack`, shape));
    }
    this.store(this.stacks.get(key)!, this.get(LEVEL), value);
  }

  private pop(key: string): Operand {
    return this.load(this.stacks.get(key)!, this.get(LEVEL));
  }

  private load({ name, width }: Memory, index: Operand): Operand {
    return this.builder.emit({ opcode: 'load', width, operands: [index], memory: name }, name);
  }

  private store({ name }: Memory, index: Operand, value: Operand): void {
    this.builder.emit({ opcode: 'store', width: 0, operands: [index, value], memory: name });
  }
}

function chooseAmong(operand: Operand, blocks: Block[]): Terminator {
  const targets = blocks.map(({ label }) => label);
  if (targets.length === 1) return jump(targets[0]);
  return { kind: 'switch', operand, cases: targets.slice(1).map((_, at) => `${at}`), targets };
}
