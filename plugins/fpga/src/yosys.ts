/** Logic synthesis by Yosys, and the count of the cells that it makes. */
import { demandSuccess, type Workshop } from '@cosyra/chip';
import type { Hardware } from '@cosyra/ir';
import { DesignNames, printVerilog } from '@cosyra/verilog';

export type Family = 'xc7' | 'ice40';

/** How many look-up tables, flip-flops and so on. */
export type CellCounts = Record<'luts' | 'flipFlops' | 'blockRams' | 'dspBlocks', number>;

/** The cells whose type matches each take this many of a resource. */
type Charge = [type: RegExp, resource: keyof CellCounts, amount: number];

const FAMILIES: Record<Family, { command: string; charges: Charge[] }> = {
  xc7: {
    command: 'synth_xilinx -flatten',
    // As in a vendor's report, small RAMs and shift registers count as the tables that they occupy.
    charges: [
      [/^(LUT\d|INV|SRL\w+|RAM(32|64)X1S)$/, 'luts', 1],
      [/^RAM(32X1D|64X1D|128X1S)$/, 'luts', 2],
      [/^RAM(32M|64M|128X1D|256X1S)$/, 'luts', 4],
      [/^FD/, 'flipFlops', 1],
      [/^RAMB18/, 'blockRams', 1],
      [/^RAMB36/, 'blockRams', 2],
      [/^DSP48/, 'dspBlocks', 1],
    ],
  },
  ice40: {
    command: 'synth_ice40',
    charges: [
      [/^SB_LUT4$/, 'luts', 1],
      [/^SB_DFF/, 'flipFlops', 1],
      [/^SB_RAM40/, 'blockRams', 1],
    ],
  },
};

export function isFamily(name: string): name is Family {
  return Object.hasOwn(FAMILIES, name);
}

interface Statistics {
  modules: Record<string, { num_cells_by_type: Record<string, number> }>;
}

/** `afterwards` are further commands, which the count does not see. */
export async function runYosys(
  workshop: Workshop,
  hardware: Hardware,
  family: Family,
  afterwards: string[] = [],
): Promise<CellCounts> {
  const { command, charges } = FAMILIES[family];
  const top = new DesignNames(hardware).of(hardware.top).trim();
  workshop.write('design.v', printVerilog(hardware));
  const script = [
    'read_verilog design.v',
    `${command} -top ${top}`,
    `tee -q -o cells.json stat -json -top ${top}`,
    ...afterwards,
  ];
  demandSuccess(await workshop.run('yosys', ['-q', '-p', script.join('; ')]));

  const counts = { luts: 0, flipFlops: 0, blockRams: 0, dspBlocks: 0 };
  for (const module of Object.values(workshop.readJson<Statistics>('cells.json').modules)) {
    for (const [type, count] of Object.entries(module.num_cells_by_type)) {
      const charge = charges.find(([pattern]) => pattern.test(type));
      if (charge) counts[charge[1]] += charge[2] * count;
    }
  }
  return counts;
}
