/** What simulation found: the Pareto set, and latency against load. */
import type { Emitter } from '@cosyra/core';
import type { Placements } from '@cosyra/ir';
import { formatNumber, markup, pixels, roundTicks, type Markup } from '@cosyra/page';

const [WIDTH, HEIGHT] = [1080, 400];
const [LEFT, RIGHT, TOP, BOTTOM] = [90, WIDTH - 40, 20, HEIGHT - 50];
const INK = '#3f7cc4';

interface Plot {
  title: string;
  file: string;
  picture: Markup;
}

interface Axis {
  title: string;
  startsAtZero: boolean;
}

export const simulationPlots: Emitter = {
  name: 'simulation-plots',
  summary:
    'Draws a Pareto set of placements as pareto.svg, and latency against load as latency.svg.',
  needs: ['placements'],
  automatic: 'on-success',
  emit({ placements }, context) {
    for (const { file, picture } of plotsOf(placements!))
      context.writeFile(file, `${picture.source}\n`);
  },
};

export function plotsOf(placements: Placements): Plot[] {
  const plots: Plot[] = [];
  const front = placements.flatMap(({ simulated }) =>
    simulated ? [[simulated.completionTime, simulated.energy]] : [],
  );
  if (front.length > 1) {
    const axes = ['Completion time', 'Energy'].map((title) => ({ title, startsAtZero: false }));
    plots.push({
      title: 'Pareto set',
      file: 'pareto.svg',
      picture: drawPlot(
        front.sort(([left], [right]) => left - right),
        axes,
        'steps',
      ),
    });
  }
  const curve = placements[0].loadCurve?.map(({ offered, latency }) => [offered, latency]) ?? [];
  if (curve.length > 0) {
    const axes = [
      'Offered load (flits for each core and unit of time)',
      'Mean latency of a packet',
    ].map((title) => ({ title, startsAtZero: true }));
    plots.push({
      title: 'Latency against load',
      file: 'latency.svg',
      picture: drawPlot(curve, axes, 'line'),
    });
  }
  return plots;
}

function scaleOf(
  values: number[],
  { startsAtZero }: Axis,
  from: number,
  to: number,
): { ticks: number[]; at(value: number): number } {
  const [least, most] = [startsAtZero ? 0 : Math.min(...values), Math.max(...values)];
  const margin = 0.06 * (most - least || most || 1);
  const [low, high] = [Math.max(0, least - margin), most + margin];
  const step = roundTicks(high - low, 8)[1];
  const first = Math.ceil(low / step);
  return {
    ticks: Array.from(
      { length: Math.floor(high / step) - first + 1 },
      (_, at) => (first + at) * step,
    ),
    at: (value) => pixels(from + ((to - from) * (value - low)) / (high - low)),
  };
}

/** With `numbers`, the points are not joined, but numbered from 1. */
export function drawPlot(
  points: number[][],
  [across, up]: Axis[],
  joins: 'line' | 'steps' | 'numbers',
): Markup {
  const x = scaleOf(
    points.map(([value]) => value),
    across,
    LEFT,
    RIGHT,
  );
  const y = scaleOf(
    points.map(([, value]) => value),
    up,
    BOTTOM,
    TOP,
  );
  const path = points.map(([one, other], at) =>
    at > 0 && joins === 'steps'
      ? `H${x.at(one)}V${y.at(other)}`
      : `${at > 0 ? 'L' : 'M'}${x.at(one)} ${y.at(other)}`,
  );
  const labels = points.map(([one, other], at) => {
    const crowd = points
      .slice(0, at)
      .filter((near) => Math.hypot(x.at(near[0]) - x.at(one), y.at(near[1]) - y.at(other)) < 12);
    return markup`<text x="${pixels(x.at(one) + 8 + 12 * crowd.length)}" y="${pixels(y.at(other) + 4)}" fill="#1c2430" font-weight="${at === 0 ? 700 : 400}">${at + 1}</text>`;
  });
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${up.title} against ${across.title}" font-family="system-ui,sans-serif" font-size="12" fill="#5d6877">
<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>
${x.ticks.map((tick) => markup`<path d="M${x.at(tick)} ${TOP}V${BOTTOM}" stroke="#e6eaf0"/><text x="${x.at(tick)}" y="${BOTTOM + 16}" text-anchor="middle">${formatNumber(tick)}</text>`)}
${y.ticks.map((tick) => markup`<path d="M${LEFT} ${y.at(tick)}H${RIGHT}" stroke="#e6eaf0"/><text x="${LEFT - 8}" y="${y.at(tick) + 4}" text-anchor="end">${formatNumber(tick)}</text>`)}
<text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 10}" text-anchor="middle" fill="#1c2430">${across.title}</text>
<text transform="translate(16 ${(TOP + BOTTOM) / 2}) rotate(-90)" text-anchor="middle" fill="#1c2430">${up.title}</text>
${joins === 'numbers' ? labels : markup`<path d="${path.join('')}" fill="none" stroke="${INK}" stroke-width="1.5"/>`}
${points.map(([one, other]) => markup`<circle cx="${x.at(one)}" cy="${y.at(other)}" r="4" fill="${INK}"><title>${formatNumber(one)}, ${formatNumber(other)}</title></circle>`)}</svg>`;
}
