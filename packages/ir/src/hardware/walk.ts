/** Traversals of a hardware module. */
import type { Expression, Hardware, Module, Statement } from './model';

export function moduleNamed(hardware: Hardware, name: string): Module {
  const module = hardware.modules.find((candidate) => candidate.name === name);
  if (module === undefined) throw new Error(`the hardware has no module '${name}'`);
  return module;
}

export function subexpressionsOf(expression: Expression): Expression[] {
  if (expression.kind === 'apply') return expression.operands;
  if (expression.kind !== 'choice') return [];
  const { selector, arms, otherwise } = expression;
  return [selector, ...arms.flatMap(({ when, value }) => [...when, value]), otherwise];
}

/** Visits an expression and all within it, the labels of choices included, without recursion. */
export function visitExpression(root: Expression, visit: (expression: Expression) => void): void {
  const pending = [root];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    visit(next);
    for (const part of subexpressionsOf(next)) pending.push(part);
  }
}

/** Visits statements and all within them, in the order in which they are written. */
export function visitStatements(body: Statement[], visit: (statement: Statement) => void): void {
  for (const statement of body) {
    visit(statement);
    if (statement.kind === 'if') visitStatements(statement.body, visit);
    if (statement.kind === 'case') {
      for (const arm of statement.arms) visitStatements(arm.body, visit);
    }
    if ('otherwise' in statement) visitStatements(statement.otherwise, visit);
  }
}

/** The expressions of the statement itself, without those of the statements within it. */
export function expressionsOfStatement(statement: Statement): Expression[] {
  switch (statement.kind) {
    case 'assign':
      return [statement.value];
    case 'if':
      return [statement.condition];
    case 'case':
      return [statement.selector, ...statement.arms.flatMap((arm) => arm.when)];
    case 'print':
      return statement.operands;
  }
}

/** Visits every expression of a module, at every depth. */
export function visitModuleExpressions(
  module: Module,
  visit: (expression: Expression) => void,
): void {
  const enter = (root: Expression): void => visitExpression(root, visit);
  for (const wire of module.wires) enter(wire.value);
  for (const { address, write } of module.memories.flatMap((memory) => memory.ports)) {
    (write === undefined ? [address] : [address, write.enable, write.data]).forEach(enter);
  }
  for (const instance of module.instances) Object.values(instance.inputs).forEach(enter);
  visitStatements(module.clocked, (statement) => expressionsOfStatement(statement).forEach(enter));
}
