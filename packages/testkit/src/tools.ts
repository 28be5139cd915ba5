/** Tests that need a program from outside npm, such as a Verilog simulator. */
import { spawnSync } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

const known = new Map<string, boolean>();

function isOnPath(command: string): boolean {
  const suffixes = process.platform === 'win32' ? ['.exe', '.cmd'] : [''];
  return (process.env.PATH ?? '').split(delimiter).some((folder) =>
    suffixes.some((suffix) => {
      try {
        accessSync(join(folder, command + suffix), constants.X_OK);
        return true;
      } catch {
        return false;
      }
    }),
  );
}

function compilesFor32Bits(): boolean {
  const input = '#include <errno.h>\n#include <stdio.h>\n';
  return spawnSync('gcc', ['-m32', '-fsyntax-only', '-xc', '-'], { input }).status === 0;
}

/** Whether a command is on the `PATH`. The name `gcc-multilib` asks whether `gcc -m32` works. */
export function hasTool(tool: string): boolean {
  if (!known.has(tool)) {
    known.set(tool, tool === 'gcc-multilib' ? compilesFor32Bits() : isOnPath(tool));
  }
  return known.get(tool) === true;
}

/** `test` or `it`, from Jest or from `node:test`. */
export interface TestFunction {
  (name: string, body: () => void | Promise<void>): unknown;
  skip(name: string, body: () => void | Promise<void>): unknown;
}

/**
 * Gives back `test` if all the tools are installed. Otherwise its tests are skipped and named or,
 * when the variable `CI` is set, fail: a check that never ran must not look like one that passed.
 *
 *     withTools(test, 'iverilog')('agrees with Icarus', () => { ... });
 *     withTools(test, 'gcc', 'gcc-multilib').each(programs)('%s agrees with gcc', (path) => { ... });
 */
export function withTools<Test extends TestFunction>(test: Test, ...tools: string[]): Test {
  const missing = tools.filter((tool) => !hasTool(tool)).join(', ');
  if (missing === '') return test;

  const standIn = (name: string): void => {
    const fail = (): never => {
      throw new Error(`This test needs ${missing}, and under CI no test may be skipped.`);
    };
    if (!['', '0', 'false'].includes(process.env.CI ?? '')) {
      test(name, fail);
    } else {
      process.stderr.write(`skipped for lack of ${missing}: ${name}\n`);
      test.skip(`${name} (needs ${missing})`, fail);
    }
  };
  return Object.assign(standIn, { skip: test.skip, each: () => standIn }) as unknown as Test;
}
