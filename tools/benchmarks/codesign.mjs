/** Takes C programs through the flow `codesign`, and holds what `make -s run` prints to gcc. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { findPrograms, runNatively } from './c-suite.mjs';
import { countTables, runCosyra, runMake } from './mixed.mjs';
import { printTable } from './table.mjs';

const USAGE = `usage: node tools/benchmarks/codesign.mjs FOLDER [options]
  --shares A,B   further limits on the area, as shares of what the fastest design takes (default 0.5)
  --only NAME    one program; may be repeated
  --luts         also counts the fastest design's look-up tables with Yosys`;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    shares: { type: 'string', default: '0.5' },
    only: { type: 'string', multiple: true },
    luts: { type: 'boolean' },
  },
});
if (positionals.length !== 1) {
  console.error(USAGE);
  process.exit(2);
}
const scratch = mkdtempSync(join(tmpdir(), 'cosyra-codesign-'));
const out = join(scratch, 'out');
const whole = (value) => Math.round(value).toLocaleString('en');

function measure({ names, files }) {
  const { metrics } = runCosyra('codesign', files, out);
  if (runMake(out, scratch).output !== runNatively(files, scratch).output)
    throw new Error(`${files[0]} differs from gcc`);
  const row = {
    ...{
      program: names[1],
      'software alone': whole(metrics.softwareOnlyCycles),
      'tasks in hardware': `${metrics.hardwareTasks} of ${metrics.tasks}`,
    },
    ...{
      cycles: whole(metrics.cycles),
      'speed-up': metrics.speedup.toFixed(2),
      LUTs: whole(metrics.area),
    },
    ...(options.luts && { 'by Yosys': whole(countTables(out)) }),
  };
  for (const share of options.shares.split(',').filter(Boolean)) {
    const { speedup, area } = runCosyra('codesign', files, out, [
      `area=${Math.round(share * metrics.area)}`,
    ]).metrics;
    row[`within ${share} of those`] = `${speedup.toFixed(2)} on ${whole(area)}`;
  }
  console.error(Object.values(row).join(' | '));
  return row;
}

try {
  printTable(
    findPrograms(positionals[0])
      .filter(({ names }) => options.only?.some((name) => names.includes(name)) ?? true)
      .map(measure),
  );
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
