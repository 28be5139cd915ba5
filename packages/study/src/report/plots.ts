/** The plots of a comparison. */
import { counted, markup, shorten, type Content, type Markup } from '@cosyra/page';
import { performanceRatios, tradeOffs, type Comparison } from '../results/comparison';
import { RUN_SECONDS } from '../results/results';
import { colourOf, curve, INK, label, mark, picture, scaleOf, WIDTH, xAxis, yAxis } from './chart';
import { describeGoal, formatRatio } from './tables';

const [LEFT, RIGHT, TOP, BOTTOM] = [90, 590, 14, 340];
const ROW = 24;
const LONGEST_NAME = 32;

export interface Plot {
  file: string;
  title: string;
  caption: string;
  svg: Markup;
}

export function drawPlots(comparison: Comparison): Plot[] {
  if (comparison.methods.length < 2) return [];
  const { pareto = [RUN_SECONDS] } = comparison.results.analysis;
  const others = [...new Set(pareto)].filter((name) => name !== comparison.metric);
  const fronts = others.map((other, at) => paretoPlot(comparison, other, at + 1));
  return [ratioPlot(comparison), profilePlot(comparison), ...fronts].filter(
    (plot) => plot !== undefined,
  );
}

function ratioPlot(comparison: Comparison): Plot | undefined {
  const { standings, baseline } = comparison;
  const values = standings.flatMap(({ ratio }) =>
    ratio ? [ratio.mean, ...(ratio.interval ?? [])] : [],
  );
  if (values.length === 0) return undefined;
  const bottom = TOP + ROW * standings.length + 8;
  const x = scaleOf([1, ...values], 250, WIDTH - 80);
  const rows = standings.map(({ method, ratio }, at) => {
    const y = TOP + ROW * (at + 0.5);
    const [low, high] = ratio?.interval?.map(x.at) ?? [];
    return [
      label(x.from - 10, y, shorten(method, LONGEST_NAME), 'end'),
      high > low &&
        markup`<path d="M${low} ${y - 4}v8m0-4H${high}m0-4v8" fill="none" stroke="${colourOf(at)}" stroke-width="1.5"/>`,
      ratio && mark(at, x.at(ratio.mean), y),
      label(x.to + 12, y, ratio ? formatRatio(ratio.mean) : 'no ratio'),
    ];
  });
  const title = `Ratios to ${baseline}`;
  const axis = xAxis(x, TOP, bottom, `${describeGoal(comparison)}, relative to ${baseline}`);
  const unity = markup`<path d="M${x.at(1)} ${TOP}V${bottom}" stroke="${INK}" stroke-dasharray="3 3"/>`;
  const caption = 'Geometric means, with their 95% confidence intervals.';
  return {
    file: 'compare-ratios.svg',
    title: 'Ratios',
    caption,
    svg: picture(title, bottom + 54, [axis, unity, rows]),
  };
}

/** A plot with two axes, and the methods' names beside it. */
function withLegend(
  title: string,
  body: Content,
  entries: [string, (x: number, y: number) => Content][],
): Markup {
  const legend = entries.map(([name, key], row) => {
    const y = TOP + ROW * (row + 0.5);
    return [key(RIGHT + 30, y), label(RIGHT + 52, y, shorten(name, LONGEST_NAME))];
  });
  return picture(title, Math.max(BOTTOM + 54, TOP + ROW * (entries.length + 1)), [body, legend]);
}

function profilePlot(comparison: Comparison): Plot | undefined {
  const { methods, cases, metric } = comparison;
  const ratios = performanceRatios(comparison);
  if (ratios.every((own) => own.length === 0)) return undefined;
  const worst = Math.max(1.01, ...ratios.map((own) => own.at(-1) ?? 1));
  const x = scaleOf([1, worst ** 1.04], LEFT, RIGHT, 0);
  const y = scaleOf([0, 102], BOTTOM, TOP, 0);
  const curves = ratios.map((own, at) => {
    const heights = new Map([[LEFT, BOTTOM]]);
    own.forEach((ratio, rank) => heights.set(x.at(ratio), y.at((100 * (rank + 1)) / cases.length)));
    const steps = [...heights].map(([left, top]) => `H${left}V${top}`).join('');
    return curve(at, `M${LEFT} ${heights.get(LEFT)}${steps}H${RIGHT}`);
  });
  const title = 'Performance profile';
  const axes = [
    xAxis(x, TOP, BOTTOM, `factor from the best ${metric} of each case`),
    yAxis(y, LEFT, RIGHT, 'cases within the factor (%)'),
  ];
  return {
    file: 'compare-profile.svg',
    title,
    caption:
      'The share of cases in which a method is within a factor of the best one. Higher is better; a failed case is never within.',
    svg: withLegend(
      title,
      [axes, curves],
      methods.map((name, at) => [name, (left, top) => curve(at, `M${left - 14} ${top}h30`)]),
    ),
  };
}

function paretoPlot(comparison: Comparison, other: string, number: number): Plot | undefined {
  const { methods, metric } = comparison;
  const { points, cases } = tradeOffs(comparison, other);
  if (points.length === 0) return undefined;
  const x = scaleOf(
    points.map((point) => point.x),
    LEFT,
    RIGHT,
  );
  const y = scaleOf(
    points.map((point) => point.y),
    BOTTOM,
    TOP,
  );
  const sign = comparison.signOf(other);
  const front = points
    .filter(({ isDominated }) => !isDominated)
    .sort((one, next) => sign * (one.x - next.x));
  const stairs = front.map((point) => `H${x.at(point.x)}V${y.at(point.y)}`).join('');
  const title = `${metric} against ${other}`;
  const body = [
    xAxis(x, TOP, BOTTOM, describeGoal(comparison, other)),
    yAxis(y, LEFT, RIGHT, describeGoal(comparison)),
    markup`<path d="M${x.at(front[0].x)} ${y.at(front[0].y)}${stairs}" fill="none" stroke="#8b95a3" stroke-dasharray="4 3"/>`,
    points.map((point) => mark(point.at, x.at(point.x), y.at(point.y), point.isDominated)),
  ];
  return {
    file: `compare-pareto-${number}.svg`,
    title: `Pareto plot of ${title}`,
    caption: `Means over the ${counted(cases, 'case')} that all these methods solved, geometric where every value is positive. Filled marks are on the Pareto front.`,
    svg: withLegend(
      title,
      body,
      points.map(({ at, isDominated }) => [
        methods[at],
        (left, top) => mark(at, left, top, isDominated),
      ]),
    ),
  };
}
