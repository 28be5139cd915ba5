/**
 * Turns any control-flow graph into nested conditionals and loops. A variable holds the block that comes
 * next. A block that only one edge reaches goes into that edge's arm, and any other behind a test of the
 * variable, which is left out where it must hold. So structured source gets its own structure back.
 */
import { indexWidth, type Block, type Func, type Operand } from '@cosyra/ir';
import { Digraph, stronglyConnected } from '@cosyra/solvers';
import type { GraphBuilder, Source } from '@cosyra/token-flow';

const NEXT = ' next';
const END = -1;

export interface BlockTranslator {
  sourceOf(operand: Operand): Source;
  /** The operations, and what a return gives. */
  translate(block: Block): void;
  /** The phis, for one edge. */
  pass(from: Block, to: Block): void;
}

/** A block, or a loop of them. Blocks go by their numbers. */
interface Unit {
  blocks: number[];
  isLoop: boolean;
  entries: Set<number>;
  /** One for each edge from another unit, and undefined for each entry from outside. */
  sources: (Unit | undefined)[];
  dominator?: Unit;
  dominated: Unit[];
}

/** The blocks that may come next. */
type Pending = Set<number>;

export class Structurer {
  private readonly numbers: Map<string, number>;
  private readonly width: number;

  constructor(
    private readonly func: Func,
    private readonly builder: GraphBuilder,
    private readonly translator: BlockTranslator,
  ) {
    this.numbers = new Map(func.blocks.map(({ label }, at) => [label, at]));
    this.width = indexWidth(func.blocks.length + 1);
  }

  /** It ends at a return, or where control comes back to `start`. */
  build(start: string): void {
    const reached = new Set([this.numbers.get(start)!]);
    for (const block of reached) for (const next of this.successors(block)) reached.add(next);
    this.region([...reached], new Set([this.numbers.get(start)!]));
  }

  private successors(block: number): number[] {
    return [...new Set(this.func.blocks[block].terminator.targets)].map((label) =>
      this.numbers.get(label)!,
    );
  }

  /** An edge to one of the `entries` leaves the region. */
  private region(blocks: number[], entries: Pending): Pending {
    const units = this.unitsOf(blocks, entries);
    const inArms = new Map(
      units
        .filter(({ sources }) => sources.length === 1 && sources[0]?.isLoop === false)
        .map((unit) => [[...unit.entries][0], unit]),
    );
    const run = (unit: Unit): Pending => {
      const pending = unit.isLoop
        ? this.loop(unit)
        : this.block(unit.blocks[0], (target) =>
            inArms.has(target) ? run(inArms.get(target)!) : new Set([target]),
          );
      return unit.dominated
        .filter((each) => !inArms.has([...each.entries][0]))
        .reduce(guard, pending);
    };
    const guard = (pending: Pending, unit: Unit): Pending => {
      const others = [...pending].filter((block) => !unit.entries.has(block));
      if (others.length === 0) return run(unit);
      this.builder.conditional(
        this.builder.get(NEXT),
        [[...unit.entries].map(BigInt)],
        [() => {}, () => others.push(...run(unit))],
      );
      return new Set(others);
    };
    // The entries are one choice, so that an edge back to one is not taken for the way in.
    const roots = units.filter(({ dominator }) => !dominator);
    const firsts = roots.filter(({ sources }) => sources.includes(undefined));
    const pending: number[] = [];
    const arms = firsts.map((unit) => () => void pending.push(...run(unit)));
    if (arms.length === 1) arms[0]();
    else
      this.builder.conditional(
        this.builder.get(NEXT),
        firsts.slice(1).map((unit) => unit.blocks.map(BigInt)),
        arms,
      );
    return roots.filter((unit) => !firsts.includes(unit)).reduce(guard, new Set(pending));
  }

  /** In topological order. */
  private unitsOf(blocks: number[], entries: Pending): Unit[] {
    const places = new Map(blocks.map((block, at) => [block, at]));
    const edges = blocks.flatMap((from) =>
      this.successors(from)
        .filter((to) => places.has(to) && !entries.has(to))
        .map((to) => [from, to]),
    );
    const [sources, targets] = [0, 1].map((end) =>
      Int32Array.from(edges, (edge) => places.get(edge[end])!),
    );
    const units = stronglyConnected(new Digraph(blocks.length, sources, targets)).map(
      (members): Unit => ({
        blocks: members.map((at) => blocks[at]),
        isLoop: false,
        entries: new Set(),
        sources: [],
        dominated: [],
      }),
    );
    const unitOf = new Map(
      units.flatMap((unit) => unit.blocks.map((block) => [block, unit] as const)),
    );
    for (const [from, to] of [...[...entries].map((entry) => [END, entry]), ...edges]) {
      const [source, unit] = [unitOf.get(from), unitOf.get(to)!];
      unit.isLoop ||= source === unit;
      if (source === unit) continue;
      unit.sources.push(source);
      unit.entries.add(to);
    }
    const ranks = new Map(units.map((unit, at) => [unit, at]));
    const meet = (left?: Unit, right?: Unit): Unit | undefined => {
      while (left && right && left !== right) {
        if (ranks.get(left)! > ranks.get(right)!) left = left.dominator;
        else right = right.dominator;
      }
      return left && right;
    };
    for (const unit of units) (unit.dominator = unit.sources.reduce(meet))?.dominated.push(unit);
    return units;
  }

  private loop({ blocks, entries }: Unit): Pending {
    const pending: number[] = [];
    this.builder.loop(() => {
      pending.push(...this.region(blocks, entries));
      return this.builder.get(NEXT);
    }, [[...entries].map(BigInt)]);
    return new Set(pending.filter((block) => !entries.has(block)));
  }

  private block(number: number, goOn: (target: number) => Pending): Pending {
    const { builder, translator, width } = this;
    const block = this.func.blocks[number];
    const { kind, operand, targets, cases = [] } = block.terminator;
    const setNext = (target: number): void =>
      builder.set(NEXT, { width, value: BigInt.asUintN(width, BigInt(target)) });
    translator.translate(block);
    if (targets.length === 0) setNext(END);
    const pending = targets.length === 0 ? [END] : [];
    // The last target is the one for 0, or the default.
    const labels = [...new Set([...targets].reverse())];
    const arms = labels.map((label) => () => {
      const target = this.numbers.get(label)!;
      translator.pass(block, this.func.blocks[target]);
      setNext(target);
      pending.push(...goOn(target));
    });
    const table =
      kind === 'switch'
        ? labels.slice(1).map((label) => cases.filter((_, at) => targets[at] === label).map(BigInt))
        : undefined;
    if (arms.length > 1) builder.conditional(translator.sourceOf(operand!), table, arms);
    else arms[0]?.();
    return new Set(pending);
  }
}
