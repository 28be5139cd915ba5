/** Counts what the hardware is made of, with a module counted once for each of its instances. */
import { isOneOf, SHIFTS } from '@cosyra/ir';
import type { Expression, Hardware, Module, Ram, Register, Statement } from '@cosyra/ir';

export interface OperatorCount {
  kind: string;
  count: number;
  /** Of the widest operand. */
  widest: number;
}

export interface Inventory {
  memories: Ram[];
  registers: Register[];
  operators: OperatorCount[];
}

export const MULTIPLIERS = 'Multipliers';

export function takeInventory({ top, modules }: Hardware): Inventory {
  const named = new Map(modules.map((module) => [module.name, module]));
  const instances = [named.get(top)!];
  for (const { instances: inner } of instances) {
    // A hierarchy that contains itself, which only a failed run leaves, would never end.
    if (instances.length > 1e6) throw new RangeError('the modules instantiate one another');
    for (const { module } of inner) instances.push(named.get(module)!);
  }
  return {
    memories: instances.flatMap(({ memories }) => memories),
    registers: instances.flatMap(({ registers }) => registers),
    operators: countOperators(instances.flatMap(expressionsOf)),
  };
}

function expressionsOf({ wires, memories, instances, clocked }: Module): Expression[] {
  const ports = memories.flatMap((memory) => memory.ports);
  return [
    ...wires.map(({ value }) => value),
    ...ports.flatMap(({ address, write }) =>
      write ? [address, write.enable, write.data] : address,
    ),
    ...instances.flatMap(({ inputs }) => Object.values(inputs)),
    ...clocked.flatMap(expressionsIn),
  ];
}

function expressionsIn(statement: Statement): Expression[] {
  if (statement.kind === 'assign') return [statement.value];
  if (statement.kind === 'print') return [];
  const [test, body] =
    statement.kind === 'if'
      ? [statement.condition, statement.body]
      : [statement.selector, statement.arms.flatMap((arm) => arm.body)];
  return [test, ...[...body, ...statement.otherwise].flatMap(expressionsIn)];
}

function countOperators(pending: Expression[]): OperatorCount[] {
  const counts = new Map<string, OperatorCount>();
  for (const expression of pending) {
    if (expression.kind === 'choice') {
      pending.push(expression.selector, expression.otherwise);
      for (const { value } of expression.arms) pending.push(value);
    }
    if (expression.kind !== 'apply') continue;
    for (const operand of expression.operands) pending.push(operand);
    const kind = unitKind(expression);
    if (!kind) continue;
    const { count = 0, widest = 0 } = counts.get(kind) ?? {};
    const { width } = expression.operands[0];
    counts.set(kind, { kind, count: count + 1, widest: Math.max(widest, width) });
  }
  return [...counts.values()].sort((one, other) => other.count - one.count);
}

/** Gates, equality tests and multiplexers are left out, since synthesis merges them freely. */
function unitKind({ operator, operands }: Expression & { kind: 'apply' }): string | undefined {
  if (operator === 'mul') return MULTIPLIERS;
  if (operator === 'add' || operator === 'sub') return 'Adders and subtracters';
  if (isOneOf(['ult', 'ule', 'slt', 'sle'], operator)) return 'Magnitude comparators';
  return isOneOf(SHIFTS, operator) && operands[1].kind !== 'literal'
    ? 'Barrel shifters'
    : undefined;
}
