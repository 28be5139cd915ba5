import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkHardware, parseHardware, VIEWS } from '@cosyra/ir';
import { withTools } from '@cosyra/testkit';
import { printTestBench, printVerilog, runExternalSimulator } from '@cosyra/verilog';
import { observe } from './random-hardware';
import { lint, withFiles, yosys } from './tools';

function read(text) {
  const hardware = parseHardware(text, { file: 'test.cir', line: 1 });
  expect(checkHardware(hardware)).toEqual([]);
  return hardware;
}

/** Adds its argument to a word of a RAM, at an address that wraps, and returns the old word. */
const TALLY = read(`top tally
  module tally call @"src/tally.c":3 {
    input start: i1  input arg_x: i8  output done: i1  output result: i8
    constant IDLE: i1 = 0  constant WRITE: i1 = 1
    register state: i1 = 0  register done: i1 = 0  register result: i8 = 0
    memory table: i8[4] = [5, 6] {
      port add(slice i2 from 0(arg_x), 3:i2) read word write add(word, arg_x) if eq(state, #WRITE)
    }
    clocked {
      done <= 0:i1
      case state {
        [#IDLE] { if start { state <= #WRITE } }
        [#WRITE] @"src/tally.c":5 {
          print "was %d\\n" (word)
          result <= word  done <= 1:i1  state <= #IDLE
        }
      }
    }
  }`);
const expectations = () => observe(TALLY, [{ arg_x: '2' }, { arg_x: '6' }]);

function wireText(width, expression) {
  const inputs = 'input a: i8 input b: i8 input c: i8 input p: i1 input q: i1';
  const hardware = read(`top m module m { ${inputs} wire x: i${width} = ${expression} }`);
  return / x = (.*);/.exec(printVerilog(hardware))[1];
}

test.each([
  [8, 'add(add(a, mul(b, c)), 1:i8)', "a + b * c + 8'd1"],
  [8, 'sub(a, sub(b, c))', 'a - (b - c)'],
  [8, 'add(a, 255:i8)', "a - 8'd1"],
  [8, 'or(and(a, b), not(c))', '(a & b) | ~c'],
  [1, 'and(not(p), ult(a, b))', '!p && a < b'],
  [1, 'slt(a, 253:i8)', "$signed(a) < -8'sd3"],
  [8, 'ashr(a, 2:i32)', '$signed(a) >>> 2'],
  [8, 'add(ashr(a, 2:i32), b)', '$unsigned($signed(a) >>> 2) + b'],
  [8, 'sext i8(slice i4 from 2(a))', '{{4{a[5]}}, a[5:2]}'],
  [8, 'select(p, a, select(q, b, c))', 'p ? a : q ? b : c'],
])('%i bits of %s read %s', (width, expression, text) => {
  expect(wireText(width, expression)).toBe(text);
});

test('the Verilog has the promised ports, named states, source lines and legal names', () => {
  const text = printVerilog(TALLY);
  const ports = 'input wire clk, input wire rst, input wire start, input wire [7:0] arg_x,';
  expect(text.replace(/\s+/g, ' ')).toContain(
    `module tally ( ${ports} output reg done, output reg [7:0] result );`,
  );
  expect(text).toContain("localparam WRITE = 1'b1;");
  expect(text).toMatch(/\/\/ tally\.c:5\n\s*WRITE: begin/);
  expect(text).toContain('reg [7:0] table_ [0:3];');
});

test('ports and modules keep their names, and the clock gives way', () => {
  const text = printVerilog(read('top table module table { input clk: i1 input wire: i1 }'));
  expect(text.replace(/\s+/g, ' ')).toContain(
    'module \\table ( input wire clk_2, input wire rst, input wire clk, input wire \\wire );',
  );
});

describe('the test bench', () => {
  const withIcarus = withTools(test, 'iverilog');
  const simulate = (hardware, bench, ...plusargs) =>
    withFiles({ 'a.v': printVerilog(hardware), 'b.v': bench }, (run, folder) => {
      run('iverilog', 'a.v', 'b.v');
      const outcome = run('vvp', 'a.out', ...plusargs);
      return {
        ...outcome,
        vcd: plusargs.includes('+vcd=w.vcd') && readFileSync(join(folder, 'w.vcd'), 'utf8'),
      };
    });

  withIcarus('passes right hardware, and leaves standard output to it', () => {
    const outcome = simulate(TALLY, printTestBench(TALLY, expectations()));
    expect(outcome).toMatchObject({ status: 0, stdout: 'was 6\nwas 8\n', stderr: 'PASS\n' });
  });

  withIcarus('makes one call and records waveforms when there is nothing to check', () => {
    const { stderr, vcd } = simulate(TALLY, printTestBench(TALLY), '+arg_x=1', '+vcd=w.vcd');
    expect(stderr).toBe('result 5 after 2 cycles\nDONE\n');
    expect(vcd).toMatch(/\$var reg 8 \S+ result/);
  });

  withIcarus('fails with a status when a call exceeds the cycle limit', () => {
    const { status, stderr } = simulate(TALLY, printTestBench(TALLY), '+cycle_limit=1');
    expect(status).toBe(1);
    expect(stderr).toContain('FAIL: call 1 is not done after 1 cycles');
  });

  withIcarus('notices a register that reset leaves unknown', () => {
    const files = {
      'a.v': printVerilog(TALLY).replace("result <= 8'd0;", ''),
      'b.v': printTestBench(TALLY, expectations()),
    };
    const { stderr } = withFiles(
      files,
      (run) => (run('iverilog', 'a.v', 'b.v'), run('vvp', 'a.out')),
    );
    expect(stderr).toBe('FAIL: a register or port is X or Z\n');
  });

  withIcarus.each([
    ['call 2 returns 8, not 9', (it) => (it.calls[1].result = '9')],
    ['call 1 takes 2 cycles, not 3', (it) => (it.calls[0].cycles = 3)],
    ['the output is wrong after call 2', (it) => (it.calls[1].output = 'was 9\n')],
    ['the output differs at byte 10', (it) => (it.calls[1].output = 'was 9\n')],
    ['table_ ends with wrong contents', (it) => (it.finalContents.table[3] = '128')],
    ['result ends with wrong contents', (it) => (it.finalContents.result = ['0'])],
  ])('reports that %s', async (message, spoil) => {
    const verification = expectations();
    spoil(verification);
    const problems = await runExternalSimulator('icarus', TALLY, verification);
    expect(problems).toContainEqual({ message: expect.stringContaining(message) });
  });

  withTools(
    test,
    'verilator',
    'g++',
    'make',
  )('reports a fault under Verilator too', async () => {
    const verification = expectations();
    verification.calls[1].result = '9';
    expect(await runExternalSimulator('verilator', TALLY, verification)).toEqual([
      { message: 'under Verilator, call 2 returns 8, not 9' },
    ]);
  });
});

test('a missing simulator is named with its package', async () => {
  const { PATH } = process.env;
  process.env.PATH = __dirname;
  try {
    await expect(runExternalSimulator('icarus', TALLY, expectations())).rejects.toThrow(
      "'iverilog' is not on the PATH; install Icarus Verilog (on Debian: apt-get install iverilog)",
    );
  } finally {
    process.env.PATH = PATH;
  }
});

withTools(test, 'yosys').each([
  ['synth_ice40', 'SB_RAM40_4K', 'port a write d if w  port b read y'],
  ['synth_xilinx', 'RAMB18E1', 'port a read x write d if w  port b read y write x if v'],
])('%s makes a %s of a memory', (script, cell, ports) => {
  const hardware = read(`top m module m {
    input a: i10 input b: i10 input d: i4 input w: i1 input v: i1 output q: i4
    memory ram: i4[1024] = [1, 2] { ${ports} }
    wire q: i4 = y
  }`);
  const untilMapped = `${script} -run begin:map_ffram; select -assert-count 1 t:${cell}`;
  expect(yosys(hardware, untilMapped)).toMatchObject({ status: 0 });
});

withTools(
  test,
  'iverilog',
  'verilator',
)('long contents and the zeros after them load', async () => {
  const words = Array.from({ length: 300 }, (_, address) => address + 1);
  const hardware = read(`top f module f call {
    input start: i1  output done: i1  register done: i1 = 0
    memory a: i9[2048] = [${words}] { port 7:i11 read x }
    memory b: i9[512] { port 7:i9 read y }
    clocked { done <= start }
  }`);
  expect(lint(hardware)).toBe('');
  expect(await runExternalSimulator('icarus', hardware, observe(hardware))).toEqual([]);
});

test('the examples in the manual are valid, and agree with each other', () => {
  const manual = readFileSync(join(__dirname, '../../../docs/hardware.md'), 'utf8');
  const hardware = read(/```\n(top [^`]*)```/.exec(manual)[1]);
  const origin = { file: 'hardware.md', line: 1 };
  const { calls } = VIEWS.verification.parse(/```yaml\n([^`]*)```/.exec(manual)[1], origin);
  expect(observe(hardware, [calls[0].inputs]).calls).toEqual(calls);
});

withTools(test, 'iverilog', 'verilator').each(['process', 'logic', 'tick', 'a$b'])(
  'a function may be called %s',
  async (name) => {
    const hardware = { top: name, modules: [{ ...TALLY.modules[0], name }] };
    expect(lint(hardware)).toBe('');
    expect(await runExternalSimulator('icarus', hardware, expectations())).toEqual([]);
  },
);

withTools(test, 'iverilog')('a module without the call protocol has a bench that runs', () => {
  const hardware = read(`top m module m {
    input clk: i1  output light: i1  register light: i1 = 0  clocked { light <= not(light) }
  }`);
  const files = { 'a.v': printVerilog(hardware), 'b.v': printTestBench(hardware) };
  const outcome = withFiles(files, (run) => (run('iverilog', 'a.v', 'b.v'), run('vvp', 'a.out')));
  expect(outcome).toMatchObject({ status: 0, stderr: 'DONE\n' });
});
