/**
 * Times short commands against `node -e 0`, taking turns so that all see the same machine.
 *
 *     node tools/benchmarks/start-up.mjs [ROUNDS]
 */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../build/workspace.mjs';

const rounds = Number(process.argv[2] ?? 31);
const output = mkdtempSync(join(tmpdir(), 'cosyra-'));
const command = (line, ...rest) => ({
  name: `cosyra ${line}`,
  words: ['bin/cosyra.js', ...line.split(' '), ...rest],
});
const commands = [
  { name: 'node -e 0', words: ['-e', '0'] },
  command('list flows'),
  command('check c-to-verilog'),
  command('run schedule examples/graphs/diamonds.stg', '-o', output),
];

// Loading extra certificates would slow every Node alike, and flatter the ratios.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
const times = commands.map(() => []);
for (let round = 0; round < rounds; round++) {
  for (const [index, { words }] of commands.entries()) {
    const start = performance.now();
    execFileSync(process.execPath, words, { cwd: root, env });
    times[index].push(performance.now() - start);
  }
}
rmSync(output, { recursive: true });

const medians = times.map((each) => each.sort((one, other) => one - other)[rounds >> 1]);
console.log('| command | median | ratio |\n| --- | --- | --- |');
for (const [index, { name }] of commands.entries()) {
  const ratio = (medians[index] / medians[0]).toFixed(1);
  console.log(`| \`${name}\` | ${medians[index].toFixed(0)} ms | ${ratio} |`);
}
