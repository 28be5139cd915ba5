import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { elaborateProcesses, ProcessInterpreter } from '@cosyra/ir';
import { run, tryRun, withTools } from '@cosyra/testkit';
import { asProcesses, entity, stepper, stimuli, underGhdl } from './ghdl';

const FOLDER = join(__dirname, 'designs');
const EXAMPLES = join(__dirname, '../../../examples/vhdl');
const source = (text) => ({ path: 'dut.vhd', text });
const read = (text, options = {}) => run([{ pass: 'read', with: options }], source(text));
const hasSettled = ({ behaviours }) =>
  behaviours.at(-1).terminals.some(({ name }) => name === 'settled');

describe.each(readdirSync(FOLDER))('%s', (name) => {
  const text = readFileSync(join(FOLDER, name), 'utf8').replace('-- entity', entity(32));
  const [, timing] = /timing: (\w+)/.exec(text);

  withTools(test, 'ghdl')('agrees with GHDL, by its own timing and by events', async () => {
    const rows = stimuli(150);
    // What GHDL leaves uninitialised is 0 in the hardware.
    const expected = underGhdl(text, 32, rows).map((row) => row.replaceAll('U', '0'));
    expect(new Set(expected).size).toBeGreaterThan(20);
    for (const chosen of timing === 'cycles' ? ['auto', 'events'] : ['auto']) {
      const { processes } = (await read(text, { timing: chosen })).design;
      expect(hasSettled(processes)).toBe(chosen === 'events' || timing === 'events');
      expect(asProcesses(processes, 32, rows)).toEqual(expected);
    }
  });

  withTools(test, 'iverilog')('becomes Verilog that does the same', async () => {
    const { design } = await run('hdl-to-verilog', source(text), {
      set: { simulators: ['icarus'] },
    });
    expect(design.verification.simulators).toEqual(['built-in', 'icarus']);
  });
});

test.each([
  ['process (clk) begin if falling_edge(clk) then y <= a; end if; end process;', 'falling edge'],
  [
    'process (clk) begin if rst = \'1\' then y <= x"00"; elsif rising_edge(clk) then y <= a; end if; end process;',
    "lacks 'rst'",
  ],
  ["y <= b when rst = '1' else a when rising_edge(clk);", 'only assign constants'],
  ["s <= a when rising_edge(clk); y <= s when rst = '1';", 'latch'],
  ['s <= a when rising_edge(clk); process (s) begin y <= s or b; end process;', "lacks 'b'"],
  ['s <= a when rising_edge(clk); y <= s and clk;', 'level of the clock'],
  ['y <= s when rising_edge(clk); s <= a or s;', 'its own result'],
  [
    "process begin wait until rising_edge(clk); wait until rst = '1'; y <= a; end process;",
    'other than a rising edge',
  ],
  [
    'process begin if rst then wait until rising_edge(clk); end if; y <= a; end process;',
    'without waiting',
  ],
  [
    'process variable n : integer; begin wait until rising_edge(clk); while n > 1 loop n := n / 2; end loop; end process;',
    'without waiting',
  ],
])('%s is not exact to the cycle', async (body, reason) => {
  const text = `${entity(8)} architecture x of dut is signal s : std_logic_vector(7 downto 0); begin\n${body} end;`;
  const { design, log } = await read(text);
  expect(log).toMatch(new RegExp(`dut.vhd:4:\\d+: warning: .*${reason}.*timed by events`));
  expect(hasSettled(design.processes)).toBe(true);
  expect(
    (await tryRun([{ pass: 'read', with: { timing: 'cycles' } }], source(text))).exitStatus,
  ).toBe(2);
});

test('a step of time is the greatest that divides all timeouts', async () => {
  const { design } =
    await read(`entity e is port (go : in bit; p, q : out bit); end; architecture x of e is begin
    process begin wait for 20 ns; p <= '1'; wait for 10 ns; p <= '0'; end process;
    process begin wait until go = '1' for 0.04 us; q <= not q; end process; end;`);
  const step = stepper(design.processes);
  const rows = [0, 0, 0, 0, 1, 1, 1, 1, 1].map((go) => step({ go }));
  expect(['p', 'q'].map((name) => rows.map((row) => row[name]).join(''))).toEqual([
    '010010010',
    '000100001',
  ]);
});

describe('ProcVHDL', () => {
  const mandelbrot = readFileSync(join(EXAMPLES, 'mandelbrot.vhd'), 'utf8');

  test.each([
    [0, 0, 15, 0, 0],
    [256, 0, 1, 512, 0],
    [128, 128, 4, 841, 344],
    [-200, 100, 7, -883, -27],
  ])(
    'the Mandelbrot unit takes (%d, %d) through %d iterations',
    async (re, im, iterations, lastRe, lastIm) => {
      const { design, log } = await read(mandelbrot, { timing: 'procvhdl' });
      expect(log).toBe('');
      const step = stepper(design.processes);
      const rows = [0, 0, 0, 1].map((acknowledge) => step({ re, im, request: 1, acknowledge }));
      expect(rows.map((row) => [Number(row.iterations), Number(row.strobe)])).toEqual(
        [0, 1, 1, 0].map((strobe) => [iterations, strobe]),
      );
      expect(
        [rows[0].last_re, rows[0].last_im].map((bits) => Number(BigInt.asIntN(16, bits))),
      ).toEqual([lastRe, lastIm]);
    },
  );

  test.each([
    ['process (p) begin o <= p; end process;', 'error: ProcVHDL has no sensitivity list'],
    ['o <= p;', 'error: ProcVHDL has no concurrent assignment'],
    ['process begin wait on p; end process;', 'error: ProcVHDL has only'],
    ['process begin wait until p and q; end process;', "error: .*joined by 'or'"],
    ['process begin wait until r; end process;', 'error: .*only for Boolean'],
    ['process begin wait until rising_edge(r); end process;', 'error: .*only for Boolean'],
    ["process begin wait until p'event; end process;", 'error: .*only for Boolean'],
    ['process variable v : boolean; begin wait until v; end process;', 'error: .*only for Boolean'],
    ['process begin wait until p or q; end process;', 'error: .*needs a guard'],
    [
      'process begin if not p then wait until p or q; end if; end process;',
      'error: .*needs a guard',
    ],
    [
      'process begin o <= p after 1 ns; wait for 1 ns; end process;',
      "error: ProcVHDL has no 'after'",
    ],
    [
      'process begin o <= p; if q then wait for 1 ns; end if; o <= q; wait for 1 ns; end process;',
      'error: .*two assignments',
    ],
    ['process begin o <= p; wait for 1 ns; o <= q; end process;', 'error: .*two assignments'],
    [
      'process begin while q loop o <= p; end loop; wait for 1 ns; end process;',
      'error: .*two assignments',
    ],
    ['process begin wait until p; end process;', 'warning: this wait misses'],
  ])('%s is reported', async (body, message) => {
    const text = `entity e is port (p, q : in boolean; r : in bit; o : out boolean); end; architecture x of e is begin\n${body} end;`;
    const { log } = await tryRun([{ pass: 'read', with: { timing: 'procvhdl' } }], source(text));
    expect(log).toMatch(new RegExp(`dut.vhd:2:\\d+: ${message}`));
  });
});

test("messages pass in the six processes of Eles, Peng and Doboli's section 4.2", async () => {
  const text = `entity six is port (ip1, ip2 : in integer; op1, op2 : out integer); end;
    architecture x of six is signal s1, s2, s3, s4, s5, s6 : integer; begin
    p1 : process begin receive(ip1); send(s1, ip1 + 1); send(s3, ip1 * 2); receive(s6); end process;
    p2 : process begin receive(ip2); receive(s1); send(op2, s1 + ip2); end process;
    p3 : process begin receive(s4, ip2); send(s2, s4 - ip2); end process;
    p4 : process begin receive(s3); send(s5, s3 + 100, s6, 0); end process;
    p5 : process begin receive(s1, s5); send(s4, s1 + s5); end process;
    p6 : process begin receive(s2); send(op1, s2); end process; end;`;
  const { design } = await run('hdl-to-verilog', source(text));
  const system = elaborateProcesses(design.processes);
  const interpreter = new ProcessInterpreter(system);
  const [next, received] = [
    { ip1: 1, ip2: 10 },
    { op1: [], op2: [] },
  ];
  for (let cycle = 0; cycle < 80; cycle++) {
    const values = interpreter.step(system.inputs.map(({ name }) => BigInt(next[name] ?? 1)));
    const outputs = Object.fromEntries(
      system.outputs.map(({ name }, at) => [name, Number(values[at])]),
    );
    for (const name in next) next[name] += outputs[`${name}_ready`];
    for (const name in received) if (outputs[`${name}_valid`]) received[name].push(outputs[name]);
  }
  expect([received.op1.slice(0, 3), received.op2.slice(0, 3)]).toEqual([
    [94, 96, 98],
    [12, 14, 16],
  ]);
});

test('the clock and the reset give way to ports of their names', async () => {
  const text = `entity e is port (clock, rst : in bit; clk : in bit_vector(1 downto 0); y : out bit_vector(1 downto 0)); end;
    architecture x of e is begin y <= clk when rising_edge(clock) and rst = '1'; end;`;
  const result = await run('hdl-to-verilog', source(text), { set: { 'verify.cycles': 50 } });
  expect(result.text('e.v')).toMatch(
    /wire +clk_\d,\s+input +wire +rst_\d,\s+input +wire +rst,\s+input +wire +\[1:0\] +clk,/,
  );
});

test('an inout port of the top goes the way that it is used', async () => {
  const { design, log } = await read(`entity e is port (d, q : inout bit); end;
    architecture x of e is begin process (d) begin q <= q xor d; end process; end;`);
  expect(log).toMatch(/'d' is inout, and becomes an input[^]*'q' is inout, and becomes an output/);
  const step = stepper(design.processes);
  expect([1, 0, 1].map((d) => step({ d }).q)).toEqual([1n, 1n, 0n]);
});

test('the example gives the values of its vector file', async () => {
  const { log, text } = await run('hdl-to-verilog', join(EXAMPLES, 'crc.vhd'), {
    set: { clock: 20, vectors: join(EXAMPLES, 'crc.csv') },
  });
  expect(log).toBe('');
  expect(text('crc.v')).toContain('module crc');
});

test('logic without a clock becomes connections on request', async () => {
  const text = `${entity(8)} architecture x of dut is begin y <= a when rst else std_logic_vector(unsigned(a) + unsigned(b)); end;`;
  const { design, log } = await run('hdl-to-verilog', source(text), { set: { timing: 'cycles' } });
  expect(log).toContain('is not timed');
  expect([0, 1].map((rst) => stepper(design.processes)({ rst, a: 200, b: 60 }).y)).toEqual([
    4n,
    200n,
  ]);
});

test("'and' and 'or' skip their right side, but a wait is still sensitive to it", async () => {
  const { design } =
    await read(`entity e is port (p : in boolean; o : out natural); end; architecture x of e is begin
    process variable n : natural; impure function noted return boolean is begin n := 7; return true; end;
    begin wait until true or p; n := 1; if p and noted then null; end if; o <= n; end process; end;`);
  const step = stepper(design.processes);
  expect([1, 0].map((p) => step({ p }).o)).toEqual([7n, 1n]);
});

test('a clocked loop that counts, but that only data ends, is kept', async () => {
  const { design, log } =
    await read(`entity e is port (clk : in bit; n : in natural; o : out natural); end;
    architecture x of e is begin process (clk) variable rest, half : natural; begin
    if rising_edge(clk) then rest := n; half := 0;
      while rest > 1 loop rest := rest - 2; half := half + 1; end loop; o <= half;
    end if; end process; end;`);
  expect(log).toContain('no known bound');
  expect(stepper(design.processes)({ clk: 1, n: 601 }).o).toBe(300n);
});
