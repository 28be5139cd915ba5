/** Inputs past a limit of docs/limits.md are refused with their place, and XML loads nothing. */
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { tryRun } from '@cosyra/testkit';
import { execute, LAUNCHER, scratch } from '../command';

const times = (count, write) => Array.from({ length: count }, (_, at) => write(at)).join('');
const nest = (open, middle, close) => open.repeat(20_000) + middle + close.repeat(20_000);
const hardwareC = (body) => `process p(a, y) in port a[4]; out port y[4]; { ${body} }`;
const vhdl = (body, declarations = '') =>
  `entity e is port (a: in bit; y: out bit); end;
   architecture r of e is ${declarations} begin ${body} end;`;
const ALIASES = `a0: &a0 x\n${times(12, (at) => `a${at + 1}: &a${at + 1} [${`*a${at},`.repeat(10)}]\n`)}`;
const periodic = (period) =>
  `{ name: g${period}, period: ${period}, tasks: [{ name: t${period}, time: 1 }] }`;

test.each([
  ['YAML nesting', 'a.yaml', `tasks: ${nest('[', '', ']')}`, 'nested more than 600 deep'],
  ['YAML aliases', 'a.yaml', `${ALIASES}tasks: *a12`, 'over 2000000 values'],
  ['an alias in itself', 'a.yaml', 'tasks: &a [*a]', 'holds itself'],
  [
    'JSON nesting',
    'a.json',
    `{"formatVersion":1,"name":"x","annotations":{"a":${nest('[', '', ']')}}}`,
    'nested too deeply',
  ],
  [
    'nesting in a dump',
    'a.cir',
    `--- hardware\ntop u\nmodule u { input a: i2 wire y: i2 = ${nest('not(', 'a', ')')} }`,
    'nested too deeply',
  ],
  ['XML nesting', 'a.xml', `<sdf3>${nest('<a>', '', '</a>')}</sdf3>`, 'nested tags'],
  ['DOT nesting', 'a.dot', `digraph { ${nest('{', '', '}')} }`, 'more than 200 deep'],
  ['ASCIS nesting', 'a.dfg', nest('(a ', '', ')'), 'more than 200 deep'],
  [
    'HardwareC nesting',
    'a.hc',
    hardwareC(`write y = ${nest('(', 'a', ')')};`),
    'more than 200 deep',
  ],
  [
    'HardwareC unrolling',
    'a.hc',
    hardwareC('int i; for i = 0 to 1000000000 do {}'),
    'over 200000 statements',
  ],
  ['a chain in VHDL', 'a.vhd', vhdl(`y <= a${' xor a'.repeat(20_000)};`), 'too long a chain'],
  [
    'VHDL generate loops',
    'a.vhd',
    vhdl('g: for i in 0 to 1000000000 generate end generate;'),
    'over 131072 copies',
  ],
  [
    'a VHDL aggregate',
    'a.vhd',
    vhdl('y <= c(0);', "constant c: bit_vector := (0 to 1000000000 => '1');"),
    'over 4194304 values',
  ],
  [
    'the hyperperiod',
    'a.yaml',
    `graphs: [${[1009, 1013, 1019].map(periodic)}]`,
    'more than 200000 runs',
  ],
])('%s', async (_, path, text, words) => {
  const flow = words.endsWith('runs') ? 'schedule' : [];
  const { exitStatus, log } = await tryRun(flow, { path, text });
  expect([exitStatus, log.slice(0, path.length), log]).toEqual([
    2,
    path,
    expect.stringContaining(words),
  ]);
});

test('aliases in a recipe', async () => {
  const { exitStatus, log } = await tryRun(
    { path: 'flow.yaml', text: `${ALIASES}steps: *a12` },
    [],
  );
  expect([exitStatus, log]).toEqual([
    2,
    expect.stringMatching(/^flow.yaml:8:\d+: error: the YAML aliases/),
  ]);
});

test('the length of a simulation', async () => {
  const vectors = join(scratch({ 'long.csv': 'repeat,a\n2000000000,1\n' }), 'long.csv');
  const input = { path: 'a.hc', text: hardwareC('write y = a;') };
  const { log } = await tryRun('simulate', input, { set: { vectors } });
  expect(log).toContain('long.csv:2: error: these vectors come to over 1000000 cycles');
});

test.each(
  [
    ['a.stg', '', 'it has over 128 MB'],
    ['a.yaml', `tasks: [&a a${',a'.repeat(800_000)}]`, 'over 700000 values in YAML'],
    [
      'a.dot',
      `digraph { {${times(1500, (at) => `a${at} `)}} -> {${times(1500, (at) => `b${at} `)}} }`,
      'over 2000000 edges',
    ],
  ].map(([name, text, words]) => ({ name, text, words })),
)('the size of $name, under a heap of 1 GB', ({ name, text, words }) => {
  const folder = scratch({ [name]: text });
  if (text === '') truncateSync(join(folder, name), 200e6);
  const command = [
    '--max-old-space-size=1024',
    LAUNCHER,
    'run',
    'convert',
    name,
    '--skip',
    'report',
  ];
  const { status, stderr } = execute(folder, process.execPath, ...command);
  expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
});

describe('XML', () => {
  const folder = scratch({ 'name.txt': 'outside', 'own.dtd': '<!ENTITY name "outside">' });
  const url = (name) => pathToFileURL(join(folder, name));
  const gxl = (type, id) => ({
    path: 'a.gxl',
    text: `<!DOCTYPE gxl ${type}>
      <gxl><graph><node id="${id}"><attr name="Weight"><int>1</int></attr></node></graph></gxl>`,
  });

  test.each([
    '[<!ENTITY name "inside">]',
    `[<!ENTITY name SYSTEM "${url('name.txt')}">]`,
    `SYSTEM "${url('own.dtd')}"`,
  ])('takes no entity from a document type: %#', async (type) => {
    const { exitStatus, log } = await tryRun([], gxl(type, '&name;'));
    expect([exitStatus, log]).toEqual([
      2,
      expect.stringMatching(/^a.gxl:.*XML entities.* not read/),
    ]);
  });

  test('does not look for a DTD', async () => {
    const { design } = await tryRun([], gxl(`SYSTEM "${url('absent.dtd')}"`, 'a'));
    expect(design.application.graphs[0].tasks).toMatchObject([{ name: 'a' }]);
  });
});
