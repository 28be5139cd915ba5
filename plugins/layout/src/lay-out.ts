/** From the hardware to a checked chip: qflow makes the core, and the frame is put around it. */
import { demandTools, pinsOf, warnOfPrints, type ChipPin } from '@cosyra/chip';
import { CheckError, RANDOM, type Context, type Design } from '@cosyra/core';
import { sumOf } from '@cosyra/ir';
import { fileStem } from '@cosyra/verilog';
import { printCif } from './cif';
import { compareAtPads } from './compare';
import { findFaults } from './connectivity';
import { rowsOf } from './core';
import { printDef } from './def';
import { addFrame } from './frame';
import { GateSimulator } from './gates';
import { FILLER, findKit, type Kit } from './kit';
import { heightOf, lengthOf, MICRON, placed, widthOf, type Box, type Layout } from './model';
import { assignPads, printPads, type Frame, type Pad } from './pads';
import { drawLayout } from './picture';
import { Qflow, type Timing } from './qflow';
import { printSource } from './source';

export interface PadOptions {
  frame: Frame;
  pads?: string;
}

export interface LayoutOptions extends PadOptions {
  clock: number;
  density?: number;
  seconds: number;
}

const ATTEMPTS = 4;
/** Each further attempt has this share of the last one's density. */
const LOOSENING = 0.8;
const MOST_NOTES = 8;
const MILLIMETRE = 1000 * MICRON;

/** Also writes pads.csv. */
export function choosePads(pins: ChipPin[], context: Context<PadOptions>): Pad[] {
  const { frame, pads: path } = context.options;
  const pads = assignPads(pins, frame, path === undefined ? undefined : context.readFile(path));
  context.writeFile('pads.csv', printPads(pads));
  return pads;
}

export async function layOut(design: Design, context: Context<LayoutOptions>): Promise<void> {
  const hardware = design.hardware!;
  const pins = pinsOf(design);
  const pads = choosePads(pins, context);
  const source = printSource(hardware, pins);
  demandTools('qflow', 'tcsh', 'tclsh', 'yosys', 'graywolf', 'qrouter');
  const kit = findKit();
  warnOfPrints(hardware, context);
  const qflow = new Qflow(kit, context.options.seconds);
  try {
    const cells = await qflow.synthesize(source);
    if (cells === 0)
      throw new CheckError('the design has no output, so there is nothing to lay out');
    const { core, chip, failed, faults } = await placeAndRoute(qflow, cells, pads, kit, context);
    const [stem, picture] = [fileStem(hardware), drawLayout(chip, pads, kit)];
    design.annotations.layout = { picture };
    context.writeFile('layout.svg', picture);
    context.writeFile(`${stem}.def`, printDef(stem, chip));
    const figures = { ...measure(core, chip, kit), pads: pads.length, failedNets: failed };
    for (const [name, value] of Object.entries(figures)) context.metric(name, value);
    if (failed > 0 || faults.length > 0)
      throw new CheckError(
        `none of ${ATTEMPTS} placements could be routed; try a lower --set ${context.step}.density, or another --seed`,
        undefined,
        faults.slice(0, MOST_NOTES).map((message) => ({ message })),
      );

    const random = context.service(RANDOM);
    compareAtPads(
      design,
      new GateSimulator(chip, kit, () => random.integer(0, 1)),
      pins,
      pads,
      random,
    );
    context.writeFile(`${stem}.cif`, printCif(stem, chip, kit));
    checkTiming(await qflow.time(), context);
  } finally {
    context.writeFile('qflow.log', qflow.log);
    qflow.close();
  }
}

interface Attempt {
  core: Layout;
  chip: Layout;
  /** The nets that the router gave up. */
  failed: number;
  faults: string[];
}

/** Gives the first attempt that is sound, or else the last. */
async function placeAndRoute(
  qflow: Qflow,
  cells: number,
  pads: Pad[],
  kit: Kit,
  context: Context<LayoutOptions>,
): Promise<Attempt> {
  const { frame, density: first = firstDensity(cells) } = context.options;
  for (let attempt = 0; ; attempt++) {
    context.count('placements', 1);
    const density = Number((first * LOOSENING ** attempt).toFixed(2));
    const placement = await qflow.place(pads, density, context.seed + attempt);
    // A core that is too large for its frame is refused before the router takes minutes.
    addFrame(placement, pads, frame, kit);
    const { routed: core, failed } = await qflow.route(placement);
    const chip = addFrame(core, pads, frame, kit);
    const faults = findFaults(chip, kit);
    qflow.log += faults.map((fault) => `In the layout, ${fault}.\n`).join('');
    if ((failed === 0 && faults.length === 0) || attempt === ATTEMPTS - 1)
      return { core, chip, failed, faults };
  }
}

/** Wires grow faster than cells, and a routing that fails takes far longer than one that succeeds. */
function firstDensity(cells: number): number {
  return cells < 500 ? 1 : cells < 3000 ? 0.8 : 0.65;
}

function measure(core: Layout, chip: Layout, { transistors }: Kit): Record<string, number> {
  const areaOf = (box: Box): number => widthOf(box) * heightOf(box);
  const inSquares = (area: number): number => Number((area / MILLIMETRE ** 2).toPrecision(4));
  const cells = core.components.filter(({ cell }) => cell.name !== FILLER);
  return {
    dieArea: inSquares(areaOf(chip.die)),
    coreArea: inSquares(areaOf(rowsOf(core))),
    cellArea: inSquares(sumOf(cells, (component) => areaOf(placed(component)))),
    standardCells: cells.length,
    transistors: sumOf(cells, ({ cell }) => transistors.get(cell.name) ?? 0),
    nets: core.nets.length,
    wireLength: Number(
      (sumOf(core.nets, ({ paths }) => sumOf(paths, lengthOf)) / MILLIMETRE).toFixed(2),
    ),
  };
}

function checkTiming({ period: exact, meetsHold }: Timing, context: Context<LayoutOptions>): void {
  if (!meetsHold)
    throw new CheckError(
      "after routing, the clock's skew breaks a flip-flop's hold time; try another --seed",
    );
  if (exact === undefined) return;
  const { clock } = context.options;
  const period = Math.ceil(100 * exact) / 100;
  context.metric('routedPeriod', period);
  context.metric('megahertz', Math.floor(1e5 / exact) / 100);
  context.metric('slack', Number((clock - period).toFixed(2)));
  if (period > clock)
    throw new CheckError(
      `after routing, the critical path misses the clock of ${clock} ns; this chip works at ${period} ns, and qflow.log has the path. ` +
        `To keep ${clock} ns, compile for a shorter clock, with --set ${context.step}.clock=${clock}`,
    );
}
