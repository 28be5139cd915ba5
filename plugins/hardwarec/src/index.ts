import { definePlugin, SOURCE_OPTIONS, type Emitter, type Reader } from '@cosyra/core';
import { printHardwareC, printSides } from './print';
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
  summary: 'Writes the processes as TOP.hc, with their sides if they have been partitioned.',
  needs: ['processes'],
  emit: ({ processes, partition }, context) =>
    context.writeFile(
      `${processes!.top.replace(/[^\w-]+/g, '_')}.hc`,
      printSides(partition) + printHardwareC(processes!),
    ),
};

export default definePlugin({ name: 'hardwarec', readers: [reader], emitters: [emitter] });
