/** Makes an exchange of a design's views. */
import type { Context, Design } from '@cosyra/core';
import {
  elaborateProcesses,
  functionNamed,
  namesIn,
  callsIn,
  type ProcessMachine,
  type ProcessSystem,
  type Term,
} from '@cosyra/ir';
import {
  checkGraph,
  Exchange,
  GraphBuilder,
  isConstruct,
  list,
  type Body,
  type List,
  type Source,
} from '@cosyra/token-flow';
import { Translation, type FunctionGraph } from './data-flow';
import { addLibrary, addNetwork } from './network';
import { addControl } from './control';

type Warn = Context['warn'];

export function exchangeOf(
  { name, functions: program, processes, synthesis, properties }: Design,
  warn: Warn,
): Exchange {
  const exchange = new Exchange();
  const whole = new Translation(program!, exchange);
  const top = functionNamed(program!, program!.top);
  const isConcurrent = properties.includes('processes-lowered');
  const roots = isConcurrent
    ? callsIn(top).map(({ callee }) => functionNamed(program!, callee))
    : [top];
  if (isConcurrent) {
    const system = elaborateProcesses(processes!);
    const nets = addNets(system, whole);
    const graphs = roots.map((func) => whole.graphOf(func, 'process'));
    graphs.forEach((graph, at) => addTiming(system.machines[at], graph, exchange, warn));
    const ports = (['input', 'output'] as const).flatMap((side) =>
      system[`${side}s`].map((port) => list(side, port.name)),
    );
    exchange.others.dfg.items.push(
      list(
        'design',
        system.name,
        ...ports,
        nets,
        ...graphs.map(({ graph }) => list('process', graph.name)),
      ),
    );
  } else whole.graphOf(top, 'top');
  if (synthesis) {
    addControl(name, roots, whole, synthesis);
    addNetwork(name, roots, whole, synthesis);
    addLibrary(exchange, whole, synthesis);
  }
  return exchange;
}

/** Declares the terminals, and makes the graph of the logic between them. */
function addNets(
  { name: design, inputs, nets, machines }: ProcessSystem,
  whole: Translation,
): List {
  const builder = new GraphBuilder(whole.addGraph(`${design}_nets`), '-start');
  const declare = (name: string, width: number, initial?: string): void =>
    void whole.exchange.others.dfg.items.push(
      list(
        'terminal',
        name,
        list('width', width),
        initial === undefined ? undefined : list('initial', initial),
      ),
    );
  for (const { name, width } of [...inputs, ...nets]) {
    whole.nets.add(name);
    declare(name, width);
  }
  const observed = new Set(nets.flatMap(({ value }) => namesIn(value!)));
  const input = (name: string, width: number): void =>
    builder.set(name, builder.input(name, width));
  for (const { name, width } of inputs) if (observed.has(name)) input(name, width);
  for (const { name, width, initial = [] } of machines
    .flatMap(({ variables }) => variables)
    .filter((each) => observed.has(each.name))) {
    if (!whole.stored.has(name)) builder.set(name, { width, value: BigInt(initial[0] ?? 0) });
    else {
      whole.drivers.add(name);
      declare(name, width, initial[0]);
      input(name, width);
    }
  }
  const sourceOf = (term: Term): Source => {
    if (term.kind === 'literal') return { width: term.width, value: BigInt(term.value) };
    return term.kind === 'apply'
      ? builder.operate(term.operator, term.width, term.operands.map(sourceOf), term.low)
      : builder.get(term.name);
  };
  for (const { name, value } of nets) {
    builder.set(name, sourceOf(value!));
    builder.output(name, builder.get(name));
  }
  return list('nets', nets.length > 0 ? builder.graph.name : undefined);
}

/** A constraint becomes an edge if each of its tags has one cycle, and both lie in one body. */
function addTiming(
  { constraints }: ProcessMachine,
  { graph, cycles }: FunctionGraph,
  exchange: Exchange,
  warn: Warn,
): void {
  if (constraints.length === 0) return;
  const places = new Map<string, { body: Body; at: number }>();
  const visit = (body: Body): void =>
    body.parts.forEach((part, at) =>
      isConstruct(part) ? part.bodies.forEach(visit) : places.set(part.path, { body, at }),
    );
  visit(checkGraph(exchange, graph).top);
  for (const { from, to, bound, cycles: count, location } of constraints) {
    const [origins, destinations] = [from, to].map((tag) =>
      [...cycles].filter(([{ marks }]) => marks?.includes(tag!)).map(([, node]) => node),
    );
    const [first, second] = [origins, destinations].map((nodes) =>
      nodes.length === 1 ? places.get(nodes[0]) : undefined,
    );
    if (first && first.body === second?.body && first.at < second.at)
      graph.connect({ node: origins[0] }, { node: destinations[0] }, 'sequence', [
        list(bound === 'least' ? 'min' : 'max', count),
      ]);
    else if (!first || first !== second)
      warn('the cycles of the graph meet this constraint, but no edge can state it', location);
  }
}
