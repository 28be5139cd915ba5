/** Writes a short expression where it is used, if that is in one place only. The result reads more like the source. */
import type { Expression, Module, Statement, Traced, Wire } from '@cosyra/ir';

/** The deepest nesting of operators that still reads well. */
const DEEPEST = 3;

export function inlineWires(module: Module): void {
  const wires = new Map(module.wires.map((wire) => [wire.name, wire]));
  const uses = new Map<string, number>();
  const count = (expression: Expression): Expression => {
    if (expression.kind === 'signal')
      uses.set(expression.name, (uses.get(expression.name) ?? 0) + 1);
    return mapChildren(expression, count);
  };
  mapRoots(module, (root) => count(root));
  for (const { name } of module.ports) uses.set(name, Infinity);
  // An address keeps its name, which Verilog needs to give it a width.
  for (const { address } of module.memories.flatMap(({ ports }) => ports)) count(address);

  const inlined = new Set<string>();
  // The nets of processes are made after their readers, and a wire must be final before it is copied.
  const settled = new Set<Traced>();
  const settle = (wire: Wire): Expression => {
    if (settled.size < settled.add(wire).size) wire.value = inline(wire.value, DEEPEST, wire);
    return wire.value;
  };
  const inline = (expression: Expression, room: number, host?: Traced): Expression => {
    const wire =
      expression.kind === 'signal' && uses.get(expression.name) === 1
        ? wires.get(expression.name)
        : undefined;
    if (wire && depthOf(settle(wire)) <= room) {
      inlined.add(wire.name);
      if (host && wire.location) host.location ??= wire.location;
      return wire.value;
    }
    if (expression.kind === 'choice')
      return mapChildren(expression, (child) => inline(child, DEEPEST));
    // Verilog can select bits of a name only, and sign extension selects the top one.
    if (
      expression.kind === 'apply' &&
      (expression.operator === 'slice' || expression.operator === 'sext')
    )
      return expression;
    return mapChildren(expression, (child) => inline(child, room - 1, host));
  };
  mapRoots(module, (root, host) =>
    host && wires.get((host as Wire).name) === host
      ? settle(host as Wire)
      : inline(root, DEEPEST, host),
  );
  module.wires = module.wires.filter(({ name }) => !inlined.has(name));
}

function depthOf(expression: Expression): number {
  if (expression.kind === 'choice') return Infinity;
  return expression.kind === 'apply' ? 1 + Math.max(...expression.operands.map(depthOf)) : 0;
}

function mapChildren(expression: Expression, map: (child: Expression) => Expression): Expression {
  if (expression.kind === 'apply') return { ...expression, operands: expression.operands.map(map) };
  if (expression.kind !== 'choice') return expression;
  const arms = expression.arms.map(({ when, value }) => ({ when, value: map(value) }));
  return {
    ...expression,
    selector: map(expression.selector),
    arms,
    otherwise: map(expression.otherwise),
  };
}

function mapRoots(
  { wires, memories, clocked }: Module,
  map: (root: Expression, host?: Traced) => Expression,
): void {
  for (const wire of wires) wire.value = map(wire.value, wire);
  for (const port of memories.flatMap(({ ports }) => ports)) {
    port.address = map(port.address);
    if (port.write) port.write = { enable: map(port.write.enable), data: map(port.write.data) };
  }
  const visit = (statement: Statement): void => {
    switch (statement.kind) {
      case 'assign':
        statement.value = map(statement.value, statement);
        return;
      case 'print':
        statement.operands = statement.operands.map((operand) => map(operand));
        return;
      case 'if':
        statement.condition = map(statement.condition, statement);
        return [...statement.body, ...statement.otherwise].forEach(visit);
      case 'case':
        statement.selector = map(statement.selector);
        return [...statement.arms.flatMap(({ body }) => body), ...statement.otherwise].forEach(
          visit,
        );
    }
  };
  clocked.forEach(visit);
}
