import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run, tryRun } from '@cosyra/testkit';
import { takeInventory } from '../src/circuit/inventory';
import { profileCycles } from '@cosyra/ir';
import { reportPage } from '../src/page';
import { textOf } from './page-text';

const SOURCE = `#include <stdio.h>
int data[64];
__attribute__((noinline)) int digits(unsigned value) {
  int count = 0;
  do { count++; value >>= 3; } while (value);
  return count;
}
int main(void) {
  int total = 0;
  for (int i = 0; i < 64; i++) data[i] = i * i;
  for (int round = 0; round < 5; round++) {
    for (int i = 0; i < 20; i++)
      total += data[i] + data[(i * 3) & 63] + data[(i ^ round) + 30];
    total += digits(total);
  }
  printf("<b>%d</b>\\n", total);
  return 0;
}
`;

const folder = mkdtempSync(join(tmpdir(), 'cosyra-report-'));
const path = join(folder, 'sum.c');
const AS_WRITTEN = { set: { area: 0 }, skip: ['unroll', 'speculate-exits'] };
let result;

beforeAll(async () => {
  writeFileSync(path, SOURCE);
  result = await run('c-to-verilog', path, AS_WRITTEN);
});
afterAll(() => rmSync(folder, { recursive: true }));

test('the cycles that are shared out are those that were simulated', () => {
  const { functions, synthesis, verification } = result.design;
  const { cycles, loops } = profileCycles(functions, synthesis, verification.profile);
  expect(cycles).toBe(result.metrics.cycles);

  const at = (line) => loops.find(({ location }) => location.line === line);
  expect(at(11).cycles).toBeGreaterThan(at(12).cycles + at(5).cycles);
  expect(at(11).cycles + at(10).cycles).toBeLessThan(cycles);
});

test('each loop has its line, its interval, its trips and its limit', () => {
  const page = textOf(result);
  expect(page).toMatch(/sum\.c:10 for \(int i = 0; i &lt; 64;.*? 1 \d 1 × 64 /);
  expect(page).toMatch(/sum\.c:12 for \(int i = 0; i &lt; 20; i\+\+\) 2 \d 5 × 20 .*? resource: /);
  expect(page).toMatch(/sum\.c:11 for .*? 1 × 5 [\d,]+ [\d.]+% Not pipelined/);
  expect(page).toContain('sum.c:5 in digits');
  expect(page.indexOf('sum.c:11')).toBeLessThan(page.indexOf('sum.c:10'));
});

test('every link leads to a part of the page or to a file of the run', () => {
  const page = result.text('report.html');
  const links = [...page.matchAll(/href="(.*?)"/g)].map(([, address]) => address);
  expect(links).toEqual(expect.arrayContaining(['#block-0', './main.v']));
  for (const link of links) {
    if (link.startsWith('#')) expect(page).toContain(`id="${link.slice(1)}"`);
    else expect(result.report.files).toContain(link.slice(2));
  }
});

test('resources agree with the metrics', () => {
  const { operators } = takeInventory(result.design.hardware);
  const count = (name) => operators.find(({ kind }) => kind.startsWith(name)).count;
  expect(result.metrics).toMatchObject({ adders: count('Add'), multipliers: count('Mul') });
  expect(textOf(result)).toMatch(/Memory bits 2,048 1 memory.* data (\S+ )?RAM .*? 64 32 2,048/);
});

test("the program's output stays text", () => {
  expect(textOf(result)).toMatch(/Verification passed.*Output &lt;b&gt;\d+&lt;\/b&gt;/);
});

test('hardware that was not simulated is not called verified', async () => {
  const page = textOf(await run('c-to-verilog', path, { skip: ['verify'] }));
  expect(page).toContain('Verification not verified');
  expect(page).toContain('Loop Interval Latency What limits it');
});

test('a run that fails late shows the reason and the schedule', async () => {
  const failing = {
    name: 'failing',
    summary: 'Breaks the hardware.',
    needs: ['hardware'],
    run(design) {
      design.hardware.modules = [];
    },
  };
  const options = { plugins: [{ name: 'faults', passes: [failing] }], use: { verify: 'failing' } };
  const page = textOf(await tryRun('c-to-verilog', path, { ...AS_WRITTEN, ...options }));
  expect(page).toMatch(/not verified the run failed.*Why the run failed .*error:.*sum\.c:12/);
});

test('the page stays small for thousands of blocks and loops', () => {
  const { design } = result;
  const copies = Array.from({ length: 2000 }, (_, copy) => `digits${copy}`);
  const { functions, synthesis } = structuredClone(design);
  const digits = functions.functions.find(({ name }) => name === 'digits');
  const main = functions.functions.find(({ name }) => name === 'main');
  for (const name of copies) {
    const id = `call.${name}`;
    functions.functions.push({ ...digits, name });
    main.blocks[0].operations.push({ id, opcode: 'call', callee: name, width: 0, operands: [] });
    synthesis.schedules.main[main.blocks[0].label].operations[id] = {
      start: 0,
      latency: 0,
      delay: 0,
    };
    synthesis.schedules[name] = synthesis.schedules.digits;
    synthesis.loops.push({ ...synthesis.loops.find(({ func }) => func === 'digits'), func: name });
  }
  let page;
  const context = { report: result.report, writeFile: (_, text) => (page = text) };
  reportPage.emit({ ...design, functions, synthesis }, context);
  expect(page).toContain('1,989 more loops');
  expect(page.length).toBeLessThan(1_000_000);
});
