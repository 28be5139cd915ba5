/** Which signal has which pad. Pads count from 1, counter-clockwise from the left end of the bottom side. */
import type { ChipPin } from '@cosyra/chip';
import {
  CheckError,
  findColumn,
  InputError,
  readTable,
  unknownName,
  type SourceFile,
} from '@cosyra/core';
import { writeCsv } from '@cosyra/page';

export const SIDES = ['bottom', 'right', 'top', 'left'] as const;
export type Side = (typeof SIDES)[number];
export type Frame = 'fit' | 'tiny';

export interface Pad {
  number: number;
  side: Side;
  /** Empty if it is unused. */
  signal: string;
  kind: ChipPin['direction'] | 'vdd' | 'gnd' | 'unused';
  /** Among the design's pins. */
  index?: number;
}

const PAD = /^pad$/i;
const SIGNAL = /^signal$/i;

const TINY_PADS = 40;
const FEWEST_PADS = 8;
const MOST_PADS = 2000;

/** The supplies reach the rows from these sides. No port can have a `!` in its name. */
const SUPPLY_PADS = [
  { signal: 'vdd!', kind: 'vdd', side: 'left' },
  { signal: 'gnd!', kind: 'gnd', side: 'right' },
] as const;

interface Wish {
  number: number;
  signal: string;
  refuse(message: string): InputError;
}

/** Signals that the file leaves out are spread over the free pads, in their order. */
export function assignPads(pins: ChipPin[], frame: Frame, file?: SourceFile): Pad[] {
  const signals = [
    ...SUPPLY_PADS,
    ...pins.map(({ name, direction }, index) => ({ signal: name, kind: direction, index })),
  ];
  const most = frame === 'tiny' ? TINY_PADS : MOST_PADS;
  if (signals.length > most)
    throw new CheckError(
      `the design needs ${signals.length} pads with its supplies, and the frame ${frame} has no more than ${most}`,
    );
  const wishes = file ? readWishes(file, most) : [];
  const needed = Math.max(
    frame === 'tiny' ? most : FEWEST_PADS,
    signals.length,
    ...wishes.map(({ number }) => number),
  );
  const perSide = Math.ceil(needed / SIDES.length);
  const pads = SIDES.flatMap((side, at) =>
    Array.from({ length: perSide }, (_, place): Pad => ({
      number: at * perSide + place + 1,
      side,
      signal: '',
      kind: 'unused',
    })),
  );

  const waiting = new Map(signals.map((each) => [each.signal as string, each]));
  for (const { number, signal, refuse } of wishes.filter((wish) => wish.signal !== '')) {
    const [pad, wanted] = [pads[number - 1], waiting.get(signal)];
    const names = signals.map((each) => each.signal);
    if (!wanted)
      throw refuse(
        names.includes(signal)
          ? `${signal} has a pad already`
          : unknownName('signal', signal, names),
      );
    if (pad.signal !== '') throw refuse(`pad ${number} is taken by ${pad.signal}`);
    if ('side' in wanted && wanted.side !== pad.side)
      throw refuse(
        `${signal} must be on the ${wanted.side} side, and pad ${number} of ${pads.length} is at the ${pad.side}`,
      );
    Object.assign(pad, wanted);
    waiting.delete(signal);
  }
  const freePads = (): Pad[] => pads.filter(({ signal }) => signal === '');
  for (const supply of SUPPLY_PADS.filter(({ signal }) => waiting.delete(signal))) {
    const free = freePads().filter(({ side }) => side === supply.side);
    if (free.length === 0)
      throw new InputError(`leave a pad on the ${supply.side} side for ${supply.signal}`, {
        file: file!.path,
      });
    Object.assign(free[free.length >> 1], supply);
  }
  const free = freePads();
  [...waiting.values()].forEach((signal, at) =>
    Object.assign(free[Math.floor((at * free.length) / waiting.size)], signal),
  );
  return pads;
}

/** Without a header, each row starts with a pad and a signal. */
function readWishes(file: SourceFile, most: number): Wish[] {
  const { header, rows } = readTable(file, {
    isHeader: (cells) => [PAD, SIGNAL].every((heading) => cells.some((cell) => heading.test(cell))),
    isData: ([first]) => /^\d+$/.test(first),
    comment: /#.*/,
    isTyped: true,
  });
  const columns = header ? [PAD, SIGNAL].map((heading) => findColumn(header, heading)) : [0, 1];
  return rows.flatMap(({ cells, location }) => {
    const refuse = (message: string): InputError => new InputError(message, location);
    const [pad = '', signal] = columns.map((column) => cells.at(column));
    if (PAD.test(pad) || (pad === '' && !signal)) return [];
    const number = /^\d+$/.test(pad) ? Number(pad) : 0;
    if (number < 1 || number > most || signal === undefined)
      throw refuse(`expected a pad from 1 to ${most}, a comma and a signal`);
    return { number, signal, refuse };
  });
}

export function printPads(pads: Pad[]): string {
  return writeCsv(
    ['pad', 'signal', 'kind', 'side'],
    pads.map(({ number, signal, kind, side }) => [number, signal, kind, side]),
  );
}
