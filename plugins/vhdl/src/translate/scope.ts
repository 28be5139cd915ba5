/** What names stand for. */
import { adviseName, type Location } from '@cosyra/ir';
import type { Draft } from '../draft';
import type {
  Binding,
  Declaration,
  Expression,
  Interface,
  ObjectDeclaration,
  SubprogramDeclaration,
} from '../parse/syntax';
import type { Code, Exit } from './code';
import type { Place } from './places';
import { refuse, type ArrayType, type Type } from './types';
import type { Operand, Value } from './values';

export interface Subprogram {
  kind: 'subprogram';
  declaration: SubprogramDeclaration;
  parameters: (ObjectDeclaration & { type: Type })[];
  result?: Type;
  scope: Scope;
}

/** An argument as it is written: a name is not read until its use is known. */
export type Actual = Operand | Place;

export interface Builtin {
  kind: 'builtin';
  /** The names of its parameters. */
  parameters: string[];
  /** Gives nothing if the arguments do not suit it. */
  apply(actuals: Actual[], where: Surroundings, location: Location): Operand | undefined;
}

export type Overload = Subprogram | Builtin | { kind: 'literal'; value: Value };

export type Meaning =
  | Place
  | { kind: 'type'; type: Type }
  | { kind: 'overloads'; name: string; overloads: Overload[] }
  | { kind: 'component'; name: string; outside: Interface; scope: Scope }
  | { kind: 'binding'; binding: Binding }
  | { kind: 'configured'; inner: Declaration[] }
  /** Of the design's own, under `NAME'ATTRIBUTE`. It is evaluated only if it is read. */
  | { kind: 'attribute'; value: Expression; scope: Scope }
  /** It becomes a variable of the one process that names it. */
  | { kind: 'shared'; declaration: ObjectDeclaration; scope: Scope; isClaimed?: boolean }
  /** The type `line` of `textio`, a variable of it, or the file `output`. */
  | { kind: 'text' }
  | { kind: 'package'; scope: Scope }
  | { kind: 'library'; name: string }
  /** Declared, but an error to use. */
  | { kind: 'fault'; error: Error };

/** All that the translation of a construct depends on. */
export interface Surroundings {
  scope: Scope;
  code: Code;
  draft: Draft;
  packageNamed(library: string, name: string, location: Location): Scope;
  /** What the names of signals start with, in this instance. */
  prefix: string;
  /** The calls that it is within. */
  depth: number;
  loops: { label?: string; exit: Exit; next: Exit }[];
  routine?: { isFunction: boolean; leave(value: Operand | undefined, location: Location): void };
  /** Whether time may pass here: not in a function, nor in a process with a sensitivity list. */
  mayWait: boolean;
  /** In the condition of a wait, which is sensitive to a signal even where its value is not needed. */
  isWatching?: boolean;
}

export class Scope {
  readonly own = new Map<string, Meaning>();
  /** By `use` clauses. */
  readonly used: Scope[] = [];
  /** Of its process or architecture, by which an expanded name reaches it. */
  label?: string;
  /** Some packages let plain vectors stand for numbers. */
  numeric?: { base: symbol; sign: ArrayType['sign'] };

  constructor(readonly parent?: Scope) {}

  declare(name: string, meaning: Meaning, location?: Location): void {
    const earlier = this.own.get(name);
    if (earlier?.kind === 'overloads' && meaning.kind === 'overloads')
      return void earlier.overloads.push(...meaning.overloads);
    if (earlier && earlier.kind !== 'fault' && earlier.kind !== 'library')
      refuse(`'${name}' is already declared here`, location);
    this.own.set(name, meaning);
  }

  overload(name: string, overload: Overload, location?: Location): void {
    this.declare(name, { kind: 'overloads', name, overloads: [overload] }, location);
  }

  /** From the innermost out, and then what they use. */
  visible(): Scope[] {
    const chain: Scope[] = [this];
    for (const { parent } of chain) if (parent) chain.push(parent);
    return [...chain, ...chain.flatMap(({ used }) => used)];
  }

  find(name: string): Meaning | undefined {
    const overloads = new Set<Overload>();
    for (const { own } of this.visible()) {
      const meaning = own.get(name);
      if (meaning?.kind === 'overloads') meaning.overloads.forEach((each) => overloads.add(each));
      else if (meaning && overloads.size === 0) return meaning;
    }
    return overloads.size > 0 ? { kind: 'overloads', name, overloads: [...overloads] } : undefined;
  }

  advise(name: string): string {
    const names = this.visible().flatMap(({ own }) => [...own.keys()]);
    const advice = adviseName(name, names);
    return advice.startsWith('did') ? advice : "declare it, or 'use' its package";
  }

  signOf(type: Type): ArrayType['sign'] {
    if (type.kind !== 'array') return undefined;
    return (
      type.sign ?? this.visible().find(({ numeric }) => numeric?.base === type.base)?.numeric?.sign
    );
  }
}
