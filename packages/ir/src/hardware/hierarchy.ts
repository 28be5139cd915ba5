/** Unfolds the instances of a design and orders its combinational signals across them. */
import type { Expression, Hardware, Module, Wire } from './model';
import { moduleNamed, visitExpression } from './walk';

/** One copy of a module. */
export interface Scope {
  /** The names of the instances that lead here from the top module. */
  path: string[];
  module: Module;
  /** The signals that follow at once from others: wires, and the ports between instances. */
  nets: Map<string, Net>;
}

export interface Net {
  name: string;
  scope: Scope;
  value: Expression;
  /** Where the names in `value` are looked up. */
  source: Scope;
}

/** Every copy of every module, the top first. No module may contain itself. */
export function unfoldHierarchy(hardware: Hardware): Scope[] {
  const scopes: Scope[] = [];
  const define = (scope: Scope, name: string, value: Expression, source: Scope): void => {
    scope.nets.set(name, { name, scope, value, source });
  };
  const unfold = (module: Module, path: string[]): Scope => {
    const scope: Scope = { path, module, nets: new Map() };
    scopes.push(scope);
    for (const { name, value } of module.wires) define(scope, name, value, scope);
    for (const instance of module.instances) {
      const inner = unfold(moduleNamed(hardware, instance.module), [...path, instance.name]);
      for (const { name, direction, width } of inner.module.ports) {
        if (direction === 'input') define(inner, name, instance.inputs[name], scope);
        else if (Object.hasOwn(instance.outputs, name)) {
          define(scope, instance.outputs[name], { kind: 'signal', width, name }, inner);
        }
      }
    }
    return scope;
  };
  unfold(moduleNamed(hardware, hardware.top), []);
  return scopes;
}

/** Each net after those that it reads or, if there is no such order, one combinational cycle. */
export function orderNets(scopes: Scope[]): { order: Net[] } | { cycle: Net[] } {
  const done = new Set<Net>();
  const open = new Map<Net, Net[]>();
  for (const root of scopes.flatMap((scope) => [...scope.nets.values()])) {
    const path = done.has(root) ? [] : [root];
    while (path.length > 0) {
      const net = path[path.length - 1];
      const unvisited = open.get(net) ?? netsReadBy(net);
      open.set(net, unvisited);
      const next = unvisited.pop();
      if (next === undefined) {
        done.add(net);
        open.delete(net);
        path.pop();
      } else if (open.has(next)) {
        return { cycle: path.slice(path.indexOf(next)) };
      } else if (!done.has(next)) {
        path.push(next);
      }
    }
  }
  return { order: [...done] };
}

function netsReadBy({ value, source }: Net): Net[] {
  const nets: Net[] = [];
  visitExpression(value, (expression) => {
    const net = expression.kind === 'signal' ? source.nets.get(expression.name) : undefined;
    if (net !== undefined) nets.push(net);
  });
  return nets;
}

/** A module's wires, each after those that it reads and otherwise as they are listed. */
export function orderWires(module: Module): Wire[] {
  const alone = { top: module.name, modules: [{ ...module, instances: [] }] };
  const ordered = orderNets(unfoldHierarchy(alone));
  if ('cycle' in ordered) throw new Error(`the wire '${ordered.cycle[0].name}' depends on itself`);
  const wires = new Map(module.wires.map((wire) => [wire.name, wire]));
  return ordered.order.flatMap(({ name }) => wires.get(name) ?? []);
}
