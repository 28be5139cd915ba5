/** Partial unrolling: makes one iteration of several. */
import {
  AffineForms,
  Builder,
  cloneBlocks,
  COMPARISONS,
  constantValue,
  evaluate,
  hasEffect,
  isComputation,
  isConstant,
  isOneOf,
  mapUses,
  ValueTable,
} from '@cosyra/ir';
import type { Block, Func, Operand, Phi, ValueId } from '@cosyra/ir';
import { addGuard } from './rewrite';
import { findReductions, identityOf } from './reductions';

/** A loop of one block, without a call, that ends in a test. */
export interface PlainLoop {
  func: Func;
  block: Block;
  /** The blocks that enter it. */
  entries: Block[];
}

/** A longer loop is treated as one of unknown length. */
const MOST_COUNTED = 2 ** 20;

/** One iteration within the combined one. */
interface Copy {
  /** What a value of the original is called here. */
  nameOf(operand: Operand): Operand;
  /** One bit: whether the loop goes on after it, if it runs. */
  goesOn: Operand;
}

/** Unless the factor is known to divide the trip count, each copy runs only if those before it go on. */
export function combineIterations(loop: PlainLoop, factor: number, trips?: number): void {
  const { func, block } = loop;
  delete block.distances;
  const values = new ValueTable(func);
  const isGated = (trips ?? tripCount(loop, values) ?? NaN) % factor !== 0;
  const original = structuredClone(block);
  const reductions = isGated ? findReductions(func, block, values) : new Map<ValueId, Phi>();
  const { label, terminator } = block;
  const builder = new Builder(values, block.operations);
  builder.location = terminator.location;
  const goingOn = (test: Operand): Operand =>
    terminator.targets[0] === label ? test : builder.not(test);

  const copies: Copy[] = [{ nameOf: (operand) => operand, goesOn: goingOn(terminator.operand!) }];
  let runs = copies[0].goesOn;
  while (copies.length < factor) {
    const before = copies.at(-1)!;
    const names = new Map(
      original.phis.map(({ id, incoming }) => [id, before.nameOf(incoming[label])]),
    );
    const [{ operations, terminator: own }] = cloneBlocks(
      [{ ...original, phis: [] }],
      values,
      names,
    );
    for (const [at, operation] of operations.entries()) {
      // A total takes nothing from a copy that does not run, so the last copy always has it.
      const total = reductions.get(original.operations[at].id);
      const part = total && 1 - original.operations[at].operands.indexOf(total.id);
      if (part !== undefined)
        operation.operands[part] = builder.select(
          runs,
          operation.operands[part],
          identityOf(operation)!,
        );
      if (isGated && hasEffect(operation)) addGuard(operation, runs, builder);
      block.operations.push(operation);
    }
    const goesOn = goingOn(own.operand!);
    runs = isGated ? builder.binary('and', runs, goesOn) : goesOn;
    copies.push({
      nameOf: (operand) => (isConstant(operand) ? operand : (names.get(operand) ?? operand)),
      goesOn,
    });
  }
  const own = new Set([...original.phis, ...original.operations].map(({ id }) => id));
  redirectLaterUses(
    loop,
    own,
    (id) => (isGated && !reductions.has(id) ? copies : copies.slice(-1)),
    builder,
  );
  for (const { incoming } of block.phis) incoming[label] = copies.at(-1)!.nameOf(incoming[label]);
  terminator.operand = runs;
  terminator.targets = [label, ...terminator.targets.filter((target) => target !== label)];
}

/** What follows the loop sees the values of the first copy that does not go on. */
function redirectLaterUses(
  { func, block }: PlainLoop,
  own: Set<ValueId>,
  copiesFor: (id: ValueId) => Copy[],
  builder: Builder,
): void {
  const finals = new Map<ValueId, Operand>();
  const finalOf = (id: ValueId): Operand =>
    copiesFor(id)
      .slice(0, -1)
      .reduceRight(
        (later, { goesOn, nameOf }) => builder.select(goesOn, later, nameOf(id)),
        copiesFor(id).at(-1)!.nameOf(id),
      );
  for (const other of func.blocks.filter((each) => each !== block)) {
    mapUses(other, (operand) => {
      if (isConstant(operand) || !own.has(operand)) return operand;
      if (!finals.has(operand)) finals.set(operand, finalOf(operand));
      return finals.get(operand)!;
    });
  }
}

/** Known if the test compares a constant with a counter that starts and steps by constants. */
function tripCount({ block, entries }: PlainLoop, values: ValueTable): number | undefined {
  const { label, phis, terminator } = block;
  const test = values.definitionOf(terminator.operand!);
  if (!test || !isComputation(test) || !isOneOf(COMPARISONS, test.opcode) || entries.length > 1)
    return undefined;
  const side = isConstant(test.operands[0]) ? 1 : 0;
  const bound = constantValue(test.operands[1 - side]);
  const width = values.widthOf(test.operands[side]);
  const forms = new AffineForms(values);
  for (const { id, incoming } of phis.filter((phi) => phi.width === width)) {
    const first = constantValue(incoming[entries[0].label]);
    const [lead, step] = [test.operands[side], incoming[label]].map((operand) =>
      forms.difference(operand, id),
    );
    if (first === undefined || lead === undefined || step === undefined || bound === undefined)
      continue;
    const shape = { operator: test.opcode, width: 1, operandWidths: [width, width] };
    const toGoOn = BigInt(terminator.targets[0] === label);
    for (let count = 1, value = first + lead; count <= MOST_COUNTED; count++, value += step) {
      if (evaluate(shape, [bound, bound].with(side, BigInt.asUintN(width, value))) !== toGoOn)
        return count;
    }
  }
  return undefined;
}
