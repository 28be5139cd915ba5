/** gcc as the reference for what a C program does. */
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from '@cosyra/testkit';

export function runNatively(source) {
  const folder = mkdtempSync(join(tmpdir(), 'cosyra-test-'));
  try {
    const program = join(folder, 'program');
    execFileSync('gcc', ['-w', '-fwrapv', '-fsigned-char', '-o', program, '-xc', '-', '-lm'], {
      input: source,
    });
    const { status, stdout } = spawnSync(program, { encoding: 'latin1' });
    return { status, output: stdout };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * The flow holds the interpreter, the built-in simulator and Icarus to one another, memories
 * included. This holds all three to gcc.
 */
export async function expectAgreement(source, options = {}) {
  const set = { simulators: ['icarus'], ...options.set };
  const result = await run(
    'c-to-verilog',
    { path: 'program.c', text: source },
    { ...options, set },
  );
  const { calls, simulators } = result.design.verification;
  expect(simulators).toEqual(['built-in', ...set.simulators]);
  expect({ status: Number(BigInt(calls[0].result) & 255n), output: calls[0].output }).toEqual(
    runNatively(source),
  );
  return result;
}
