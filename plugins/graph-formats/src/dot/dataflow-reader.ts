/** Data-flow graphs in DOT, as in the ExPRESS suite: a node's `label` is its operator. */
import { InputError, type Reader } from '@cosyra/core';
import { checkDataflow, type DataflowOperation } from '@cosyra/ir';
import { parseDot, type DotNode } from './parser';

/** It claims no extension, since the same text is also a task graph. A flow asks for it by name. */
export const dataflowReader: Reader = {
  name: 'dataflow-dot',
  summary: 'Reads a data-flow graph in DOT, with operators as labels, when asked for by name.',
  extensions: [],
  provides: ['dataflow'],
  read(files, design) {
    const [graph, second] = files.flatMap(parseDot);
    if (second) throw new InputError('a run takes one data-flow graph', second.location);
    if (graph.nodes.size === 0) throw new InputError('the graph has no operations', graph.location);
    design.dataflow = {
      operations: [...graph.nodes.values()].map(readOperation),
      dependences: graph.edges.map(({ from, to, location }) => ({ from, to, location })),
    };
    const [first, ...others] = checkDataflow(design.dataflow);
    if (first) throw new InputError(first.message, first.location ?? graph.location, others);
  },
};

function readOperation({ name, attributes, location }: DotNode): DataflowOperation {
  const operator = attributes.get('label')?.text.trim();
  // Graphviz writes the label \N for a node that has none.
  if (operator && operator !== '\\N') return { name, operator, location };
  throw new InputError(`the node '${name}' has no operator; add one, as in [label=add]`, location);
}
