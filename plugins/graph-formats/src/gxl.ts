/**
 * Task graphs in GXL, with a `Weight` on nodes and edges. A schedule that the file also holds is a
 * result and no constraint, so it is not read. No DTD is loaded, and no entity is declared.
 */
import { InputError, type Location, type SourceFile } from '@cosyra/core';
import { identicalProcessors, type Task, type TaskEdge, type TaskGraph } from '@cosyra/ir';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { graphReader, nameAfter, readAmount, type System } from './graph-reader';

/** Attributes have an `@` before their names; children are in lists. */
type Element = Record<string | symbol, unknown>;

const MOST_PROCESSORS = 4096;
const PREDEFINED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export const gxlReader = graphReader({
  name: 'gxl',
  summary: 'Reads task graphs in GXL, with weights on nodes and edges.',
  extensions: ['.gxl'],
  recognises: ({ text }) => /<gxl[\s>]/.test(text),
  parse: (file) => new GxlReader(file).read(),
});

function children(element: Element, name: string): Element[] {
  return (element[name] as Element[] | undefined) ?? [];
}

class GxlReader {
  private readonly lineStarts = [0];

  constructor(private readonly file: SourceFile) {
    for (const { index } of file.text.matchAll(/\n/g)) this.lineStarts.push(index + 1);
  }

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

  private parse(): Element {
    const { path: file, text } = this.file;
    const entity = text.indexOf('<!ENTITY');
    if (entity >= 0)
      throw new InputError(
        'XML entities are not read; write their values out',
        this.locateOffset(entity),
      );
    const verdict = XMLValidator.validate(text.trimEnd());
    if (verdict !== true) {
      const { msg, line, col } = verdict.err;
      throw new InputError(`this is not valid XML: ${msg}`, {
        file,
        line,
        ...(col && { column: col }),
      });
    }
    const parser = new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: '@',
      parseTagValue: false,
      processEntities: false,
      alwaysCreateTextNode: true,
      captureMetaData: true,
      isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
    });
    try {
      return parser.parse(text) as Element;
    } catch (error) {
      throw new InputError(`this XML cannot be read: ${(error as Error).message}`, { file });
    }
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

  private text(element: Element, attribute: string): string {
    const written = element[`@${attribute}`] as string | undefined;
    if (!written)
      throw new InputError(`this element needs the attribute '${attribute}'`, this.locate(element));
    return written.replace(/&(#?)(\w+);/g, (whole, hash: string, name: string) => {
      const code = hash ? Number(name.replace(/^x/, '0x')) : NaN;
      if (code > 0 && code <= 0x10ffff) return String.fromCodePoint(code);
      if (Object.hasOwn(PREDEFINED, name)) return PREDEFINED[name];
      throw new InputError(
        `XML entities such as ${whole} are not read; write the value out`,
        this.locate(element),
      );
    });
  }

  private locate(element: Element): Location {
    const metadata = element[XMLParser.getMetaDataSymbol() as symbol] as
      { startIndex?: number } | undefined;
    return this.locateOffset(metadata?.startIndex ?? 0);
  }

  private locateOffset(offset: number): Location {
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle;
    }
    return { file: this.file.path, line: low + 1, column: offset - this.lineStarts[low] + 1 };
  }
}
