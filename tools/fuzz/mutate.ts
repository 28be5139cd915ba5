/** Damages a text as slips, bad merges and broken transfers do. A seed always gives the same damage. */
import { createRandom } from '@cosyra/core';

type Random = ReturnType<typeof createRandom>;
type Mutation = (text: string, random: Random) => string;

const NUMBERS = [
  ...['0', '1', '2', '-1', '0.5', '1,5', '33', '65', '1e-320', '1e308', '1e999', 'NaN', '0x', '08'],
  ...['2147483648', '-2147483649', '9007199254740993', '9'.repeat(40)],
];
const WORDS = ['', '__proto__', 'constructor', 'toString', 'null', 'true', 'é', '""', '[]', '{}'];
const MARKS = [
  ...'"\'`\\()[]{}<>,;:.=+-*/&|!?#@$%~^ \t\n',
  '/*',
  '--',
  '->',
  '*a',
  '&a ',
  '\u2028',
];
const VALUES = [null, true, 0, -1, 0.5, 1e300, '', 'x', '__proto__', [], {}, [null], [[]], [{}]];

const NUMBER = /\b\d+(\.\d+)?/g;
const WORD = /[A-Za-z_][\w-]*/g;
const TOKEN = /\w+|[^\w\s]/g;
const LINE = /.*\n/g;
const GROUP = /\([^()]*\)|\[[^[\]]*\]|\{[^{}]*\}|"[^"\n]*"/g;

function pick<Item>(items: readonly Item[], random: Random): Item {
  return items[random.integer(0, items.length - 1)];
}

/** Rewrites one match of a pattern, perhaps with the help of another match. */
function rewriting(
  pattern: RegExp,
  rewrite: (found: string, other: string, random: Random) => string,
): Mutation {
  return (text, random) => {
    const matches = [...text.matchAll(pattern)];
    if (matches.length === 0) return text;
    const { 0: found, index } = pick(matches, random);
    const written = rewrite(found, pick(matches, random)[0], random);
    return text.slice(0, index) + written + text.slice(index + found.length);
  };
}

const MUTATIONS: Mutation[] = [
  (text, random) => text.slice(0, random.integer(0, text.length)),
  rewriting(NUMBER, (_, __, random) => pick(NUMBERS, random)),
  rewriting(NUMBER, (_, __, random) => pick(NUMBERS, random)),
  rewriting(NUMBER, (_, other) => other),
  // One name in place of another makes cycles, twins and contradictions.
  rewriting(WORD, (_, other) => other),
  rewriting(WORD, (_, other) => other),
  rewriting(WORD, (_, __, random) => pick(WORDS, random)),
  rewriting(TOKEN, () => ''),
  rewriting(TOKEN, (_, other) => other),
  rewriting(TOKEN, (found, _, random) => pick(MARKS, random) + found),
  rewriting(GROUP, (found) => found[0] + found.at(-1)),
  rewriting(GROUP, (_, other) => other),
  rewriting(LINE, () => ''),
  rewriting(LINE, (found) => found + found),
  rewriting(LINE, (found, other) => other + found),
  (text, random) => {
    const name = pick(text.match(WORD) ?? [''], random);
    const other = pick(WORDS.slice(1, 5), random);
    return text.replace(WORD, (word) => (word === name ? other : word));
  },
];

/** Changes one value and keeps the syntax, so that the damage gets past `JSON.parse`. */
function mutateJson(text: string, random: Random): string {
  const root: unknown = JSON.parse(text);
  const slots: [Record<string, unknown>, string][] = [];
  (function collect(value: unknown): void {
    if (typeof value !== 'object' || value === null) return;
    for (const [key, item] of Object.entries(value)) {
      slots.push([value as Record<string, unknown>, key]);
      collect(item);
    }
  })(root);
  const [holder, key] = pick(slots, random);
  const [otherHolder, otherKey] = pick(
    slots.filter(([, name]) => name === key),
    random,
  );
  const choices = [undefined, pick(VALUES, random), pick(VALUES, random), otherHolder[otherKey]];
  holder[key] = structuredClone(pick(choices, random));
  return JSON.stringify(root);
}

/** Seed 0 gives the empty file. */
export function mutate(text: string, seed: number): string {
  if (seed === 0) return '';
  const random = createRandom(seed, 'mutate');
  if (text.startsWith('{') && random.integer(0, 3) > 0) return mutateJson(text, random);
  const count = pick([1, 1, 1, 2, 3], random);
  for (let done = 0; done < count; done++) text = pick(MUTATIONS, random)(text, random);
  return text;
}
