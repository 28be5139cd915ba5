/** Makes a function of a region of blocks: the opposite of inlining. */
import {
  Builder,
  constant,
  ControlFlow,
  forEachUse,
  funnel,
  indexWidth,
  isConstant,
  jump,
} from '@cosyra/ir';
import { mapUses, newBlock, pruneBlocks, renamePredecessor, retarget, stemOf } from '@cosyra/ir';
import { successorsOf, ValueTable } from '@cosyra/ir';
import type { Block, Func, NameSupply, Operand, Program, ValueId } from '@cosyra/ir';

/** Gives each edge that the test picks a block of its own. Returns those blocks. */
export function splitEdges(func: Func, isChosen: (from: Block, to: string) => boolean): Block[] {
  const values = new ValueTable(func);
  const blocks = new Map(func.blocks.map((block) => [block.label, block]));
  return [...func.blocks].flatMap((from) =>
    successorsOf(from)
      .filter((to) => isChosen(from, to))
      .map((to) => {
        const between = newBlock(values.freshLabel('edge'), jump(to));
        retarget(from, to, between.label);
        renamePredecessor(blocks.get(to)!, from.label, between.label);
        func.blocks.push(between);
        return between;
      }),
  );
}

/**
 * Control must enter the region at its first block only, and never return from within it. Values
 * come in as arguments and go out through variables, and the result says which way it was left.
 */
export function outlineRegion(
  program: Program,
  func: Func,
  region: Block[],
  name: string,
  names: NameSupply,
): Func {
  const [header] = region;
  const labels = new Set(region.map(({ label }) => label));
  const exits = splitEdges(func, (from, to) => labels.has(from.label) && !labels.has(to));
  const values = new ValueTable(func);
  const entries = new ControlFlow(func)
    .predecessorsOf(header.label)
    .filter(({ label }) => !labels.has(label));
  const site = funnel(func, values, entries, header);
  const outside = func.blocks.filter(({ label }) => !labels.has(label));

  const homes = new Map(
    region.flatMap((block) => [...block.phis, ...block.operations].map(({ id }) => [id, block])),
  );
  const outputs = new Set<ValueId>();
  for (const block of outside) forEachUse(block, (id) => homes.has(id) && outputs.add(id));
  const resultWidth = exits.length > 1 ? indexWidth(exits.length) : 0;
  const returns = exits.map((exit, at) => {
    const result = resultWidth > 0 && { operand: constant(resultWidth, at) };
    const block = newBlock(values.freshLabel('leave'), { kind: 'return', targets: [], ...result });
    for (const inside of region) retarget(inside, exit.label, block.label);
    return block;
  });
  const entry = newBlock(site.label, jump(header.label));
  const child: Func = { name, parameters: [], resultWidth, blocks: [entry, ...region, ...returns] };
  const childFlow = new ControlFlow(child);
  const fetch = new Builder(values);
  const fetched = new Map<ValueId, Operand>();
  for (const id of outputs) {
    const [width, index] = [values.widthOf(id), constant(1, 0)];
    const memory = names.fresh(`${name}_${stemOf(id)}`);
    program.memories.push({ name: memory, width, depth: 1, contents: [], owners: [func.name] });
    fetched.set(id, fetch.emit({ opcode: 'load', memory, width, operands: [index] }, id));
    for (const { operations } of returns.filter(({ label }) =>
      childFlow.dominates(homes.get(id)!.label, label),
    ))
      new Builder(values, operations).emit({
        opcode: 'store',
        memory,
        width: 0,
        operands: [index, id],
      });
  }
  for (const block of outside)
    mapUses(block, (operand) =>
      isConstant(operand) ? operand : (fetched.get(operand) ?? operand),
    );

  const inputs = new Set<ValueId>();
  for (const block of region) forEachUse(block, (id) => homes.has(id) || inputs.add(id));
  child.parameters = [...inputs].map((id) => ({ id, width: values.widthOf(id) }));
  const operand = new Builder(values, site.operations).emit(
    { opcode: 'call', callee: name, width: resultWidth, operands: [...inputs] },
    'way',
  );
  site.operations.push(...fetch.operations);
  const targets = exits.map(({ label }) => label);
  site.terminator =
    exits.length > 1
      ? { kind: 'switch', operand, targets, cases: targets.slice(1).map((_, at) => String(at)) }
      : jump(targets[0]);
  func.blocks = outside;
  pruneBlocks(func);
  pruneBlocks(child);
  program.functions.push(child);
  return child;
}
