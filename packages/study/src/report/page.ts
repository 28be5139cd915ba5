/** `compare.html`. */
import {
  code,
  counted,
  formatNumber,
  markup,
  note,
  table,
  textColumn,
  writeDocument,
} from '@cosyra/page';
import type { Content, Section, Tile } from '@cosyra/page';
import { textOf } from '../plan/experiment';
import { impossibleRuns, type Comparison } from '../results/comparison';
import type { Results, Run, RunName } from '../results/results';
import type { Plot } from './plots';
import { formatRatio, type Cell, type Table } from './tables';

const MOST_CASES = 1000;

export function describeRun({ input, varied, seed }: RunName): string {
  return [input, ...Object.entries({ ...varied, seed }).map((pair) => pair.join('='))].join(' ');
}

function tableSection({ title, caption, header, rows }: Table): Section {
  const show = ({ text, isBest }: Cell): Content => (isBest ? markup`<b>${text}</b>` : text);
  const columns = header.map((name, at) => ({
    title: name,
    cell: (row: Cell[]) => show(row[at]),
    isNumeric: at > 0,
  }));
  return { title, body: [note(caption), table(rows, columns, MOST_CASES)] };
}

function runSection(title: string, runs: Run[], describe: (run: Run) => string): Section[] {
  const columns = [textColumn('run', describeRun), textColumn('what happened', describe)];
  return runs.length > 0 ? [{ title, body: table(runs, columns) }] : [];
}

function tilesOf({ results, standings, cases, baseline, metric, signOf }: Comparison): Tile[] {
  const failed = results.runs.filter(({ failure }) => failure).length;
  // A method that failed on the hard cases must not lead on the strength of the easy ones.
  const mostSolved = Math.max(...standings.map(({ solved }) => solved));
  const [leader] = standings
    .flatMap(({ method, ratio, solved }) =>
      ratio && solved === mostSolved ? [{ method, ...ratio }] : [],
    )
    .sort((one, other) => signOf(metric) * (one.mean - other.mean));
  const size = `${counted(standings.length, 'method')}, ${counted(cases.length, 'case')}`;
  const tiles: Tile[] = [
    { label: 'Runs', value: formatNumber(results.runs.length), detail: size },
    { label: 'Failed runs', value: formatNumber(failed), tone: failed > 0 ? 'bad' : 'good' },
  ];
  if (!leader || standings.length < 2) return tiles;
  const detail = `${formatRatio(leader.mean)} of ${baseline}`;
  return [{ label: `Best ${metric}`, value: leader.method, detail }, ...tiles];
}

function setupSection(
  { cosyra, flow, settings, limits, analysis, runs }: Results,
  files: string[],
): Section {
  const set = Object.entries(settings).map(([name, value]) => `${name}=${textOf(value)}`);
  const seeds = new Set(runs.map(({ seed }) => seed)).size;
  const links = files.map((file) => markup`<a href="${file}">${file}</a>`);
  return {
    title: 'Setup',
    body: markup`<p>Cosyra ${cosyra} ran ${code(flow)}${set.length > 0 && [' with ', code(set.join(' '))]}
on ${counted(seeds, 'seed')}${seeds > 1 && `, taken as ${analysis.seedsAs}`}.
Each run had ${formatNumber(limits.seconds)} s and ${formatNumber(limits.megabytes)} MB.</p><nav>${links}</nav>`,
  };
}

export function writePage(
  comparison: Comparison,
  [summary, cases]: Table[],
  plots: Plot[],
  files: string[],
): string {
  const { results, metric } = comparison;
  const { name, description, runs } = results;
  const sections = [
    ...runSection(
      'Better than a proven optimum',
      impossibleRuns(comparison),
      (run) => `${metric} is ${run.metrics[metric]}, and the optimum ${run.bestKnown?.value}`,
    ),
    tableSection(summary),
    ...plots.map(({ title, caption, svg }) => ({
      title,
      body: [note(caption), markup`<div class="scroll">${svg}</div>`],
    })),
    ...runSection(
      'Failed runs',
      runs.filter(({ failure }) => failure),
      (run) => `${run.failure}: ${run.message}`,
    ),
    tableSection(cases),
    setupSection(results, files),
  ];
  const header = markup`<h1>${name}</h1>${description ? note(description) : undefined}`;
  return writeDocument({
    title: `${name} · Cosyra study`,
    header,
    tiles: tilesOf(comparison),
    sections,
  }).source;
}
