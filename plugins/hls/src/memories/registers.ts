/** Makes registers of a small array, so that all its words can be used at once and without a wait. */
import { capacityOf, isConstant } from '@cosyra/ir';
import type { Memory, Program } from '@cosyra/ir';
import { CHOICES_PER_TABLE } from '../cost/area';
import { Budget, type AreaOptions, type Offer } from '../cost/budget';
import { cyclesOfAccesses, ramAccessesOf } from '../cost/rate';
import { Survey } from '../cost/survey';
import type { Technology } from '../timing/technology';
import { dealingOf, followPragmas, isBankable } from './choose-banks';
import { cutMemories } from './cut';

export const MOST_REGISTERS = 32;

/** Returns how many arrays it replaced. */
export function makeRegisters(
  program: Program,
  technology: Technology,
  options: AreaOptions,
): number {
  const isWhole = (memory: Memory): boolean =>
    memory.partition!.reduce((product, each) => product * dealingOf(each, memory).count, 1) >=
    memory.depth;
  const demanded = followPragmas(program, technology, isWhole);
  const survey = new Survey(program, technology);
  const offers = offersOf(survey);
  if (offers.length === 0) return demanded;
  const chosen = new Budget(options, technology).choose(offers, survey.cycles());
  // The words past the end are kept, so that an index out of bounds does what it did.
  cutMemories(
    survey,
    new Map(chosen.map(({ memory }) => [memory.name, { run: 1, count: capacityOf(memory) }])),
  );
  return demanded + chosen.length;
}

function offersOf(survey: Survey): (Offer & { memory: Memory })[] {
  const { program, technology, tables } = survey;
  const small = program.memories.filter(
    (memory) =>
      isBankable(memory) && memory.depth <= MOST_REGISTERS && !memory.partition && !memory.bankOf,
  );
  const offers = new Map(small.map((memory) => [memory.name, { memory, gain: 0, cost: 0 }]));
  for (const func of small.length > 0 ? program.functions : []) {
    for (const block of func.blocks) {
      for (const [name, accesses] of ramAccessesOf([block], technology)) {
        const offer = offers.get(name);
        if (!offer) continue;
        const { width, depth } = offer.memory;
        const isPipelined = survey.of(func).structure.loopOf(block.label)?.isInnermost;
        const fixed = accesses.filter(({ operands }) => isConstant(operands[0]));
        const waits = !isPipelined && fixed.some(({ opcode }) => opcode === 'load');
        const saving = Math.max(0, cyclesOfAccesses(technology, fixed) - 1) + Number(waits) / 2;
        offer.gain += survey.runsOf(func, block.label) * saving;
        // Each access at an unknown place is one more input of a multiplexer for every word.
        const scattered = accesses.length - fixed.length;
        offer.cost += (scattered * depth * width) / (tables.has(name) ? 64 : CHOICES_PER_TABLE);
      }
    }
  }
  return [...offers.values()];
}
