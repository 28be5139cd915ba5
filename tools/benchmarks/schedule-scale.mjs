/**
 * Times the whole `schedule` command on generated graphs of growing size.
 *
 *     node tools/benchmarks/schedule-scale.mjs [TASKS...] [--set NAME=VALUE]... [--keep FOLDER]
 *         [--format dot|yaml|tgff] [--pass NAME]
 */
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

const require = createRequire(import.meta.url);
const { createRandom } = require('../../dist/node_modules/@cosyra/core');

const COSYRA = require.resolve('../../bin/cosyra.js');
const PRINT_USAGE =
  "data:text/javascript,process.on('exit',()=>console.log(JSON.stringify(process.resourceUsage())))";

const { values: options, positionals: sizes } = parseArgs({
  allowPositionals: true,
  options: {
    set: { type: 'string', multiple: true, default: ['processors=16'] },
    format: { type: 'string', default: 'dot' },
    pass: { type: 'string', default: 'heft' },
    keep: { type: 'string' },
  },
});

/** A square of layers, in which each task needs three of the layer before. */
function layeredGraph(tasks) {
  const random = createRandom(1, 'layered');
  const width = Math.ceil(Math.sqrt(tasks));
  const lines = [];
  for (let task = 0; task < tasks; task++) {
    lines.push(`t${task} [weight=${random.integer(1, 100)}]`);
    const layerBefore = (Math.floor(task / width) - 1) * width;
    for (let input = 0; input < 3 && layerBefore >= 0; input++) {
      const source = layerBefore + random.integer(0, width - 1);
      lines.push(`t${source} -> t${task} [weight=${random.integer(1, 100)}]`);
    }
  }
  return `digraph layered {\n${lines.join('\n')}\n}\n`;
}

function writeInput(tasks, folder) {
  const [dot, converted] = [join(folder, `${tasks}.dot`), join(folder, `${tasks}-converted`)];
  writeFileSync(dot, layeredGraph(tasks));
  if (options.format === 'dot') return dot;
  execFileSync(process.execPath, [
    COSYRA,
    'run',
    'convert',
    dot,
    '--set',
    `format=${options.format}`,
    '-o',
    converted,
  ]);
  return join(converted, `graph.${options.format}`);
}

function measure(tasks, folder) {
  const [input, output] = [writeInput(tasks, folder), join(folder, String(tasks))];
  const settings = options.set.flatMap((setting) => ['--set', setting]);
  const command = [
    COSYRA,
    'run',
    'schedule',
    input,
    '--use',
    `schedule=${options.pass}`,
    '-o',
    output,
  ];
  const start = performance.now();
  const printed = execFileSync(
    process.execPath,
    ['--import', PRINT_USAGE, ...command, ...settings],
    { encoding: 'utf8' },
  );
  const seconds = (performance.now() - start) / 1000;
  const usage = JSON.parse(printed.trim().split('\n').at(-1));
  const { steps, metrics } = JSON.parse(readFileSync(join(output, 'report.json'), 'utf8'));
  return {
    Tasks: tasks,
    Edges: metrics.edges,
    'Step `schedule`': `${steps.find(({ id }) => id === 'schedule').seconds.toFixed(2)} s`,
    'Whole command': `${seconds.toFixed(2)} s`,
    'Its processor time': `${((usage.userCPUTime + usage.systemCPUTime) / 1e6).toFixed(2)} s`,
    'Peak memory': `${Math.round(usage.maxRSS / 1024)} MB`,
    'report.html': `${Math.round(statSync(join(output, 'report.html')).size / 1024)} kB`,
  };
}

const folder = options.keep ?? mkdtempSync(join(tmpdir(), 'cosyra-scale-'));
mkdirSync(folder, { recursive: true });
try {
  const counts = sizes.length > 0 ? sizes.map(Number) : [10_000, 100_000];
  const rows = counts.map((tasks) => measure(tasks, folder));
  const titles = Object.keys(rows[0]);
  for (const cells of [titles, titles.map(() => '---'), ...rows.map(Object.values)]) {
    console.log(`| ${cells.join(' | ')} |`);
  }
} finally {
  if (!options.keep) rmSync(folder, { recursive: true });
}
