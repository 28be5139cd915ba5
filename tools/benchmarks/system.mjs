/** Takes C programs through the flow `system`, and holds the chips to gcc. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { findPrograms, runNatively } from './c-suite.mjs';
import { countTables, runCosyra, runMake } from './mixed.mjs';
import { printTable } from './table.mjs';

const USAGE = `usage: node tools/benchmarks/system.mjs fabrics|voltages|mesh [FOLDER] [options]
  fabrics    each program on a 3x3 mesh, a 2x2 mesh and a bus
  voltages   the energy with and without the step dvs, at the shortest period and at a quarter and a third of one processor's
  mesh       the latencies of the mesh as hardware and in the flit simulator
  --make     also runs each chip under Verilator
  --yosys    also synthesises each chip on a 3x3 mesh
FOLDER has the programs; examples/system by default.`;

const flag = { type: 'boolean', default: false };
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { make: flag, yosys: flag },
});
const example = (path) => fileURLToPath(new URL(`../../examples/${path}`, import.meta.url));
const [mode, folder = example('system')] = positionals;
const scratch = mkdtempSync(join(tmpdir(), 'cosyra-system-'));
const out = join(scratch, 'out');
const whole = (value) => Math.round(value).toLocaleString('en');
const share = (value) => `${(100 * value).toFixed(1)}%`;

const FABRICS = { '3x3': [], '2x2': ['mesh=2x2'], bus: ['network=bus'] };

function fabrics({ files }) {
  const { output } = runNatively(files, scratch);
  return Object.entries(FABRICS).map(([fabric, settings]) => {
    const { metrics, seconds } = runCosyra('system', files, out, settings);
    const outputs = [
      readFileSync(join(out, 'output.txt'), 'latin1'),
      ...(options.make ? [runMake(out, scratch).output] : []),
    ];
    if (outputs.some((each) => each !== output))
      throw new Error(`${files[0]} differs from gcc on ${fabric}`);
    return {
      ...{
        program: basename(files[0], '.c'),
        network: fabric,
        tasks: metrics.tasks,
        'in hardware': metrics.hardwareTasks,
      },
      ...{
        tiles: metrics.tiles,
        LUTs: whole(metrics.chipArea),
        predicted: whole(metrics.period),
        simulated: whole(metrics.simulatedPeriod),
      },
      ...{
        error: share(metrics.period / metrics.simulatedPeriod - 1),
        throughput: `${metrics.throughputGain.toFixed(1)}x`,
        seconds: seconds.toFixed(1),
      },
      ...(options.yosys && { 'by Yosys': fabric === '3x3' ? whole(countTables(out)) : '' }),
    };
  });
}

function voltages({ files }) {
  let alone;
  return Object.entries({ shortest: 0, 'a quarter': 4, 'a third': 3 }).map(([period, gain]) => {
    const settings = gain ? [`period=${Math.floor(alone / gain)}`] : [];
    const { metrics } = runCosyra('system', files, out, settings);
    const full = runCosyra('system', files, out, settings, [
      '--skip',
      'dvs',
      '--to',
      'energy',
    ]).metrics;
    alone = metrics.softwareOnlyPeriod;
    return {
      ...{
        program: basename(files[0], '.c'),
        period,
        scheduled: whole(metrics.hyperperiod),
        simulated: whole(metrics.simulatedPeriod),
      },
      ...{
        LUTs: whole(metrics.area),
        'full voltage, pJ': whole(full.energy),
        'scaled, pJ': whole(metrics.energy),
      },
      ...{
        saved: share(1 - metrics.energy / full.energy),
        'of computation': share(1 - metrics.computationEnergy / full.computationEnergy),
      },
    };
  });
}

function mesh() {
  return [0.05, 0.1, 0.2, 0.3, 0.35, 0.4].map((load) => {
    const settings = [
      `load=${load}`,
      'seconds=0',
      'simulate.targets=uniform',
      'simulate.flits=100000',
    ];
    const { flitLatency, rtlLatency } = runCosyra(
      'noc-hardware',
      [example('noc/camera.yaml')],
      out,
      settings,
    ).metrics;
    return {
      load,
      'flit simulator': flitLatency.toFixed(2),
      hardware: rtlLatency.toFixed(2),
      difference: share(rtlLatency / flitLatency - 1),
    };
  });
}

try {
  const measure = { fabrics, voltages }[mode];
  if (mode === 'mesh') printTable(mesh());
  else if (measure) printTable(findPrograms(folder).flatMap(measure));
  else {
    console.error(USAGE);
    process.exitCode = 2;
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
