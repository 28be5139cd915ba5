/** The rules under which a graph's result does not depend on the order of firing. */
import { InputError, type Problem } from '@cosyra/ir';
import { checkOrder } from './accesses';
import { findBodies, sortCells, type Body } from './bodies';
import type { Edge, Exchange, Graph } from './exchange';
import { countIn, fail } from './lists';
import { expandGraph, type Cell } from './net';
import { isBodiless, isBuiltIn, labelOf, nodesOfType } from './vocabulary';
import { deduceWidths } from './widths';

const LONGEST_TIME = 1_000_000;

/** A graph that has passed its check, with its instances expanded. */
export interface Net {
  graph: Graph;
  cells: Cell[];
  top: Body;
}

/** The cycles that an edge allows from the start of its origin to that of its destination. */
export function timingOf(edge: Edge): { least?: number; most?: number } {
  return { least: countIn(edge, 'min', LONGEST_TIME), most: countIn(edge, 'max', LONGEST_TIME) };
}

export const isTimed = (edge: Edge): boolean =>
  Object.values(timingOf(edge)).some((bound) => bound !== undefined);

/** Whether all that the graphs and links name exists. Partial results pass: nothing demands a link, or an edge of a network. */
export function checkReferences(exchange: Exchange): Problem[] {
  const links = exchange.links.flatMap((link) => {
    const message = exchange.faultOf(link);
    return message ? { message, location: link.location } : [];
  });
  return [...[...exchange.graphs.values()].flatMap(faultsOf), ...links];
}

function faultsOf(graph: Graph): Problem[] {
  const problems: Problem[] = [];
  const add = (message: string, { location }: Pick<Edge, 'location'>): void =>
    void problems.push({ message, location });
  for (const edge of graph.edges.values()) {
    for (const { node } of [edge.origin, edge.destination])
      if (!graph.nodes.has(node)) add(`the node ${node} is not defined`, edge);
    if (graph.domain !== 'dfg') continue;
    if (edge.type !== 'data' && edge.type !== 'sequence')
      add(`an edge's type is data or sequence, not '${edge.type}'`, edge);
    const { least = 0, most = Infinity } = timingOf(edge);
    if (least > most) add(`this edge asks for at least ${least} cycles and at most ${most}`, edge);
  }
  for (const [side, end] of [
    ['in', 'destination'],
    ['out', 'origin'],
  ] as const) {
    const edgesAt = graph.edgesBy(end);
    for (const node of graph.nodes.values()) {
      const listed = node.listed?.[side];
      for (const id of listed ?? []) {
        if (!graph.edges.has(id)) add(`the edge ${id} is not defined`, node);
        else if (graph.edges.get(id)![end].node !== node.id)
          add(`${node.id} is not the ${end} of ${id}`, node);
      }
      const ids = new Set(listed);
      for (const { id } of listed ? edgesAt(node.id) : [])
        if (!ids.has(id)) add(`the ${side}-edges of ${node.id} leave out ${id}`, node);
    }
  }
  if (graph.domain !== 'dfg') return problems;
  if (isBuiltIn(graph.name) && !isBodiless(graph))
    add(`'${graph.name}' is a built-in type of node; give this graph another name`, graph);
  for (const type of ['input', 'output', 'array']) {
    const labels = new Set<string>();
    for (const node of nodesOfType(graph, type))
      if (labels.size === labels.add(labelOf(node)).size)
        add(`two ${type}s are called '${labelOf(node)}'`, node);
  }
  return problems;
}

/** Throws a located error at the first rule that the graph breaks. */
export function checkGraph(exchange: Exchange, graph: Graph): Net {
  const [first, ...others] = checkReferences(exchange);
  if (first) throw new InputError(first.message, first.location, others.slice(0, 20));
  if (isBodiless(graph)) fail(`the graph '${graph.name}' has no body`, graph);
  const cells = expandGraph(exchange, graph);
  const sorted = sortCells(cells);
  deduceWidths(cells, exchange);
  const top = findBodies(cells);
  checkOrder(sorted, top);
  return { graph, cells, top };
}
