/** Compiles every C program in a folder to Verilog, checks it against gcc, and tabulates cycles, time and memory. */
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { execute, findPrograms, runNatively } from './c-suite.mjs';

const USAGE = `usage: node tools/benchmarks/c-programs.mjs FOLDER [options]
  -D NAME[=VALUE], -I DIR   for both compilers
  --gcc=FLAG                for gcc alone; -m32 gives it Cosyra's 32-bit long and pointers
  --set NAME=VALUE          a parameter of the flow
  --skip STEP               leave a step of the flow out
  --simulator NAME          icarus (the default), verilator, or none for the built-in one alone
  --reference FILE          lines of "program<TAB>cycles" to compare with (default: Bambu's)
  --luts                    also count the look-up tables that Yosys makes, which takes minutes;
                            a third column of the reference file is compared with them
  --only NAME               just these programs
  --repeat N                time N compilations and take the median (default 1; 0 to time none)
A program is a .c file that defines main, with the files beside it that have no main and that
nothing includes.`;

const here = dirname(fileURLToPath(import.meta.url));
const launcher = join(here, '..', '..', 'bin', 'cosyra.js');
const list = { type: 'string', multiple: true, default: [] };

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    define: { ...list, short: 'D' },
    include: { ...list, short: 'I' },
    set: list,
    skip: list,
    only: list,
    gcc: list,
    luts: { type: 'boolean', default: false },
    simulator: { type: 'string', default: 'icarus' },
    reference: { type: 'string', default: join(here, 'bambu-cycles.tsv') },
    repeat: { type: 'string', default: '1' },
  },
});

const compilerFlags = [
  ...options.define.map((macro) => `-D${macro}`),
  ...options.include.map((folder) => `-I${folder}`),
];
const flowFlags = [
  ...compilerFlags,
  ...options.set.flatMap((setting) => ['--set', setting]),
  ...options.skip.flatMap((step) => ['--skip', step]),
];

/** The whole command without simulation, start-up included. */
function timeCompilation(files, scratch) {
  const probe = join(scratch, 'peak.cjs');
  writeFileSync(
    probe,
    `process.on('exit', () => console.error('\\npeak', process.resourceUsage().maxRSS));`,
  );
  const start = performance.now();
  const { stderr } = execute(process.execPath, [
    '-r',
    probe,
    launcher,
    'run',
    'c-to-verilog',
    ...files,
    ...flowFlags,
    '--skip',
    'verify',
    '-q',
    '-o',
    join(scratch, 'timed'),
  ]);
  return {
    seconds: (performance.now() - start) / 1000,
    megabytes: Number(/peak (\d+)\s*$/.exec(stderr)[1]) / 1024,
  };
}

/** The simulator's test bench holds the Verilog to the results that are compared with gcc's here. */
function verify(files, scratch) {
  const output = join(scratch, 'verified');
  const simulators =
    options.simulator === 'none' ? [] : ['--set', `simulators=${options.simulator}`];
  execute(process.execPath, [
    launcher,
    'run',
    'c-to-verilog',
    ...files,
    ...flowFlags,
    ...simulators,
    ...(options.luts ? ['--set', 'synthesize=true'] : []),
    '-q',
    '-o',
    output,
  ]);
  const read = (name) => JSON.parse(readFileSync(join(output, name), 'utf8'));
  const [call] = read('design.json').verification.calls;
  const native = runNatively(files, scratch, [...options.gcc, ...compilerFlags]);
  if (call.result !== native.result)
    throw new Error(`it returns ${call.result}, and gcc's ${native.result}`);
  if (call.output !== native.output) throw new Error("its output differs from gcc's");
  const { metrics, steps } = read('report.json');
  return { ...metrics, synthesisSeconds: steps.find(({ id }) => id === 'synthesize')?.seconds };
}

function measure({ names, files }, references) {
  const name =
    names.find((candidate) => references.has(candidate)) ?? names[names[0] === 'main' ? 1 : 0];
  const scratch = mkdtempSync(join(tmpdir(), 'cosyra-benchmark-'));
  try {
    const { cycles, pipelinedLoops, luts, synthesisSeconds } = verify(files, scratch);
    const runs = Array.from({ length: Number(options.repeat) }, () =>
      timeCompilation(files, scratch),
    );
    const median = runs.sort((left, right) => left.seconds - right.seconds)[runs.length >> 1];
    const [reference, referenceLuts] = references.get(name) ?? [];
    return {
      name,
      agrees: 'yes',
      cycles,
      reference,
      ratio: cycles / reference,
      pipelinedLoops,
      luts,
      referenceLuts,
      lutRatio: luts / referenceLuts,
      synthesisSeconds,
      ...median,
    };
  } catch (error) {
    console.error(`${files[0]}: ${error.message}`);
    process.exitCode = 1;
    return { name, agrees: 'NO' };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

const AREA_COLUMNS = [
  ['LUTs', 'luts', 0],
  ['Reference LUTs', 'referenceLuts', 0],
  ['LUT ratio', 'lutRatio', 2],
  ['Yosys (s)', 'synthesisSeconds', 0],
];

const COLUMNS = [
  ['Program', 'name'],
  ['Agrees with gcc', 'agrees'],
  ['Cycles', 'cycles', 0],
  ['Reference', 'reference', 0],
  ['Ratio', 'ratio', 2],
  ...(options.luts ? AREA_COLUMNS : []),
  ['Pipelined loops', 'pipelinedLoops', 0],
  ['Compile (s)', 'seconds', 1],
  ['Peak (MB)', 'megabytes', 0],
];

function printRow(row) {
  const cells = COLUMNS.map(([, key, digits]) => {
    if (digits === undefined) return row[key] ?? '';
    const format = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    return Number.isFinite(row[key]) ? row[key].toLocaleString('en', format) : '';
  });
  console.log(`| ${cells.join(' | ')} |`);
}

function geometricMeans(rows) {
  const mean = (key) =>
    Math.exp(rows.reduce((sum, row) => sum + Math.log(row[key]), 0) / rows.length);
  return Object.fromEntries(
    [
      'cycles',
      'reference',
      'ratio',
      'luts',
      'referenceLuts',
      'lutRatio',
      'seconds',
      'megabytes',
    ].map((key) => [key, mean(key)]),
  );
}

const [folder] = positionals;
const isWanted = ({ names }) =>
  options.only.length === 0 || names.some((name) => options.only.includes(name));
const programs =
  positionals.length === 1 && existsSync(folder) ? findPrograms(folder).filter(isWanted) : [];
if (programs.length === 0) {
  console.error(
    positionals.length === 1 ? `${folder}: error: there are no C programs here` : USAGE,
  );
  process.exit(2);
}
const lines = readFileSync(options.reference, 'utf8').matchAll(/^([^#\t\n]+)\t(\d+)(?:\t(\d+))?/gm);
const references = new Map([...lines].map(([, name, ...figures]) => [name, figures.map(Number)]));

console.log(
  `| ${COLUMNS.map(([title]) => title).join(' | ')} |\n|${' --- |'.repeat(COLUMNS.length)}`,
);
const rows = programs.map((program) => {
  const row = measure(program, references);
  printRow(row);
  return row;
});
const good = rows.filter(({ cycles }) => cycles);
printRow({
  name: 'geometric mean',
  agrees: `${good.length} of ${rows.length}`,
  ...geometricMeans(good),
});
