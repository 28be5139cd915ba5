/**
 * Maps shuffled grid graphs with random weights, whose optimum is one link for each flow, and
 * measures the dense kernel with and without vectors on one thread.
 */
import { parseArgs } from 'node:util';
import { load, mapCores, percent } from './noc-common.mjs';
import { printTable } from './table.mjs';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: 'string', default: '5' },
    seed: { type: 'string', default: '1' },
    kernel: { type: 'boolean' },
  },
});
const MESHES = [
  '8x8',
  '12x12',
  '16x16',
  '8x32',
  '20x30',
  '32x32',
  '4x4x4',
  '6x6x6',
  '8x8x8',
  '10x10x10',
  '4x16x16',
  '100x100',
];

const { createRandom, findHome } = load('core');
const { NumberedTraffic, Topology } = load('ir');
const random = createRandom(Number(options.seed));

function shuffled(items) {
  return items
    .map((item) => [random.fraction(), item])
    .sort(([left], [right]) => left - right)
    .map(([, item]) => item);
}

async function mapGrid(mesh) {
  const { sources, targets, room } = new Topology({
    topology: 'mesh',
    size: mesh.split('x').map(Number),
  });
  const names = shuffled([...room.keys()]);
  const links = [...sources.keys()].filter((channel) => sources[channel] < targets[channel]);
  const rows = shuffled(links).map((channel) => [
    names[sources[channel]],
    names[targets[channel]],
    random.integer(1, 100),
  ]);
  const optimum = rows.reduce((sum, [, , weight]) => sum + weight, 0);
  const text = ['source,target,weight', ...rows].join('\n');
  const { commCost, seconds } = await mapCores(
    { path: 'grid.csv', text },
    { mesh, seconds: Number(options.seconds) },
    Number(options.seed),
  );
  const peak = process.resourceUsage().maxRSS / 1024;
  return {
    Mesh: mesh,
    Cores: room.length,
    Excess: percent(commCost / optimum - 1),
    Seconds: seconds.toFixed(2),
    'Peak so far (MB)': peak.toFixed(0),
  };
}

/** Both engines make the same swaps on a random dense problem, so their times compare like with like. */
function timeKernel(side, heaviest) {
  const [{ buildProblem }, { openAnnealer }, { cool, stiffnesses }] = [
    'problem',
    'kernel',
    'annealer',
  ].map((file) => load(`noc/map/${file}`));
  const cores = Array.from({ length: side ** 2 }, (_, core) => ({ name: `${core}` }));
  const flows = cores.flatMap(({ name }, at) =>
    cores
      .slice(0, at)
      .map((other) => ({ from: name, to: other.name, volume: random.integer(0, heaviest) })),
  );
  const problem = buildProblem(
    new NumberedTraffic({ applications: [{ name: 'dense', cores, flows }] }),
    new Topology({ topology: 'mesh', size: [side, side] }),
  );
  const [stiffness] = stiffnesses(problem);
  const cooling = {
    hot: 0.3 * stiffness,
    cold: 0.03 * stiffness,
    sweeps: 48 * Math.ceil(2e5 / flows.length),
  };
  const [simd, scalar] = ['simd', 'scalar'].map((engine) => {
    const annealer = openAnnealer({ problem, engine, home: findHome() });
    const times = [1, 2, 3].map((seed) => {
      const began = performance.now();
      annealer.load(problem.start, seed);
      cool(annealer, cooling, () => false);
      return performance.now() - began;
    });
    return (cooling.sweeps * flows.length) / Math.min(...times) / 1000;
  });
  return {
    Cores: cores.length,
    Weights: `0 to ${heaviest}`,
    'SIMD (million swaps/s)': simd.toFixed(0),
    'JavaScript (million swaps/s)': scalar.toFixed(0),
    Ratio: (simd / scalar).toFixed(1),
  };
}

const rows = [];
if (options.kernel)
  for (const side of [4, 6, 10, 12]) rows.push(timeKernel(side, 10), timeKernel(side, 1000));
else
  for (const mesh of positionals.length > 0 ? positionals : MESHES) rows.push(await mapGrid(mesh));
printTable(rows);
