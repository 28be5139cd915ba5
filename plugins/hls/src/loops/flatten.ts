/**
 * Makes one loop of a nest, so that the pipeline does not drain between rows. The inner loop jumps
 * back to the outer header, and the whole is merged into one block. What stood before the inner
 * loop takes effect only in a row's first iteration, and what stood after it only in the last.
 */
import {
  Builder,
  constant,
  copyCode,
  hasEffect,
  isConstant,
  replaceUses,
  retarget,
  ValueTable,
} from '@cosyra/ir';
import type {
  Access,
  Block,
  Func,
  Loop,
  Operand,
  Operation,
  Phi,
  Program,
  ValueId,
} from '@cosyra/ir';
import { addGuard, Analysis, leadsTo, recordDistances, Structure } from '@cosyra/transform';
import { cyclesAt, rateOf, type Rate } from '../cost/rate';
import { hintOf } from '../schedule/hints';
import { keepIfBetter } from '../cost/trial';
import { Estimator } from '../predicate/estimate';
import { canBePredicated, expectedCycles } from '../predicate/if-convert';
import { MergedRegion } from '../predicate/merge';
import type { Technology } from '../timing/technology';
import { isPlain, plainLoopAt } from './plain';

const MOST_BLOCKS = 16;
const MOST_OPERATIONS = 600;

/** Flattening adds multiplexers and keeps values longer, which a smaller saving does not repay. */
const LEAST_SAVING = 0.03;

interface Nest {
  label: string;
  /** The loops of the source that it stands for, from the outside in. */
  loops: Loop[];
  /** In one iteration of the outer loop: the inner one's iterations, and the cycles without flattening. */
  trips: number;
  cycles: number;
}

/** Returns how many loops it absorbed into the ones around them. */
export function flattenLoops(
  func: Func,
  program: Program,
  technology: Technology,
  tables: Technology['memories'],
): number {
  if (new Structure(func).loops.every(({ depth }) => depth === 1)) return 0;
  return new Flattener(func, program, technology, new Analysis(copyCode(func), tables)).run();
}

class Flattener {
  /** By header. */
  private readonly flattened = new Map<string, Nest>();
  private readonly tried = new Set<string>();

  /** `source` analyses the function as it was, when its counters were still plain to see. */
  constructor(
    private readonly func: Func,
    private readonly program: Program,
    private readonly technology: Technology,
    private readonly source: Analysis,
  ) {}

  run(): number {
    for (;;) {
      const structure = new Structure(this.func);
      const nests = structure.loops.flatMap((loop) => this.nestAt(loop, structure) ?? []);
      if (nests.length === 0) return this.flattened.size;
      for (const { label } of nests) this.tried.add(label);
      const good = keepIfBetter(
        this.func,
        nests,
        (target, chosen) => this.flatten(target, chosen),
        (trial) => {
          const values = new ValueTable(trial);
          return (nest) => {
            const block = plainLoopAt(trial, nest.label);
            return block !== undefined && this.pays(nest, rateOf(block, values, this.technology));
          };
        },
      );
      for (const nest of good) this.flattened.set(nest.label, nest);
    }
  }

  private pays({ loops, trips, cycles }: Nest, rate: Rate): boolean {
    const rows = this.source.trips.expected(loops[0]);
    return cyclesAt(rate, rows * trips) <= (1 - LEAST_SAVING) * rows * cycles;
  }

  private nestAt(outer: Loop, structure: Structure): Nest | undefined {
    const { label } = outer.header;
    if (outer.isInnermost || this.tried.has(label) || !this.source.structure.isReducible)
      return undefined;
    const [inner, ...others] = structure.childrenOf(outer);
    if (others.length > 0 || !isPlain(inner) || !this.isMergeable(outer, inner)) return undefined;
    const original = (header: string): Loop | undefined =>
      this.source.structure.loops.find((loop) => loop.header.label === header);
    const loops = [
      original(label),
      ...(this.flattened.get(inner.header.label)?.loops ?? [original(inner.header.label)]),
    ];
    if (loops.includes(undefined)) return undefined;
    const trips = loops
      .slice(1)
      .reduce((product, loop) => product * this.source.trips.expected(loop!), 1);
    const { values } = structure;
    const estimator = new Estimator(this.technology, values);
    const around = expectedCycles(outer, estimator) - estimator.cyclesOf([inner.header]);
    const cycles =
      Math.max(1, around) + cyclesAt(rateOf(inner.header, values, this.technology), trips);
    return { label, loops: loops as Loop[], trips, cycles };
  }

  private isMergeable(outer: Loop, inner: Loop): boolean {
    const { blocks } = outer;
    const hints = [outer, inner].map((loop) => hintOf(this.program, loop));
    return (
      blocks.length <= MOST_BLOCKS &&
      blocks.flatMap(({ operations }) => operations).length <= MOST_OPERATIONS &&
      blocks.every(canBePredicated) &&
      hints.every(
        (hint) => !hint || (hint.pipeline === undefined && !hint.relocate && !hint.combine),
      )
    );
  }

  private flatten(func: Func, nests: Nest[]): void {
    for (const { label, loops } of nests) {
      const structure = new Structure(func);
      const outer = structure.loopOf(label)!;
      new Redirection(outer, structure).apply();
      new MergedRegion(outer.blocks, structure.flow, structure.values, false).install(func);
      const {
        dependences,
        structure: { values },
      } = this.source;
      const original = ({ id }: Access): Access => values.definitionOf(id) as Access;
      recordDistances(outer.header, structure.values, this.technology.memories, (from, to) =>
        dependences.distance(original(from), original(to), loops),
      );
    }
  }
}

/** Leads the inner loop's jump back to the outer header. The result is valid only once it is merged. */
class Redirection {
  private readonly inner: Loop;
  private readonly builder: Builder;
  private readonly entries: string[];
  private first!: ValueId;

  constructor(
    private readonly outer: Loop,
    private readonly structure: Structure,
  ) {
    [this.inner] = structure.childrenOf(outer);
    this.builder = new Builder(structure.values);
    this.entries = structure.entriesOf(outer).map(({ label }) => label);
  }

  apply(): void {
    const { outer, inner, structure } = this;
    for (const phi of outer.header.phis) phi.incoming[inner.header.label] = phi.id;
    this.first = this.addPhi(
      this.builder.values.freshId('row_start', 1),
      1,
      constant(1, 0),
      constant(1, 1),
    );
    this.movePhis(inner.header);
    for (const block of outer.blocks) {
      if (block !== inner.header && leadsTo({ structure }, block.label, inner))
        this.runOncePerRow(block);
    }
    retarget(inner.header, inner.header.label, outer.header.label);
  }

  /** `atRowStart` is left out where the value does not matter then. */
  private addPhi(id: ValueId, width: number, withinRow: Operand, atRowStart?: Operand): ValueId {
    const { outer, inner, entries } = this;
    const incoming: Phi['incoming'] = { [inner.header.label]: withinRow };
    for (const label of entries) incoming[label] = atRowStart ?? constant(width, 0);
    for (const { label } of outer.latches) incoming[label] = atRowStart ?? withinRow;
    outer.header.phis.push({ id, width, incoming });
    return id;
  }

  /** The operation that takes over `id`: `fresh` at the start of a row, and `later` of the iteration before after that. */
  private choice(id: ValueId, width: number, fresh: Operand, later: Operand): Operation {
    const held = this.addPhi(this.builder.values.freshId(id, width), width, later);
    const operation: Operation = {
      id,
      opcode: 'select',
      width,
      operands: [this.first, fresh, held],
    };
    this.builder.values.define(operation);
    return operation;
  }

  /** Computations give the same in every iteration of a row, as long as loads do. */
  private runOncePerRow(block: Block): void {
    const { builder, first } = this;
    const operations: Operation[] = (builder.operations = []);
    // Loads keep their ids, by which their distances are known.
    const loads = block.operations.filter(({ opcode }) => opcode === 'load');
    const held = new Map(loads.map(({ id, width }) => [id, builder.values.freshId(id, width)]));
    replaceUses(this.structure.func, held);
    for (const operation of block.operations) {
      if (hasEffect(operation)) addGuard(operation, first, builder);
      operations.push(operation);
      const id = held.get(operation.id);
      if (id !== undefined) operations.push(this.choice(id, operation.width, operation.id, id));
    }
    block.operations = operations;
  }

  private movePhis(block: Block): void {
    const { outer, structure } = this;
    const choices: Operation[] = [];
    block.phis = block.phis.flatMap(
      ({ id, width, incoming: { [block.label]: next, ...starts } }) => {
        const [start, ...others] = Object.values(starts);
        if (others.length === 0 && (isConstant(start) || structure.isInvariant(start, outer))) {
          this.addPhi(id, width, next, start);
          return [];
        }
        const entering = { id: this.builder.values.freshId(id, width), width, incoming: starts };
        choices.push(this.choice(id, width, entering.id, next));
        return entering;
      },
    );
    block.operations.unshift(...choices);
  }
}
