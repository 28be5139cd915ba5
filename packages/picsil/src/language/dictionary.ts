/** The appendix, and the reading of every other text in its light. */
import { fail, type Places, type Spot, type TextField, type TextOrigin } from '../findings';
import { APPENDIX } from '../ids';
import type { Id } from '../model';
import { Macros } from './macros';
import { LanguageParser } from './parse';
import type { Expression, Routine, Statement } from './syntax';
import { countOf, resolveType, type Type } from './types';
import { binaryOperation, constantOf, constantValue, unaryOperation, type Value } from './values';

export interface DictionaryOptions {
  /** Macros, each as `NAME` or `NAME=VALUE`. */
  define?: string[];
  /** Finds the file that an `#include` in the file `from` names. */
  include?: (name: string, from?: string) => { path: string; text: string } | undefined;
}

export interface StoreEntry {
  type: Type;
  words: number;
  contents?: bigint[];
}

export class Dictionary {
  readonly types = new Map<string, Type>();
  readonly routines = new Map<string, Routine>();
  private readonly macros: Macros;
  private readonly bodies = new Map<Id, Statement>();
  private readonly included = new Set<string>();

  constructor(
    appendix: string,
    private readonly places: Places,
    private readonly options: DictionaryOptions,
  ) {
    this.macros = new Macros(options.define);
    this.readAppendix(appendix, this.spotter(APPENDIX, 'text'));
  }

  parser(id: Id, field: TextField, text: string): LanguageParser {
    return this.open(text, this.spotter(id, field));
  }

  typeIn(id: Id, text: string): Type {
    const parser = this.parser(id, 'type', text);
    return resolveType(parser.finished(parser.type()), this.types, evaluateConstant);
  }

  storeIn(id: Id, text: string, contents?: string): StoreEntry {
    const parser = this.parser(id, 'type', text);
    const type = resolveType(parser.type(), this.types, evaluateConstant);
    const count = parser.finished(parser.count());
    const words = count ? countOf(count, evaluateConstant) : 1;
    if (contents === undefined) return { type, words };
    const list = this.parser(id, 'contents', contents);
    const values: Expression[] = [];
    do values.push(list.expression());
    while (list.accept(',') && !list.atEnd());
    return {
      type,
      words,
      contents: initialWords(list.finished(values), type, words, evaluateConstant),
    };
  }

  bodyOf(id: Id, text: string): Statement {
    if (!this.bodies.has(id)) {
      const parser = this.parser(id, 'body', text);
      this.bodies.set(id, parser.finished(parser.block()));
    }
    return this.bodies.get(id)!;
  }

  private spotter(id: Id, field: TextField): Spotter {
    const origin = this.places.texts.get(`${id} ${field}`);
    return (line, column) => ({
      id,
      within: { field, line, column },
      location: origin && locate(origin, line, column),
    });
  }

  private open(
    text: string,
    spotAt: Spotter,
    include?: (name: string, spot: Spot) => void,
  ): LanguageParser {
    const { text: expanded, columnOf } = this.macros.expand(text, spotAt, include);
    return new LanguageParser(expanded, (line, column) => spotAt(line, columnOf(line, column)));
  }

  private readAppendix(text: string, spotAt: Spotter): void {
    const parser = this.open(text, spotAt, (name, spot) => this.include(name, spot));
    while (!parser.atEnd()) {
      const entry = parser.appendixEntry();
      for (const { name, spot } of [entry].flat())
        if (this.types.has(name) || this.routines.has(name))
          fail(`'${name}' is defined twice`, spot);
      if (!Array.isArray(entry)) this.routines.set(entry.name, entry);
      else
        for (const { name, type, count, spot } of entry) {
          if (count) fail('a type cannot be an array; put the array in a struct', spot);
          this.types.set(name, resolveType(type!, this.types, evaluateConstant));
        }
    }
  }

  /** Each file counts once. Its faults are marked at the directive, and located in the file. */
  private include(name: string, spot: Spot): void {
    const file =
      this.options.include?.(name, spot.location?.file) ??
      fail(`cannot find the file '${name}'`, spot);
    if (this.included.has(file.path)) return;
    this.included.add(file.path);
    this.readAppendix(file.text, (line, column) => ({
      ...spot,
      location: { file: file.path, line, column },
    }));
  }
}

type Spotter = (line: number, column: number) => Spot;

function locate(origin: TextOrigin, line: number, column: number): Spot['location'] {
  return {
    file: origin.file,
    line: origin.line + line - 1,
    column: column + (line === 1 ? origin.column - 1 : origin.indent),
  };
}

function evaluateConstant(whole: Expression): bigint {
  const valueOf = (expression: Expression): Value => {
    const { kind, spot } = expression;
    if (kind === 'number') return constantValue(expression.value, expression.width);
    if (kind !== 'unary' && kind !== 'binary')
      return fail(`${kind === 'name' ? `'${expression.name}'` : 'this'} is not a constant`, spot);
    const [left, right] = expression.operands.map(valueOf);
    return right
      ? binaryOperation(expression.operator, left, right, spot)
      : unaryOperation(expression.operator, left, spot);
  };
  return constantOf(valueOf(whole))!;
}

/** The first values of a store or a static variable, as unsigned words. */
export function initialWords(
  values: Expression[],
  { width }: Type,
  words: number,
  evaluate: (expression: Expression) => bigint,
): bigint[] {
  if (values.length > words) fail(`there is room for ${words} values only`, values[words].spot);
  return values.map((expression) => {
    const value = evaluate(expression);
    const word = BigInt.asUintN(width, value);
    const fits = value === word || value === BigInt.asIntN(width, value);
    return fits ? word : fail(`${value} does not fit in ${width} bits`, expression.spot);
  });
}
