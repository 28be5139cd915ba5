/** Options and parameters: their schemas, their text on a command line, and their validation. */
import { resolve } from 'node:path';
import type { Ajv, ErrorObject, ValidateFunction } from 'ajv';
import type { Options, OptionsSchema } from './contract';
import { isRecord, sameJson } from './data';
import { unknownName } from './names';

/** The part of JSON Schema that the core reads for itself. Ajv enforces the rest. */
export interface ValueSchema {
  type?: string | string[];
  description?: string;
  default?: unknown;
  enum?: unknown[];
  format?: string;
  items?: ValueSchema;
  properties?: Record<string, ValueSchema>;
  anyOf?: ValueSchema[];
  oneOf?: ValueSchema[];
  [keyword: string]: unknown;
}

export interface OptionProblem {
  /** The option at fault, unless the fault lies in their combination. */
  name?: string;
  message: string;
}

export function optionSchemas(schema: OptionsSchema | undefined): Record<string, ValueSchema> {
  return (schema?.properties ?? {}) as Record<string, ValueSchema>;
}

/** The JSON types that a schema admits; none if it does not say. */
export function typesOf(schema: ValueSchema): string[] {
  if (schema.type !== undefined) return [schema.type].flat();
  if (schema.enum) return [...new Set(schema.enum.map((value) => typeof value))];
  return (schema.anyOf ?? schema.oneOf ?? []).flatMap(typesOf);
}

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Reads text as the type that the schema asks for. Text that does not fit stays text. */
export function parseValue(text: string, schema: ValueSchema): unknown {
  const types = typesOf(schema);
  const admits = (type: string): boolean => types.length === 0 || types.includes(type);
  const word = text.trim().toLowerCase();
  if ((admits('number') || admits('integer')) && NUMBER.test(word)) return Number(word);
  if (admits('boolean') && (word === 'true' || word === 'false')) return word === 'true';
  if (types.includes('null') && word === 'null') return null;
  if (/^[[{]/.test(word) && (admits('object') || admits('array'))) {
    try {
      return JSON.parse(text);
    } catch {
      return text;
    }
  }
  if (!types.includes('array')) return text;
  return word === '' ? [] : text.split(',').map((item) => parseValue(item, schema.items ?? {}));
}

/** Makes every path in a value absolute. */
export function resolvePaths(value: unknown, schema: ValueSchema, folder: string): unknown {
  if (typeof value === 'string') {
    return schema.format === 'path' && value !== '' ? resolve(folder, value) : value;
  }
  if (Array.isArray(value)) {
    const items = { format: schema.format, ...schema.items };
    return value.map((item) => resolvePaths(item, items, folder));
  }
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      key,
      resolvePaths(item, schema.properties?.[key] ?? {}, folder),
    ]),
  );
}

let ajv: Ajv | undefined;
const validators = new Map<string, ValidateFunction>();

function compile(schema: ValueSchema): ValidateFunction {
  // Loading Ajv costs as much as a small compile, so it waits until there is a value to judge.
  ajv ??= new (require('ajv') as typeof import('ajv')).Ajv({
    meta: false,
    validateSchema: false,
    validateFormats: false,
    addUsedSchema: false,
    strict: false,
    strictNumbers: true,
    useDefaults: true,
    verbose: true,
    code: { optimize: false },
  });
  const key = JSON.stringify(schema);
  const validate = validators.get(key) ?? ajv.compile(schema);
  validators.set(key, validate);
  return validate;
}

/** Says what is wrong with a schema of options, their defaults included, if anything is. */
export function schemaProblem(schema: OptionsSchema): string | undefined {
  const { required: _, ...optional } = schema;
  try {
    const validate = compile(optional);
    const [error] = validate({}) ? [] : (validate.errors ?? []);
    return error?.instancePath ? `the default of ${describeError(error).message}` : undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

function describeError(error: ErrorObject): OptionProblem {
  const path = error.instancePath.split('/').slice(1);
  const subject = path.length > 0 ? `"${path.join('.')}"` : 'the options';
  const { keyword, params, data } = error;
  let message = `${subject} ${error.message}, not ${JSON.stringify(data)}`;
  if (keyword === 'required') {
    message = `"${[...path, params.missingProperty].join('.')}" needs a value`;
  } else if (keyword === 'enum') {
    const values = (params.allowedValues as unknown[]).map(String);
    message = unknownName('value', String(data), values, `for ${subject}`);
  } else if (keyword === 'additionalProperties') {
    const keys = Object.keys(optionSchemas(error.parentSchema));
    message = unknownName('key', params.additionalProperty as string, keys, `in ${subject}`);
  }
  return { name: path[0], message };
}

/** Whether the options are just the schema's own defaults, which need no judging. */
function areDefaults(options: Options, schema: OptionsSchema): boolean {
  const plain = ['type', 'properties', 'additionalProperties', 'description'];
  const schemas = optionSchemas(schema);
  return (
    Object.keys(schema).every((keyword) => plain.includes(keyword)) &&
    Object.entries(options).every(
      ([name, value]) => !isRecord(value) && sameJson(value, schemas[name]?.default),
    )
  );
}

/** Validates options and fills in their defaults. `refuse` makes the error for a wrong one. */
export function completeOptions(
  given: Options,
  schema: OptionsSchema = {},
  refuse: (problem: OptionProblem) => Error,
): Options {
  const options: Options = {};
  for (const [name, each] of Object.entries(optionSchemas(schema))) {
    const value = Object.hasOwn(given, name) ? given[name] : each.default;
    if (value !== undefined) options[name] = JSON.parse(JSON.stringify(value));
  }
  if (areDefaults(options, schema)) return options;
  const validate = compile(schema);
  if (!validate(options)) throw refuse(describeError((validate.errors as ErrorObject[])[0]));
  return options;
}
