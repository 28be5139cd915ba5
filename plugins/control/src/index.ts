/** Control don't-cares, after Fron, Yang, Damiani and De Micheli's "A Synthesis Framework Based on Trace and Automata Theory". */
import { definePass, definePlugin, InputError, type Reader, type SourceFile } from '@cosyra/core';
import { checkControl, elaborateProcesses, parseControl, type Control } from '@cosyra/ir';
import { useDontCares, type DontCareOptions } from './processes/dont-cares';
import { asEnvironment } from './processes/environment';
import { sequencingGraphOf } from './sequencing';
import { containmentPass, monitorEmitter, synthesisPass, traversePass } from './specification';

const KEYS = [
  'name',
  'outputs',
  'internal',
  'edges',
  'delays',
  'activations',
  'exclusions',
  'automata',
  'controller',
];

function readControl({ path: file, text }: SourceFile): Control {
  const control = parseControl(text, { file, line: 1 });
  const [first, ...others] = checkControl(control);
  if (first) throw new InputError(first.message, first.location ?? { file }, others);
  return control;
}

const reader: Reader = {
  name: 'control-yaml',
  summary: 'Reads automata and timing rules in the YAML form of the control view.',
  extensions: ['.yaml', '.yml'],
  provides: ['control'],
  recognises: ({ text }) =>
    text.match(/^\w+(?=[ \t]*:)/gm)?.every((key) => KEYS.includes(key)) ?? false,
  read([file, second], design) {
    if (second)
      throw new InputError('a design has one control specification; give one at a time', {
        file: second.path,
      });
    design.control = readControl(file);
  },
};

const build = definePass({
  name: 'build-automata',
  summary:
    'Makes the sequencing graph of the top process, as rules on its start and done pulses. A specification that was read stays.',
  provides: ['control'],
  run(design) {
    if (design.processes) design.control = sequencingGraphOf(design.processes);
    else if (!design.control)
      throw new InputError('this needs processes or a control specification');
  },
});

const assume = definePass<{ environment?: string }>({
  name: 'assume-environment',
  summary: 'Reads the rules that the inputs of the processes are promised to keep.',
  needs: ['processes'],
  options: {
    type: 'object',
    properties: {
      environment: {
        type: 'string',
        format: 'path',
        description: 'A control specification over the ports.',
      },
    },
  },
  run(design, context) {
    const { environment: path } = context.options;
    if (path !== undefined)
      design.control = asEnvironment(
        readControl(context.readFile(path)),
        elaborateProcesses(design.processes!),
        path,
      );
  },
});

const dontCares = definePass<DontCareOptions>({
  name: 'use-dont-cares',
  summary:
    'Traverses the controllers and their environment, and removes the states, tests and stores that nothing needs.',
  needs: ['processes', 'functions', 'processes-lowered'],
  invalidates: ['synthesis', 'units-bound', 'registers-bound', 'hardware', 'verification'],
  options: {
    type: 'object',
    properties: {
      width: {
        type: 'integer',
        minimum: 0,
        maximum: 64,
        default: 8,
        description: 'The most bits of a register whose values are followed.',
      },
      nodes: {
        type: 'integer',
        minimum: 1000,
        maximum: 2 ** 24,
        default: 250_000,
        description: 'Past this many BDD nodes, it starts again with a smaller width.',
      },
    },
  },
  run: useDontCares,
});

export default definePlugin({
  name: 'control',
  readers: [reader],
  passes: [build, traversePass, synthesisPass, containmentPass, assume, dontCares],
  emitters: [monitorEmitter],
});
