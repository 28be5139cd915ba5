/** Gives each cell its width, and checks that all agree. */
import { COMPARISONS, isOneOf, shapeFault, WIDEST, type OperatorShape } from '@cosyra/ir';
import type { Exchange } from './exchange';
import { countIn, fail } from './lists';
import { isJoin, isSplit, type Cell, type Wire } from './net';
import { DEFAULT_WIDTH, widthIn, wordsIn } from './vocabulary';

export const widthOn = ({ isData, from }: Wire): number => (isData ? from.width : 0);

export function shapeOf({ operator, width, inputs, arity, node }: Cell): OperatorShape {
  return {
    operator: operator!,
    width,
    operandWidths: inputs.slice(0, arity).map(widthOn),
    low: countIn(node, 'low', WIDEST) ?? 0,
  };
}

/** A constant's value, or a delay's first token. */
export function valueOf({ kind, node, width }: Cell): bigint {
  return (
    wordsIn(node, kind === 'delay' ? 'initial' : 'value', width)[0] ??
    (kind === 'delay' ? 0n : fail('a constant needs a (value ...)', node))
  );
}

export function deduceWidths(cells: Cell[], exchange: Exchange): void {
  const known = new Set<Cell>();
  const pending = [...cells].reverse();
  for (let cell = pending.pop(); cell; cell = pending.pop()) {
    const width = known.has(cell)
      ? undefined
      : (widthIn(cell.node, exchange) ?? impliedWidth(cell, known));
    if (width === undefined) continue;
    cell.width = width <= WIDEST ? width : fail(`${cell.path} has over ${WIDEST} bits`, cell);
    known.add(cell);
    for (const wire of cell.outputs.flat()) pending.push(wire.to);
  }
  for (const cell of cells)
    if (!known.has(cell)) fail(`nothing gives ${cell.path} a width; add a (width ...)`, cell);
  cells.forEach(checkWidths);
}

/** The ports whose tokens it passes on. */
function carried(cell: Cell): Wire[] {
  if (isSplit(cell) || isJoin(cell)) return cell.inputs.slice(1, cell.arity);
  return ['output', 'copy', 'delay'].includes(cell.kind) ? cell.inputs.slice(0, 1) : [];
}

function impliedWidth(cell: Cell, known: Set<Cell>): number | undefined {
  const { kind, operator, inputs, arity, outputs } = cell;
  const isKnown = ({ isData, from }: Wire): boolean => !isData || known.has(from);
  const firstOf = (wires: Wire[]): number | undefined => wires.filter(isKnown).map(widthOn)[0];
  if (carried(cell).length > 0) return firstOf(carried(cell));
  if (kind === 'input')
    return outputs[0].length > 0 && !outputs[0].some(({ isData }) => isData) ? 0 : DEFAULT_WIDTH;
  if (kind === 'constant') return DEFAULT_WIDTH;
  if (kind === 'get' || kind === 'retrieve') return (cell.terminal ?? cell.array)!.width;
  if (!operator) return 0;
  const operands = inputs.slice(0, arity);
  if (isOneOf(COMPARISONS, operator)) return 1;
  if (operator === 'concat')
    return operands.every(isKnown) ? widthOn(operands[0]) + widthOn(operands[1]) : undefined;
  if (['zext', 'sext', 'slice'].includes(operator)) return undefined;
  return firstOf(
    operator === 'select'
      ? operands.slice(1)
      : ['shl', 'lshr', 'ashr'].includes(operator)
        ? [operands[0]]
        : operands,
  );
}

function checkWidths(cell: Cell): void {
  const { kind, width, inputs, arity, path, table } = cell;
  const demand = (found: number, wanted: number, where: Wire['edge'] | Cell): void => {
    if (found !== wanted) fail(`${path} has ${found} bits here where it needs ${wanted}`, where);
  };
  for (const wire of carried(cell)) demand(widthOn(wire), width, wire.edge);
  const stored = cell.terminal ?? cell.array;
  if (kind === 'get' || kind === 'retrieve') demand(width, stored!.width, cell);
  if (kind === 'put' || kind === 'update')
    demand(widthOn(inputs[arity - 1]), stored!.width, inputs[arity - 1].edge);
  if (['put', 'update', 'array', 'sync', 'cycle'].includes(kind)) cell.width = 0;
  if (kind === 'constant' || kind === 'delay') valueOf(cell);
  const fault = cell.operator && shapeFault(shapeOf(cell));
  if (fault) fail(fault, cell);
  const values = table?.flat() ?? [];
  if (
    new Set(values).size < values.length ||
    values.some((value) => BigInt.asUintN(widthOn(inputs[0]), value) !== value)
  )
    fail(`the values in the table of ${path} must differ, have no sign and fit its control`, cell);
  for (const { from, edge, isData } of cell.outputs.flat())
    if (isData && from.width === 0)
      fail(`${path} gives no value, so this must be a sequence edge`, edge);
}
