import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesIn, folderWith, pass, runToy, SAMPLE, steps, timesOf } from './support';

const FLOW = `name: long
params:
  factor: { type: integer, default: 2 }
  late: { type: integer, default: 1 }
steps:
  - pass: read
  - { id: early, pass: scale, with: { by: $factor } }
  - pass: write-times
  - pass: shake
  - { flow: tidy, if: not has(sorted) }
  - id: shrink
    repeat: [{ pass: halve }, { pass: echo }]
    limit: 30
  - { id: late, pass: scale, with: { by: $late } }
`;

const plugins = [{ name: 'library', flows: { tidy: 'steps: [{pass: sort}, {pass: least}]' } }];

const run = (request) => runToy(FLOW, { plugins, ...request });

const designIn = (folder) => join(folder, 'design.json');

const resultsIn = (folder) =>
  filesIn(folder)
    .filter((name) => !/^(\.previous|report)/.test(name))
    .map((name) => [name, readFileSync(join(folder, name), 'utf8')]);

async function stopped(to, request = {}) {
  const output = folderWith();
  expect((await run({ output, to, ...request })).log).toBe('');
  return output;
}

describe.each([
  ['read', 'early'],
  ['early', 'write-times'],
  ['write-times', 'shake'],
  ['shake', 'sort'],
  ['sort', 'least'],
  ['least', 'shrink'],
  ['shrink', 'late'],
])('--to %s, then --from %s', (to, from) => {
  const choices = { seed: 77, set: { factor: 5, late: 3 } };

  test.each([
    ['into another folder', (first) => ({ inputs: [designIn(first)], output: folderWith(), from })],
    ['in place', (first) => ({ inputs: [designIn(first)], output: first, from })],
    ['naming the source again', (first) => ({ inputs: [SAMPLE], output: first, from, ...choices })],
    ['naming no input', (first) => ({ inputs: [], output: first, from })],
    ['leaving out --from', (first) => ({ inputs: [designIn(first)], output: folderWith() })],
  ])('%s gives the files and figures of one whole run', async (_, resume) => {
    const output = folderWith();
    const whole = await run({ output, ...choices });
    const request = resume(await stopped(to, choices));
    const ran = [];
    const second = await run({ ...request, observers: [{ beforeStep: (id) => ran.push(id) }] });
    expect(second.log).toBe('');
    expect(ran[0]).toBe(from === 'shrink' ? 'halve' : from);
    expect(resultsIn(request.output)).toEqual(resultsIn(output));
    expect(second.report.metrics).toEqual(whole.report.metrics);
  });
});

test('a resumed run can change what is still to come', async () => {
  const inputs = [designIn(await stopped('shrink'))];
  const second = await run({ inputs, from: 'late', set: { late: 7 } });
  expect(second.design).toEqual((await run({ set: { late: 7 } })).design);
});

test.each([
  [
    { from: 'shake', set: { factor: 9 } },
    'step "early" has already run on this design, with other settings',
  ],
  [{ from: 'shake', use: { early: 'halve' } }, 'resume with --from early'],
  [{ from: 'shake', set: { 'read.offset': 1 } }, 'start again from the source files'],
  [{ from: 'late' }, 'has not been through step "shake" yet; resume with --from shake'],
  [{ from: 'echo' }, 'inside a repeat, which runs as a whole; use --from halve'],
  [{ from: 'shake', to: 'early' }, '--to early comes before --from shake'],
  [{ from: 'shake', inputs: [{ ...SAMPLE, text: '1\n' }] }, 'made from other inputs'],
])('%j is refused, and the run can still be resumed', async (request, words) => {
  const output = await stopped('write-times');
  const { exitStatus, log } = await run({ output, ...request });
  expect([exitStatus, log]).toEqual([2, expect.stringContaining(words)]);
  const again = await run({ output, from: 'shake' });
  expect([again.log, again.files.has('result.times')]).toEqual(['', true]);
});

test('--from needs a design', async () => {
  const { exitStatus, log } = await run({ output: folderWith(), from: 'shake' });
  expect([exitStatus, log]).toEqual([2, expect.stringContaining('there is no design to resume')]);
});

test('a step cannot take a new setting on a design that it has changed in place', async () => {
  const inputs = [designIn(await stopped('shake'))];
  for (const from of ['early', undefined]) {
    const { log } = await run({ inputs, from, set: { factor: 3 } });
    expect(log).toContain('keeps what "early", "shake" already did to it');
  }
});

test('a finished design is not put through the same changes twice', async () => {
  const output = folderWith();
  const first = await run({ output, set: { late: 3 } });
  const second = await run({ inputs: [designIn(output)] });
  expect([second.log, timesOf(second.design)]).toEqual(['', timesOf(first.design)]);
});

test('going back drops what later steps added', async () => {
  const seen = [];
  const mark = pass('mark', (design) => void seen.push([...design.properties]), {
    provides: ['marked'],
  });
  const request = { plugins: [{ name: 'p', passes: [mark] }], output: folderWith() };
  await runToy(steps('sort', 'mark'), request);
  const { log } = await runToy(steps('sort', 'mark'), { ...request, from: 'mark' });
  expect([log, seen]).toEqual(['', [['sorted'], ['sorted']]]);
});

test('a failed run resumes from the design that it left', async () => {
  let isMended = false;
  const flaky = pass('flaky', () => {
    if (!isMended) throw new Error('oops');
  });
  const request = { plugins: [{ name: 'p', passes: [flaky] }], output: folderWith() };
  const flow = steps('scale', 'write-times', 'flaky', 'sort');
  expect((await runToy(flow, request)).exitStatus).toBe(70);
  isMended = true;
  const { design, log, files } = await runToy(flow, { ...request, from: 'flaky' });
  expect([log, timesOf(design), files.has('result.times')]).toEqual(['', [6, 16, 24], true]);
});

test('a dump can be resumed too', async () => {
  const flow = steps('scale', 'sort', 'least');
  const text = (await runToy(flow, { dumpAfter: ['sort'] })).files.get('dumps/003-sort.cir');
  const { report } = await runToy(flow, { inputs: [{ path: 'a.cir', text }], from: 'least' });
  expect(report.metrics.least).toBe(6);
});
