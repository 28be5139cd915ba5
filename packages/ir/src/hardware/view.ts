import type { ViewDefinition } from '../design';
import { checkHardware } from './check';
import { unfoldHierarchy } from './hierarchy';
import type { Hardware, Module } from './model';
import { parseHardware } from './parse';
import { printExpression, printHardware } from './print';
import { visitModuleExpressions } from './walk';

export const HARDWARE_VIEW: ViewDefinition<Hardware> = {
  check: checkHardware,
  print: printHardware,
  parse: parseHardware,
  measure: measureHardware,
};

/** What the design holds before logic synthesis. A module counts once for each of its instances. */
function measureHardware(hardware: Hardware): Record<string, number> {
  const figures = { registerBits: 0, memories: 0, memoryBits: 0, multipliers: 0, adders: 0 };
  for (const { module } of unfoldHierarchy(hardware)) {
    for (const { width } of module.registers) figures.registerBits += width;
    for (const ram of module.memories) figures.memoryBits += ram.width * 2 ** ram.addressWidth;
    figures.memories += module.memories.length;
    figures.multipliers += countOperators(module, ['mul']);
    figures.adders += countOperators(module, ['add', 'sub']);
  }
  return figures;
}

/** An expression that is written twice is built once, as any synthesis tool would have it. */
function countOperators(module: Module, operators: string[]): number {
  const distinct = new Set<string>();
  visitModuleExpressions(module, (expression) => {
    if (expression.kind === 'apply' && operators.includes(expression.operator)) {
      distinct.add(printExpression(expression));
    }
  });
  return distinct.size;
}
