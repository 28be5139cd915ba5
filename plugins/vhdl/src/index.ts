import { definePlugin, type Reader } from '@cosyra/core';
import { readVhdl, type ReadOptions } from './read';

const reader: Reader<ReadOptions> = {
  name: 'vhdl',
  summary:
    'Reads behavioural VHDL: entities, architectures and packages, from any number of files.',
  extensions: ['.vhd', '.vhdl'],
  provides: ['processes'],
  options: {
    type: 'object',
    properties: {
      top: {
        type: 'string',
        description:
          'ENTITY or ENTITY(ARCHITECTURE). By default, the last entity with ports that no other holds.',
      },
      define: {
        type: 'array',
        items: { type: 'string' },
        default: [],
        description: 'Generics of the top entity, each as NAME=VALUE.',
      },
      timing: {
        type: 'string',
        enum: ['auto', 'cycles', 'events', 'procvhdl'],
        default: 'auto',
        description:
          'By the cycles of one clock, by events, or by the order of events in the subset ProcVHDL.',
      },
    },
  },
  read: readVhdl,
};

export default definePlugin({ name: 'vhdl', readers: [reader] });
