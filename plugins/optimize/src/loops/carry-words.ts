/**
 * Takes a word at a fixed place out of a loop, as in `sum[i] += a[j]`: it is loaded before the
 * loop, kept in a value, and stored afterwards if nothing else in the loop can touch it. A store
 * that only may hit the word is watched for at run time.
 */
import { Builder, funnel, isAccess, isRegister, replaceUses, resolve } from '@cosyra/ir';
import type { Access, Block, Func, Memory, Operand, Operation, Phi, ValueId } from '@cosyra/ir';
import {
  analyseEntered,
  hasCall,
  hasOneExit,
  type Analysis,
  type EnteredLoop,
} from '@cosyra/transform';

/** Watching a store takes a comparison and a multiplexer. */
const MOST_WATCHED = 2;

interface Word {
  /** The accesses that are surely to it, and those that may be. */
  own: Access[];
  doubtful: Access[];
}

/** Works on loops of one block. Returns how many accesses it removed from them. */
export function carryWords(
  func: Func,
  memories: ReadonlyMap<string, Memory>,
  tables: ReadonlyMap<string, Memory>,
): number {
  const { analysis, loops } = analyseEntered(func, tables);
  const plans = loops
    .filter(({ blocks }) => blocks.length === 1 && !hasCall(blocks))
    .map((loop) => ({ loop, words: findWords(loop, analysis, memories) }));
  const replacements = new Map<ValueId, Operand>();
  let count = 0;
  for (const { loop, words } of plans) {
    const before = loop.header.operations.filter(isAccess).length;
    const mover = new WordMover(loop, analysis, replacements);
    for (const word of words) mover.move(word);
    count += before - loop.header.operations.filter(isAccess).length;
  }
  replaceUses(func, replacements);
  return count;
}

function findWords(
  loop: EnteredLoop,
  { structure, evolutions, dependences }: Analysis,
  memories: ReadonlyMap<string, Memory>,
): Word[] {
  const accesses = loop.header.operations
    .filter(isAccess)
    .filter(({ memory }) => !isRegister(memories.get(memory)!));
  const words: Word[] = [];
  for (const access of accesses) {
    if (
      !structure.isInvariant(access.operands[0], loop) ||
      words.some(({ own }) => own.includes(access))
    )
      continue;
    const peers = accesses.filter(({ memory }) => memory === access.memory);
    const own = [
      access,
      ...peers.filter(
        (peer) =>
          peer !== access && evolutions.difference(peer.operands[0], access.operands[0]) === 0n,
      ),
    ];
    // The word is wanted outside its accesses' guards too.
    const anyTime = { ...access, guard: undefined };
    const doubtful = peers.filter(
      (peer) => !own.includes(peer) && dependences.everMeet(anyTime, peer, loop),
    );
    words.push({ own, doubtful });
  }
  return words;
}

class WordMover {
  private readonly builder: Builder;
  private exit?: Block;

  constructor(
    private readonly loop: EnteredLoop,
    private readonly analysis: Analysis,
    private readonly replacements: Map<ValueId, Operand>,
  ) {
    this.builder = new Builder(analysis.structure.values);
  }

  move(word: Word): void {
    const { own, doubtful } = word;
    const stores = this.loop.header.operations.filter(
      (each) => own.includes(each as Access) && each.opcode === 'store',
    ) as Access[];
    const isLoaded = own.length > stores.length;
    if (doubtful.filter(({ opcode }) => opcode === 'store').length > MOST_WATCHED) return;
    const carried = isLoaded ? this.carry(word) : undefined;
    const last = stores.at(-1);
    if (!last || doubtful.length > 0 || !hasOneExit(this.loop)) return;
    const final = carried ?? (last.guard === undefined ? last.operands[1] : undefined);
    if (final !== undefined) this.sink(stores, own[0].operands[0], final);
  }

  /** Returns the word's value at the end of an iteration. */
  private carry({ own, doubtful }: Word): Operand {
    const { builder } = this;
    const { header, preheader } = this.loop;
    const load = own.find(({ opcode }) => opcode === 'load')!;
    const [index] = own[0].operands;
    builder.operations = preheader.operations;
    const first = builder.emit(
      {
        opcode: 'load',
        width: load.width,
        operands: [index],
        memory: load.memory,
        ...(load.location && { location: load.location }),
      },
      load.id,
    );
    const phi: Phi = {
      id: builder.values.freshId(load.id, load.width),
      width: load.width,
      incoming: { [preheader.label]: first },
    };
    let current: Operand = phi.id;
    const operations: Operation[] = (builder.operations = []);
    for (const operation of header.operations) {
      const isOwn = own.includes(operation as Access);
      if (isOwn && operation.opcode === 'load') this.replacements.set(operation.id, current);
      else operations.push(operation);
      if (operation.opcode === 'store' && (isOwn || doubtful.includes(operation)))
        current = this.afterStore(operation, current, isOwn ? undefined : index);
    }
    phi.incoming[header.label] = current;
    header.phis.push(phi);
    header.operations = operations;
    return current;
  }

  /** `watched` is the word's index, if the store may miss it. */
  private afterStore(
    { operands: [index, value], guard, location }: Access,
    old: Operand,
    watched?: Operand,
  ): Operand {
    const { builder } = this;
    builder.location = location;
    const tests = [guard, watched && builder.binary('eq', index, watched)].filter(
      (test) => test !== undefined,
    );
    return tests.length === 0 ? value : builder.select(builder.reduce('and', tests), value, old);
  }

  private sink(stores: Access[], index: Operand, value: Operand): void {
    const { header } = this.loop;
    const { func, flow, values } = this.analysis.structure;
    const target = header.terminator.targets.find((label) => label !== header.label)!;
    this.exit ??= funnel(func, values, [header], flow.block(target));
    const moved = { ...stores[0], operands: [index, resolve(this.replacements, value)] };
    delete moved.guard;
    this.exit.operations.push(moved);
    header.operations = header.operations.filter(
      (operation) => !stores.includes(operation as Access),
    );
  }
}
