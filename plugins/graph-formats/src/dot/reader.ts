/** Task graphs in DOT: a node's `weight` is its time, and an edge's is its volume. */
import { InputError, type Location, type SourceFile } from '@cosyra/core';
import type { Application, Task, TaskEdge, TaskGraph } from '@cosyra/ir';
import { graphReader, nameAfter, readAmount, type Warn } from '../graph-reader';
import { APPLICATION_FIELDS, EDGE_FIELDS, GRAPH_FIELDS, NODE_FIELDS, type Fields } from './fields';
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
    ...readFields({}, graphs[0].attributes, APPLICATION_FIELDS, () => 'the application'),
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

  const namesOf = (fields: Fields) => fields.map(([attribute]) => attribute);
  const attributesOf = ({ attributes }: { attributes: Attributes }) => attributes;
  warnUnread(
    'graph',
    [graph.attributes],
    [...namesOf(APPLICATION_FIELDS), ...namesOf(GRAPH_FIELDS), 'size'],
    warn,
  );
  warnUnread('subgraph', graph.subgraphAttributes, [], warn);
  warnUnread('node', nodes.map(attributesOf), namesOf(NODE_FIELDS), warn);
  warnUnread('edge', graph.edges.map(attributesOf), namesOf(EDGE_FIELDS), warn);
  const bare = edges.filter(({ volume }) => volume === undefined);
  if (bare.length > 0 && bare.length < edges.length) {
    const [{ from, to, location }] = bare;
    const others = bare.length > 1 ? `, like ${bare.length - 1} more,` : '';
    warn(`edge '${from}' -> '${to}'${others} has no weight, and so carries no data`, location);
  }
  const window = readFields({}, graph.attributes, GRAPH_FIELDS, () => `graph '${name}'`);
  return { name, ...window, tasks, edges, location: graph.location };
}

function convertNode({ name, attributes, location }: DotNode): Task {
  if (name === '') throw new InputError('a task needs a name that is not empty', location);
  const task = readFields<Task>(
    { name, location },
    attributes,
    NODE_FIELDS,
    () => `task '${name}'`,
  );
  if (task.time !== undefined || task.costs) return task;
  throw new InputError(`task '${name}' has no weight; give its time as [weight=...]`, location);
}

function convertEdge({ from, to, attributes, location }: DotEdge): TaskEdge {
  return readFields<TaskEdge>(
    { from, to, location },
    attributes,
    EDGE_FIELDS,
    () => `edge '${from}' -> '${to}'`,
  );
}

/** Graphviz writes an empty value for an attribute that is not set. */
function readFields<Element extends object>(
  element: Element,
  attributes: Attributes,
  fields: Fields,
  owner: () => string,
): Element {
  for (const [attribute, field, form] of fields) {
    const value = attributes.get(attribute);
    if (!value?.text) continue;
    const read = { amount: readAmount, json: readJson, text: String }[form];
    (element as Record<string, unknown>)[field] = read(
      value.text,
      `the ${attribute} of ${owner()}`,
      value.location,
    );
  }
  return element;
}

function readJson(text: string, subject: string, location: Location): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError(
      `${subject}, '${text}', is not JSON such as true, ["a"] or {"a": 1}`,
      location,
    );
  }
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
