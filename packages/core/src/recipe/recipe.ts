/** A recipe as it is written: its keys and their shapes, before any name is looked up. */
import { dirname, parse } from 'node:path';
import { InputError, type Location } from '@cosyra/ir';
import type { SourceFile } from '../contract';
import { digest } from '../data';
import { unknownName } from '../names';
import type { ValueSchema } from '../options';
import { NAME } from '../plugins/validate';
import { YamlNode } from './yaml-node';

export const DEFAULT_ROUNDS = 10;

export const PARAMETER_TYPES = ['string', 'integer', 'number', 'boolean', 'array', 'object'];

const RECIPE_KEYS = 'name description plugins params services steps seed inputs'.split(' ');

const STEP_KEYS = {
  pass: ['pass', 'id', 'with', 'if'],
  flow: ['flow', 'id', 'with', 'if'],
  repeat: ['repeat', 'id', 'limit', 'if'],
};

const SCHEMA_KEYWORDS = [
  'type default description title examples enum const format pattern minLength maxLength',
  'minimum maximum exclusiveMinimum exclusiveMaximum multipleOf anyOf oneOf allOf not',
  'items minItems maxItems uniqueItems properties required additionalProperties',
].flatMap((line) => line.split(' '));

export interface Recipe {
  name: string;
  description: string;
  path: string;
  /** Of its text. */
  digest: string;
  /** What its relative paths start from. */
  folder: string;
  plugins: YamlNode[];
  parameters: Map<string, { schema: ValueSchema; location: Location }>;
  services: Map<string, YamlNode>;
  steps: RecipeStep[];
  seed?: number;
  /** Inputs that the recipe carries inside it, as a reproducer does. */
  inputs: SourceFile[];
}

export type RecipeStep = { id?: string; condition?: YamlNode; location: Location } & (
  | { kind: 'pass' | 'flow'; name: string; with: Map<string, YamlNode> }
  | { kind: 'repeat'; limit: number; steps: RecipeStep[] }
);

function readStep(node: YamlNode): RecipeStep {
  if (typeof node.value === 'string') throw node.error(`write this step "pass: ${node.value}"`);
  const all = node.mapping('a step', [...new Set(Object.values(STEP_KEYS).flat())]);
  const kinds = (['pass', 'flow', 'repeat'] as const).filter((kind) => all.has(kind));
  if (kinds.length !== 1) throw node.error('a step needs exactly one of "pass", "flow", "repeat"');

  const [kind] = kinds;
  const fields = node.mapping(`a "${kind}" step`, STEP_KEYS[kind]);
  const main = fields.get(kind) as YamlNode;
  const id = fields.get('id')?.text('"id"');
  if (id !== undefined && !id.split('/').every((part) => NAME.test(part))) {
    throw fields.get('id')?.error('an id is made of letters, digits, hyphens and underscores');
  }
  const common = { id, condition: fields.get('if'), location: main.location };
  if (kind === 'repeat') {
    const limit = fields.get('limit')?.integer('"limit"', 1) ?? DEFAULT_ROUNDS;
    return { ...common, kind, limit, steps: readSteps(main, '"repeat"') };
  }
  const options = fields.get('with')?.mapping('"with"') ?? new Map();
  return { ...common, kind, name: main.text(`"${kind}"`), with: options };
}

function readSteps(node: YamlNode, what: string): RecipeStep[] {
  const steps = node.list(what).map(readStep);
  if (steps.length === 0) throw node.error(`${what} needs at least one step`);
  return steps;
}

function readParameter(name: string, node: YamlNode): { schema: ValueSchema; location: Location } {
  if (!NAME.test(name)) {
    const message = "a parameter's name is made of letters, digits, hyphens and underscores";
    throw new InputError(message, node.keyLocation);
  }
  if (typeof node.value !== 'object') {
    const example = `{ type: ${typeof node.value}, default: ${JSON.stringify(node.value)} }`;
    throw node.error(`a parameter is described by a schema, such as ${example}`);
  }
  const type = node.mapping(`parameter "${name}"`, SCHEMA_KEYWORDS).get('type');
  for (const each of type ? [type.value].flat().map(String) : []) {
    if (!PARAMETER_TYPES.includes(each))
      throw type?.error(unknownName('type', each, PARAMETER_TYPES));
  }
  return { schema: (node.value ?? {}) as ValueSchema, location: node.location };
}

function readInput(node: YamlNode): SourceFile {
  const fields = node.mapping('an input', ['path', 'text']);
  const [path, text] = ['path', 'text'].map((key) => fields.get(key)?.text(`"${key}"`));
  if (path === undefined || text === undefined)
    throw node.error('an input needs "path" and "text"');
  return { path, text };
}

export function parseRecipe(source: SourceFile): Recipe {
  const root = YamlNode.parse(source);
  const fields = root.mapping('a recipe', RECIPE_KEYS);
  for (const [key, node] of fields) if (node.value === null) fields.delete(key);
  const steps = fields.get('steps');
  if (!steps) throw root.error('a recipe needs "steps"');
  const parameters = [...(fields.get('params')?.mapping('"params"') ?? [])];
  return {
    name: fields.get('name')?.text('"name"') ?? parse(source.path).name,
    description: fields.get('description')?.text('"description"').trim() ?? '',
    path: source.path,
    digest: digest(source.text),
    folder: dirname(source.path),
    plugins: fields.get('plugins')?.list('"plugins"') ?? [],
    parameters: new Map(parameters.map(([name, node]) => [name, readParameter(name, node)])),
    services: fields.get('services')?.mapping('"services"') ?? new Map(),
    steps: readSteps(steps, '"steps"'),
    seed: fields.get('seed')?.integer('"seed"', 0),
    inputs: fields.get('inputs')?.list('"inputs"').map(readInput) ?? [],
  };
}
