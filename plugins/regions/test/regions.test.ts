import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createRandom } from '@cosyra/core';
import { actionsIn, behaviourNamed, describeAction, instancesOf } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';
import { exchange } from './streams';

const source = (text, path = 'design.hc') => ({ path, text });
const folder = mkdtempSync(join(tmpdir(), 'cosyra-regions-'));
afterAll(() => rmSync(folder, { recursive: true }));

function vectorFile(rows) {
  writeFileSync(join(folder, 'vectors.csv'), rows);
  return join(folder, 'vectors.csv');
}

const STIMULI = { pass: 'keep-stimuli', with: { cycles: 300 } };
const extract = (text, options = {}, runner = run) =>
  runner([STIMULI, { pass: 'extract-regions', with: options }], source(text));
const namesOf = ({ design }) => instancesOf(design.processes).map(({ name }) => name);
const linesOf = ({ design }, name) =>
  actionsIn(behaviourNamed(design.processes, name).body)
    .filter(({ kind }) => kind !== 'compound')
    .map(describeAction);

/** It has the shape of Eles, Peng and Doboli's Section 4.1. */
const SECTION_4_1 = `
  procedure p(a, b) in boolean a[8]; out boolean b[8]; [
    b = ((a * a + 3) * a + 5) * a + (a ^ 9) * (a | 2) + (a & 6) * (a + 1); ]
  process P1(i, o) in channel i[8]; out channel o[8]; [
    boolean c[8], k[8], x[8], n[8];
    receive(i, k); k = (k & 31) + 20; c = (k & 1) + 1; x = c;
    LOOP_1: while (x < k) x = x + c;
    c = x + 1;
    n = n + 1;
    send(o, c + n); ]
  process P2(i, o) in channel i[8]; out channel o[8]; [
    boolean y[8], z[8];
    receive(i, y); p(7, z); send(o, y + z); ]
  block top(i, o) in channel i[8]; out channel o[8]; < channel m[8]; P1(i, m); P2(m, o); >`;

const EVERY = { processShare: 0, regionShare: 0.3 };

describe("the paper's Section 4.1", () => {
  let result;
  beforeAll(async () => (result = await extract(SECTION_4_1, EVERY)));

  test('makes four processes of two, with six new signals', () => {
    expect(namesOf(result)).toEqual(['P1', 'P2', 'P1_LOOP_1', 'P2_PROC_p']);
    const channels = behaviourNamed(result.design.processes, 'top').variables.map(
      ({ name }) => name,
    );
    expect(channels.sort().join(' ')).toBe('m s_P1_c s_P1_k s_P1_x_from s_P1_x_to s_P2_a s_P2_b');
    expect(linesOf(result, 'P2').slice(1, 5)).toEqual([
      'a = 7',
      'send(s_P2_a, a)',
      'receive(s_P2_b, b)',
      'z = b',
    ]);
  });

  test('moves just the independent statement between the send and the receive', () => {
    expect(linesOf(result, 'P1').slice(-4, -1)).toEqual([
      'n = n + 1',
      'receive(s_P1_x_from, x)',
      'c = x + 1',
    ]);
  });

  test('computes the same', () => {
    const z = ((7 * 7 + 3) * 7 + 5) * 7 + (7 ^ 9) * 7 + 6 * 8;
    expect(exchange(result.design.processes, { i: [0, 1, 9] }).o).toEqual(
      [20 + 1 + 1, 22 + 1 + 2, 30 + 1 + 3].map((sum) => (sum + z) % 256),
    );
  });
});

test('counts loads and messages, and merges only the child that ends beside its parent', async () => {
  const vectors = vectorFile('repeat, i, i_valid, o_ready\n3, 4, 1, 1\n100, 0, 0, 1');
  const { design, text, metrics } = await run('prepartition', source(SECTION_4_1), {
    set: { ...EVERY, vectors, hardware: ['P1_LOOP_1'], software: ['P1', 'P2', 'P2_PROC_p'] },
  });
  // From 1 to 24 there are 23 sums and 24 tests, of two operations each.
  expect(text('profile.csv')).toContain('P1_LOOP_1,loop,7,1,94,');
  expect(namesOf({ design })).toEqual(['P1', 'P2', 'P1_LOOP_1']);
  expect(design.partition.edges.map(({ from, to, bits }) => [from, to, bits])).toEqual([
    ['P1', 'P2', 8],
    ['P1', 'P1_LOOP_1', 32],
  ]);
  expect(metrics).toMatchObject({ tasks: 3, hardwareTasks: 1, cutBits: 32 });
  expect(text('top.hc')).toContain('hardware: P1_LOOP_1');
  const again = await run([], source(text('top.hc')));
  expect(exchange(again.design.processes, { i: [4] })).toEqual(
    exchange(design.processes, { i: [4] }),
  );
});

test("builds the graph of the paper's Section 4.2, and finds its one best cut", async () => {
  const text = `entity six is port (ip1, ip2 : in integer; op1, op2 : out integer); end;
    architecture x of six is signal s1, s2, s3, s4, s5, s6 : integer; begin
    P1 : process begin receive(ip1); send(s1, ip1); send(s3, ip1); receive(s6); end process;
    P2 : process begin receive(ip2); receive(s1); send(op2, s1); end process;
    P3 : process begin receive(s4); send(s2, s4); end process;
    P4 : process begin receive(s3); send(s5, s3, s6, 0); end process;
    P5 : process begin receive(s1, s5); send(s4, s1 + s5); end process;
    P6 : process begin receive(s2); send(op1, s2); end process; end;`;
  const rows = 'repeat ip1 ip1_valid ip2_valid op1_ready op2_ready\n2 5 1 1 1 1\n40 0 0 0 1 1';
  const limits = { softwareBelow: -100, hardwareAbove: 100, software: ['P1'], hardware: ['P5'] };
  const { design, metrics } = await run('prepartition', source(text, 'six.vhd'), {
    set: { ...limits, vectors: vectorFile(rows) },
  });
  const { edges, decision } = design.partition;
  expect(edges.map(({ from, to, bits }) => `${from}-${to} ${bits}`).join(', ')).toBe(
    'P1-P2 32, P1-P4 64, P1-P5 32, P3-P5 32, P3-P6 32, P4-P5 32',
  );
  expect([Object.keys(decision.hardware).sort(), metrics.cutBits]).toEqual([
    ['P3', 'P5', 'P6'],
    64,
  ]);
});

test('measures uniformity, parallelism and the leaning to software', async () => {
  const { design } = await run(
    [STIMULI, 'measure-processes'],
    source(`
    process m(a, b, y) in port a[4], b[4]; out port y[4]; [
      boolean s[4], t[4]; s = a + b; t = a + 1; write y = s / t; ]`),
  );
  expect(design.partition.nodes[0].measures).toEqual({
    load: 1,
    uniformity: 3 / 2,
    parallelism: 3 / 2,
    softwareLeaning: 2 / 3,
  });
});

const single = (declarations, body) => `process w(i, o) in channel i[8]; out channel o[8]; [
  boolean x[8], y[8], n[8]; ${declarations} receive(i, x); ${body} send(o, y); ]`;

const NEST = single(
  '',
  `n = 3; outer: while (n) [ n = n - 1; x = x | 2;
  inner: while (x & 3) [ x = x - 1; y = y + 1; ] ]`,
);

test.each([
  [{}, 'w_inner'],
  [{ veto: ['INNER'] }, 'w_outer'],
  [{ regionShare: 0.73 }, 'w_outer'],
  [{ hardware: ['w_outer'] }, 'w_outer'],
  [{ share: 0.99 }, undefined],
  [{ processShare: 1 }, undefined],
])('searches from the inside out with %j', async (options, child) => {
  expect(namesOf(await extract(NEST, options))[1]).toBe(child);
});

test.each([
  [NEST, { veto: ['iner'] }, /no loop or subprogram 'iner' to veto; did you mean/],
  [
    NEST,
    { hardware: ['w_outer'], software: ['w_inner'] },
    /w_inner cannot be .* lies within w_outer/,
  ],
  [
    single('', 'l: while (x) [ x = x - 1; send(o, x); ]'),
    { hardware: ['w_l'] },
    /hc:2:.*it communicates/,
  ],
])('refuses an override that cannot be followed', async (text, options, message) => {
  const { exitStatus, log } = await extract(text, options, tryRun);
  expect(`${exitStatus} ${log}`).toMatch(new RegExp(`^2 .*${message.source}`));
});

test('leaves a loop that may leave early, and says so', async () => {
  const result = await extract(
    single('', 'a: [ l: while (x) [ x = x >> 1; if (x == 3) break a; ] y = 1; ]'),
  );
  expect([namesOf(result), result.log]).toEqual([
    ['w'],
    expect.stringMatching(/w_l is hot, .* leave early/),
  ]);
});

test('leaves a loop whose duration the design can see', async () => {
  const result = await extract(`
    process slow(o) out channel o[8]; [ boolean n[8]; n = 9; l: while (n) n = n - 1; send(o, n); ]
    process timer(i, o) in channel i[8]; out channel o[8]; [ boolean t[8], v[8];
      while (!msgwaiting(i)) t = t + 1; receive(i, v); send(o, t); ]
    block top(o) out channel o[8]; < channel m[8]; slow(m); timer(m, o); >`);
  expect(namesOf(result)).toEqual(['slow', 'timer']);
  expect(result.log).toMatch(/slow_l stays .* depends on its timing: o becomes/);
});

test('serves a subprogram of several processes from one, and keeps the state of each caller', async () => {
  const text = `
    function total(v) return boolean[8] in boolean v[8]; [ static sum[8]; sum = sum + v; return_value = sum; ]
    process stage(i, o) in channel i[8]; out channel o[8]; [ boolean x[8];
      receive(i, x); x = total(x); send(o, total(1) + x); ]
    block top(i, o) in channel i[8]; out channel o[8]; < channel m[8]; stage(i, m); stage(m, o); >`;
  const result = await extract(text);
  expect(namesOf(result)).toEqual(['stage', 'stage_1', 'PROC_total']);
  expect(exchange(result.design.processes, { i: [1, 2, 3] }).o).toEqual([7, 27, 63]);
  expect(namesOf(await extract(text, { inline: true, share: 1 }))).toEqual(['stage', 'stage_1']);
});

/** Nested loops, calls, an array, a table, partial assignments and early exits, within nested blocks. */
function randomDesign(seed) {
  const { integer } = createRandom(seed, 'regions');
  const pick = (...items) => items[integer(0, items.length - 1)];
  const scalar = () => pick('a', 'b', 'c', 'd', 'e');
  const operand = () =>
    pick(scalar(), scalar(), `${integer(0, 9)}`, `m[${scalar()}[0:1]]`, `t[${scalar()}[0:1]]`);
  const value = () => `${operand()} ${pick('+', '-', '^')} ${operand()}`;
  let loops = 0;
  const statement = (depth) => {
    const kind = integer(0, depth < 2 ? 9 : 6);
    if (kind === 3) return `${scalar()}[2:5] = ${value()};`;
    if (kind === 4) return `m[${scalar()}[0:1]] = ${value()};`;
    if (kind === 5) return `mix(${value()}, ${scalar()});`;
    if (kind === 6 && depth > 0) return `if (${scalar()}[1]) break;`;
    if (kind === 7)
      return `if (${scalar()}[0]) ${statement(depth + 1).replace(/^if.*break;$/, '[ ]')}`;
    if (kind < 8) return `${scalar()} = ${value()};`;
    return loop(depth);
  };
  const list = (depth) => Array.from({ length: integer(1, 4) }, () => statement(depth)).join(' ');
  const loop = (depth) =>
    `[ n${depth} = ${scalar()}[0:1]; l${loops++}: while (n${depth}) [ n${depth} = n${depth} - 1; ${list(depth + 1)} ] ]`;
  return `
    procedure mix(v, w) in boolean v[8]; inout boolean w[8]; [ static kept[8];
      kept = kept + v; while (kept[0]) kept = kept >> 1; w = w + kept; ]
    process work(i, o) in channel i[8]; out channel o[8]; [
      static a[8], b[8] = 5, c[8], d[8] = 3, e[8], n0[2], n1[2], m[4][8], t[4][8] = { 3, 1, 4, 1 };
      receive(i, a); ${loop(0)} { ${list(0)} } ${loop(0)} ${list(0)} send(o, ${value()}); send(o, a + b + c); ]
    block inner(i, o) in channel i[8]; out channel o[8]; < work(i, o); >
    block top(i, o) in channel i[8]; out channel o[8]; < channel m[8]; inner(i, m); inner(m, o); >`;
}

const SEEDS = Number(process.env.COSYRA_SEEDS ?? 8);

test.each([...Array(SEEDS).keys()])(
  'random design %i computes the same when split',
  async (seed) => {
    const text = randomDesign(seed);
    const result = await extract(text, { processShare: 0, regionShare: [0, 0.02, 0.05][seed % 3] });
    const { design } = await run([], source(text));
    const offered = { i: [1, 254, 7, 99, 130] };
    const expected = exchange(design.processes, offered, 1000);
    expect(expected.o).toHaveLength(20);
    expect(result.log).not.toContain('depends on its timing');
    expect(namesOf(result).length).toBeGreaterThan(2);
    expect(exchange(result.design.processes, offered, 5000)).toEqual(expected);
  },
);

test.each([...Array(Math.ceil(SEEDS / 8)).keys()])(
  'random design %i computes the same after a random merge',
  async (seed) => {
    const text = randomDesign(seed);
    const extraction = { pass: 'extract-regions', with: { share: 0.01, inline: seed % 2 === 0 } };
    const steps = [STIMULI, extraction, 'measure-processes', 'random-partition', 'merge-regions'];
    const { design } = await run(steps, source(text), { seed });
    const { nodes, decision } = design.partition;
    expect(nodes.map(({ name }) => name).sort()).toEqual(namesOf({ design }).sort());
    for (const { name, region } of nodes.filter((node) => node.region?.parents.length === 1))
      expect(name in decision.hardware).not.toBe(region.parents[0] in decision.hardware);
    const [offered, original] = [{ i: [3, 200] }, (await run([], source(text))).design];
    expect(exchange(design.processes, offered)).toEqual(exchange(original.processes, offered, 500));
  },
);

test('a merge gives back the original, and can be undone', async () => {
  const steps = [STIMULI, 'extract-regions', 'measure-processes'];
  const merging = [...steps, 'exact-partition', 'merge-regions'];
  const [original, split, merged, undone] = await Promise.all(
    [[], steps, merging, [...merging, 'unmerge-regions']].map((each) => run(each, source(NEST))),
  );
  expect(merged.design.processes).toEqual(original.design.processes);
  expect([undone.design.processes, undone.design.partition]).toEqual([
    split.design.processes,
    split.design.partition,
  ]);
});
