import { definePass, definePlugin } from '@cosyra/core';
import { DECISION_TABLES, type Processes } from '@cosyra/ir';
import { TableBuilder } from './build';
import { decompose, type DecomposeOptions } from './decompose';
import { drawTables } from './draw';

const decomposePass = definePass<DecomposeOptions>({
  name: 'decompose-tables',
  summary:
    "Merges each process's procedures into it, and makes procedures of the fragments that recur.",
  needs: ['processes'],
  invalidates: [
    'functions',
    'processes-lowered',
    'synthesis',
    'units-bound',
    'registers-bound',
    'hardware',
    'verification',
  ],
  options: {
    type: 'object',
    properties: {
      callCost: {
        type: 'number',
        minimum: 0,
        default: 1,
        description: 'What a call weighs, against 1 for each statement and operator.',
      },
    },
  },
  run(design, context) {
    context.count('procedures', decompose(design.processes!, context.options).length);
    // Copies share parts and have unset fields, which a stored design has not.
    design.processes = JSON.parse(JSON.stringify(design.processes)) as Processes;
  },
});

const tablesPass = definePass<{ columns: number; serialise: boolean }>({
  name: 'build-tables',
  summary: 'Makes the merged timed decision table of each process and procedure, for the report.',
  needs: ['processes'],
  options: {
    type: 'object',
    properties: {
      columns: {
        type: 'integer',
        minimum: 2,
        maximum: 4096,
        default: 32,
        description: 'Past about this many columns, the parts of a table stay tables of their own.',
      },
      serialise: {
        type: 'boolean',
        default: false,
        description: 'Gives each step of a column a state of its own.',
      },
    },
  },
  run(design, context) {
    const processes = design.processes!;
    const tables = processes.behaviours
      .filter(({ kind }) => kind !== 'block')
      .flatMap((behaviour) => {
        const builder = new TableBuilder(processes, behaviour, context.options.columns);
        const table = builder.whole();
        return drawTables(
          `${behaviour.kind} ${behaviour.name}`,
          context.options.serialise ? builder.merger.serialise(table) : table,
        );
      });
    design.annotations[DECISION_TABLES] = tables;
    context.count('tables', tables.length);
  },
});

export default definePlugin({ name: 'tdt', passes: [decomposePass, tablesPass] });
