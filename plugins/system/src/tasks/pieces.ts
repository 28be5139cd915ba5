/**
 * Makes a function of each region, so that an iteration is a row of guarded calls. Whatever passes
 * between them, the loop's control included, goes through memories of one word.
 */
import { identifierOf, Routine } from '@cosyra/firmware';
import { Builder, constant, forEachUse, indexWidth, isConstant, jump, mapUses } from '@cosyra/ir';
import { newBlock, pruneBlocks, retarget, stemOf, successorsOf, ValueTable } from '@cosyra/ir';
import type {
  Block,
  Func,
  Location,
  Memory,
  NameSupply,
  Operand,
  Phi,
  Program,
  ValueId,
} from '@cosyra/ir';
import { findCounting } from './counting';
import type { MainLoop } from './main-loop';
import type { Region } from './regions';

/** It holds if the memory has the value. */
export interface Test {
  memory: Memory;
  value: number;
}

export interface Piece {
  func: Func;
  guard: Test[];
  region?: Region;
  /** For a region that decides: where it leaves the number of the way. */
  way?: Memory;
}

export interface Pieces {
  /** The loop's counters and its test. If nothing else can end the loop, each task runs its own copy. */
  head: Piece[];
  isCounted: boolean;
  body: Piece[];
  /** 1 from the head on, in every firing but the last. */
  going: Memory;
  /** The memories whose value means nothing in the next iteration. */
  transient: Set<string>;
  /** The memories that only steer the loop. */
  steering: Set<string>;
  /** The variable of the source that each new memory stands for. */
  origins: Map<string, string>;
  /** The function that the host calls in place of the loop. */
  loop: Func;
}

/** It changes the program, whose top function becomes the host. */
export function makePieces(
  program: Program,
  loop: MainLoop,
  regions: Region[],
  names: NameSupply,
): Pieces {
  return new PieceMaker(program, loop, names).make(regions);
}

type Draft = Omit<Piece, 'func'> & { blocks: Block[] };

class PieceMaker {
  private readonly values: ValueTable;
  private readonly transient = new Set<string>();
  private readonly origins = new Map<string, string>();
  private readonly blocks: Map<string, Block>;

  constructor(
    private readonly program: Program,
    private readonly loop: MainLoop,
    private readonly names: NameSupply,
  ) {
    this.values = new ValueTable(loop.func);
    this.blocks = new Map(loop.func.blocks.map((block) => [block.label, block]));
  }

  make(regions: Region[]): Pieces {
    const { loop } = this;
    const [running, going] = [this.memory('running', 1, '1'), this.memory('going', 1)];
    const wayOut = this.memory('way_out', indexWidth(loop.exits.length));
    const isGoing = [{ memory: going, value: 1 }];
    const counting = findCounting(loop, this.values);

    const begin = this.draft([], (code) => store(code, going, load(code, running)));
    const counters = this.draft(isGoing);
    const [copies, updates]: Draft[][] = [[], []];
    for (const phi of loop.header.phis.splice(0)) {
      const isCounter = counting.nexts.has(phi.id);
      if (!isCounter) copies.push(this.draft(isGoing));
      const state = this.keepState(phi, (isCounter ? counters : copies.at(-1)!).blocks[0]);
      if (isCounter) store(counting.code, state, counting.nexts.get(phi.id)!);
      else
        updates.push(
          this.draft(isGoing, (code) => store(code, state, phi.incoming[loop.latch.label])),
        );
    }
    if (counting.goesOn) store(counting.code, running, counting.goesOn);
    counters.blocks[0].operations.push(...counting.code.operations);

    const isRunning = counting.testsLast ? isGoing : [{ memory: running, value: 1 }];
    const body = this.draftRegions(regions, isRunning, running, wayOut);
    const drafts = [begin, counters, ...copies, ...body, ...updates];
    const called = this.callFromHost(drafts, wayOut);
    const pieces = drafts.map(({ blocks, ...piece }) => ({
      ...piece,
      func: this.functionOf(blocks),
    }));
    return {
      ...{
        head: pieces.slice(0, 2),
        isCounted: counting.goesOn !== undefined,
        body: pieces.slice(2),
      },
      ...{ going, transient: this.transient, origins: this.origins, loop: called },
      steering: new Set([running, going, wayOut].map(({ name }) => name)),
    };
  }

  private memory(stem: string, width: number, first?: string): Memory {
    const name = this.names.fresh(identifierOf(stemOf(stem)));
    const memory = { name, width, depth: 1, contents: first && first !== '0' ? [first] : [] };
    this.program.memories.push(memory);
    this.origins.set(name, stemOf(stem));
    return memory;
  }

  private transientMemory(stem: string, width: number): Memory {
    const memory = this.memory(stem, width);
    this.transient.add(memory.name);
    return memory;
  }

  private block(fill: (code: Builder) => void = () => {}): Block {
    const block = newBlock(this.values.freshLabel('piece'), { kind: 'return', targets: [] });
    fill(new Builder(this.values, block.operations));
    return block;
  }

  private draft(guard: Test[], fill?: (code: Builder) => void): Draft {
    return { guard, blocks: [this.block(fill)] };
  }

  /** A phi of the header becomes a memory, which the block reads. */
  private keepState({ id, width, incoming }: Phi, reader: Block): Memory {
    const first = incoming[this.loop.preheader.label];
    const state = this.memory(id, width, isConstant(first) ? first.value : undefined);
    if (!isConstant(first))
      store(new Builder(this.values, this.loop.preheader.operations), state, first);
    this.loadAs(id, state, reader);
    return state;
  }

  private loadAs(id: ValueId, { name, width }: Memory, { operations }: Block): void {
    operations.unshift({ id, opcode: 'load', memory: name, width, operands: [constant(1, 0)] });
  }

  private draftRegions(
    regions: Region[],
    isRunning: Test[],
    running: Memory,
    wayOut: Memory,
  ): Draft[] {
    for (const { blocks } of regions) {
      for (const { id, width, incoming } of blocks[0].phis.splice(0)) {
        const memory = this.transientMemory(id, width);
        for (const [label, value] of Object.entries(incoming))
          store(new Builder(this.values, this.blocks.get(label)!.operations), memory, value);
        this.loadAs(id, memory, blocks[0]);
      }
    }
    const ways = new Map(
      regions.flatMap((region) =>
        region.arms ? [[region, this.transientMemory('way', indexWidth(region.arms.length))]] : [],
      ),
    );
    return regions.map((region) => {
      const way = ways.get(region);
      const blocks = this.close(region.blocks, (code, target) => {
        const exit = this.loop.exits.findIndex(({ label }) => label === target);
        if (exit >= 0) store(code, running, constant(1, 0));
        if (exit >= 0 && this.loop.exits.length > 1)
          store(code, wayOut, constant(wayOut.width, exit));
        const arm = region.arms?.findIndex(({ label }) => label === target) ?? -1;
        if (arm >= 0) store(code, way!, constant(way!.width, arm));
      });
      const tests = region.conditions.map(({ fork, way: value }) => ({
        memory: ways.get(fork)!,
        value,
      }));
      return { blocks, region, way, guard: [...isRunning, ...tests] };
    });
  }

  /** Ends each edge out of the blocks in a return. */
  private close(blocks: Block[], onLeaving: (code: Builder, target: string) => void): Block[] {
    const inside = new Set(blocks.slice(1).map(({ label }) => label));
    const ends = blocks.flatMap((block) =>
      successorsOf(block)
        .filter((target) => !inside.has(target))
        .map((target) => {
          const end = this.block((code) => {
            code.location = block.terminator.location;
            onLeaving(code, target);
          });
          retarget(block, target, end.label);
          return end;
        }),
    );
    return [...blocks, ...ends];
  }

  /** Replaces the loop by a call, and passes every value that crosses a border through a memory. */
  private callFromHost(drafts: Draft[], wayOut: Memory): Func {
    const { func, preheader, labels, exits } = this.loop;
    const called = {
      ...new Routine(this.names.fresh('run_tasks')).finish(),
      inline: 'never' as const,
    };
    const after = this.block();
    const targets = exits.map(({ label }) => label);
    const cases = targets.slice(1).map((_, at) => String(at));
    after.terminator =
      cases.length > 0
        ? {
            kind: 'switch',
            operand: load(new Builder(this.values, after.operations), wayOut),
            targets,
            cases,
          }
        : jump(targets[0]);
    func.blocks = [...func.blocks.filter(({ label }) => !labels.has(label)), after];
    this.passValues(drafts, after);
    new Builder(this.values, preheader.operations).emit({
      opcode: 'call',
      callee: called.name,
      width: 0,
      operands: [],
    });
    preheader.terminator = jump(after.label);
    pruneBlocks(func);
    this.program.functions.push(called);
    return called;
  }

  private passValues(drafts: Draft[], after: Block): void {
    const host = this.loop.func.blocks;
    const parts = [host, ...drafts.map(({ blocks }) => blocks)];
    const homes = new Map<ValueId, { part: Block[]; block: Block }>();
    for (const part of parts)
      for (const block of part)
        for (const { id } of [...block.phis, ...block.operations]) homes.set(id, { part, block });
    const memories = new Map<ValueId, Memory>();
    for (const part of parts) {
      const code = new Builder(this.values);
      const loaded = new Map<ValueId, Operand>();
      for (const block of part) {
        forEachUse(block, (id) => {
          if (homes.get(id)?.part === part || !homes.has(id) || loaded.has(id)) return;
          const make = homes.get(id)!.part === host ? this.memory : this.transientMemory;
          if (!memories.has(id)) memories.set(id, make.call(this, id, this.values.widthOf(id)));
          code.location = locationOfUse(part, id);
          loaded.set(id, load(code, memories.get(id)!));
        });
      }
      for (const block of part)
        mapUses(block, (it) => (isConstant(it) ? it : (loaded.get(it) ?? it)));
      (part === host ? after : part[0]).operations.unshift(...code.operations);
    }
    for (const [id, memory] of memories) {
      const { part, block } = homes.get(id)!;
      const code = new Builder(
        this.values,
        (part === host ? this.loop.preheader : block).operations,
      );
      code.location = this.values.definitionOf(id)?.location ?? block.terminator.location;
      store(code, memory, id);
    }
  }

  private functionOf(blocks: Block[]): Func {
    const func: Func = {
      name: this.names.fresh('piece'),
      parameters: [],
      resultWidth: 0,
      blocks,
      inline: 'always',
    };
    this.program.functions.push(func);
    return func;
  }
}

function locationOfUse(blocks: Block[], id: ValueId): Location | undefined {
  for (const { operations } of blocks) {
    const user = operations.find(({ operands, location }) => location && operands.includes(id));
    if (user) return user.location;
  }
  return undefined;
}

function load(code: Builder, { name, width }: Memory): Operand {
  return code.emit({ opcode: 'load', memory: name, width, operands: [constant(1, 0)] }, name);
}

function store(code: Builder, { name }: Memory, value: Operand): void {
  code.emit({ opcode: 'store', memory: name, width: 0, operands: [constant(1, 0), value] });
}
