/**
 * Recovers loops and branches from a control-flow graph, along its dominator tree, after Ramsey,
 * "Beyond Relooper". What does not nest becomes a `goto`, so any graph will do.
 */
import { ControlFlow, findLoops, type Block, type Func, type Loop } from '@cosyra/ir';
import type { Code } from './operators';
import { branch, leave, type Statement } from './statements';

/** What the blocks do, apart from choosing the next. */
export interface BlockWriter {
  operations(block: Block): Statement[];
  /** What happens on an edge. */
  transfer(from: Block, to: Block): Statement[];
  test(block: Block): Code;
  /** For a switch: its selector, and a label for each case. */
  cases(block: Block): { selector: string; labels: string[] };
  /** For a return or an exit. */
  end(block: Block): Statement[];
  label(block: Block): string;
}

/** Where falling through, `continue` and `break` lead. */
interface Surroundings {
  next?: Block;
  repeat?: Block;
  escape?: Block;
  depth: number;
}

/** Deeper blocks follow the function's body, since C99 promises only 127 levels. */
const DEEPEST = 40;

export class Structurer {
  /** The labels that some `goto` names. */
  readonly targets = new Set<string>();
  private readonly flow: ControlFlow;
  private readonly loops: Map<Block, Loop>;
  /** The blocks that stand after the branches of a block, and after a loop. */
  private readonly followers = new Map<Block | Loop, Block[]>();
  private readonly nested = new Set<Block>();
  private readonly postponed: Block[] = [];

  constructor(
    func: Func,
    private readonly writer: BlockWriter,
  ) {
    this.flow = new ControlFlow(func);
    const loops = findLoops(this.flow);
    this.loops = new Map(loops.map((loop) => [loop.header, loop]));
    for (const block of this.flow.order.slice(1)) {
      const parent = this.flow.dominatorOf(block.label);
      const left = loops.find(({ labels }) => labels.has(parent.label) && !labels.has(block.label));
      const latches = this.loops.get(block)?.latches.length ?? 0;
      const owner = left ?? (this.flow.predecessorsOf(block.label).length - latches > 1 && parent);
      if (owner) this.followers.set(owner, [...(this.followers.get(owner) ?? []), block]);
      else this.nested.add(block);
    }
  }

  body(): Statement[] {
    const body = this.tree(this.flow.order[0], { depth: 0 });
    for (const block of this.postponed) body.push(...this.tree(block, { depth: 0 }));
    return body;
  }

  /** A block and all that it dominates. A loop of its own spares long chains the recursion. */
  private tree(first: Block, around: Surroundings): Statement[] {
    const statements: Statement[] = [];
    for (const pending = [first]; pending.length > 0;) {
      const block = pending.shift()!;
      const loop = this.loops.get(block);
      pending.unshift(...(this.followers.get(loop ?? block) ?? []));
      const here = { ...around, next: pending[0] ?? around.next };
      statements.push({ kind: 'label', name: this.writer.label(block) });
      statements.push(...(loop ? [this.loop(block, here)] : this.block(block, here)));
    }
    return statements;
  }

  private loop(header: Block, { next, depth }: Surroundings): Statement {
    const inside = { repeat: header, escape: next, depth: depth + 1 };
    const parts = this.followers.get(header) ?? [];
    const body = [
      ...this.block(header, { ...inside, next: parts[0] ?? header }),
      ...parts.flatMap((part, at) => this.tree(part, { ...inside, next: parts[at + 1] ?? header })),
    ];
    return { kind: 'loop', body };
  }

  private block(block: Block, around: Surroundings): Statement[] {
    const { writer } = this;
    const { kind, targets } = block.terminator;
    const own = writer.operations(block);
    // The writer finishes with a block before it hears of another.
    const decision = kind === 'switch' ? writer.cases(block) : undefined;
    const test = kind === 'branch' ? writer.test(block) : undefined;
    const edges = [...new Set(targets)].map((label) => {
      const to = this.flow.block(label);
      return { to, copies: writer.transfer(block, to) };
    });
    const inside = { ...around, depth: around.depth + 1, ...(decision && { escape: around.next }) };
    const ways = edges.map(({ to, copies }) => [...copies, ...this.goTo(to, inside)]);
    if (decision) {
      const arms = edges.map(({ to }, way) => ({
        labels: [...decision.labels, 'default'].filter((_, at) => targets[at] === to.label),
        body: ways[way],
      }));
      return [...own, { kind: 'switch', selector: decision.selector, arms }];
    }
    if (test && ways.length > 1) return [...own, ...branch(test, ways[0], ways[1])];
    return [...own, ...(test ? branch(test, [], []) : []), ...(ways[0] ?? writer.end(block))];
  }

  private goTo(to: Block, around: Surroundings): Statement[] {
    if (this.nested.delete(to)) {
      if (around.depth < DEEPEST) return this.tree(to, around);
      this.postponed.push(to);
    }
    if (to === around.next) return [];
    if (to === around.repeat) return [leave('continue;')];
    if (to === around.escape) return [leave('break;')];
    this.targets.add(this.writer.label(to));
    return [leave(`goto ${this.writer.label(to)};`)];
  }
}
