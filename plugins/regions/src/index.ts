/** Prepares processes for a partitioner, after Eles, Peng and Doboli. */
import { definePass, definePlugin } from '@cosyra/core';
import { TARGET_OPTIONS } from '@cosyra/firmware';
import { extractRegions, type ExtractOptions } from './extract';
import { buildGraph, type GraphOptions } from './graph';
import { mergeRegions, unmergeRegions } from './merge';

const share = (description: string) => ({ type: 'number', minimum: 0, maximum: 1, description });
const names = (description: string) => ({
  type: 'array',
  items: { type: 'string' },
  default: [],
  description,
});

const extract = definePass<ExtractOptions>({
  name: 'extract-regions',
  summary:
    'Makes processes of hot loops and subprograms, which talk to their parents by messages, as Eles, Peng and Doboli do.',
  needs: ['processes', 'stimuli'],
  invalidates: ['partition', 'partitioned'],
  options: {
    type: 'object',
    properties: {
      processShare: share(
        "The paper's X: the share of all the work that a process must exceed to be searched. By default half of an even share.",
      ),
      regionShare: share(
        "The paper's Y: the share of its process's work that a region must exceed. By default a quarter.",
      ),
      share: share(
        'The least share of all the work that a region must have. It makes 0 the default of the other two.',
      ),
      leastWork: {
        type: 'number',
        minimum: 0,
        default: 0,
        description: 'The fewest operations that a region must run each time, on average.',
      },
      inline: {
        type: 'boolean',
        default: false,
        description: 'Leaves each caller its own copy of a subprogram that several processes call.',
      },
      overlap: {
        type: 'boolean',
        default: true,
        description: "Runs the parent's independent statements while the child works.",
      },
      explain: {
        type: 'boolean',
        default: true,
        description: 'Warns of each hot region that cannot move.',
      },
      veto: names('Loops and subprograms that are to stay in their processes.'),
      hardware: names(
        'Tasks that the designer has placed. A region among them is extracted, however cold.',
      ),
      software: names('Likewise.'),
    },
  },
  run: extractRegions,
});

const merge = definePass({
  name: 'merge-regions',
  summary:
    'Puts each extracted loop or subprogram back, if it has ended on the side of its parent.',
  needs: ['processes', 'stimuli', 'partition', 'partitioned'],
  run: (design, context) => context.count('merged', mergeRegions(design)),
});

const unmerge = definePass({
  name: 'unmerge-regions',
  summary: 'Takes out again what merge-regions put back, so that a partitioner can try once more.',
  needs: ['processes', 'partition'],
  invalidates: ['partitioned'],
  run: unmergeRegions,
});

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

export default definePlugin({ name: 'regions', passes: [extract, measure, merge, unmerge] });
