/**
 * The range of every value, by abstract interpretation after Cousot and Cousot, "Static
 * Determination of Dynamic Properties of Programs". It follows branches and reads constant tables,
 * but knows nothing of what the program stores.
 */
import { capacityOf, isComputation, isConstant, sameOperand } from '@cosyra/ir';
import type { Computation, Func, Loop, Memory, Operand, Operation, Phi, ValueId } from '@cosyra/ir';
import type { Conditions, Relation } from './conditions';
import {
  among,
  anything,
  between,
  boundsOf,
  clamp,
  greatest,
  includes,
  least,
  narrower,
  onlyMember,
  union,
  windowOf,
} from './range';
import type { Range } from './range';
import { revisionOf } from './revision';
import { testingLatchOf, type Structure } from './structure';
import { rangeOfResult, satisfying } from './transfer';

/** A phi that has been widened this often may be anything. */
const MOST_WIDENINGS = 8;

const TABLE_RANGES = new WeakMap<Memory['contents'], Range>();

/** What was last found for a function. It holds while the function and its tables stay the same. */
interface Solution {
  revision: number;
  known: Map<ValueId, Range>;
  /** For each memory that the function loads from, the range of its words if it is a table. */
  loaded: Map<string, Range | undefined>;
}

const SOLUTIONS = new WeakMap<Func, Solution>();

export class Ranges {
  /** A value is absent until it has been reached. */
  private readonly known = new Map<ValueId, Range>();
  private readonly loaded: Solution['loaded'] = new Map();
  private readonly readers = new Map<ValueId, number[]>();
  private readonly widenings = new Map<ValueId, number>();
  /** The value that is being worked out. */
  private reader?: number;

  /** `tables` are the memories that never change. */
  constructor(
    private readonly structure: Structure,
    private readonly conditions: Conditions,
    private readonly tables: ReadonlyMap<string, Memory>,
  ) {
    const { func } = structure;
    const [revision, last] = [revisionOf(func), SOLUTIONS.get(func)];
    if (
      last?.revision === revision &&
      [...last.loaded].every(([memory, range]) => this.ofWords(memory) === range)
    ) {
      this.known = last.known;
      return;
    }
    for (const { id, width } of func.parameters) this.known.set(id, anything(width));
    this.solve();
    SOLUTIONS.set(func, { revision, known: this.known, loaded: new Map(this.loaded) });
  }

  /** Whenever the value is computed. */
  of(operand: Operand): Range {
    return this.read(operand) ?? anything(this.structure.values.widthOf(operand));
  }

  /** Where a block uses it. */
  at(operand: Operand, label: string): Range {
    return this.refined(operand, label, []) ?? this.of(operand);
  }

  /** Follows the ranges from one iteration to the next, to see whether the loop must end early. */
  mostTrips(loop: Loop, limit: number): number | undefined {
    const latch = testingLatchOf(loop);
    if (!latch) return undefined;
    const { label, phis } = loop.header;
    const goingOn = this.conditions.onEdge(latch, label);
    const entries = this.structure.entriesOf(loop);
    let state = phis.map(({ incoming }) =>
      entries
        .map((from) => this.at(incoming[from.label], from.label))
        .reduce<Range | undefined>(union, undefined),
    );
    for (let trips = 1; trips <= limit; trips++) {
      const rangeOf = this.inIteration(loop, new Map(phis.map(({ id }, at) => [id, state[at]!])));
      if (
        !goingOn.every(({ opcode, left, right }) =>
          satisfying(opcode, rangeOf(left), rangeOf(right), true),
        )
      )
        return trips;
      const before = state;
      state = phis.map(({ incoming }) => this.narrowed(incoming[latch.label], goingOn, rangeOf));
      if (state.includes(undefined)) return trips;
      if (state.every((range, at) => includes(range!, before[at]!))) break;
    }
    return undefined;
  }

  /** The relations may be about the bits that the value extends. */
  private narrowed(
    operand: Operand,
    relations: Relation[],
    rangeOf: (operand: Operand) => Range,
  ): Range | undefined {
    const definition = this.structure.values.definitionOf(operand);
    const isExtension = definition?.opcode === 'zext' || definition?.opcode === 'sext';
    const source = isExtension
      ? this.narrowed(definition.operands[0], relations, rangeOf)
      : undefined;
    return restrict(
      operand,
      source ? rangeOfResult(definition as Computation, [source]) : rangeOf(operand),
      relations,
      rangeOf,
    );
  }

  private inIteration(loop: Loop, found: Map<ValueId, Range>): (operand: Operand) => Range {
    const rangeOf = (operand: Operand): Range =>
      found.get(operand as ValueId) ?? this.at(operand, loop.header.label);
    for (const operation of loop.blocks.flatMap(({ operations }) => operations)) {
      if (
        !isComputation(operation) ||
        !operation.operands.some((each) => found.has(each as ValueId))
      )
        continue;
      found.set(operation.id, rangeOfResult(operation, operation.operands.map(rangeOf)));
    }
    return rangeOf;
  }

  private solve(): void {
    const nodes = this.structure.flow.order.flatMap(({ label, phis, operations }) =>
      [...phis, ...operations].filter(({ width }) => width > 0).map((value) => ({ label, value })),
    );
    const isStale = nodes.map(() => true);
    for (let at = 0; at >= 0 && at < nodes.length; at = nextStale(isStale, at)) {
      const { label, value } = nodes[at];
      isStale[at] = false;
      this.reader = at;
      const range =
        'opcode' in value ? this.ofOperation(value, label, []) : this.ofPhi(value, label);
      const old = this.known.get(value.id);
      if (!range || (old && includes(old, range) && includes(range, old))) continue;
      this.known.set(value.id, range);
      // Each of them signs up again when it is worked out anew.
      for (const reader of this.readers.get(value.id)?.splice(0) ?? []) isStale[reader] = true;
    }
    this.reader = undefined;
  }

  private read(operand: Operand): Range | undefined {
    if (isConstant(operand)) {
      const value = BigInt(operand.value);
      return between(operand.width, value, value);
    }
    if (this.reader !== undefined) {
      const readers = this.readers.get(operand);
      if (!readers) this.readers.set(operand, [this.reader]);
      else if (readers.at(-1) !== this.reader) readers.push(this.reader);
    }
    return this.known.get(operand);
  }

  /** `assumed` holds beside the block's conditions. They may be about what the value is made of. */
  private refined(
    operand: Operand,
    label: string,
    assumed: Relation[],
    depth = 1,
  ): Range | undefined {
    let range = this.read(operand);
    if (!range || isConstant(operand)) return range;
    const definition = depth > 0 ? this.structure.values.definitionOf(operand) : undefined;
    if (
      definition &&
      isComputation(definition) &&
      (assumed.length > 0 || definition.operands.length === 1)
    ) {
      const again = this.ofOperation(definition, label, assumed, depth - 1);
      range = again && narrower(range, again);
    }
    const about = this.conditions.about(operand, label);
    if (about.length === 0 && assumed.length === 0) return range;
    const relations = about.length === 0 ? assumed : [...about, ...assumed];
    return range && restrict(operand, range, relations, (other) => this.read(other));
  }

  private ofOperation(
    operation: Operation,
    label: string,
    assumed: Relation[],
    depth = 1,
  ): Range | undefined {
    if (operation.opcode === 'load')
      return this.ofWords(operation.memory) ?? anything(operation.width);
    if (!isComputation(operation)) return anything(operation.width);
    if (operation.opcode === 'select') return this.ofChoice(operation, label, assumed, depth);
    const operands = operation.operands.map((operand) =>
      this.refined(operand, label, assumed, depth),
    );
    if (operands.includes(undefined)) return undefined;
    const range = rangeOfResult(operation, operands as Range[]);
    if (operation.opcode !== 'sub' || !this.isInOrder(operation, label, assumed)) return range;
    const [left, right] = operands.map((each) => boundsOf(each!, false));
    return clamp(range, { low: 0n, high: left.high - right.low }, false);
  }

  private ofWords(memory: string): Range | undefined {
    const table = this.tables.get(memory);
    const range = table && rangeOfTable(table);
    this.loaded.set(memory, range);
    return range;
  }

  /** Whether a subtraction is known not to borrow. */
  private isInOrder(
    { operands: [minuend, subtrahend] }: Computation,
    label: string,
    assumed: Relation[],
  ): boolean {
    const relations = isConstant(subtrahend) ? [] : this.conditions.about(subtrahend, label);
    return [...relations, ...assumed].some(
      ({ opcode, left, right }) =>
        opcode.startsWith('u') && sameOperand(left, subtrahend) && sameOperand(right, minuend),
    );
  }

  private ofChoice(
    { operands }: Computation,
    label: string,
    assumed: Relation[],
    depth: number,
  ): Range | undefined {
    const condition = this.refined(operands[0], label, assumed, 0);
    const arm = (truth: boolean): Range | undefined => {
      if (!condition || onlyMember(condition) === BigInt(!truth)) return undefined;
      const relations = [...assumed, ...this.conditions.implied(operands[0], truth)];
      return this.refined(operands[truth ? 1 : 2], label, relations, depth);
    };
    return union(arm(true), arm(false));
  }

  private ofPhi(phi: Phi, label: string): Range | undefined {
    const { flow } = this.structure;
    let [entering, returning]: (Range | undefined)[] = [this.known.get(phi.id)];
    const tests: Relation[] = [];
    for (const from of flow.predecessorsOf(label)) {
      const relations = this.conditions.onEdge(from, label);
      const range = this.refined(phi.incoming[from.label], from.label, relations);
      if (flow.positionOf(from.label) < flow.positionOf(label)) {
        entering = union(entering, range);
      } else {
        returning = union(returning, range);
        tests.push(...relations);
      }
    }
    const grown = union(entering, returning);
    if (!entering || grown === entering) return grown;
    return grown!.members && !this.isSum(phi)
      ? grown
      : this.widen(phi, entering, grown!, this.thresholdsOf(tests, label));
  }

  /** Listing a counter's values would take a round for each. */
  private isSum({ incoming }: Phi): boolean {
    return Object.values(incoming).some(
      (operand) => this.structure.values.definitionOf(operand)?.opcode === 'add',
    );
  }

  /** Values near the bounds that a loop tests against. */
  private thresholdsOf(tests: Relation[], header: string): bigint[] {
    const { flow } = this.structure;
    const isFixed = (operand: Operand): boolean =>
      isConstant(operand) ||
      flow.positionOf(this.structure.homeOf(operand)) < flow.positionOf(header);
    return tests
      .filter(({ opcode }) => opcode !== 'eq')
      .flatMap(({ opcode, left, right }) =>
        [left, right]
          .filter(isFixed)
          .map((bound) => boundsOf(this.of(bound), opcode.startsWith('s'))),
      )
      .flatMap(({ low, high }) => [low + 1n, low, low - 1n, high - 1n, high, high + 1n]);
  }

  private widen({ id, width }: Phi, old: Range, grown: Range, thresholds: bigint[]): Range {
    const count = (this.widenings.get(id) ?? 0) + 1;
    this.widenings.set(id, count);
    if (count > MOST_WIDENINGS) return anything(width);
    const [unsigned, signed] = [false, true].map((sign) => {
      const [before, now, all] = [
        boundsOf(old, sign),
        boundsOf(grown, sign),
        windowOf(width, sign),
      ];
      const stops = [...thresholds, 0n, all.low, all.high].filter(
        (stop) => all.low <= stop && stop <= all.high,
      );
      const low =
        now.low < before.low ? greatest(...stops.filter((stop) => stop <= now.low)) : before.low;
      const high =
        now.high > before.high ? least(...stops.filter((stop) => stop >= now.high)) : before.high;
      return between(width, low, high);
    });
    return narrower(unsigned, signed);
  }
}

/** Goes on to the end before it starts again, so that a round carries many changes. */
function nextStale(isStale: boolean[], at: number): number {
  const next = isStale.indexOf(true, at + 1);
  return next < 0 ? isStale.indexOf(true) : next;
}

function restrict(
  operand: Operand,
  range: Range,
  relations: Relation[],
  rangeOf: (other: Operand) => Range | undefined,
): Range | undefined {
  let rest: Range | undefined = range;
  for (const { opcode, left, right } of relations) {
    if (left !== operand && right !== operand) continue;
    const other = rangeOf(left === operand ? right : left);
    rest = rest && other && satisfying(opcode, rest, other, left === operand);
  }
  return rest;
}

function rangeOfTable(table: Memory): Range {
  const { width, contents } = table;
  if (!TABLE_RANGES.has(contents)) {
    const padding = contents.length < capacityOf(table) ? [0n] : [];
    TABLE_RANGES.set(contents, among(width, [...contents.map(BigInt), ...padding]));
  }
  return TABLE_RANGES.get(contents)!;
}
