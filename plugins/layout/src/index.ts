/** Standard-cell layout with a pad frame. */
import { pinsOf } from '@cosyra/chip';
import { definePass, definePlugin, type Emitter } from '@cosyra/core';
import { choosePads, layOut, type LayoutOptions, type PadOptions } from './lay-out';

const PAD_OPTIONS = {
  frame: {
    type: 'string',
    enum: ['fit', 'tiny'],
    default: 'fit',
    description: 'The smallest pad frame that will do, or 40 pads within 2.2 by 2.4 mm.',
  },
  pads: {
    type: 'string',
    format: 'path',
    description: 'A table of pads and their signals. Other signals get free pads.',
  },
};

const pads: Emitter<PadOptions> = {
  name: 'emit-pads',
  summary: 'Gives each signal a pad, and writes pads.csv. It needs no tool.',
  needs: ['hardware'],
  options: { type: 'object', properties: PAD_OPTIONS },
  emit: (design, context) => void choosePads(pinsOf(design), context),
};

const layout = definePass<LayoutOptions>({
  name: 'lay-out',
  summary:
    'Places and routes the hardware with qflow, adds pads, checks the chip, and writes TOP.def and TOP.cif.',
  needs: ['hardware'],
  options: {
    type: 'object',
    properties: {
      ...PAD_OPTIONS,
      clock: {
        type: 'number',
        exclusiveMinimum: 0,
        default: 20,
        description: 'The period to meet, in nanoseconds.',
      },
      density: {
        type: 'number',
        minimum: 0.3,
        maximum: 1,
        description:
          'The share of the rows that cells take at the first attempt. By default it falls with their number.',
      },
      seconds: {
        type: 'integer',
        minimum: 1,
        maximum: 1_000_000,
        default: 1800,
        description: "The most processor time for each of qflow's programs.",
      },
    },
  },
  run: layOut,
});

export default definePlugin({ name: 'layout', passes: [layout], emitters: [pads] });
