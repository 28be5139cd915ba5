/** Declarations in words, for `cosyra explain` and for the manual's page of passes. */
import type { OptionsSchema, PassDeclaration, Registry } from '@cosyra/core';

export interface Thing extends PassDeclaration {
  noun: 'pass' | 'emitter' | 'reader' | 'service' | 'analysis';
  plugin: string;
  extensions?: readonly string[];
  automatic?: string;
  token?: string;
  isDefault?: boolean;
}

export interface OptionRow {
  name: string;
  type: string;
  /** The default, or nothing. */
  fallback: string;
  description: string;
}

interface Schema {
  type?: string | string[];
  format?: string;
  enum?: unknown[];
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
  default?: unknown;
  description?: string;
}

const NOUNS = {
  read: 'pass',
  passes: 'pass',
  emitters: 'emitter',
  readers: 'reader',
  services: 'service',
  analyses: 'analysis',
} as const;

export function thingsIn(registry: Registry): Thing[] {
  const others = (['readers', 'services', 'analyses'] as const).flatMap((kind) =>
    registry.all(kind),
  );
  return [...registry.runnables(), ...others].map(({ kind, declaration, provider }) => ({
    ...declaration,
    noun: NOUNS[kind],
    plugin: provider.name,
  }));
}

/** Labelled lists, some of them empty. */
export function factsOf(thing: Thing): [string, readonly string[]][] {
  const { extensions = [], needs = [], provides = [], invalidates = [], honours } = thing;
  return [
    ['extensions', extensions],
    [thing.isDefault ? 'default for' : 'serves as', thing.token ? [thing.token] : []],
    ['needs', needs],
    ['provides', provides],
    ['invalidates', invalidates],
    ['honours', honours?.length === 0 ? ['no optional feature'] : (honours ?? [])],
    ['automatic', thing.automatic ? [thing.automatic] : []],
  ];
}

/** The other passes in the same role. Those that provide nothing share no role. */
export function alternativesTo(thing: Thing, registry: Registry): string[] {
  const role = ({ needs = [], provides = [] }: Thing): string =>
    JSON.stringify([needs.toSorted(), provides.toSorted()]);
  if (thing.noun !== 'pass' || !thing.provides?.length) return [];
  return thingsIn(registry)
    .filter(
      (other) => other.noun === 'pass' && other.name !== thing.name && role(other) === role(thing),
    )
    .map(({ name }) => name);
}

function describeType(schema: Schema): string {
  const choices = schema.anyOf ?? schema.oneOf;
  if (schema.enum) return schema.enum.join(' or ');
  if (choices) return [...new Set(choices.map(describeType))].join(' or ');
  if (schema.type === 'array')
    return `list of ${describeType({ format: schema.format, ...schema.items })}`;
  return schema.format === 'path' ? 'path' : [schema.type ?? 'any'].flat().join(' or ');
}

export function optionRows(options: OptionsSchema | undefined): OptionRow[] {
  return Object.entries((options?.properties ?? {}) as Record<string, Schema>).map(
    ([name, schema]) => ({
      name,
      type: describeType(schema),
      fallback:
        typeof schema.default === 'string'
          ? schema.default
          : (JSON.stringify(schema.default) ?? ''),
      description: schema.description?.replace(/\s+/g, ' ').trim() ?? '',
    }),
  );
}
