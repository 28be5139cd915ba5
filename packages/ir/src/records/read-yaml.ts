/**
 * Reads YAML into plain data of a given shape. The shape decides what a scalar is, so that a task
 * named `007` or `null` keeps its name. Every record that can hold a location gets one.
 */
import type * as Yaml from 'yaml';
import { InputError, type Location } from '../diagnostics';
import { adviseName } from './names';
import { parseScalar, type RecordShape, type ScalarShape, type Shape } from './shape';
import { YamlDocument, type TextOrigin } from './yaml-document';

export type { TextOrigin };

/** How YAML spells the field `location`. */
export const LOCATION_KEY = 'at';

export function parseLocation(text: string): Location | undefined {
  const [, file, line, column] = /^(.*?)(?::(\d+))?(?::(\d+))?$/s.exec(text)!;
  return file
    ? { file, ...(line && { line: +line }), ...(column && { column: +column }) }
    : undefined;
}

interface Entry {
  key: string;
  keyNode: Yaml.Node;
  value: unknown;
}

export class YamlReader {
  private readonly source: YamlDocument;
  private readonly yaml: typeof Yaml;
  private readonly document: Yaml.Document;

  constructor(text: string, origin: TextOrigin) {
    this.source = new YamlDocument(text, origin, 'failsafe');
    ({ yaml: this.yaml, document: this.document } = this.source);
  }

  /** Whether the document is a mapping with this key. */
  has(key: string): boolean {
    return this.yaml.isMap(this.document.contents) && this.document.has(key);
  }

  read<Data>(shape: Shape): Data {
    return this.convert(this.document.contents, shape, 'the file') as Data;
  }

  private convert(written: unknown, shape: Shape, subject: string): unknown {
    const node = this.source.resolve(written);
    switch (shape.kind) {
      case 'location':
        return this.convertLocation(node);
      case 'list':
        if (this.text(node) === '') return [];
        if (!this.yaml.isSeq(node)) this.fail(`${subject} must be a list`, node);
        return node.items.map((item) => this.convert(item, shape.item, `each of ${subject}`));
      case 'table':
        return Object.fromEntries(
          this.entries(node, `${subject} must be a mapping from names`).map(({ key, value }) => [
            key,
            this.convert(value, shape.value, `'${key}'`),
          ]),
        );
      case 'record':
        return this.convertRecord(node, shape, subject);
      default:
        return this.convertScalar(node, shape, subject);
    }
  }

  private convertScalar(node: unknown, shape: ScalarShape, subject: string): unknown {
    const text = this.text(node);
    const value = parseScalar(text ?? '', shape);
    if (shape.accepts(value)) return value;
    return this.fail(`${subject} must be ${shape.expected}${text ? `, not '${text}'` : ''}`, node);
  }

  private convertLocation(node: unknown): Location {
    return (
      parseLocation(this.text(node) ?? '') ??
      this.fail(`'${LOCATION_KEY}' must be file:line:column`, node)
    );
  }

  private convertRecord(node: unknown, shape: RecordShape, subject: string): unknown {
    const { fields, shorthand, noun } = shape;
    if (shorthand && this.yaml.isScalar(node)) {
      return { [shorthand]: this.convert(node, fields.get(shorthand)!, subject) };
    }
    const data: Record<string, unknown> = {};
    const entries = this.entries(node, `${subject} must be ${noun}, written as 'key: value' pairs`);
    for (const { key, keyNode, value } of entries) {
      const name = key === LOCATION_KEY ? 'location' : key;
      const field = fields.get(name);
      if (!field) {
        const known = [...fields.keys()].filter((other) => other !== 'location');
        this.fail(`${noun} has no key '${key}'; ${adviseName(key, known)}`, keyNode);
      }
      data[name] = this.convert(value, field, `'${key}'`);
    }
    for (const key of shape.required) {
      if (key in data) continue;
      if (fields.get(key)?.kind !== 'list') this.fail(`${noun} needs '${key}'`, node);
      data[key] = [];
    }
    if (fields.has('location')) data.location ??= this.source.locate(node);
    return data;
  }

  private entries(node: unknown, otherwise: string): Entry[] {
    if (!this.yaml.isMap(node)) this.fail(otherwise, node);
    const seen = new Set<string>();
    return node.items.map((pair) => {
      const key = this.text(pair.key);
      if (!key) this.fail('a key must be a name', pair.key);
      if (seen.has(key)) this.fail(`'${key}' is given twice; remove one`, pair.key);
      if (pair.value === null) this.fail(`'${key}' has no value; write 'key: value'`, pair.key);
      seen.add(key);
      return { key, keyNode: pair.key as Yaml.Node, value: pair.value };
    });
  }

  private text(node: unknown): string | undefined {
    return this.yaml.isScalar(node) ? String(node.value ?? '') : undefined;
  }

  private fail(message: string, node: unknown): never {
    throw new InputError(message, this.source.locate(node));
  }
}
