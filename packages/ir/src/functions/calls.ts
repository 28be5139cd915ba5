/** The call graph. */
import type { Call, Func, Program } from './model';
import { operationsOf } from './values';

export function functionNamed(program: Program, name: string): Func {
  const func = program.functions.find((candidate) => candidate.name === name);
  if (!func) throw new Error(`there is no function ${name}`);
  return func;
}

export function callsIn(func: Func): Call[] {
  return operationsOf(func).filter((operation) => operation.opcode === 'call');
}

/** The functions that `root` reaches, itself included, each after those that it calls. */
export function calleesFirst(program: Program, root: string = program.top): Func[] {
  const order: Func[] = [];
  const seen = new Set<string>();
  const visit = (name: string): void => {
    if (seen.has(name)) return;
    seen.add(name);
    const func = functionNamed(program, name);
    for (const call of callsIn(func)) visit(call.callee);
    order.push(func);
  };
  visit(root);
  return order;
}

/** A call that closes a cycle in the call graph, if there is one. */
export function findRecursion(program: Program): Call | undefined {
  const isActive = new Map<string, boolean>();
  const visit = (func: Func): Call | undefined => {
    if (isActive.has(func.name)) return undefined;
    isActive.set(func.name, true);
    for (const call of callsIn(func)) {
      const found = isActive.get(call.callee) ? call : visit(functionNamed(program, call.callee));
      if (found) return found;
    }
    isActive.set(func.name, false);
    return undefined;
  };
  return program.functions.map(visit).find(Boolean);
}

/** For each function, the memories that it or its callees store to. */
export function storedMemories(program: Program): Map<string, Set<string>> {
  const stored = new Map<string, Set<string>>();
  for (const func of calleesFirst(program)) {
    const names = new Set<string>();
    for (const operation of operationsOf(func)) {
      if (operation.opcode === 'store') names.add(operation.memory);
      if (operation.opcode === 'call') stored.get(operation.callee)!.forEach((n) => names.add(n));
    }
    stored.set(func.name, names);
  }
  return stored;
}
