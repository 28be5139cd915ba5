/** Delay models from the tables in `libraries`. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DELAY_MODEL, type DelayModel, type Service } from '@cosyra/core';
import type { Operator } from '@cosyra/ir';
import { parse } from 'yaml';

type Family = 'logic' | 'select' | 'add' | 'order' | 'equality' | 'shift' | 'multiply';

/** Delays by size. */
type Table = Record<number, number>;

interface Library extends Pick<DelayModel, 'registerOverhead' | 'memory' | 'area'> {
  delays: Record<Family, Table> & { subtract?: Table };
  multiplexer?: Table;
  decision?: Table;
}

const FAMILIES: Partial<Record<Operator, Family>> = {
  ...{ and: 'logic', or: 'logic', xor: 'logic', select: 'select' },
  ...{ add: 'add', sub: 'add', mul: 'multiply', eq: 'equality', ne: 'equality' },
  ...{ ult: 'order', ule: 'order', slt: 'order', sle: 'order' },
  ...{ shl: 'shift', lshr: 'shift', ashr: 'shift' },
};

export function libraryService(name: string, summary: string): Service<DelayModel> {
  return {
    token: DELAY_MODEL,
    name,
    summary,
    create: ({ home }) =>
      modelOf(
        name,
        parse(readFileSync(join(home, 'libraries', `${name}.yaml`), 'utf8')) as Library,
      ),
  };
}

function modelOf(name: string, library: Library): DelayModel {
  const { registerOverhead, memory, area, delays, multiplexer, decision } = library;
  const curves = new Map(
    Object.entries(FAMILIES).map(([operator, family]) => [
      operator,
      curveOf((operator === 'sub' && delays.subtract) || delays[family]),
    ]),
  );
  return {
    name,
    registerOverhead,
    memory,
    area,
    ...(multiplexer && { multiplexerDelay: curveOf(multiplexer) }),
    ...(decision && { decisionDelay: curveOf(decision) }),
    // An inverter merges into the look-up table next to it, and wiring is free.
    delay: (operator, width) => curves.get(operator)?.(width) ?? 0,
  };
}

function curveOf(table: Table): (size: number) => number {
  const points = Object.entries(table).map(([size, delay]): [number, number] => [
    Number(size),
    delay,
  ]);
  return (size) => interpolate(points, Math.max(size, points[0][0]));
}

function interpolate(points: [number, number][], width: number): number {
  if (points.length === 1) return points[0][1];
  const above = points.findIndex(([known], at) => at > 0 && known >= width);
  const upper = above < 0 ? points.length - 1 : above;
  const [[narrow, fast], [wide, slow]] = [points[upper - 1], points[upper]];
  return fast + ((slow - fast) * (width - narrow)) / (wide - narrow);
}
