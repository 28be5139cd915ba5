/** The chip from above: each tile with its tasks, and the traffic between the tiles. */
import type { Design, Emitter } from '@cosyra/core';
import { Topology, type ChipTile } from '@cosyra/ir';
import { formatNumber, markup, pixels, shorten, type Content, type Markup } from '@cosyra/page';
import { slotsOf, type Slot } from './slots';

const TILE_WIDTH = 236;
const GAP = 44;
const HEAD = 30;
const ROW = 20;
const MOST_ROWS = 8;
const COLOURS = { processor: ['#dcebfb', '#3f7cc4'], accelerator: ['#dff2e2', '#3d9455'] };

const STYLE = markup`<style>
.chip text{font:12px system-ui,sans-serif;fill:#1c2430}.chip .name{font-weight:600}
.chip .faint{fill:#5d6877;font-size:11px}.chip .end{text-anchor:end}.chip .middle{text-anchor:middle}
</style>`;

export const chipPicture: Emitter = {
  name: 'chip-picture',
  summary: 'Draws the tiles of a chip with their tasks as chip.svg.',
  needs: ['stream', 'network', 'implementations'],
  automatic: 'on-success',
  emit(design, context) {
    if (design.stream!.chip) context.writeFile('chip.svg', `${drawChip(design).source}\n`);
  },
};

export function drawChip(design: Design): Markup {
  const { chip } = design.stream!;
  const topology = new Topology(design.network!);
  const slots = [...slotsOf(design).values()];
  const rows = Math.min(
    MOST_ROWS,
    Math.max(1, ...chip!.tiles.map(({ units }) => Object.keys(units).length)),
  );
  const height = HEAD + rows * ROW + 26;
  // Layers stand one below another.
  const [across, down] = [topology.size[0], topology.tileCount / topology.size[0]];
  const cornerOf = (place: number): number[] => [
    GAP / 2 + (place % across) * (TILE_WIDTH + GAP),
    GAP / 2 + Math.floor(place / across) * (height + GAP),
  ];
  const centreOf = (place: number): number[] =>
    cornerOf(place).map((value, axis) => value + (axis ? height : TILE_WIDTH) / 2);
  const places = [...Array(topology.tileCount).keys()];
  const [width, total] = [across * (TILE_WIDTH + GAP), down * (height + GAP)];
  const wires =
    chip!.network === 'bus'
      ? drawBus(places.map(centreOf), height, width)
      : drawLinks(design, topology, slots, centreOf);
  const tiles = places.map((place) => {
    const tile = chip!.tiles.find(({ position }) => topology.tileAt(position) === place);
    const [x, y] = cornerOf(place);
    const own = slots.filter((slot) => slot.tile === tile);
    return markup`<g transform="translate(${x} ${y})">${drawTile(tile, own, height, chip!.period)}</g>`;
  });
  return markup`<svg xmlns="http://www.w3.org/2000/svg" class="chip" viewBox="0 0 ${width} ${total}" width="${width}" height="${total}" style="max-width:${width}px;min-width:0" role="img">${STYLE}<rect width="${width}" height="${total}" fill="#fff"/>${wires}${tiles}</svg>`;
}

function drawTile(
  tile: ChipTile | undefined,
  slots: Slot[],
  height: number,
  period: number,
): Content {
  const frame = markup`width="${TILE_WIDTH}" height="${height}" rx="8"`;
  if (!tile)
    return markup`<rect ${frame} fill="#f5f6f8" stroke="#c9ced6" stroke-dasharray="4 3"/><text class="faint middle" x="${TILE_WIDTH / 2}" y="${height / 2 + 4}">free</text>`;
  const [fill, ink] = COLOURS[tile.kind];
  const busy = Math.min(1, slots.reduce((sum, { time }) => sum + time, 0) / period);
  const shown = slots.length > MOST_ROWS ? slots.slice(0, MOST_ROWS - 1) : slots;
  const lines = shown.map(({ task, time, voltage }, at) => {
    const y = HEAD + ROW * at + 12;
    const figures = `${formatNumber(Math.round(time))} cycles${voltage ? `, ${voltage} V` : ''}`;
    return markup`<text x="12" y="${y}">${shorten(task, 16)}<title>${task}</title></text><text class="faint end" x="${TILE_WIDTH - 12}" y="${y}">${figures}</text>`;
  });
  const rest =
    shown.length < slots.length &&
    markup`<text class="faint" x="12" y="${HEAD + ROW * shown.length + 12}">and ${slots.length - shown.length} more</text>`;
  const bar = (share: number, colour: string): Markup =>
    markup`<rect x="12" y="${height - 17}" width="${pixels(share * (TILE_WIDTH - 24))}" height="6" rx="3" fill="${colour}"/>`;
  return markup`<rect ${frame} fill="${fill}" stroke="${ink}"/><text class="name" x="12" y="20">${tile.name}</text><text class="faint end" x="${TILE_WIDTH - 12}" y="20">${Math.round(100 * busy)}% busy</text>${lines}${rest}${bar(1, '#fff')}${bar(busy, ink)}`;
}

/** A link is as thick as its share of the words, and is labelled with those of an iteration. */
function drawLinks(
  { application }: Design,
  topology: Topology,
  slots: Slot[],
  centreOf: (place: number) => number[],
): Content {
  const placeOf = (task: string): number =>
    topology.tileAt(slots.find((slot) => slot.task === task)!.tile.position);
  const loads = new Map<number, number>();
  for (const { from, to, volume = 0 } of application!.graphs[0].edges) {
    topology.route(placeOf(from), placeOf(to)).reduce((one, other) => {
      const channel = topology.channelBetween(Math.min(one, other), Math.max(one, other));
      loads.set(channel, (loads.get(channel) ?? 0) + volume);
      return other;
    });
  }
  const most = Math.max(1, ...loads.values());
  return [...topology.sources].map((source, channel) => {
    const [[x1, y1], [x2, y2]] = [centreOf(source), centreOf(topology.targets[channel])];
    const load = loads.get(channel) ?? 0;
    const [x, y] = y1 === y2 ? [(x1 + x2) / 2, y1 - 10] : [x1 + 22, (y1 + y2) / 2 + 4];
    const label =
      load > 0 && markup`<text class="faint middle" x="${x}" y="${y}">${formatNumber(load)}</text>`;
    const line = markup`<path d="M${x1} ${y1}L${x2} ${y2}" stroke="${load ? '#d08a1f' : '#dde2e9'}" stroke-width="${pixels(2 + (7 * load) / most)}"/>`;
    return source < topology.targets[channel] && [line, label];
  });
}

function drawBus(centres: number[][], height: number, width: number): Content {
  const below = (y: number): number => y + height / 2 + GAP / 3;
  const rows = [...new Set(centres.map(([, y]) => below(y)))];
  const path = [
    `M6 ${rows[0]}V${rows.at(-1)}`,
    ...rows.map((y) => `M6 ${y}H${width - GAP}`),
    ...centres.map(([x, y]) => `M${x} ${y}V${below(y)}`),
  ];
  return markup`<path d="${path.join('')}" fill="none" stroke="#d08a1f" stroke-width="4"/>`;
}
