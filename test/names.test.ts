/** Names from inputs stay text in everything that Cosyra writes. Other tools judge the files. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatMessage, shellWord } from '@cosyra/core';
import { writeReport } from '@cosyra/study';
import { run, tryRun, withTools } from '@cosyra/testkit';
import { parse as parseCsv } from 'csv-parse/sync';
import { XMLValidator } from 'fast-xml-parser';
import { ROOT, scratch, succeed } from './command';

/** Each holds the word `odd`, by which a test finds it again. */
const NAMES = [
  '=odd+1',
  '@odd, "quoted"; too',
  `</title><odd a="1" b='2'>&amp;]]><!--`,
  '*/ odd // `odd \\odd{%#_^~} ??/ x',
  'odd $(odd) ${odd}: é 日本',
  'odd\nodd\todd',
];

const textOf = (files, name) => Buffer.from(files.get(name)).toString();

function expectOnlyText(files: Map<string, string | Uint8Array>) {
  for (const name of files.keys()) {
    const text = textOf(files, name);
    if (/\.(html|svg)$/.test(name))
      expect([name, /<odd|<!--|b='2'>/.exec(text)?.[0]]).toEqual([name, undefined]);
    if (name.endsWith('.svg')) expect([name, XMLValidator.validate(text)]).toEqual([name, true]);
    if (!name.endsWith('.csv')) continue;
    // The parser refuses a row of another length than the header.
    const cells = parseCsv(text).flat();
    expect([name, cells.filter((cell) => /^\s*[=+@-].*odd/s.test(cell))]).toEqual([name, []]);
  }
}

const pairs = NAMES.slice(1).map((to, at) => ({ from: NAMES[at], to, volume: 5 }));
const yaml = (fields) => ({
  path: `${NAMES[2].replaceAll('/', '')}.yaml`,
  text: Object.entries(fields)
    .map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`)
    .join(''),
});
const GRAPH = yaml({
  name: NAMES[2],
  tasks: NAMES.map((name) => ({ name, time: 3 })),
  edges: pairs,
});

test('in the pages, pictures and tables of a schedule', async () => {
  const { files, text } = await run('schedule', GRAPH, { set: { seconds: 0 } });
  expectOnlyText(files);
  const tasks = parseCsv(text('schedule.csv'), { columns: true }).map(({ task }) => task);
  expect(tasks.map((task) => task.replace(/^'/, ''))).toEqual(NAMES);
  expect(text('gantt.svg')).toContain('&lt;odd');
});

test('in those of a mapping', async () => {
  const { files, text } = await run('noc-map', yaml({ flows: pairs }), { set: { seconds: 0 } });
  expectOnlyText(files);
  expect(text('report.html')).toContain('&lt;odd');
});

test.each(['dot', 'yaml'])('in %s, which reads back the same', async (format) => {
  const path = `graph.${format}`;
  const written = await run('convert', GRAPH, { set: { format } });
  const { design } = await run([], { path, text: written.text(path) });
  expect(design.application.graphs).toMatchObject([
    { name: NAMES[2], tasks: NAMES.map((name) => ({ name })), edges: pairs },
  ]);
});

test('or are refused, in TGFF, which has plain names only', async () => {
  const { exitStatus, log } = await tryRun('convert', GRAPH, { set: { format: 'tgff' } });
  expect([exitStatus, log]).toEqual([2, expect.stringContaining('TGFF cannot hold the name')]);
});

test("in a study's LaTeX, Markdown, pages and tables", () => {
  const stored = JSON.parse(readFileSync(join(ROOT, 'test/stored/compare-1.json'), 'utf8'));
  const runs = NAMES.flatMap((input) =>
    NAMES.slice(1, 4).map((schedule) => ({ ...stored.runs[0], input, varied: { schedule } })),
  );
  const folder = scratch();
  const results = { ...stored, name: NAMES[2], description: NAMES[3], runs };
  const names = writeReport(results, folder).files;
  const files = new Map(names.map((name) => [name, readFileSync(join(folder, name))]));
  expectOnlyText(files);
  const latex = textOf(files, 'compare.tex').replace(/^%.*/gm, '');
  expect(latex).toContain('\\textbackslash{}odd\\{\\%\\#\\_');
  expect(latex).not.toMatch(/\\odd|(?<!\\)[%#$_^]/);
  expect(textOf(files, 'compare.md')).not.toMatch(/(?<!\\)(<odd|`odd)|^odd/m);
});

describe('in hardware and software', () => {
  const SOURCE = `process nameA(nameB, nameC, nameD) in port nameB[4], nameC[4]; out port nameD[4];
{ static nameE[4]; nameE = nameE + read(nameB) + read(nameC); write nameD = nameE; }`;

  /** No language has such names, but a design from a plugin or a file may. */
  async function oddDesign(path = `${NAMES[3].replaceAll('/', '')}\n.hc`) {
    const { design } = await run([], { path, text: SOURCE });
    const names = { A: NAMES[4], B: NAMES[0], C: NAMES[2], D: NAMES[3], E: NAMES[5] };
    const rename = (_, letter) => JSON.stringify(names[letter]).slice(1, -1);
    return JSON.parse(JSON.stringify(design).replace(/name([A-E])/g, rename));
  }

  withTools(test, 'iverilog')('the Verilog passes its test bench', async () => {
    const set = { simulators: ['icarus'], emit: ['blif'], vcd: true };
    const { files, text } = await run('hdl-to-verilog', await oddDesign(), { set });
    expectOnlyText(files);
    expect([...files.keys()].filter((name) => !/^[\w$.-]+$/.test(name))).toEqual([]);
    const blif = text([...files.keys()].find((name) => name.endsWith('.blif')));
    expect(/^\.inputs (.*)/m.exec(blif)[1]).not.toMatch(/#|\\./);
    expect(blif).not.toMatch(/^odd/m);
  });

  withTools(
    test,
    'gcc',
    'make',
    'iverilog',
  )('the C compiles, and make runs nothing of theirs', async () => {
    const output = scratch();
    const set = { software: [NAMES[4]] };
    const { files } = await run('codesign', await oddDesign(), { set, skip: ['verify'], output });
    expectOnlyText(files);
    const ending = (extension) => [...files.keys()].filter((name) => name.endsWith(extension));
    expect(ending('.c')).not.toEqual([]);
    succeed(output, 'gcc', '-std=c99', '-Wall', '-Werror', '-fsyntax-only', ...ending('.c'));
    succeed(output, 'iverilog', '-g2012', '-tnull', ...ending('.v'), 'bench.sv');
    const commands = succeed(output, 'make', '-n', 'VERILATOR_INCLUDE=.');
    expect(commands.replace(/'[\w$.]+'/g, '')).not.toContain('odd');
  });
});

test('in a command that a message suggests', () => {
  const words = [...NAMES, "it's", ''];
  const printed = succeed(scratch(), 'sh', '-c', `printf '%s|' ${words.map(shellWord).join(' ')}`);
  expect(printed).toBe(`${words.join('|')}|`);
});

test('in a message on a terminal', () => {
  expect(formatMessage({ severity: 'error', message: "no task '\x1b[2Ja\r'" })).toBe(
    "cosyra: error: no task '\\u001b[2Ja\\u000d'",
  );
});
