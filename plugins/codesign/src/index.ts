import { definePass, definePlugin } from '@cosyra/core';
import { extractLoops, keepSubprograms, type ExtractOptions, type KeepOptions } from './extract';
import { buildGraph, type GraphOptions } from './graph';
import { TARGET_OPTIONS } from '@cosyra/firmware';
import { splitProgram, type SplitOptions } from './split';

const CHANGES_PROGRAM = [
  'synthesis',
  'hardware',
  'verification',
  'partition',
  'partitioned',
  'software',
];

const names = (description: string) => ({
  type: 'array',
  items: { type: 'string' },
  default: [],
  description,
});

const HOT = {
  share: {
    type: 'number',
    minimum: 0,
    maximum: 1,
    default: 0.005,
    description: "The least share of a run's operations that makes a region hot.",
  },
  veto: names('Functions and loops that are to stay part of their callers.'),
};

const keep = definePass<KeepOptions>({
  name: 'keep-subprograms',
  summary: 'Profiles a C program, and keeps its hot functions from being inlined.',
  needs: ['functions'],
  invalidates: CHANGES_PROGRAM,
  options: {
    type: 'object',
    properties: { ...HOT, keep: names('Functions to keep, however cold.') },
  },
  run: (design, context) =>
    context.count('kept', keepSubprograms(design.functions!, context.options)),
});

const extract = definePass<ExtractOptions>({
  name: 'extract-loops',
  summary: 'Makes a function of each hot loop, named FUNCTION_loopLINE.',
  needs: ['functions', 'memories-split'],
  invalidates: CHANGES_PROGRAM,
  options: {
    type: 'object',
    properties: {
      ...HOT,
      nested: {
        type: 'boolean',
        default: true,
        description: 'Also takes the loops around a hot one, which Eles, Peng and Doboli do not.',
      },
    },
  },
  run({ functions: program, specification = program }, context) {
    const functions = specification!.functions.map(({ name }) => name);
    context.count('extracted', extractLoops(program!, context.options, functions));
  },
});

const weight = (value: number) => ({ type: 'number', minimum: 0, default: value });

const measure = definePass<GraphOptions>({
  name: 'measure-functions',
  summary:
    'Gives each function its time in software and its time and area in hardware, and counts what would cross between them.',
  needs: ['functions', 'memories-split'],
  provides: ['partition'],
  invalidates: ['partitioned', 'software'],
  options: {
    type: 'object',
    properties: {
      ...TARGET_OPTIONS,
      leaning: {
        type: 'object',
        default: {},
        properties: { output: weight(10), floating: weight(4), division: weight(2) },
        description:
          'The weights of the operations that suit software: output, floating and division.',
      },
    },
  },
  async run(design, context) {
    design.partition = await buildGraph(design.functions!, context);
  },
});

const split = definePass<SplitOptions>({
  name: 'split-program',
  summary:
    'Builds the accelerator of a partitioned C program, its interface, and the software with its driver.',
  needs: ['functions', 'memories-split', 'partition', 'partitioned'],
  provides: ['hardware', 'software'],
  invalidates: ['verification', 'synthesis', 'cosimulated'],
  options: {
    type: 'object',
    properties: {
      ...TARGET_OPTIONS,
      completion: {
        type: 'string',
        enum: ['poll', 'interrupt'],
        default: 'poll',
        description: 'How the processor learns that a call has ended.',
      },
    },
  },
  run: splitProgram,
});

export default definePlugin({ name: 'codesign', passes: [keep, extract, measure, split] });
