/** Scotch and SciPy on a design's traffic and mesh. Our judge prices what they return. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { load } from './noc-common.mjs';

const { judgePlacements, NumberedTraffic, Topology } = load('ir');

const SCIPY = `
import json, sys, time, numpy
from scipy.optimize import quadratic_assignment
flows, distances = map(numpy.array, json.load(sys.stdin))
began = time.perf_counter()
runs = [quadratic_assignment(flows, distances, options={"P0": "randomized", "rng": seed}) for seed in range(100)]
best = min(runs, key=lambda run: run.fun)
json.dump([best.col_ind.tolist(), time.perf_counter() - began], sys.stdout)
`;

/** Square matrices over the usable tiles; cores without traffic fill the spare ones. */
function matricesOf(design) {
  const [traffic, topology] = [new NumberedTraffic(design.traffic), new Topology(design.network)];
  const tiles = [...topology.room.keys()].filter((tile) => topology.room[tile] > 0);
  const flows = tiles.map(() => tiles.map(() => 0));
  for (const { from, to, volume } of traffic.flows) flows[from][to] += volume;
  const distances = tiles.map((from) => tiles.map((to) => topology.distance(from, to)));
  const costOf = (places) => {
    const placements = [
      traffic.placement(
        places.map((place) => tiles[place]),
        topology,
      ),
    ];
    return judgePlacements({ ...design, placements }).evaluations[0]?.commCost ?? NaN;
  };
  return { topology, tiles, flows, distances, costOf };
}

/** The best of 100 random starts of its default method, FAQ. */
export function runScipy(design) {
  const { flows, distances, costOf } = matricesOf(design);
  const [places, seconds] = JSON.parse(
    execFileSync('/usr/bin/python3', ['-c', SCIPY], { input: JSON.stringify([flows, distances]) }),
  );
  return { cost: costOf(places), seconds };
}

/** With `-b0`, which allows no imbalance. Its time is that of the whole process. */
export function runScotch(design) {
  const { topology, tiles, flows, costOf } = matricesOf(design);
  const scale = flows.flat().every(Number.isInteger) ? 1 : 1000;
  const divisor = Math.ceil((scale * flows.flat().reduce((sum, volume) => sum + volume)) / 1e7);
  const rows = flows.map((row, from) =>
    row.flatMap((volume, to) =>
      from !== to && volume + flows[to][from] > 0
        ? `${Math.ceil((scale * (volume + flows[to][from])) / divisor)} ${to}`
        : [],
    ),
  );
  const graph = [
    0,
    `${rows.length} ${rows.flat().length}`,
    '0 010',
    ...rows.map((row) => [row.length, ...row].join(' ')),
  ];
  const mesh = `mesh2D ${topology.size[0]} ${topology.size[1]}`;
  const folder = mkdtempSync(join(tmpdir(), 'cosyra-benchmark-'));
  try {
    writeFileSync(join(folder, 'graph'), `${graph.join('\n')}\n`);
    writeFileSync(
      join(folder, 'target'),
      tiles.length < topology.tileCount
        ? `sub ${tiles.length} ${tiles.join(' ')} ${mesh}\n`
        : `${mesh}\n`,
    );
    const began = performance.now();
    execFileSync('scotch_gmap', ['-b0', 'graph', 'target', 'mapping'], { cwd: folder });
    const seconds = (performance.now() - began) / 1000;
    const places = [];
    for (const [, core, place] of readFileSync(join(folder, 'mapping'), 'utf8').matchAll(
      /^(\d+)[ \t]+(\d+)$/gm,
    ))
      places[core] = Number(place);
    return { cost: costOf(places), seconds };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
