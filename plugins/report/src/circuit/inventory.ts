/** Lists what the hardware is made of, with a module counted once for each of its instances. */
import { isOneOf, printExpression, SHIFTS, unfoldHierarchy } from '@cosyra/ir';
import { visitModuleExpressions } from '@cosyra/ir';
import type { Applied, Hardware, Module, Ram, Register } from '@cosyra/ir';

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

export function takeInventory(hardware: Hardware): Inventory {
  const modules = unfoldHierarchy(hardware).map(({ module }) => module);
  const counts = new Map<string, OperatorCount>();
  for (const unit of modules.flatMap(unitsOf)) {
    const kind = kindOf(unit)!;
    const { count = 0, widest = 0 } = counts.get(kind) ?? {};
    counts.set(kind, { kind, count: count + 1, widest: Math.max(widest, unit.operands[0].width) });
  }
  return {
    memories: modules.flatMap(({ memories }) => memories),
    registers: modules.flatMap(({ registers }) => registers),
    operators: [...counts.values()].sort((one, other) => other.count - one.count),
  };
}

/** As in the metrics, an expression that is written twice is built once. */
function unitsOf(module: Module): Applied[] {
  const units = new Map<string, Applied>();
  visitModuleExpressions(module, (expression) => {
    if (expression.kind === 'apply' && kindOf(expression)) {
      units.set(printExpression(expression), expression);
    }
  });
  return [...units.values()];
}

/** Gates, equality tests and multiplexers are left out, since synthesis merges them freely. */
function kindOf({ operator, operands }: Applied): string | undefined {
  if (operator === 'mul') return MULTIPLIERS;
  if (operator === 'add' || operator === 'sub') return 'Adders and subtracters';
  if (isOneOf(['ult', 'ule', 'slt', 'sle'], operator)) return 'Magnitude comparators';
  return isOneOf(SHIFTS, operator) && operands[1].kind !== 'literal'
    ? 'Barrel shifters'
    : undefined;
}
