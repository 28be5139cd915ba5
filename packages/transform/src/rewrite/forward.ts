/**
 * Spares memory ports: a load takes a word that is already at hand, and a store that a later one
 * overwrites is folded into that. Knowledge passes along blocks that have a single entry.
 */
import {
  AffineForms,
  Builder,
  isRegister,
  mapInputs,
  pruneBlocks,
  replaceUses,
  resolve,
  ValueTable,
} from '@cosyra/ir';
import type { Access, Block, Func, Memory, Operand, Operation, ValueId } from '@cosyra/ir';

/** Remembering more words of one memory would make long blocks take quadratic time. */
const MOST_REMEMBERED = 64;

interface Word {
  index: Operand;
  value: Operand;
}

/** By memory. The lists are never changed in place, so that successors can share them. */
type Knowledge = Map<string, Word[]>;

export function forwardMemory(
  func: Func,
  memories: ReadonlyMap<string, Memory>,
  stored: ReadonlyMap<string, Set<string>>,
): void {
  const flow = pruneBlocks(func);
  const forwarder = new Forwarder(func, memories, stored);
  const atEnd = new Map<Block, Knowledge>();
  for (const block of flow.order) {
    const [only, ...others] = flow.predecessorsOf(block.label);
    const known = new Map(others.length === 0 ? atEnd.get(only) : undefined);
    delete block.distances;
    forwarder.forwardLoads(block, known);
    forwarder.mergeStores(block);
    // A register is as quick to read as a value is, and keeping its value would take a second one.
    atEnd.set(block, new Map([...known].filter(([name]) => !isRegister(memories.get(name)!))));
  }
  replaceUses(func, forwarder.replacements);
}

class Forwarder {
  readonly replacements = new Map<ValueId, Operand>();
  private readonly builder: Builder;
  private readonly forms: AffineForms;

  constructor(
    func: Func,
    private readonly memories: ReadonlyMap<string, Memory>,
    private readonly stored: ReadonlyMap<string, Set<string>>,
  ) {
    this.builder = new Builder(new ValueTable(func));
    this.forms = new AffineForms(this.builder.values);
  }

  forwardLoads(block: Block, known: Knowledge): void {
    const operations: Operation[] = (this.builder.operations = []);
    for (const operation of block.operations) {
      mapInputs(operation, (operand) => resolve(this.replacements, operand));
      this.builder.location = operation.location;
      if (operation.opcode === 'call')
        for (const name of this.stored.get(operation.callee)!) known.delete(name);
      if (operation.opcode === 'store') this.noteStore(operation, known);
      if (operation.opcode !== 'load' || this.isNeeded(operation, known))
        operations.push(operation);
    }
    block.operations = operations;
  }

  mergeStores(block: Block): void {
    const operations: Operation[] = (this.builder.operations = []);
    const unread = new Map<string, Access[]>();
    const merged = new Set<Operation>();
    for (const operation of block.operations) {
      if (operation.opcode === 'call') unread.clear();
      if (operation.opcode === 'load' || operation.opcode === 'store') {
        const stores = unread.get(operation.memory) ?? [];
        const gaps = stores.map((store) => this.gap(operation, store.operands[0]));
        const earlier = operation.opcode === 'store' ? stores[gaps.indexOf(0n)] : undefined;
        if (earlier) this.absorb(earlier, operation);
        if (earlier) merged.add(earlier);
        const apart = stores.filter((_, at) => (gaps[at] ?? 0n) !== 0n);
        unread.set(
          operation.memory,
          (operation.opcode === 'store' ? [...apart, operation] : apart).slice(-MOST_REMEMBERED),
        );
      }
      operations.push(operation);
    }
    block.operations = operations.filter((operation) => !merged.has(operation));
  }

  /** How far an access is from an index, if that is known. */
  private gap(access: Access, index: Operand): bigint | undefined {
    return isRegister(this.memories.get(access.memory)!)
      ? 0n
      : this.forms.difference(access.operands[0], index);
  }

  private isNeeded(load: Access, known: Knowledge): boolean {
    const words = known.get(load.memory) ?? [];
    const word = words.find(({ index }) => this.gap(load, index) === 0n);
    if (word) this.replacements.set(load.id, word.value);
    else
      known.set(
        load.memory,
        [...words, { index: load.operands[0], value: load.id }].slice(-MOST_REMEMBERED),
      );
    return !word;
  }

  private noteStore(store: Access, known: Knowledge): void {
    const [index, value] = store.operands;
    const words = known.get(store.memory) ?? [];
    const gaps = words.map((word) => this.gap(store, word.index));
    const kept = words.filter((_, at) => (gaps[at] ?? 0n) !== 0n);
    if (store.guard === undefined) {
      kept.push({ index, value });
    } else {
      const old = words[gaps.indexOf(0n)]?.value ?? this.readRegister(store);
      if (old !== undefined)
        kept.push({ index, value: this.builder.select(store.guard, value, old) });
    }
    known.set(store.memory, kept.slice(-MOST_REMEMBERED));
  }

  private readRegister({ memory: name, operands: [index] }: Access): Operand | undefined {
    const memory = this.memories.get(name)!;
    return isRegister(memory)
      ? this.builder.emit(
          { opcode: 'load', width: memory.width, operands: [index], memory: name },
          name,
        )
      : undefined;
  }

  private absorb(earlier: Access, later: Access): void {
    const { builder } = this;
    if (later.guard === undefined) return;
    builder.location = later.location;
    later.operands[1] = builder.select(later.guard, later.operands[1], earlier.operands[1]);
    if (earlier.guard === undefined) delete later.guard;
    else later.guard = builder.binary('or', earlier.guard, later.guard);
  }
}
