import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run, tryRun, withTools } from '@cosyra/testkit';
import { generateHardwareC } from '../tools/random-hardwarec/generate';

const example = (name) => join(__dirname, '..', 'examples', 'hardwarec', name);
const folder = mkdtempSync(join(tmpdir(), 'cosyra-hdl-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

withTools(test, 'iverilog')(
  'the example passes its vectors under Icarus, and its trace can be read back',
  async () => {
    const compile = (vectors) =>
      run('hdl-to-verilog', example('serial-link.hc'), {
        set: { vectors, simulators: ['icarus'], vcd: true },
      });
    const result = await compile(example('serial-link.csv'));
    expect(result.text('serial_link.vcd')).toContain('received_valid');
    expect((await compile(saved('trace.csv', result.text('trace.csv')))).text('trace.csv')).toBe(
      result.text('trace.csv'),
    );
  },
);

const ADDER = {
  path: 'adder.hc',
  text: 'process adder(a, b, sum) in port a[2]; inout port b[2]; out port sum[3]; [ write sum = a + b; ]',
};

test('an Olympus pattern names bits, and keeps those marked with a dash', async () => {
  const vectors = saved(
    'adder.pat',
    '# bits\n.inputs CLK a[1:1] a[0:0]\n b[0:0] ;\n0 10 1;\n1 -1 - ;',
  );
  const { text, log } = await run('hdl-to-verilog', ADDER, { set: { vectors } });
  expect(text('trace.csv')).toBe('a,b_in,b,b_enable,sum\n2,1,0,0,0\n3,1,0,0,3\n3,1,0,0,4\n');
  expect(log).toContain('left out: CLK');
});

test('vectors may come from a spreadsheet', async () => {
  const vectors = saved('sheet.csv', 'sep=;\r\n"A";"B_in";\r\n"1";"2";\r\n3;;\r\n');
  expect((await run('hdl-to-verilog', ADDER, { set: { vectors } })).text('trace.csv')).toContain(
    '\n1,2,0,0,0\n3,2,0,0,3\n',
  );
});

test.each([
  ['a sum\n1 0\n1 2', 1, ':3: error: in cycle 1, sum is 1, not 2'],
  ['a summ\n1 0', 2, ":1: error: the design has no port 'summ'"],
  ['a\n4', 2, ':2: error: 4 does not fit'],
  ['a b_in\n1', 2, ':2: error: this row has 1 values'],
  ['.inputs a[0:0];\n11;', 2, ':2: error: a pattern must have 1'],
  ['', 2, 'no vectors'],
])('the vectors %j fail', async (text, status, message) => {
  const { exitStatus, log } = await tryRun('hdl-to-verilog', ADDER, {
    set: { vectors: saved('bad.csv', text) },
  });
  expect([exitStatus, log]).toEqual([status, expect.stringContaining(message)]);
});

test('wrong hardware is caught', async () => {
  const { design } = await run('hdl-to-verilog', ADDER, { skip: ['verify'] });
  design.hardware = JSON.parse(JSON.stringify(design.hardware).replace('"add"', '"xor"'));
  const { exitStatus, log } = await tryRun(['verify-trace'], design);
  expect([exitStatus, log]).toEqual([
    1,
    expect.stringContaining('the hardware differs from the source'),
  ]);
});

/** `RANDOM_SEEDS=1000-1999 npx jest hdl-to-verilog` tries others. */
const [first, last] = (process.env.RANDOM_SEEDS ?? '1-8').split('-').map(Number);
const seeds = Array.from({ length: (last ?? first) - first + 1 }, (_, index) => first + index);

withTools(test, 'iverilog').each(seeds)(
  'random design %i keeps its trace through restructuring, printing and lowering',
  async (seed) => {
    const print = (text) =>
      run(['read', 'emit-hardwarec'], { path: 'both.hc', text }).then((result) =>
        result.text('both.hc'),
      );
    const set = {
      'verify.cycles': 500,
      clock: [10, 100, 5][seed % 3],
      simulators: seed % 4 === 0 ? ['icarus'] : [],
    };
    const traceOf = async (text, more) =>
      (await run('hdl-to-verilog', { path: 'both.hc', text }, { set: { ...set, ...more } })).text(
        'trace.csv',
      );
    const source = generateHardwareC(seed);
    const printed = await print(source);
    expect(await print(printed)).toBe(printed);
    const restructured = await run(
      'restructure',
      { path: 'both.hc', text: printed },
      { set: { 'verify.cycles': 1500 } },
    );
    expect(await traceOf(restructured.text('both.hc'), { simulators: [] })).toBe(
      await traceOf(source),
    );
  },
);
