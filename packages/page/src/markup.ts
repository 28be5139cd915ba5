/** HTML and SVG in which whatever is not already markup is text, so that no name can become a tag. */

export class Markup {
  constructor(readonly source: string) {}
}

/** `false` and `undefined` stand for nothing, which suits conditional parts. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** What must be escaped, and what XML cannot hold at all. Tabs and line feeds pass. */
const SPECIAL = /[&<>"]|(?![\t\n])[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu;

/** A template tag. Attribute values must stand in double quotes. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.reduce((text, part, at) => text + render(values[at - 1]) + part));
}

function render(content: Content): string {
  if (content === false || content === undefined) return '';
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(render).join('');
  return String(content).replace(SPECIAL, (character) => ENTITIES[character] ?? '\uFFFD');
}

/** Rounds a coordinate to what can be seen, which keeps pictures small. */
export function pixels(value: number): number {
  return Math.round(value * 10) / 10;
}
