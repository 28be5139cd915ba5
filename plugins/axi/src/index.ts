import { definePass, definePlugin } from '@cosyra/core';
import { wrapDesign, type WrapOptions } from './wrap';

const wrapAxi = definePass<WrapOptions>({
  name: 'wrap-axi',
  summary:
    'Adds the module TOP_axi, with AXI4-Lite control or AXI4-Stream ports, and replays the verified calls on it.',
  needs: ['functions', 'hardware'],
  options: {
    type: 'object',
    properties: {
      control: {
        type: 'string',
        enum: ['pins', 'axi-lite'],
        default: 'pins',
        description: 'How calls are started, and how arguments and arrays get in and out.',
      },
      streams: {
        type: 'array',
        items: { type: 'string' },
        default: [],
        description: 'The array parameters that travel as streams, each as ARRAY or ARRAY:LENGTH.',
      },
    },
  },
  run: wrapDesign,
});

export default definePlugin({ name: 'axi', passes: [wrapAxi] });
