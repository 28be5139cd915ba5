/** Takes the hardware, with its ports on real pins, to the configuration of an iCE40. */
import {
  demandTools,
  pinsOf,
  printInstance,
  ROLES,
  warnOfPrints,
  wireOf,
  Workshop,
  type ChipPin,
} from '@cosyra/chip';
import type { Context, Design } from '@cosyra/core';
import type { Hardware } from '@cosyra/ir';
import { DesignNames, fileStem } from '@cosyra/verilog';
import { doesNotFit, PACKAGES, placeAndRoute, topOf, type Request } from './nextpnr';
import { printConstraint, readPcf, sitesOf, type Constraint } from './pcf';
import { checkClock, reportCells } from './synthesize';
import { runYosys } from './yosys';

export interface BitstreamOptions extends Pick<Request, 'device' | 'package' | 'clock'> {
  pins?: string;
}

export async function makeBitstream(
  design: Design,
  context: Context<BitstreamOptions>,
): Promise<void> {
  const hardware = design.hardware!;
  const { device, clock, package: housing = PACKAGES[device], pins: path } = context.options;
  demandTools('yosys', 'nextpnr-ice40');
  const [pins, sites] = [pinsOf(design), sitesOf(device, housing)];
  if (pins.length > sites.size)
    throw doesNotFit(
      device,
      `it needs ${pins.length} pins, and the package ${housing} has ${sites.size}`,
    );
  const given =
    path === undefined
      ? new Map<ChipPin, Constraint>()
      : readPcf(context.readFile(path), pins, [...sites.values()]);
  const free = pins.filter((pin) => !given.has(pin));
  if (path !== undefined && free.length > 0)
    context.warn(
      `this file gives no pin to ${free[0].name}${free.length > 1 ? ` and ${free.length - 1} more` : ''}, so any free one may be taken`,
      { file: path },
    );
  warnOfPrints(hardware, context);

  const workshop = new Workshop();
  try {
    const name = new DesignNames(hardware).fresh('board');
    workshop.write('board.v', printBoard(name, hardware, pins, given));
    workshop.write(
      'board.pcf',
      [...given].map(([pin, own]) => printConstraint(`pin_${pins.indexOf(pin)}`, own)).join(''),
    );
    const wrap = [
      'read_verilog board.v',
      `hierarchy -top ${name}`,
      'flatten',
      'write_json netlist.json',
    ];
    reportCells(await runYosys(workshop, hardware, 'ice40', wrap), context);
    const words = ['--pcf', 'board.pcf', '--pcf-allow-unconstrained', '--asc', 'board.asc'];
    const routed = await placeAndRoute(workshop, {
      device,
      package: housing,
      clock,
      seed: context.seed,
      words,
    });
    context.metric('logicCells', routed.logicCells);
    context.metric('pins', pins.length);

    const { cells } = topOf(workshop, 'routed.json');
    const taken = pins.map((pin, index) => {
      const site = sites.get(cells[`buffer_${index}`].attributes.NEXTPNR_BEL!)!;
      return printConstraint(pin.name, { site, hasPullUp: given.get(pin)?.hasPullUp ?? false });
    });
    context.writeFile(`${fileStem(hardware)}.pcf`, taken.join(''));
    context.writeFile(`${fileStem(hardware)}.asc`, workshop.read('board.asc'));
    checkClock(hardware, routed, context);
  } finally {
    workshop.close();
  }
}

/** Neither direction is registered. */
const PIN_TYPES = { input: "6'b000001", output: "6'b011001", inout: "6'b101001" };
const TERMINALS = { input: 'D_IN_0', output: 'D_OUT_0', enable: 'OUTPUT_ENABLE' };

/** It is made of iCE40 cells, and so needs no synthesis. */
function printBoard(
  name: string,
  hardware: Hardware,
  pins: ChipPin[],
  given: Map<ChipPin, Constraint>,
): string {
  const buffers = pins.flatMap((pin, index) => {
    const roles = ROLES.filter((role) => pin[role]);
    const parameters = `.PIN_TYPE(${PIN_TYPES[pin.direction]}), .PULLUP(1'b${Number(given.get(pin)?.hasPullUp ?? false)})`;
    const connections = [
      `.PACKAGE_PIN(pin_${index})`,
      ...roles.map((role) => `.${TERMINALS[role]}(${wireOf(role, index)})`),
    ];
    return [
      `wire ${roles.map((role) => wireOf(role, index)).join(', ')};`,
      `SB_IO #(${parameters}) buffer_${index} (${connections.join(', ')});`,
    ];
  });
  const ports = pins.map(({ direction }, index) => `${direction} pin_${index}`);
  return [
    `module ${name} (${ports.join(', ')});`,
    ...buffers,
    ...printInstance(hardware, pins),
    'endmodule\n',
  ].join('\n');
}
