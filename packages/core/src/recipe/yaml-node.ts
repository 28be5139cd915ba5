/** YAML as plain values that remember where they were written. */
import { InputError, YamlDocument, type Location } from '@cosyra/ir';
import { isMap, isNode, isScalar, isSeq, visit } from 'yaml';
import type { SourceFile } from '../contract';
import { isRecord } from '../data';
import { messageOf } from '../failures';
import { unknownName } from '../names';

type Locate = (syntax: unknown) => Location | undefined;

function refuseRepeatedKeys(source: YamlDocument): void {
  visit(source.document, {
    Map(_, { items }) {
      const seen = new Set<string>();
      for (const key of items.map((pair) => pair.key).filter(isScalar)) {
        if (seen.has(String(key.value))) source.refuse('Map keys must be unique', key.range![0]);
        seen.add(String(key.value));
      }
    },
  });
}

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
    const source = new YamlDocument(text, { file, line: 1 }, 'core');
    const { document } = source;
    const [warning] = document.warnings;
    if (warning) source.refuse(warning.message, warning.pos[0]);
    refuseRepeatedKeys(source);

    const start = source.locate(undefined);
    let value: unknown;
    try {
      value = document.toJS({ maxAliasCount: 1000 });
      // Aliases can nest a value more deeply than any that is written.
      JSON.stringify(value);
    } catch (error) {
      const [reason] = messageOf(error).split('\n');
      throw new InputError(`the YAML aliases cannot be expanded: ${reason}`, start);
    }
    const locate: Locate = (syntax) =>
      isNode(syntax) && syntax.range ? source.locate(syntax) : undefined;
    return new YamlNode(value, document.contents, locate, start);
  }

  error(message: string): InputError {
    return new InputError(message, this.location);
  }

  /** Reads a mapping, which may be left empty. With `keys`, any other key is refused. */
  mapping(what: string, keys?: readonly string[]): Map<string, YamlNode> {
    const value = this.value ?? {};
    if (!isRecord(value)) throw this.error(`${what} must be a mapping, written "key: value"`);
    const written = isMap(this.syntax) ? this.syntax.items : [];
    const pairs = new Map(
      written.map((pair) => [isScalar(pair.key) && String(pair.key.value), pair]),
    );
    const entries = new Map<string, YamlNode>();
    for (const [key, item] of Object.entries(value)) {
      const pair = pairs.get(key);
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
