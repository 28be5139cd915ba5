/** The TypeScript type of the values that a literal JSON Schema admits. */

interface Scalars {
  string: string;
  integer: number;
  number: number;
  boolean: boolean;
}

type ValueOf<Schema> = Schema extends { enum: readonly (infer Choice)[] }
  ? Choice
  : Schema extends { type: infer Name extends keyof Scalars }
    ? Scalars[Name]
    : Schema extends { items: infer Item }
      ? ValueOf<Item>[]
      : unknown;

type RequiredIn<Schema> = Schema extends { required: readonly (infer Name)[] } ? Name : never;

/** An option can be undefined unless it has a default or is required. */
export type OptionsOf<Schema> = Schema extends { properties: infer Properties }
  ? {
      [Name in keyof Properties]: Properties[Name] extends { default: unknown }
        ? ValueOf<Properties[Name]>
        : ValueOf<Properties[Name]> | (Name extends RequiredIn<Schema> ? never : undefined);
    }
  : Record<string, unknown>;
