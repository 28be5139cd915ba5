/** `cosyra list`. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Catalogue } from '@cosyra/core';
import { installation } from './installation';
import { table, type Terminal } from './terminal';

interface ListFlags {
  json?: boolean;
  plugin?: string[];
}

type Kind = 'passes' | 'flows' | 'experiments' | 'readers' | 'services' | 'analyses';

const core = (): typeof import('@cosyra/core') => require('@cosyra/core');
const studies = (): typeof import('./compare') => require('./compare');

async function flows(plugins?: string[]): Promise<Catalogue['flows']> {
  if (plugins) return core().summariseFlows(await core().openRegistry({ plugins }));
  const path = join(installation().home, 'dist', 'catalogue.json');
  return (JSON.parse(readFileSync(path, 'utf8')) as Catalogue).flows;
}

export async function list(kind: Kind, flags: ListFlags, terminal: Terminal): Promise<void> {
  const print = (items: object[], rows: string[][]): void =>
    terminal.out(flags.json ? `${JSON.stringify(items, undefined, 2)}\n` : table(rows));
  if (kind === 'flows' || kind === 'experiments') {
    const all = kind === 'flows' ? await flows(flags.plugin) : studies().listExperiments();
    const firstSentence = (text: string): string => text.replace(/\s+/g, ' ').replace(/\. .*/, '.');
    return print(
      all,
      all.map(({ name, description }) => [name, firstSentence(description)]),
    );
  }
  const registry = await core().openRegistry({ plugins: flags.plugin });
  const entries = kind === 'passes' ? registry.runnables() : registry.all(kind);
  const items = entries.map(({ declaration, provider }) => ({
    ...declaration,
    plugin: provider.name,
  }));
  const rows = items.map((item) => [
    'token' in item ? `${item.token}: ${item.name}` : item.name,
    'extensions' in item ? (item.extensions as string[]).join(' ') : item.plugin,
    item.summary,
  ]);
  print(items, rows);
}
