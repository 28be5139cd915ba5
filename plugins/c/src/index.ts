import { definePlugin, type Reader } from '@cosyra/core';
import { DEEPEST_MEMORY } from '@cosyra/ir';
import { preprocessorService } from './preprocess';
import { readC, type ReadOptions } from './read';

function size(minimum: number, usual: number, description: string) {
  return {
    type: 'integer',
    minimum,
    maximum: DEEPEST_MEMORY,
    default: usual,
    description,
  } as const;
}

const reader: Reader<ReadOptions> = {
  name: 'c',
  summary: 'Reads C through clang, and links the files into one program.',
  extensions: ['.c'],
  provides: ['specification', 'functions'],
  options: {
    type: 'object',
    properties: {
      top: { type: 'string', default: 'main', description: 'The function that becomes hardware.' },
      include: {
        type: 'array',
        items: { type: 'string', format: 'path' },
        default: [],
        description: 'Folders to search for headers.',
      },
      define: {
        type: 'array',
        items: { type: 'string' },
        default: [],
        description: 'Macros, each as NAME or NAME=VALUE.',
      },
      stack: size(2, 256, 'How deep recursive calls may nest.'),
      heap: size(16, 16384, 'The bytes from which malloc serves.'),
      vla: size(
        8,
        1024,
        'The most bytes in an array of variable length, or from one call site of alloca.',
      ),
      portDepth: size(
        2,
        1024,
        'The words behind a pointer parameter of the top function whose size is not stated.',
      ),
    },
  },
  read: readC,
};

export default definePlugin({ name: 'c', readers: [reader], services: [preprocessorService] });
