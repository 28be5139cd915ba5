/** Runs the emitted Verilog and its test bench under a simulator from outside. */
import { spawn } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError, type Hardware, type Problem, type Verification } from '@cosyra/ir';
import { printVerilog } from './modules';
import { DesignNames } from './names';
import { printTestBench } from './test-bench';

export type ExternalSimulator = 'icarus' | 'verilator';

interface Tool {
  title: string;
  /** The Debian packages that it needs. */
  packages: string;
  build(bench: string): string[];
  run(folder: string): string[];
}

const SOURCES = ['bench.v', 'design.v'];

const TOOLS: Record<ExternalSimulator, Tool> = {
  icarus: {
    title: 'Icarus Verilog',
    packages: 'iverilog',
    build: (bench) => ['iverilog', '-g2005', '-s', bench, '-o', 'simulation', ...SOURCES],
    run: () => ['vvp', '-n', 'simulation'],
  },
  verilator: {
    title: 'Verilator',
    packages: 'verilator g++ make',
    build: (bench) => [
      ...['verilator', '--binary', '-Wno-fatal', '--top-module', bench, '--prefix', 'Vbench'],
      // Compiling the C++ takes longer than nearly any run, so it is one file, and not optimised.
      ...['-MAKEFLAGS', 'OPT_FAST=-O0 OPT_GLOBAL=-O0 VM_PARALLEL_BUILDS=0'],
      ...['--Mdir', 'build', ...SOURCES],
    ],
    run: (folder) => [join(folder, 'build', 'Vbench')],
  },
};

/**
 * Finds where the simulator disagrees with the verification: nowhere, if the list is empty.
 * It throws an `InputError` if the simulator is not installed.
 */
export async function runExternalSimulator(
  simulator: ExternalSimulator,
  hardware: Hardware,
  verification: Verification,
): Promise<Problem[]> {
  const tool = TOOLS[simulator];
  const folder = await mkdtemp(join(tmpdir(), 'cosyra-'));
  try {
    await writeFile(join(folder, 'design.v'), printVerilog(hardware));
    await writeFile(join(folder, 'bench.v'), printTestBench(hardware, verification));
    const built = await execute(tool, tool.build(new DesignNames(hardware).testBench), folder);
    if (!built.succeeded) {
      const missing = /\b(make|g\+\+): (not found|command not found|No such file)/.exec(
        built.errors,
      );
      if (missing) throw missingTool(tool, missing[1]);
      return [{ message: `${tool.title} cannot build the design:\n${excerpt(built.errors)}` }];
    }
    const faults = judge(await execute(tool, tool.run(folder), folder), verification);
    return faults.map((fault) => ({ message: `under ${tool.title}, ${fault}` }));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

interface Outcome {
  succeeded: boolean;
  /** One character to a byte. */
  output: string;
  errors: string;
}

function judge({ succeeded, output, errors }: Outcome, verification: Verification): string[] {
  const faults = [...errors.matchAll(/^FAIL: (.*)/gm)].map(([, fault]) => fault);
  if (faults.length === 0 && !(succeeded && /^PASS$/m.test(errors))) {
    return [`the test bench did not reach its end:\n${excerpt(errors || output.slice(-500))}`];
  }
  const expected = verification.calls.map((call) => call.output).join('');
  // Verilator adds lines of its own when a bench fails.
  const actual = succeeded ? output : output.slice(0, expected.length);
  if (actual !== expected) faults.push(outputFault(actual, expected));
  return faults;
}

function outputFault(actual: string, expected: string): string {
  let first = 0;
  while (actual[first] === expected[first]) first++;
  const around = (text: string): string =>
    JSON.stringify(text.slice(Math.max(0, first - 20), first + 20));
  return `the output differs at byte ${first}: ${around(actual)} should be ${around(expected)}`;
}

function excerpt(text: string): string {
  const lines = text.trim().split('\n');
  const firstError = lines.findIndex((line) => /error/i.test(line));
  return lines.slice(Math.max(0, firstError)).slice(0, 12).join('\n');
}

function execute(tool: Tool, [command, ...options]: string[], cwd: string): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const child = spawn(command, options, {
      cwd,
      env: process.env,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const outcome = { output: '', errors: '' };
    child.stdout.setEncoding('latin1').on('data', (text: string) => (outcome.output += text));
    child.stderr.setEncoding('utf8').on('data', (text: string) => (outcome.errors += text));
    child.on('close', (status) => resolve({ succeeded: status === 0, ...outcome }));
    child.on('error', (error: NodeJS.ErrnoException) => {
      reject(error.code === 'ENOENT' ? missingTool(tool, command) : error);
    });
  });
}

function missingTool({ title, packages }: Tool, command: string): InputError {
  const advice = `install ${title} (on Debian: apt-get install ${packages})`;
  return new InputError(`'${command}' is not on the PATH; ${advice}`);
}
