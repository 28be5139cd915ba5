/** Task graphs in DOT: a node's `weight` is its time, and an edge's is its volume. */
import { InputError, type SourceFile } from '@cosyra/core';
import type { Application, Task, TaskEdge, TaskGraph, TimeWindow } from '@cosyra/ir';
import { graphReader, nameAfter, readAmount, type Warn } from '../graph-reader';
import { parseDot, type Attributes, type DotEdge, type DotGraph, type DotNode } from './parser';

/** The common attributes that only say how to draw. Any other that we do not read gets a warning. */
const DRAWING =
  /label|color|font|arrow|style|width|height|tooltip|margin|sep$|^(rank|head|tail|same)|^(shape|pos|lp|bb|dir|id|name|url|href|ratio|splines|layout|compound|constraint|minlen|fixedsize|peripheries|group|comment|class|concentrate|overlap|ordering|dpi|pad|center|charset|lhead|ltail|newrank)$/;

export const dotReader = graphReader({
  name: 'dot',
  summary: 'Reads task graphs in Graphviz DOT, with weights on nodes and edges.',
  extensions: ['.dot', '.gv'],
  recognises: ({ text }) => /^[ \t]*(strict\s+)?digraph\b/im.test(text),
  parse: readDot,
});

export function readDot(file: SourceFile, warn: Warn): Application {
  const graphs = parseDot(file);
  return {
    graphs: graphs.map((graph, index) => {
      const fallback = graphs.length > 1 ? `${nameAfter(file)}-${index + 1}` : nameAfter(file);
      return convertGraph(graph, graph.name || fallback, warn);
    }),
  };
}

function convertGraph(graph: DotGraph, name: string, warn: Warn): TaskGraph {
  const nodes = [...graph.nodes.values()];
  const tasks = nodes.map(convertNode);
  const edges = graph.edges.map(convertEdge);

  const attributesOf = ({ attributes }: { attributes: Attributes }) => attributes;
  warnUnread('graph', [graph.attributes], ['release', 'deadline', 'size'], warn);
  warnUnread('subgraph', graph.subgraphAttributes, [], warn);
  warnUnread('node', nodes.map(attributesOf), ['weight', 'release', 'deadline', 'processor'], warn);
  warnUnread('edge', graph.edges.map(attributesOf), ['weight'], warn);
  const bare = edges.filter(({ volume }) => volume === undefined);
  if (bare.length > 0 && bare.length < edges.length) {
    const [{ from, to, location }] = bare;
    const others = bare.length > 1 ? `, like ${bare.length - 1} more,` : '';
    warn(`edge '${from}' -> '${to}'${others} has no weight, and so carries no data`, location);
  }
  const window = readWindow(graph.attributes, `graph '${name}'`);
  return { name, ...window, tasks, edges, location: graph.location };
}

function convertNode({ name, attributes, location }: DotNode): Task {
  if (name === '') throw new InputError('a task needs a name that is not empty', location);
  const time = amount(attributes, 'weight', `task '${name}'`);
  if (time === undefined) {
    throw new InputError(`task '${name}' has no weight; give its time as [weight=...]`, location);
  }
  const processor = attributes.get('processor')?.text;
  const window = readWindow(attributes, `task '${name}'`);
  return { name, time, ...window, ...(processor && { processor }), location };
}

function convertEdge({ from, to, attributes, location }: DotEdge): TaskEdge {
  const volume = amount(attributes, 'weight', `edge '${from}' -> '${to}'`);
  return volume === undefined ? { from, to, location } : { from, to, volume, location };
}

function readWindow(attributes: Attributes, owner: string): TimeWindow {
  const window: TimeWindow = {};
  for (const key of ['release', 'deadline'] as const) {
    const value = amount(attributes, key, owner);
    if (value !== undefined) window[key] = value;
  }
  return window;
}

/** Graphviz writes an empty value for an attribute that is not set. */
function amount(attributes: Attributes, key: string, owner: string): number | undefined {
  const value = attributes.get(key);
  if (!value?.text) return undefined;
  return readAmount(value.text, `the ${key} of ${owner}`, value.location);
}

function warnUnread(noun: string, lists: Attributes[], read: string[], warn: Warn): void {
  const seen = new Set(read);
  for (const attributes of lists) {
    for (const [key, { location }] of attributes) {
      if (seen.has(key)) continue;
      seen.add(key);
      if (DRAWING.test(key)) continue;
      warn(
        `the ${noun} attribute '${key}' has no meaning in a task graph, and is unused`,
        location,
      );
    }
  }
}
