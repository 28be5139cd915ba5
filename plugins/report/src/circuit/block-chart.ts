/** One block's schedule as a picture: operations against cycles, and the time within them. */
import { isAccess, printOperation, stemOf } from '@cosyra/ir';
import type { BlockSchedule, Operation } from '@cosyra/ir';
import { counted, markup, pixels, roundTicks, shorten } from '@cosyra/page';
import type { Content, Markup } from '@cosyra/page';
import { isPlainLogic, type Bar } from './block-rows';
import { shortPlace } from './sources';

const WIDTH = 1080;
const LEFT = 330;
const TOP = 22;
const ROW = 16;
const WIDEST_CYCLE = 180;
const NARROWEST_BAR = 3;

export const OPERATION_COLOURS = {
  load: '#3f7cc4',
  store: '#8458b8',
  multiplication: '#dd8a1f',
  'other logic': '#5aa86c',
  'call or print': '#7b8594',
};

/** Lines of `usualFile` are given without its name. */
export function drawBlock(rows: Bar[][], schedule: BlockSchedule, usualFile?: string): Markup {
  const cycleWidth = Math.min(WIDEST_CYCLE, (WIDTH - LEFT - 10) / schedule.length);
  const x = (time: number) => pixels(LEFT + time * cycleWidth);
  const y = (row: number) => TOP + (row + 0.5) * ROW;
  const middles = new Map(rows.flatMap((bars, row) => bars.map((bar) => [bar, y(row)] as const)));
  const bottom = TOP + rows.length * ROW;
  const links = rows.map(([{ awaited, from }], row) =>
    awaited && middles.has(awaited)
      ? `M${x(awaited.to)} ${middles.get(awaited)}V${y(row)}H${x(from)}`
      : '',
  );
  return markup`<svg class="block" viewBox="0 0 ${WIDTH} ${bottom + 4}" role="img" aria-label="Operations against cycles">
${drawCycles(schedule, x, bottom)}<path d="${links.join('')}" fill="none" stroke="#9aa4b2"/>
${rows.map((bars, row) => drawRow(bars, x, y(row), usualFile))}</svg>`;
}

/** The stages of a pipeline, which run at the same time, are shaded in turn. */
function drawCycles(
  { length, pipeline }: BlockSchedule,
  x: (time: number) => number,
  bottom: number,
): Content {
  const band = (from: number, to: number, fill: string) =>
    markup`<path d="M${x(from)} ${TOP}H${x(to)}V${bottom}H${x(from)}z" fill="${fill}"/>`;
  const bands = [band(0, length, '#f6f7f9')];
  const interval = pipeline?.initiationInterval ?? length;
  for (let cycle = interval; cycle < length; cycle += 2 * interval) {
    bands.push(band(cycle, Math.min(length, cycle + interval), '#e6edf7'));
  }
  const ticks = roundTicks(length, 25, 1);
  const lines = ticks.map((cycle) => `M${x(cycle)} ${TOP - 4}V${bottom}`).join('');
  const numbers = ticks
    .filter((cycle) => cycle < length)
    .map(
      (cycle) => markup`<text class="middle faint" x="${x(cycle + 0.5)}" y="14">${cycle}</text>`,
    );
  const caption = markup`<text class="end faint" x="${LEFT - 8}" y="14">cycle</text>`;
  return [bands, markup`<path d="${lines}" stroke="#cfd6df"/>`, caption, numbers];
}

function drawRow(bars: Bar[], x: (time: number) => number, y: number, usualFile?: string): Markup {
  const [{ operation }] = bars;
  const title = bars.length === 1 && markup`<title>${detail(bars[0])}</title>`;
  const label = bars.length === 1 ? describe(operation) : counted(bars.length, 'operation');
  const place =
    operation.location &&
    markup`<text class="end faint" x="${LEFT - 8}" y="${y + 4}">${shortPlace(operation.location, usualFile).slice(-18)}</text>`;
  const path = joinSpans(bars, x).map(([from, to]) => `M${from} ${y}H${pixels(to)}`);
  return markup`<g>${title}<text y="${y + 4}">${shorten(label, 27)}</text>${place}<path class="bar" d="${path}" stroke="${colourOf(operation)}"/></g>\n`;
}

/** Bars that touch are drawn as one, so a row's size is bounded by its pixels. */
function joinSpans(bars: Bar[], x: (time: number) => number): [number, number][] {
  const spans: [number, number][] = [];
  for (const bar of bars) {
    const from = x(bar.from);
    const to = Math.max(x(bar.to), from + NARROWEST_BAR);
    const last = spans.at(-1);
    if (last && from <= last[1]) last[1] = Math.max(last[1], to);
    else spans.push([from, to]);
  }
  return spans;
}

function detail({ operation, slot: { start, delay, resource } }: Bar): string {
  const timing = `cycle ${start}, ${delay.toFixed(2)} ns${resource ? `, on ${resource}` : ''}`;
  return `${shorten(printOperation(operation), 160)}\n${timing}`;
}

function describe(operation: Operation): string {
  const { opcode, id } = operation;
  if (isAccess(operation)) return `${opcode} ${operation.memory}`;
  if (operation.opcode === 'call') return `call ${operation.callee}`;
  return opcode === 'print' || stemOf(id) === opcode ? opcode : `${opcode} → ${stemOf(id)}`;
}

function colourOf(operation: Operation): string {
  const { opcode } = operation;
  if (opcode === 'load' || opcode === 'store') return OPERATION_COLOURS[opcode];
  if (opcode === 'mul') return OPERATION_COLOURS.multiplication;
  return OPERATION_COLOURS[isPlainLogic(operation) ? 'other logic' : 'call or print'];
}
