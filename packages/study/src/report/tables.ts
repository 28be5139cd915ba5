/** The tables of a comparison as plain text, for each format to set in its own way. */
import { counted, formatNumber } from '@cosyra/page';
import { bestOf, type Comparison, type Standing } from '../results/comparison';
import { isClose, type Estimate } from '../results/statistics';

export interface Cell {
  text: string;
  isBest?: boolean;
}

/** The first column holds names, and the others figures. */
export interface Table {
  title: string;
  caption: string;
  header: string[];
  rows: Cell[][];
}

const NOTHING = '-';

export const formatRatio = (ratio: number): string =>
  ratio >= 0.01 && ratio < 1000 ? ratio.toFixed(3) : formatNumber(Number(ratio.toPrecision(3)));

const ratioText = (estimate?: Estimate): string =>
  estimate ? formatRatio(estimate.mean) : NOTHING;

function formatP(p: number | undefined): string {
  if (p === undefined) return NOTHING;
  return p < 0.001 ? '<0.001' : p.toFixed(3);
}

export function describeGoal({ metric, signOf }: Comparison, name = metric): string {
  return `${name} (${signOf(name) > 0 ? 'lower' : 'higher'} is better)`;
}

export function summaryTable(comparison: Comparison): Table {
  const { standings, baseline, cases, results } = comparison;
  const known = (at: number): number => cases.filter(({ runs }) => runs[at][0]?.bestKnown).length;
  const versus = (text: (standing: Standing) => string) => (standing: Standing) =>
    standing.method === baseline ? NOTHING : text(standing);
  type Column = [string, (standing: Standing, at: number) => string];
  const paired: Column[] = [
    ['ratio', ({ ratio }) => ratioText(ratio)],
    [
      '95% interval',
      versus(({ ratio }) => ratio?.interval?.map(formatRatio).join(' to ') ?? NOTHING),
    ],
    ['win/tie/loss', versus(({ wins, ties, losses }) => `${wins}/${ties}/${losses}`)],
    ['p', ({ p }) => formatP(p)],
  ];
  const toKnown: Column[] = [
    ['to best known', ({ toBestKnown }) => ratioText(toBestKnown)],
    ['reached', ({ reached }, at) => `${reached}/${known(at)}`],
  ];
  const columns: Column[] = [
    [results.analysis.methods.join('/') || 'flow', ({ method }) => method],
    ['solved', ({ solved }) => `${solved}/${cases.length}`],
    ...(standings.length > 1 ? paired : []),
    ...(standings.some((_, at) => known(at) > 0) ? toKnown : []),
    [
      'median s',
      ({ seconds }) =>
        seconds === undefined ? NOTHING : formatNumber(Number(seconds.toPrecision(3))),
    ],
  ];
  const isPartial = standings.some(({ pairs, wins, ties, losses }) => pairs < wins + ties + losses);
  const caption = [
    `${describeGoal(comparison)} on ${counted(cases.length, 'case')}.`,
    standings.length > 1 &&
      `Ratios are geometric means against ${baseline}, over the cases that both solved; ` +
        "p is from Wilcoxon's signed-rank test, with Holm's correction.",
    isPartial && 'Cases with a value of zero or less give no ratio.',
  ];
  return {
    title: 'Summary',
    caption: caption.filter(Boolean).join(' '),
    header: columns.map(([title]) => title),
    rows: standings.map((standing, at) =>
      columns.map(([, text]) => ({ text: text(standing, at) })),
    ),
  };
}

/** The folder that all the names start with. */
function commonFolder(names: string[]): string {
  let folder = /^\S*\//.exec(names[0])?.[0] ?? '';
  while (!names.every((name) => name.startsWith(folder))) folder = folder.replace(/[^/]*\/$/, '');
  return folder;
}

export function caseTable(comparison: Comparison): Table {
  const { cases, methods, values, metric, signOf } = comparison;
  const hasKnown = cases.some(({ bestKnown }) => bestKnown !== undefined);
  const folder = commonFolder(cases.map(({ runs }) => runs.flat()[0].input));
  const rows = cases.map(({ name, runs, bestKnown }, row) => {
    const best = bestOf(values[row], signOf(metric));
    const cells = values[row].map((value, at): Cell => {
      if (value !== undefined)
        return {
          text: formatNumber(value),
          isBest: methods.length > 1 && isClose(value, best ?? NaN),
        };
      return { text: runs[at].some(({ status }) => status !== 'ok') ? 'failed' : NOTHING };
    });
    const known = { text: bestKnown === undefined ? NOTHING : formatNumber(bestKnown) };
    return [{ text: name.slice(folder.length) }, ...(hasKnown ? [known] : []), ...cells];
  });
  const seeds = cases[0].runs[0].length;
  return {
    title: 'Cases',
    caption: `${describeGoal(comparison)}${seeds > 1 ? `, as the mean of ${seeds} seeds` : ''}.${methods.length > 1 ? ' The best of each case is bold.' : ''}`,
    header: ['case', ...(hasKnown ? ['best known'] : []), ...methods],
    rows,
  };
}
