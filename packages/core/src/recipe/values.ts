/** Values on their way from a recipe or a command line, through parameters, to options. */
import { InputError, type Location } from '@cosyra/ir';
import type { Options, OptionsSchema } from '../contract';
import { isRecord } from '../data';
import { unknownName } from '../names';
import { completeOptions, parseValue, resolvePaths, typesOf, type ValueSchema } from '../options';
import type { Warn } from '../read/decode';
import type { YamlNode } from './yaml-node';

/** One `--set`. Text is parsed by the schema that it meets; any other value is taken as it is. */
export interface Setting {
  /** A parameter, or `STEP.OPTION`. */
  name: string;
  value: unknown;
}

/** A value, and where it came from. */
export interface Bound {
  /** Undefined for a parameter that has no default and was not set. */
  value: unknown;
  /** What its relative paths start from. */
  folder: string;
  /** Where a recipe wrote it. */
  location?: Location;
  /** The names of the settings that went into it. */
  settings: string[];
}

/** A flow's parameters. */
export type Scope = Map<string, Bound>;

export function lookUp(scope: Scope, name: string, location: Location): Bound {
  const bound = scope.get(name);
  if (!bound) throw new InputError(unknownName('parameter', name, scope.keys()), location);
  return bound;
}

/** Replaces each `$name` by the parameter's value. `$$` starts a text with a dollar sign. */
export function substitute(node: YamlNode, scope: Scope, folder: string): Bound {
  const { location } = node;
  const isReference = (value: unknown): value is string =>
    typeof value === 'string' && /^\$(?!\$)/.test(value);
  if (isReference(node.value)) return lookUp(scope, node.value.slice(1), location);

  const settings: string[] = [];
  const replace = (value: unknown): unknown => {
    if (isReference(value)) {
      const bound = lookUp(scope, value.slice(1), location);
      settings.push(...bound.settings);
      return bound.value;
    }
    if (typeof value === 'string') return value.replace(/^\$\$/, '$');
    if (Array.isArray(value)) return value.map(replace).filter((item) => item !== undefined);
    if (!isRecord(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, replace(item)]));
  };
  return { value: replace(node.value), folder, location, settings };
}

/** Reads all the settings of one name. Those of a list add up; otherwise the last one counts. */
export function bindSetting(
  name: string,
  given: unknown[],
  schema: ValueSchema,
  warn?: Warn,
): Bound {
  const values = given.map((each) => (typeof each === 'string' ? parseValue(each, schema) : each));
  const isList = typesOf(schema).includes('array') && values.every(Array.isArray);
  if (!isList && new Set(values).size > 1) {
    warn?.(`--set ${name} is given more than once; the last value, ${given.at(-1)}, is used`);
  }
  const value = resolvePaths(isList ? values.flat() : values.at(-1), schema, '.');
  return { value, folder: '.', settings: [name] };
}

/** The values that are present, with their paths made absolute. */
export function valuesOf(bounds: Scope, schemas: Record<string, ValueSchema>): Options {
  const present = [...bounds].filter(([, { value }]) => value !== undefined);
  return Object.fromEntries(
    present.map(([name, { value, folder }]) => [
      name,
      resolvePaths(value, schemas[name] ?? {}, folder),
    ]),
  );
}

/** Validates options, and blames a wrong one on the line or the `--set` that it came from. */
export function completeBound(
  bounds: Scope,
  schema: OptionsSchema | undefined,
  owner: string,
  location?: Location,
): Options {
  const given = valuesOf(bounds, (schema?.properties ?? {}) as Record<string, ValueSchema>);
  return completeOptions(given, schema, ({ name = '', message }) => {
    const bound = bounds.get(name);
    if (!bound || bound.location) {
      return new InputError(`in ${owner}: ${message}`, bound?.location ?? location);
    }
    return new InputError(`--set ${bound.settings[0]}: in ${owner}: ${message}`);
  });
}
