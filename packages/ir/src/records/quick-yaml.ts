/**
 * Reads the plain YAML that programs write, straight into data. The `yaml` library keeps some 3 kB
 * for each line of a task graph, which is too much for large ones. This gives up at anything unusual
 * or wrong, such as an anchor, a folded scalar or an unknown key, and leaves that to the library.
 */
import { LOCATION_KEY, parseLocation, type TextOrigin } from './read-yaml';
import { parseScalar, type Shape } from './shape';

type Fields = Record<string, unknown>;

class Unusual extends Error {}

const PLAIN = /(?:[\w./+]|-(?=\S))(?:[\w./+-]|:(?=\w)| +(?=[\w./+]))*/y;
const QUOTED = /"[^"\\\n]*"|'[^'\n]*'/y;
const GAP = /(?:[ \n]+(?:#[^\n]*)?)*/y;

export function readPlainYaml<Data>(
  text: string,
  shape: Shape,
  origin: TextOrigin,
): Data | undefined {
  try {
    return new PlainReader(`\n${text}`, origin).read(shape) as Data;
  } catch (error) {
    if (error instanceof Unusual) return undefined;
    throw error;
  }
}

function demand(holds: unknown): asserts holds {
  if (!holds) throw new Unusual();
}

class PlainReader {
  private at = 0;
  private line = 0;
  private lineStart = 0;
  /** Equal names share one string. */
  private readonly names = new Map<string, string>();

  constructor(
    private readonly text: string,
    private readonly origin: TextOrigin,
  ) {}

  read(shape: Shape): unknown {
    this.skip();
    if (this.column === 0 && this.text.startsWith('---\n', this.at)) this.step(3);
    const data = this.block(shape, -1);
    demand(this.at === this.text.length);
    return data;
  }

  /** At the end it is less than any indentation. */
  private get column(): number {
    return this.at < this.text.length ? this.at - this.lineStart : -1;
  }

  private get isAtItem(): boolean {
    return this.text.startsWith('- ', this.at) || this.text.startsWith('-\n', this.at);
  }

  /** A value that begins its line or follows a dash, within a collection indented by `outer`. */
  private block(shape: Shape, outer: number): unknown {
    const { column } = this;
    if (this.isAtItem) {
      demand(shape.kind === 'list');
      const items: unknown[] = [];
      while (this.column === column && this.isAtItem) {
        this.step(1);
        demand(this.column > column);
        items.push(this.block(shape.item, column));
      }
      return items;
    }
    const isMapping =
      (shape.kind === 'record' || shape.kind === 'table') && this.text[this.at] !== '{';
    if (!isMapping) return this.lastOnLine(shape, outer);
    return this.mapping(
      shape,
      () => this.column === column,
      (field, keyLine) => {
        if (this.line === keyLine) return this.lastOnLine(field, column);
        demand(this.column > column || (this.column === column && this.isAtItem));
        return this.block(field, column);
      },
    );
  }

  private lastOnLine(shape: Shape, outer: number): unknown {
    const value = this.flow(shape, outer);
    demand(this.column < 0 || this.text.slice(this.lineStart, this.at).trim() === '');
    return value;
  }

  private flow(shape: Shape, outer: number): unknown {
    demand(this.column > outer);
    let count = 0;
    const hasMore = (closer: string) => {
      if (count++ === 0) demand(this.text[this.at] === (closer === ']' ? '[' : '{'));
      else if (this.text[this.at] !== closer) demand(this.text[this.at] === ',');
      if (this.text[this.at] !== closer) this.step(1);
      const isOpen = this.text[this.at] !== closer;
      demand(this.column > outer || (!isOpen && this.column === outer));
      if (!isOpen) this.step(1);
      return isOpen;
    };
    if (shape.kind === 'list') {
      const items: unknown[] = [];
      while (hasMore(']')) items.push(this.flow(shape.item, outer));
      return items;
    }
    if (shape.kind === 'record' && shape.shorthand && this.text[this.at] !== '{') {
      return { [shape.shorthand]: this.flow(shape.fields.get(shape.shorthand)!, outer) };
    }
    if (shape.kind === 'record' || shape.kind === 'table') {
      return this.mapping(
        shape,
        () => hasMore('}'),
        (field) => this.flow(field, outer),
      );
    }
    const text = this.scalar();
    this.skip();
    const value = shape.kind === 'location' ? parseLocation(text) : parseScalar(text, shape);
    demand(shape.kind === 'location' ? value : shape.accepts(value));
    if (typeof value !== 'string') return value;
    if (!this.names.has(value)) this.names.set(value, value);
    return this.names.get(value);
  }

  private mapping(
    shape: Extract<Shape, { kind: 'record' | 'table' }>,
    hasMore: () => boolean,
    readValue: (field: Shape, keyLine: number) => unknown,
  ): Fields {
    const location = {
      file: this.origin.file,
      line: this.origin.line + this.line - 1,
      column: this.column + 1,
    };
    const isBraced = this.text[this.at] === '{';
    const data: Fields = {};
    while (hasMore()) {
      const { line } = this;
      const key = this.scalar();
      // As in JSON, a value may follow a quoted key at once, but only between braces.
      const mayAdjoin = isBraced && this.text[this.at - 1] === '"';
      demand(this.text[this.at] === ':' && (mayAdjoin || /[ \n]/.test(this.text[this.at + 1])));
      this.step(1);
      const name = shape.kind === 'record' && key === LOCATION_KEY ? 'location' : key;
      const field = shape.kind === 'record' ? shape.fields.get(name) : shape.value;
      demand(field && key && !(name in data));
      data[name] = readValue(field, line);
    }
    if (shape.kind === 'table') return data;
    for (const key of shape.required) {
      demand(key in data || shape.fields.get(key)!.kind === 'list');
      data[key] ??= [];
    }
    if (shape.fields.has('location')) data.location ??= location;
    return data;
  }

  private scalar(): string {
    const pattern = /["']/.test(this.text[this.at]) ? QUOTED : PLAIN;
    const start = (pattern.lastIndex = this.at);
    demand(pattern.test(this.text));
    this.at = pattern.lastIndex;
    return pattern === QUOTED
      ? this.text.slice(start + 1, this.at - 1)
      : this.text.slice(start, this.at);
  }

  private step(length: number): void {
    this.at += length;
    this.skip();
  }

  /** Steps over blanks and comments. */
  private skip(): void {
    GAP.lastIndex = this.at;
    GAP.test(this.text);
    for (; this.at < GAP.lastIndex; this.at++) {
      if (this.text[this.at] !== '\n') continue;
      this.line++;
      this.lineStart = this.at + 1;
    }
  }
}
