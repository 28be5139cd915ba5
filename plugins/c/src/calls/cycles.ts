/** What the removal of recursion needs to know: which functions call each other, and what a call keeps. */
import { callsIn, ControlFlow, forEachUse, sameOperand } from '@cosyra/ir';
import type { Block, Func, Operand, ValueId } from '@cosyra/ir';
import type { Site } from './expand';

/** The largest groups of functions in which each reaches each, itself included. */
export function recursiveGroups(functions: Func[]): Func[][] {
  const callees = new Map(
    functions.map((func) => [func.name, callsIn(func).map(({ callee }) => callee)]),
  );
  const reached = new Map(
    functions.map(({ name }) => {
      const found = new Set(callees.get(name));
      for (const callee of found) callees.get(callee)?.forEach((next) => found.add(next));
      return [name, found];
    }),
  );
  const reaches = (from: Func, to: Func): boolean => reached.get(from.name)!.has(to.name);
  return functions.flatMap((func) => {
    if (!reaches(func, func)) return [];
    const group = functions.filter((other) => reaches(func, other) && reaches(other, func));
    return group[0] === func ? [group] : [];
  });
}

/** For each block, the values that it or a later one uses and that come from before it. */
export function liveOnEntry(func: Func, sites: Site[]): Map<string, Set<ValueId>> {
  const flow = new ControlFlow(func);
  const homes = new Map([
    ...func.blocks.flatMap(({ label, phis, operations }) =>
      [...phis, ...operations].map(({ id }) => [id, label] as const),
    ),
    ...sites.map(({ call, rest }) => [call.id, rest.label] as const),
  ]);
  const live = new Map(func.blocks.map(({ label }) => [label, new Set<ValueId>()]));
  const use = (id: Operand, place: string): void => {
    const pending = [place];
    for (let label = pending.pop(); label && typeof id === 'string'; label = pending.pop()) {
      if (homes.get(id) === label || live.get(label)!.has(id)) continue;
      live.get(label)!.add(id);
      pending.push(...flow.predecessorsOf(label).map((block) => block.label));
    }
  };
  for (const block of func.blocks) forEachUse(block, use);
  for (const { call, block } of sites) call.operands.forEach((id) => use(id, block.label));
  return live;
}

/** Whether the caller does nothing more than return what the call gives. */
export function isTailCall(func: Func, { call, rest }: Site, sites: Site[]): boolean {
  let result: Operand = call.id;
  const seen = new Set(sites.map(({ block }) => block));
  for (let block: Block = rest; block.operations.length === 0 && !seen.has(block);) {
    seen.add(block);
    const {
      label,
      terminator: { kind, operand, targets },
    } = block;
    if (kind === 'return') return operand === undefined || sameOperand(operand, result);
    if (kind !== 'jump') break;
    block = func.blocks.find((other) => other.label === targets[0])!;
    result = block.phis.find(({ incoming }) => incoming[label] === result)?.id ?? result;
  }
  return false;
}
