/**
 * Ranks the list priorities of Eles et al. as their paper does: by their excess over branch and
 * bound, on generated graphs that are mapped at random to one ASIC, 1 to 11 processors and 1 to 8 buses.
 *
 *     node tools/benchmarks/priorities.mjs [SIZE...] [--graphs N] [--states N]
 */
import { createRequire } from 'node:module';
import { parseArgs } from 'node:util';

const require = createRequire(import.meta.url);
const { createRandom } = require('../../dist/node_modules/@cosyra/core');
const { run } = require('../../dist/node_modules/@cosyra/testkit');

const PRIORITIES = ['partial-critical-path', 'critical-path', 'urgency'];
const SHAPES = ['layered', 'series-parallel', 'fork-join'];
const NO_FILES = ['schedule-csv', 'gantt-chart', 'report'];

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    graphs: { type: 'string', default: '60' },
    states: { type: 'string', default: '20000' },
  },
});

async function mappedDesign(tasks, seed) {
  const set = { shape: SHAPES[seed % SHAPES.length], tasks, ccr: 0.5 };
  const { design } = await run('generate', [], { set, seed });
  const random = createRandom(seed, `mapping ${tasks}`);
  const some = (most, type) =>
    Array.from({ length: random.integer(1, most) }, (_, at) => ({ name: `${type}${at}`, type }));
  const [processors, links] = [[...some(11, 'cpu'), ...some(1, 'asic')], some(8, 'bus')];
  const pick = (resources) => resources[random.integer(0, resources.length - 1)].name;
  const [graph] = design.application.graphs;
  for (const task of graph.tasks) task.processor = pick(processors);
  for (const edge of graph.edges) edge.link = pick(links);
  const processorTypes = [{ name: 'cpu' }, { name: 'asic', kind: 'hardware' }];
  return {
    ...design,
    platform: { processorTypes, linkTypes: [{ name: 'bus', kind: 'bus' }], processors, links },
  };
}

async function measure(tasks, seed) {
  const design = await mappedDesign(tasks, seed);
  const schedule = async (pass, set) =>
    (await run([pass], design, { set, skip: NO_FILES })).metrics;
  const exact = await schedule('branch-and-bound', {
    'branch-and-bound.iterations': Number(options.states),
  });
  const lengths = [];
  for (const pass of PRIORITIES) lengths.push((await schedule(pass)).makespan);
  const best = Math.min(exact.makespan, ...lengths);
  return {
    isProven: exact.provenOptimal === 1,
    excesses: lengths.map((length) => length / best - 1),
  };
}

function printRow(title, results) {
  const percent = (share) => `${(100 * share).toFixed(2)}%`;
  const means = PRIORITIES.map((_, at) =>
    percent(results.reduce((sum, { excesses }) => sum + excesses[at], 0) / results.length),
  );
  const count = (holds) => results.filter(holds).length;
  const duel = [-1, 0, 1].map((sign) =>
    count(({ excesses: [partial, whole] }) => Math.sign(partial - whole) === sign),
  );
  const worst = percent(Math.max(...results.flatMap(({ excesses }) => excesses)));
  console.log(
    `| ${[title, `${count(({ isProven }) => isProven)} of ${results.length}`, ...means, worst, duel.join(' / ')].join(' | ')} |`,
  );
}

const titles = [
  'Tasks',
  'Optimum proven',
  ...PRIORITIES.map((pass) => `\`${pass}\``),
  'Worst',
  'Partial wins / ties / loses',
];
console.log(`| ${titles.join(' | ')} |\n|${' --- |'.repeat(titles.length)}`);
const all = [];
for (const tasks of positionals.length > 0 ? positionals.map(Number) : [20, 40, 75, 130, 200]) {
  const results = [];
  for (let seed = 1; seed <= Number(options.graphs); seed++)
    results.push(await measure(tasks, seed));
  printRow(tasks, results);
  all.push(...results);
}
printRow('all', all);
printRow(
  'proven only',
  all.filter(({ isProven }) => isProven),
);
