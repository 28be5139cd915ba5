import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run, tryRun, withTools } from '@cosyra/testkit';

const routing = withTools(test, 'yosys', 'nextpnr-ice40');
const folder = mkdtempSync(join(tmpdir(), 'cosyra-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

const TWO_WAY = {
  path: 'two.picsil',
  text: 'picsil 1; design board; entity world; process p { write(bus, !read(bus)); free bus; } flow continuous boolean{0:1} bus: p <-> world;',
};

function settings(text) {
  writeFileSync(join(folder, 'a.pcf'), text);
  return { set: { device: 'hx1k', pins: join(folder, 'a.pcf') } };
}

routing('signals are on the pins that were asked for, and the others on free ones', async () => {
  const asked = 'set_io clk 21 # 12 MHz\nset_io -pullup yes bus[1] 99\nset_io -nowarn led 98\n';
  const { text, metrics, log } = await run('fpga', TWO_WAY, settings(asked));
  expect(log).toContain('gives no pin to rst and 1 more');
  expect(text('board.pcf')).toMatch(
    /^set_io clk 21\nset_io rst \d+\nset_io bus\[0\] \d+\nset_io -pullup yes bus\[1\] 99\n$/,
  );
  expect(text('board.asc')).toMatch(/^\.device 1k$/m);
  expect([metrics.pins, metrics.slack > 0]).toEqual([4, true]);
});

routing.each([
  ['set_io clock 21', 'a.pcf:1: error: unknown signal "clock"; did you mean "clk"?'],
  ['set_io clk Z9', 'a.pcf:1: error: the package has no pin "Z9"'],
  ['set_io clk 21\nset_io rst 21', 'a.pcf:2: error: pin 21 is taken by clk'],
  ['set_io clk 21\nset_io clk 22', 'a.pcf:2: error: clk has a pin already'],
  ['set_io clk', 'a.pcf:1: error: expected "set_io'],
])('%j is refused', async (text, message) => {
  const input = {
    path: 'unit.cir',
    text: '--- hardware\ntop unit\nmodule unit { input a: i1 output y: i1 wire y: i1 = a }',
  };
  const { exitStatus, log } = await tryRun('fpga', input, settings(text));
  expect([exitStatus, log]).toEqual([2, expect.stringContaining(message)]);
});

routing.each([
  [{ device: 'up5k' }, 1, 'it needs 68 pins, and the package sg48 has 39'],
  [{ package: 'ct256; id' }, 2, 'unknown package "ct256; id" of the hx8k'],
])('C with %j is refused', async (set, status, message) => {
  const { exitStatus, log } = await tryRun(
    'fpga',
    { path: 'f.c', text: 'int f(int a) { return a + 1; }' },
    { set: { top: 'f', ...set } },
  );
  expect([exitStatus, log]).toEqual([status, expect.stringContaining(message)]);
});
