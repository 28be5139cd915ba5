/** The names of one model. Declarations within compounds become the behaviour's, under names of their own. */
import { InputError } from '@cosyra/core';
import { adviseName, DEEPEST_MEMORY, NameSupply, WIDEST } from '@cosyra/ir';
import type { Behaviour, Location, ProcessVariable } from '@cosyra/ir';
import type { Expressions, Vector } from './expressions';
import type { Declaration, Expression, ExpressionOf } from './syntax';

type Meaning =
  | { kind: 'vector'; vector: Vector }
  | { kind: 'int'; value: bigint }
  | { kind: 'tag'; name: string; count?: number };

const TRUTHS: Record<string, bigint> = { TRUE: 1n, FALSE: 0n };

export class Scope {
  private readonly levels = [new Map<string, Meaning>()];
  private readonly names = new NameSupply([], '_');
  private readonly tags = new NameSupply([], '_');

  constructor(private readonly behaviour: Behaviour) {}

  within<Result>(build: () => Result): Result {
    this.levels.push(new Map());
    const result = build();
    this.levels.pop();
    return result;
  }

  has(name: string): boolean {
    return this.find(name) !== undefined;
  }

  integer(name: string): bigint | undefined {
    const meaning = this.find(name);
    if (!meaning) return Object.hasOwn(TRUTHS, name) ? TRUTHS[name] : undefined;
    return meaning.kind === 'int' ? meaning.value : undefined;
  }

  /** Says whether the name is an `int`. */
  setInteger(name: string, value: () => bigint): boolean {
    const meaning = this.find(name);
    if (meaning?.kind === 'int') meaning.value = value();
    return meaning?.kind === 'int';
  }

  vector({ name, location }: ExpressionOf<'name'>): Vector {
    const meaning = this.find(name);
    if (meaning?.kind === 'vector') return meaning.vector;
    const known = this.levels.flatMap((level) => [...level.keys()]);
    throw new InputError(
      meaning
        ? `'${name}' is not a variable or a port`
        : `'${name}' is not declared; ${adviseName(name, known)}`,
      location,
    );
  }

  /** A tag need not be declared, unless there is a row of them. */
  tag(expression: Expression, expressions: Expressions): string {
    const base = expression.kind === 'index' ? expression.base : expression;
    if (base.kind !== 'name') throw new InputError('a tag must be a name', expression.location);
    if (!this.has(base.name))
      this.levels[0].set(base.name, { kind: 'tag', name: this.tags.fresh(base.name) });
    const meaning = this.find(base.name)!;
    if (meaning.kind !== 'tag' || (meaning.count !== undefined) !== (expression.kind === 'index'))
      throw new InputError(
        `'${base.name}' is not a tag, or not one that is written like this`,
        base.location,
      );
    return expression.kind === 'index'
      ? `${meaning.name}_${expressions.integer(expression.first, "a tag's index", 0, meaning.count! - 1)}`
      : meaning.name;
  }

  freshTag(stem: string): string {
    return this.tags.fresh(stem);
  }

  addInteger(name: string, value: bigint, location: Location): void {
    this.add(name, { kind: 'int', value }, location);
  }

  temporary(stem: string, width: number, location: Location): ProcessVariable {
    const variable = { name: this.names.fresh(stem), width, location };
    this.behaviour.variables.push(variable);
    return variable;
  }

  declare(declaration: Declaration, expressions: Expressions): void {
    const { type, direction, name, sizes, initial, location } = declaration;
    if (type === 'int')
      return this.addInteger(
        name,
        initial ? expressions.integer(initial[0], 'an int') : 0n,
        location,
      );
    const size = (at: number, what: string, most: number): number =>
      Number(expressions.integer(sizes[at], what, 1, most));
    if (type === 'tag')
      return this.add(
        name,
        {
          kind: 'tag',
          name: this.tags.fresh(name),
          count: sizes[0] && size(0, 'the number of tags', WIDEST),
        },
        location,
      );
    const width = sizes.length > 0 ? size(sizes.length - 1, 'a width', WIDEST) : 1;
    const vector: Vector = {
      name: this.names.fresh(name),
      width,
      ...(sizes.length === 2 && {
        depth: Math.max(2, size(0, 'the length of an array', DEEPEST_MEMORY)),
      }),
    };
    this.add(name, { kind: 'vector', vector }, location);
    if (direction) {
      const kind =
        type === 'channel'
          ? type
          : type === 'port' || this.behaviour.kind !== 'procedure'
            ? 'port'
            : 'value';
      return void this.behaviour.terminals.push({ ...vector, direction, kind, location });
    }
    const words = isSetAtReset(declaration)
      ? (initial ?? []).map(
          (word) => `${BigInt.asUintN(width, expressions.integer(word, 'a first value'))}`,
        )
      : [];
    while (words.at(-1) === '0') words.pop();
    this.behaviour.variables.push({
      ...vector,
      ...(words.length > 0 && { initial: words }),
      ...(type !== 'boolean' && type !== 'port' && { storage: type }),
      location,
    });
  }

  /** For a name that the source never declares. */
  reserve(stem: string): string {
    return this.names.fresh(stem);
  }

  private add(name: string, meaning: Meaning, location: Location): void {
    const level = this.levels.at(-1)!;
    if (level.has(name)) throw new InputError(`'${name}' is already declared here`, location);
    level.set(name, meaning);
  }

  private find(name: string): Meaning | undefined {
    return this.levels.findLast((level) => level.has(name))?.get(name);
  }
}

/** The value of a plain `boolean` is assigned each time that control passes its declaration. */
export function isSetAtReset({ type, sizes }: Declaration): boolean {
  return type !== 'boolean' || sizes.length === 2;
}
