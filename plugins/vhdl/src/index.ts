import { definePlugin, type Emitter, type Reader } from '@cosyra/core';
import { readVhdl, type ReadOptions } from './read';
import { emitVhdl } from './write/emit';

const reader: Reader<ReadOptions> = {
  name: 'vhdl',
  summary:
    'Reads behavioural VHDL: entities, architectures and packages, from any number of files.',
  extensions: ['.vhd', '.vhdl'],
  provides: ['processes', 'vhdl'],
  options: {
    type: 'object',
    properties: {
      top: {
        type: 'string',
        description:
          'ENTITY, ENTITY(ARCHITECTURE) or a configuration. By default, the last entity with ports that no other holds.',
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

const emitter: Emitter = {
  name: 'emit-vhdl',
  summary:
    'Writes the source as TOP.vhd, with the side of each process, and with extracted regions as processes.',
  needs: ['vhdl', 'stimuli', 'partition', 'partitioned'],
  emit: emitVhdl,
};

export default definePlugin({ name: 'vhdl', readers: [reader], emitters: [emitter] });
