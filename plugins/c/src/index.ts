import { definePlugin, type Reader } from '@cosyra/core';
import { readC, type ReadOptions } from './read';

const reader: Reader<ReadOptions> = {
  name: 'c',
  summary: 'Reads integer C through clang, and links the files into one program.',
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
    },
  },
  read: readC,
};

export default definePlugin({ name: 'c', readers: [reader] });
