/** Holds what an implementation did against what the specification did. */
import { firstDifferentLine, regroup, wordsOfBank, type Memory, type Program } from '@cosyra/ir';
import type { Reference, ReferenceCall } from './stimuli';

export interface Observed {
  /** The calls that finished. */
  calls: Pick<ReferenceCall, 'result' | 'output' | 'flags' | 'left'>[];
  /** The words of a memory of `functions`, if the implementation has it. */
  contents(memory: string): bigint[] | undefined;
}

/** The words that each memory of the implementation must end with. */
export function expectedContents(
  specification: Program,
  memories: Memory[],
  { interpreter }: Reference,
): Map<string, bigint[]> {
  const originals = new Map(specification.memories.map((memory) => [memory.name, memory]));
  const expected = new Map<string, bigint[]>();
  for (const { name, width, depth, owners, bankOf, external } of memories) {
    const original = originals.get(bankOf?.memory ?? name);
    // A local array that became a constant table holds its words even if its function never ran.
    if (!original || external || (original.owners && !owners)) continue;
    const words = regroup(interpreter.contents(original.name), original.width, width);
    expected.set(name, (bankOf?.cuts ?? []).reduce(wordsOfBank, words).slice(0, depth));
  }
  return expected;
}

/** Describes the first difference, if there is one. */
export function findDifference(
  top: string,
  calls: ReferenceCall[],
  contents: Map<string, bigint[]>,
  observed: Observed,
): string | undefined {
  for (const [index, expected] of calls.entries()) {
    const difference = callDifference(expected, observed.calls[index]);
    const which = calls.length > 1 ? `call ${index + 1}, ` : '';
    if (difference) return `${which}${top}(${expected.operands.join(', ')}) ${difference}`;
  }
  for (const [name, words] of contents) {
    const found = observed.contents(name);
    const at = found ? words.findIndex((word, index) => word !== found[index]) : -1;
    if (at >= 0) return `word ${at} of ${name} ends as ${found![at]}, not ${words[at]}`;
  }
  return undefined;
}

function callDifference(
  expected: ReferenceCall,
  found: Observed['calls'][number] | undefined,
): string | undefined {
  if (!found) return 'does not finish in the time that it should take';
  if (found.output !== expected.output) return firstDifferentLine(found.output, expected.output);
  const flag = Object.keys(expected.flags).find(
    (port) => (found.flags[port] ?? 0n) !== expected.flags[port],
  );
  if (flag) return `gives ${found.flags[flag] ?? 0n} on ${flag}, not ${expected.flags[flag]}`;
  for (const [name, bytes] of Object.entries(expected.left)) {
    // A memory that the implementation lacks stays as it was given.
    const left = Object.hasOwn(found.left, name) ? found.left[name] : expected.given[name];
    const at = bytes.findIndex((byte, index) => byte !== left[index]);
    if (at >= 0) return `leaves byte ${at} of ${name} as ${left[at]}, not ${bytes[at]}`;
  }
  return found.result === expected.result
    ? undefined
    : `returns ${found.result}, not ${expected.result}`;
}
