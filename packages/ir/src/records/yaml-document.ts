/** The one way into the `yaml` library, which bounds a document's size, depth and aliases. */
import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import { InputError, type Location } from '../diagnostics';
import { demandRoom } from '../text/room';

export interface TextOrigin {
  file: string;
  line: number;
}

/** The library runs out of stack a little beyond this. */
const DEEPEST = 600;

/** How many values aliases may add to those that are written. */
const MOST_COPIED = 2_000_000;

export class YamlDocument {
  // Loaded on first use, so that commands that read no YAML start sooner.
  readonly yaml = createRequire(__filename)('yaml') as typeof Yaml;
  readonly document: Yaml.Document;
  private readonly lines = new this.yaml.LineCounter();
  private readonly anchors = new Map<string, Yaml.Node>();
  private readonly targets = new Map<unknown, Yaml.Node>();
  /** Of each anchored node that has ended, with its aliases expanded. */
  private readonly sizes = new Map<Yaml.Node, number>();
  private copied = 0;

  constructor(
    text: string,
    private readonly origin: TextOrigin,
    schema: 'core' | 'failsafe',
  ) {
    demandRoom('values in YAML', text, origin.file);
    const composer = new this.yaml.Composer({
      schema,
      logLevel: 'error',
      // The library's own test for repeated keys takes quadratic time.
      uniqueKeys: false,
    });
    const [first, second] = composer.compose(this.parse(text), true, text.length);
    this.document = first;
    const [error] = first.errors;
    if (error) this.refuse(error.message, error.pos[0]);
    if (second) this.refuse('a second document begins', second.range[0]);
    this.measure(first.contents);
  }

  /** What an alias stands for. Any other node stands for itself. */
  resolve(node: unknown): unknown {
    return this.targets.get(node) ?? node;
  }

  locate(node: unknown): Location {
    return this.locateOffset((this.yaml.isNode(node) && node.range?.[0]) || 0);
  }

  refuse(reason: string, offset: number): never {
    throw new InputError(`this is not valid YAML: ${reason}`, this.locateOffset(offset));
  }

  private locateOffset(offset: number): Location {
    const { line, col } = this.lines.linePos(offset);
    return { file: this.origin.file, line: this.origin.line + Math.max(line, 1) - 1, column: col };
  }

  /** Feeds the parser a token at a time, to watch its depth. */
  private *parse(text: string): Generator<Yaml.CST.Token> {
    const parser = new this.yaml.Parser(this.lines.addNewLine);
    this.lines.addNewLine(0);
    for (const lexeme of new this.yaml.Lexer().lex(text)) {
      yield* parser.next(lexeme);
      if (parser.stack.length > DEEPEST + 2)
        throw new InputError(
          `this is nested more than ${DEEPEST} deep`,
          this.locateOffset(parser.offset),
        );
    }
    yield* parser.end();
  }

  /** Counts the values that a node expands to, and finds the anchor of each alias on the way. */
  private measure(node: unknown): number {
    const { isAlias, isCollection, isNode, isPair } = this.yaml;
    if (isPair(node)) return this.measure(node.key) + this.measure(node.value);
    if (isAlias(node)) return this.measureAlias(node);
    if (!isNode(node)) return 0;
    if (node.anchor) this.anchors.set(node.anchor, node);
    let size = 1;
    if (isCollection(node)) for (const item of node.items) size += this.measure(item);
    if (node.anchor) this.sizes.set(node, size);
    return size;
  }

  private measureAlias(alias: Yaml.Alias): number {
    const refuse = (message: string) => new InputError(message, this.locate(alias));
    const target = this.anchors.get(alias.source);
    if (!target) throw refuse('this alias has no anchor before it');
    const size = this.sizes.get(target);
    if (size === undefined)
      throw refuse('the YAML aliases cannot be expanded: this one holds itself');
    this.copied += size;
    if (this.copied > MOST_COPIED)
      throw refuse(`the YAML aliases cannot be expanded: they come to over ${MOST_COPIED} values`);
    this.targets.set(alias, target);
    return size;
  }
}
