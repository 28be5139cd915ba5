/** Removes branches that decide nothing and blocks that do nothing, since each block costs a cycle. */
import {
  forEachUse,
  isConstant,
  jump,
  pruneBlocks,
  removeTrivialPhis,
  renamePredecessor,
  retarget,
  sameOperand,
  successorsOf,
  ValueTable,
} from '@cosyra/ir';
import type { Block, Func, Operand, Terminator, ValueId } from '@cosyra/ir';

export function simplifyControl(func: Func): void {
  const values = new ValueTable(func);
  for (let count = Infinity; func.blocks.length < count;) {
    count = func.blocks.length;
    for (const block of func.blocks) foldTerminator(block, values);
    joinChains(func);
    bypassEmptyBlocks(func);
  }
}

function foldTerminator(block: Block, values: ValueTable): void {
  const { terminator } = block;
  const { kind, operand, targets, location } = terminator;
  if (operand === undefined || targets.length === 0) return;
  const target = knownTarget(terminator, operand);
  const definition = values.definitionOf(operand);
  if (target !== undefined) {
    // Its distances may have counted iterations of a loop that is now gone.
    delete block.distances;
    block.terminator = { ...jump(target), ...(location && { location }) };
  } else if (kind === 'branch' && definition?.opcode === 'not') {
    terminator.operand = definition.operands[0];
    targets.reverse();
  }
}

function knownTarget(
  { kind, targets, cases = [] }: Terminator,
  operand: Operand,
): string | undefined {
  if (!isConstant(operand)) return new Set(targets).size === 1 ? targets[0] : undefined;
  return targets.at(kind === 'branch' ? 1 - Number(operand.value) : cases.indexOf(operand.value));
}

/** Joins each block to the only one that leads to it, if that leads nowhere else. */
function joinChains(func: Func): void {
  const flow = pruneBlocks(func);
  removeTrivialPhis(func);
  const joined = new Set<Block>();
  for (const block of flow.order) {
    while (!joined.has(block) && block.terminator.kind === 'jump') {
      const next = flow.block(block.terminator.targets[0]);
      if (next.tick || flow.predecessorsOf(next.label).length > 1) break;
      for (const operation of next.operations) block.operations.push(operation);
      block.terminator = next.terminator;
      for (const label of successorsOf(next))
        renamePredecessor(flow.block(label), next.label, block.label);
      joined.add(next);
    }
  }
  func.blocks = func.blocks.filter((block) => !joined.has(block));
}

function bypassEmptyBlocks(func: Func): void {
  const flow = pruneBlocks(func);
  const candidates = func.blocks.slice(1).filter(isEmpty);
  if (candidates.length === 0) return;
  const uses = countPhiUses(func, candidates);
  const sources = new Map(
    func.blocks.map(({ label }) => [label, new Set(flow.predecessorsOf(label))]),
  );
  for (const block of candidates) {
    const target = flow.block(block.terminator.targets[0]);
    if (target === block) continue;
    const ours = sources.get(block.label)!;
    const theirs = sources.get(target.label)!;
    if (
      !canBypass(
        block,
        target,
        [...ours].filter((source) => theirs.has(source)),
        uses,
      )
    )
      continue;
    for (const source of ours) {
      for (const { incoming } of target.phis) {
        const value = passedOn(block, incoming[block.label], source);
        incoming[source.label] = value;
        if (!isConstant(value) && uses.has(value)) uses.set(value, uses.get(value)! + 1);
      }
      retarget(source, block.label, target.label);
      theirs.add(source);
    }
    for (const { incoming } of target.phis) delete incoming[block.label];
    theirs.delete(block);
  }
  pruneBlocks(func);
}

function isEmpty({ operations, terminator, tick }: Block): boolean {
  return operations.length === 0 && terminator.kind === 'jump' && !tick;
}

/** How often the function uses each phi of some blocks. */
function countPhiUses(func: Func, blocks: Block[]): Map<ValueId, number> {
  const uses = new Map(blocks.flatMap(({ phis }) => phis.map(({ id }) => [id, 0])));
  const count = (id: ValueId): void => {
    if (uses.has(id)) uses.set(id, uses.get(id)! + 1);
  };
  if (uses.size > 0) for (const block of func.blocks) forEachUse(block, count);
  return uses;
}

/** `shared` are the blocks that lead to both, and so must give the target's phis the same either way. */
function canBypass(
  block: Block,
  target: Block,
  shared: Block[],
  uses: Map<ValueId, number>,
): boolean {
  const passed = target.phis.map(({ incoming }) => incoming[block.label]);
  const isPrivate = ({ id }: { id: ValueId }): boolean =>
    (uses.get(id) ?? 0) === passed.filter((value) => value === id).length;
  const agrees = (source: Block): boolean =>
    target.phis.every(({ incoming }, at) =>
      sameOperand(incoming[source.label], passedOn(block, passed[at], source)),
    );
  return block.phis.every(isPrivate) && shared.every(agrees);
}

function passedOn(block: Block, value: Operand, source: Block): Operand {
  return block.phis.find(({ id }) => id === value)?.incoming[source.label] ?? value;
}
