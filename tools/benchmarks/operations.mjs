/** Runs each operation scheduler on the ExPRESS graphs, and compares with the known optima. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const USAGE = `usage: node tools/benchmarks/operations.mjs FOLDER [PASS...]
The folder's best-known.tsv (instance, parameters, value) lists the runs. The parameters
are as in goal=latency;MUL=2;ALU=1 or goal=MUL+ALU;latency<=9.`;
const PASSES = ['list', 'force-directed', 'sdc', 'milp'].map((method) => `${method}-operations`);

const { formatMessage, runFlow } = createRequire(import.meta.url)(
  '../../dist/node_modules/@cosyra/core',
);

const [folder, ...chosen] = process.argv.slice(2);
if (!folder || !existsSync(join(folder, 'best-known.tsv'))) {
  console.error(USAGE);
  process.exit(2);
}
const lines = readFileSync(join(folder, 'best-known.tsv'), 'utf8').trim().split(/\r?\n/);
const rows = lines.slice(1).map((line) => line.split('\t'));

async function run(pass, [instance, parameters, value]) {
  const latency = /latency<=(\d+)/.exec(parameters)?.[1];
  const units = parameters.match(/\b[A-Z]+=\d+/g)?.join(',');
  const { report } = await runFlow({
    flow: 'schedule-operations',
    inputs: [join(folder, instance)],
    set: latency ? { latency: Number(latency) } : units ? { units } : {},
    use: { schedule: pass },
  });
  const { metrics, status, steps, messages } = report;
  const [reached, optimum] = [latency ? metrics.units : metrics.latency, Number(value)];
  const { seconds = 0 } = steps.find(({ id }) => id === 'schedule') ?? {};
  const isSound = status === 'ok' && metrics.lowerBound <= optimum && optimum <= reached;
  if (!isSound) process.exitCode = 1;
  if (!isSound || (pass.startsWith('milp') && !(metrics.provenOptimal && seconds < 1))) {
    const figures = `${reached}, bound ${metrics.lowerBound}, optimum ${optimum}, ${seconds} s`;
    console.error(`${pass} ${instance} ${parameters}: ${figures}`, ...messages.map(formatMessage));
  }
  const goal = latency ? 'units' : units ? 'latency' : 'path';
  return { goal, excess: reached / optimum - 1, isProven: metrics.provenOptimal, seconds };
}

function score(runs, goal) {
  const own = runs.filter((each) => each.goal === goal);
  const mean = own.reduce((sum, { excess }) => sum + excess, 0) / own.length;
  const optima = own.filter(({ excess }) => excess === 0).length;
  return `${optima} of ${own.length}, +${(100 * mean).toFixed(1)}%`;
}

console.log('| Pass | No limit | Least latency | Fewest units | Proven | Total s | Longest s |');
console.log(`|${' --- |'.repeat(7)}`);
for (const pass of chosen.length > 0 ? chosen : PASSES) {
  const runs = [];
  for (const row of rows) runs.push(await run(pass, row));
  const times = runs.map(({ seconds }) => seconds);
  const cells = [
    `\`${pass}\``,
    ...['path', 'latency', 'units'].map((goal) => score(runs, goal)),
    runs.filter(({ isProven }) => isProven).length,
    times.reduce((sum, each) => sum + each, 0).toFixed(1),
    Math.max(...times).toFixed(2),
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
