/** Writes DOT that Graphviz can draw and that reads back as the same application. */
import { InputError } from '@cosyra/core';
import type { Application, TaskGraph } from '@cosyra/ir';
import { APPLICATION_FIELDS, EDGE_FIELDS, GRAPH_FIELDS, NODE_FIELDS, type Fields } from './fields';

export function writeDot(application: Application): string {
  const shared = attributesOf(application, APPLICATION_FIELDS);
  return application.graphs.map((graph) => writeGraph(graph, shared)).join('\n');
}

function writeGraph(graph: TaskGraph, shared: string[]): string {
  const list = (attributes: string[]) =>
    attributes.length > 0 ? ` [${attributes.join(', ')}]` : '';
  const statements = [
    ...shared,
    ...attributesOf(graph, GRAPH_FIELDS),
    ...graph.tasks.map((task) => quote(task.name) + list(attributesOf(task, NODE_FIELDS))),
    ...graph.edges.map((edge) => {
      const drawing = edge.when === undefined ? [] : [`label=${quote(edge.when)}`, 'style=dashed'];
      return `${quote(edge.from)} -> ${quote(edge.to)}${list([...attributesOf(edge, EDGE_FIELDS), ...drawing])}`;
    }),
  ];
  return `digraph ${quote(graph.name)} {\n${statements.map((each) => `  ${each};\n`).join('')}}\n`;
}

function attributesOf(element: object, fields: Fields): string[] {
  return fields.flatMap(([attribute, field, form]) => {
    const value = (element as Record<string, unknown>)[field];
    if (value === undefined) return [];
    return `${attribute}=${quote(form === 'json' ? JSON.stringify(value).replaceAll('\\"', '\\u0022') : String(value))}`;
  });
}

function quote(text: string): string {
  if (/^([a-z_]\w*|\d+(\.\d+)?)$/i.test(text) && !/^(node|edge|(di|sub)?graph|strict)$/i.test(text))
    return text;
  // DOT has no way to escape a backslash.
  if (/(?<!\\)(\\\\)*\\(["\n]|$)/.test(text))
    throw new InputError(`DOT cannot hold the backslash in '${text}'; rename it, or write YAML`);
  return `"${text.replaceAll('"', '\\"')}"`;
}
