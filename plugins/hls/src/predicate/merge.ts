/**
 * Merges an acyclic region with one entry into a single block, after Allen et al., "Conversion of
 * Control Dependence to Data Dependence". Computations and loads are harmless, so they run
 * whatever the path; stores and prints are guarded; phis become selections.
 */
import {
  Builder,
  constant,
  constantValue,
  indexWidth,
  isAccess,
  jump,
  newBlock,
  sameOperand,
  successorsOf,
} from '@cosyra/ir';
import type {
  Block,
  ControlFlow,
  Func,
  Operand,
  Operation,
  Phi,
  Terminator,
  ValueTable,
} from '@cosyra/ir';
import { PendingStores } from './pending-stores';

/** An edge, and the condition under which a pass through the region takes it. */
interface Edge {
  from: string;
  condition: Operand;
}

interface Exit {
  target: Block;
  condition: Operand;
  /** For each of the target's phis. */
  values: Operand[];
}

const ALWAYS = constant(1, 1);

/** The merged block. Nothing changes in the function until `install`, so that it can be tried out first. */
export class MergedRegion {
  readonly block: Block;
  private readonly builder: Builder;
  /** By target, the edges that have not been followed yet. At the end, those that leave or repeat. */
  private readonly edges = new Map<string, Edge[]>();
  private readonly exits: Exit[];
  /** Chooses among the ways out of a loop that has several, so that the loop itself ends in a plain branch. */
  private readonly dispatch?: Block;

  private readonly pending?: PendingStores;
  /** For each block, those that a pass can have run by its end. */
  private readonly earlier = new Map<string, Set<string>>();

  /** `region` is in reverse postorder. With `sharesStores`, stores may be replaced by fewer. */
  constructor(
    private readonly region: Block[],
    flow: ControlFlow,
    values: ValueTable,
    sharesStores = true,
  ) {
    const [entry] = region;
    this.block = { ...entry, phis: structuredClone(entry.phis), operations: [] };
    delete this.block.distances;
    this.builder = new Builder(values, this.block.operations);
    if (sharesStores) this.pending = new PendingStores(this.builder);
    for (const block of region) this.append(block);
    this.pending?.releaseAll();
    this.exits = [...this.edges].map(([label, edges]) =>
      this.exitTo(label === entry.label ? this.block : flow.block(label), edges),
    );
    const repeat = this.exits.find(({ target }) => target === this.block);
    if (repeat && this.exits.length > 2) {
      this.dispatch = newBlock(
        values.freshLabel(`${entry.label}.exit`),
        this.leave(this.exits.filter((exit) => exit !== repeat)),
      );
      this.block.terminator = {
        kind: 'branch',
        operand: repeat.condition,
        targets: [entry.label, this.dispatch.label],
      };
    } else {
      this.block.terminator = this.leave(this.exits);
    }
    const location = region.findLast((block) => block.terminator.location)?.terminator.location;
    if (location) this.block.terminator.location = location;
    if (repeat) this.connect(repeat, entry.label);
  }

  install(func: Func): void {
    const [entry, ...others] = this.region;
    for (const exit of this.exits) {
      if (exit.target !== this.block) this.connect(exit, (this.dispatch ?? entry).label);
    }
    delete entry.distances;
    Object.assign(entry, this.block);
    func.blocks = func.blocks.filter((block) => !others.includes(block));
    if (this.dispatch) func.blocks.push(this.dispatch);
  }

  private append(block: Block): void {
    const { builder } = this;
    let predicate: Operand = ALWAYS;
    const earlier = new Set([block.label]);
    this.earlier.set(block.label, earlier);
    if (block !== this.region[0]) {
      const edges = this.edges.get(block.label)!;
      this.edges.delete(block.label);
      for (const { from } of edges) this.earlier.get(from)!.forEach((label) => earlier.add(label));
      if (this.edges.size > 0) predicate = this.either(edges);
      for (const phi of block.phis) {
        // An extension by nothing keeps the phi's id for those who use it.
        const operation: Operation = {
          id: phi.id,
          opcode: 'zext',
          width: phi.width,
          operands: [this.choose(phi, edges)],
        };
        builder.values.define(operation);
        builder.operations.push(operation);
      }
    }
    for (const operation of block.operations) {
      const isGuarded =
        predicate !== ALWAYS && (operation.opcode === 'store' || operation.opcode === 'print');
      const guarded = isGuarded
        ? { ...operation, guard: this.both(predicate, operation.guard ?? ALWAYS) }
        : operation;
      if (this.pending && block !== this.region[0] && isAccess(guarded))
        this.pending.add(guarded, block.label, earlier);
      else builder.operations.push(guarded);
    }
    builder.location = block.terminator.location;
    for (const [target, condition] of this.conditionsOf(block)) {
      if (!this.edges.has(target)) this.edges.set(target, []);
      this.edges
        .get(target)!
        .push({ from: block.label, condition: this.both(predicate, condition) });
    }
  }

  private conditionsOf(block: Block): [string, Operand][] {
    const { builder } = this;
    const { kind, operand, targets, cases = [] } = block.terminator;
    const fallback = targets.at(-1)!;
    const chosen = successorsOf(block).filter((label) => label !== fallback);
    if (chosen.length === 0) return [[fallback, ALWAYS]];
    const tests = (label: string): Operand[] =>
      cases
        .filter((_, at) => targets[at] === label)
        .map((value) => builder.binary('eq', operand!, BigInt(value)));
    const conditions = chosen.map((label) =>
      kind === 'branch' ? operand! : builder.reduce('or', tests(label)),
    );
    return [
      ...chosen.map((label, at): [string, Operand] => [label, conditions[at]]),
      [fallback, builder.not(builder.reduce('or', conditions))],
    ];
  }

  private both(left: Operand, right: Operand): Operand {
    if (constantValue(left) === 1n) return right;
    return constantValue(right) === 1n ? left : this.builder.binary('and', left, right);
  }

  private either(edges: { condition: Operand }[]): Operand {
    return this.builder.reduce(
      'or',
      edges.map(({ condition }) => condition),
    );
  }

  private choose({ id, incoming }: Phi, edges: Edge[]): Operand {
    const groups: { value: Operand; edges: Edge[] }[] = [];
    for (const edge of edges) {
      const group = groups.find(({ value }) => sameOperand(value, incoming[edge.from]));
      if (group) group.edges.push(edge);
      else groups.push({ value: incoming[edge.from], edges: [edge] });
    }
    // The last option's condition is never built in, so the costliest goes there.
    groups.sort((left, right) => left.edges.length - right.edges.length);
    const options = groups.map((group) => ({
      value: group.value,
      condition: this.either(group.edges),
    }));
    this.builder.name = id;
    const chosen = this.builder.choose(options);
    this.builder.name = undefined;
    return chosen;
  }

  private exitTo(target: Block, edges: Edge[]): Exit {
    return {
      target,
      condition: this.either(edges),
      values: target.phis.map((phi) => this.choose(phi, edges)),
    };
  }

  private leave(exits: Exit[]): Terminator {
    const targets = exits.map(({ target }) => target.label);
    if (exits.length === 1) return jump(targets[0]);
    if (exits.length === 2) return { kind: 'branch', operand: exits[0].condition, targets };
    const width = indexWidth(exits.length);
    const operand = this.builder.choose(
      exits.map(({ condition }, at) => ({ condition, value: constant(width, at) })),
    );
    return { kind: 'switch', operand, targets, cases: exits.slice(1).map((_, at) => `${at}`) };
  }

  private connect({ target, values }: Exit, from: string): void {
    target.phis.forEach(({ incoming }, at) => {
      for (const { label } of this.region) delete incoming[label];
      incoming[from] = values[at];
    });
  }
}
