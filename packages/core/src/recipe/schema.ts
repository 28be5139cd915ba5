/** A JSON Schema of recipes, from which an editor can complete and check passes and options. */
import { optionSchemas, type ValueSchema } from '../options';
import type { Registry } from '../plugins/registry';
import { DEFAULT_ROUNDS, PARAMETER_TYPES } from './recipe';

const closed = (properties: Record<string, unknown>, required: string[] = []): object => ({
  type: 'object',
  properties,
  required,
  additionalProperties: false,
});

const text = (description: string): object => ({ type: 'string', description });

const reference = (name: string): object => ({ $ref: `#/definitions/${name}` });

/** A `$parameter` can stand wherever a value can. */
function orParameter(schema: ValueSchema): ValueSchema {
  const { items, properties, description } = schema;
  const inner = {
    ...schema,
    ...(items && { items: orParameter(items) }),
    ...(properties && { properties: mapSchemas(properties) }),
  };
  return { description, anyOf: [inner, reference('parameter') as ValueSchema] };
}

function mapSchemas(schemas: Record<string, ValueSchema>): Record<string, ValueSchema> {
  return Object.fromEntries(
    Object.entries(schemas).map(([name, each]) => [name, orParameter(each)]),
  );
}

export function recipeSchema(registry: Registry): object {
  const passes = registry.runnables().map(({ declaration }) => declaration);
  const services: Record<string, { enum: string[] }> = {};
  for (const { declaration } of registry.all('services')) {
    (services[declaration.token] ??= { enum: [] }).enum.push(declaration.name);
  }
  const common = {
    id: text('Names the step for --use, --skip, --from and --to.'),
    if: { type: ['string', 'boolean'], description: 'Runs the step only if this holds.' },
  };

  const passStep = {
    ...closed({
      pass: { anyOf: passes.map(({ name, summary }) => ({ const: name, description: summary })) },
      with: { type: 'object', description: "The pass's options." },
      ...common,
    }),
    allOf: passes.map(({ name, options }) => ({
      if: { properties: { pass: { const: name } }, required: ['pass'] },
      then: { properties: { with: closed(mapSchemas(optionSchemas(options))) } },
    })),
    required: ['pass'],
  };
  const flow = { ...text("A flow's name or a recipe's path."), examples: registry.flowNames() };
  const limit = { type: 'integer', minimum: 1, default: DEFAULT_ROUNDS };
  const parameter = { type: 'object', properties: { type: { examples: PARAMETER_TYPES } } };

  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Cosyra recipe',
    ...closed(
      {
        name: text("The flow's name."),
        description: text('What the flow does.'),
        plugins: { type: 'array', items: text('A package, or a path from the recipe.') },
        params: { type: 'object', additionalProperties: parameter },
        services: closed(mapSchemas(services)),
        steps: reference('steps'),
        seed: { type: 'integer', minimum: 0 },
        inputs: {
          type: 'array',
          items: closed({ path: text('Its name.'), text: text('Its contents.') }, ['path', 'text']),
        },
      },
      ['steps'],
    ),
    definitions: {
      parameter: { type: 'string', pattern: '^\\$[\\w-]+$' },
      steps: {
        type: 'array',
        minItems: 1,
        items: {
          anyOf: [
            passStep,
            closed({ flow, with: { type: 'object' }, ...common }, ['flow']),
            closed({ repeat: reference('steps'), limit, ...common }, ['repeat']),
          ],
        },
      },
    },
  };
}
