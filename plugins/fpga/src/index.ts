import { definePass, definePlugin } from '@cosyra/core';
import { makeBitstream, type BitstreamOptions } from './bitstream';
import { PACKAGES } from './nextpnr';
import { synthesize, type SynthesisOptions } from './synthesize';

const CLOCK = {
  type: 'number',
  exclusiveMinimum: 0,
  default: 10,
  description: 'The period to meet, in nanoseconds.',
};
const DEVICE = {
  type: 'string',
  enum: Object.keys(PACKAGES),
  default: 'hx8k',
  description: 'The iCE40 to place and route for.',
};

const synthesizePass = definePass<SynthesisOptions>({
  name: 'synthesize',
  summary:
    'Counts the cells that Yosys makes of the hardware and, for ice40, checks the clock after place and route.',
  needs: ['hardware'],
  options: {
    type: 'object',
    properties: {
      target: { type: 'string', default: 'xc7', description: 'The family: xc7 or ice40.' },
      clock: CLOCK,
      device: DEVICE,
      placements: {
        type: 'integer',
        minimum: 1,
        default: 1,
        description: 'How often to place and route. The median counts.',
      },
    },
  },
  run: (design, context) => synthesize(design.hardware!, context),
});

const bitstreamPass = definePass<BitstreamOptions>({
  name: 'make-bitstream',
  summary:
    'Places and routes the hardware on an iCE40 with its ports on pins, and writes TOP.asc and TOP.pcf.',
  needs: ['hardware'],
  options: {
    type: 'object',
    properties: {
      clock: CLOCK,
      device: DEVICE,
      package: { type: 'string', description: "The device's package, such as tq144." },
      pins: {
        type: 'string',
        format: 'path',
        description: 'A PCF file. Signals that it leaves out get free pins.',
      },
    },
  },
  run: makeBitstream,
});

export default definePlugin({ name: 'fpga', passes: [synthesizePass, bitstreamPass] });
