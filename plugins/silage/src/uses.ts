/** What a function's text says of its names, before any call of it is expanded. */
import { expressionsIn, statementsIn, type Expression, type FunctionSyntax } from './syntax';

export function listRank(value: Expression): number {
  if (value.kind === 'cast') return listRank(value.operand);
  if (value.kind === 'name') return value.open;
  return value.kind === 'list' ? 1 + (value.operands[0] ? listRank(value.operands[0]) : 0) : 0;
}

interface Uses {
  delayed: Set<string>;
  ranks: Map<string, number>;
  definitions: Map<string, number>;
}

const USES = new WeakMap<FunctionSyntax, Uses>();

export function usesIn(func: FunctionSyntax): Uses {
  if (USES.has(func)) return USES.get(func)!;
  const uses: Uses = { delayed: new Set(), ranks: new Map(), definitions: new Map() };
  const rank = (name: string, count: number): void =>
    void uses.ranks.set(name, Math.max(count, uses.ranks.get(name) ?? 0));
  for (const each of expressionsIn(func.body)) {
    if (each.kind === 'name') rank(each.name, each.indices.length + each.open);
    if (each.kind === 'delay' && each.operand.kind === 'name') uses.delayed.add(each.operand.name);
    const table = each.kind === 'call' && each.name === 'lookup' ? each.operands[0] : undefined;
    if (table?.kind === 'name') rank(table.name, table.indices.length + 1);
  }
  for (const statement of statementsIn(func.body)) {
    if (statement.kind === 'initial') uses.delayed.add(statement.target.name);
    if (statement.kind !== 'definition') continue;
    for (const { name, indices } of statement.targets) {
      uses.definitions.set(name, (uses.definitions.get(name) ?? 0) + 1);
      rank(name, indices.length + listRank(statement.value));
    }
  }
  return USES.set(func, uses).get(func)!;
}
