/** A data flow graph with its instances expanded, and every edge at its port. It is derived, never stored. */
import { adviseName, DEEPEST_MEMORY, indexWidth, type Location, type Operator } from '@cosyra/ir';
import type { Edge, Exchange, Graph, GraphNode } from './exchange';
import { fail, listIn, listsIn, numbersOf, textIn } from './lists';
import {
  COMMUTATIVE,
  DEFAULT_WIDTH,
  indexPorts,
  isBodiless,
  isBuiltIn,
  KINDS,
  labelOf,
  nodesOfType,
  operandPorts,
  operatorOf,
  terminalNamed,
  widthIn,
  wordsIn,
} from './vocabulary';
import type { Kind, PhysicalTerminal } from './vocabulary';

const MOST_CELLS = 500_000;

export interface StoredArray {
  name: string;
  width: number;
  /** The bits of each index. */
  bits: number[];
  /** By address, which joins those bits. */
  contents: Map<number, bigint>;
}

export interface Cell {
  /** The ids of the instances around it, and its own. */
  path: string;
  kind: Kind;
  node: GraphNode;
  isTop: boolean;
  /** Its own ports in their order, then one for each further sequence edge. */
  inputs: Wire[];
  /** How many of them are its own. */
  arity: number;
  /** The wires of each output port. Only a branch and an exit have several. */
  outputs: Wire[][];
  /** Of its result; 0 for a sequence token. */
  width: number;
  operator?: Operator;
  /** The control values that select ports 1, 2 and so on; all others select port 0. */
  table?: bigint[][];
  terminal?: PhysicalTerminal;
  array?: StoredArray;
  location?: Location;
}

export interface Wire {
  from: Cell;
  output: number;
  to: Cell;
  port: string;
  isData: boolean;
  edge: Edge;
}

export const isSplit = ({ kind }: Cell): boolean => kind === 'branch' || kind === 'exit';
export const isJoin = ({ kind }: Cell): boolean => kind === 'merge' || kind === 'entry';
export const waysOf = ({ table }: Cell): number => (table?.length ?? 1) + 1;

/** The port that a control value selects. */
export const selected = ({ table }: Cell, value: bigint): number =>
  table ? table.findIndex((values) => values.includes(value)) + 1 : Number(value !== 0n);

/** For a graph whose references have been checked. Widths are not yet known. */
export function expandGraph(exchange: Exchange, graph: Graph): Cell[] {
  const expansion = new Expansion(exchange);
  expansion.expand(graph, '', [], new Map());
  return expansion.finish();
}

interface Instance {
  inputs: Map<string, Cell>;
  outputs: Map<string, Cell>;
}

class Expansion {
  private readonly cells: Cell[] = [];
  private readonly arrivals = new Map<Cell, (Omit<Wire, 'port'> & { port?: string })[]>();
  private readonly terminals = new Map<string, PhysicalTerminal>();
  private readonly strays = new Map<string, StoredArray>();

  constructor(private readonly exchange: Exchange) {}

  expand(
    graph: Graph,
    prefix: string,
    around: Graph[],
    outerArrays: Map<string, StoredArray>,
  ): Instance {
    const own: Instance = { inputs: new Map(), outputs: new Map() };
    const arrays = new Map([
      ...outerArrays,
      ...nodesOfType(graph, 'array').map((node) => [labelOf(node), this.arrayOf(node)] as const),
    ]);
    const parts = new Map<string, Cell | Instance>();
    for (const node of graph.nodes.values()) {
      if (!isBuiltIn(node.type)) {
        const stack = [...around, graph];
        parts.set(
          node.id,
          this.expand(this.bodyOf(node, stack), `${prefix}${node.id}/`, stack, arrays),
        );
        continue;
      }
      const cell = this.cellOf(node, prefix, arrays);
      parts.set(node.id, cell);
      if (node.type === 'input' || node.type === 'output')
        own[`${node.type}s`].set(labelOf(node), cell);
    }
    for (const edge of graph.edges.values())
      this.connect(edge, parts.get(edge.origin.node)!, parts.get(edge.destination.node)!);
    return own;
  }

  finish(): Cell[] {
    for (const cell of this.cells) this.assignPorts(cell);
    return this.cells;
  }

  private bodyOf(node: GraphNode, stack: Graph[]): Graph {
    const { graphs } = this.exchange;
    const body = graphs.get(node.type);
    if (body?.domain !== 'dfg')
      return fail(
        `there is no operation or graph '${node.type}'; ${adviseName(node.type, [...KINDS, ...graphs.keys()])}`,
        node,
      );
    if (stack.includes(body)) fail(`the graph '${body.name}' instantiates itself`, node);
    if (stack.length > 200) fail('graphs are nested more than 200 deep', node);
    return isBodiless(body)
      ? fail(`the graph '${body.name}' has no body, so it cannot run`, node)
      : body;
  }

  private cellOf(node: GraphNode, prefix: string, arrays: Map<string, StoredArray>): Cell {
    const { type, id, location } = node;
    const operator = operatorOf(type);
    const isInnerPort = prefix !== '' && (type === 'input' || type === 'output');
    const kind = operator ? 'operation' : isInnerPort ? 'copy' : (type as Kind);
    const cell: Cell = {
      path: prefix + id,
      kind,
      node,
      isTop: prefix === '',
      inputs: [],
      arity: 0,
      outputs: [[]],
      width: 0,
      operator,
      location,
    };
    const named = (keyword: string): string =>
      textIn(node, keyword) ?? fail(`a ${type} node needs a (${keyword} NAME)`, node);
    const table = listIn(node, 'table');
    if (table && (isSplit(cell) || isJoin(cell)))
      cell.table = listsIn(table, 'case').map(numbersOf);
    if (isSplit(cell)) cell.outputs = Array.from({ length: waysOf(cell) }, () => []);
    if ((kind === 'entry' || kind === 'exit') && waysOf(cell) !== 2)
      fail(`the table of an ${kind} has one case, with the values that repeat the loop`, node);
    if (kind === 'get' || kind === 'put') {
      const name = named('terminal');
      cell.terminal =
        this.terminals.get(name) ??
        this.terminals.set(name, terminalNamed(name, this.exchange)).get(name);
    }
    if (kind === 'array') cell.array = arrays.get(labelOf(node));
    if (kind === 'retrieve' || kind === 'update')
      cell.array = arrays.get(named('array')) ?? this.strayArray(named('array'), node);
    if (this.cells.push(cell) > MOST_CELLS)
      fail(`the expanded graph has over ${MOST_CELLS} nodes`, node);
    this.arrivals.set(cell, []);
    return cell;
  }

  /** A graph that is looked at without its callers may use their arrays. */
  private strayArray(name: string, user: GraphNode): StoredArray {
    if (this.strays.has(name)) return this.strays.get(name)!;
    const node = [...this.exchange.graphs.values()]
      .flatMap((graph) => nodesOfType(graph, 'array'))
      .find((each) => labelOf(each) === name);
    return this.strays
      .set(name, this.arrayOf(node ?? fail(`there is no array '${name}'`, user)))
      .get(name)!;
  }

  private arrayOf(node: GraphNode): StoredArray {
    const width = widthIn(node, this.exchange) ?? DEFAULT_WIDTH;
    const sizes = numbersOf(listIn(node, 'size') ?? fail('an array needs a (size ...)', node)).map(
      Number,
    );
    const count = sizes.reduce((product, size) => product * size, 1);
    if (
      width === 0 ||
      sizes.length === 0 ||
      sizes.some((size) => size < 1) ||
      count > DEEPEST_MEMORY
    )
      fail(`an array has from 1 to ${DEEPEST_MEMORY} words of at least one bit`, node);
    const bits = sizes.map(indexWidth);
    const words = wordsIn(node, 'contents', width);
    if (words.length > count)
      fail(`this array has ${count} words, but ${words.length} are given`, node);
    const addressOf = (place: number, at = sizes.length - 1): number =>
      at < 0
        ? 0
        : addressOf(Math.floor(place / sizes[at]), at - 1) * 2 ** bits[at] + (place % sizes[at]);
    return {
      name: labelOf(node),
      width,
      bits,
      contents: new Map(words.map((word, place) => [addressOf(place), word])),
    };
  }

  private connect(edge: Edge, source: Cell | Instance, target: Cell | Instance): void {
    const pick = (ports: Map<string, Cell>, { node, port }: Edge['origin']): Cell =>
      (port === undefined && ports.size === 1 ? [...ports.values()][0] : ports.get(port!)) ??
      fail(`this edge must name a port of ${node}: ${[...ports.keys()].join(', ')}`, edge);
    const from = 'kind' in source ? source : pick(source.outputs, edge.origin);
    const to = 'kind' in target ? target : pick(target.inputs, edge.destination);
    if (from === source && from.node.type === 'output')
      fail(`${from.path} is an output, which no edge can leave`, edge);
    if (to === target && to.node.type === 'input')
      fail(`${to.path} is an input, which no edge can enter`, edge);
    const output = isSplit(from)
      ? from.outputs.findIndex((_, at) => `${at}` === edge.origin.port)
      : 0;
    if (output < 0)
      fail(
        `this edge must name a port of ${from.path}, from 0 to ${from.outputs.length - 1}`,
        edge,
      );
    this.arrivals
      .get(to)!
      .push({
        from,
        output,
        to,
        port: to === target ? edge.destination.port : 'data',
        isData: edge.type === 'data',
        edge,
      });
  }

  private assignPorts(cell: Cell): void {
    const arrivals = this.arrivals.get(cell)!;
    const ports = portsOf(cell);
    const isRouter =
      isSplit(cell) || isJoin(cell) || ['copy', 'delay', 'output'].includes(cell.kind);
    const free = ports.filter((port) => !arrivals.some((wire) => wire.port === port));
    const unnamed = arrivals.filter(({ port }) => port === undefined);
    const data = unnamed.filter(({ isData }) => isData);
    // A chain that passes through a node needs no name for its port.
    const candidates = data.length === 0 && isRouter ? unnamed.slice(0, free.length) : data;
    if (candidates.length > free.length)
      fail(`${cell.path} has no port left for this edge`, candidates[free.length].edge);
    if (free.length > 1 && candidates.length > 0 && !COMMUTATIVE.includes(cell.operator!))
      fail(
        `the order of the inputs of ${cell.path} matters; name their ports, which are ${ports.join(', ')}`,
        candidates[0].edge,
      );
    candidates.forEach((wire, at) => (wire.port = free[at]));
    for (const { port, edge, isData } of arrivals) {
      if (port === undefined ? isJoin(cell) : !ports.includes(port))
        fail(
          `${cell.path} has no such port; it has ${ports.join(', ') || 'none with a name'}`,
          edge,
        );
      if (!isData && port !== undefined && (!isRouter || port === 'control'))
        fail(`the port ${port} of ${cell.path} needs a data edge`, edge);
    }
    const own = ports.map((port) => {
      const [wire, second] = arrivals.filter((each) => each.port === port);
      if (second) fail(`the port ${port} of ${cell.path} has more than one edge`, second.edge);
      return wire ?? fail(`the port ${port} of ${cell.path} has no edge`, cell);
    });
    cell.inputs = [...own, ...arrivals.filter(({ port }) => port === undefined)].map((wire) => ({
      ...wire,
      port: wire.port ?? `for ${wire.edge.id}`,
    }));
    cell.arity = ports.length;
    if (cell.inputs.length === 0 && cell.kind !== 'input')
      fail(`${cell.path} needs a sequence edge to enable it`, cell);
    for (const wire of cell.inputs) wire.from.outputs[wire.output].push(wire);
  }
}

function portsOf(cell: Cell): string[] {
  const { kind, node, array } = cell;
  if (kind === 'operation') return operandPorts(node.type);
  if (isSplit(cell)) return ['control', 'data'];
  if (isJoin(cell)) return ['control', ...Array.from({ length: waysOf(cell) }, (_, at) => `${at}`)];
  if (kind === 'retrieve') return indexPorts(array!.bits.length);
  if (kind === 'update') return [...indexPorts(array!.bits.length), 'data'];
  return ['output', 'copy', 'delay', 'put'].includes(kind) ? ['data'] : [];
}
