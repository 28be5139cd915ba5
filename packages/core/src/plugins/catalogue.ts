/**
 * What plugins offer, as plain data. The build saves this for the built-in plugins, so that a flow
 * can be listed, explained and planned without loading any of them.
 */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Analysis, Emitter, PassDeclaration, Plugin, Reader, Service } from '../contract';

export interface Declarations {
  passes: PassDeclaration;
  readers: Omit<Reader, 'read' | 'recognises'> & { recognisesContent: boolean };
  emitters: Omit<Emitter, 'emit'>;
  services: Omit<Service<unknown>, 'create'>;
  analyses: Omit<Analysis<unknown>, 'compute'>;
}

export type Kind = keyof Declarations;

export type PluginDescription = { [Each in Kind]: Declarations[Each][] } & {
  name: string;
  /** What to `require` for a built-in plugin's code. */
  module?: string;
  flows: Record<string, string>;
};

export interface Catalogue {
  plugins: PluginDescription[];
  /** The recipes in the folder `flows` and in the built-in plugins. */
  flows: { name: string; description: string }[];
}

/** What one of each kind is called, the function that it has, and its other fields. */
export const KINDS = {
  passes: {
    singular: 'pass',
    hook: 'run',
    fields: ['name', 'summary', 'needs', 'provides', 'invalidates', 'honours', 'options'],
  },
  readers: {
    singular: 'reader',
    hook: 'read',
    fields: ['name', 'summary', 'extensions', 'provides', 'options'],
  },
  emitters: {
    singular: 'emitter',
    hook: 'emit',
    fields: ['name', 'summary', 'needs', 'options', 'automatic'],
  },
  services: {
    singular: 'service',
    hook: 'create',
    fields: ['name', 'summary', 'token', 'isDefault'],
  },
  analyses: { singular: 'analysis', hook: 'compute', fields: ['name', 'summary', 'needs'] },
} as const;

export const KIND_NAMES = Object.keys(KINDS) as Kind[];

function declare(kind: Kind, thing: object): object {
  const source = ('declaration' in thing ? thing.declaration : thing) as Record<string, unknown>;
  const fields = KINDS[kind].fields.filter((field) => source[field] !== undefined);
  return {
    ...Object.fromEntries(fields.map((field) => [field, source[field]])),
    ...(kind === 'readers' && { recognisesContent: source.recognises !== undefined }),
  };
}

export function describePlugin(plugin: Plugin, module?: string): PluginDescription {
  const lists = KIND_NAMES.map((kind) => [
    kind,
    (plugin[kind] ?? []).map((thing) => declare(kind, thing)),
  ]);
  return { name: plugin.name, module, ...Object.fromEntries(lists), flows: plugin.flows ?? {} };
}

/** The catalogue of an installation. It is empty in a checkout that has not been built. */
export function readCatalogue(home: string): Catalogue {
  const path = join(home, 'dist', 'catalogue.json');
  if (!existsSync(path)) return { plugins: [], flows: [] };
  return JSON.parse(readFileSync(path, 'utf8')) as Catalogue;
}
