/**
 * After Holland, "A Framework for Automatically Generating Optimized Digital Designs from C-Language
 * Loops": shortens the critical path of a loop whose iterations depend on one another.
 */
import { definePass, definePlugin } from '@cosyra/core';
import { formatLocation, MOST_COMBINED } from '@cosyra/ir';
import { combineIterations } from '@cosyra/transform';
import { delayOf, DELAYS_OPTION, type DelayOptions } from './delays';
import { relocateGreedily, retime } from './leads';
import { regroup, type GroupingOptions } from './regroup';
import { relocate, type RelocationOptions } from './relocate';
import { findRelocatable, findStages, LOOPS_OPTION, type Selection } from './stages';
import { inlineTables } from './tables';

const CHANGES_PROGRAM = {
  needs: ['functions', 'memories-split'],
  invalidates: ['synthesis', 'units-bound', 'registers-bound', 'hardware', 'verification'],
};
const TIMED = { loops: LOOPS_OPTION, delays: DELAYS_OPTION };

const combinePass = definePass<Selection & { factor?: number }>({
  name: 'combine-iterations',
  summary: 'Makes one iteration of several, as #pragma combine_iterations asks.',
  ...CHANGES_PROGRAM,
  options: {
    type: 'object',
    properties: {
      loops: LOOPS_OPTION,
      factor: {
        type: 'integer',
        minimum: 1,
        maximum: MOST_COMBINED,
        description: "How many iterations; it overrules the pragmas'.",
      },
    },
  },
  run({ functions: program }, context) {
    const stages = findStages(program!, context.options);
    const reached = new Set(
      stages.flatMap(({ hint }) => (hint ? formatLocation(hint.location) : [])),
    );
    for (const { location } of program!.hints ?? []) {
      if (reached.has(formatLocation(location))) continue;
      context.warn(
        'the pragma has no effect: its loop must be innermost, repeat, call no shared function, and have branches that merge',
        location,
      );
    }
    for (const stage of stages) {
      const factor = context.options.factor ?? stage.hint?.combine ?? 1;
      if (factor === 1) continue;
      combineIterations(stage, factor);
      context.count('combined');
    }
  },
});

const tablesPass = definePass<Selection & { words: number }>({
  name: 'inline-tables',
  summary:
    'Builds the constant tables of a marked loop from logic, so that reading one takes no cycle.',
  ...CHANGES_PROGRAM,
  options: {
    type: 'object',
    properties: {
      loops: LOOPS_OPTION,
      words: {
        type: 'integer',
        minimum: 0,
        maximum: 4096,
        default: 128,
        description: 'A larger table stays a RAM.',
      },
    },
  },
  run: ({ functions: program }, context) =>
    context.count(
      'inlined',
      inlineTables(program!, findRelocatable(program!, context.options), context.options.words),
    ),
});

const regroupPass = definePass<Selection & DelayOptions & GroupingOptions>({
  name: 'regroup',
  summary: 'Regroups the sums, bitwise trees, maxima and minima of a marked loop by arrival time.',
  ...CHANGES_PROGRAM,
  options: {
    type: 'object',
    properties: {
      ...TIMED,
      ahead: {
        type: 'boolean',
        default: true,
        description:
          'Joins first what relocation could compute early. Turn it off if that is skipped.',
      },
      carrySave: {
        type: 'boolean',
        default: false,
        description: 'Adds three or more terms with full adders, and one carry chain at the end.',
      },
    },
  },
  run({ functions: program }, context) {
    for (const stage of findRelocatable(program!, context.options))
      context.count('regrouped', regroup(stage, delayOf(context), context.options));
  },
});

const greedyPass = definePass<RelocationOptions>({
  name: 'greedy-relocate',
  summary:
    "Moves operations to the iteration before by Holland's greedy method, as #pragma optimize_loop asks.",
  ...CHANGES_PROGRAM,
  options: { type: 'object', properties: TIMED },
  run: ({ functions: program }, context) => relocate(program!, context, relocateGreedily),
});

const retimePass = definePass<RelocationOptions & { lead: number }>({
  name: 'retime',
  summary: 'Moves operations to earlier iterations for the shortest critical path there is.',
  ...CHANGES_PROGRAM,
  options: {
    type: 'object',
    properties: {
      ...TIMED,
      lead: {
        type: 'integer',
        minimum: 0,
        maximum: 64,
        default: 4,
        description: 'The most iterations by which an operation may move.',
      },
    },
  },
  run: ({ functions: program }, context) =>
    relocate(program!, context, (circuit) => retime(circuit, context.options.lead)),
});

export default definePlugin({
  name: 'relocation',
  passes: [combinePass, tablesPass, regroupPass, greedyPass, retimePass],
});
