/** Takes the programs in examples/c through place and route for an iCE40 HX8K. */
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { load } from './noc-common.mjs';

const { formatMessage, runFlow } = load('core');
const FOLDER = fileURLToPath(new URL('../../examples/c', import.meta.url));

export const EXAMPLES = readdirSync(FOLDER)
  .filter((name) => name.endsWith('.c'))
  .map((name) => basename(name, '.c'));

/** The first function that is not static. A `main` only prints its results, so synthesis would leave nothing of it. */
function kernelOf(file) {
  return /^(?!static|typedef)\w[\w ]*?[ *](\w+)\(/m.exec(readFileSync(file, 'utf8'))?.[1] ?? 'main';
}

/** `example` is a name in examples/c, or the path of a .c file. */
export function compile(example, { set, ...request }) {
  const file = example.endsWith('.c') ? example : join(FOLDER, `${example}.c`);
  return runFlow({
    flow: 'c-to-verilog',
    inputs: [file],
    set: { top: kernelOf(file), target: 'ice40', 'verify.calls': 1, ...set },
    ...request,
  });
}

/** Gives the run's metrics, and the critical path. There is no `megahertz` if the design does not fit. */
export async function route(example, request) {
  const { report, files } = await compile(example, {
    ...request,
    set: { ...request.set, synthesize: true },
  });
  const messages = report.messages.map(formatMessage).join('\n');
  if (report.metrics.megahertz === undefined) {
    if (/does not fit/.test(messages)) return report.metrics;
    throw new Error(messages);
  }
  const [, table] = [...files].find(([name]) => name.endsWith('critical-path.csv'));
  const stops = table
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  return {
    ...report.metrics,
    path: stops.map(([arrival, , name]) => `${name} ${Number(arrival).toFixed(1)}`).join(', '),
  };
}
