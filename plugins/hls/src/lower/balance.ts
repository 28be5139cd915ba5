/**
 * Regroups sums and bitwise trees by when their parts arrive. What a loop carries joins last, so
 * that a reduction's recurrence is one operator, however many parts an iteration adds.
 */
import {
  AffineForms,
  Builder,
  countUses,
  inputsOf,
  isConstant,
  replaceUses,
  ValueTable,
} from '@cosyra/ir';
import type { Block, Func, Operand, Operation, ValueId } from '@cosyra/ir';
import { findTrees, identityOf, joinPair, type Join } from '@cosyra/transform';
import type { Technology } from '../timing/technology';

/** Later than anything that an iteration computes for itself. */
const CARRIED = 1e6;

interface Part {
  value: Operand;
  time: number;
  isNegative: boolean;
}

interface Gathering {
  join: Join;
  parts: Omit<Part, 'time'>[];
}

/** Returns how many trees it rebuilt. */
export function balanceTrees(func: Func, technology: Technology): number {
  const builder = new Builder(new ValueTable(func));
  for (const block of func.blocks) maskParts(block, builder);
  const uses = countUses(func);
  const replacements = new Map<ValueId, Operand>();
  for (const block of func.blocks)
    new Balancer(func, block, builder, technology, uses, replacements).run();
  replaceUses(func, replacements);
  return replacements.size;
}

/** `c ? total + x : total` is `total + (c ? x : 0)`, which is a plain reduction. */
function maskParts(block: Block, builder: Builder): void {
  const totals = new Map(block.phis.map(({ id, incoming }) => [incoming[block.label], id]));
  const operations: Operation[] = (builder.operations = []);
  for (const operation of block.operations) {
    const total = operation.opcode === 'select' ? totals.get(operation.id) : undefined;
    const [condition, ...arms] = operation.operands;
    const join =
      total !== undefined && arms.includes(total)
        ? builder.values.definitionOf(arms[1 - arms.indexOf(total)])
        : undefined;
    const side = join && identityOf(join) ? join.operands.indexOf(total!) : -1;
    if (side === 0 || (side === 1 && join!.opcode !== 'sub')) {
      builder.location = operation.location;
      const [whenTrue, whenFalse] = arms.map((arm) =>
        arm === total ? identityOf(join!)! : join!.operands[1 - side],
      );
      Object.assign(operation, {
        opcode: join!.opcode,
        operands: [total, builder.select(condition, whenTrue, whenFalse)],
      });
    }
    operations.push(operation);
  }
  block.operations = operations;
}

class Balancer {
  private readonly times = new Map<Operand, number>();

  constructor(
    private readonly func: Func,
    private readonly block: Block,
    private readonly builder: Builder,
    private readonly technology: Technology,
    private readonly uses: Map<ValueId, number>,
    private readonly replacements: Map<ValueId, Operand>,
  ) {}

  run(): void {
    const { block, builder } = this;
    const gatherings = this.findGatherings();
    if (gatherings.size === 0) return;
    const forms = new AffineForms(builder.values);
    for (const { id, incoming } of block.phis) {
      const next = incoming[block.label];
      if (next !== undefined && forms.difference(next, id) === undefined)
        this.times.set(id, this.feedsItself(id, next) ? CARRIED : 0);
    }
    const operations: Operation[] = [];
    for (const operation of block.operations) {
      operations.push(operation);
      this.time(operation);
      const gathering = gatherings.get(operation.id);
      if (gathering) operations.push(...this.rebuild(operation, gathering));
    }
    block.operations = operations;
  }

  private feedsItself(id: ValueId, next: Operand): boolean {
    const fed = new Set<Operand>([id]);
    for (const operation of this.block.operations)
      if (inputsOf(operation).some((input) => fed.has(input))) fed.add(operation.id);
    return fed.has(next);
  }

  private findGatherings(): Map<ValueId, Gathering> {
    const gatherings = new Map<ValueId, Gathering>();
    for (const [id, { join, leaves }] of findTrees(
      { func: this.func, block: this.block },
      this.builder.values,
      this.uses,
    )) {
      if (join !== 'add')
        gatherings.set(id, { join, parts: leaves.map((value) => ({ value, isNegative: false })) });
    }
    for (const { id, opcode, operands } of this.block.operations) {
      if (opcode !== 'add' && opcode !== 'sub') continue;
      const parts = operands.flatMap((value, at) => {
        const isNegative = opcode === 'sub' && at === 1;
        const inner =
          isConstant(value) || this.uses.get(value) !== 1 ? undefined : gatherings.get(value);
        if (inner?.join !== 'add') return { value, isNegative };
        gatherings.delete(value as ValueId);
        return inner.parts.map((part) => ({
          value: part.value,
          isNegative: part.isNegative !== isNegative,
        }));
      });
      gatherings.set(id, { join: 'add', parts });
    }
    return new Map([...gatherings].filter(([, { parts }]) => parts.length > 2));
  }

  private timeOf(value: Operand): number {
    return this.times.get(value) ?? 0;
  }

  private time(operation: Operation): void {
    const { latency, delay } = this.technology.timingOf(operation, this.builder.values);
    const ready = Math.max(0, ...inputsOf(operation).map((input) => this.timeOf(input)));
    this.times.set(operation.id, ready + delay + latency * this.technology.budget);
  }

  /** Joins the two earliest parts again and again, and keeps the result if it is earlier than the old. */
  private rebuild(root: Operation, { join, parts: leaves }: Gathering): Operation[] {
    const { builder } = this;
    const operations: Operation[] = (builder.operations = []);
    [builder.name, builder.location] = [root.id, root.location];
    const parts = leaves.map((part): Part => ({ ...part, time: this.timeOf(part.value) }));
    while (parts.length > 1) {
      const [first, second] = parts.sort((left, right) => left.time - right.time).splice(0, 2);
      const [left, right] = first.isNegative ? [second, first] : [first, second];
      const known = operations.length;
      const value =
        left.isNegative === right.isNegative
          ? joinPair(builder, join, left.value, right.value)
          : builder.binary('sub', left.value, right.value);
      for (const operation of operations.slice(known)) this.time(operation);
      parts.push({ value, time: this.timeOf(value), isNegative: left.isNegative });
    }
    if (parts[0].isNegative || parts[0].time >= this.timeOf(root.id) - 0.1) return [];
    this.times.set(root.id, parts[0].time);
    this.replacements.set(root.id, parts[0].value);
    return operations;
  }
}
