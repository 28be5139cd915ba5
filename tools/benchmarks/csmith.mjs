/** Holds the hardware of seeded Csmith programs to what gcc makes of them. */
import { execFileSync, fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { judge, printCounts, settingsOf } from './judge-c.mjs';

const USAGE = `usage: node tools/benchmarks/csmith.mjs FOLDER [options]
  --from SEED, --count N   the seeds (default: 100 from 1)
  --jobs N                 processes (default 1)
  --set NAME=VALUE         a parameter of the flow
  --include DIR            where csmith.h is (default /usr/include/csmith)
  --again VERDICT          run the programs with that verdict again; all, for every one
FOLDER keeps each program, gcc's output and the verdict, so a run goes on where the last one stopped.
It needs csmith and gcc -m32, and qemu-i386 where the kernel runs no 32-bit programs.`;

/** A program that runs for this much processor time counts as endless. One that ends takes about a millisecond. */
const TIMER = `#include <sys/time.h>
__attribute__((constructor)) static void limit(void) {
  setitimer(ITIMER_VIRTUAL, &(struct itimerval){{0, 0}, {0, 500000}}, 0);
}`;

const list = { type: 'string', multiple: true, default: [] };
const text = (value) => ({ type: 'string', default: value });
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    ...{ from: text('1'), count: text('100'), jobs: text('1') },
    ...{ include: text('/usr/include/csmith'), set: list, again: list },
  },
});
const [from, count, jobs] = [options.from, options.count, options.jobs].map(Number);
if (positionals.length !== 1 || ![from, count, jobs].every((n) => Number.isInteger(n) && n > 0)) {
  console.error(USAGE);
  process.exit(2);
}
const folder = resolve(positionals[0]);
const journal = join(folder, 'verdicts.jsonl');
const settings = options.set.toSorted().join(' ');

/** Makes the program, and gives what it prints under gcc; no `output` if it does not end. */
function reference(seed, source) {
  const cache = join(folder, `${seed}.json`);
  if (existsSync(cache)) return JSON.parse(readFileSync(cache, 'utf8'));
  const cwd = mkdtempSync(join(tmpdir(), 'cosyra-csmith-'));
  try {
    writeFileSync(
      source,
      execFileSync('csmith', ['--seed', `${seed}`], { cwd, maxBuffer: 2 ** 28 }),
    );
    // Doubles and 64-bit integers are aligned as Cosyra aligns them.
    const flags = ['-m32', '-malign-double', '-w', '-pipe', `-I${resolve(options.include)}`];
    execFileSync('gcc', [...flags, source, '-xc', '-', '-o', 'program'], { cwd, input: TIMER });
    // Every program returns 0. Where the kernel cannot run it, a shell takes it for a script and fails.
    let run = spawnSync('./program', { cwd, encoding: 'latin1' });
    if (run.error || run.status)
      run = spawnSync('qemu-i386', ['program'], { cwd, encoding: 'latin1' });
    if (run.error) throw run.error;
    if (run.status || (run.signal && run.signal !== 'SIGVTALRM'))
      throw new Error(`gcc's program ${seed} fails with ${run.signal ?? run.status}`);
    const outcome = run.signal ? {} : { output: run.stdout, status: run.status };
    writeFileSync(cache, JSON.stringify(outcome));
    return outcome;
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

async function decide(seed) {
  const source = join(folder, `${seed}.c`);
  const expected = reference(seed, source);
  if (expected.output === undefined) return { verdict: 'endless' };
  const before = process.cpuUsage();
  const result = await judge(source, expected, {
    include: [options.include],
    ...settingsOf(options.set),
  });
  const { user, system } = process.cpuUsage(before);
  return { ...result, seconds: (user + system) / 1e6 };
}

function record(seed, result) {
  appendFileSync(journal, `${JSON.stringify({ seed, settings, ...result })}\n`);
  if (result.reason) console.log(`${seed} ${result.verdict}: ${result.reason}`);
}

function readVerdicts() {
  const lines = existsSync(journal)
    ? (readFileSync(journal, 'utf8').match(/^\{.*\}$/gm) ?? [])
    : [];
  const entries = lines
    .map((line) => JSON.parse(line))
    .filter((entry) => entry.settings === settings);
  return new Map(entries.map((entry) => [entry.seed, entry]));
}

/** Keeps one warm process busy. */
async function feed(pending) {
  // The passes make much garbage that dies young.
  const execArgv = ['--max-semi-space-size=128', '--single-threaded-gc'];
  // As the command does, keep Node 20 from optimising code that is barely warm.
  if (process.versions.v8.startsWith('11.')) execArgv.push('--interrupt-budget=600000');
  const worker = fork(fileURLToPath(import.meta.url), process.argv.slice(2), { execArgv });
  const died = once(worker, 'exit').then(() => []);
  while (pending.length > 0) {
    const seed = pending.shift();
    worker.send(seed);
    const [result] = await Promise.race([once(worker, 'message'), died]);
    if (!result) throw new Error(`the process died at seed ${seed}`);
    record(seed, result);
  }
  worker.disconnect();
}

if (process.send) {
  process.on('message', async (seed) => process.send(await decide(seed)));
} else {
  mkdirSync(folder, { recursive: true });
  const seeds = Array.from({ length: count }, (_, index) => from + index);
  const known = readVerdicts();
  const isDue = (seed) =>
    !known.has(seed) || options.again.some((one) => ['all', known.get(seed).verdict].includes(one));
  const pending = seeds.filter(isDue);
  await Promise.all(Array.from({ length: Math.min(jobs, pending.length) }, () => feed(pending)));
  const verdicts = readVerdicts();
  const results = seeds.map((seed) => verdicts.get(seed));
  printCounts(results, ['agreed', 'wrong', 'refused', 'endless']);
  const times = results.flatMap(({ seconds }) => seconds ?? []);
  const mean = times.reduce((sum, seconds) => sum + seconds, 0) / Math.max(1, times.length);
  console.log(`${mean.toFixed(2)} processor seconds for each compilation and its check`);
}
