/** Prepares processes for a partitioner, after Eles, Peng and Doboli. */
import { definePass, definePlugin } from '@cosyra/core';
import { TARGET_OPTIONS } from '@cosyra/firmware';
import { buildGraph, type GraphOptions } from './graph';

const weight = (value: number) => ({ type: 'number', minimum: 0, default: value });

const measure = definePass<GraphOptions>({
  name: 'measure-processes',
  summary:
    'Gives each process its time in software and its time and area in hardware, and counts what passes between them.',
  needs: ['processes', 'stimuli'],
  provides: ['partition'],
  invalidates: ['partitioned', 'software'],
  options: {
    type: 'object',
    properties: {
      ...TARGET_OPTIONS,
      synthesis: {
        type: 'string',
        default: 'processes-to-hardware',
        description: 'The flow that makes hardware of processes.',
      },
      leaning: {
        type: 'object',
        default: {},
        properties: { division: weight(2), indexing: weight(1) },
        description: 'The weights of the operations that suit software: division and indexing.',
      },
    },
  },
  async run(design, context) {
    design.partition = await buildGraph(design, context);
  },
});

export default definePlugin({ name: 'regions', passes: [measure] });
