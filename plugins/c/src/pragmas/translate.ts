/**
 * Rewrites each `#pragma HLS` as a call of a marker, on the same line. So clang expands its macros,
 * skips it under `#if`, and looks up its variable, and no line changes its number.
 */

export const MARKER = '__cosyra_pragma';

/** The most dimensions of an array that a pragma can tell apart. */
const MOST_DIMENSIONS = 5;

/** What every file sees first. An element of what is no array or pointer is a `char`. */
export const MARKER_HEADER = `#pragma clang system_header
void ${MARKER}(const char *, ...);
#define __cosyra_element(x) (*__builtin_choose_expr(__builtin_classify_type(x) == 5, x, (char *)0))
#define __cosyra_is_array(x) (__builtin_classify_type(x) == 5 && \\
  !__builtin_types_compatible_p(__typeof__(x), __typeof__(((void)0, x))))
#define __cosyra_level(x) (__cosyra_is_array(x) ? sizeof(__typeof__(x)) : 0), sizeof(__cosyra_element(x))
`;

/** The marker's first argument, as JSON. The numbers follow it, and then the variable. */
export interface Pragma {
  name: string;
  flags: string[];
  /** The options that have a number, in the order of the marker's arguments. */
  numbers: string[];
  variable?: string;
  /** Options of other tools, which mean nothing here. */
  ignored: string[];
  /** Whether it comes first in the body of what may be a loop. */
  opensBody: boolean;
  /** How many lines further down the next statement starts, if that is a loop. */
  loopBelow?: number;
}

interface Grammar {
  /** They exclude each other. The option `key` may stand before one. */
  flags: string[];
  key?: string;
  numbers?: string[];
  variable?: string;
  ignored: string[];
}

const GRAMMARS: Record<string, Grammar> = {
  pipeline: { flags: ['off'], numbers: ['ii'], ignored: ['rewind', 'enable_flush', 'style'] },
  unroll: { flags: ['off'], numbers: ['factor'], ignored: ['skip_exit_check', 'region'] },
  inline: { flags: ['off'], ignored: ['recursive', 'region'] },
  interface: {
    flags: ['ap_memory', 'bram', 'ap_none', 'ap_ctrl_hs', 's_axilite', 'axis', 'm_axi'],
    ...{ key: 'mode', numbers: ['depth'], variable: 'port' },
    ignored: [
      'bundle',
      'offset',
      'register',
      'ap_fifo',
      'ap_vld',
      'ap_ovld',
      'ap_hs',
      'ap_ctrl_none',
    ],
  },
  array_partition: {
    ...{ flags: ['cyclic', 'block', 'complete', 'off'], key: 'type' },
    ...{ numbers: ['factor', 'dim'], variable: 'variable', ignored: [] },
  },
};

const COMMENT_OR_STRING =
  /\/\*.*?\*\/|\/\/(?:\\\r?\n|[^\n])*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/gs;
const DIRECTIVE = /^[ \t]*#(?:\\\r?\n|[^\n])*/gm;
const HLS = /^\s*#\s*pragma\s+hls\b\s*(\w*)(.*)$/is;
/** A value runs up to a space that no operator stands beside. */
const OPTION =
  /(\w+)(?:\s*=\s*((?:\s*[-+*/%<>()[\].]\s*(?=\S)(?!\w+\s*=)|\S)+?)(?=\s+\w|\s*$))?|\S/g;
const LOOP = /\s*(?:\w+\s*:\s*)?(?=(?:for|while|do)\b)/y;

class Mistake extends Error {}

export function translateHlsPragmas(text: string): string {
  if (!/pragma\s+hls\b/i.test(text)) return text;
  const blank = (part: string): string => part.replace(/[^\n]/g, ' ');
  const bare = text.replace(COMMENT_OR_STRING, blank);
  const code = bare.replace(DIRECTIVE, blank);
  let translated = '';
  let end = 0;
  for (const { 0: directive, index } of bare.matchAll(DIRECTIVE)) {
    const match = HLS.exec(directive.replace(/\\\r?\n/g, ' '));
    if (!match) continue;
    // A comment may begin on this line and end on a later one, so comments go altogether.
    translated += withoutComments(text, bare, end, index);
    translated += replacement(match[1].toLowerCase(), match[2], code, index);
    translated += directive.replace(/[^\n]/g, '');
    end = index + directive.length;
  }
  return translated + withoutComments(text, bare, end, text.length);
}

function withoutComments(text: string, bare: string, from: number, to: number): string {
  let kept = '';
  let end = from;
  for (const { 0: part, index } of text.matchAll(COMMENT_OR_STRING)) {
    if (part[0] === '/' || index < from || index >= to) continue;
    kept += bare.slice(end, index) + part;
    end = index + part.length;
  }
  return kept + bare.slice(end, to);
}

function replacement(name: string, options: string, code: string, at: number): string {
  if (!Object.hasOwn(GRAMMARS, name)) {
    const known = Object.keys(GRAMMARS).join(', ');
    return `#warning the pragma HLS ${name} is unknown, and is ignored; the known ones are ${known}`;
  }
  try {
    const before = code.slice(0, at).trimEnd();
    if (before.split('{').length <= before.split('}').length)
      throw new Mistake('must stand inside a function');
    const { operands, ...parsed } = parseOptions(GRAMMARS[name], options);
    LOOP.lastIndex = at;
    const gap = LOOP.exec(code)?.[0];
    const loopBelow = gap === undefined ? undefined : gap.split('\n').length - 1;
    const pragma: Pragma = { name, ...parsed, opensBody: opensBody(before), loopBelow };
    const call = `${MARKER}(${[JSON.stringify(JSON.stringify(pragma)), ...operands].join(', ')})`;
    // Where one statement is expected, the marker must not take its place.
    const isPrefix = /(\)|\belse|\bdo)$/.test(before) || (before.endsWith(':') && gap);
    return isPrefix ? `if (${call}, 0) {} else` : `${call};`;
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    return `#error the pragma HLS ${name} ${error.message}`;
  }
}

function opensBody(before: string): boolean {
  const head = before.replace(/\s*\{$/, '');
  if (!head.endsWith(')')) return /\bdo$/.test(head);
  let at = head.length - 1;
  for (let depth = 1; depth > 0 && at > 0;) {
    at--;
    depth += Number(head[at] === ')') - Number(head[at] === '(');
  }
  return !/\b(if|switch)\s*$/.test(head.slice(Math.max(0, at - 40), at));
}

type Options = Pick<Pragma, 'flags' | 'numbers' | 'variable' | 'ignored'> & { operands: string[] };

function parseOptions(grammar: Grammar, text: string): Options {
  const options: Options = { flags: [], numbers: [], ignored: [], operands: [] };
  for (const [whole, word = '', value] of text.matchAll(OPTION)) {
    const key = word.toLowerCase();
    const flag = key === grammar.key ? value?.toLowerCase() : key;
    if (grammar.ignored.includes(flag)) {
      options.ignored.push(flag);
    } else if (value && key === grammar.variable) {
      options.variable = value;
    } else if (value && grammar.numbers?.includes(key)) {
      if (options.numbers.includes(key)) throw new Mistake(`has ${word} twice`);
      options.numbers.push(key);
      options.operands.push(`(long long)(${value})`);
    } else if (grammar.flags.includes(flag) && (key !== flag || /^(|true)$/i.test(value ?? ''))) {
      options.flags.push(flag);
    } else if (!(key === 'off' && /^false$/i.test(value))) {
      throw new Mistake(`does not take ${whole}; it takes ${usageOf(grammar)}`);
    }
  }
  if (options.flags.length > 1) throw new Mistake(`cannot be ${options.flags.join(' and ')}`);
  if (options.flags[0] === 'off' && options.numbers.length > 0)
    throw new Mistake(`cannot have both off and ${options.numbers[0]}`);
  if (grammar.variable && !options.variable) throw new Mistake(`needs ${grammar.variable}=NAME`);
  if (options.variable && options.variable !== 'return')
    options.operands.push(...describeArray(`(${options.variable})`));
  return options;
}

function usageOf({ variable, flags, numbers = [] }: Grammar): string {
  const named = variable ? [`${variable}=NAME`] : [];
  return [...named, ...flags, ...numbers.map((key) => `${key}=N`)].join(', ');
}

/** The array, and for each dimension its bytes (0 if it is none) and those of one element. */
function describeArray(array: string): string[] {
  const operands = [array];
  for (let level = array; operands.length <= MOST_DIMENSIONS; level = `__cosyra_element(${level})`)
    operands.push(`__cosyra_level(${level})`);
  return operands;
}
