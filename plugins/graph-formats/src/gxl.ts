/**
 * Task graphs in GXL, with a `Weight` on nodes and edges. A schedule that the file also holds is a
 * result and no constraint, so it is not read.
 */
import { InputError } from '@cosyra/core';
import { identicalProcessors, type Task, type TaskEdge, type TaskGraph } from '@cosyra/ir';
import { graphReader, nameAfter, readAmount, type System } from './graph-reader';
import { children, XmlReader, type Element } from './xml';

const MOST_PROCESSORS = 4096;

export const gxlReader = graphReader({
  name: 'gxl',
  summary: 'Reads task graphs in GXL, with weights on nodes and edges.',
  extensions: ['.gxl'],
  recognises: ({ text }) => /<gxl[\s>]/.test(text),
  parse: (file) => new GxlReader(file).read(),
});

class GxlReader extends XmlReader {
  read(): System {
    const elements = children(this.parse(), 'gxl').flatMap((root) => children(root, 'graph'));
    if (elements.length === 0)
      throw new InputError('the file has no <graph> within a <gxl>', { file: this.file.path });
    const application = { graphs: elements.map((element) => this.readGraph(element)) };
    const count = this.amount(elements[0], 'number of processors');
    if (count === undefined) return { application };
    if (Number.isInteger(count) && count >= 1 && count <= MOST_PROCESSORS)
      return { application, platform: identicalProcessors(count) };
    throw new InputError(
      `the number of processors must be a whole number from 1 to ${MOST_PROCESSORS}`,
      this.locate(elements[0]),
    );
  }

  private readGraph(graph: Element): TaskGraph {
    const isUndirected = /undirected/.test(String(graph['@edgemode']));
    const tasks = children(graph, 'node').map((node): Task => {
      const [name, time, location] = [
        this.text(node, 'id'),
        this.amount(node, 'weight'),
        this.locate(node),
      ];
      if (node.graph) throw new InputError(`node '${name}' holds a graph; flatten it`, location);
      if (time === undefined)
        throw new InputError(
          `task '${name}' has no time; give it an <attr name="Weight">`,
          location,
        );
      return { name, time, ...this.amounts(node, 'release', 'deadline'), location };
    });
    const edges = children(graph, 'edge').map((edge): TaskEdge => {
      const [volume, location] = [this.amount(edge, 'weight'), this.locate(edge)];
      if ((edge['@isdirected'] ?? String(!isUndirected)) !== 'true')
        throw new InputError('a task graph is directed, but this edge is not', location);
      return {
        from: this.text(edge, 'from'),
        to: this.text(edge, 'to'),
        ...(volume !== undefined && { volume }),
        location,
      };
    });
    if (graph.rel)
      throw new InputError(
        'a <rel> has no meaning in a task graph; write edges',
        this.locate(children(graph, 'rel')[0]),
      );
    const name = graph['@id'] ? this.text(graph, 'id') : nameAfter(this.file);
    return {
      name,
      ...this.amounts(graph, 'period', 'release', 'deadline'),
      tasks,
      edges,
      location: this.locate(graph),
    };
  }

  private amounts(element: Element, ...names: string[]): Record<string, number> {
    return Object.fromEntries(
      names
        .map((name) => [name, this.amount(element, name)])
        .filter(([, value]) => value !== undefined),
    );
  }

  private amount(element: Element, name: string): number | undefined {
    const attr = children(element, 'attr').find(
      (each) => String(each['@name']).toLowerCase() === name,
    );
    if (!attr) return undefined;
    const [value] = ['int', 'float', 'string'].flatMap((kind) => children(attr, kind));
    return readAmount(String(value?.['#text'] ?? ''), `the ${name}`, this.locate(attr));
  }
}
