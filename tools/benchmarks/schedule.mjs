/** Runs the `schedule` flow on folders of task graphs, and compares with the best known makespans. */
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';

const USAGE = `usage: node tools/benchmarks/schedule.mjs FOLDER... [options]
  --set NAME=VALUE   a parameter of the flow
  --pass NAME        the pass for the step 'schedule'
  --plugin PATH      a plugin that supplies it
  --add-processor    run each listed instance again with one processor more
  --rows FILE        also write every run, tab-separated
A folder's best-known.tsv (instance, parameters, value, proven_optimal) lists the runs.
Without one, every .stg and .dot file in the folder is run.`;

const { formatMessage, runFlow } = createRequire(import.meta.url)(
  '../../dist/node_modules/@cosyra/core',
);

const { values: options, positionals: folders } = parseArgs({
  allowPositionals: true,
  options: {
    set: { type: 'string', multiple: true, default: [] },
    pass: { type: 'string' },
    plugin: { type: 'string', multiple: true },
    'add-processor': { type: 'boolean' },
    rows: { type: 'string' },
  },
});

function listInstances(folder) {
  const list = join(folder, 'best-known.tsv');
  if (!existsSync(list)) {
    return readdirSync(folder, { recursive: true })
      .filter((name) => /\.(stg|dot)$/.test(name))
      .sort()
      .map((name) => ({ path: join(folder, name) }));
  }
  const lines = readFileSync(list, 'utf8').trim().split(/\r?\n/);
  const [header, ...rows] = lines.map((line) => line.split('\t'));
  return rows.map((row) => {
    const cell = (column) => row[header.indexOf(column)] ?? '';
    return {
      path: join(folder, cell('instance')),
      processors: /\bprocessors=(\d+)/.exec(cell('parameters'))?.[1],
      best: Number(cell('value')) || undefined,
      isProven: /^(yes|listed as optimal)/.test(cell('proven_optimal')),
    };
  });
}

async function run(instance) {
  const { path, processors } = instance;
  const settings = processors ? [`processors=${processors}`, ...options.set] : options.set;
  const { report } = await runFlow({
    flow: 'schedule',
    inputs: [path],
    set: settings.map((setting) => {
      const [name, ...value] = setting.split('=');
      return { name, value: value.join('=') };
    }),
    use: options.pass ? { schedule: options.pass } : {},
    plugins: options.plugin,
  });
  const seconds = report.steps.find(({ id }) => id === 'schedule')?.seconds ?? 0;
  const result = { ...instance, ...report.metrics, seconds };
  const fault =
    report.status === 'ok' ? contradiction(result) : report.messages.map(formatMessage).join('\n');
  if (fault) console.error(`${path} (${settings.join(' ')}): ${fault}`);
  return { ...result, status: fault ? 'failed' : 'ok' };
}

/** The known values come from elsewhere, so they check the judge in turn. */
function contradiction({ makespan, lowerBound, best, isProven }) {
  if (isProven && makespan < best) return `the makespan ${makespan} beats the optimum ${best}`;
  if (lowerBound > best) return `the lower bound ${lowerBound} exceeds the known value ${best}`;
  return undefined;
}

/** Counts the runs that a run of the same graph on fewer processors beats. */
function countAnomalies(runs) {
  const beats = (other, { path, processors, makespan }) =>
    other.path === path &&
    Number(other.processors) < Number(processors) &&
    other.makespan < makespan;
  const anomalies = runs.filter((each) => runs.some((other) => beats(other, each)));
  return `${anomalies.length} of ${runs.length}`;
}

function summarise(name, runs, widened) {
  const valid = runs.filter(({ status }) => status === 'ok');
  const known = valid.filter(({ best }) => best);
  const proven = known.filter(({ isProven }) => isProven);
  const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
  const percent = (share) => (Number.isFinite(share) ? `${(100 * share).toFixed(2)}%` : '-');
  const excessOf = ({ makespan, best }) => makespan / best - 1;
  const excesses = known.map(excessOf);
  const open = known.filter(({ isProven }) => !isProven);
  return {
    Set: name,
    Valid: `${valid.length} of ${runs.length}`,
    'Mean excess': percent(mean(excesses)),
    Worst: percent(Math.max(...excesses)),
    'Optima reached': `${proven.filter((each) => each.makespan === each.best).length} of ${proven.length}`,
    'Worst over an open value': percent(Math.max(...open.map(excessOf))),
    'Open values beaten': `${open.filter((each) => excessOf(each) < 0).length} of ${open.length}`,
    'Worse than on fewer processors': countAnomalies([...runs, ...widened]),
    'Proven by our bound': valid.filter(({ provenOptimal }) => provenOptimal).length,
    'Bound / best known': percent(mean(known.map(({ lowerBound, best }) => lowerBound / best))),
    'Mean ms': (1000 * mean(runs.map(({ seconds }) => seconds))).toFixed(1),
  };
}

function refuse(message) {
  console.error(message);
  process.exit(2);
}

if (folders.length === 0) refuse(USAGE);
const everyRun = [];
const summaries = [];
for (const folder of folders) {
  const instances = existsSync(folder) ? listInstances(folder) : [];
  if (instances.length === 0) refuse(`${folder}: error: there are no task graphs here`);
  const runs = [];
  for (const instance of instances) runs.push(await run(instance));
  const widened = [];
  for (const { path, processors } of options['add-processor'] ? instances : []) {
    if (processors) widened.push(await run({ path, processors: Number(processors) + 1 }));
  }
  everyRun.push(...runs, ...widened);
  summaries.push(summarise(basename(folder), runs, widened));
}

const titles = Object.keys(summaries[0]);
for (const cells of [titles, titles.map(() => '---'), ...summaries.map(Object.values)]) {
  console.log(`| ${cells.join(' | ')} |`);
}
if (options.rows) {
  const columns = ['path', 'processors', 'status', 'makespan', 'lowerBound', 'best', 'seconds'];
  const rows = [columns, ...everyRun.map((each) => columns.map((column) => each[column]))];
  writeFileSync(options.rows, rows.map((row) => `${row.join('\t')}\n`).join(''));
}
process.exitCode = everyRun.every(({ status }) => status === 'ok') ? 0 : 1;
