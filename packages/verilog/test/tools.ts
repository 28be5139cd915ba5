import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { printVerilog } from '@cosyra/verilog';

/** Hands `use` a function that runs a command in a scratch folder with these files. */
export function withFiles(files, use) {
  const cwd = mkdtempSync(join(tmpdir(), 'cosyra-test-'));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const run = (command, ...options) =>
      spawnSync(command, options, { cwd, encoding: 'latin1', maxBuffer: 2 ** 28 });
    return use(run, cwd);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** Verilator's complaints. */
export function lint(hardware) {
  const options = ['--lint-only', '-Wall', 'design.v'];
  const files = { 'design.v': printVerilog(hardware) };
  return withFiles(files, (run) => run('verilator', ...options).stderr);
}

export function yosys(hardware, script) {
  const commands = `read_verilog design.v; hierarchy -check -auto-top; ${script}`;
  const files = { 'design.v': printVerilog(hardware) };
  return withFiles(files, (run) => run('yosys', '-p', commands));
}
