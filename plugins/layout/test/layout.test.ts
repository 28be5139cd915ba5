import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pinsOf } from '@cosyra/chip';
import { createRandom } from '@cosyra/core';
import { run, tryRun, withTools } from '@cosyra/testkit';
import { compareAtPads } from '../src/compare';
import { findFaults } from '../src/connectivity';
import { readDef } from '../src/def';
import { addFrame } from '../src/frame';
import { GateSimulator } from '../src/gates';
import { findKit } from '../src/kit';
import { assignPads } from '../src/pads';

const TRAFFIC_LIGHT = join(__dirname, '../../../examples/picsil/traffic-light.picsil');
const folder = mkdtempSync(join(tmpdir(), 'cosyra-layout-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const hardware = (body) => ({
  path: 'unit.cir',
  text: `--- hardware\ntop unit\nmodule unit { ${body} }`,
});
const PLAIN = hardware('input a: i2 output y: i2 wire y: i2 = a');
const routing = withTools(test, 'qflow');

describe('the traffic light', () => {
  const WISHES = 'pad,signal\n1,car\n20,clk\n21,highway_red\n40,vdd!\n';
  let result;
  const chip = () => readDef(result.text('traffic_light.def'), findKit());

  routing('is routed with no failed net, on the pads that were asked for', async () => {
    result = await run('layout', TRAFFIC_LIGHT, {
      set: { frame: 'tiny', pads: saved('wishes.csv', WISHES) },
    });
    const { metrics, text, log } = result;
    expect([log, metrics]).toEqual([
      '',
      expect.objectContaining({ failedNets: 0, pads: 40, dieArea: 5.112 }),
    ]);
    expect(text('qflow.log')).toContain('Final: No failed routes!');
    expect(metrics.cellArea).toBeLessThanOrEqual(metrics.coreArea);
    expect(metrics.routedPeriod).toBeGreaterThan(0.5);
    expect(text('traffic_light.def')).toMatch(
      /- pad_1 PADINC [^]*- pad_21 PADOUT [^]*- pad_40 PADVDD [^]*- car \+ NET bond_1\n/,
    );
    expect(text('report.html')).toContain(Buffer.from(text('layout.svg')).toString('base64'));
    expect(text('report.html')).toContain('<b>5.11</b>');
  });

  withTools(
    test,
    'qflow',
    'magic',
  )('has the same metal in DEF and CIF, and Magic finds none too close', () => {
    const kit = join(findKit().home, 'osu035');
    for (const name of ['traffic_light.def', 'traffic_light.cif']) saved(name, result.text(name));
    const magic = (...lines) => {
      saved(
        'script.tcl',
        [
          `tech load ${kit}/SCN4M_SUBM.20.tech -noprompt`,
          'scalegrid 1 4',
          ...lines,
          'quit -noprompt',
        ].join('\n'),
      );
      return spawnSync('magic', ['-dnull', '-noconsole', 'script.tcl'], {
        cwd: folder,
        encoding: 'utf8',
        input: '',
      }).stdout;
    };
    const check = [
      'drc euclidean on',
      'select top cell',
      'drc check',
      'drc catchup',
      'puts "broken: [dict keys [drc listall why]]"',
    ];
    const places =
      'foreach name [cellname list instances DFFPOSX1] { select cell $name; puts "at [box values]" }';
    const fromDef = magic(
      `lef read ${kit}/osu035_stdcells.lef`,
      'def read traffic_light.def',
      ...check,
      places,
    );
    const fromCif = magic('cif read traffic_light', 'load traffic_light', ...check, places);
    // The kit draws the pads' pins thinner than a wire may be.
    for (const log of [fromDef, fromCif])
      expect(log).toMatch(/^broken: \{Metal2 width[^}]*\}( \{Metal1 width[^}]*\})?$/m);
    const [inDef, inCif] = [fromDef, fromCif].map((log) => log.match(/^at .*/gm).sort());
    expect([inCif, inCif.length >= 12]).toEqual([inDef, true]);
  });

  routing('is found out if a wire is cut, a wire strays, or a supply is missing', () => {
    const faultsAfter = (name, spoil) => {
      const layout = chip();
      spoil(
        layout.nets.find((net) => net.name === name),
        layout,
      );
      return findFaults(layout, findKit()).join('\n');
    };
    expect(faultsAfter('vdd', () => {})).toBe('');
    expect(faultsAfter('input_2', ({ paths }) => paths.pop())).toMatch(
      /^input_2 does not join \S+ to pad_1\/DI$/,
    );
    expect(faultsAfter('vdd', ({ paths }) => paths.shift())).toMatch(
      /^vdd does not join \S+ to pad_40\/vdd$/,
    );
    const stray = ({ paths }, { nets }) =>
      paths.push(nets.find(({ name }) => name === 'input_1').paths[0]);
    expect(faultsAfter('input_2', stray)).toMatch(/input_[12] touches input_[12]/);
  });

  routing('is found out if a gate is another', () => {
    const [kit, layout, pins] = [findKit(), chip(), pinsOf(result.design)];
    const pads = assignPads(pins, 'tiny', { path: 'wishes.csv', text: WISHES });
    const compare = () =>
      compareAtPads(
        result.design,
        new GateSimulator(layout, kit, () => 1),
        pins,
        pads,
        createRandom(1, 'test'),
      );
    expect(compare).not.toThrow();
    layout.components.find(({ cell }) => cell.name === 'NAND2X1').cell = kit.cells.get('NOR2X1');
    expect(compare).toThrow(/the layout differs from the hardware: in cycle \d+/);
  });

  routing('would not fit the frame tiny with a core of 2 mm', () => {
    const core = { die: [0, 0, 200_000, 100_000], components: [], ports: [], nets: [] };
    expect(() => addFrame(core, assignPads([], 'tiny'), 'tiny', findKit())).toThrow(
      'take 2024 by 1024 um, and the frame tiny encloses 1530 by 1800',
    );
  });
});

routing(
  'a RAM, constants, two-way pads and odd names are laid out, and a missed clock fails',
  async () => {
    const { design } = await run(
      [],
      hardware(`input a: i2 input b: i1 input idle: i1 output y: i1 output high: i1 output low: i1
    input bus_in: i2 output bus: i2 output bus_enable: i1 wire bus: i2 = not(bus_in) wire bus_enable: i1 = word
    wire high: i1 = 1:i1 wire low: i1 = 0:i1 wire y: i1 = word
    memory m: i1[4] = [1, 0, 1] { port a write b if and(b, word) port not(a) read word }`),
    );
    const names = {
      unit: 'chip; exec `id` $(x)',
      idle: 'x"] <b>; [exit]',
      high: 'vdd',
      low: 'a$b',
    };
    const renamed = JSON.parse(JSON.stringify(design), (_, value) =>
      typeof value === 'string' && Object.hasOwn(names, value) ? names[value] : value,
    );
    const twoWay =
      'picsil 1; design d; entity world; process p { free bus; } flow continuous boolean{0:1} bus: p <-> world;';
    const { processes } = (await run([], { path: 'two.picsil', text: twoWay })).design;
    const { exitStatus, log, metrics, text } = await tryRun(
      'layout',
      { ...renamed, processes },
      { set: { clock: 0.5 } },
    );
    expect([exitStatus, metrics.failedNets, log]).toEqual([
      1,
      0,
      expect.stringContaining(`this chip works at ${metrics.routedPeriod} ns`),
    ]);
    expect(
      text('failed/chip__exec__id__$_x_.def').match(/ PADINOUT |\( pad_\d+ OEN \)/g),
    ).toHaveLength(4);
    expect(text('failed/pads.csv')).toMatch(/,x_b_exit_,input,[^]*,vdd,output,[^]*,a\$b,output,/);
    expect(text('failed/qflow.log')).not.toMatch(/exec `|\[exit/);
  },
);

describe('pads', () => {
  const padsOf = (input, set) => tryRun('layout', input, { set, to: 'pads' });

  test('are listed for C without any tool, and the list gives itself back', async () => {
    const source = { path: 'f.c', text: 'char f(_Bool a) { return a + 1; }' };
    const table = (await padsOf(source, { top: 'f' })).text('pads.csv');
    const signals = [
      'clk',
      'rst',
      'start',
      'done',
      'arg_a',
      'vdd!',
      'gnd!',
      ...[...'01234567'].map((bit) => `result[${bit}]`),
    ];
    expect(table.match(/(?<=^\d+,)[^,]+/gm).sort()).toEqual(signals.sort());
    const wider = (
      await padsOf(PLAIN, { pads: saved('one.csv', 'Pad;Signal\r\n19\t "y[1]" # the highest\r\n') })
    ).text('pads.csv');
    expect(wider).toMatch(/\n19,y\[1\],output,left\n20,[^\n]*\n$/);
    expect((await padsOf(PLAIN, { pads: saved('all.csv', wider) })).text('pads.csv')).toBe(wider);
  });

  test.each([
    ['1,a[0]\n2,a[2]', ':2: error: unknown signal "a[2]"'],
    ['1,clk\n2,clk', ':2: error: clk has a pad already'],
    ['1,clk\n1,rst', ':2: error: pad 1 is taken by clk'],
    ['0,clk', ':1: error: expected a pad from 1'],
    ['clk', ':1: error: expected a pad from 1'],
    ['1,vdd!', ':1: error: vdd! must be on the left side'],
    ['3,clk\n4,rst', 'leave a pad on the right side for gnd!'],
  ])('%j is refused', async (text, message) => {
    const { exitStatus, log } = await padsOf(PLAIN, { pads: saved('bad.csv', text) });
    expect([exitStatus, log]).toEqual([2, expect.stringContaining(message)]);
  });
});

test.each([
  [hardware('input a: i32 output y: i32 wire y: i32 = a'), 'the design needs 68 pads'],
  [
    hardware(
      'input a: i12 output y: i12 wire y: i12 = w memory m: i12[4096] { port a read w write a if 1:i1 }',
    ),
    '49152 bits are too many',
  ],
])('design %# is too large', async (input, message) => {
  const { exitStatus, log } = await tryRun('layout', input, { set: { frame: 'tiny' } });
  expect([exitStatus, log]).toEqual([1, expect.stringContaining(message)]);
});

test.each([
  [[], 'qflow'],
  [['qflow', 'tcsh'], 'tcl'],
  [['tclsh', 'yosys', 'graywolf', 'qrouter'], 'qflow-tech-osu035'],
])('with %j added to the PATH, the package %s is named', async (tools, name) => {
  const { env } = process;
  for (const tool of tools) saved(tool, '');
  process.env = { ...env, PATH: folder, QFLOW_TECH_DIR: folder };
  const { exitStatus, log } = await tryRun('layout', PLAIN).finally(() => (process.env = env));
  expect([exitStatus, log]).toEqual([2, expect.stringContaining(`apt-get install ${name})`)]);
});
