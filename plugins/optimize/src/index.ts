import { definePass, definePlugin, type Pass } from '@cosyra/core';
import { memoriesByName, storedMemories, type Program } from '@cosyra/ir';
import { forwardMemory, simplifyControl, simplifyFunction } from '@cosyra/transform';
import { dropUncalled, inlineCalls, type InlineOptions } from './inline';
import { carryWords } from './loops/carry-words';
import { hoistInvariants } from './loops/hoist';
import { rotateLoops } from './loops/rotate';
import { promoteProgram } from './memories/promote';
import { splitMemories } from './memories/split';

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
    simplifyFunction(func);
    simplifyControl(func);
  }
  dropUncalled(program);
  return count;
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
    },
  },
  run: (design, context) =>
    context.count('inlined', inlineCalls(design.functions!, context.options)),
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
    name: 'promote-memories',
    summary: 'Turns local words at fixed places into values, and folds loads of constants.',
    ...ON_SPLIT_PROGRAM,
    run(design, context) {
      context.count('removed', promoteProgram(design.functions!));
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
    summary: 'Keeps a word that a loop updates in place in a register between iterations.',
    ...ON_SPLIT_PROGRAM,
    run(design, context) {
      const memories = memoriesByName(design.functions!);
      context.count(
        'carried',
        eachFunction(design.functions!, (func) => carryWords(func, memories)),
      );
    },
  },
];

export default definePlugin({ name: 'optimize', passes: [inline, ...passes] });
