/** Our views go out as ASCIS graphs, whose tokens must do what our interpreters do, and come back in. */
import { join } from 'node:path';
import { createRandom } from '@cosyra/core';
import { elaborateProcesses, Interpreter, ProcessInterpreter, randomStimuli } from '@cosyra/ir';
import { run, withTools } from '@cosyra/testkit';
import {
  checkGraph,
  checkReferences,
  listIn,
  listsIn,
  nameOf,
  parseExchange,
  TokenSimulator,
} from '@cosyra/token-flow';
import { generateHardwareC } from '../tools/random-hardwarec/generate';

const example = (path) => join(__dirname, '..', 'examples', path);

async function exported(flow, input, set = {}) {
  const result = await run(flow, input, { set });
  const file = { path: 'design.dfg', text: result.text(`${result.design.name}.dfg`) };
  return { ...result, file, exchange: parseExchange(file.text, file.path) };
}

const shuffling = (random) => (count) => random.integer(0, count - 1);

/** Each graph reads the nets as the interpreter had them, and must put what its registers then held. */
async function checkProcesses(input, seed, cycles = 150) {
  const { design, exchange, file } = await exported('hdl-to-ascis', input);
  const random = createRandom(seed, 'test');
  const system = elaborateProcesses(design.processes);
  const [original, again] = [design, (await run(['read'], file)).design].map(
    ({ processes }) => new ProcessInterpreter(elaborateProcesses(processes)),
  );
  const terminals = listsIn(exchange.others.dfg, 'terminal').map(nameOf);
  const values = randomStimuli(system.inputs, cycles, random).map((inputs) => {
    expect(again.step(inputs)).toEqual(original.step(inputs));
    return new Map(terminals.map((name) => [name, original.valueOf(name)]));
  });
  for (const name of listsIn(listIn(exchange.others.dfg, 'design'), 'process').map(nameOf)) {
    const driven = new Map();
    let now = -1;
    const simulator = new TokenSimulator(checkGraph(exchange, exchange.graphs.get(name)), {
      choose: shuffling(random),
      get: (terminal) => values[now].get(terminal),
      put: (terminal, value) => driven.set(terminal, value),
      cycle() {
        expect([...driven]).toEqual(
          [...driven.keys()].map((terminal) => [terminal, values[now].get(terminal)]),
        );
        return ++now < cycles;
      },
    });
    expect(() => simulator.run(Array(cycles + 1).fill({}))).toThrow('no further cycle');
    expect(driven.size).toBeGreaterThan(0);
  }
  return file;
}

/** `RANDOM_SEEDS=1000-1999 npx jest test/ascis` tries others. */
const [first, last] = (process.env.RANDOM_SEEDS ?? '3-6').split('-').map(Number);

test.each(Array.from({ length: (last ?? first) - first + 1 }, (_, at) => first + at))(
  'random design %i keeps its trace as tokens, and when it is read back',
  async (seed) => {
    expect(
      (await checkProcesses({ path: 'both.hc', text: generateHardwareC(seed) }, seed)).text,
    ).toContain('(type cycle)');
  },
);

withTools(test, 'iverilog').each(['hardwarec/serial-link.hc', 'silage/tone-filter.sil'])(
  '%s goes through ASCIS to Verilog that passes its vectors',
  async (path) => {
    const set = { vectors: example(path.replace(/\w+$/, 'csv')), simulators: ['icarus'] };
    const { design } = await run('hdl-to-verilog', await checkProcesses(example(path), 1), { set });
    expect(design.verification.simulators).toContain('icarus');
  },
);

test('a constraint becomes a timing edge', async () => {
  const text =
    'process p(o) out port o[2]; [ constraint mintime from a to b = 3 cycles; a: write o = 1; b: write o = 2; ]';
  const file = await checkProcesses({ path: 'p.hc', text }, 1, 10);
  expect(file.text).toContain('(type sequence) (min 3)');
  const { design } = await run('hdl-to-verilog', file, { set: { 'verify.cycles': 6 } });
  expect(design.verification.trace.rows.join('')).toBe('011121');
});

const MANDELBROT = `int re, im;
int iterate(int cr, int ci) {
  int count = 0;
  re = im = 0;
  for (;; count++) {
    int next = (re * re - im * im) / 256 + cr;
    im = 2 * re * im / 256 + ci;
    re = next;
    if (count == 15 || re * re + im * im >= 4 * 256 * 256) return count;
  }
}`;

const TANGLE = `int puts(const char *);
static unsigned char seen[100];
static int calls;
__attribute__((noinline)) static int note(unsigned at) { calls++; return ++seen[at % 100]; }
int tangle(unsigned x, unsigned y) {
  int sum = 0, left = y & 7;
  if (x & 1) goto inside;
  while (left > 0) {
    switch ((x + left) & 7) { case 0: case 5: sum += note(x); break; case 2: if (y & 8) return sum; default: sum ^= y; }
  inside:
    sum += note(x + left--) * calls;
    if (sum % 16 == 3) puts("three");
  }
  return sum;
}`;

test('a C function with calls, arrays and a jump into a loop gives the same as tokens, and as Verilog again', async () => {
  const { design, exchange, file } = await exported(
    'c-to-ascis',
    { path: 'tangle.c', text: TANGLE },
    { top: 'tangle' },
  );
  const random = createRandom(1, 'test');
  const sets = Array.from({ length: 60 }, () => ({ arg_x: random.bits(8), arg_y: random.bits(8) }));
  const interpreter = new Interpreter(design.specification);
  const outcomes = sets.map((set) => interpreter.call(Object.values(set)));
  let printed = '';
  const net = checkGraph(exchange, exchange.graphs.get('tangle'));
  const { result } = new TokenSimulator(net, {
    choose: shuffling(random),
    put: () => (printed += 'three\n'),
  }).run(sets);
  expect([result, printed]).toEqual([
    outcomes.map((each) => each.result),
    outcomes.map((each) => each.output).join(''),
  ]);
  expect(net.cells.some(({ isTop }) => !isTop)).toBe(true);

  const { trace } = (await run('hdl-to-verilog', file, { set: { 'verify.cycles': 600 } })).design
    .verification;
  const passed = (channel) => {
    const [data, valid, ready] = ['', '_valid', '_ready'].map((suffix) =>
      [...trace.inputs, ...trace.outputs].indexOf(channel + suffix),
    );
    return trace.rows
      .filter((row) => row[valid] === '1' && row[ready] === '1')
      .map((row) => BigInt(row[data]));
  };
  const again = new Interpreter(design.specification);
  expect(passed('result').length).toBeGreaterThan(1);
  expect(passed('result')).toEqual(
    passed('result').map((_, at) => again.call([passed('arg_x')[at], passed('arg_y')[at]]).result),
  );
});

test("the paper's Mandelbrot loop gives its counts, and its operations are linked to their states and units", async () => {
  const { design, exchange } = await exported(
    'c-to-ascis',
    { path: 'm.c', text: MANDELBROT },
    { top: 'iterate' },
  );
  const flow = exchange.graphs.get('iterate');
  const points = [
    [0n, 0n],
    [256n, 0n],
    [128n, 128n],
    [-200n, 100n],
  ];
  expect(
    new TokenSimulator(checkGraph(exchange, flow)).run(
      points.map(([arg_cr, arg_ci]) => ({ arg_cr, arg_ci })),
    ).result,
  ).toEqual([15n, 1n, 4n, 7n]);
  expect(checkReferences(exchange)).toEqual([]);
  const products = [...flow.nodes.values()].filter(({ type }) => type === '*');
  const targets = (type) =>
    products.map(
      ({ id }) =>
        exchange.links.find(
          (link) => link.type === type && link.from.graph === 'iterate' && link.from.node === id,
        ).to.node,
    );
  const { schedules, units } = design.synthesis;
  const states = design.functions.functions[0].blocks.flatMap(({ label, operations }) =>
    operations
      .filter(({ opcode }) => opcode === 'mul')
      .map(({ id }) => `${label}:${schedules.iterate[label].operations[id].start}`),
  );
  expect(targets('scheduled-at').sort()).toEqual(states.sort());
  expect(new Set(targets('bound-to')).size).toBe(
    units.reduce((count, { operations }) => count - operations.length + 1, products.length),
  );
  expect(exchange.links).toContainEqual(
    expect.objectContaining({
      type: 'implemented-by',
      from: { graph: '*' },
      to: { graph: 'mul-unit' },
    }),
  );
});

test('the controllers of a scheduled design run side by side', async () => {
  const { exchange } = await exported('hdl-to-ascis', example('hardwarec/serial-link.hc'), {
    schedule: true,
  });
  const { nodes } = exchange.graphs.get('serial_link_control');
  expect(
    [...nodes.values()].map((node) => exchange.graphs.get(nameOf(listIn(node, 'runs'))).domain),
  ).toEqual(['ctg', 'ctg']);
});
