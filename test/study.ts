/** What the tests of `compare` and `worker` share. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parse } from 'csv-parse/sync';
import { cosyra, LAUNCHER } from './command';

export const graph = (weight) =>
  `digraph { a [weight=${weight}]; b [weight=4]; c [weight=3]; a -> c; }`;

export function platform(count) {
  const processors = Array.from({ length: count }, (_, at) => ({ name: `P${at}`, type: 'cpu' }));
  return JSON.stringify({ processorTypes: [{ name: 'cpu' }], processors });
}

/** Its pass logs each run beside the plugin, and stops at the seed 3 while a file `hold` is there. */
export const LOGGER = `const fs = require('node:fs');
module.exports = { name: 'logger', passes: [{ name: 'log', summary: 'Logs its seed.',
  async run(design, context) {
    fs.appendFileSync(__dirname + '/log', context.seed + ' ');
    while (context.seed === 3 && fs.existsSync(__dirname + '/hold')) {
      await new Promise((wake) => setTimeout(wake, 20));
    }
    context.metric('square', context.seed ** 2);
  } }] };`;

export const textIn = (...path) =>
  existsSync(join(...path)) ? readFileSync(join(...path), 'utf8') : '';

export const rowsIn = (...folder) => parse(textIn(...folder, 'compare.csv'), { columns: true });

export function compare(folder, line) {
  const result = cosyra(folder, 'compare', ...line.split(' '));
  const cached = Number(/(\d+) from the cache/.exec(result.stdout)?.[1]);
  return { ...result, cached, rows: rowsIn(folder, 'out') };
}

export async function until(holds) {
  for (let waited = 0; !holds(); waited += 20) {
    if (waited > 120_000) throw new Error(`still not so: ${holds}`);
    await sleep(20);
  }
}

const children = [];

afterAll(() => children.forEach((child) => child.kill('SIGKILL')));

/** Starts a program, and collects what it prints. */
export function background(cwd, command, ...words) {
  const child = spawn(command, words, { cwd });
  const kill = (signal = 'SIGKILL') => (child.kill(signal), handle.ended);
  const handle = { output: '', ended: once(child, 'close').then(([status]) => status), kill };
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => (handle.output += text));
  children.push(child);
  return handle;
}

export const start = (cwd, line) => background(cwd, process.execPath, LAUNCHER, ...line.split(' '));
