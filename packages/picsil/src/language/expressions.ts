/** Names, references and expressions, as terms of the view `processes`. */
import { adviseName, compound, indexWidth, signal, sliceTerm } from '@cosyra/ir/portable';
import type { Action, ProcessVariable, Term } from '@cosyra/ir/portable';
import { nameOfKind } from '../check/structure';
import type { Pin } from '../check/flatten';
import { fail, type Findings, type Spot } from '../findings';
import type { Dictionary } from './dictionary';
import type { Protocols } from './protocols';
import type { Call, Expression, TypeSyntax } from './syntax';
import { checkWidth, resolveType, vector, type Type } from './types';
import {
  binaryOperation,
  constantOf,
  constantValue,
  fit,
  unaryOperation,
  type Value,
} from './values';

export interface Variable {
  kind: 'variable';
  name: string;
  type: Type;
  count?: number;
}

/** A flow's direction is narrower than its pin's where a parameter says so. */
export interface FlowMeaning {
  kind: 'flow';
  pin: Pin;
  type: Type;
  direction: Pin['direction'];
}

/** `depth` counts the run-time branches and loops around an `int`'s declaration. */
export type Meaning = Variable | FlowMeaning | { kind: 'int'; value?: bigint; depth: number };

/** Bits of a variable, of a word of an array, or of a continuous flow. */
export interface Reference {
  root: Variable | FlowMeaning;
  index?: Term;
  low: number;
  type: Type;
  /** For an array that has yet to be indexed. */
  count?: number;
}

/** What a statement changes, which no other of a `parbegin` may. */
export interface Change {
  owner: object;
  name: string;
  index?: Term;
  low: number;
  width: number;
  spot: Spot;
}

export abstract class ExpressionTranslator {
  readonly variables: ProcessVariable[] = [];
  readonly used = new Set<Pin>();
  protected scopes: Map<string, Meaning>[] = [];
  protected readonly changes: Change[] = [];
  /** The actions of the statement in hand, which those of its calls come before. */
  private pending: Action[] = [];

  constructor(
    protected readonly dictionary: Dictionary,
    protected readonly protocols: Protocols,
    protected readonly findings: Findings,
  ) {}

  /** Nothing if it has no result. */
  protected abstract call(call: Call): Value | undefined;

  protected emit(action: Action, { location }: Spot): void {
    this.pending.push(action.location || !location ? action : { ...action, location });
  }

  /** What the work emits, as one action. */
  protected gather(work: () => void): Action {
    const outer = this.pending;
    const own: Action[] = (this.pending = []);
    work();
    this.pending = outer;
    return compound('serial', own);
  }

  protected allocate(
    stem: string,
    type: Type,
    { location }: Spot,
    more: Partial<ProcessVariable> = {},
  ): Variable {
    const name = this.protocols.fresh(stem);
    // The view has no array of one word.
    const depth = more.depth && Math.max(2, more.depth);
    this.variables.push({ name, width: type.width, location, ...more, depth });
    return { kind: 'variable', name, type, count: more.depth };
  }

  protected temporary(stem: string, width: number, spot: Spot): Term {
    return signal(this.allocate(stem, vector(width), spot).name, width);
  }

  protected find(name: string): Meaning | undefined {
    return this.scopes.findLast((scope) => scope.has(name))?.get(name);
  }

  protected meaningOf(name: string, spot: Spot): Meaning {
    const meaning = this.find(name);
    if (meaning?.kind === 'flow') this.used.add(meaning.pin);
    if (meaning) return meaning;
    const known = this.scopes.flatMap((scope) => [...scope.keys()]);
    return fail(`'${name}' is no variable or flow here; ${adviseName(name, known)}`, spot);
  }

  protected typeOf(syntax: TypeSyntax): Type {
    return resolveType(syntax, this.dictionary.types, this.constant);
  }

  protected readonly constant = (expression: Expression): bigint =>
    constantOf(this.value(expression)) ??
    fail('this must be known to the compiler; use numbers and int variables', expression.spot);

  protected value(expression: Expression): Value {
    const { kind, spot } = expression;
    if (kind === 'number') {
      const value = constantValue(expression.value, expression.width);
      checkWidth(value.term.width, spot);
      return value;
    }
    if (kind === 'call')
      return this.call(expression) ?? fail(`'${expression.name}' gives no value`, spot);
    if (kind === 'unary' || kind === 'binary') {
      const [left, right] = expression.operands.map((operand) => this.value(operand));
      const { operator } = expression;
      return right
        ? binaryOperation(operator, left, right, spot)
        : unaryOperation(operator, left, spot);
    }
    if (kind === 'bits' && !this.isReference(expression)) {
      const { term } = this.value(expression.base);
      const { low, width } = this.selection(expression.bounds, vector(term.width), spot);
      return { term: sliceTerm(term, low, width), isSigned: false };
    }
    const meaning = kind === 'name' ? this.meaningOf(expression.name, spot) : undefined;
    if (meaning?.kind === 'int')
      return constantValue(meaning.value ?? fail('this int has no value yet', spot));
    const reference = this.reference(expression);
    return { term: this.termOf(reference, spot), isSigned: reference.type.isSigned };
  }

  protected rootOf(expression: Expression): Meaning | undefined {
    if ('base' in expression) return this.rootOf(expression.base);
    return expression.kind === 'name' ? this.find(expression.name) : undefined;
  }

  private isReference(expression: Expression): boolean {
    return (this.rootOf(expression)?.kind ?? 'int') !== 'int';
  }

  protected reference(expression: Expression): Reference {
    const { kind, spot } = expression;
    if (kind === 'name') {
      const root = this.meaningOf(expression.name, spot);
      if (root.kind === 'int')
        return fail(`'${expression.name}' is an int, which only the compiler has`, spot);
      if (root.kind === 'variable') return { root, low: 0, type: root.type, count: root.count };
      const { kind: flow } = root.pin.net;
      if (flow.startsWith('continuous')) return { root, low: 0, type: root.type };
      const use =
        { discrete: 'send or receive', store: 'stread or stwrite' }[flow as string] ?? 'report';
      return fail(`'${expression.name}' is a ${nameOfKind(flow)} flow; use ${use}`, spot);
    }
    if (!('base' in expression)) return fail('this must be a variable, or a part of one', spot);
    const { count, ...base } = this.reference(expression.base);
    if ((count !== undefined) !== (expression.kind === 'item'))
      fail(count ? 'this is an array; choose an item with [ ]' : 'this is not an array', spot);
    if (expression.kind === 'bits') {
      const { low, width } = this.selection(expression.bounds, base.type, spot);
      return { ...base, low: base.low + low, type: vector(width) };
    }
    if (expression.kind === 'member') {
      const { name } = expression;
      const members = base.type.members ?? fail(`this is no struct, so it has no '${name}'`, spot);
      const member =
        members.get(name) ??
        fail(`there is no member '${name}'; ${adviseName(name, [...members.keys()])}`, spot);
      return { ...base, ...member, low: base.low + member.low };
    }
    const index = this.index(expression.index, count!);
    if (expression.base.kind === 'name') return { ...base, index };
    return { ...base, low: base.low + Number(this.constant(expression.index)) * base.type.width };
  }

  protected index(expression: Expression, count: number): Term {
    const value = this.value(expression);
    const constant = constantOf(value) ?? 0n;
    if (constant < 0n || constant >= count)
      fail(`the index ${constant} is outside 0 to ${count - 1}`, expression.spot);
    return fit(value, indexWidth(count));
  }

  private selection(
    bounds: Expression[],
    { base, width }: Type,
    spot: Spot,
  ): { low: number; width: number } {
    const bits = bounds.map((bound) => Number(this.constant(bound)));
    const [low, high] = [Math.min(...bits), Math.max(...bits)];
    if (low < base || high >= base + width)
      fail(`this has the bits ${base} to ${base + width - 1} only`, spot);
    return { low: low - base, width: high - low + 1 };
  }

  protected termOf({ root, index, low, type, count }: Reference, spot: Spot): Term {
    if (count !== undefined) fail('this is an array; choose an item with [ ]', spot);
    if (root.kind === 'flow') return sliceTerm(this.protocols.port(root.pin), low, type.width);
    const { width } = root.type;
    const whole: Term = index
      ? { kind: 'word', name: root.name, width, operands: [index] }
      : signal(root.name, width);
    return sliceTerm(whole, low, type.width);
  }

  /** Notes the change, and gives the bits to assign. */
  protected change(reference: Reference, spot: Spot): Term {
    const { root, index, low, type } = reference;
    if (root.kind === 'flow' && root.direction === 'in')
      fail(`the flow '${root.pin.name}' comes in, so it cannot be changed`, spot);
    const owner = root.kind === 'flow' ? root.pin : root;
    this.changes.push({ owner, name: owner.name, index, low, width: type.width, spot });
    return this.termOf(reference, spot);
  }
}
