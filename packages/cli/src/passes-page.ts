/** The manual's page of passes, `docs/passes.md`. */
import type { Registry } from '@cosyra/core';
import { alternativesTo, factsOf, optionRows, thingsIn, type Thing } from './reference';

const OPENING = `# Passes

Every pass, reader, emitter, service and analysis that Cosyra ships, by plugin. \`npm run docs\` writes
this page from their declarations, and \`cosyra explain NAME\` prints the same.
[Plugins](plugins.md) explains the terms.`;

const code = (text: string): string => (text === '' ? '' : `\`${text}\``);

function printThing(thing: Thing, registry: Registry): string[] {
  const facts = [...factsOf(thing), ['alternatives', alternativesTo(thing, registry)] as const]
    .filter(([, values]) => values.length > 0)
    .map(([label, values]) => `- ${label}: ${values.map(code).join(', ')}`);
  const row = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  const options = optionRows(thing.options).map(({ name, type, fallback, description }) =>
    row([code(name), type, code(fallback), description]),
  );
  const heading = [row(['option', 'type', 'default', 'meaning']), '| --- | --- | --- | --- |'];
  return [
    `### ${code(thing.name)}${thing.noun === 'pass' ? '' : ` (${thing.noun})`}`,
    thing.summary,
    facts.join('\n'),
    options.length > 0 ? [...heading, ...options].join('\n') : '',
  ];
}

export function passesPage(registry: Registry): string {
  const things = thingsIn(registry);
  const plugins = [...new Set(things.map(({ plugin }) => plugin))].sort();
  const sections = plugins.flatMap((plugin) => [
    `## Plugin ${code(plugin)}`,
    ...things
      .filter((thing) => thing.plugin === plugin)
      .flatMap((thing) => printThing(thing, registry)),
  ]);
  return `${[OPENING, ...sections].filter((block) => block !== '').join('\n\n')}\n`;
}
