/**
 * The figures of co-synthesis, voltage scaling and streams.
 *
 *     node tools/benchmarks/cosynthesis.mjs sdf3 FOLDER | tgff FOLDER | dvs [SEEDS] [ITERATIONS] | integrated [SEEDS]
 *     node tools/benchmarks/cosynthesis.mjs optimum [SEEDS] [SECONDS] | papers [SEEDS] [SECONDS]
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { load, percent } from './noc-common.mjs';
import { printTable } from './table.mjs';

const { runFlow } = load('core');
const { printDesignFile } = load('ir');

const range = (count) => Array.from({ length: count }, (_, at) => at + 1);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Runs a flow or a list of steps, on a file, a design or nothing. */
async function run(flow, input, options = {}) {
  const stored = input?.application && {
    path: 'design.json',
    text: printDesignFile({ design: input }),
  };
  const began = process.cpuUsage();
  const { report, design } = await runFlow({
    flow: Array.isArray(flow)
      ? { path: 'benchmark.yaml', text: JSON.stringify({ steps: flow }) }
      : flow,
    inputs: input ? [stored ?? input] : [],
    ...options,
  });
  const error = report.messages.find(({ severity }) => severity === 'error')?.message;
  if (error && Array.isArray(flow)) throw new Error(error);
  const { user, system } = process.cpuUsage(began);
  return {
    ...report.metrics,
    processorSeconds: (user + system) / 1e6,
    design,
    error,
    secondsOf: (step) => report.steps.find(({ id }) => id === step)?.seconds ?? 0,
  };
}

async function sdf3(folder) {
  const rows = [];
  for (const line of readFileSync(join(folder, 'best-known.tsv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1)) {
    const [file, , known] = line.split('\t');
    const { tasks, periodBound, period, processors, bufferTokens, error, secondsOf, ...more } =
      await run('stream', join(folder, file));
    if (error || periodBound !== Number(known)) process.exitCode = 1;
    rows.push({
      graph: file,
      firings: tasks,
      known,
      periodBound,
      period: error ?? period,
      processors,
      bufferTokens,
      least: more.leastBufferTokens,
      bound: more.bufferTokensBound,
      seconds: secondsOf('pipeline').toFixed(1),
    });
  }
  return rows;
}

async function tgff(folder) {
  const rows = [];
  for (const file of readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.tgff'))
    .sort()) {
    const { tasks, processors, cost, error, secondsOf } = await run(
      'cosynthesis',
      join(folder, file),
    );
    rows.push({
      file,
      tasks,
      processors,
      cost,
      seconds: secondsOf('allocate').toFixed(1),
      result: error ?? 'checked',
    });
  }
  return rows;
}

const SWITCHING = { switchTime: 4, switchEnergy: 3 };
const graphOf = (tasks, more) => ({ pass: 'generate-graph', with: { tasks, ccr: 0.3, ...more } });
const onBuses = (pass, library) => [
  { pass: 'generate-library', with: library },
  { pass: 'build-library' },
  { pass, with: { iterations: 3, designs: 1, starts: [] } },
];
const SCHEDULES = {
  bus: (tasks) => [graphOf(tasks), ...onBuses('allocate-processors', { load: 3 })],
  'bus, switching costs': (tasks) => [
    graphOf(tasks),
    ...onBuses('allocate-processors', { load: 3, ...SWITCHING }),
  ],
  'pipelined, switching costs': (tasks) => [
    graphOf(tasks, { feedback: 3 }),
    ...onBuses('allocate-pipeline', { load: 3, pipelined: true, ...SWITCHING }),
  ],
  'NoC 3x3': (tasks) => [
    graphOf(tasks),
    { pass: 'generate-costs' },
    { pass: 'build-network', with: { mesh: '3x3' } },
    { pass: 'build-noc-platform' },
    { pass: 'set-deadlines', with: { factor: 1.3 } },
    { pass: 'earliest-deadline-first' },
  ],
};

/** The exact method stops at a count of iterations, so that its result and its bound are those of any machine. */
async function dvs(seeds = 5, iterations = 60) {
  const rows = [];
  for (const [schedule, stepsFor] of Object.entries(SCHEDULES)) {
    for (const tasks of [20, 100]) {
      const cases = [];
      for (const seed of range(seeds)) {
        const given = await run([...stepsFor(tasks), { pass: 'measure-energy' }], undefined, {
          seed,
        });
        const scale = (pass, options) =>
          run(
            [
              { pass: 'read' },
              { id: 'dvs', pass, with: { voltages: [1.2, 1, 0.8], ...options } },
              { pass: 'measure-energy' },
            ],
            given.design,
            { seed },
          );
        const heuristic = await scale('dvs');
        const exact = await scale(
          'exact-dvs',
          tasks > 20 ? { iterations: Number(iterations) } : { seconds: 120 },
        );
        cases.push({
          saved: 1 - heuristic.energy / given.energy,
          excess: heuristic.energy / exact.energy - 1,
          gap: heuristic.energy / (exact.energy - exact.dvsShortfall) - 1,
          isProven: exact.dvsShortfall === 0,
          fast: heuristic.processorSeconds,
          slow: exact.processorSeconds,
        });
      }
      const all = (key) => cases.map((each) => each[key]);
      rows.push({
        schedule,
        tasks,
        saved: percent(Number(mean(all('saved')).toFixed(3))),
        'above exact, worst': percent(Math.max(...all('excess'))),
        'above bound, mean': percent(mean(all('gap'))),
        worst: percent(Math.max(...all('gap'))),
        proven: `${all('isProven').filter(Boolean).length} of ${seeds}`,
        'dvs, s': median(all('fast')).toFixed(2),
        'exact, s': median(all('slow')).toFixed(2),
      });
    }
  }
  return rows;
}

const SMALL_STREAM = [
  graphOf(8, { shape: 'uniform', edges: 11, feedback: 1, meanTime: 100 }),
  { pass: 'generate-library', with: { stock: 2, load: 1.6, pipelined: true } },
];

async function integrated(seeds = 9) {
  const rows = [];
  for (const alpha of [5, 20, 90]) {
    const runs = [];
    for (const seed of range(seeds)) {
      const steps = [
        ...SMALL_STREAM,
        { id: 'pipeline', pass: 'integrated-milp', with: { alpha, seconds: 60 } },
      ];
      runs.push(await run(steps, undefined, { seed }));
    }
    const times = runs.map(({ secondsOf }) => secondsOf('pipeline'));
    rows.push({
      alpha,
      proven: `${runs.filter(({ objectiveGap }) => objectiveGap === 0).length} of ${seeds}`,
      'median, s': median(times).toFixed(1),
      'longest, s': Math.max(...times).toFixed(1),
    });
  }
  return rows;
}

/** The default of `stream` against the integrated program's proven optimum, both within 4 stages. */
async function optimum(seeds = 9, seconds = 10) {
  const rows = [];
  for (const alpha of [5, 20, 90]) {
    const gaps = [];
    for (const seed of range(seeds)) {
      const { design } = await run(SMALL_STREAM, undefined, { seed });
      const set = { alpha, 'stream.stages': 4 };
      const exact = await run('stream', design, {
        use: { pipeline: 'integrated-milp' },
        set: { ...set, seconds: 120 },
      });
      const own = await run('stream', design, { set: { ...set, seconds: Number(seconds) } });
      if (exact.objectiveGap !== 0) continue;
      const objective = own.error
        ? Infinity
        : (alpha * own.area + (100 - alpha) * own.energy) / 100;
      gaps.push(Math.round(1e5 * (objective / exact.objective - 1)) / 1e5);
    }
    if (Math.max(...gaps) > 0.01) process.exitCode = 1;
    rows.push({
      alpha,
      proven: `${gaps.length} of ${seeds}`,
      matched: gaps.filter((gap) => gap <= 0).length,
      'above, mean': percent(mean(gaps)),
      worst: percent(Math.max(...gaps)),
    });
  }
  return rows;
}

const RIVALS = [
  {
    passes: ['distributed-memory', 'hypercube-synthesis'],
    flow: 'stream',
    step: 'pipeline',
    stepsFor: (tasks) => [{ pass: 'generate-distributed', with: { tasks, load: 8 } }],
  },
  {
    passes: ['crusade'],
    flow: 'cosynthesis',
    step: 'allocate',
    stepsFor: (tasks) => [
      graphOf(tasks, { shape: 'multi-rate', load: 3, ccr: 0.1 }),
      { pass: 'generate-library' },
    ],
  },
];

/** The default's cost over that of each paper's pass, in the same flow. */
async function papers(seeds = 2, seconds = 10) {
  const rows = [];
  for (const { passes, flow, step, stepsFor } of RIVALS) {
    for (const tasks of [50, 100, 200, 400]) {
      const [ratios, times] = [passes.map(() => []), []];
      for (const seed of range(seeds)) {
        const { design } = await run(stepsFor(tasks), undefined, { seed });
        // Voltages bear on no cost.
        const skip = ['dvs'];
        const own = await run(flow, design, { skip, set: { seconds: Number(seconds) } });
        times.push(own.secondsOf(step));
        for (const [at, pass] of passes.entries()) {
          const paper = await run(flow, design, { skip, use: { [step]: pass } });
          ratios[at].push(own.error ? Infinity : paper.error ? undefined : own.cost / paper.cost);
          if (paper.error) console.error(`${pass}, ${tasks} tasks: ${paper.error}`);
        }
      }
      if (ratios.flat().some((ratio) => ratio > 1)) process.exitCode = 1;
      passes.forEach((pass, at) =>
        rows.push({
          against: pass,
          tasks,
          'cost ratios': ratios[at].map((ratio) => ratio?.toFixed(3) ?? 'it fails').join(', '),
          'longest, s': Math.max(...times).toFixed(1),
        }),
      );
    }
  }
  return rows;
}

const BENCHMARKS = { sdf3, tgff, dvs, integrated, optimum, papers };
const [name, ...rest] = process.argv.slice(2);
if (!Object.hasOwn(BENCHMARKS, name))
  throw new Error(`name one of ${Object.keys(BENCHMARKS).join(', ')}`);
printTable(await BENCHMARKS[name](...rest));
