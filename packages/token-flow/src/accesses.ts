/** Which accesses of arrays and terminals must keep their order, and whether they do. */
import { addForms, type AffineForm } from '@cosyra/ir';
import { isBackward, isConstruct, type Body } from './bodies';
import { fail } from './lists';
import type { Cell, Wire } from './net';
import { shapeOf, valueOf } from './widths';

const DEEPEST = 12;

export const isArrayAccess = ({ kind }: Cell): boolean => kind === 'retrieve' || kind === 'update';

/** The low bits of a value, as a sum of multiples of other values. */
function formOf({ from, output }: Wire, width: number, depth = 0): AffineForm {
  const zero: AffineForm = { width, offset: 0n, terms: new Map() };
  const opaque = { ...zero, terms: new Map([[`${from.path} ${output}`, 1n]]) };
  if (from.kind === 'constant') return { ...zero, offset: BigInt.asUintN(width, valueOf(from)) };
  if (from.width < width || depth > DEEPEST) return opaque;
  const operand = (at: number): AffineForm => formOf(from.inputs[at], width, depth + 1);
  const factor = from.inputs.findIndex(
    (wire, at) => at < from.arity && wire.from.kind === 'constant',
  );
  const constant = (): bigint => valueOf(from.inputs[factor].from);
  switch (from.operator ?? from.kind) {
    case 'add':
    case 'sub':
      return addForms(operand(0), operand(1), from.operator === 'add' ? 1n : -1n);
    case 'mul':
      return factor < 0 ? opaque : addForms(zero, operand(1 - factor), constant());
    case 'shl':
      return factor === 1 && constant() < width
        ? addForms(zero, operand(0), 1n << constant())
        : opaque;
    case 'slice':
      return shapeOf(from).low === 0 ? operand(0) : opaque;
    case 'sext':
      return from.inputs[0].from.width < width ? opaque : operand(0);
    case 'zext':
    case 'copy':
      return operand(0);
    default:
      return opaque;
  }
}

const FORMS = new WeakMap<Cell, AffineForm[]>();

function indicesOf(cell: Cell): AffineForm[] {
  return (
    FORMS.get(cell) ??
    FORMS.set(
      cell,
      cell.array!.bits.map((bits, at) => formOf(cell.inputs[at], bits)),
    ).get(cell)!
  );
}

/** For two accesses of one array: unless both read, or an index provably differs. */
export function mayCollide(first: Cell, second: Cell): boolean {
  if (first.kind === 'retrieve' && second.kind === 'retrieve') return false;
  return !indicesOf(first).some((form, at) => {
    const { offset, terms } = addForms(form, indicesOf(second)[at], -1n);
    return terms.size === 0 && offset !== 0n;
  });
}

/**
 * Within one pass through each body, a path must join any two that may collide. A set of accesses is a
 * bit mask, and each port has the set of those that are over, or ruled out, once it gives its token.
 */
export function checkOrder(sorted: Cell[], top: Body): void {
  const written = new Set(sorted.filter(({ kind }) => kind === 'update').map(({ array }) => array));
  const accesses = sorted.filter(
    (cell) =>
      cell.terminal || cell.kind === 'cycle' || (isArrayAccess(cell) && written.has(cell.array)),
  );
  const bits = new Map(accesses.map((cell, at) => [cell, 1n << BigInt(at)]));
  const within = new Map<Cell, bigint[]>();
  const gather = ({ parts }: Body): bigint =>
    parts.reduce((mask, part) => {
      if (!isConstruct(part)) return mask | (bits.get(part) ?? 0n);
      const masks = part.bodies.map(gather);
      for (const cell of part.cells) within.set(cell, masks);
      return masks.reduce((all, each) => all | each, mask);
    }, 0n);
  gather(top);
  const over = new Map<Cell, bigint>();
  const on = ({ from, output }: Wire): bigint => {
    const masks =
      from.kind === 'branch' || (from.kind === 'exit' && output === 0) ? within.get(from)! : [];
    return masks.reduce(
      (all, mask, at) => (from.kind === 'branch' && at === output ? all : all | mask),
      over.get(from)!,
    );
  };
  const earlier = new Map<unknown, { cells: Cell[]; mask: bigint }>();
  for (const cell of sorted) {
    const masks = cell.inputs.filter((wire) => !isBackward(wire)).map(on);
    const before =
      cell.kind === 'merge'
        ? masks[0] | masks.slice(1).reduce((all, mask) => all & mask)
        : masks.reduce((all, mask) => all | mask, 0n);
    over.set(cell, before | (bits.get(cell) ?? 0n));
    if (!bits.has(cell)) continue;
    const subject = cell.terminal ?? cell.array;
    const group =
      earlier.get(subject) ?? earlier.set(subject, { cells: [], mask: 0n }).get(subject)!;
    const rival =
      group.mask & ~before
        ? group.cells.find(
            (other) => !(before & bits.get(other)!) && (!cell.array || mayCollide(other, cell)),
          )
        : undefined;
    if (rival)
      fail(
        `nothing orders ${rival.path} and ${cell.path}, which both use '${subject?.name ?? 'time'}'; join them with a sequence edge`,
        cell,
      );
    group.cells.push(cell);
    group.mask |= bits.get(cell)!;
  }
}
