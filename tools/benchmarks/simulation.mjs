/**
 * Times the built-in RTL simulator against Icarus on the `design.json` of verified runs. Without
 * arguments it times a generated machine of 5,000 states, 30,000 wires and 100 RAMs. Times are
 * those of the processor, and include compiling the design.
 *
 *     node tools/benchmarks/simulation.mjs [DESIGN.json...]
 */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';

const require = createRequire(import.meta.url);
const { parseHardware, simulateCalls } = require('../../dist/node_modules/@cosyra/ir');
const { printTestBench, printVerilog } = require('../../dist/node_modules/@cosyra/verilog');

const [STATES, WIRES_IN_A_STATE, RAMS, REGISTERS, LOOP] = [5000, 6, 100, 1000, 10];
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('\n');

/** Runs through its states in loops of ten, each of which repeats `arg_rounds` times. */
function generatedMachine() {
  const register = (state) => `r${state % REGISTERS}`;
  const wire = (state, step) => `w${state}_${step}`;
  const chain = (state) =>
    times(WIRES_IN_A_STATE, (step) => {
      const before = step > 0 ? wire(state, step - 1) : `data${state % RAMS}`;
      const operator = ['add', 'xor', 'sub'][step % 3];
      return `wire ${wire(state, step)}: i32 = ${operator}(${before}, ${register(7 * state + step)})`;
    });
  const multiplexer = (ram, value, otherwise) => {
    const states = (round) => round * RAMS + ((ram + RAMS - 1) % RAMS);
    const arms = times(
      STATES / RAMS,
      (round) => `[${states(round)}:i13] => ${value(states(round))},`,
    );
    return `choice state { ${arms} else => ${otherwise} }`;
  };
  const memory = (ram) => `memory ram${ram}: i32[256] {
    port ${multiplexer(ram, (state) => `slice i8 from 0(${register(state)})`, '0:i8')} read data${ram}
    write ${multiplexer(ram, (state) => wire(state, 2), '0:i32')}
    if ${multiplexer(ram, () => '1:i1', '0:i1')} }`;
  const transition = (state) => {
    const onward =
      state + 1 < STATES ? `state <= ${state + 1}:i13` : 'state <= 8191:i13 done <= 1:i1';
    if (state % LOOP < LOOP - 1) return onward;
    return `if eq(round, arg_rounds) { round <= 1:i32 ${onward} }
      else { round <= add(round, 1:i32) state <= ${state + 1 - LOOP}:i13 }`;
  };
  const arm = (state) =>
    `[${state}:i13] { ${register(state)} <= ${wire(state, WIRES_IN_A_STATE - 1)} ${transition(state)} }`;
  const text = `top machine module machine call {
    input start: i1 input arg_rounds: i32 output done: i1 output result: i32
    register state: i13 = 8191 register done: i1 = 0 register round: i32 = 1
    ${times(REGISTERS, (index) => `register r${index}: i32 = ${index}`)}
    ${times(RAMS, memory)} ${times(STATES, chain)} wire result: i32 = r0
    clocked {
      done <= 0:i1
      case state { ${times(STATES, arm)} else { if start { state <= 0:i13 } } }
    } }`;
  return parseHardware(text, { file: 'generated', line: 1 });
}

function timeBuiltIn(hardware, stimuli) {
  const before = process.cpuUsage();
  const { calls } = simulateCalls(hardware, stimuli);
  const { user, system } = process.cpuUsage(before);
  return {
    seconds: (user + system) / 1e6,
    calls: calls.map((it, at) => ({ ...stimuli[at], ...it })),
  };
}

function timeIcarus(hardware, calls) {
  const cwd = mkdtempSync(join(tmpdir(), 'cosyra-'));
  try {
    writeFileSync(join(cwd, 'design.v'), printVerilog(hardware));
    writeFileSync(join(cwd, 'bench.v'), printTestBench(hardware, { calls, finalContents: {} }));
    const script = 'iverilog bench.v design.v && vvp a.out >/dev/null && times';
    const { status, stdout, stderr } = spawnSync('sh', ['-c', script], { cwd, encoding: 'utf8' });
    if (status !== 0) throw new Error(`Icarus failed: ${stderr}`);
    const parts = [...stdout.matchAll(/(\d+)m([\d.]+)s/g)];
    return parts.reduce((sum, [, minutes, seconds]) => sum + 60 * minutes + Number(seconds), 0);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

function report(name, hardware, stimuli, { withIcarus = true } = {}) {
  const { seconds, calls } = timeBuiltIn(hardware, stimuli);
  const cycles = calls.reduce((sum, call) => sum + call.cycles, 0);
  const icarus = withIcarus ? timeIcarus(hardware, calls) : undefined;
  const compared = icarus ? [icarus.toFixed(2), (icarus / seconds).toFixed(1)] : ['', ''];
  console.log(
    `| ${[name, cycles.toLocaleString('en'), seconds.toFixed(2), ...compared].join(' | ')} |`,
  );
}

console.log('| design | cycles | built-in (s) | Icarus (s) | ratio |');
console.log('| --- | --: | --: | --: | --: |');
const paths = process.argv.slice(2);
for (const path of paths) {
  const { hardware, verification } = JSON.parse(readFileSync(path, 'utf8'));
  report(basename(dirname(resolve(path))), hardware, verification.calls);
}
if (paths.length === 0) {
  const hardware = generatedMachine();
  const rounds = (count) => [{ inputs: { arg_rounds: String(count) } }];
  report('generated', hardware, rounds(10));
  report('generated', hardware, rounds(4000), { withIcarus: false });
}
