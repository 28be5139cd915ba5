/** The manual's pages, and what tests look for in their Markdown. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './command';

const FENCE = /^```(\w*)\n([^]*?)^```/gm;

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

const proseOf = (text) => text.replace(FENCE, '');

const captures = (text, pattern) => [...text.matchAll(pattern)].map(([, capture]) => capture);

export const blocksIn = (text, language) =>
  [...text.matchAll(FENCE)].filter(([, its]) => its === language).map(([, , block]) => block);

/** What stands between backticks, outside the blocks. */
export const spansIn = (text) =>
  captures(proseOf(text), /`([^`]+)`/g).map((span) => span.replace(/\s+/g, ' '));

/** The words after `cosyra`, in each line of a shell block and in each span. */
export function commandsIn(text) {
  const lines = blocksIn(text, 'sh').flatMap((block) => block.replace(/\\\n/g, ' ').split('\n'));
  return [...lines, ...spansIn(text)]
    .flatMap((line) => line.replace(/\s#.*/, '').split('&&'))
    .flatMap((line) => /^\s*(?:npx )?cosyra (.+)/.exec(line)?.[1].trim() ?? [])
    .map((line) => line.replace(/\s+/g, ' '));
}

export const linksIn = (text) =>
  captures(proseOf(text).replace(/`[^`]+`/g, ''), /\]\(([^)\s]+)\)/g).filter(
    (target) => !/^[a-z]+:/.test(target),
  );

/** As GitHub makes them: a heading that recurs gets a number. */
export function anchorsIn(text) {
  const slugs = captures(proseOf(text), /^#+ (.+)$/gm).map((heading) =>
    heading
      .replace(/\]\(.*?\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replace(/ /g, '-'),
  );
  return slugs.map((slug, at) => {
    const earlier = slugs.slice(0, at).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}
