import { definePass, definePlugin, type Pass } from '@cosyra/core';
import { memoriesByName, storedMemories, type Program } from '@cosyra/ir';
import {
  Analysis,
  constantTables,
  forwardMemory,
  recordAllDistances,
  tidy,
} from '@cosyra/transform';
import { dropUncalled, inlineCalls, type InlineOptions } from './inline';
import { carryWords } from './loops/carry-words';
import { hoistInvariants } from './loops/hoist';
import { rotateLoops } from './loops/rotate';
import { reduceStrength } from './loops/strength';
import { removeDeadStores } from './memories/dead-stores';
import { promoteProgram, type PromoteOptions } from './memories/promote';
import { splitMemories } from './memories/split';
import { narrowWidths } from './widths/narrow';
import { propagateRanges } from './widths/propagate';

/** What was decided about the old program says nothing of the new one. */
const CHANGES_PROGRAM = { invalidates: ['synthesis', 'hardware', 'verification'] };
const ON_ANY_PROGRAM = { ...CHANGES_PROGRAM, needs: ['functions'] };
const ON_SPLIT_PROGRAM = { ...CHANGES_PROGRAM, needs: ['functions', 'memories-split'] };

/** Runs a step on each function, and tidies up after it. Returns the sum of the step's counts. */
function eachFunction(
  program: Program,
  step: (func: Program['functions'][number]) => number | void,
): number {
  let count = 0;
  for (const func of program.functions) {
    count += step(func) ?? 0;
    tidy(func);
  }
  dropUncalled(program);
  return count;
}

function eachAnalysed(program: Program, step: (analysis: Analysis) => number): number {
  const tables = constantTables(program);
  return eachFunction(program, (func) => step(new Analysis(func, tables)));
}

const inline = definePass<InlineOptions>({
  name: 'inline',
  summary: 'Inlines small and seldom-called functions; the others are built once and shared.',
  ...ON_ANY_PROGRAM,
  options: {
    type: 'object',
    properties: {
      small: {
        type: 'integer',
        minimum: 0,
        default: 24,
        description: 'A function of up to this many operations is always inlined.',
      },
      growth: {
        type: 'integer',
        minimum: 0,
        default: 400,
        description: 'The most operations that the further copies of one function may add.',
      },
      pipelined: {
        type: 'integer',
        minimum: 0,
        default: 8000,
        description:
          'The most operations that the floating-point units of one inner loop may add. Beyond it, the loop calls shared ones.',
      },
    },
  },
  run: (design, context) =>
    context.count('inlined', inlineCalls(design.functions!, context.options)),
});

const promote = definePass<PromoteOptions>({
  name: 'promote-memories',
  summary: 'Turns local words at fixed places into values, and folds loads of constants.',
  ...ON_SPLIT_PROGRAM,
  options: {
    type: 'object',
    properties: {
      locals: {
        type: 'boolean',
        default: true,
        description: 'Without it, only constants are folded.',
      },
    },
  },
  run(design, context) {
    context.count('removed', promoteProgram(design.functions!, context.options));
    eachFunction(design.functions!, () => 0);
  },
});

const passes: Pass[] = [
  {
    name: 'simplify',
    summary:
      'Folds constants, shares equal computations, and removes dead code and needless blocks.',
    ...ON_ANY_PROGRAM,
    run: (design) => void eachFunction(design.functions!, () => 0),
  },
  {
    name: 'split-memories',
    summary:
      'Gives each C object a memory of its own, and resolves pointers by points-to analysis.',
    ...ON_ANY_PROGRAM,
    provides: ['memories-split'],
    run(design) {
      splitMemories(design.functions!);
      eachFunction(design.functions!, () => 0);
    },
  },

  {
    name: 'forward-memory',
    summary: 'Reuses words that were just loaded or stored, and merges stores to one word.',
    ...ON_SPLIT_PROGRAM,
    run(design) {
      const program = design.functions!;
      const [memories, stored] = [memoriesByName(program), storedMemories(program)];
      eachFunction(program, (func) => forwardMemory(func, memories, stored));
    },
  },
  {
    name: 'rotate-loops',
    summary: 'Moves the test of each loop to its bottom.',
    ...ON_ANY_PROGRAM,
    run: (design, context) =>
      context.count('rotated', eachFunction(design.functions!, rotateLoops)),
  },
  {
    name: 'hoist-invariants',
    summary: 'Moves what does not change in a loop in front of it.',
    ...ON_SPLIT_PROGRAM,
    run(design, context) {
      const stored = storedMemories(design.functions!);
      context.count(
        'hoisted',
        eachFunction(design.functions!, (func) => hoistInvariants(func, stored)),
      );
    },
  },
  {
    name: 'carry-words',
    summary: 'Keeps a word at a fixed place in a register while a loop reads or updates it.',
    ...ON_SPLIT_PROGRAM,
    run(design, context) {
      const program = design.functions!;
      const [memories, tables] = [memoriesByName(program), constantTables(program)];
      context.count(
        'carried',
        eachFunction(program, (func) => carryWords(func, memories, tables)),
      );
    },
  },
  {
    name: 'remove-dead-stores',
    summary: 'Removes each store whose word is soon stored again, with no load between.',
    ...ON_SPLIT_PROGRAM,
    run: (design, context) =>
      context.count('removed', eachFunction(design.functions!, removeDeadStores)),
  },
  {
    name: 'propagate-ranges',
    summary:
      'Finds the range of every value, and settles the tests, signs and masks that it decides.',
    ...ON_SPLIT_PROGRAM,
    run: (design, context) =>
      context.count('settled', eachAnalysed(design.functions!, propagateRanges)),
  },
  {
    name: 'narrow-widths',
    summary:
      'Gives each operation and variable just the bits that its range needs, or that are read.',
    ...ON_SPLIT_PROGRAM,
    run: (design, context) =>
      context.count('bitsRemoved', eachAnalysed(design.functions!, narrowWidths)),
  },
  {
    name: 'reduce-strength',
    summary: "Turns the product of a loop's counter and a fixed value into a running sum.",
    ...ON_SPLIT_PROGRAM,
    run({ functions: program }, context) {
      const tables = constantTables(program!);
      context.count(
        'reduced',
        eachFunction(program!, (func) => reduceStrength(func, tables)),
      );
    },
  },
  {
    name: 'measure-distances',
    summary: 'Proves how many iterations apart two accesses can first touch one word.',
    ...ON_SPLIT_PROGRAM,
    run({ functions: program }, context) {
      const memories = memoriesByName(program!);
      context.count(
        'proved',
        eachAnalysed(program!, (analysis) => recordAllDistances(analysis, memories)),
      );
    },
  },
];

export default definePlugin({ name: 'optimize', passes: [inline, promote, ...passes] });
