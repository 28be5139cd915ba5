import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseProgram, printProgram, ValueTable } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';
import { Circuit } from '../src/circuit';
import { Cut } from '../src/cut';
import { paperDelay } from '../src/delays';
import { relocateGreedily, retime } from '../src/leads';

const source = (text) => ({ path: 'loop.c', text });
const example = (name) =>
  source(readFileSync(join(__dirname, '../../../examples/c', `${name}.c`), 'utf8'));
const ONE_CYCLE = { set: { clock: 1000 }, skip: ['pipeline'] };

/** A loop from each register's next value, and operations written as `id opcode operands`. */
function circuitOf(registers, operations) {
  const operand = (name) => (/^\d/.test(name) ? `${name}:i32` : `%${name}`);
  const phis = Object.entries(registers).map(
    ([id, next]) => `%${id}: i32 = phi(entry: 0:i32, body: %${next})`,
  );
  const lines = operations.map((line) => {
    const [id, opcode, ...operands] = line.split(' ');
    return `%${id}: i${opcode === 'slt' ? 1 : 32} = ${opcode}(${operands.map(operand).join(', ')})`;
  });
  const [func] = parseProgram(
    `top f function f(%W: i32, %K: i32, %s: i32, %go: i1) { entry: jump body body: ${[...phis, ...lines].join('\n')} branch(%go) body, end end: return() }`,
  ).functions;
  return new Circuit(func.blocks[1], new ValueTable(func), paperDelay);
}

const max = (id, left, right) => [
  `${id}_less slt ${left} ${right}`,
  `${id} select ${id}_less ${right} ${left}`,
];

test.each([
  [
    'SHA-1',
    { A: 'next', B: 'A', C: 'B', D: 'C', E: 'D' },
    [
      'turned shl A 5',
      'f xor B C',
      'left add turned f',
      'wk add W K',
      'right add wk E',
      'next add left right',
    ],
    12,
    9,
  ],
  [
    'SHA-1 as it is listed',
    { A: 'next', B: 'A', C: 'B', D: 'C', E: 'D' },
    [
      'turned shl A 5',
      'f xor B C',
      'one add turned f',
      'two add one E',
      'three add two W',
      'next add three K',
    ],
    18,
    17,
  ],
  [
    'MD5',
    { B: 'next', C: 'B', D: 'C', A: 'D' },
    [
      'wk add W K',
      'wka add wk A',
      'f xor B C',
      'sum add wka f',
      'turned shl sum s',
      'next add B turned',
    ],
    26,
    20,
  ],
  [
    'Smith-Waterman',
    { H: 'next' },
    [
      'up add W K',
      'diagonal add W s',
      'left add H K',
      ...max('one', 'up', 'diagonal'),
      ...max('two', 'one', 'left'),
      ...max('next', 'two', '0'),
    ],
    13,
    10,
  ],
])("under the paper's delays, %s", (_, registers, operations, before, after) => {
  const circuit = circuitOf(registers, operations);
  expect(circuit.criticalPath(circuit.unmoved())).toBe(before);
  expect(circuit.criticalPath(relocateGreedily(circuit))).toBe(after);
  expect(circuit.criticalPath(retime(circuit, 4))).toBeLessThanOrEqual(after);
  expect(circuit.recurrenceBound()).toBeLessThanOrEqual(after);
});

let state = 1;
const below = (count) => (state = (state * 48271) % 2147483647) % count;

function randomCircuit(size) {
  const names = ['W', 'p', 'q', 'r'];
  const operations = Array.from({ length: size }, (_, at) => {
    const line = `v${at} ${['add', 'xor', 'mul'][below(3)]} ${names.at(-1 - below(size >> 1))} ${names[below(names.length)]}`;
    names.push(`v${at}`);
    return line;
  });
  return circuitOf({ p: names.at(-1), q: names[1 + below(size + 3)], r: 'q' }, operations);
}

test('a cut keeps the critical path that a full search finds, whatever moves', () => {
  let moves = 0;
  for (let round = 0; round < 100; round++) {
    const circuit = randomCircuit(8);
    const cut = new Cut(circuit);
    for (let step = 0; step < 60; step++) {
      const node = below(8);
      const leads = cut.leads.with(node, 1 - cut.leads[node]);
      if (circuit.inputs.flat().some((wire) => circuit.registersOn(wire, leads) < 0)) continue;
      cut.move(node, leads[node]);
      expect(cut.criticalPath()).toBe(circuit.criticalPath(leads));
      moves++;
    }
  }
  expect(moves).toBeGreaterThan(1000);
});

test('retiming reaches the shortest path of all leads, and the bound is below it', () => {
  for (let round = 0; round < 60; round++) {
    const circuit = randomCircuit(6);
    let least = Infinity;
    for (let code = 0; code < 3 ** 6; code++) {
      const leads = circuit.unmoved().map((_, at) => Math.floor(code / 3 ** at) % 3);
      if (circuit.inputs.flat().every((wire) => circuit.registersOn(wire, leads) >= 0))
        least = Math.min(least, circuit.criticalPath(leads));
    }
    expect(circuit.criticalPath(retime(circuit, 2))).toBe(least);
    expect(circuit.recurrenceBound()).toBeLessThanOrEqual(least);
  }
});

describe.each([
  ['md5', '900150983cd24fb0d6963f7d28e17f72', 'md5_block', 64],
  ['sha1', 'a9993e364706816aba3e25717850c26c9cd0d89d', 'sha1_block', 80],
  ['smith-waterman', '13', 'align_row', 16],
])('the example %s', (name, answer, top, rounds) => {
  test.each([
    [{}, {}],
    [{ 'combine.factor': 3, 'regroup.carrySave': true, target: 'ice40' }, { relocate: 'retime' }],
  ])('gives the known answer with %j', async (set, use) => {
    const { design, metrics } = await run('c-to-verilog', example(name), { set, use });
    expect(design.verification.calls[0].output).toBe(`${answer}\n`);
    expect(metrics.criticalPathAfter).toBeLessThan(metrics.criticalPathBefore);
  });

  test.each([1, 4])(
    'takes a cycle for %d rounds, and three to start, load and store',
    async (factor) => {
      const set = { ...ONE_CYCLE.set, top, 'combine.factor': factor, 'verify.calls': 1 };
      const { metrics } = await run('c-to-verilog', example(name), { ...ONE_CYCLE, set });
      expect(metrics.cycles).toBe(rounds / factor + 3);
    },
  );
});

test('regrouping leaves three gates of deep bitwise logic on a recurrence', async () => {
  const text = `int f(int n) { int s = n;
#pragma optimize_loop
for (int i = 0; i < 9; i++) s = ((i & 1 ? (s & n) | (~s & i) : (s ^ n) | 5) ^ (s & 9) ^ n) + i;
return s; }`;
  const set = { top: 'f', 'regroup.delays': 'paper', 'relocate.delays': 'paper' };
  const { metrics } = await run('c-to-verilog', source(text), { set });
  const [not, and, or, add] = [1, 2, 2, 4];
  expect(metrics.recurrenceBound).toBe(not + and + or + add);
});

test.each(['<', '>'])('regrouping tests the sign for an extreme by %s with 0', async (order) => {
  const text = `#define PICK(x, y) ((x) ${order} (y) ? (x) : (y))
int f(int n, int m) { int s = n;
#pragma optimize_loop
for (int i = 0; i < 9; i++) { int u = s + n, v = m - i, w = n + i; u = PICK(u, v); u = PICK(u, w); s = PICK(u, 0); }
return s; }`;
  const { design } = await run('c-to-verilog', source(text), { set: { top: 'f' } });
  expect(printProgram(design.functions)).not.toMatch(/sl[te]\(0:i32/);
});

// The flow's own step `verify` compares the result, the output and the memories with the source's.
test.each([
  [
    'a count of 0 to 15',
    'for (int i = 0; i < (n & 15); i++) { s = (s ^ a[i]) * 3 + i + n; b[i] = s; }',
  ],
  ['a count that it divides', 'for (int i = 0; i < 12; i++) s = s * 5 + a[i] * n + i;'],
  [
    'a count that it does not',
    'for (int i = 13; i > 0; i--) { s += a[i] * n + i; printf("%d ", s); }',
  ],
  [
    'an early exit',
    'for (int i = 0; i < 16; i++) { s += a[i] * n + 1; if ((s & 7) == 0) break; b[i] = s; }',
  ],
  [
    'a load of what it stores',
    'for (int i = 1; i < 16; i++) a[i] = a[i - 1] * n + a[(s += i) & 15] + i * n;',
  ],
  ['a test at the end', 'do { s += n * 3 + (n & 1); n = (unsigned)n >> 3; } while (n);'],
])('a loop with %s is right when combined and relocated, on every entry', async (_, loop) => {
  const text = `#include <stdio.h>
#define FACTOR 2 * 2
int a[16], b[16];
int f(int n) {
  int s = n;
  for (int round = 0; round < 3; round++) {
    a[(n + round) & 15] = s;
#pragma optimize_loop
#pragma combine_iterations FACTOR // a macro
    ${loop}
  }
  return s;
}`;
  for (const relocate of ['greedy-relocate', 'retime']) {
    const { design, log, metrics } = await run('c-to-verilog', source(text), {
      set: { top: 'f' },
      use: { relocate },
    });
    expect(design.functions.hints).toMatchObject([
      { combine: 4, relocate: true, location: { line: 10 } },
    ]);
    expect(parseProgram(printProgram(design.functions)).hints).toEqual(design.functions.hints);
    expect(log).not.toContain('warning');
    expect(metrics.criticalPathAfter).toBeLessThanOrEqual(metrics.criticalPathBefore);
  }
});

test.each([
  [
    '#pragma optimize_loop\nfor (int i = 0; i < 9; i++) for (int j = 0; j < n; j++) s += i * j;',
    0,
    /loop\.c:3:1: warning: the pragma has no effect/,
  ],
  [
    '#if 0\n#pragma optimize_loop\n#endif\n#pragma speed_up\ns++;',
    0,
    /loop\.c:5:9: warning: unknown pragma/,
  ],
  [
    '#pragma optimize_loop\ns++;',
    2,
    /loop\.c:3:1: error: expected a for, while, or do-while loop to follow the pragma/,
  ],
  ['#pragma combine_iterations 0\nwhile (n--) s++;', 2, /loop\.c:2:\d+: error: .*must be positive/],
  [
    '#pragma combine_iterations 1000\nwhile (n--) s++;',
    2,
    /loop\.c:3:1: error: at most 256 iterations/,
  ],
])('%j draws a message', async (body, status, message) => {
  const text = `int f(unsigned char n) { int s = 0;\n${body}\nreturn s; }`;
  const { exitStatus, log } = await tryRun('c-to-verilog', source(text), { set: { top: 'f' } });
  expect([exitStatus, log]).toEqual([status, expect.stringMatching(message)]);
});
