import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { evaluate, OPERATORS, shapeFault } from '@cosyra/ir';
import { BddManager } from '@cosyra/solvers';
import { run, tryRun, withTools } from '@cosyra/testkit';
import { bitsOfValue, blast, valueOfBits } from '../src/symbolic/blast';

const TWO_UNITS = join(__dirname, '..', '..', '..', 'examples', 'control', 'two-units.yaml');
const folder = mkdtempSync(join(tmpdir(), 'cosyra-control-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const BENCH = `module bench;
  reg clk = 0, rst = 1, go = 0, busy = 0, a = 0, b = 0, done_a = 0, done_b = 0;
  wire start_a, start_b, store, valid;
  integer stores = 0, faults = 0;
  two_units_control control(.clk(clk), .rst(rst), .go(go), .done_a(done_a), .done_b(done_b), .start_a(start_a), .start_b(start_b), .store(store));
  two_units_monitor monitor(.clk(clk), .rst(rst), .go(go), .done_a(done_a), .done_b(done_b), .start_a(start_a), .start_b(start_b), .store(store), .both(control.both), .valid(valid));
  initial begin
    #1 clk = 1; #1 clk = 0; rst = 0;
    repeat (500) begin
      go = !busy & $random; done_a = a & $random; done_b = b & $random;
      #1 faults = faults + !valid; stores = stores + store;
      busy = (busy | go) & !store; a = a & !done_a | start_a; b = b & !done_b | start_b;
      clk = 1; #1 clk = 0;
    end
    go = 0; done_a = !a; done_b = 0;
    if (a) done_b = !b;
    #1 $display("%0d %0d %0d", faults, stores > 30, valid);
  end
endmodule`;

withTools(test, 'iverilog')(
  'the small controller does its job under Icarus, and the monitor notices a stray pulse',
  async () => {
    const { metrics, text } = await run('control', TWO_UNITS);
    expect(metrics).toMatchObject({ statesBefore: 7, statesAfter: 3 });
    expect(text('report.html')).toContain('it keeps 9 rules');
    const sources = ['two_units_control.v', 'two_units_monitor.v'].map((name) =>
      saved(name, text(name)),
    );
    execFileSync('iverilog', ['-o', join(folder, 'bench'), ...sources, saved('bench.v', BENCH)]);
    expect(execFileSync('vvp', [join(folder, 'bench')], { encoding: 'utf8' }).trim()).toBe('0 1 0');
  },
);

/** It answers so many cycles after D, which never comes while it is busy. */
function answering(cycles) {
  const transitions = [
    { from: 's0', when: '!D & !S', to: 's0' },
    { from: 's0', when: 'D & !S', to: 's1' },
    ...[...Array(cycles).keys()].map((at) => ({
      from: `s${at + 1}`,
      when: at + 1 === cycles ? 'S' : '!S',
      to: `s${(at + 2) % (cycles + 1)}`,
    })),
  ];
  const rules =
    'outputs: [S]\ndelays: [{ from: D, to: S, assumed: true }]\nedges: [{ from: D, to: S, least: 2, most: 4 }]';
  return {
    path: 'rules.yaml',
    text: `${rules}\ncontroller: ${JSON.stringify({ name: 'given', transitions })}`,
  };
}

test('a given controller is checked, and shrunk within the rules', async () => {
  expect((await run('control', answering(4))).metrics).toMatchObject({
    statesBefore: 5,
    statesAfter: 3,
  });
  const { exitStatus, log } = await tryRun('control', answering(5));
  expect([exitStatus, log]).toEqual([
    1,
    expect.stringMatching(
      /rules.yaml:3.*in cycle 4 the controller breaks the rule 'S follows D by 2 to 4'[^]*cycle 0: D\n/,
    ),
  ]);
});

test('wrong logic is caught', async () => {
  const { design } = await run('control', TWO_UNITS);
  design.hardware.modules[0].wires.find(({ name }) => name === 'store').value = {
    kind: 'signal',
    name: 'done_b',
    width: 1,
  };
  expect((await tryRun(['check-containment'], design)).log).toContain(
    "breaks the rule 'store follows both by 2 to 4'",
  );
});

const processOf = (body) => ({
  path: 'p.hc',
  text: `process p(x, y, c) in port x[4]; out port y[4]; in channel c[4]; [ boolean a[4], b[4]; tag s, t; ${body} ]`,
});

test('a process with branches, loops and bounds gets a controller, unless a bound spans a wait', async () => {
  const bound = 'constraint maxtime from s to t = 3 cycles;';
  const { metrics } = await run(
    'control',
    processOf(
      `${bound} < receive(c, a); b = read(x); > while (a) [ if (b) break; a = a - 1; ] s: write y = a; t: write y = b;`,
    ),
  );
  expect(metrics.literalsAfter).toBeLessThan(metrics.literalsBefore);
  const { exitStatus, log } = await tryRun(
    'control',
    processOf(`${bound} s: write y = a; receive(c, b); t: write y = b;`),
  );
  expect([exitStatus, log]).toEqual([1, expect.stringContaining('within 3 cycles')]);
});

test('each operator on diagrams means what it does on numbers', () => {
  const manager = new BddManager();
  const shapes = OPERATORS.flatMap((operator) =>
    [1, 3, 6].flatMap((width) =>
      [[3], [3, 3], [1, 3, 3]].map((operandWidths) => ({ operator, width, operandWidths, low: 1 })),
    ),
  ).filter((shape) => !shapeFault(shape) && !/mul|div|rem/.test(shape.operator));
  for (const shape of shapes) {
    for (let bits = 0; bits < 128; bits++) {
      const values = shape.operandWidths.map((width, at) =>
        BigInt.asUintN(width, BigInt(bits >> (width === 1 ? 6 : 3 * (at % 2)))),
      );
      expect(
        valueOfBits(
          blast(
            manager,
            shape,
            values.map((value, at) => bitsOfValue(value, shape.operandWidths[at])),
          ),
        ),
      ).toBe(evaluate(shape, values));
    }
  }
});

describe('in hdl-to-verilog', () => {
  const compile = (text, set) => run('hdl-to-verilog', { path: 'p.hc', text }, { set });

  test("what another process never sends is a don't-care", async () => {
    const text = `process source(mode) out port mode[2]; [ write mode = 1; write mode = 2; ]
      process sink(mode, x, y) in port mode[2], x[8]; out port y[8]; [ if (mode == 3) [ write y = x * x; write y = x + 3; ] else write y = x; ]
      block both(x, y) in port x[8]; out port y[8]; < boolean mode[2]; source(mode); sink(mode, x, y); >`;
    const [plain, small] = [await compile(text, { dontCares: false }), await compile(text, {})];
    expect(small.text('trace.csv')).toBe(plain.text('trace.csv'));
    expect([plain.metrics.adders, small.metrics.adders, small.metrics.multipliers]).toEqual([
      1, 0, 0,
    ]);
  });

  const ARBITER =
    'process p(r, x, y) in port r[2], x[8]; out port y[8]; [ if (r == 3) [ write y = 0; write y = x + 1; ] else if (r) write y = x; ]';

  test('an environment removes what it rules out, and the stimuli keep to it', async () => {
    const environment = saved('bus.yaml', 'exclusions:\n  - of: ["r[0]", "r[1]"]');
    const [plain, small] = [await compile(ARBITER, {}), await compile(ARBITER, { environment })];
    expect([plain.metrics.adders, small.metrics.adders]).toEqual([1, 0]);
    expect(new Set(small.design.verification.trace.rows.map(([requests]) => requests))).toEqual(
      new Set(['0', '1', '2']),
    );
    const { exitStatus, log } = await tryRun(
      'hdl-to-verilog',
      { path: 'p.hc', text: ARBITER },
      { set: { environment, vectors: saved('both.csv', 'r\n1\n3') } },
    );
    expect([exitStatus, log]).toEqual([
      2,
      expect.stringContaining("both.csv:3: error: cycle 1 breaks the environment's rule"),
    ]);
  });

  test.each([
    ['["r[0]", "rr[1]"]', "the design has no port 'rr'"],
    ['[r, x]', 'name a bit of r'],
    ['["y[0]", "y[1]"]', 'at most one of y[0], y[1]'],
  ])('an exclusion of %s is refused', async (terminals, message) => {
    const { log } = await tryRun(
      'hdl-to-verilog',
      { path: 'p.hc', text: ARBITER },
      { set: { environment: saved('bad.yaml', `exclusions: [{ of: ${terminals} }]`) } },
    );
    expect(log).toContain(message);
  });
});
