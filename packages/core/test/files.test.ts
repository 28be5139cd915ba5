import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { CheckError } from '@cosyra/core';
import { encode } from 'iconv-lite';
import { filesIn, folderWith, pass, runToy, steps, tasksOf, timesOf } from './support';

const text = (...path) => readFileSync(join(...path), 'utf8');

describe('inputs', () => {
  const CLEAN = '4 café\n5 b\n';

  test.each([
    ['a byte-order mark', Buffer.from(`\uFEFF${CLEAN}`)],
    ['CR LF', Buffer.from(CLEAN.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(CLEAN.replaceAll('\n', '\r'))],
    ['UTF-16LE', encode(CLEAN, 'utf-16le', { addBOM: true })],
    ['UTF-16BE', encode(CLEAN, 'utf-16be', { addBOM: true })],
    ['UTF-16 without a mark', encode(CLEAN, 'utf-16le')],
    ['Windows-1252', encode(CLEAN, 'windows-1252')],
  ])('with %s read as the clean file does', async (_, bytes) => {
    const folder = folderWith({ 'my é.TIMES': bytes });
    const { design } = await runToy(steps(), { inputs: [join(folder, 'my é.TIMES')] });
    expect(tasksOf(design)).toMatchObject([
      { name: 'café', time: 4 },
      { name: 'b', time: 5 },
    ]);
  });

  test.each([
    ['a.times', '1\nx\n', 'a.times:2: error: expected a time'],
    ['a.times', '1 twin\n5 twin\n', 'a.times:2: error: '],
    ['a.times', Buffer.from([1, 2, 3, 0, 5, 6, 7, 8, 9]), 'not a text file'],
    ['a.docx', 'text', 'no reader knows ".docx" files'],
    ['a.json', '{"formatVersion": 1,\n "name": ', 'a.json:2:10: error: this is not valid JSON'],
    ['a.json', '{"formatVersion": 99}', 'upgrade Cosyra'],
    ['a.json', '{"name": "x"}', 'it has no "formatVersion"'],
    ['a.json', '{"formatVersion": 1, "name": "x", "aplication": {}}', 'unknown view "aplication"'],
    [
      'a.json',
      '{"formatVersion": 1, "name": "x", "application": null}',
      'in the view "application"',
    ],
    ['a.json', '{"formatVersion": 1, "name": "x", "annotations": {"a": 1e999}}', 'is Infinity'],
    ['a.cir', 'name: x\n--- nothing\n', 'a.cir:2:5: error: unknown view "nothing"'],
  ])('a bad %s is refused: %j', async (name, contents, words) => {
    const inputs = [join(folderWith({ [name]: contents }), name)];
    const { exitStatus, log } = await runToy(steps(), { inputs });
    expect([exitStatus, log]).toEqual([2, expect.stringContaining(words)]);
  });

  test('content decides between two readers of one extension, unless the recipe does', async () => {
    const reader = {
      name: 'rival',
      summary: 'Reads nothing.',
      extensions: ['.times'],
      provides: [],
      recognises: (file) => file.text.startsWith('rival'),
      read: (_, design) => void (design.name = 'rival'),
    };
    const nameWith = async (text, set = {}) => {
      const request = { plugins: [{ name: 'p', readers: [reader] }], set };
      return (await runToy(steps(), { ...request, inputs: [{ path: 'x.times', text }] })).design
        .name;
    };
    expect(await nameWith('1')).toBe('x');
    expect(await nameWith('rival')).toBe('rival');
    expect(await nameWith('1', { 'read.reader': 'rival' })).toBe('rival');
  });

  test('a design.json of format version 1 opens whole', async () => {
    const path = join(__dirname, 'fixtures', 'design-version-1.json');
    const { design, log } = await runToy(steps(), { inputs: [path] });
    const { formatVersion: _, run: _run, ...stored } = JSON.parse(text(path));
    expect([log, design]).toEqual(['', stored]);
  });
});

describe('the output folder', () => {
  const refusing = {
    name: 'extra',
    passes: [
      pass('refuse', () => {
        throw new CheckError('no good');
      }),
    ],
  };

  test('holds the files that the report lists, and the same design each time', async () => {
    const [one, other] = [folderWith(), join(folderWith(), 'new', 'deep')];
    for (const output of [one, other]) await runToy(steps('shake', 'write-times'), { output });
    expect(filesIn(one)).toEqual(['design.json', 'report.json', 'result.times']);
    expect(JSON.parse(text(one, 'report.json')).files).toEqual(['design.json', 'result.times']);
    expect(text(one, 'design.json')).toBe(text(other, 'design.json'));
  });

  test('after a failure holds nothing that looks good, and has lost nothing', async () => {
    const output = folderWith({ 'notes.txt': 'mine' });
    await runToy(steps('write-times'), { output });
    const failing = () =>
      runToy(steps('scale', 'write-times', 'refuse'), { output, plugins: [refusing] });
    await failing();
    await failing();
    expect(filesIn(output).filter((name) => !name.startsWith('.'))).toEqual([
      'failed/design.json',
      'failed/result.times',
      'notes.txt',
      'report.json',
    ]);
    expect(JSON.parse(text(output, 'report.json')).status).toBe('failed');
    expect(JSON.parse(text(output, '.previous', 'report.json')).status).toBe('ok');
    expect(text(output, '.previous', 'result.times')).toBe('12\n3\n8\n');

    await runToy(steps(), { output });
    expect(filesIn(output).filter((name) => !name.startsWith('.'))).toEqual([
      'design.json',
      'notes.txt',
      'report.json',
    ]);
  });

  test('holds no old result while a run is under way, or after a refused one', async () => {
    const output = folderWith();
    const visible = () => filesIn(output).filter((name) => !name.startsWith('.'));
    await runToy(steps('write-times'), { output });
    const seen = [];
    await runToy(steps('write-times'), {
      output,
      observers: [{ afterStep: () => seen.push(visible()) }],
    });
    expect(seen).toEqual([[], []]);
    await runToy(steps('no-such-pass'), { output });
    expect(visible()).toEqual(['report.json']);
  });

  test('never gives up an input, by whatever path it is named', async () => {
    const output = folderWith();
    await runToy(steps('write-times'), { output });
    const link = join(folderWith(), 'link.times');
    symlinkSync(join(output, 'result.times'), link);
    const { exitStatus, log } = await runToy(steps('scale', 'write-times'), {
      output,
      inputs: [link],
    });
    expect([exitStatus, log]).toEqual([2, expect.stringContaining('would overwrite this input')]);
    expect(text(link)).toBe('12\n3\n8\n');
  });

  test('gets none of the results if one cannot be written', async () => {
    const output = folderWith();
    mkdirSync(join(output, 'design.json'));
    const { exitStatus, log } = await runToy(steps('write-times'), { output });
    expect([exitStatus, log]).toEqual([2, expect.stringContaining('a folder is in the way')]);
    expect(filesIn(output).filter((name) => !name.startsWith('failed/'))).toEqual(['report.json']);
  });

  test('that is a file is refused once', async () => {
    const { exitStatus, report } = await runToy(steps(), {
      output: join(folderWith({ a: '' }), 'a'),
    });
    expect([exitStatus, report.messages.length]).toEqual([2, 1]);
  });

  test('automatic emitters run last: some only after a good run, some after any', async () => {
    const emitter = (name, automatic, needs = []) => ({
      name,
      summary: 'Writes the status.',
      automatic,
      needs,
      emit: (design, context) =>
        context.writeFile(name, `${context.report.status} ${timesOf(design)}`),
    });
    const emitters = [
      emitter('page', 'always'),
      emitter('table', 'on-success'),
      emitter('unmet', 'always', ['platform']),
    ];
    const plugins = [{ ...refusing, emitters }];
    const written = async (flow, skip = []) =>
      [...(await runToy(flow, { plugins, skip })).files].filter(
        ([name]) => !name.endsWith('.json'),
      );
    expect(await written(steps('sort'))).toEqual([
      ['table', 'ok 3,8,12'],
      ['page', 'ok 3,8,12'],
    ]);
    expect(await written(steps('sort'), ['page'])).toEqual([['table', 'ok 3,8,12']]);
    expect(await written(steps('sort', 'refuse'))).toEqual([['page', 'failed 3,8,12']]);
    expect(new Map(await written(steps('page', 'refuse'))).get('page')).toBe('failed 12,3,8');
  });
});
