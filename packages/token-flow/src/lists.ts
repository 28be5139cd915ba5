/** The text format's nested lists, each led by a keyword. No word is reserved. */
import { InputError, SourceScanner, type Location } from '@cosyra/ir';

export interface List {
  keyword: string;
  items: Item[];
  location?: Location;
}

export type Item = string | List;

/** Whatever holds lists that describe it. An application keeps its own data there, under its own keywords. */
export interface Described {
  items: Item[];
  location?: Location;
}

const LEXICON = { token: /([^\s()";]+)|(\d)|("(?:[^"\\\n]|\\.)*")|[^]/y, blank: /(?:\s+|;.*)*/y };

export function fail(message: string, { location }: { location?: Location }): never {
  throw new InputError(message, location);
}

export function list(keyword: string, ...items: (Item | number | bigint | undefined)[]): List {
  return {
    keyword,
    items: items.flatMap((item) =>
      item === undefined ? [] : typeof item === 'object' ? item : `${item}`,
    ),
  };
}

export function listsIn({ items }: Described, keyword: string): List[] {
  return items.filter((item): item is List => typeof item !== 'string' && item.keyword === keyword);
}

export const atomsIn = ({ items }: Described): string[] =>
  items.filter((item) => typeof item === 'string');

/** The one list with this keyword, if there is one. */
export function listIn(owner: Described, keyword: string): List | undefined {
  const [first, second] = listsIn(owner, keyword);
  return second ? fail(`(${keyword} ...) is given twice`, second) : first;
}

export const nameOf = (named: List): string =>
  atomsIn(named)[0] ?? fail(`(${named.keyword} ...) lacks its name or value`, named);

export function textIn(owner: Described, keyword: string): string | undefined {
  const found = listIn(owner, keyword);
  return found && nameOf(found);
}

export function numbersOf(numbers: List): bigint[] {
  return atomsIn(numbers).map((atom) => {
    const [, sign, digits] =
      /^(-?)(\d+|0x[\da-f]+|0b[01]+)$/i.exec(atom) ??
      fail(`'${atom}' is not a whole number`, numbers);
    return sign ? -BigInt(digits) : BigInt(digits);
  });
}

export function countIn(owner: Described, keyword: string, most: number): number | undefined {
  const found = listIn(owner, keyword);
  if (!found) return undefined;
  const [count] = numbersOf(found);
  return count >= 0 && count <= most
    ? Number(count)
    : fail(`(${keyword} ...) takes a number from 0 to ${most}`, found);
}

export function parseLists(text: string, file: string): List[] {
  const scanner = new SourceScanner(text, file, LEXICON);
  const parse = (): List => {
    const location = scanner.location();
    scanner.expect('(');
    const parsed: List = { keyword: scanner.name(), items: [], location };
    while (!scanner.accept(')')) {
      if (scanner.atEnd()) fail(`this (${parsed.keyword} ...) is never closed`, parsed);
      parsed.items.push(scanner.at('(') ? scanner.nested(parse) : scanner.name());
    }
    return parsed;
  };
  const lists: List[] = [];
  while (!scanner.atEnd()) lists.push(parse());
  return lists;
}

/** Down to `levels`, each inner list has a line of its own. */
export function printItem(item: Item, levels = 0, indent = ''): string {
  if (typeof item === 'string') return /^[^\s()";]+$/.test(item) ? item : JSON.stringify(item);
  const inner = `${indent}  `;
  const parts = item.items.map((each) =>
    typeof each === 'string' || levels === 0
      ? ` ${printItem(each)}`
      : `\n${inner}${printItem(each, each.keyword === 'graph' ? levels - 1 : 0, inner)}`,
  );
  return `(${printItem(item.keyword)}${parts.join('')})`;
}
