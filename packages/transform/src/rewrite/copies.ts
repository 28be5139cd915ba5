/** Copies of a loop's body, and SSA form after copying. */
import {
  cloneBlocks,
  isConstant,
  jump,
  mapUses,
  pruneBlocks,
  successorsOf,
  Variable,
} from '@cosyra/ir';
import type { Block, Func, Loop, Operand, ValueId, ValueTable } from '@cosyra/ir';

/** For a value that now has several definitions: each with the label of its block. */
export type Definitions = Map<ValueId, { label: string; value: Operand }[]>;

/** Makes each use take the definition that reaches it. Uses in the `settled` blocks are right already. */
export function mergeDefinitions(
  func: Func,
  values: ValueTable,
  definitions: Definitions,
  settled: ReadonlySet<string> = new Set(),
): void {
  const flow = pruneBlocks(func);
  const variables = new Map<ValueId, Variable>();
  const variableOf = (id: ValueId): Variable => {
    if (variables.has(id)) return variables.get(id)!;
    const variable = new Variable(id, values.widthOf(id), flow, values);
    for (const { label, value } of definitions.get(id)!) variable.define(label, value);
    variables.set(id, variable);
    return variable;
  };
  // The new phis are right as they are made, so only the old ones are visited.
  const originals = func.blocks.map((block) => ({ ...block, phis: [...block.phis] }));
  for (const block of originals) {
    mapUses(block, (operand, place) =>
      isConstant(operand) || !definitions.has(operand) || settled.has(place)
        ? operand
        : variableOf(operand).valueAtEnd(place),
    );
  }
}

/**
 * | ending      | meaning                                                  |
 * | ----------- | -------------------------------------------------------- |
 * | `repeats`   | The last copy leads back to the first.                   |
 * | `at most`   | The loop is known to end with the last copy, or earlier. |
 * | `exactly`   | It is known to end with the last copy, and no earlier.   |
 */
export type Ending = 'repeats' | 'at most' | 'exactly';

interface Copy {
  blocks: Block[];
  labelOf(label: string): string;
  valueOf(operand: Operand): Operand;
}

/** Makes `count` iterations follow one another. Unless it repeats, the loop has one latch, which tests. */
export function copyIterations(
  func: Func,
  loop: Loop,
  values: ValueTable,
  count: number,
  ending: Ending,
): void {
  const original: Copy = {
    blocks: loop.blocks,
    labelOf: (label) => label,
    valueOf: (operand) => operand,
  };
  const copies = [original, ...Array.from({ length: count - 1 }, () => copyOf(loop, values))];
  const latches = loop.latches.map(({ label }) => label);
  const carried = loop.header.phis.map(({ incoming }) => latches.map((label) => incoming[label]));
  delete loop.header.distances;
  leadOut(func, loop, copies.slice(1));
  for (const [{ phis }] of copies.map(({ blocks }) => blocks)) {
    if (phis !== loop.header.phis) for (const phi of phis) phi.incoming = {};
  }
  for (const { incoming } of loop.header.phis) for (const label of latches) delete incoming[label];
  copies.forEach((copy, at) => {
    const [next] = copies[(at + 1) % count].blocks;
    next.phis.forEach(({ incoming }, phi) =>
      latches.forEach(
        (label, latch) => (incoming[copy.labelOf(label)] = copy.valueOf(carried[phi][latch])),
      ),
    );
    for (const latch of latches) {
      const block = copy.blocks.find(({ label }) => label === copy.labelOf(latch))!;
      chain(block, copy.blocks[0].label, next.label, ending, at === count - 1);
    }
  });
  const blocks = copies.flatMap((copy) => copy.blocks);
  func.blocks.push(...blocks.slice(loop.blocks.length));
  mergeDefinitions(
    func,
    values,
    definitionsOf(loop, copies),
    new Set(blocks.map(({ label }) => label)),
  );
}

function copyOf({ blocks: originals }: Loop, values: ValueTable): Copy {
  const names = new Map<ValueId, Operand>();
  const blocks = cloneBlocks(originals, values, names);
  const labels = new Map(originals.map(({ label }) => [label, values.freshLabel(label)]));
  const labelOf = (label: string): string => labels.get(label) ?? label;
  for (const block of blocks) {
    block.label = labelOf(block.label);
    block.terminator.targets = block.terminator.targets.map(labelOf);
    for (const phi of block.phis)
      phi.incoming = Object.fromEntries(
        Object.entries(phi.incoming).map(([label, value]) => [labelOf(label), value]),
      );
  }
  return {
    blocks,
    labelOf,
    valueOf: (operand) => (isConstant(operand) ? operand : (names.get(operand) ?? operand)),
  };
}

/** The phis after the loop get an input from each copy. */
function leadOut(func: Func, { blocks, labels }: Loop, copies: Copy[]): void {
  for (const block of blocks) {
    const exits = successorsOf(block).filter((label) => !labels.has(label));
    for (const { incoming } of func.blocks
      .filter(({ label }) => exits.includes(label))
      .flatMap(({ phis }) => phis)) {
      for (const { labelOf, valueOf } of copies)
        incoming[labelOf(block.label)] = valueOf(incoming[block.label]);
    }
  }
}

function chain(latch: Block, own: string, next: string, ending: Ending, isLast: boolean): void {
  const { targets } = latch.terminator;
  if (ending !== 'repeats' && isLast)
    latch.terminator = jump(targets.find((label) => label !== own)!);
  else if (ending === 'exactly') latch.terminator = jump(next);
  else latch.terminator.targets = targets.map((label) => (label === own ? next : label));
}

function definitionsOf({ blocks }: Loop, copies: Copy[]): Definitions {
  return new Map(
    blocks.flatMap(({ label, phis, operations }) =>
      [...phis, ...operations].map(({ id }) => [
        id,
        copies.map(({ labelOf, valueOf }) => ({ label: labelOf(label), value: valueOf(id) })),
      ]),
    ),
  );
}
