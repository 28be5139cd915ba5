/**
 * Compiles the HLSynth92 designs, and holds their hardware to what GHDL gives under their own test benches.
 * Each also goes through `codesign`, and the VHDL that comes out must give the same under GHDL.
 */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { printTable } from './table.mjs';

const require = createRequire(import.meta.url);
const { runFlow, formatMessage } = require('../../dist/core.js');
const { RtlSimulator, moduleNamed } = require('../../dist/ir.js');

const NANOSECOND = 1e6;
const LONGEST_STEP = 10_000_000;

/** Most benches repeat for ever, so each stops after one round. `step` is the design's own timeout. All are in ns. */
const DESIGNS = {
  diffeq: { stop: 2900 },
  gcd: { stop: 250 },
  ellipf: { stop: 690 },
  tlc: { stop: 250, step: 10 },
  arms_counter: { stop: 5000 },
  kalman: { stop: 997 },
};

/** The bench's signals at the end of each moment at which one changes. They have the names of the ports. */
function runGhdl(sources, stop) {
  const cwd = mkdtempSync(join(tmpdir(), 'cosyra-ghdl-'));
  try {
    const run = ['-r', 'e', '--vcd=e.vcd', `--stop-time=${stop}ns`];
    execFileSync('ghdl', ['-c', '--std=93c', ...sources, ...run], { cwd, stdio: 'pipe' });
    return readWaves(readFileSync(join(cwd, 'e.vcd'), 'latin1'));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

function readWaves(text) {
  const [header, body] = text.split('$enddefinitions');
  const names = new Map();
  for (const [, code, name] of header.matchAll(/\$var \w+ \d+ (\S+) (\w+)/g))
    if (![...names.values()].includes(name)) names.set(code, name);
  const moments = [];
  for (const line of body.split('\n')) {
    if (line.startsWith('#'))
      moments.push({
        time: Number(line.slice(1)) / NANOSECOND,
        values: { ...moments.at(-1)?.values },
      });
    const [, bits, code] = /^b([01]+) (\S+)/.exec(line) ?? /^([01])(\S+)/.exec(line) ?? [];
    if (names.has(code)) moments.at(-1).values[names.get(code)] = BigInt(`0b${bits}`);
  }
  return moments;
}

/** Time in a design with timeouts passes in equal steps, and its first has gone when it takes its first inputs. */
function stepsOf(moments, { stop, step }) {
  if (!step) return moments;
  return Array.from({ length: stop / step }, (_, at) => {
    const time = (at + 1) * step;
    return { time, values: moments.findLast((moment) => moment.time <= time).values };
  });
}

function replay({ hardware, verification: { trace } }, steps) {
  const simulator = new RtlSimulator(hardware, { portsOnly: true });
  const { stepPort } = moduleNamed(hardware, hardware.top);
  const settle = () => {
    const limit = simulator.cycle + LONGEST_STEP;
    while (!simulator.get('settled') || (stepPort && !simulator.get(stepPort))) {
      if (simulator.cycle > limit) throw new Error(`${hardware.top} does not settle`);
      simulator.step();
    }
  };
  const outputs = trace.outputs.filter((name) => name !== 'settled');
  const faults = [];
  settle();
  for (const { time, values } of steps) {
    for (const name of trace.inputs) simulator.set(name, values[name.toLowerCase()]);
    simulator.step();
    settle();
    for (const name of outputs.filter((each) => simulator.get(each) !== values[each.toLowerCase()]))
      faults.push(
        `at ${time} ns, ${name} is ${simulator.get(name)}, not ${values[name.toLowerCase()]}`,
      );
  }
  const results = new Set(
    steps.map(({ values }) => outputs.map((name) => values[name.toLowerCase()]).join()),
  );
  return { faults, results: results.size, cycles: simulator.cycle };
}

async function runPartitioned(inputs, benches, stop) {
  const { exitStatus, files, report } = await runFlow({ flow: 'codesign', inputs });
  if (exitStatus !== 0) throw new Error(report.messages.map(formatMessage).join('\n'));
  const folder = mkdtempSync(join(tmpdir(), 'cosyra-written-'));
  try {
    const name = [...files.keys()].find((each) => each.endsWith('.vhd'));
    writeFileSync(join(folder, name), files.get(name));
    return runGhdl([join(folder, name), ...benches], stop);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function compare(folder, name) {
  const files = readdirSync(join(folder, name)).filter((file) => /\.vhdl?$/.test(file));
  const [benches, inputs] = [true, false].map((isBench) =>
    files
      .filter((file) => file.startsWith('test_vectors') === isBench)
      .map((file) => resolve(folder, name, file)),
  );
  const { exitStatus, design, report } = await runFlow({ flow: 'hdl-to-verilog', inputs });
  if (exitStatus !== 0) throw new Error(report.messages.map(formatMessage).join('\n'));
  const moments = runGhdl([...inputs, ...benches], DESIGNS[name].stop);
  const steps = stepsOf(moments, DESIGNS[name]);
  const { faults, results, cycles } = replay(design, steps);
  if (!isDeepStrictEqual(await runPartitioned(inputs, benches, DESIGNS[name].stop), moments))
    faults.push('the VHDL that codesign writes differs under GHDL');
  for (const fault of faults.slice(0, 5)) console.error(`${name}: ${fault}`);
  if (faults.length > 0) process.exitCode = 1;
  return {
    design: name,
    steps: steps.length,
    'distinct results': results,
    differences: faults.length,
    'clock cycles': cycles,
  };
}

const [folder, ...chosen] = process.argv.slice(2);
if (!folder)
  throw new Error(
    'usage: node tools/benchmarks/hlsynth92.mjs FOLDER [DESIGN...], with a folder in it for each design',
  );
const rows = [];
for (const name of chosen.length > 0 ? chosen : Object.keys(DESIGNS))
  rows.push(await compare(folder, name));
printTable(rows);
