/** Runs `noc-map` on folders of core graphs with best known costs, and on request its peers too. */
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { mapCores, percent } from './noc-common.mjs';
import { printTable } from './table.mjs';
import { runScipy, runScotch } from './noc-peers.mjs';

const USAGE = `usage: node tools/benchmarks/noc-map.mjs FOLDER... [options]
  --seconds S      for each instance (default 1)
  --only PATTERN   just the instances that match
  --seed N         (default 1)
  --peers          also run Scotch, SciPy and the scalar engine (Debian: scotch python3-scipy)
Each folder needs a best-known.tsv with the columns instance, parameters (mesh=RxC) and value.`;

const { values: options, positionals: folders } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: 'string', default: '1' },
    only: { type: 'string', default: '' },
    seed: { type: 'string', default: '1' },
    peers: { type: 'boolean' },
  },
});

function listInstances(folder) {
  const [header, ...rows] = readFileSync(join(folder, 'best-known.tsv'), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split('\t'));
  return rows
    .map((row) => Object.fromEntries(header.map((name, at) => [name, row[at]])))
    .filter(({ instance }) => new RegExp(options.only).test(instance))
    .map(({ instance, parameters, value }) => ({
      path: join(folder, instance),
      mesh: /mesh=(\w+)/.exec(parameters)?.[1],
      best: Number(value),
    }));
}

/** Stopping at the best known cost gives the time that it took to reach. */
async function measure({ path, mesh, best }) {
  const map = (goal, more) =>
    mapCores(
      path,
      { mesh, seconds: Number(options.seconds), 'map.goal': goal, ...more },
      Number(options.seed),
    );
  const ours = await map(best);
  const excess = (cost) => Math.round(1e9 * (cost / best - 1)) / 1e9;
  const row = {
    Instance: basename(path),
    Mesh: mesh,
    Cost: ours.commCost,
    Excess: excess(ours.commCost),
    ms: 1000 * ours.seconds,
  };
  if (!options.peers) return row;
  const [scotch, scipy] = [runScotch(ours.design), runScipy(ours.design)];
  const [scalar, level] = [await map(best, { 'map.engine': 'scalar' }), await map(scipy.cost)];
  return {
    ...row,
    ...{ Scalar: excess(scalar.commCost), 'Scalar ms': 1000 * scalar.seconds },
    ...{ Scotch: excess(scotch.cost), 'Scotch ms': 1000 * scotch.seconds },
    ...{ SciPy: excess(scipy.cost), 'SciPy ms': 1000 * scipy.seconds },
    "Share of SciPy's time to its cost":
      level.commCost <= scipy.cost * (1 + 1e-9) ? level.seconds / scipy.seconds : NaN,
  };
}

function format(row) {
  const show = (title, value) => {
    if (typeof value !== 'number' || title === 'Cost') return value;
    return title.endsWith('ms') ? value.toFixed(0) : percent(value);
  };
  return Object.fromEntries(
    Object.entries(row).map(([title, value]) => [title, show(title, value)]),
  );
}

if (folders.length === 0 || folders.some((folder) => !existsSync(join(folder, 'best-known.tsv')))) {
  console.error(USAGE);
  process.exit(2);
}
for (const folder of folders) {
  const instances = listInstances(folder);
  if (instances.length === 0) continue;
  // The peers' times leave out their start-up, so ours leave out loading and compiling the mapper.
  await mapCores(instances[0].path, { seconds: 0.3 });
  const rows = [];
  for (const instance of instances) rows.push(await measure(instance));
  const mean = (title) => rows.reduce((sum, row) => sum + row[title], 0) / rows.length;
  const means = Object.fromEntries(Object.keys(rows[0]).map((title) => [title, mean(title)]));
  const reached = `${rows.filter(({ Excess }) => Excess <= 0).length} of ${rows.length} reached`;
  printTable([...rows, { ...means, Instance: 'mean', Mesh: '', Cost: reached }].map(format));
}
