/**
 * Affine dependence analysis: how many iterations apart two accesses can first touch one word.
 * Each access gets its own copy of the unknowns that change between the two, and the question goes
 * to an integer solver. Distances count through a whole nest, as if it were flattened.
 */
import { FARTHEST, type Access, type Loop } from '@cosyra/ir';
import { floorDivide } from '@cosyra/solvers';
import type { Analysis } from './analysis';
import { counterOf } from './evolutions';
import {
  fixed,
  isPossible,
  minus,
  plus,
  residueOf,
  substitute,
  unknown,
  type Linear,
} from './linear';
import { hasOneExit } from './structure';
import type { Limit } from './trips';

/** One run of an access. */
interface Instance {
  index: Linear;
  /** Each is at least 0. */
  constraints: Linear[];
  /** For each loop of the nest: the number of the iteration, and that of the loop's last one. */
  counters: Linear[];
  lasts: Linear[];
}

/** If two indices can differ by more multiples of the memory's size, the solver picks the multiple. */
const MOST_WRAPS = 3n;

export class Dependences {
  private readonly instances = new Map<string, Instance>();

  constructor(private readonly analysis: Analysis) {}

  /**
   * The fewest iterations after `from` in which `to` may touch the same word, or `FARTHEST`. `nest`
   * lists loops from the outside in; with none, both accesses must be in one block. No loop further
   * in may hold both.
   */
  distance(from: Access, to: Access, nest: Loop[]): number {
    const steady = nest.length <= 1 ? this.steadyDistance(from, to, nest[0]) : undefined;
    if (steady !== undefined) return steady;
    if (this.precedes(from, to) && this.meetAtOnce(from, to, nest)) return 0;
    let nearest = FARTHEST;
    for (let level = nest.length - 1; level >= 0 && nearest > 1; level--) {
      const meetWithin = this.questionAt(level, from, to, nest);
      if (!meetWithin(nearest - 1)) continue;
      let excluded = 0;
      for (nearest--; nearest - excluded > 1;) {
        const middle = excluded === 0 ? 1 : (excluded + nearest) >> 1;
        if (meetWithin(middle)) nearest = middle;
        else excluded = middle;
      }
    }
    return nearest;
  }

  /** Whether the two may touch one word in any iterations of one run of a loop. */
  everMeet(first: Access, second: Access, loop: Loop): boolean {
    return this.question(first, second, [loop], (name) => this.changesIn(name, loop))(() => []);
  }

  /** The usual case needs no solver: indices that move together, a constant apart. */
  private steadyDistance(from: Access, to: Access, loop?: Loop): number | undefined {
    const { evolutions, structure, trips } = this.analysis;
    const [index, other] = [from.operands[0], to.operands[0]];
    const gap = evolutions.difference(index, other);
    const stride = loop ? evolutions.strideOf(evolutions.of(index).linear, loop) : 0n;
    if (gap === undefined || stride === undefined) return undefined;
    if (gap === 0n && this.precedes(from, to)) return 0;
    const mask = 2 ** structure.values.widthOf(index) - 1;
    const [step, goal] = [Number(stride & BigInt(mask)), Number(gap)];
    const most = loop ? Math.min(FARTHEST - 1, Number(trips.lastOf(loop))) : 0;
    for (let distance = 1; distance <= most; distance++) {
      if (((distance * step) & mask) === goal) return distance;
    }
    return FARTHEST;
  }

  private precedes(from: Access, to: Access): boolean {
    const { structure } = this.analysis;
    const [first, second] = [from, to].map(({ id }) => structure.homeOf(id));
    if (first !== second)
      return structure.flow.positionOf(first) < structure.flow.positionOf(second);
    const order = structure.flow.block(first).operations.map(({ id }) => id);
    return order.indexOf(from.id) < order.indexOf(to.id);
  }

  private changesIn(name: string, loop: Loop): boolean {
    return name.startsWith('$')
      ? loop.labels.has(name.slice(1))
      : this.analysis.evolutions.changesIn(name, loop);
  }

  /** Only what belongs to a loop further in can differ. */
  private meetAtOnce(from: Access, to: Access, nest: Loop[]): boolean {
    const inner =
      nest.length > 0 && !nest.at(-1)!.isInnermost
        ? this.analysis.structure.childrenOf(nest.at(-1)!)
        : [];
    const differs = (name: string): boolean => inner.some((loop) => this.changesIn(name, loop));
    return this.question(from, to, nest, differs)(() => []);
  }

  /** For runs that are in the same iterations of the loops outside `level`, and in different ones of it. */
  private questionAt(
    level: number,
    from: Access,
    to: Access,
    nest: Loop[],
  ): (most: number) => boolean {
    const differs = (name: string): boolean =>
      name !== `$${nest[level].header.label}` && this.changesIn(name, nest[level]);
    const ask = this.question(from, to, nest, differs);
    return (most) =>
      ask((first, second) => {
        // The fewest flattened iterations in one iteration of the loop at hand.
        let size = 1n;
        let distance = fixed(1);
        for (let inner = nest.length - 1; inner > level; inner--) {
          const rest = minus(first.lasts[inner], first.counters[inner]);
          distance = plus(distance, plus(rest, second.counters[inner]), size);
          if (this.isCertain(nest, inner)) size *= this.analysis.trips.fewest(nest[inner]);
          else size = 1n;
        }
        const between = minus(minus(second.counters[level], first.counters[level]), 1n);
        return [between, minus(fixed(most), plus(distance, between, size))];
      });
  }

  /** Gives a test of whether the indices can be equal under further constraints. */
  private question(
    from: Access,
    to: Access,
    nest: Loop[],
    differs: (name: string) => boolean,
  ): (further: (first: Instance, second: Instance) => Linear[]) => boolean {
    const [first, own] = [this.instanceOf(from, nest), this.instanceOf(to, nest)];
    const copy = (linear: Linear): Linear =>
      substitute(linear, (name) => unknown(differs(name) ? `'${name}` : name));
    const second = {
      index: copy(own.index),
      constraints: own.constraints.map(copy),
      counters: own.counters.map(copy),
      lasts: own.lasts.map(copy),
    };
    const equations = this.equationsOf(from, to, minus(first.index, second.index));
    return (further) => {
      const constraints = [...first.constraints, ...second.constraints, ...further(first, second)];
      return equations.some((equation) => isPossible([equation], constraints));
    };
  }

  /** Indices wrap round, so they meet if they differ by any multiple of the memory's size. */
  private equationsOf(from: Access, to: Access, gap: Linear): Linear[] {
    const { evolutions, structure } = this.analysis;
    const width = structure.values.widthOf(from.operands[0]);
    if (residueOf(gap, width)) return [];
    const size = 1n << BigInt(width);
    const [first, second] = [from, to].map(({ operands }) => evolutions.of(operands[0]));
    const lowest = -floorDivide(second.high - first.low, size);
    const count = floorDivide(first.high - second.low, size) - lowest + 1n;
    if (count > MOST_WRAPS) return [plus(gap, unknown('wraps'), size)];
    return Array.from({ length: Number(count) }, (_, at) =>
      minus(gap, (lowest + BigInt(at)) * size),
    );
  }

  private instanceOf(access: Access, nest: Loop[]): Instance {
    const key = [
      access.id,
      access.guard === undefined,
      ...nest.map(({ header }) => header.label),
    ].join('\n');
    if (!this.instances.has(key)) this.instances.set(key, this.describe(access, nest));
    return this.instances.get(key)!;
  }

  /** An access before an inner loop runs with its first iteration, and one after it with its last. */
  private describe(access: Access, nest: Loop[]): Instance {
    const { analysis } = this;
    const label = analysis.structure.homeOf(access.id);
    const index = analysis.evolutions.of(access.operands[0]).linear;
    const counters = nest.map((loop) => unknown(counterOf(loop)));
    const lasts = nest.map(({ header }) => unknown(`$${header.label}`));
    const assumed =
      access.guard === undefined ? [] : analysis.conditions.implied(access.guard, true);
    const limits = this.sureLimits(label, nest);
    const given = [index, ...counters, ...limits.flatMap((limit) => limit?.room ?? [])];
    const constraints = analysis.knownAt(label, given, true, assumed).slice(given.length);
    const outside = nest.find((loop) => !loop.labels.has(label));
    const isBefore = outside !== undefined && leadsTo(analysis, label, outside);
    nest.forEach((loop, level) => {
      if (level === 0) return;
      const [counter, last] = [counters[level], lasts[level]];
      constraints.push(minus(last, counter));
      if (!loop.labels.has(label))
        constraints.push(isBefore ? minus(fixed(0), counter) : minus(counter, last));
      const limit = limits[level];
      if (limit) constraints.push(minus(plus(fixed(-1), last, limit.step), limit.room));
    });
    return { index, constraints, counters, lasts };
  }

  /** For each inner loop of the nest: its limit, if that alone ends it, and it runs whenever a block does. */
  private sureLimits(label: string, nest: Loop[]): (Limit | undefined)[] {
    let runs = true;
    return nest.map((loop, level) => {
      if (level === 0) return undefined;
      runs &&= loop.labels.has(label) || this.isCertain(nest, level);
      const limit = this.analysis.trips.limitOf(loop);
      return runs && limit?.isSole ? limit : undefined;
    });
  }

  /** Whether each iteration of the loop around it runs a loop of the nest. */
  private isCertain(nest: Loop[], level: number): boolean {
    return (
      hasOneExit(nest[level - 1]) &&
      this.analysis.structure.runsEveryTime(nest[level].header.label, nest[level - 1])
    );
  }
}

/** Whether a block can lead to an inner loop within one iteration of the loop around both. */
export function leadsTo(
  { structure }: Pick<Analysis, 'structure'>,
  label: string,
  inner: Loop,
): boolean {
  const outer = structure.parentOf(inner)!;
  const before = new Set(structure.entriesOf(inner).map((block) => block.label));
  for (const each of before) {
    if (each !== outer.header.label)
      for (const from of structure.flow.predecessorsOf(each)) before.add(from.label);
  }
  return before.has(label);
}
