/** What the benchmarks of designs with hardware and software share. */
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execute } from './c-suite.mjs';

const COMMAND = fileURLToPath(new URL('../../bin/cosyra.js', import.meta.url));

/** Runs the command into a fresh folder. The seconds are those of the whole command. */
export function runCosyra(flow, files, folder, settings = [], words = []) {
  rmSync(folder, { recursive: true, force: true });
  const start = performance.now();
  execute(process.execPath, [
    COMMAND,
    'run',
    flow,
    ...files,
    '-o',
    folder,
    ...settings.flatMap((it) => ['--set', it]),
    ...words,
  ]);
  const { metrics } = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'));
  return { metrics, seconds: (performance.now() - start) / 1000 };
}

/** Verilator's library is built once, and kept in `scratch`. */
export function runMake(folder, scratch) {
  const library = join(scratch, 'verilated.o');
  const words = ['-s', 'run', ...(existsSync(library) ? [`LIBRARY=${library}`] : [])];
  const { status, stdout, stderr } = spawnSync('make', words, {
    cwd: folder,
    encoding: 'latin1',
    maxBuffer: 2 ** 30,
  });
  if (status !== 0) throw new Error(stderr);
  if (!existsSync(library)) copyFileSync(join(folder, 'build', 'verilated.o'), library);
  return { output: stdout };
}

/** The look-up tables that Yosys makes of a run's hardware. */
export function countTables(folder) {
  const report = join(folder, 'cells.txt');
  const script = `synth_xilinx -flatten -top main; check -assert; tee -o ${report} stat`;
  execute('yosys', ['-q', '-p', script, join(folder, 'main.v')]);
  const counts = [...readFileSync(report, 'utf8').matchAll(/LUT\d\s+(\d+)/g)];
  return counts.reduce((sum, [, count]) => sum + Number(count), 0);
}
