/** Writes what dependence analysis proves into the blocks, where schedulers and their checker find it. */
import { effectDependences, isAccess, isRegister } from '@cosyra/ir';
import type { Access, Block, Memory, ValueTable } from '@cosyra/ir';
import type { Analysis } from '../analysis/analysis';

/** In a block with more dependences than this, the solver would take too long. */
const MOST_QUESTIONS = 2000;

/** Keeps the distances that say more than the block alone shows. Returns how many do. */
export function recordDistances(
  block: Block,
  values: ValueTable,
  memories: ReadonlyMap<string, Memory>,
  distanceOf: (from: Access, to: Access) => number,
): number {
  delete block.distances;
  const isLoop = block.terminator.targets.includes(block.label);
  const dependences = effectDependences(block, values, memories, isLoop).filter(
    ({ from }) => isAccess(from) && !isRegister(memories.get(from.memory)!),
  );
  const distances = dependences.slice(0, MOST_QUESTIONS).flatMap(({ from, to, distance }) => {
    const iterations = distance < FAR_ENOUGH ? distanceOf(from as Access, to as Access) : 0;
    return iterations > distance ? { from: from.id, to: to.id, iterations } : [];
  });
  if (distances.length > 0) block.distances = distances;
  return distances.length;
}

/** No pipeline holds this many iterations. */
const FAR_ENOUGH = 128;

export function recordAllDistances(
  { structure, dependences }: Analysis,
  memories: ReadonlyMap<string, Memory>,
  blocks = structure.func.blocks,
): number {
  return blocks.reduce((count, block) => {
    const loop = structure.loopOf(block.label);
    // Of another block, all that is asked is whether two accesses can meet in one pass.
    const distanceOf = (from: Access, to: Access): number =>
      loop?.blocks.length === 1
        ? dependences.distance(from, to, [loop])
        : Math.min(1, dependences.distance(from, to, []));
    return count + recordDistances(block, structure.values, memories, distanceOf);
  }, 0);
}
