/** The chip from above: its cores to scale, and each bus around its cores and along its route. */
import { busLength, type Link, type Platform, type Rectangle } from '@cosyra/ir';
import {
  code,
  counted,
  formatNumber,
  markup,
  note,
  numberColumn,
  pixels,
  shorten,
  table,
  textColumn,
} from '@cosyra/page';
import type { Markup, Section } from '@cosyra/page';
import type { JudgedSchedule } from '../tasks/judged-schedule';

const SIDE = 560;
const MARGIN = 24;
/** Cores are drawn smaller by this, to open the channels between them. */
const CHANNEL = 5;
const RING_PITCH = 4;
const COLOURS = [
  '#c2410c',
  '#1d6fc4',
  '#17803d',
  '#9333b8',
  '#b58900',
  '#0e8f96',
  '#d1356f',
  '#5d6877',
];

export function floorplanSection({ platform, lanes, makespan }: JudgedSchedule): Section[] {
  if (!platform.processors.some(({ place }) => place)) return [];
  const buses = platform.links.filter(({ wires }) => wires);
  const swatch = (bus: Link) =>
    markup`<span style="color:${COLOURS[buses.indexOf(bus) % COLOURS.length]}">■</span> `;
  const list = table(buses, [
    textColumn('Bus', (bus) => [swatch(bus), code(shorten(bus.name, 40))]),
    textColumn('Cores', ({ connects }) => shorten(connects?.join(', ') ?? 'all', 100)),
    numberColumn('Length, mm', (bus) => busLength(platform, bus)),
    numberColumn(
      'Cycle',
      ({ type }) =>
        platform.wiring &&
        platform.wiring.width /
          (platform.linkTypes.find(({ name }) => name === type)!.bandwidth ?? 1),
    ),
    numberColumn('Busy, %', ({ name }) =>
      Math.round((100 * (lanes.find((lane) => lane.name === name)?.busy ?? 0)) / (makespan || 1)),
    ),
  ]);
  const caption = note(
    'A bus runs once around each of its cores. Thick lines are its route between them, and dots mark its contacts.',
  );
  return [
    {
      title: 'Floorplan',
      body: [
        markup`<div class="scroll">${drawFloorplan(platform, buses)}</div>`,
        ...(buses.length > 0 ? [caption, list] : []),
      ],
    },
  ];
}

function drawFloorplan({ processors }: Platform, buses: Link[]): Markup {
  const cores = processors.flatMap(({ name, place }) => (place ? { name, place } : []));
  const chip = [
    Math.max(...cores.map(({ place }) => place.x + place.width)),
    Math.max(...cores.map(({ place }) => place.y + place.height)),
  ];
  const scale = SIDE / Math.max(...chip);
  const [width, height] = chip.map((side) => Math.ceil(side * scale + 2 * MARGIN));
  const onPage = (shape: Rectangle, inset = 0): Rectangle => ({
    x: MARGIN + shape.x * scale + inset,
    y: height - MARGIN - (shape.y + shape.height) * scale + inset,
    width: Math.max(0, shape.width * scale - 2 * inset),
    height: Math.max(0, shape.height * scale - 2 * inset),
  });
  const box = (shape: Rectangle, style: Markup) =>
    markup`<rect x="${pixels(shape.x)}" y="${pixels(shape.y)}" width="${pixels(shape.width)}" height="${pixels(shape.height)}" ${style}/>`;
  const blocks = cores.map(({ name, place }) => {
    const shape = onPage(place, CHANNEL);
    const [x, y] = [pixels(shape.x + shape.width / 2), shape.y + shape.height / 2];
    return markup`<g><title>${name}</title>${box(shape, markup`fill="#e4eefa" stroke="#b7c3d3"`)}<text x="${x}" y="${pixels(y - 2)}" font-weight="600">${shorten(name, Math.max(3, Math.floor(shape.width / 8)))}</text><text x="${x}" y="${pixels(y + 12)}" fill="#5d6877">${formatNumber(place.width)} × ${formatNumber(place.height)}</text></g>\n`;
  });
  const rings = new Map<string, number>();
  const routes = buses.map(({ name, connects, wires }, number) => {
    const own = cores.filter((core) => connects?.includes(core.name) ?? true);
    const around = own.map((core) => {
      const ring = rings.get(core.name) ?? 0;
      rings.set(core.name, ring + 1);
      return box(
        onPage(core.place, CHANNEL + RING_PITCH * ring),
        markup`fill="none" stroke-width="2"`,
      );
    });
    // Buses in one channel, or at one contact, are drawn side by side.
    const shift = ((number % 3) - 1) * 3;
    const lines = wires!
      .map((wire) => onPage(wire))
      .map(
        ({ x, y, width, height }) =>
          markup`<path d="M${pixels(x + shift)} ${pixels(y + shift)}l${pixels(width)} ${pixels(height)}" stroke-width="3" stroke-linecap="square"/>`,
      );
    const dots = contactsOf(
      own.map(({ place }) => place),
      wires!,
      (1 + (number % 5)) / 6,
    )
      .map((point) => onPage(point))
      .map(
        ({ x, y }) =>
          markup`<circle cx="${pixels(x)}" cy="${pixels(y)}" r="${CHANNEL + 2}" stroke="#fff"/>`,
      );
    const colour = COLOURS[number % COLOURS.length];
    return markup`<g stroke="${colour}" fill="${colour}"><title>${name}</title>${around}${lines}${dots}</g>\n`;
  });
  const outline = box(
    onPage({ x: 0, y: 0, width: chip[0], height: chip[1] }, -CHANNEL),
    markup`fill="#fafbfc" stroke="#5d6877"`,
  );
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" style="width:${width}px;min-width:0;max-width:none" role="img" aria-label="Floorplan of ${counted(cores.length, 'core')}" font-family="system-ui,sans-serif" font-size="11" text-anchor="middle" fill="#1c2430">${outline}${blocks}${routes}<text x="${width / 2}" y="${height - 4}" fill="#5d6877">${formatNumber(chip[0])} × ${formatNumber(chip[1])} mm</text></svg>`;
}

/** Where a core touches another or a wire: a point this share of the way along what they have in common. */
function contactsOf(cores: Rectangle[], wires: Rectangle[], share: number): Rectangle[] {
  return cores.flatMap((core, at) =>
    [...cores.slice(0, at), ...wires].flatMap((other) => {
      const [x, y] = [Math.max(core.x, other.x), Math.max(core.y, other.y)];
      const [width, height] = [
        Math.min(core.x + core.width, other.x + other.width) - x,
        Math.min(core.y + core.height, other.y + other.height) - y,
      ];
      return Math.min(width, height) < -1e-9
        ? []
        : { x: x + share * width, y: y + share * height, width: 0, height: 0 };
    }),
  );
}
