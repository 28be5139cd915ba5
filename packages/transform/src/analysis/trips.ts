/** How often loops repeat, from their tests. */
import { isOneOf, COMPARISONS, type Loop, type Operand } from '@cosyra/ir';
import { floorDivide } from '@cosyra/solvers';
import type { Analysis } from './analysis';
import type { Relation } from './conditions';
import { counterOf, ENDLESS } from './evolutions';
import { fixed, isPossible, minus, plus, times, unknown, type Linear } from './linear';
import { greatest, least, shiftInto } from './range';
import { hasOneExit, testingLatchOf } from './structure';

/** After iteration `k`, counted from 0, a loop goes on only if `room - step * k` is at least 0. */
export interface Limit {
  room: Linear;
  step: bigint;
  /** Whether the loop goes on in that case, too. */
  isSole: boolean;
}

/** The guess for a loop whose length depends on data. */
const USUAL_TRIPS = 16;

export class Trips {
  private readonly limits = new Map<Loop, Limit | undefined>();
  private readonly entered = new Map<Loop, boolean>();

  constructor(private readonly analysis: Analysis) {}

  limitOf(loop: Loop): Limit | undefined {
    if (!this.limits.has(loop)) {
      // The test's operands may ask for the limit in turn.
      this.limits.set(loop, undefined);
      this.limits.set(loop, this.findLimit(loop));
    }
    return this.limits.get(loop);
  }

  /** The highest number that an iteration can have. */
  lastOf(loop: Loop): bigint {
    return this.lastAt(loop, 'high') ?? ENDLESS;
  }

  /** The fewest iterations of a loop that is entered. */
  fewest(loop: Loop): bigint {
    return this.limitOf(loop)?.isSole ? this.lastAt(loop, 'low')! + 1n : 1n;
  }

  exact(loop: Loop): number | undefined {
    const trips = this.fewest(loop);
    return trips === this.lastOf(loop) + 1n && trips < ENDLESS ? Number(trips) : undefined;
  }

  expected(loop: Loop): number {
    const [fewest, most] = [Number(this.fewest(loop)), Number(this.lastOf(loop)) + 1];
    // A bound that comes from the width of a type says little about the usual case.
    return most - fewest < 250 ? (fewest + most) / 2 : Math.max(fewest, USUAL_TRIPS);
  }

  /** An expression that is at least 0 in every iteration, the first included. */
  constraintOf(loop: Loop): Linear | undefined {
    const limit = this.limitOf(loop);
    if (!limit) return undefined;
    const before = plus(limit.room, limit.step);
    if (!this.entered.has(loop)) {
      const known = this.analysis.knownAt(loop.header.label, [minus(fixed(-1), before)], false);
      this.entered.set(loop, !isPossible([], known));
    }
    return this.entered.get(loop) ? plus(before, unknown(counterOf(loop)), -limit.step) : undefined;
  }

  private lastAt(loop: Loop, end: 'low' | 'high'): bigint | undefined {
    const limit = this.limitOf(loop);
    if (!limit) return undefined;
    const room = this.analysis.evolutions.boundsOf(limit.room)[end];
    return least(ENDLESS, greatest(0n, floorDivide(room, limit.step) + 1n));
  }

  private findLimit(loop: Loop): Limit | undefined {
    const latch = testingLatchOf(loop);
    if (!latch) return undefined;
    const { structure, conditions } = this.analysis;
    const relations = conditions.onEdge(latch, loop.header.label);
    const limits = relations.flatMap((relation) => this.limitFrom(relation, loop) ?? []);
    if (limits.length === 0) return undefined;
    const isImplied = (weak: Limit, strong: Limit): boolean => {
      const gap = minus(weak.room, strong.room);
      return weak.step === strong.step && gap.terms.size === 0 && gap.constant >= 0n;
    };
    const best = limits.reduce((strongest, limit) =>
      isImplied(strongest, limit) ? limit : strongest,
    );
    const comparisons = this.countComparisons(
      latch.terminator.operand!,
      latch.terminator.targets[0] === loop.header.label,
    );
    const isSole = hasOneExit(loop) && structure.isReducible && comparisons === limits.length;
    return { ...best, isSole: isSole && limits.every((limit) => isImplied(limit, best)) };
  }

  /** Of a condition that demands nothing but all of them. */
  private countComparisons(bit: Operand, truth: boolean, depth = 0): number {
    const definition = this.analysis.structure.values.definitionOf(bit);
    if (!definition || depth > 8) return Infinity;
    const { opcode, operands } = definition;
    if (isOneOf(COMPARISONS, opcode) || opcode === 'slice') return 1;
    if (opcode === 'not') return this.countComparisons(operands[0], !truth, depth + 1);
    if (opcode !== (truth ? 'and' : 'or')) return Infinity;
    return operands.reduce(
      (count: number, part) => count + this.countComparisons(part, truth, depth + 1),
      0,
    );
  }

  private limitFrom(relation: Relation, loop: Loop): Limit | undefined {
    const { evolutions } = this.analysis;
    if (relation.opcode === 'ne') return this.limitFromInequality(relation, loop);
    const [margin] = relation.opcode === 'eq' ? [] : evolutions.constraintsOf(relation);
    const stride = margin && evolutions.strideOf(margin, loop);
    if (stride === undefined || stride >= 0n) return undefined;
    return { room: plus(margin, unknown(counterOf(loop)), -stride), step: -stride, isSole: false };
  }

  /** The gap must close exactly, and before it wraps round. */
  private limitFromInequality({ left, right }: Relation, loop: Loop): Limit | undefined {
    const { evolutions, structure } = this.analysis;
    const difference = minus(evolutions.of(left).linear, evolutions.of(right).linear);
    const stride = evolutions.strideOf(difference, loop);
    if (!stride) return undefined;
    const step = greatest(stride, -stride);
    const start = times(
      plus(difference, unknown(counterOf(loop)), -stride),
      stride > 0n ? -1n : 1n,
    );
    const shift = shiftInto(evolutions.boundsOf(start), structure.values.widthOf(left), false);
    if (shift === undefined) return undefined;
    const gap = plus(start, shift);
    const closes = [gap.constant, ...gap.terms.values()].every((part) => part % step === 0n);
    return closes ? { room: minus(gap, 1n), step, isSole: false } : undefined;
  }
}
