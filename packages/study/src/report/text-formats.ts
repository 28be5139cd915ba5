/** CSV, Markdown and LaTeX. In each, a name stays text whatever it holds. */
import { writeCsv } from '@cosyra/page';
import { metricNames, RUN_SECONDS, type Results, type Run } from '../results/results';
import type { Cell, Table } from './tables';

function writeRuns(
  { varied, runs }: Results,
  header: string[],
  cellsOf: (run: Run) => (string | number)[],
): string {
  const own = (run: Run) => varied.map((name) => run.varied[name] ?? '');
  const rows = runs.map((run) => [run.input, ...own(run), run.seed, run.status, ...cellsOf(run)]);
  return writeCsv(['input', ...varied, 'seed', 'status', ...header], rows);
}

/** It holds no times, so that the same study gives the same file. */
export function runsCsv(results: Results): string {
  const { runs, varied } = results;
  const metrics = metricNames(runs);
  const extras = Object.entries({
    bestKnown: (run: Run) => run.bestKnown?.value,
    failure: (run: Run) => run.failure,
  }).filter(([, cell]) => runs.some((run) => cell(run) !== undefined));
  const taken = ['input', ...varied, 'seed', 'status', 'bestKnown', 'failure'];
  const header = metrics.map((name) => (taken.includes(name) ? `metric.${name}` : name));
  return writeRuns(results, [...header, ...extras.map(([name]) => name)], (run) => [
    ...metrics.map((name) => (Object.hasOwn(run.metrics, name) ? run.metrics[name] : '')),
    ...extras.map(([, cell]) => cell(run) ?? ''),
  ]);
}

export function timesCsv(results: Results): string {
  return writeRuns(results, [RUN_SECONDS], ({ seconds }) => [seconds ?? '']);
}

export const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');

const markdown = (text: string): string =>
  oneLine(text).replace(/[\\`*_[\]<>|&~$#@]|:(?=\/\/)|(?<=www)\./g, '\\$&');

export function writeMarkdown({ name, description }: Results, tables: Table[]): string {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  const cell = ({ text, isBest }: Cell): string =>
    isBest ? `**${markdown(text)}**` : markdown(text);
  const blocks = tables.flatMap(({ title, caption, header, rows }) => [
    `## ${title}`,
    markdown(caption),
    [
      line(header.map(markdown)),
      line(header.map((_, at) => (at === 0 ? '---' : '---:'))),
      ...rows.map((row) => line(row.map(cell))),
    ].join('\n'),
  ]);
  return `${[`# ${markdown(name)}`, markdown(description), ...blocks].filter(Boolean).join('\n\n')}\n`;
}

const LATEX_WORDS: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
};

/** Braces keep `[` and `*` from the command that ends the row before, and dashes from joining. */
const latex = (text: string): string =>
  oneLine(text).replace(
    /[\\~^<>|&%$#_{}[\]*"`]|-(?=-)/g,
    (character) =>
      LATEX_WORDS[character] ??
      ('&%$#_{}'.includes(character) ? `\\${character}` : `{${character}}`),
  );

/** More rows than this do not fit on a page. */
const MOST_FLOATING_ROWS = 40;

export function writeLatex(tables: Table[]): string {
  const line = (cells: string[]): string => `${cells.join(' & ')} \\\\`;
  const cell = ({ text, isBest }: Cell): string =>
    isBest ? `\\textbf{${latex(text)}}` : latex(text);
  const blocks = tables.map(({ caption, header, rows }) => {
    const columns = `{l${'r'.repeat(header.length - 1)}}`;
    const title = `\\caption{${latex(caption)}}`;
    const head = ['\\toprule', line(header.map(latex)), '\\midrule'];
    const body = [...rows.map((row) => line(row.map(cell))), '\\bottomrule'];
    const lines =
      rows.length > MOST_FLOATING_ROWS
        ? [
            `\\begin{longtable}${columns}`,
            line([title]),
            ...head,
            '\\endfirsthead',
            ...head,
            '\\endhead',
            ...body,
            '\\end{longtable}',
          ]
        : [
            '\\begin{table}',
            '\\centering',
            title,
            `\\begin{tabular}${columns}`,
            ...head,
            ...body,
            '\\end{tabular}',
            '\\end{table}',
          ];
    return lines.join('\n');
  });
  return `% Needs \\usepackage{booktabs,longtable}.\n${blocks.join('\n\n')}\n`;
}
