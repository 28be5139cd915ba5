/** Wording for messages about names. */
import { distance } from 'fastest-levenshtein';

const MOST_LISTED = 16;

export function quoted(names: Iterable<string>): string {
  return [...names].map((name) => `"${name}"`).join(', ');
}

function nearest(name: string, candidates: string[]): string | undefined {
  const wanted = name.toLowerCase();
  // Swapped letters count as two edits, so among equals the name of the same letters wins.
  const letters = (text: string): string => [...text.toLowerCase()].sort().join('');
  const strangers = (candidate: string): number => distance(letters(name), letters(candidate));
  const [best] = candidates
    .map((candidate) => ({ candidate, edits: distance(wanted, candidate.toLowerCase()) }))
    .filter(
      ({ candidate, edits }) =>
        edits <= Math.max(2, name.length / 3) || (wanted.length > 2 && candidate.includes(wanted)),
    )
    .sort(
      (one, other) =>
        one.edits - other.edits || strangers(one.candidate) - strangers(other.candidate),
    );
  return best?.candidate;
}

/** Says that there is no `kind` called `name` in `scope`, and what there is instead. */
export function unknownName(
  kind: string,
  name: string,
  valid: Iterable<string>,
  scope = '',
): string {
  const candidates = [...new Set(valid)];
  const opening = `unknown ${kind} "${name}"${scope && ` ${scope}`}`;
  if (candidates.length === 0) return `${opening}; there are none`;
  const near = nearest(name, candidates);
  const choices = candidates.slice(0, MOST_LISTED).join(', ');
  const list = `choose from ${choices}${candidates.length > MOST_LISTED ? ', ...' : ''}`;
  if (near === undefined) return `${opening}; ${list}`;
  const rest = candidates.length > 1 && candidates.length <= MOST_LISTED ? ` (${list})` : '';
  return `${opening}; did you mean "${near}"?${rest}`;
}

/** A word of a command that a message suggests, safe to paste into a shell. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
