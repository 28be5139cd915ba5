/**
 * Chooses the regions to merge. Merging saves the cycles of separate blocks and lets a loop be
 * pipelined, but every pass then waits for the slowest path. Each way out of a block counts as
 * equally likely, since the inputs are unknown.
 */
import { findLoops, pruneBlocks, storedMemories, successorsOf, ValueTable } from '@cosyra/ir';
import type { Block, ControlFlow, Func, Loop, Program } from '@cosyra/ir';
import { forwardMemory, tidy } from '@cosyra/transform';
import { loopGraph } from '../cost/rate';
import { keepIfBetter } from '../cost/trial';
import { plainLoopAt } from '../loops/plain';
import { hintOf } from '../schedule/hints';
import { shortestInterval } from '../schedule/interval';
import type { Technology } from '../timing/technology';
import { Estimator } from './estimate';
import { MergedRegion } from './merge';

const MOST_BLOCKS = 48;
const MOST_LOOP_BLOCKS = 256;
/** Each further exit deepens the logic that picks the next state. */
const MOST_EXITS = 4;
/** A block may cost this many cycles more than it saves, in the hope that the ones after it pay. */
const PATIENCE = 0.75;

/** Returns how many blocks it merged into others. */
export function ifConvert(func: Func, program: Program, technology: Technology): number {
  const before = func.blocks.length;
  convertLoops(func, program, technology);
  convertRegions(func, new Estimator(technology, new ValueTable(func)));
  pruneBlocks(func);
  return before - func.blocks.length;
}

/** A merged loop is judged once it is tidy, since its paths often load and compute the same. */
function convertLoops(func: Func, program: Program, technology: Technology): void {
  const flow = pruneBlocks(func);
  const estimator = new Estimator(technology, new ValueTable(func));
  const candidates = findLoops(flow)
    .filter(
      ({ blocks, isInnermost }) =>
        isInnermost && blocks.length > 1 && blocks.length <= MOST_LOOP_BLOCKS,
    )
    .filter((loop) => loop.blocks.every(canBePredicated) && isAcyclicBody(loop, flow))
    .map((loop) => ({
      labels: loop.blocks.map(({ label }) => label),
      cycles:
        typeof hintOf(program, loop)?.pipeline === 'number'
          ? Infinity
          : expectedCycles(loop, estimator),
    }));
  const merge = (target: Func, chosen: typeof candidates): void => {
    const [own, values] = [pruneBlocks(target), new ValueTable(target)];
    for (const { labels } of chosen)
      new MergedRegion(
        labels.map((label) => own.block(label)),
        own,
        values,
      ).install(target);
    tidy(target);
    forwardMemory(target, technology.memories, storedMemories(program));
  };
  keepIfBetter(func, candidates, merge, (trial) => {
    const values = new ValueTable(trial);
    return ({ labels: [label], cycles }) => {
      const block = plainLoopAt(trial, label);
      return (
        block !== undefined &&
        shortestInterval(loopGraph(block, values, technology)).interval <= cycles
      );
    };
  });
}

export function canBePredicated({ operations, terminator }: Block): boolean {
  return terminator.targets.length > 0 && operations.every(({ opcode }) => opcode !== 'call');
}

/** `goto` can make a cycle with two entries, which does not count as a loop. */
function isAcyclicBody({ blocks }: Loop, flow: ControlFlow): boolean {
  return blocks
    .slice(1)
    .every(({ label }) =>
      flow
        .predecessorsOf(label)
        .every((from) => flow.positionOf(from.label) < flow.positionOf(label)),
    );
}

/** Of one iteration of a loop that is left as it is. It is left only once, so its exits do not count. */
export function expectedCycles({ blocks, labels }: Loop, estimator: Estimator): number {
  const chances = new Map([[blocks[0].label, 1]]);
  return blocks.reduce((cycles, block) => {
    const chance = chances.get(block.label)!;
    spread(
      chances,
      chance,
      successorsOf(block).filter((label) => labels.has(label)),
    );
    return cycles + chance * estimator.cyclesOf([block]);
  }, 0);
}

function spread(chances: Map<string, number>, chance: number, targets: string[]): void {
  for (const label of targets)
    chances.set(label, (chances.get(label) ?? 0) + chance / targets.length);
}

function convertRegions(func: Func, estimator: Estimator): void {
  const flow = pruneBlocks(func);
  const loopOf = new Map(
    findLoops(flow).flatMap((loop) => loop.blocks.map((block) => [block, loop])),
  );
  const taken = new Set<Block>();
  for (const entry of flow.order) {
    if (taken.has(entry)) continue;
    const region = growRegion(
      entry,
      flow,
      estimator,
      (block) => loopOf.get(block) === loopOf.get(entry),
    );
    for (const block of region) taken.add(block);
    if (region.length > 1) new MergedRegion(region, flow, estimator.values).install(func);
  }
}

/** Adds blocks one by one while that looks promising, and keeps the prefix that saves most. */
function growRegion(
  entry: Block,
  flow: ControlFlow,
  estimator: Estimator,
  isAllowed: (block: Block) => boolean,
): Block[] {
  const region = [entry];
  /** For each block that the region leads to, the chance of going there. */
  const exits = new Map<string, number>();
  const refused = new Set([entry]);
  spread(exits, 1, successorsOf(entry));
  let best = { count: 1, saving: 0 };
  let [length, saving] = [estimator.cyclesOf(region), 0];
  while (region.length + refused.size <= MOST_BLOCKS) {
    const [block] = [...exits.keys()]
      .sort((left, right) => flow.positionOf(left) - flow.positionOf(right))
      .map((label) => flow.block(label))
      .filter(
        (next) =>
          !refused.has(next) &&
          flow.predecessorsOf(next.label).every((from) => region.includes(from)),
      );
    if (!block) break;
    const chance = exits.get(block.label)!;
    const longer = estimator.cyclesOf([...region, block]);
    const gain = chance * estimator.cyclesOf([block]) - (longer - length);
    // Where all paths meet, the block needs no predicate, and will be joined to the region anyway.
    if (exits.size === 1 && saving + gain > best.saving)
      best = { count: region.length, saving: saving + gain };
    if (!isAllowed(block) || !canBePredicated(block) || gain < -PATIENCE) {
      refused.add(block);
      continue;
    }
    region.push(block);
    exits.delete(block.label);
    spread(exits, chance, successorsOf(block));
    [length, saving] = [longer, saving + gain];
    if (exits.size <= MOST_EXITS && saving >= best.saving && saving > 0)
      best = { count: region.length, saving };
  }
  return region.slice(0, best.count);
}
