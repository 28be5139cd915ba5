/** Everything that one run can name: passes, readers, emitters, services, analyses and flows. */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, type Location } from '@cosyra/ir';
import type { PassDeclaration, Plugin, SourceFile } from '../contract';
import { findHome } from '../home';
import { unknownName } from '../names';
import { optionSchemas, type ValueSchema } from '../options';
import { readSource } from '../read/decode';
import {
  describePlugin,
  KIND_NAMES,
  KINDS,
  readCatalogue,
  type Catalogue,
  type Declarations,
  type Kind,
  type PluginDescription,
} from './catalogue';
import { corePlugin } from './core-plugin';
import { findPlugin, importPlugin } from './load';
import { validatePlugin } from './validate';

export interface Provider {
  name: string;
  isBuiltIn: boolean;
  /** The file of a third-party plugin. */
  path?: string;
}

export interface Entry<Of extends Kind = Kind> {
  kind: Of;
  declaration: Declarations[Of];
  provider: Provider;
  /** Gives the code, loading its plugin the first time. */
  load(): NonNullable<Plugin[Of]>[number];
}

/** What a step can name. The manager itself carries out `read`. */
export type Runnable =
  | Entry<'passes'>
  | Entry<'emitters'>
  | { kind: 'read'; declaration: PassDeclaration; provider: Provider };

interface Member {
  description: PluginDescription;
  provider: Provider;
  plugin?: Plugin;
}

export class Registry {
  private members: Member[];

  constructor(
    readonly home = findHome(),
    catalogue: Catalogue = readCatalogue(home),
  ) {
    this.members = [describePlugin(corePlugin), ...catalogue.plugins].map((description) => ({
      description,
      provider: { name: description.name, isBuiltIn: true },
    }));
    this.members[0].plugin = corePlugin;
  }

  /** The files of the third-party plugins. */
  get pluginPaths(): string[] {
    return this.members.flatMap(({ provider }) => provider.path ?? []);
  }

  /** Adds a plugin by path or package, unless it is there already. */
  async load(name: string, folder = '.', location?: Location): Promise<void> {
    const path = findPlugin(name, folder, this.home, location);
    if (!this.pluginPaths.includes(path)) this.add(await importPlugin(path), path);
  }

  add(plugin: unknown, path?: string): void {
    if (this.members.some((member) => member.plugin === plugin && plugin !== undefined)) return;
    const location = path === undefined ? undefined : { file: path };
    validatePlugin(plugin, location);
    const description = describePlugin(plugin);
    const members = [
      ...this.members,
      { description, plugin, provider: { name: plugin.name, isBuiltIn: false, path } },
    ];
    this.refuseClashes(members, location);
    this.members = members;
  }

  refuseClashes(members = this.members, location?: Location): void {
    const owners = new Map([['pass "read"', 'core']]);
    for (const flow of this.shippedFlows()) owners.set(`flow "${flow}"`, 'core');
    for (const { description } of members) {
      for (const claim of claimsOf(description)) {
        const owner = owners.get(claim);
        if (owner !== undefined) {
          throw new InputError(
            `the name of ${claim} in plugin "${description.name}" is already taken by plugin ` +
              `"${owner}"; rename it`,
            location,
          );
        }
        owners.set(claim, description.name);
      }
    }
  }

  all<Of extends Kind>(kind: Of): Entry<Of>[] {
    return this.members.flatMap((member) =>
      (member.description[kind] as Declarations[Of][]).map((declaration) => ({
        kind,
        declaration,
        provider: member.provider,
        load: () => loadThing(member, kind, declaration),
      })),
    );
  }

  runnables(): Runnable[] {
    const { provider } = this.members[0];
    const read = { kind: 'read', declaration: this.declareRead(), provider } as const;
    return [read, ...this.all('passes'), ...this.all('emitters')];
  }

  runnable(name: string, location?: Location): Runnable {
    const runnables = this.runnables();
    const found = runnables.find(({ declaration }) => declaration.name === name);
    if (found) return found;
    const names = runnables.map(({ declaration }) => declaration.name);
    throw new InputError(unknownName('pass', name, names), location);
  }

  private declareRead(): PassDeclaration {
    const readers = this.all('readers').map(({ declaration }) => declaration);
    const properties: Record<string, ValueSchema> = {
      reader: {
        enum: readers.map(({ name }) => name),
        description: 'Reads every input with this reader, whatever its extension.',
      },
    };
    for (const { options } of readers) {
      for (const [name, schema] of Object.entries(optionSchemas(options))) {
        const known = properties[name];
        // Where readers differ over an option, the one that is selected has the last word.
        properties[name] = known
          ? { description: known.description, format: known.format, anyOf: [known, schema] }
          : schema;
      }
    }
    return {
      name: 'read',
      summary: 'Reads the inputs, choosing a reader for each by its extension and content.',
      options: { type: 'object', properties },
    };
  }

  private shippedFlows(): string[] {
    const folder = join(this.home, 'flows');
    const files = existsSync(folder) ? readdirSync(folder).sort() : [];
    return files.filter((file) => file.endsWith('.yaml')).map((file) => file.slice(0, -5));
  }

  flowNames(): string[] {
    const inPlugins = this.members.flatMap(({ description }) => Object.keys(description.flows));
    return [...this.shippedFlows(), ...inPlugins];
  }

  /** The recipe of a shipped flow, or of a plugin's. */
  flow(name: string): (SourceFile & { isBuiltIn: boolean }) | undefined {
    if (this.shippedFlows().includes(name)) {
      return { ...readSource(join(this.home, 'flows', `${name}.yaml`)), isBuiltIn: true };
    }
    const member = this.members.find(({ description }) => Object.hasOwn(description.flows, name));
    if (!member) return undefined;
    const { path, isBuiltIn } = member.provider;
    const text = member.description.flows[name];
    return { path: `${path ?? member.provider.name}#${name}`, text, isBuiltIn };
  }
}

/** The names that a plugin takes. Passes and emitters share theirs, since a step names either. */
function claimsOf(description: PluginDescription): string[] {
  const claims = KIND_NAMES.flatMap((kind) =>
    description[kind].map((each) => {
      const token = 'token' in each ? `${each.token} ` : '';
      return `${token}${kind === 'emitters' ? 'pass' : KINDS[kind].singular} "${each.name}"`;
    }),
  );
  const flows = Object.keys(description.flows).map((name) => `flow "${name}"`);
  return [`plugin "${description.name}"`, ...claims, ...flows];
}

function loadThing<Of extends Kind>(
  member: Member,
  kind: Of,
  declaration: Declarations[Of],
): NonNullable<Plugin[Of]>[number] {
  const { description } = member;
  member.plugin ??= (require(description.module as string) as { default: Plugin }).default;
  const token = (each: object): unknown => ('token' in each ? each.token : undefined);
  const index = describePlugin(member.plugin)[kind].findIndex(
    (each) => each.name === declaration.name && token(each) === token(declaration),
  );
  const thing = member.plugin[kind]?.[index];
  if (!thing) throw new Error(`the catalogue of plugin "${description.name}" is stale; rebuild`);
  return thing;
}
