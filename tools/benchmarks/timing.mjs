/** How many of the examples meet the clock that they were compiled for, once they are routed on an iCE40 HX8K. */
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { EXAMPLES, route } from './examples.mjs';
import { printTable } from './table.mjs';

const GOAL = 0.9;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    clocks: { type: 'string', default: '10,20' },
    seed: { type: 'string', default: '1' },
  },
});

const rows = [];
for (const example of positionals.length > 0 ? positionals : EXAMPLES) {
  for (const clock of options.clocks.split(',').map(Number)) {
    const { cycles, logicCells, routedPeriod, slack, path } = await route(example, {
      set: { clock },
      seed: Number(options.seed),
    });
    rows.push({
      example: basename(example, '.c'),
      'asked (ns)': clock,
      'routed (ns)': routedPeriod?.toFixed(1) ?? '-',
      met: slack === undefined ? 'does not fit' : slack >= 0 ? 'yes' : 'NO',
      cycles,
      cells: logicCells ?? '-',
    });
    console.error(Object.values(rows.at(-1)).join(' '), path ?? '');
  }
}
printTable(rows);
const [met, missed] = ['yes', 'NO'].map(
  (verdict) => rows.filter((row) => row.met === verdict).length,
);
console.log(`\n${met} of the ${met + missed} that fit meet their clock.`);
if (met < GOAL * (met + missed)) process.exitCode = 1;
