/** Makes one file of several, for the library `work`, with each unit after those that it needs. */
import type { Unit } from '../parse/syntax';
import { extentOf } from '../parse/tokens';
import { parseUnits } from '../parse/units';
import { nodesIn } from '../parse/walk';

const STANDING = ['work', 'std', 'ieee'];

export function joinFiles(texts: string[]): string {
  const parts = new Map<Unit, string>();
  for (const text of texts) {
    const units = parseUnits({ path: '', text });
    // A unit takes the comments before it, and the last also those after it.
    const starts = units.map((_, at) =>
      at === 0 ? 0 : endOfLine(text, extentOf(units[at - 1]).end),
    );
    units.forEach((unit, at) => parts.set(unit, text.slice(starts[at], starts[at + 1])));
  }
  const units = [...parts.keys()];
  const libraries = units
    .flatMap(({ context }) => context)
    .flatMap(({ kind, name }) => (kind === 'library' && !STANDING.includes(name) ? name : []));
  const [seen, ordered] = [new Set<Unit>(), [] as string[]];
  const visit = (unit: Unit): void => {
    if (seen.has(unit)) return;
    seen.add(unit);
    const text = libraries.reduce(intoWork, parts.get(unit)!);
    const named = [...text.replace(/--.*/g, '').matchAll(/\bwork\s*\.\s*(\w+)/gi)];
    const needed = [unit.name, ...named.map(([, name]) => name.toLowerCase())];
    const isPrimary = ({ kind }: Unit): boolean => kind !== 'architecture' && kind !== 'body';
    const configured = unit.binding ? [unit.binding.entity, ...needed] : [];
    units
      .filter(({ kind, name }) => kind === 'architecture' && configured.includes(name))
      .forEach(visit);
    units.filter((other) => isPrimary(other) && needed.includes(other.name)).forEach(visit);
    // A component is bound by default to the entity of its name.
    if (nodesIn(unit).some(({ kind }) => kind === 'component'))
      units.filter(({ kind }) => kind === 'entity').forEach(visit);
    ordered.push(
      text
        .replaceAll('\x1a', '')
        .replace(/^\s*\n/, '')
        .trimEnd(),
    );
  };
  units.forEach(visit);
  return `${ordered.join('\n\n')}\n`;
}

function endOfLine(text: string, at: number): number {
  return at + (/^[ \t]*--.*/.exec(text.slice(at))?.[0].length ?? 0);
}

function intoWork(text: string, library: string): string {
  return text
    .replace(new RegExp(`\\b${library}(?=\\s*\\.)`, 'gi'), 'work')
    .replace(new RegExp(`(\\blibrary\\s[\\w\\s,]*?)\\b${library}\\b`, 'gi'), '$1work');
}
