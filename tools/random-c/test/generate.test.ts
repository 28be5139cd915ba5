import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withTools } from '@cosyra/testkit';
import { generateProgram } from '../generate';

/** `GENERATOR_SEEDS=500` tries more. */
const seeds = Array.from({ length: Number(process.env.GENERATOR_SEEDS ?? 6) }, (_, seed) => seed);
const folder = mkdtempSync(join(tmpdir(), 'cosyra-test-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function runNatively(input, ...options) {
  const program = join(folder, 'program');
  const built = spawnSync('gcc', ['-w', ...options, '-o', program, '-xc', '-'], { input });
  expect(String(built.stderr)).toBe('');
  const { status, stdout, stderr } = spawnSync(program, { encoding: 'latin1', timeout: 60_000 });
  return { status, stdout, stderr };
}

test('a seed always gives the same program, and another seed another', () => {
  expect(generateProgram(1)).toBe(generateProgram(1));
  expect(generateProgram(1).split('\n').slice(1)).not.toEqual(
    generateProgram(2).split('\n').slice(1),
  );
});

test('fifty programs hold every construct that the generator is meant to exercise', () => {
  const text = Array.from({ length: 50 }, (_, seed) => generateProgram(seed)).join('');
  const constructs =
    'switch goto break continue memcpy memmove memset struct walker noinline while';
  for (const construct of [...constructs.split(' '), ' / ', ' % ', ']['])
    expect(text).toContain(construct);
});

withTools(test, 'gcc').each(seeds)('program %i has one meaning', (seed) => {
  const source = generateProgram(seed);
  const checked = runNatively(source, '-fsanitize=undefined,address');
  expect(checked).toMatchObject({ stderr: '', stdout: expect.stringMatching(/all \w+\n$/) });
  expect(runNatively(source, '-O2')).toEqual(checked);
});
