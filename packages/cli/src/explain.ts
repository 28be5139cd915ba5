/** `cosyra explain`: everything of one name, from its declaration. */
import { checkFlow, InputError, openRegistry, printPlan, unknownName } from '@cosyra/core';
import type { OptionsSchema, Registry } from '@cosyra/core';
import { alternativesTo, factsOf, optionRows, thingsIn, type Thing } from './reference';
import { table, type Terminal } from './terminal';

function printOptions(heading: string, schema: OptionsSchema | undefined): string {
  const rows = optionRows(schema).map(({ name, type, fallback, description }) => [
    fallback === '' ? name : `${name}=${fallback}`,
    type,
    description,
  ]);
  return rows.length > 0 ? `\n${heading}:\n${table(rows, '  ')}` : '';
}

function printThing(thing: Thing, registry: Registry): string {
  const { noun, name, plugin, summary, options } = thing;
  const facts = [...factsOf(thing), ['alternatives', alternativesTo(thing, registry)] as const]
    .filter(([, values]) => values.length > 0)
    .map(([label, values]) => [`${label}:`, values.join(', ')]);
  const details = facts.length > 0 ? `\n${table(facts)}` : '';
  return `${name}: ${noun} of plugin "${plugin}"\n${summary}\n${details}${printOptions('options', options)}`;
}

async function printFlow(flow: string, plugins?: string[]): Promise<string> {
  const plan = await checkFlow({ flow, plugins });
  const { name, description } = plan.recipe;
  const properties = Object.fromEntries(
    [...plan.parameters].map(([key, { schema }]) => [key, schema]),
  );
  const opening = `${name}: flow\n${description && `${description}\n`}`;
  return `${opening}${printOptions('parameters', { properties })}\nsteps:\n${printPlan(plan)}`;
}

export async function explain(
  name: string,
  { plugin }: { plugin?: string[] },
  terminal: Terminal,
): Promise<void> {
  const registry = await openRegistry({ plugins: plugin });
  const things = thingsIn(registry);
  const texts = things
    .filter((thing) => thing.name === name || thing.token === name)
    .map((thing) => printThing(thing, registry));
  if (registry.flowNames().includes(name) || /[./\\]/.test(name)) {
    texts.unshift(await printFlow(name, plugin));
  }
  if (texts.length === 0) {
    const names = [...registry.flowNames(), ...things.map((thing) => thing.name)];
    throw new InputError(unknownName('flow or pass', name, names));
  }
  terminal.out(texts.join('\n'));
}
