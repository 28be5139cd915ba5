import { parse } from 'csv-parse/sync';
import { XMLValidator } from 'fast-xml-parser';
import { writePage } from '../src/report/page';
import { drawPlots } from '../src/report/plots';
import { caseTable, summaryTable } from '../src/report/tables';
import { runsCsv, writeLatex, writeMarkdown } from '../src/report/text-formats';
import {
  compareMethods,
  impossibleRuns,
  performanceRatios,
  tradeOffs,
} from '../src/results/comparison';

/** For each method its costs by input; a list holds seeds, and null is a failed run. */
function resultsOf(costs, analysis = {}, nameOf = (at) => `g${at}`) {
  const runs = Object.entries(costs).flatMap(([method, row], index) =>
    row.flatMap((cell, at) =>
      [cell].flat().map((cost, seed) => ({
        ...{ input: nameOf(at), varied: { method }, seed, seconds: index + 1 },
        ...(cost === null
          ? { status: 'failed', failure: 'check', metrics: { cost: 1 } }
          : { status: 'ok', metrics: { cost } }),
      })),
    ),
  );
  return {
    ...{ name: 'study', description: '', flow: 'flow', settings: {}, varied: ['method'], runs },
    limits: { seconds: 1, megabytes: 1 },
    analysis: { methods: ['method'], maximise: [], seedsAs: 'repeats', ...analysis },
  };
}

const standingOf = (...given) => compareMethods(resultsOf(...given)).standings[1];

test('a method is set against the baseline, with the mean and p that SciPy gives', () => {
  const costs = { old: [10, 20, 40, 40, 7, 120, 5], new: [8, 18, 45, 20, 7, 90, null] };
  expect(standingOf(costs)).toMatchObject({
    ...{ solved: 6, wins: 4, ties: 1, losses: 1, p: 0.1875 },
    ratio: { mean: expect.closeTo(0.8198845723536787, 12) },
  });
  expect(standingOf(costs, { maximise: ['cost'] })).toMatchObject({ wins: 1, losses: 4 });
});

test('seeds are averaged or taken as cases, and a failed one spoils its case', () => {
  const costs = {
    old: [
      [4, 4],
      [4, 4],
    ],
    new: [
      [1, 3],
      [1, null],
    ],
  };
  expect(standingOf(costs)).toMatchObject({ solved: 1, ratio: { mean: 0.5 } });
  expect(standingOf(costs, { seedsAs: 'instances' })).toMatchObject({ solved: 3, wins: 3 });
});

test('a zero counts as a win or a tie, but spoils no ratio', () => {
  expect(standingOf({ old: [0, 3, 8], new: [0, 0, 2] })).toMatchObject({
    pairs: 2,
    wins: 2,
    ties: 1,
    ratio: { mean: 0.5 },
  });
});

test('the profile and the Pareto front follow the direction of the metric', () => {
  const costs = { a: [2, 8], b: [4, 2], c: [8, 8] };
  const [least, most] = [[], ['cost']].map((maximise) =>
    compareMethods(resultsOf(costs, { maximise })),
  );
  expect(performanceRatios(least).flat()).toEqual([1, 4, 1, 2, 4, 4]);
  expect(performanceRatios(most).flat()).toEqual([1, 4, 2, 4, 1, 1]);
  const dominated = (each) =>
    tradeOffs(each, 'runSeconds').points.map((point) => point.isDominated);
  expect([dominated(least), dominated(most)]).toEqual([
    [false, false, true],
    [false, true, false],
  ]);
});

test('a result below a proven optimum is singled out', () => {
  const results = resultsOf({ a: [5], b: [4] });
  for (const run of results.runs) run.bestKnown = { value: 5, isProven: true };
  expect(impossibleRuns(compareMethods(results))).toEqual([results.runs[1]]);
});

test.each([
  [{ a: [1], b: [1] }],
  [{ a: [0, 0], b: [0, -1] }],
  [{ a: [null], b: [null] }],
  [{ a: [1e-9, 1e12], b: [1e9, 1] }],
])('the plots of %j are sound', (costs) => {
  const comparison = compareMethods(resultsOf(costs));
  const page = writePage(
    comparison,
    [summaryTable(comparison), caseTable(comparison)],
    drawPlots(comparison),
    [],
  );
  expect(page).not.toMatch(/NaN|Infinity/);
});

test('names stay text in every format', () => {
  const name = '=1+1,"<script>|*a_b*\n\\input{x}%&';
  const results = resultsOf({ [name]: [1], '[b]': [2] }, {}, () => name);
  const comparison = compareMethods(results);
  const tables = [summaryTable(comparison), caseTable(comparison)];
  const plots = drawPlots(comparison);
  expect(parse(runsCsv(results))[1]).toEqual([`'${name}`, `'${name}`, '0', 'ok', '1']);
  expect(writeMarkdown(results, tables)).toContain(
    String.raw`| =1+1,"\<script\>\|\*a\_b\* \\input{x}%\& |`,
  );
  expect(writeLatex(tables)).toContain(
    String.raw`=1+1,{"}\textless{}script\textgreater{}\textbar{}{*}a\_b{*} \textbackslash{}input\{x\}\%\& &`,
  );
  expect(writeLatex(tables)).toContain('\n{[}b{]} &');
  expect(writePage(comparison, tables, plots, [])).not.toContain('<script');
  expect(plots.map(({ svg }) => XMLValidator.validate(svg.source))).toEqual([true, true, true]);
});
