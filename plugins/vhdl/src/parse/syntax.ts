/** VHDL as it is written. Names are in lower case, and `spelling` is as the source has them. */
import type { Location } from '@cosyra/ir';

export const SIDE_ATTRIBUTE = 'cosyra_side';

export interface Named {
  name: string;
  spelling: string;
  location: Location;
}

/** Also ranges and subtypes, which only the meaning of a name tells from expressions. */
export type Expression = { location: Location } &
  /** A character literal is a name, with its ticks. */
  (
    | { kind: 'name'; name: string; spelling: string }
    | { kind: 'number'; value: number; isReal: boolean; unit?: string }
    | { kind: 'string'; text: string }
    /** A call, an index, a slice, a conversion or a constraint. */
    | { kind: 'apply'; prefix: Expression; associations: Association[] }
    | { kind: 'select'; prefix: Expression; name: string }
    | { kind: 'attribute'; prefix: Expression; name: string }
    | { kind: 'qualified' | 'constrained'; prefix: Expression; operand: Expression }
    | { kind: 'aggregate'; associations: Association[] }
    | { kind: 'operator'; name: string; operands: Expression[] }
    | { kind: 'range'; left: Expression; right: Expression; ascends: boolean }
    | { kind: 'others' }
    | { kind: 'open' }
  );

export type ExpressionOf<Kind extends Expression['kind']> = Expression & { kind: Kind };

export interface Association {
  /** None if it is positional. */
  choices: Expression[];
  value: Expression;
}

export interface ObjectDeclaration extends Named {
  kind: 'object';
  class?: string;
  mode: string;
  subtype: Expression;
  value?: Expression;
}

export interface Interface {
  generics: ObjectDeclaration[];
  ports: ObjectDeclaration[];
}

export interface SubprogramDeclaration extends Named {
  kind: 'subprogram';
  parameters: ObjectDeclaration[];
  result?: Expression;
  isImpure?: boolean;
  body?: { declarations: Declaration[]; statements: Statement[] };
}

export interface Binding {
  /** Or a configuration, since the two share their names. */
  entity: string;
  architecture?: string;
  /** The bindings that a configuration gives the instances within. */
  inner?: Declaration[];
}

export type Declaration =
  | ObjectDeclaration
  | SubprogramDeclaration
  | (Named &
      (
        | { kind: 'subtype'; subtype: Expression }
        | { kind: 'enumeration'; literals: string[] }
        | { kind: 'array'; indices: Expression[]; element: Expression }
        | { kind: 'record'; fields: ObjectDeclaration[] }
        | { kind: 'integer'; range: Expression }
        | { kind: 'alias'; subtype?: Expression; value: Expression }
        | ({ kind: 'component' } & Interface)
        | { kind: 'binding'; labels: string[]; binding: Binding }
        /** The bindings within the block or the generate statement of this name. */
        | { kind: 'configured'; inner: Declaration[] }
        | { kind: 'attribute'; targets: string[]; value: Expression }
        | { kind: 'use' | 'context'; path: string[] }
        | { kind: 'library' }
        | { kind: 'side'; labels: string[]; text: string }
        /** It is an error only if it is used. */
        | { kind: 'unsupported'; what: string }
      ));

export type Statement = { label?: Named; location: Location } & (
  | {
      kind: 'assign';
      isSignal: boolean;
      target: Expression;
      value: Expression;
      delay?: Location;
      isWaveform: boolean;
    }
  | { kind: 'if'; arms: { condition?: Expression; body: Statement[] }[] }
  | {
      kind: 'case';
      selector: Expression;
      isMatching: boolean;
      arms: { choices: Expression[]; body: Statement[] }[];
    }
  | {
      kind: 'loop';
      condition?: Expression;
      parameter?: Named;
      range?: Expression;
      body: Statement[];
    }
  | { kind: 'exit' | 'next'; loop?: string; condition?: Expression }
  | { kind: 'return'; value?: Expression }
  | { kind: 'wait'; signals: Expression[]; condition?: Expression; timeout?: Expression }
  | { kind: 'call'; call: Expression }
  | { kind: 'null' }
);

export type StatementOf<Kind extends Statement['kind']> = Statement & { kind: Kind };

export interface Region {
  declarations: Declaration[];
  statements: Concurrent[];
  /** The offset of `begin`, or of where it could stand. */
  begin: { at: number; isWritten: boolean };
}

export type Concurrent = { label?: Named; location: Location } &
  /** A concurrent assignment or call is a process that is sensitive to `all`. */
  (
    | {
        kind: 'process';
        sensitivity?: Expression[] | 'all';
        isImplicit?: boolean;
        /** The offset at which its declarations may start. */
        opening?: number;
        declarations: Declaration[];
        statements: Statement[];
      }
    | {
        kind: 'instance';
        component?: Expression;
        binding?: Binding;
        generics: Association[];
        ports: Association[];
      }
    | { kind: 'for'; parameter: Named; range: Expression; region: Region }
    /** A block is one with a single arm and no condition. */
    | { kind: 'if'; arms: { condition?: Expression; region: Region }[] }
  );

export type ConcurrentOf<Kind extends Concurrent['kind']> = Concurrent & { kind: Kind };

/** An architecture goes by the name of its entity, and `architecture` is its own. */
export interface Unit extends Named, Region, Interface {
  kind: 'entity' | 'architecture' | 'package' | 'body' | 'context' | 'configuration';
  architecture?: string;
  /** What a configuration stands for. */
  binding?: Binding;
  context: Declaration[];
}

/** A statement without a label is named after its line. */
export function nameOf({ label, location }: Statement | Concurrent, stem: 'loop' | 'line'): string {
  return label?.spelling ?? `${stem}${location.line}`;
}
