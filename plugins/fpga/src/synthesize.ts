/** Takes the hardware through the open FPGA tools, and holds it to its clock. */
import { demandTools, warnOfPrints, Workshop } from '@cosyra/chip';
import { CheckError, InputError, type Context } from '@cosyra/core';
import { formatLocation, moduleNamed, type Hardware } from '@cosyra/ir';
import { writeCsv } from '@cosyra/page';
import { fileStem, printVerilog } from '@cosyra/verilog';
import { traceCriticalPath, type Stop } from './critical-path';
import { harnessOf } from './harness';
import { placeAndRoute, type Request, type Routed } from './nextpnr';
import { isFamily, runYosys, type CellCounts } from './yosys';

export interface SynthesisOptions extends Pick<Request, 'device' | 'clock'> {
  target: string;
  placements: number;
}

export async function synthesize(
  hardware: Hardware,
  context: Context<SynthesisOptions>,
): Promise<void> {
  const { target } = context.options;
  if (!isFamily(target))
    throw new InputError(
      `Yosys is run for xc7 or ice40, not for ${target}; choose one with --set ${context.step}.target=NAME`,
    );
  warnOfPrints(hardware, context);
  const workshop = new Workshop();
  try {
    if (target === 'ice40') await implement(workshop, hardware, context);
    else reportCells(await runYosys(workshop, hardware, target), context);
  } finally {
    workshop.close();
  }
}

export function reportCells(counts: CellCounts, context: Context<unknown>): void {
  for (const [name, count] of Object.entries(counts)) context.metric(name, count);
}

async function implement(
  workshop: Workshop,
  hardware: Hardware,
  context: Context<SynthesisOptions>,
): Promise<void> {
  const { device, clock, placements } = context.options;
  demandTools('nextpnr-ice40');
  const harness = harnessOf(hardware);
  workshop.write('harness.v', harness.verilog);
  const wrap = [
    'read_verilog harness.v',
    `hierarchy -top ${harness.name}`,
    'flatten',
    'write_json netlist.json',
  ];
  reportCells(await runYosys(workshop, hardware, 'ice40', wrap), context);

  const results: Routed[] = [];
  for (let run = 0; run < placements; run++)
    results.push(await placeAndRoute(workshop, { device, clock, seed: context.seed + run }));
  if (results[0].period === undefined)
    throw new CheckError('the design has no path between registers, and so no clock rate');
  const median = results.sort((left, right) => left.period! - right.period!)[placements >> 1];
  context.metric('logicCells', median.logicCells - harness.cells);
  checkClock(hardware, median, context);
}

export function checkClock(
  hardware: Hardware,
  routed: Routed,
  context: Context<{ clock: number }>,
): void {
  if (routed.period === undefined) return;
  const { clock } = context.options;
  const period = Math.ceil(100 * routed.period) / 100;
  context.metric('routedPeriod', period);
  context.metric('megahertz', Math.floor(1e5 / routed.period) / 100);
  context.metric('slack', Number((clock - period).toFixed(2)));

  const path = traceCriticalPath(hardware, routed.path);
  const rows = path.map(({ arrival, kind, name, location }) => [
    arrival.toFixed(2),
    kind,
    name,
    location ? formatLocation(location) : '',
  ]);
  context.writeFile('critical-path.csv', writeCsv(['arrival', 'kind', 'name', 'source'], rows));
  if (period <= clock) return;
  // A failed run emits no Verilog, and this one is good at a slower clock.
  context.writeFile(`${fileStem(hardware)}.v`, printVerilog(hardware));
  throw missedClock(hardware, path, period, context);
}

function missedClock(
  hardware: Hardware,
  path: Stop[],
  period: number,
  { options, step }: Context<{ clock: number }>,
): CheckError {
  const message =
    `after routing, the critical path misses the clock of ${options.clock} ns; this hardware works at ${period} ns. ` +
    `To keep ${options.clock} ns, compile for a shorter clock, with --set ${step}.clock=${options.clock}`;
  const notes = path.map(({ kind, name, arrival, location }) => ({
    message: `at ${arrival.toFixed(1)} ns the path is at the ${kind} ${name}`,
    ...(location && { location }),
  }));
  const { location } =
    path.findLast((stop) => stop.location) ?? moduleNamed(hardware, hardware.top);
  return new CheckError(message, location, notes);
}
