/** Holds a plugin to the contract, which JavaScript's lack of types would otherwise not. */
import { InputError, isViewName, viewNames, type Location } from '@cosyra/ir';
import type { Plugin } from '../contract';
import { isRecord, isStringList } from '../data';
import { unknownName } from '../names';
import { schemaProblem } from '../options';
import { KIND_NAMES, KINDS, type Kind } from './catalogue';

/** A name has to fit into `--use STEP=PASS`, `--set STEP.OPTION=VALUE` and file names. */
export const NAME = /^[A-Za-z0-9][\w-]*$/;

const LISTS = ['needs', 'provides', 'invalidates', 'honours', 'extensions'];

const REQUIRED: Record<Kind, string[]> = {
  passes: [],
  readers: ['extensions', 'provides'],
  emitters: [],
  services: ['token'],
  analyses: ['needs'],
};

function optionsProblem(options: unknown): string | undefined {
  if (!isRecord(options) || (Object.keys(options).length > 0 && !isRecord(options.properties))) {
    return 'it must be a JSON Schema such as { type: "object", properties: { ... } }';
  }
  return schemaProblem(options);
}

function* problemsOf(kind: Kind, thing: unknown): Generator<string> {
  const { hook, fields } = KINDS[kind];
  const isClass = kind === 'passes' && typeof thing === 'function';
  const declared = isClass ? (thing as { declaration?: unknown }).declaration : thing;
  if (!isRecord(declared)) {
    return yield isClass ? 'a class needs a static "declaration"' : 'it must be an object';
  }
  if (typeof declared.name !== 'string' || !NAME.test(declared.name)) {
    yield 'it needs a "name" of letters, digits and hyphens';
  }
  if (typeof declared.summary !== 'string') yield 'it needs a "summary" of one sentence';
  if (!isClass && typeof declared[hook] !== 'function') yield `it needs a function "${hook}"`;
  for (const [key, value] of Object.entries(declared)) {
    if (typeof value === 'function' || value === undefined) continue;
    if (!(fields as readonly string[]).includes(key)) yield unknownName('key', key, fields);
    if (LISTS.includes(key) && !isStringList(value)) yield `"${key}" must be a list of names`;
  }
  for (const key of REQUIRED[kind]) if (declared[key] === undefined) yield `it needs "${key}"`;

  const { extensions = [], needs = [], automatic, options } = declared;
  if ((extensions as string[]).some((each) => !/^\.[^A-Z]+$/.test(each))) {
    yield '"extensions" must be in lower case, with the dot';
  }
  const notView = kind === 'analyses' && (needs as string[]).find((need) => !isViewName(need));
  if (notView) yield unknownName('view', notView, viewNames());
  if (automatic !== undefined && automatic !== 'on-success' && automatic !== 'always') {
    yield '"automatic" must be "on-success" or "always"';
  }
  const problem = options !== undefined && optionsProblem(options);
  if (problem) yield `"options" is wrong: ${problem}`;
}

export function validatePlugin(plugin: unknown, location?: Location): asserts plugin is Plugin {
  if (!isRecord(plugin) || typeof plugin.name !== 'string' || plugin.name === '') {
    throw new InputError(
      'this is not a plugin; export definePlugin({ name, passes }) as the default export or as ' +
        'module.exports',
      location,
    );
  }
  const refuse = (message: string): InputError =>
    new InputError(`in plugin "${plugin.name}": ${message}`, location);

  const keys = ['name', ...KIND_NAMES, 'flows'];
  const unknown = Object.keys(plugin).find((key) => !keys.includes(key));
  if (unknown !== undefined) throw refuse(unknownName('key', unknown, keys));
  const { flows = {} } = plugin;
  if (!isRecord(flows) || !isStringList(Object.values(flows))) {
    throw refuse('"flows" must map the name of each flow to its YAML text');
  }
  for (const kind of KIND_NAMES) {
    const things = plugin[kind] ?? [];
    if (!Array.isArray(things)) throw refuse(`"${kind}" must be a list`);
    for (const [index, thing] of things.entries()) {
      const [problem] = problemsOf(kind, thing);
      const name = thing?.name ? `"${thing.name}"` : `number ${index + 1}`;
      if (problem !== undefined) throw refuse(`${KINDS[kind].singular} ${name}: ${problem}`);
    }
  }
}
