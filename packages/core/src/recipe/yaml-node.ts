/** YAML as plain values that remember where they were written. */
import { InputError, type Location } from '@cosyra/ir';
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import type { SourceFile } from '../contract';
import { isRecord } from '../data';
import { messageOf } from '../failures';
import { unknownName } from '../names';

type Locate = (syntax: unknown) => Location | undefined;

export class YamlNode {
  readonly location: Location;
  /** Where its key stands, if it is in a mapping. */
  readonly keyLocation: Location;

  private constructor(
    readonly value: unknown,
    private readonly syntax: unknown,
    private readonly locate: Locate,
    around: Location,
  ) {
    this.keyLocation = around;
    this.location = locate(syntax) ?? around;
  }

  static parse({ path: file, text }: SourceFile): YamlNode {
    const lineCounter = new LineCounter();
    const at = (offset: number): Location => {
      const { line, col } = lineCounter.linePos(offset);
      return { file, line, column: col };
    };
    const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'error' });
    const [fault] = [...document.errors, ...document.warnings];
    if (fault) throw new InputError(`this is not valid YAML: ${fault.message}`, at(fault.pos[0]));

    let value: unknown;
    try {
      value = document.toJS({ maxAliasCount: 1000 });
      JSON.stringify(value);
    } catch (error) {
      const [reason] = messageOf(error).split('\n');
      throw new InputError(`the YAML aliases cannot be expanded: ${reason}`, at(0));
    }
    const locate: Locate = (syntax) =>
      isNode(syntax) && syntax.range ? at(syntax.range[0]) : undefined;
    return new YamlNode(value, document.contents, locate, at(0));
  }

  error(message: string): InputError {
    return new InputError(message, this.location);
  }

  /** Reads a mapping, which may be left empty. With `keys`, any other key is refused. */
  mapping(what: string, keys?: readonly string[]): Map<string, YamlNode> {
    const value = this.value ?? {};
    if (!isRecord(value)) throw this.error(`${what} must be a mapping, written "key: value"`);
    const pairs = isMap(this.syntax) ? this.syntax.items : [];
    const entries = new Map<string, YamlNode>();
    for (const [key, item] of Object.entries(value)) {
      const pair = pairs.find((each) => isScalar(each.key) && String(each.key.value) === key);
      const location = this.locate(pair?.key) ?? this.location;
      if (keys && !keys.includes(key)) {
        throw new InputError(unknownName('key', key, keys, `in ${what}`), location);
      }
      entries.set(key, new YamlNode(item, pair?.value, this.locate, location));
    }
    return entries;
  }

  list(what: string): YamlNode[] {
    const value = this.value ?? [];
    if (!Array.isArray(value)) throw this.error(`${what} must be a list, each item after "- "`);
    const items = isSeq(this.syntax) ? this.syntax.items : [];
    return value.map((item, index) => new YamlNode(item, items[index], this.locate, this.location));
  }

  text(what: string): string {
    if (typeof this.value !== 'string') throw this.error(`${what} must be text`);
    return this.value;
  }

  integer(what: string, least: number): number {
    if (!Number.isSafeInteger(this.value) || (this.value as number) < least) {
      throw this.error(`${what} must be a whole number, ${least} or more`);
    }
    return this.value as number;
  }
}
