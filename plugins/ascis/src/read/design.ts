/** Brings an exchange into the view `processes`. */
import {
  adviseName,
  literal,
  NameSupply,
  signal,
  type Action,
  type Behaviour,
  type Connection,
  type Processes,
  type Term,
  type Terminal,
} from '@cosyra/ir';
import {
  atomsIn,
  checkGraph,
  fail,
  isBodiless,
  isConstruct,
  labelOf,
  listIn,
  listsIn,
  nameOf,
  terminalNamed,
  valueOf,
} from '@cosyra/token-flow';
import type { Cell, Described, Exchange, Graph, List, Net } from '@cosyra/token-flow';
import { operationTerm, ProcessBuilder } from './process';

export const bodiedGraphs = ({ graphs }: Exchange): Graph[] =>
  [...graphs.values()].filter((graph) => graph.domain === 'dfg' && !isBodiless(graph));

/** By default, the last that no other instantiates. */
export function graphNamed(
  exchange: Exchange,
  name: string | undefined,
  place: Pick<Described, 'location'>,
): Graph {
  const graphs = bodiedGraphs(exchange);
  const types = new Set(graphs.flatMap(({ nodes }) => [...nodes.values()].map(({ type }) => type)));
  const found =
    name === undefined
      ? (graphs.filter((graph) => !types.has(graph.name)).at(-1) ?? graphs.at(-1))
      : graphs.find((graph) => graph.name === name);
  if (found) return found;
  return fail(
    name === undefined
      ? 'this file has no data flow graph with a body'
      : `there is no data flow graph '${name}' with a body; ${adviseName(
          name,
          graphs.map((graph) => graph.name),
        )}`,
    place,
  );
}

export function processesOf(exchange: Exchange, top: string | undefined, file: string): Processes {
  const design = listIn(exchange.others.dfg, 'design');
  const processOf = (graph: Graph): Behaviour =>
    new ProcessBuilder(checkGraph(exchange, graph)).build();
  if (!design || (top !== undefined && top !== nameOf(design))) {
    const process = processOf(graphNamed(exchange, top, { location: { file } }));
    return { top: process.name, behaviours: [process] };
  }
  if (listsIn(design, 'process').length === 0 && !listIn(design, 'nets'))
    fail('this design has no (process ...) and no (nets ...)', design);
  const names = new NameSupply([nameOf(design)], '_');
  const processes = listsIn(design, 'process').map((each) => ({
    ...processOf(graphNamed(exchange, nameOf(each), each)),
    name: names.fresh(nameOf(each)),
  }));
  return { top: nameOf(design), behaviours: [...processes, blockOf(design, processes, exchange)] };
}

/** The processes and the nets meet at the terminals that they name. */
function blockOf(design: List, processes: Behaviour[], exchange: Exchange): Behaviour {
  const terminals = (['in', 'out'] as const).flatMap((direction) =>
    listsIn(design, `${direction}put`).map((port): Terminal => {
      const { name, width, isChannel } = terminalNamed(nameOf(port), exchange);
      return {
        name,
        direction,
        kind: isChannel ? 'channel' : 'port',
        width,
        location: port.location,
      };
    }),
  );
  const nets = listIn(design, 'nets');
  const logic =
    nets && atomsIn(nets).length > 0
      ? checkGraph(exchange, graphNamed(exchange, nameOf(nets), nets))
      : undefined;
  const ends = (logic?.cells ?? []).filter(
    ({ kind, width }) => width > 0 && (kind === 'input' || kind === 'output'),
  );
  const joined = [
    ...processes.flatMap((process) => process.terminals),
    ...ends.map(({ node, width }) => ({ name: labelOf(node), width, kind: 'port' })),
  ];
  const inner = new Map(
    joined
      .filter(({ name }) => !terminals.some((port) => port.name === name))
      .map((each) => [each.name, each]),
  );
  const calls = processes.map(({ name, terminals: own }): Action => ({
    kind: 'call',
    callee: name,
    operands: own.map((each) => signal(each.name, each.width)),
  }));
  const block: Behaviour = {
    kind: 'block',
    name: nameOf(design),
    terminals,
    variables: [...inner.values()].map(({ name, width, kind }) => ({
      name,
      width,
      ...(kind === 'channel' && { storage: kind }),
    })),
    body: { kind: 'compound', order: 'parallel', actions: calls },
    location: design.location,
  };
  return logic ? { ...block, connections: connectionsOf(logic, block) } : block;
}

function connectionsOf({ top }: Net, block: Behaviour): Connection[] {
  const names = new NameSupply(
    [...block.terminals, ...block.variables].map(({ name }) => name),
    '_',
  );
  const terms = new Map<Cell, Term>();
  return top.parts.flatMap((part): Connection[] => {
    if (
      isConstruct(part) ||
      !['input', 'output', 'constant', 'copy', 'operation'].includes(part.kind)
    )
      return fail(
        'the graph of the nets can hold only operations and constants',
        isConstruct(part) ? part.cells[0] : part,
      );
    const { kind, width, node, location } = part;
    if (width === 0) return [];
    const operands = part.inputs.slice(0, part.arity).map(({ from }) => terms.get(from)!);
    if (kind === 'output')
      return [{ target: signal(labelOf(node), width), value: operands[0], location }];
    if (kind !== 'operation') {
      terms.set(
        part,
        kind === 'input'
          ? signal(labelOf(node), width)
          : (operands[0] ?? literal(width, valueOf(part))),
      );
      return [];
    }
    const target = signal(names.fresh(part.path.replace(/\W/g, '_')), width);
    block.variables.push({ name: target.name, width, location });
    terms.set(part, target);
    return [{ target, value: operationTerm(part, operands), location }];
  });
}
