/** Runs a mixed design from its emitted files alone. */
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const STRICT = '-std=c99 -pedantic -Wall -Wextra -Werror';
const SANITIZE = '-fsanitize=address,undefined -fno-sanitize-recover=all';

/** Verilator's library takes longer to compile than a design, so the tests of one run share it. */
const LIBRARY = join(tmpdir(), `cosyra-verilated-${process.ppid}.o`);

/** `files` are those of a run. The folder's name has a blank, as a user's may. */
export function makeRun(files, { sanitize = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'cosyra test-'));
  try {
    for (const [name, contents] of files) writeFileSync(join(folder, name), contents);
    const settings = [
      `CFLAGS=${STRICT} ${sanitize ? SANITIZE : ''}`,
      ...(sanitize ? [`LDFLAGS=${SANITIZE}`] : []),
      ...(existsSync(LIBRARY) ? [`LIBRARY=${LIBRARY}`] : []),
    ];
    const { status, stdout, stderr } = spawnSync('make', ['-s', 'run', ...settings], {
      cwd: folder,
      encoding: 'latin1',
      env: { ...process.env, ASAN_OPTIONS: 'detect_leaks=0' },
    });
    const built = join(folder, 'build', 'verilated.o');
    if (existsSync(built)) {
      copyFileSync(built, `${LIBRARY}.${process.pid}`);
      renameSync(`${LIBRARY}.${process.pid}`, LIBRARY);
    }
    return { status, output: stdout, errors: stderr };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
