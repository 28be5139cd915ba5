import { definePass, definePlugin } from '@cosyra/core';
import { PACKAGES } from './nextpnr';
import { synthesize, type SynthesisOptions } from './synthesize';

const synthesizePass = definePass<SynthesisOptions>({
  name: 'synthesize',
  summary:
    'Counts the cells that Yosys makes of the hardware and, for ice40, checks the clock after place and route.',
  needs: ['hardware'],
  options: {
    type: 'object',
    properties: {
      target: { type: 'string', default: 'xc7', description: 'The family: xc7 or ice40.' },
      clock: {
        type: 'number',
        exclusiveMinimum: 0,
        default: 10,
        description: 'The period to meet, in nanoseconds.',
      },
      device: {
        type: 'string',
        enum: Object.keys(PACKAGES),
        default: 'hx8k',
        description: 'The iCE40 to place and route for.',
      },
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

export default definePlugin({ name: 'fpga', passes: [synthesizePass] });
