/**
 * Replaces a loop that only counts with a formula for its final values. That turns division by
 * repeated subtraction, for one, into a division by a constant, which a pipeline can hold.
 */
import {
  AffineForms,
  Builder,
  constant,
  forEachUse,
  isComputation,
  jump,
  newBlock,
} from '@cosyra/ir';
import type { Func, Memory, Operand, ValueId } from '@cosyra/ir';
import {
  analyseEntered,
  between,
  boundsOf,
  firstValueOf,
  mergeDefinitions,
  neededBits,
  trimmed,
  windowOf,
} from '@cosyra/transform';
import type { Analysis, Definitions, EnteredLoop, Relation } from '@cosyra/transform';
import { areaModelOf } from '../cost/area';
import type { Technology } from '../timing/technology';
import { exitOf, isPlain } from './plain';

/** The share of the spare area that one division may take. */
const DIVIDER_SHARE = 1 / 8;

interface Count {
  loop: EnteredLoop;
  test: Relation;
  /** The sides of the test, and what each iteration adds to the moving one. */
  moving: Operand;
  bound: Operand;
  step: bigint;
  /** The highest bound, or the lowest when counting down, at which the counter cannot wrap round. */
  safeBound?: bigint;
  /** Whether the test would have let the first iteration run, as after the guard of a `while`. */
  isGuarded?: boolean;
  /** The most distance between the counter and the bound. */
  widest: bigint;
  /** For each value that is used afterwards, what an iteration adds to it. */
  strides: Map<ValueId, bigint>;
}

/** Returns how many loops it replaced. */
export function closeLoops(
  func: Func,
  tables: ReadonlyMap<string, Memory>,
  technology: Technology,
): number {
  const { analysis, loops } = analyseEntered(func, tables);
  const escaping = escapingValues(analysis);
  const { spare, perProductBit } = areaModelOf(technology);
  const isAffordable = ({ step, widest, strides }: Count): boolean => {
    const size = step < 0n ? -step : step;
    const bits = neededBits(between(128, 0n, widest), false);
    return (
      strides.size === 0 ||
      (size & (size - 1n)) === 0n ||
      perProductBit * bits ** 2 <= DIVIDER_SHARE * spare
    );
  };
  const counts = loops
    .flatMap((loop) => recognise(loop, analysis, escaping) ?? [])
    .filter(isAffordable);
  const definitions: Definitions = new Map();
  for (const count of counts) replace(count, analysis, definitions);
  if (counts.length > 0) mergeDefinitions(func, analysis.structure.values, definitions);
  return counts.length;
}

/** Those that are used outside their own block. */
function escapingValues({ structure }: Analysis): Set<ValueId> {
  const escaping = new Set<ValueId>();
  for (const block of structure.func.blocks) {
    forEachUse(block, (id) => {
      if (structure.homeOf(id) !== block.label) escaping.add(id);
    });
  }
  return escaping;
}

function recognise(
  loop: EnteredLoop,
  analysis: Analysis,
  escaping: Set<ValueId>,
): Count | undefined {
  const { structure, conditions, ranges } = analysis;
  const { header } = loop;
  if (!isPlain(loop) || !header.operations.every(isComputation)) return undefined;
  const [, test, ...others] = conditions.onEdge(header, header.label);
  if (!test || others.length > 0 || test.opcode === 'eq') return undefined;
  const isLeft = structure.isInvariant(test.right, loop);
  const [moving, bound] = isLeft ? [test.left, test.right] : [test.right, test.left];
  const strideOf = strideFinder(loop, analysis);
  const step = strideOf(moving);
  if (!step || !structure.isInvariant(bound, loop)) return undefined;
  if (test.opcode === 'ne' ? step * step !== 1n : step > 0n !== isLeft) return undefined;
  const results = [...header.phis, ...header.operations].filter(({ id }) => escaping.has(id));
  const strides = new Map(results.map(({ id }) => [id, strideOf(id)!]));
  if ([...strides.values()].includes(undefined!)) return undefined;

  const signed = test.opcode.startsWith('s');
  const all = windowOf(structure.values.widthOf(bound), signed);
  if (test.opcode === 'ne') return { loop, test, moving, bound, step, strides, widest: all.high };
  const [own, other] = [
    boundsOf(ranges.of(moving), signed),
    boundsOf(ranges.at(bound, header.label), signed),
  ];
  const overshoot = step - (test.opcode.endsWith('lt') ? (step > 0n ? 1n : -1n) : 0n);
  const safeBound = (step > 0n ? all.high : all.low) - overshoot;
  const isSafe = step > 0n ? other.high <= safeBound : other.low >= safeBound;
  const widest = step > 0n ? other.high - own.low : own.high - other.low;
  return {
    loop,
    test,
    moving,
    bound,
    step,
    strides,
    widest: widest < 0n ? 0n : widest,
    ...(isSafe ? { isGuarded: analysis.trips.constraintOf(loop) !== undefined } : { safeBound }),
  };
}

/** In the value's own width, so that wrapping round needs no proof. */
function strideFinder(
  loop: EnteredLoop,
  { structure, evolutions }: Analysis,
): (value: Operand) => bigint | undefined {
  const forms = new AffineForms(structure.values);
  return (value) => {
    const { terms, width } = forms.of(value);
    let stride = 0n;
    for (const [id, factor] of terms) {
      const phi = structure.phiOf(id);
      const step = structure.isInvariant(id, loop) ? 0n : phi && evolutions.stepOf(phi);
      if (step === undefined) return undefined;
      stride += factor * step;
    }
    return BigInt.asIntN(width, stride);
  };
}

/** Where the counter could wrap round, the loop stays for that case. */
function replace(count: Count, { structure }: Analysis, definitions: Definitions): void {
  const { loop, test, bound, step, safeBound, strides } = count;
  const { header, preheader } = loop;
  const { func, flow, values } = structure;
  const formula = newBlock(values.freshLabel(`${header.label}.closed`), jump(exitOf(header)));
  const builder = new Builder(values, formula.operations);
  builder.location = header.terminator.location;
  const first = (value: Operand): Operand => firstValueOf(value, loop, structure, builder)!;
  const repeats = countRepeats(count, first(count.moving), builder);
  const finals = new Map<Operand, Operand>();
  for (const [id, stride] of strides) {
    builder.name = id;
    const value = builder.binary(
      'add',
      first(id),
      builder.binary('mul', builder.resize(repeats, values.widthOf(id)), stride),
    );
    finals.set(id, value);
    definitions.set(id, [
      { label: header.label, value: id },
      { label: formula.label, value },
    ]);
  }
  for (const { incoming } of flow.block(exitOf(header)).phis)
    incoming[formula.label] = finals.get(incoming[header.label]) ?? incoming[header.label];
  func.blocks.push(formula);
  preheader.terminator = jump(formula.label);
  if (safeBound === undefined) return;
  builder.operations = preheader.operations;
  const sides = [bound, constant(values.widthOf(bound), safeBound)];
  const operand = builder.compute(
    test.opcode.startsWith('s') ? 'sle' : 'ule',
    1,
    step > 0n ? sides : sides.reverse(),
  );
  preheader.terminator = { kind: 'branch', operand, targets: [formula.label, header.label] };
}

/** How often the loop jumps back. */
function countRepeats(
  { test, bound, step, widest, isGuarded }: Count,
  first: Operand,
  builder: Builder,
): Operand {
  const [low, high] = step > 0n ? [first, bound] : [bound, first];
  const distance = builder.binary('sub', high, low);
  if (test.opcode === 'ne') return distance;
  const width = builder.widthOf(bound);
  const room = builder.binary('sub', distance, test.opcode.endsWith('lt') ? 1 : 0);
  const size = step < 0n ? -step : step;
  const stepsIn = (way: Operand): Operand =>
    builder.binary('udiv', trimmed(builder, way, between(width, 0n, widest + size)), size);
  if (isGuarded) return stepsIn(builder.binary('add', room, size));
  return builder.select(
    builder.binary(test.opcode, low, high),
    builder.binary('add', stepsIn(room), 1),
    constant(width, 0),
  );
}
