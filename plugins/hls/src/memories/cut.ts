/** Cuts memories into banks, each with ports of its own, and leads every access to its bank. */
import {
  Builder,
  constant,
  indexWidth,
  isAccess,
  NameSupply,
  replaceUses,
  stemOf,
  toContents,
  wordsOfBank,
} from '@cosyra/ir';
import type { Access, Block, Memory, Operand, Operation, ValueId } from '@cosyra/ir';
import { tidy } from '@cosyra/transform';
import { ramAccessesOf } from '../cost/rate';
import type { Survey } from '../cost/survey';
import { divideByConstant } from '../lower/constant-division';
import { groupAccesses, isPowerOfTwo, type Dealing, type Group } from './layout';

export function cutMemories(survey: Survey, dealings: ReadonlyMap<string, Dealing>): void {
  const { program, technology } = survey;
  if (dealings.size === 0) return;
  const names = new NameSupply(program.memories.map(({ name }) => name));
  const banks = new Map(
    [...dealings].map(([name, dealing]) => [
      name,
      banksOf(technology.memories.get(name)!, dealing, names),
    ]),
  );
  for (const func of program.functions) {
    const plans = func.blocks.map((block) =>
      [...ramAccessesOf([block], technology)].flatMap(([name, accesses]) =>
        dealings.has(name)
          ? groupAccesses(block, accesses, dealings.get(name)!, survey.of(func), technology)
          : [],
      ),
    );
    if (plans.every((groups) => groups.length === 0)) continue;
    const router = new Router(new Builder(survey.of(func).structure.values), dealings, banks);
    func.blocks.forEach((block, at) => router.rewrite(block, plans[at]));
    replaceUses(func, router.words);
    tidy(func);
  }
  program.memories = program.memories.flatMap((memory) => banks.get(memory.name) ?? memory);
  technology.adopt(program);
}

function banksOf(memory: Memory, dealing: Dealing, names: NameSupply): Memory[] {
  const { run, count } = dealing;
  const { memory: origin, cuts } = memory.bankOf ?? { memory: memory.name, cuts: [] };
  return Array.from({ length: count }, (_, bank) => {
    const cut = { run, count, bank };
    const part: Memory = {
      ...structuredClone({ ...memory, contents: [] }),
      name: names.fresh(`${stemOf(memory.name)}_${bank}`),
      depth: Math.ceil(memory.depth / (run * count)) * run,
      contents: toContents(wordsOfBank(memory.contents, cut).map(BigInt)),
      bankOf: { memory: origin, cuts: [...cuts, cut] },
    };
    delete part.address;
    return part;
  });
}

class Router {
  /** What each old load gives. */
  readonly words = new Map<ValueId, Operand>();

  constructor(
    private readonly builder: Builder,
    private readonly dealings: ReadonlyMap<string, Dealing>,
    private readonly banks: ReadonlyMap<string, Memory[]>,
  ) {}

  rewrite(block: Block, groups: Group[]): void {
    if (groups.length === 0) return;
    const places = new Map<Operation, Group>(
      groups.map((group) => [group.members.at(group.opcode === 'load' ? 0 : -1)!.access, group]),
    );
    const operations: Operation[] = (this.builder.operations = []);
    for (const operation of block.operations) {
      this.builder.location = operation.location;
      const group = places.get(operation);
      if (group?.members.length === 1) this.routeOne(operation as Access, group.bank);
      else if (group) this.routeNeighbours(group);
      else if (!isAccess(operation) || !this.banks.has(operation.memory))
        operations.push(operation);
    }
    block.operations = operations;
  }

  private routeOne(access: Access, known?: number): void {
    const { builder } = this;
    const { run, count } = this.dealings.get(access.memory)!;
    const banks = this.banks.get(access.memory)!;
    const index = builder.resize(access.operands[0], builder.widthOf(access.operands[0]) + 2);
    const runs = this.divide('udiv', index, run);
    const rounds = builder.binary('mul', this.divide('udiv', runs, count), run);
    const position = builder.binary('add', rounds, this.divide('urem', index, run));
    const bank =
      known === undefined
        ? builder.slice(this.divide('urem', runs, count), 0, indexWidth(count))
        : constant(indexWidth(count), known);
    const used = known === undefined ? banks : [banks[known]];
    if (access.opcode === 'load') {
      this.words.set(
        access.id,
        builder.pick(
          bank,
          used.map((memory) => this.load(access, memory, position)),
        ),
      );
      return;
    }
    for (const memory of used) {
      const isOwn = builder.binary('eq', bank, banks.indexOf(memory));
      this.store(
        memory,
        position,
        access.operands[1],
        builder.binary('and', isOwn, access.guard ?? 1),
      );
    }
  }

  /** Each bank serves the one word of the window that it holds. */
  private routeNeighbours({ opcode, members }: Group): void {
    const { builder } = this;
    const [{ access: first }] = members;
    const banks = this.banks.get(first.memory)!;
    const [count, bits] = [banks.length, Math.log2(banks.length)];
    const lowest = Math.min(...members.map(({ offset }) => offset));
    const start = builder.binary('add', first.operands[0], lowest);
    const turn = builder.slice(start, 0, bits);
    const positionIn = (bank: number): Operand =>
      builder.binary('lshr', builder.binary('add', start, count - 1 - bank), bits);
    if (opcode === 'load') {
      const words = banks.map((memory, bank) => this.load(first, memory, positionIn(bank)));
      for (const { access, offset } of members)
        this.words.set(
          access.id,
          builder.pick(
            turn,
            words.map((_, at) => words[(at + offset - lowest) % count]),
          ),
        );
      return;
    }
    banks.forEach((memory, bank) => {
      const stores = banks.map(
        (_, at) => members.find(({ offset }) => (at + offset - lowest) % count === bank)?.access,
      );
      const value = builder.pick(
        turn,
        stores.map((store) => (store ?? first).operands[1]),
      );
      this.store(
        memory,
        positionIn(bank),
        value,
        builder.pick(
          turn,
          stores.map((store) => store?.guard ?? constant(1, Number(!!store))),
        ),
      );
    });
  }

  private divide(opcode: 'udiv' | 'urem', value: Operand, divisor: number): Operand {
    const width = this.builder.widthOf(value);
    if (isPowerOfTwo(divisor)) return this.builder.binary(opcode, value, divisor);
    return divideByConstant(
      this.builder,
      { id: '', opcode, width, operands: [value] },
      BigInt(divisor),
    );
  }

  private indexIn({ depth }: Memory, position: Operand): Operand {
    return depth === 1 ? constant(1, 0) : this.builder.resize(position, indexWidth(depth));
  }

  private load({ id, width }: Access, memory: Memory, position: Operand): Operand {
    return this.builder.emit(
      { opcode: 'load', width, memory: memory.name, operands: [this.indexIn(memory, position)] },
      id,
    );
  }

  private store(memory: Memory, position: Operand, value: Operand, guard: Operand): void {
    this.builder.emit({
      opcode: 'store',
      width: 0,
      memory: memory.name,
      operands: [this.indexIn(memory, position), value],
      guard,
    });
  }
}
