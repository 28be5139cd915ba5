/**
 * Times how long the editor takes to open large diagrams in Chromium: from the start of the
 * navigation until the frame that shows every object, each time in a new browser context.
 *
 *     node tools/benchmarks/editor.mjs [ROUNDS]
 */
/* global document, requestAnimationFrame */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { root } from '../build/workspace.mjs';
import { printTable } from './table.mjs';

const { startEditor } = createRequire(join(root, 'dist', 'core.js'))('@cosyra/editor');
const rounds = Number(process.argv[2] ?? 5);

/** Rows of processes. Each feeds the next in its row, and every third also one in the row below. */
function designOf(processes, isPlaced) {
  const columns = Math.ceil(Math.sqrt(processes));
  const numbers = Array.from({ length: processes }, (_, at) => at);
  const flows = numbers
    .flatMap((at) => [
      ...((at + 1) % columns ? [[at, at + 1]] : []),
      ...(at % 3 ? [] : [[at, at + columns + 1]]),
    ])
    .filter(([, to]) => to < processes);
  const bodyOf = (at) =>
    flows.flatMap(([from, to], flow) =>
      to === at ? `x = x + receive(f${flow});` : from === at ? `send(f${flow}, x);` : [],
    );
  const places = numbers.map(
    (at) => `/p${at} at ${240 * (at % columns)} ${180 * Math.floor(at / columns)};`,
  );
  const lines = [
    'picsil 1; design large;',
    ...numbers.map(
      (at) => `process p${at} seqbegin boolean{0:7} x; ${bodyOf(at).join(' ')} seqend`,
    ),
    ...flows.map(([from, to], flow) => `flow discrete boolean{0:7} f${flow}: p${from} -> p${to};`),
    ...(isPlaced ? ['layout {', ...places, '}'] : []),
  ];
  return { text: lines.join('\n'), objects: processes + flows.length };
}

/** Runs in the page, before its own script. */
function watchFor(objects) {
  const frameWhen = (holds) =>
    new Promise((resolve) => {
      const look = () =>
        holds() ? setTimeout(() => resolve(performance.now())) : requestAnimationFrame(look);
      requestAnimationFrame(look);
    });
  globalThis.times = Promise.all([
    frameWhen(() => document.querySelectorAll('[data-id]').length === objects),
    frameWhen(() => document.querySelector('.problems h2')),
  ]);
}

const folder = mkdtempSync(join(tmpdir(), 'cosyra-'));
const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], {
  encoding: 'utf8',
}).trim();
const browser = await chromium.launch({ executablePath, args: ['--disable-gpu'] });
const tools = await browser.newBrowserCDPSession();

/** In milliseconds, for each of Chromium's processes and for this one, which is the server. */
async function processorTimes() {
  const { processInfo } = await tools.send('SystemInfo.getProcessInfo');
  const { user, system } = process.cpuUsage();
  return new Map([
    [process.pid, (user + system) / 1000],
    ...processInfo.map(({ id, cpuTime }) => [id, 1000 * cpuTime]),
  ]);
}

const rows = [];
for (const [processes, isPlaced] of [
  [2, true],
  [93, true],
  [93, false],
  [200, true],
  [200, false],
]) {
  const { text, objects } = designOf(processes, isPlaced);
  const file = join(folder, 'large.picsil');
  writeFileSync(file, text);
  const editor = await startEditor({ file });
  const times = [];
  for (let round = 0; round < rounds; round++) {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.addInitScript(watchFor, objects);
    // A new window has work of its own, which is not the editor's.
    await page.waitForTimeout(2000);
    const before = await processorTimes();
    await page.goto(editor.url);
    const shown = await page.evaluate(() => globalThis.times);
    const spent = [...(await processorTimes())].map(([id, time]) => time - (before.get(id) ?? 0));
    times.push([...shown, spent.reduce((sum, time) => sum + time)]);
    await page.close();
  }
  await editor.close();
  const median = (at) =>
    (times.map((each) => each[at]).sort((one, other) => one - other)[rounds >> 1] / 1000).toFixed(
      2,
    );
  rows.push({
    objects,
    processes,
    geometry: isPlaced ? 'in the file' : 'automatic',
    'drawn (s)': median(0),
    'checked (s)': median(1),
    'CPU (s)': median(2),
  });
}
await browser.close();
rmSync(folder, { recursive: true });
printTable(rows);
