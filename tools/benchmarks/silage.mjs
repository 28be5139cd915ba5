/** Compiles the adaptive interpolator, and compares the frames that it restores with the published ones. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { printTable } from './table.mjs';

const require = createRequire(import.meta.url);
const { runFlow, formatMessage } = require('../../dist/core.js');
const { elaborateProcesses, ProcessInterpreter } = require('../../dist/ir.js');

const textOf = (path) =>
  existsSync(path)
    ? readFileSync(path, 'latin1')
    : execFileSync('gzip', ['-dc', `${path}.Z`], { encoding: 'latin1' });

async function compile(request) {
  const { exitStatus, design, report } = await runFlow({ flow: 'hdl-to-verilog', ...request });
  if (exitStatus !== 0) throw new Error(report.messages.map(formatMessage).join('\n'));
  return design;
}

function readSet(folder) {
  const numbers = (name) =>
    textOf(join(folder, `Inp.${name}`))
      .trim()
      .split(/\s+/)
      .map(BigInt);
  const published = [
    ...textOf(join(folder, 'Out.trunc')).matchAll(/main return\[\d+\] :\s+(-?\d+)/g),
  ];
  return {
    queues: { s: numbers('s'), t: numbers('t'), m: numbers('m') },
    published: published.map(([, word]) => BigInt(word)),
  };
}

/** Offers each input's words on its channel until a frame has come out. Gives the frame and the inputs of every cycle. */
function interpret(interpreter, { queues, published }) {
  const { inputs, outputs } = interpreter.system;
  const [frame, rows] = [[], []];
  while (frame.length < published.length) {
    const offered = { result_ready: 1n };
    for (const [name, queue] of Object.entries(queues))
      Object.assign(offered, {
        [name]: queue[0] ?? 0n,
        [`${name}_valid`]: BigInt(queue.length > 0),
      });
    rows.push(inputs.map(({ name }) => offered[name]));
    const shown = Object.fromEntries(
      interpreter.step(rows.at(-1)).map((value, at) => [outputs[at].name, value]),
    );
    for (const [name, queue] of Object.entries(queues)) if (shown[`${name}_ready`]) queue.shift();
    if (shown.result_valid) frame.push(BigInt.asIntN(16, shown.result));
  }
  return { frame, rows };
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    simulator: { type: 'string', default: 'icarus' },
    clock: { type: 'string', default: '10' },
    only: { type: 'string' },
    source: { type: 'string' },
  },
});
const [folder] = positionals;
if (!folder)
  throw new Error(
    'usage: node tools/benchmarks/silage.mjs FOLDER [--simulator icarus|verilator|none] [--clock NS] [--only SET] [--source FILE]',
  );
const inputs = [values.source ?? join(folder, 'adintpol_v8.sil')];
const system = elaborateProcesses((await compile({ inputs, to: 'read' })).processes);
const interpreter = new ProcessInterpreter(system);
const names = values.only
  ? [values.only]
  : readdirSync(join(folder, 'examples')).filter((name) => name !== 'README');
const runs = names.map((name) => {
  const set = readSet(join(folder, 'examples', name));
  return { name, ...set, ...interpret(interpreter, set) };
});
printTable(
  runs.map(({ name, published, frame, rows }) => {
    const errors = frame.map((word, at) => Math.abs(Number(word - published[at])));
    return {
      set: name,
      cycles: rows.length,
      'samples as published': `${errors.filter((error) => error === 0).length} of ${published.length}`,
      'largest difference': Math.max(...errors),
    };
  }),
);
if (values.simulator !== 'none') {
  const scratch = mkdtempSync(join(tmpdir(), 'cosyra-silage-'));
  try {
    const vectors = join(scratch, 'vectors.csv');
    writeFileSync(
      vectors,
      [system.inputs.map(({ name }) => name), ...runs.flatMap(({ rows }) => rows)].join('\n'),
    );
    const { verification } = await compile({
      inputs,
      set: { vectors, clock: Number(values.clock), simulators: [values.simulator] },
    });
    console.log(
      `The Verilog gives the same under ${values.simulator}, in ${verification.trace.cycles} clock cycles.`,
    );
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
