/** One block's schedule as a picture: a row for each operation, against cycles and the time in them. */
import { inputsOf, isAccess, isConstant, isWiring, printOperation, stemOf } from '@cosyra/ir';
import type { Block, BlockSchedule, Location, Operation, Slot, ValueId } from '@cosyra/ir';
import { roundTicks } from '../axis';
import { markup, pixels, type Content, type Markup } from '../markup';
import { shorten } from '../wording';
import { shortPlace } from './sources';

const WIDTH = 1080;
const LEFT = 330;
const TOP = 22;
const ROW = 16;
const WIDEST_CYCLE = 180;
export const MOST_OPERATIONS = 150;

export const OPERATION_COLOURS = {
  load: '#3f7cc4',
  store: '#8458b8',
  multiplication: '#dd8a1f',
  'other logic': '#5aa86c',
  'call or print': '#7b8594',
};

/** `from` and `to` are in cycles, with the part of a cycle's budget as the fraction. */
interface Bar {
  operation: Operation;
  slot: Slot;
  from: number;
  to: number;
  /** The operation whose result arrives last. */
  awaited?: Bar;
}

export function drawBlock(block: Block, schedule: BlockSchedule, budget: number): Markup {
  const file = placeOf(block)?.file;
  const bars = placeOperations(block, schedule, budget).slice(0, MOST_OPERATIONS);
  const cycleWidth = Math.min(WIDEST_CYCLE, (WIDTH - LEFT - 10) / schedule.length);
  const x = (time: number) => pixels(LEFT + time * cycleWidth);
  const middles = new Map(bars.map((bar, row) => [bar, TOP + (row + 0.5) * ROW]));
  const bottom = TOP + bars.length * ROW;
  const links = bars.map((bar) => {
    const { awaited, from } = bar;
    if (!awaited || !middles.has(awaited)) return '';
    return `M${x(awaited.to)} ${middles.get(awaited)}V${middles.get(bar)}H${x(from)}`;
  });
  return markup`<svg class="block" viewBox="0 0 ${WIDTH} ${bottom + 4}" role="img" aria-label="Schedule of ${block.label}">
${drawCycles(schedule, x, bottom)}<path d="${links.join('')}" fill="none" stroke="#9aa4b2"/>
${bars.map((bar) => drawBar(bar, x, middles.get(bar)!, file))}</svg>`;
}

export function placeOf({ terminator, operations }: Block): Location | undefined {
  return terminator.location ?? operations.find(({ location }) => location)?.location;
}

/** Wiring takes no time and gets no bar, so a value that is wired from another stands for that one. */
function placeOperations({ operations }: Block, schedule: BlockSchedule, budget: number): Bar[] {
  const bars: Bar[] = [];
  const producers = new Map<ValueId, Bar | undefined>();
  for (const operation of operations) {
    let awaited: Bar | undefined;
    for (const input of inputsOf(operation)) {
      const producer = isConstant(input) ? undefined : producers.get(input);
      if (producer && producer.to >= (awaited?.to ?? 0)) awaited = producer;
    }
    if (isWiring(operation)) {
      producers.set(operation.id, awaited);
      continue;
    }
    const slot = schedule.operations[operation.id];
    const { start, latency, delay, outputDelay = 0 } = slot;
    const from = Math.max(start, awaited?.to ?? 0);
    const to = latency > 0 ? start + latency + outputDelay / budget : from + delay / budget;
    const bar = { operation, slot, from, to, awaited };
    producers.set(operation.id, bar);
    bars.push(bar);
  }
  return bars.sort((one, other) => one.from - other.from);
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

function drawBar(
  { operation, slot, from, to }: Bar,
  x: (time: number) => number,
  y: number,
  usualFile?: string,
) {
  const { location } = operation;
  const title = [
    shorten(printOperation(operation), 160),
    `cycle ${slot.start}, ${slot.delay.toFixed(2)} ns${slot.resource ? `, on ${slot.resource}` : ''}`,
    ...(location ? [shortPlace(location)] : []),
  ];
  const width = pixels(Math.max(3, x(to) - x(from)));
  return markup`<g><title>${title.join('\n')}</title><text y="${y + 4}">${shorten(describe(operation), 27)}</text>${
    location &&
    markup`<text class="end faint" x="${LEFT - 8}" y="${y + 4}">${shortPlace(location, usualFile).slice(-18)}</text>`
  }<rect x="${x(from)}" y="${y - 5}" width="${width}" height="10" fill="${colourOf(operation)}"/></g>\n`;
}

function describe(operation: Operation): string {
  const { opcode, id } = operation;
  if (isAccess(operation)) return `${opcode} ${operation.memory}`;
  if (operation.opcode === 'call') return `call ${operation.callee}`;
  return opcode === 'print' || stemOf(id) === opcode ? opcode : `${opcode} → ${stemOf(id)}`;
}

function colourOf({ opcode }: Operation): string {
  if (opcode === 'load' || opcode === 'store') return OPERATION_COLOURS[opcode];
  if (opcode === 'mul') return OPERATION_COLOURS.multiplication;
  return OPERATION_COLOURS[
    opcode === 'call' || opcode === 'print' ? 'call or print' : 'other logic'
  ];
}
