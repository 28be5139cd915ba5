/**
 * Describes the layout of plain data once, for the shape check, the YAML reader and the YAML
 * printer. A field that a shape does not list is refused by the first two, so none is ever ignored.
 */
import type { Problem } from '../diagnostics';
import { adviseName, Problems } from './names';

export type Shape =
  | ScalarShape
  | { kind: 'location' }
  | { kind: 'list'; item: Shape }
  | { kind: 'table'; value: Shape }
  | RecordShape;

export interface ScalarShape {
  kind: 'text' | 'number' | 'flag';
  /** Completes "must be ...". */
  expected: string;
  accepts(value: unknown): boolean;
}

export interface RecordShape {
  kind: 'record';
  /** With its article, for messages. */
  noun: string;
  fields: Map<string, Shape>;
  required: string[];
  /** In YAML, a lone scalar stands for a record with just this field. */
  shorthand?: string;
}

function numberShape(expected: string, accepts: (value: number) => boolean): ScalarShape {
  return {
    kind: 'number',
    expected,
    accepts: (value) =>
      typeof value === 'number' && value <= Number.MAX_SAFE_INTEGER && accepts(value),
  };
}

export const AMOUNT = numberShape('a number from 0 to 2^53', (value) => value >= 0);
export const RATE = numberShape('a number from 1e-15 to 2^53', (value) => value >= 1e-15);
export const SHARE = numberShape('a number from 0 to 1', (value) => value >= 0 && value <= 1);
export const INDEX = numberShape(
  'a whole number',
  (value) => Number.isInteger(value) && value >= 0,
);
export const COUNT = numberShape(
  'a whole number from 1',
  (value) => Number.isInteger(value) && value >= 1,
);
/** Sums of amounts, which may be larger than any one of them. */
export const INSTANT: ScalarShape = {
  kind: 'number',
  expected: 'a finite number that is not negative',
  accepts: (value) => typeof value === 'number' && value >= 0 && value < Infinity,
};
export const NAME: ScalarShape = {
  kind: 'text',
  expected: 'a name',
  accepts: (value) => typeof value === 'string' && value !== '',
};
export const FLAG: ScalarShape = {
  kind: 'flag',
  expected: 'true or false',
  accepts: (value) => typeof value === 'boolean',
};
export const SIGNED: ScalarShape = {
  kind: 'number',
  expected: 'a finite number',
  accepts: (value) => Number.isFinite(value),
};
export const ATTRIBUTES = tableOf(SIGNED);
export const LOCATION: Shape = { kind: 'location' };

export function oneOf(values: readonly string[]): ScalarShape {
  return {
    kind: 'text',
    expected: `one of ${values.join(', ')}`,
    accepts: (value) => values.includes(value as string),
  };
}

export function listOf(item: Shape): Shape {
  return { kind: 'list', item };
}

/** A mapping whose keys are names. */
export function tableOf(value: Shape): Shape {
  return { kind: 'table', value };
}

/** The fields print in the order given. The type makes sure that none of `Data` is forgotten. */
export function record<Data>(
  noun: string,
  fields: Record<keyof Data, Shape>,
  required: (keyof Data & string)[] = [],
): RecordShape {
  return { kind: 'record', noun, fields: new Map(Object.entries(fields)), required };
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Finds where `data` departs from `shape`. `root` names it in messages. */
export function checkShape(data: unknown, shape: Shape, root: string): Problem[] {
  if (testOf(shape)(data)) return [];
  const problems = new Problems();
  const path: (string | number)[] = [];

  function complain(what: () => string): void {
    const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
    problems.add(() => `${root}${steps.join('')} ${what()}`);
  }

  function descend(step: string | number, value: unknown, shape: Shape): void {
    path.push(step);
    visit(value, shape);
    path.pop();
  }

  function visitRecord(value: Record<string, unknown>, { fields, required }: RecordShape): void {
    for (const key of required) if (value[key] === undefined) complain(() => `lacks '${key}'`);
    for (const key of Object.keys(value)) {
      if (value[key] === undefined) continue;
      const field = fields.get(key);
      if (field) descend(key, value[key], field);
      else complain(() => `has an unknown field '${key}'; ${adviseName(key, [...fields.keys()])}`);
    }
  }

  function visit(value: unknown, shape: Shape): void {
    const expect = (what: string) => complain(() => `must be ${what}, not ${describe(value)}`);
    switch (shape.kind) {
      case 'location':
        if (!isLocation(value)) expect('a source location');
        return;
      case 'list':
        if (!Array.isArray(value)) return expect('a list');
        for (let index = 0; index < value.length; index++) descend(index, value[index], shape.item);
        return;
      case 'table':
        if (!isObject(value)) return expect('an object');
        for (const key of Object.keys(value)) descend(key, value[key], shape.value);
        return;
      case 'record':
        return isObject(value) ? visitRecord(value, shape) : expect(shape.noun);
      default:
        if (!shape.accepts(value)) expect(shape.expected);
    }
  }

  visit(data, shape);
  return problems.found;
}

type Test = (value: unknown) => boolean;

const TESTS = new WeakMap<Shape, Test>();

/** Says only whether data has a shape, which is far quicker than keeping track of where it departs. */
function testOf(shape: Shape): Test {
  if (!TESTS.has(shape)) {
    // A shape may contain itself.
    TESTS.set(shape, (value) => testOf(shape)(value));
    TESTS.set(shape, makeTest(shape));
  }
  return TESTS.get(shape)!;
}

function makeTest(shape: Shape): Test {
  switch (shape.kind) {
    case 'location':
      return isLocation;
    case 'list': {
      const test = testOf(shape.item);
      return (value) => {
        if (!Array.isArray(value)) return false;
        for (let at = 0; at < value.length; at++) if (!test(value[at])) return false;
        return true;
      };
    }
    case 'table': {
      const test = testOf(shape.value);
      return (value) => isObject(value) && Object.values(value).every((each) => test(each));
    }
    case 'record':
      return makeRecordTest(shape);
    default:
      return (value) => shape.accepts(value);
  }
}

function makeRecordTest({ fields, required }: RecordShape): Test {
  const tests = new Map(
    [...fields].map(([key, field]) => [
      key,
      { test: testOf(field), isRequired: required.includes(key) },
    ]),
  );
  return (value) => {
    if (!isObject(value)) return false;
    let missing = required.length;
    for (const key in value) {
      const item = value[key];
      if (item === undefined) continue;
      const field = tests.get(key);
      if (!field?.test(item)) return false;
      if (field.isRequired) missing--;
    }
    return missing === 0;
  };
}

function isLocation(value: unknown): boolean {
  return (
    isObject(value) &&
    typeof value.file === 'string' &&
    (value.line === undefined || Number.isInteger(value.line)) &&
    (value.column === undefined || Number.isInteger(value.column))
  );
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (isObject(value)) return 'an object';
  return typeof value === 'string' ? `'${value}'` : String(value);
}

/** Reads a decimal number, or gives NaN. Unlike `Number`, it takes no blanks and no other base. */
export function parseDecimal(text: string): number {
  return /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) + 0 : NaN;
}

/** What a text stands for in a field of this shape, which may yet refuse it. */
export function parseScalar(text: string, { kind }: ScalarShape): unknown {
  if (kind === 'number') return parseDecimal(text);
  return kind === 'flag' && /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : text;
}
