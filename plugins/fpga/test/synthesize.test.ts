import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run, tryRun, withTools } from '@cosyra/testkit';

const routing = withTools(test, 'yosys', 'nextpnr-ice40');

/** The function has the name of a Verilog keyword. */
const SOURCE = {
  path: 'sum.c',
  text: `unsigned words[256];
unsigned table(unsigned sum) {
  for (int i = 0; i < 256; i++) {
    sum += words[i];
    words[i] = i;
  }
  return sum;
}`,
};
/** Without area to spare, the array stays in one piece. */
const ICE40 = {
  top: 'table',
  target: 'ice40',
  area: 0,
  clock: 20,
  synthesize: true,
  'verify.calls': 1,
};

const hardware = (body) => ({
  path: 'unit.cir',
  text: `--- hardware\ntop unit\nmodule unit { input a: i16 input b: i16 output y: i16 register y: i16 = 0 ${body} }`,
});
const PRODUCT = hardware('clocked { y <= mul(a, b) }');

test('the step is off by default', async () => {
  const { metrics } = await run('c-to-verilog', SOURCE, {
    set: { top: 'table', 'verify.calls': 1 },
  });
  expect(metrics).not.toHaveProperty('luts');
});

routing('a missed clock names the line of the path, and a clock that is met', async () => {
  const missed = await tryRun('c-to-verilog', SOURCE, { set: { ...ICE40, 'synthesize.clock': 5 } });
  expect(missed.exitStatus).toBe(1);
  const [, period] =
    /sum\.c:4:\d+: error: .*misses the clock of 5 ns; .* works at ([\d.]+) ns/.exec(missed.log);
  expect(missed.log).toMatch(/at the RAM words[^]*sum\.c:4:\d+: note: .* at the register sum/);
  expect(missed.text('report.html')).toContain('missed by');

  const { metrics, text } = await run('c-to-verilog', SOURCE, {
    set: { ...ICE40, 'synthesize.clock': Number(period) },
  });
  expect(metrics).toMatchObject({ blockRams: 2, routedPeriod: Number(period), slack: 0 });
  expect(metrics.megahertz).toBeCloseTo(1000 / period, 0);
  expect(metrics.logicCells).toBeGreaterThanOrEqual(Math.max(metrics.luts, metrics.flipFlops));
  expect(text('report.html')).toContain(`${metrics.megahertz.toFixed(1)} MHz`);
  expect(text('critical-path.csv')).toMatch(/register,sum\w*,sum\.c:4/);
});

routing('a design that is too large is refused with what it needs', async () => {
  const large = hardware(
    'memory m: i16[8192] { port slice i13 from 0(a) write b if 1:i1 port slice i13 from 3(b) read word } clocked { y <= word }',
  );
  const { exitStatus, log } = await tryRun(['synthesize'], large, {
    set: { 'synthesize.target': 'ice40', 'synthesize.device': 'hx1k' },
  });
  expect([exitStatus, log]).toEqual([
    1,
    expect.stringContaining('it needs 32 block RAMs, and there are 16'),
  ]);
});

withTools(test, 'yosys')('for xc7 there are cells, and no clock rate', async () => {
  const { metrics } = await run(['synthesize'], PRODUCT);
  expect(metrics).toMatchObject({ dspBlocks: 1, blockRams: 0 });
  expect(metrics).not.toHaveProperty('megahertz');
});

test('another target is refused', async () => {
  const { exitStatus, log } = await tryRun(['synthesize'], PRODUCT, {
    set: { 'synthesize.target': 'ecp5' },
  });
  expect([exitStatus, log]).toEqual([2, expect.stringContaining('xc7 or ice40, not for ecp5')]);
});

/** Runs the step with another PATH, made from a folder that holds these scripts. */
async function withScripts(scripts, pathOf, target) {
  const [path, folder] = [process.env.PATH, mkdtempSync(join(tmpdir(), 'cosyra-test-'))];
  for (const [name, text] of Object.entries(scripts))
    writeFileSync(join(folder, name), `#!/bin/sh\nPATH='${path}'\n${text}`, { mode: 0o755 });
  process.env.PATH = pathOf(folder, path);
  try {
    const set = { 'synthesize.target': target };
    return await tryRun(['synthesize'], hardware('clocked { y <= xor(a, b) }'), { set });
  } finally {
    process.env.PATH = path;
    rmSync(folder, { recursive: true });
  }
}

test.each([
  ['xc7', 'yosys'],
  ['ice40', 'nextpnr-ice40'],
])('for %s, a missing %s is named with its package', async (target, tool) => {
  const { exitStatus, log } = await withScripts({}, (folder) => folder, target);
  expect([exitStatus, log]).toEqual([2, expect.stringContaining(`apt-get install ${tool})`)]);
});

routing('a router that circles gets another placement', async () => {
  const circling = `case "$*" in *"--seed 1 "*)
      while echo 'Info:       5000 |     3061       1770 | 1000     0 |       270|       0.05       0.82|'; do :; done;;
    esac
    exec nextpnr-ice40 "$@"`;
  const { exitStatus, metrics } = await withScripts(
    { 'nextpnr-ice40': circling },
    (folder, path) => `${folder}:${path}`,
    'ice40',
  );
  expect([exitStatus, metrics.flipFlops]).toEqual([0, 16]);
});
