/**
 * Values as linear expressions in the iteration numbers of their loops, and what the loops' tests
 * say about those numbers. What is not linear becomes an unknown of its own.
 */
import { AffineForms, constantValue, isComputation, isConstant } from '@cosyra/ir';
import type { Computation, Loop, Operand, Phi, ValueId } from '@cosyra/ir';
import { floorDivide } from '@cosyra/solvers';
import type { Relation } from './conditions';
import { fixed, minus, plus, residueOf, times, unknown, type Linear } from './linear';
import { alignedWith, boundsOf, greatest, least, shiftInto, spanOf, type Interval } from './range';
import type { Ranges } from './ranges';
import type { Structure } from './structure';

/** An integer within bounds, whose low bits are the value. */
export interface Evolution extends Interval {
  linear: Linear;
}

export interface Unknown extends Interval {
  /** The innermost loop in which it can change. */
  loop?: Loop;
  /** Expressions with it that are at least 0. */
  definition?: Linear[];
}

/** More iterations than any loop can run. */
export const ENDLESS = 1n << 64n;

/** Past this depth a value is an unknown, which is always right, only less precise. */
const DEEPEST = 300;

/** The unknown that counts a loop's iterations from 0. */
export function counterOf(loop: Loop): string {
  return `#${loop.header.label}`;
}

export class Evolutions {
  private readonly forms: AffineForms;
  private readonly cache = new Map<ValueId, Evolution>();
  private readonly unknowns = new Map<string, Unknown>();
  private depth = 0;

  /** `lastOf` gives the highest number that an iteration of a loop can have. */
  constructor(
    private readonly structure: Structure,
    private readonly ranges: Ranges,
    private readonly lastOf: (loop: Loop) => bigint,
  ) {
    this.forms = new AffineForms(structure.values);
  }

  of(operand: Operand): Evolution {
    if (isConstant(operand)) return exactly(BigInt.asIntN(operand.width, BigInt(operand.value)));
    let evolution = this.cache.get(operand);
    if (!evolution) {
      const found = this.depth++ < DEEPEST ? this.derive(operand) : undefined;
      this.depth--;
      evolution = found
        ? this.tighten(found, operand)
        : this.opaque(operand, '%', this.ranges.of(operand));
      this.cache.set(operand, evolution);
    }
    return evolution;
  }

  /** The value itself, read with or without a sign. */
  exact(operand: Operand, signed: boolean): Evolution {
    const evolution = this.of(operand);
    const shift = shiftInto(evolution, this.structure.values.widthOf(operand), signed);
    if (shift !== undefined) return sum(evolution, exactly(shift));
    return this.opaque(
      operand as ValueId,
      signed ? 's%' : 'u%',
      boundsOf(this.ranges.of(operand), signed),
    );
  }

  /** Expressions that are at least 0 where a relation holds. */
  constraintsOf({ opcode, left, right }: Relation): Linear[] {
    if (opcode === 'ne' || this.structure.values.widthOf(left) === 1) return [];
    const [low, high] = [left, right].map(
      (side) => this.exact(side, opcode.startsWith('s')).linear,
    );
    const gap = minus(high, low);
    return opcode === 'eq'
      ? [gap, times(gap, -1n)]
      : [opcode.endsWith('lt') ? minus(gap, 1n) : gap];
  }

  unknownNamed(name: string): Unknown {
    if (!name.startsWith('#')) return this.unknowns.get(name)!;
    const loop = this.structure.loopOf(name.slice(1))!;
    return { low: 0n, high: this.lastOf(loop), loop };
  }

  /** Takes the unknowns to be independent. */
  boundsOf({ constant, terms }: Linear): Interval {
    let [low, high] = [constant, constant];
    for (const [name, factor] of terms) {
      const bounds = this.unknownNamed(name);
      low += factor * (factor > 0n ? bounds.low : bounds.high);
      high += factor * (factor > 0n ? bounds.high : bounds.low);
    }
    return { low, high };
  }

  changesIn(name: string, { labels }: Loop): boolean {
    const label = name.startsWith('#')
      ? name.slice(1)
      : this.unknowns.get(name)!.loop?.header.label;
    return label !== undefined && labels.has(label);
  }

  /** What each iteration of a loop adds to an expression, if that is constant. */
  strideOf({ terms }: Linear, loop: Loop): bigint | undefined {
    const counter = counterOf(loop);
    const isSteady = [...terms.keys()].every(
      (name) => name === counter || !this.changesIn(name, loop),
    );
    return isSteady ? (terms.get(counter) ?? 0n) : undefined;
  }

  /** `left - right` in their own width, if that is the same whatever the unknowns are. */
  difference(left: Operand, right: Operand): bigint | undefined {
    const width = this.structure.values.widthOf(left);
    return (
      residueOf(minus(this.of(left).linear, this.of(right).linear), width) ??
      this.forms.difference(left, right)
    );
  }

  /** What each iteration adds to a phi of a loop's header, if that is constant. */
  stepOf({ id, width, incoming }: Phi): bigint | undefined {
    const loop = this.structure.loopOf(this.structure.homeOf(id));
    if (loop?.header.label !== this.structure.homeOf(id)) return undefined;
    const [step, ...others] = loop.latches.map(({ label }) =>
      this.forms.difference(incoming[label], id),
    );
    return step !== undefined && others.every((other) => other === step)
      ? BigInt.asIntN(width, step)
      : undefined;
  }

  private derive(id: ValueId): Evolution | undefined {
    const phi = this.structure.phiOf(id);
    if (phi) return this.ofCounter(phi);
    const operation = this.structure.values.definitionOf(id);
    return operation && isComputation(operation) ? this.ofComputation(operation) : undefined;
  }

  private ofComputation({
    id,
    opcode,
    width,
    operands,
    low = 0,
  }: Computation): Evolution | undefined {
    const [left, right] = operands;
    const known = right === undefined ? undefined : constantValue(right);
    switch (opcode) {
      case 'add':
      case 'sub':
        return sum(this.of(left), this.of(right), opcode === 'add' ? 1n : -1n);
      case 'not':
        return sum(exactly(-1n), this.of(left), -1n);
      case 'mul':
        return known === undefined
          ? undefined
          : sum(exactly(0n), this.of(left), BigInt.asIntN(width, known));
      case 'shl':
        return known === undefined || known >= width
          ? undefined
          : sum(exactly(0n), this.of(left), 1n << known);
      case 'zext':
      case 'sext':
        return this.exact(left, opcode === 'sext');
      case 'slice':
        return this.quotient(id, this.of(left), 1n << BigInt(low));
      case 'concat':
        return operands
          .slice(1)
          .reduce(
            (high, part) =>
              sum(this.exact(part, false), high, 1n << BigInt(this.structure.values.widthOf(part))),
            this.of(left),
          );
      default:
        return undefined;
    }
  }

  private quotient(id: ValueId, dividend: Evolution, divisor: bigint): Evolution {
    const { constant, terms } = dividend.linear;
    const bounds = {
      low: floorDivide(dividend.low, divisor),
      high: floorDivide(dividend.high, divisor),
    };
    if ([...terms.values()].every((factor) => factor % divisor === 0n)) {
      const divided = new Map([...terms].map(([name, factor]) => [name, factor / divisor]));
      return { ...bounds, linear: { constant: floorDivide(constant, divisor), terms: divided } };
    }
    const rest = plus(dividend.linear, unknown(`/${id}`), -divisor);
    return this.opaque(id, '/', {
      ...bounds,
      definition: [rest, minus(fixed(divisor - 1n), rest)],
    });
  }

  private ofCounter(phi: Phi): Evolution | undefined {
    const step = this.stepOf(phi);
    if (step === undefined) return undefined;
    const { structure } = this;
    const loop = structure.loopOf(structure.homeOf(phi.id))!;
    const range = this.ranges.of(phi.id);
    const entries = structure.entriesOf(loop);
    const start =
      entries.length === 1
        ? this.tighten(this.of(phi.incoming[entries[0].label]), phi.id)
        : this.opaque(phi.id, '@', {
            low: range.low,
            high: range.high,
            loop: structure.parentOf(loop),
          });
    const linear = plus(start.linear, unknown(counterOf(loop)), step);
    // A counter that stays within a range, with a gap wider than its step, never wraps round.
    const hasGap = spanOf(range) + greatest(step, -step) < 1n << BigInt(phi.width);
    if (hasGap && range.low <= start.low && start.high <= range.high)
      return { linear, low: range.low, high: range.high };
    const way = step * this.lastOf(loop);
    return { linear, low: start.low + least(0n, way), high: start.high + greatest(0n, way) };
  }

  /** Adds what the range of a value says, if the two together leave no doubt which numbers are meant. */
  private tighten(evolution: Evolution, id: ValueId): Evolution {
    const range = this.ranges.of(id);
    const moved = sum(evolution, exactly(alignedWith(evolution, range, range.width)));
    const hull = greatest(moved.high, range.high) - least(moved.low, range.low);
    const [low, high] = [greatest(moved.low, range.low), least(moved.high, range.high)];
    return hull < 1n << BigInt(range.width) && low <= high ? { ...moved, low, high } : evolution;
  }

  private opaque(id: ValueId, prefix: string, details: Unknown): Evolution {
    const loop = this.structure.loopOf(this.structure.homeOf(id));
    this.unknowns.set(prefix + id, { loop, ...details });
    return { linear: unknown(prefix + id), low: details.low, high: details.high };
  }
}

function exactly(value: bigint): Evolution {
  return { linear: fixed(value), low: value, high: value };
}

function sum(left: Evolution, right: Evolution, factor = 1n): Evolution {
  const ends = [factor * right.low, factor * right.high];
  return {
    linear: plus(left.linear, right.linear, factor),
    low: left.low + least(...ends),
    high: left.high + greatest(...ends),
  };
}
