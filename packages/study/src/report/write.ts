/** Writes the files of a study. */
import { join } from 'node:path';
import type { Location } from '@cosyra/core';
import { compareMethods, type Comparison } from '../results/comparison';
import type { Results } from '../results/results';
import { printResults, writeWhole } from '../results/store';
import { writePage } from './page';
import { drawPlots } from './plots';
import { caseTable, summaryTable } from './tables';
import { runsCsv, timesCsv, writeLatex, writeMarkdown } from './text-formats';

export function writeReport(
  results: Results,
  folder: string,
  locations?: Record<string, Location>,
): { comparison: Comparison; files: string[] } {
  const files: string[] = [];
  const write = (name: string, text: string): void => {
    writeWhole(join(folder, name), text);
    files.push(name);
  };
  // The runs come first: they stand even if the chosen metric turns out not to exist.
  write('compare.json', printResults(results));
  write('compare.csv', runsCsv(results));
  write('compare-times.csv', timesCsv(results));
  const comparison = compareMethods(results, locations);
  const tables = [summaryTable(comparison), caseTable(comparison)];
  const plots = drawPlots(comparison);
  write('compare.md', writeMarkdown(results, tables));
  write('compare.tex', writeLatex(tables));
  for (const { file, svg } of plots) write(file, svg.source);
  write('compare.html', writePage(comparison, tables, plots, files));
  return { comparison, files };
}
