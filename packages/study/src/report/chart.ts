/** The frame that the plots share: scales, axes, marks and a legend, as SVG that stands alone. */
import { formatNumber, markup, pixels, roundTicks, shorten } from '@cosyra/page';
import type { Content, Markup } from '@cosyra/page';

export const WIDTH = 860;
export const INK = '#1c2430';

/** Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes and shapes serve print. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];
const DASHES = ['none', '8 4', '2 3', '10 3 2 3'];
const SHAPES = [
  'm-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0',
  'm-4.5-4.5h9v9h-9',
  'm0-6l6 10h-12',
  'm0-6l6 6l-6 6l-6-6',
  'm0 6l6-10h-12',
];

export interface Scale {
  from: number;
  to: number;
  ticks: number[];
  at(value: number): number;
}

export const colourOf = (method: number): string => COLOURS[method % COLOURS.length];

function linearTicks(low: number, high: number): number[] {
  const [, step] = roundTicks(high - low, 7);
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, at) => Number(((first + at) * step).toPrecision(12)));
}

function logarithmicTicks(low: number, high: number): number[] {
  const decades = Math.log10(high / low);
  const ticks: number[] = [];
  for (
    let power = Math.floor(Math.log10(low));
    10 ** power <= high;
    power += Math.ceil(decades / 8)
  ) {
    ticks.push(...(decades > 3 ? [1] : [1, 2, 5]).map((factor) => factor * 10 ** power));
  }
  return ticks.filter((tick) => tick >= low && tick <= high);
}

/** Holds `values` with a margin at each end. It is logarithmic if they span a factor of 8. */
export function scaleOf(values: number[], from: number, to: number, margin = 0.06): Scale {
  const least = values.reduce((one, other) => Math.min(one, other));
  const most = values.reduce((one, other) => Math.max(one, other));
  const isLogarithmic = least > 0 && most >= 8 * least;
  const [forth, back] = isLogarithmic ? [Math.log, Math.exp] : [Number, Number];
  const isFlat = most - least <= 1e-5 * Math.abs(most);
  const room = isFlat ? 0.05 * (Math.abs(most) || 1) : margin * (forth(most) - forth(least));
  const [low, high] = [forth(least) - room, forth(most) + room];
  return {
    from,
    to,
    ticks: (isLogarithmic ? logarithmicTicks : linearTicks)(back(low), back(high)),
    at: (value) => pixels(from + ((forth(value) - low) / (high - low)) * (to - from)),
  };
}

export function label(x: number, y: number, text: string, anchor = 'start'): Markup {
  return markup`<text x="${x}" y="${y}" dy="0.35em" text-anchor="${anchor}">${text}</text>`;
}

export function xAxis(scale: Scale, top: number, bottom: number, title: string): Content {
  const ticks = scale.ticks.map((tick) => [
    markup`<path d="M${scale.at(tick)} ${top}V${bottom}" stroke="#e3e7ed"/>`,
    label(scale.at(tick), bottom + 14, formatNumber(tick), 'middle'),
  ]);
  const line = markup`<path d="M${scale.from} ${bottom}H${scale.to}" stroke="${INK}"/>`;
  return [
    ticks,
    line,
    label((scale.from + scale.to) / 2, bottom + 38, shorten(title, 90), 'middle'),
  ];
}

export function yAxis(scale: Scale, left: number, right: number, title: string): Content {
  const ticks = scale.ticks.map((tick) => [
    markup`<path d="M${left} ${scale.at(tick)}H${right}" stroke="#e3e7ed"/>`,
    label(left - 8, scale.at(tick), formatNumber(tick), 'end'),
  ]);
  const name = label(-(scale.from + scale.to) / 2, 14, shorten(title, 48), 'middle');
  const line = markup`<path d="M${left} ${scale.from}V${scale.to}" stroke="${INK}"/>`;
  return [ticks, line, markup`<g transform="rotate(-90)">${name}</g>`];
}

export function mark(method: number, x: number, y: number, isHollow = false): Markup {
  const colour = colourOf(method);
  return markup`<path d="M${x} ${y}${SHAPES[method % SHAPES.length]}z" fill="${isHollow ? 'none' : colour}" stroke="${colour}" stroke-width="1.5"/>`;
}

export function curve(method: number, path: string): Markup {
  return markup`<path d="${path}" fill="none" stroke="${colourOf(method)}" stroke-width="2" stroke-dasharray="${DASHES[method % DASHES.length]}"/>`;
}

export function picture(title: string, height: number, body: Content): Markup {
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="${title}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="${INK}" style="max-width:${WIDTH}px"><rect width="${WIDTH}" height="${height}" fill="#fff"/>${body}</svg>\n`;
}
