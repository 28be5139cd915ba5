/**
 * Moves a loop's test from its top to its bottom, with a copy in front for the first time round.
 * A simple loop then becomes one block, and an outer loop saves a cycle in every iteration.
 */
import { cloneBlocks, jump, removeTrivialPhis, successorsOf, ValueTable } from '@cosyra/ir';
import type { Block, ControlFlow, Func, Operand, ValueId } from '@cosyra/ir';
import {
  addPreheaders,
  mergeDefinitions,
  type Definitions,
  type EnteredLoop,
} from '@cosyra/transform';

/** The most operations of a test that are worth building twice. */
const LARGEST_TEST = 24;

/** A header, its copy, and what each of its values is called there. */
interface Rotation {
  header: Block;
  copy: Block;
  names: Map<ValueId, Operand>;
}

/** Returns how many loops it rotated. */
export function rotateLoops(func: Func): number {
  const values = new ValueTable(func);
  const { flow, loops } = addPreheaders(func, values);
  const rotations = loops.filter(isTestedAtTop).map((loop) => copyHeader(func, loop, flow, values));
  if (rotations.length > 0) repairValues(func, rotations, values);
  return rotations.length;
}

function isTestedAtTop({ header, labels, latches }: EnteredLoop): boolean {
  const leaves = (block: Block): boolean =>
    block.terminator.targets.some((label) => !labels.has(label));
  const isCheap =
    header.operations.length <= LARGEST_TEST &&
    header.operations.every(({ opcode }) => opcode !== 'call');
  return header.terminator.kind === 'branch' && leaves(header) && isCheap && !latches.some(leaves);
}

function copyHeader(
  func: Func,
  { header, preheader }: EnteredLoop,
  flow: ControlFlow,
  values: ValueTable,
): Rotation {
  const names = new Map<ValueId, Operand>();
  const [copy] = cloneBlocks([header], values, names);
  copy.label = values.freshLabel(header.label);
  header.phis.forEach(({ incoming }, at) => {
    copy.phis[at].incoming = { [preheader.label]: incoming[preheader.label] };
    delete incoming[preheader.label];
  });
  preheader.terminator = jump(copy.label);
  for (const label of successorsOf(header)) {
    for (const { incoming } of flow.block(label).phis)
      incoming[copy.label] = incoming[header.label];
  }
  func.blocks.push(copy);
  return { header, copy, names };
}

/** Each value of a header now has two definitions, which meet in new phis. */
function repairValues(func: Func, rotations: Rotation[], values: ValueTable): void {
  const definitions: Definitions = new Map();
  for (const { header, copy, names } of rotations) {
    for (const [id, twin] of names)
      definitions.set(id, [
        { label: header.label, value: id },
        { label: copy.label, value: twin },
      ]);
  }
  mergeDefinitions(func, values, definitions);
  removeTrivialPhis(func);
}
