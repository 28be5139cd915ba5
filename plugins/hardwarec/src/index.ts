import { definePlugin, SOURCE_OPTIONS, type Emitter, type Reader } from '@cosyra/core';
import { printHardwareC } from './print';
import { readHardwareC, type ReadOptions } from './read';

const reader: Reader<ReadOptions> = {
  name: 'hardwarec',
  summary: 'Reads HardwareC: processes, procedures, functions, blocks and templates.',
  extensions: ['.hc'],
  provides: ['processes'],
  options: {
    type: 'object',
    properties: {
      top: {
        type: 'string',
        description: 'By default, the last process or block that no other holds.',
      },
      ...SOURCE_OPTIONS,
    },
  },
  read: readHardwareC,
};

const emitter: Emitter = {
  name: 'emit-hardwarec',
  summary: 'Writes the processes as TOP.hc.',
  needs: ['processes'],
  emit: ({ processes }, context) =>
    context.writeFile(`${processes!.top.replace(/[^\w-]+/g, '_')}.hc`, printHardwareC(processes!)),
};

export default definePlugin({ name: 'hardwarec', readers: [reader], emitters: [emitter] });
