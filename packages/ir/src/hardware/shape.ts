/**
 * The layout of hardware as data. Expressions and statements nest, so their shapes go one level
 * deep, and the checker applies them as it descends.
 */
import { DEEPEST_MEMORY } from '../functions/model';
import { BITS, FORMAT_PART, range } from '../functions/shape';
import { indexWidth, OPERATORS } from '../operators';
import { INDEX, isObject, listOf, LOCATION, NAME, oneOf, record, tableOf } from '../records/shape';
import type { ScalarShape, Shape } from '../records/shape';
import type * as Model from './model';

/** The widest vector that every Verilog tool must take. */
const WIDTH = range(1, 65536);

const TEXT: ScalarShape = {
  kind: 'text',
  expected: 'text',
  accepts: (value) => typeof value === 'string',
};
const TRACE = { comment: TEXT, location: LOCATION };

function ofKind(expected: string, kinds: string[]): ScalarShape {
  return {
    kind: 'text',
    expected: `${expected} (kind ${kinds.join(', ')})`,
    accepts: (value) => isObject(value) && kinds.includes(value.kind as string),
  };
}

const EXPRESSION = ofKind('an expression', ['signal', 'literal', 'apply', 'choice']);
const LABELS = listOf(ofKind('a literal', ['literal']));
const BODY = listOf(ofKind('a statement', ['assign', 'if', 'case', 'print']));

const OPTIONAL =
  'comment location origin protocol stepPort externalMemories readData write low'.split(' ');

function fields<Data>(noun: string, shapes: Record<keyof Data, Shape>, optional = OPTIONAL): Shape {
  const required = Object.keys(shapes).filter((key) => !optional.includes(key));
  return record<Data>(noun, shapes, required as (keyof Data & string)[]);
}

const TYPED = { kind: NAME, width: WIDTH };

export const EXPRESSION_SHAPES: Record<Model.Expression['kind'], Shape> = {
  signal: fields<Model.Signal>('a signal', { ...TYPED, name: NAME }),
  literal: fields<Model.Literal>('a literal', { ...TYPED, value: BITS, name: NAME }, ['name']),
  apply: fields<Model.Applied>('an operator', {
    ...TYPED,
    operator: oneOf(OPERATORS),
    operands: listOf(EXPRESSION),
    low: INDEX,
  }),
  choice: fields<Model.Choice>('a choice', {
    ...TYPED,
    selector: EXPRESSION,
    arms: listOf(fields('an arm', { when: LABELS, value: EXPRESSION })),
    otherwise: EXPRESSION,
  }),
};

const STATEMENT = { kind: NAME, ...TRACE };

export const STATEMENT_SHAPES: Record<Model.Statement['kind'], Shape> = {
  assign: fields<Model.Assignment>('an assignment', {
    ...STATEMENT,
    register: NAME,
    value: EXPRESSION,
  }),
  if: fields<Model.IfStatement>('an if statement', {
    ...STATEMENT,
    condition: EXPRESSION,
    body: BODY,
    otherwise: BODY,
  }),
  case: fields<Model.CaseStatement>('a case statement', {
    ...STATEMENT,
    selector: EXPRESSION,
    arms: listOf(fields<Model.CaseArm>('an arm', { when: LABELS, body: BODY, ...TRACE })),
    otherwise: BODY,
  }),
  print: fields<Model.PrintStatement>('a print statement', {
    ...STATEMENT,
    format: listOf(FORMAT_PART),
    operands: listOf(EXPRESSION),
  }),
};

const NAMED = { name: NAME, ...TRACE };

const PORT = fields<Model.Port>('a port', {
  name: NAME,
  direction: oneOf(['input', 'output']),
  width: WIDTH,
});

const REGISTER = fields<Model.Register>('a register', {
  ...NAMED,
  width: WIDTH,
  reset: BITS,
  origin: NAME,
});

const RAM_PORT = fields<Model.RamPort>('a port', {
  address: EXPRESSION,
  readData: NAME,
  write: fields('a write', { enable: EXPRESSION, data: EXPRESSION }),
});

const RAM = fields<Model.Ram>('a memory', {
  ...NAMED,
  width: WIDTH,
  addressWidth: range(1, indexWidth(DEEPEST_MEMORY)),
  contents: listOf(BITS),
  ports: listOf(RAM_PORT),
  origin: NAME,
});

const INSTANCE = fields<Model.Instance>('an instance', {
  ...NAMED,
  module: NAME,
  inputs: tableOf(EXPRESSION),
  outputs: tableOf(NAME),
});

const MODULE = fields<Model.Module>('a module', {
  ...NAMED,
  protocol: oneOf(['call']),
  stepPort: NAME,
  ports: listOf(PORT),
  wires: listOf(fields<Model.Wire>('a wire', { ...NAMED, value: EXPRESSION })),
  registers: listOf(REGISTER),
  memories: listOf(RAM),
  externalMemories: listOf(RAM),
  instances: listOf(INSTANCE),
  clocked: BODY,
});

export const HARDWARE_SHAPE = fields<Model.Hardware>('hardware', {
  top: NAME,
  modules: listOf(MODULE),
});
