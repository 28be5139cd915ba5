import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { printDesign } from '@cosyra/ir';
import { run, withTools } from '@cosyra/testkit';
import { expectAgreement } from './native';

const EXAMPLE = join(__dirname, '../examples/c/edge-detect.c');
const PROGRAMS = [
  EXAMPLE,
  ...readdirSync(join(__dirname, 'programs')).map((name) => join(__dirname, 'programs', name)),
];

const folder = mkdtempSync(join(tmpdir(), 'cosyra-test-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function tool(command, ...words) {
  const { status, stdout, stderr } = spawnSync(command, words, { cwd: folder, encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

describe.each(PROGRAMS.map((path) => [path.split('/').at(-1), readFileSync(path, 'utf8')]))(
  '%s',
  (_, source) => {
    withTools(
      test,
      'gcc',
      'iverilog',
      'verilator',
      'yosys',
    )('agrees with gcc, and suits Verilator and Yosys', async () => {
      writeFileSync(join(folder, 'main.v'), (await expectAgreement(source)).text('main.v'));
      tool('verilator', '--lint-only', 'main.v');
      tool('yosys', '-q', '-p', 'read_verilog main.v; hierarchy -top main; proc; check -assert');
    });

    withTools(
      test,
      'gcc',
      'iverilog',
    )('agrees with gcc on an iCE40', () =>
      expectAgreement(source, { set: { target: 'ice40' } }).then(() => undefined),
    );
  },
);

withTools(
  test,
  'gcc',
  'verilator',
  'g++',
  'make',
)('the example agrees with gcc under Verilator', async () => {
  await expectAgreement(readFileSync(EXAMPLE, 'utf8'), { set: { simulators: ['verilator'] } });
});

withTools(test, 'yosys')('arrays become block RAM', async () => {
  const text =
    'int table[512]; int f(int at, int value) { int old = table[at & 511]; table[value & 511] = at; return old; }';
  for (const [target, script, cell] of [
    ['xc7', 'synth_xilinx', /RAMB\d+E1/],
    ['ice40', 'synth_ice40', /SB_RAM40_4K/],
  ]) {
    writeFileSync(
      join(folder, 'f.v'),
      (await run('c-to-verilog', { path: 'f.c', text }, { set: { top: 'f', target } })).text('f.v'),
    );
    tool('yosys', '-qq', '-p', `read_verilog f.v; ${script} -top f; tee -o cells.txt stat`);
    expect(readFileSync(join(folder, 'cells.txt'), 'utf8')).toMatch(cell);
  }
});

withTools(test, 'iverilog')(
  'a caller that knows only the documented interface can use the module',
  async () => {
    const text =
      'short scale(signed char by, long long value) { static short total = 5; for (int i = 0; i < 3; i++) total += by * value; return total; }';
    writeFileSync(
      join(folder, 'scale.v'),
      (await run('c-to-verilog', { path: 'scale.c', text }, { set: { top: 'scale' } })).text(
        'scale.v',
      ),
    );
    writeFileSync(
      join(folder, 'caller.v'),
      `module caller;
      reg clk = 0, rst = 1, start = 0; reg [7:0] by; reg [63:0] value; wire done; wire signed [15:0] result;
      scale unit(.clk(clk), .rst(rst), .start(start), .done(done), .result(result), .arg_by(by), .arg_value(value));
      always #5 clk = !clk;
      task call(input [7:0] first, input [63:0] second); begin
        by = first; value = second; start = 1; @(negedge clk) start = 0;
        while (!done) @(negedge clk);
        $display("%0d", result);
      end endtask
      initial begin
        @(negedge clk) rst = 0; call(2, 10); call(-3, 100);
        rst = 1; @(negedge clk) rst = 0; call(1, 1); $finish;
      end
    endmodule`,
    );
    tool('iverilog', '-o', 'caller', 'caller.v', 'scale.v');
    expect(tool('vvp', 'caller')).toMatch(/^65\n-835\n8\n/);
  },
);

test('the same input gives the same files, also when the run is resumed', async () => {
  const whole = await run('c-to-verilog', EXAMPLE);
  const { design } = await run('c-to-verilog', EXAMPLE, { to: 'schedule' });
  const resumed = await run('c-to-verilog', design, { from: 'pipeline' });
  expect(resumed.text('main.v')).toBe(whole.text('main.v'));
  expect(resumed.metrics).toEqual(whole.metrics);
});

test('every view of the result reads back from its text form', async () => {
  const { design } = await run('c-to-verilog', join(__dirname, 'programs/names.c'));
  expect((await run([], { path: 'dump.cir', text: printDesign(design) })).design).toEqual(design);
});
