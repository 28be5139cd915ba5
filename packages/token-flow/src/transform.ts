/** Changes that keep a graph's results and give a scheduler more freedom. */
import { isArrayAccess, mayCollide } from './accesses';
import { sortCells } from './bodies';
import { checkGraph, isTimed } from './check';
import type { Edge, End, Exchange, Graph } from './exchange';
import type { Cell, Wire } from './net';

const ASSOCIATIVE = ['add', 'mul', 'and', 'or', 'xor'];

const chainOf = (wires: Wire[]): Wire[] => wires.filter(({ isData }) => !isData);

/** Replaces each run of accesses along an array's chain by the orders that matter. Gives the number of pairs of neighbours that it frees. */
export function loosenChains(exchange: Exchange, graph: Graph): number {
  const accesses = checkGraph(exchange, graph).cells.filter(
    (cell) => cell.isTop && isArrayAccess(cell),
  );
  const next = new Map<Cell, Cell>();
  for (const cell of accesses) {
    const [wire, other] = chainOf(cell.outputs[0]);
    if (
      wire &&
      !other &&
      !isTimed(wire.edge) &&
      isArrayAccess(wire.to) &&
      wire.to.array === cell.array &&
      chainOf(wire.to.inputs).length === 1
    )
      next.set(cell, wire.to);
  }
  const followers = new Set(next.values());
  // Runs may be neighbours, so each looks at the edges as they are by then.
  const chainAt = (end: 'origin' | 'destination', { node }: Cell): Edge[] =>
    graph
      .edgesBy(end)(node.id)
      .filter(({ type }) => type === 'sequence');
  let freed = 0;
  for (const first of accesses.filter((cell) => next.has(cell) && !followers.has(cell))) {
    const run = [first];
    for (const cell of run) if (next.has(cell)) run.push(next.get(cell)!);
    const free = run.slice(1).filter((cell, at) => !mayCollide(run[at], cell)).length;
    const [inward, outward] =
      free > 0 ? [chainAt('destination', first), chainAt('origin', run.at(-1)!)] : [[], []];
    if (free === 0 || [...inward, ...outward].some(isTimed)) continue;
    freed += free;
    loosenRun(graph, run, inward, outward);
  }
  return freed;
}

function loosenRun(graph: Graph, run: Cell[], inward: Edge[], outward: Edge[]): void {
  const endOf = ({ node }: Cell): End => ({ node: node.id });
  const earlier = new Map<Cell, Set<Cell>>();
  const last = new Set(run);
  run.forEach((cell, at) => {
    const over = earlier.set(cell, new Set()).get(cell)!;
    if (at === 0) return;
    graph.disconnect(chainOf(cell.inputs)[0].edge);
    for (const other of run.slice(0, at).reverse()) {
      if (over.has(other) || !mayCollide(other, cell)) continue;
      graph.connect(endOf(other), endOf(cell), 'sequence');
      for (const each of [other, ...earlier.get(other)!]) over.add(each);
      last.delete(other);
    }
    if (over.size === 0)
      for (const { origin } of inward) graph.connect(origin, endOf(cell), 'sequence');
  });
  if (outward.length === 0) return;
  const join = { node: graph.addNode('sync').id };
  for (const cell of last) graph.connect(endOf(cell), join, 'sequence');
  for (const edge of outward) reroute(graph, edge, join);
}

/** The edge keeps its id and its other lists. */
function reroute(graph: Graph, edge: Edge, origin: End): void {
  graph.disconnect(edge);
  delete graph.nodes.get(origin.node)!.listed;
  graph.edges.set(edge.id, Object.assign(edge, { origin }));
}

/**
 * Regroups each tree of one associative operator so that its last operand comes as early as can be, by
 * always joining the two earliest. Nodes with links stay. Gives the number of trees that became lower.
 */
export function reduceHeight(exchange: Exchange, graph: Graph): number {
  const linked = new Set(
    exchange.links.filter(({ from }) => from.graph === graph.name).map(({ from }) => from.node),
  );
  const isFree = (cell: Cell): boolean =>
    cell.isTop &&
    ASSOCIATIVE.includes(cell.operator!) &&
    cell.inputs.length === 2 &&
    !linked.has(cell.node.id) &&
    !cell.inputs.some(({ edge }) => isTimed(edge));
  const isInner = (cell: Cell): boolean => {
    const [use, other] = cell.outputs[0];
    return (
      isFree(cell) && use?.isData && !other && isFree(use.to) && use.to.operator === cell.operator
    );
  };
  const heights = new Map<Cell, number>();
  let lowered = 0;
  for (const cell of sortCells(checkGraph(exchange, graph).cells)) {
    heights.set(
      cell,
      Math.max(0, ...cell.inputs.map(({ from }) => heights.get(from) ?? 0)) +
        Number(cell.kind === 'operation'),
    );
    if (!isFree(cell) || isInner(cell)) continue;
    const tree = [cell];
    for (const { inputs } of tree) tree.push(...inputs.map(({ from }) => from).filter(isInner));
    const ready = tree
      .flatMap(({ inputs }) => inputs.filter(({ from }) => !isInner(from)))
      .map(({ from, edge }) => ({ origin: edge.origin, height: heights.get(from)! }));
    const moves = tree.reverse().flatMap(({ node, inputs }) => {
      const pair = ready.sort((left, right) => left.height - right.height).splice(0, 2);
      ready.push({ origin: { node: node.id }, height: pair[1].height + 1 });
      return pair.map(({ origin }, at) => ({ edge: inputs[at].edge, origin }));
    });
    if (ready[0].height >= heights.get(cell)!) continue;
    for (const { edge, origin } of moves) {
      reroute(graph, edge, origin);
      edge.items = edge.items.filter(
        (item) => typeof item === 'string' || item.keyword !== 'varname',
      );
    }
    heights.set(cell, ready[0].height);
    lowered++;
  }
  return lowered;
}
