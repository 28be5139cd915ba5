import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkPassFile, findMismatch, passTests, run } from '@cosyra/testkit';

passTests(test, join(__dirname, 'cases'));

test.each([
  [['CHECK one', 'CHECK-NEXT two (2)', 'CHECK-NOT one', 'CHECK {{th\\w{3}}}'], undefined],
  [['CHECK three', 'CHECK one'], 'no line from 4 on matches'],
  [['CHECK one', 'CHECK one'], 'no line from 2 on matches'],
  [['CHECK one', 'CHECK-NEXT three'], 'the next line is: two   (2)'],
  [['CHECK one', 'CHECK-NOT two', 'CHECK three'], 'but it matches: two'],
  [['CHECK one', 'CHECK-NOT three'], 'but it matches: three'],
  [['CHECK t.o'], 'no line from 1 on matches'],
])('matching %j', (lines, mismatch) => {
  const expectations = lines.map((line) => {
    const [, kind, pattern] = /(\S+) (.*)/.exec(line);
    return { kind, pattern, origin: 'here' };
  });
  expect(findMismatch('one\ntwo   (2)\nthree', expectations)).toEqual(
    mismatch && expect.stringContaining(mismatch),
  );
});

test.each([
  ['// RUN: read\n// CHECK: metric tasks = 2', 'case.dot:2: CHECK: metric tasks = 2'],
  ['// RUN: heft\n// CHECK: error', 'the exit status is 2, not 0'],
  ['// RUN: read', 'no CHECK or EXIT line'],
  ['// CHECK: a', 'before any RUN line'],
  ['// RUN: read\n// CHECK-NXT: a', 'is none of'],
  ['', 'no RUN line'],
])('the file %j fails', async (directives, message) => {
  const folder = mkdtempSync(join(tmpdir(), 'cosyra-'));
  writeFileSync(join(folder, 'case.dot'), `${directives}\ndigraph g { a [weight=1] }\n`);
  await expect(checkPassFile(join(folder, 'case.dot'))).rejects.toThrow(message);
  rmSync(folder, { recursive: true });
});

test('a design is a good input, and is left as it was', async () => {
  const { design } = await run([], join(__dirname, 'cases', 'fork.dot'));
  const { metrics } = await run(
    [{ pass: 'build-platform', with: { processors: 2 } }, 'heft'],
    design,
  );
  expect([metrics.makespan, design.platform]).toEqual([8, undefined]);
  await expect(run(['heft'], design)).rejects.toThrow('failed with status 2');
});
