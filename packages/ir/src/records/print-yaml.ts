/** Prints plain data as YAML with one element to a line, which suits diffs and large graphs. */
import { formatLocation, type Location } from '../diagnostics';
import { LOCATION_KEY } from './read-yaml';
import type { RecordShape, Shape } from './shape';

type Fields = Record<string, unknown>;

export interface PrintOptions {
  /** Whether each element tells where it came from; true if absent. */
  locations?: boolean;
}

export function printYaml(
  data: unknown,
  shape: Shape,
  { locations = true }: PrintOptions = {},
): string {
  return `${block(data, locations ? shape : withoutLocations(shape)).join('\n')}\n`;
}

function withoutLocations(shape: Shape): Shape {
  if (shape.kind === 'list') return { ...shape, item: withoutLocations(shape.item) };
  if (shape.kind !== 'record') return shape;
  const kept = [...shape.fields].filter(([, { kind }]) => kind !== 'location');
  return { ...shape, fields: new Map(kept.map(([key, field]) => [key, withoutLocations(field)])) };
}

/** Only lists and tables of records, and the records that hold them, take several lines. */
function isBlock(shape: Shape): boolean {
  if (shape.kind === 'list') return shape.item.kind === 'record';
  if (shape.kind === 'table') {
    return isBlock(shape.value) || (shape.value.kind === 'record' && !shape.value.shorthand);
  }
  return shape.kind === 'record' && [...shape.fields.values()].some(isBlock);
}

function block(data: unknown, shape: Shape): string[] {
  if (shape.kind === 'record')
    return presentFields(data, shape).flatMap((field) => entry(...field));
  if (shape.kind === 'table') {
    return Object.entries(data as Fields).flatMap(([key, value]) =>
      entry(quote(key), value, shape.value),
    );
  }
  const items = data as unknown[];
  if (shape.kind !== 'list' || items.length === 0) return [inline(data, shape)];
  if (!isBlock(shape.item)) return items.map((item) => `- ${inline(item, shape.item)}`);
  return items.flatMap((item) =>
    block(item, shape.item).map((line, index) => (index === 0 ? `- ${line}` : `  ${line}`)),
  );
}

function entry(key: string, value: unknown, shape: Shape): string[] {
  const isEmpty = (): boolean =>
    (Array.isArray(value) ? value : Object.keys(value as Fields)).length === 0;
  if (!isBlock(shape) || isEmpty()) return [`${key}: ${inline(value, shape)}`];
  return [`${key}:`].concat(block(value, shape).map((line) => `  ${line}`));
}

function inline(data: unknown, shape: Shape): string {
  switch (shape.kind) {
    case 'number':
    case 'flag':
      return String(data);
    case 'text':
      return quote(data as string);
    case 'location':
      return quote(formatLocation(data as Location));
    case 'list':
      return `[${(data as unknown[]).map((item) => inline(item, shape.item)).join(', ')}]`;
    case 'table':
      return braces(
        Object.entries(data as Fields).map(
          ([key, value]) => `${quote(key)}: ${inline(value, shape.value)}`,
        ),
      );
    case 'record': {
      const fields = presentFields(data, shape);
      if (fields.length === 1 && fields[0][0] === shape.shorthand) {
        return inline(fields[0][1], fields[0][2]);
      }
      return braces(fields.map(([key, value, field]) => `${key}: ${inline(value, field)}`));
    }
  }
}

function presentFields(data: unknown, shape: RecordShape): [string, unknown, Shape][] {
  const present: [string, unknown, Shape][] = [];
  for (const [key, field] of shape.fields) {
    const value = (data as Fields)[key];
    if (value !== undefined) present.push([key === 'location' ? LOCATION_KEY : key, value, field]);
  }
  return present;
}

function braces(pairs: string[]): string {
  return pairs.length === 0 ? '{}' : `{ ${pairs.join(', ')} }`;
}

function quote(text: string): string {
  return /^[\w/][\w./-]*(:\d+)*$/.test(text) ? text : JSON.stringify(text);
}
