/**
 * Splits a TGFF file into directives, graphs and tables, without deciding what a table means.
 * Column names exist only in comments, among other comments.
 */
import { InputError, type Location, type SourceFile } from '@cosyra/core';
import { parseDecimal } from '@cosyra/ir';

export interface Line {
  words: string[];
  /** The comments since the line before. */
  comments: string[];
  location: Location;
}

export interface Block {
  /** In upper case, without the `@`. */
  label: string;
  /** The label and the number, as in `PROC_3`. */
  id: string;
  head: Line;
  lines: Line[];
}

export interface Row {
  type: number;
  values: Record<string, number>;
  location: Location;
}

export interface Table extends Block {
  attributes: Record<string, number>;
  /** Those of the rows, without `type`. */
  columns: string[];
  rows: Row[];
}

export interface TgffFile {
  /** Such as `@HYPERPERIOD 300`. The first word is the label. */
  directives: Line[];
  graphs: Block[];
  tables: Block[];
}

export function parseTgff({ path, text }: SourceFile): TgffFile {
  const file: TgffFile = { directives: [], graphs: [], tables: [] };
  const ids = new Set<string>();
  let comments: string[] = [];
  let open: Block | undefined;
  text.split('\n').forEach((source, index) => {
    const hash = source.includes('#') ? source.indexOf('#') : source.length;
    const words = source.slice(0, hash).match(/[{}]|[^\s{}]+/g);
    if (!words) {
      if (/\w/.test(source))
        comments.push(
          source
            .slice(hash + 1)
            .replace(/^#+/, '')
            .trim(),
        );
      return;
    }
    const location = { file: path, line: index + 1, column: source.search(/\S/) + 1 };
    const line = { words, comments, location };
    comments = [];
    if (!open) {
      // A brace may stand on a line of its own.
      const head = words.join() === '{' ? (file.directives.pop() ?? line) : line;
      if (head === line) words[0] = labelOf(line);
      if (words.at(-1) !== '{') return void file.directives.push(line);
      const id = head.words.filter((word) => word !== '{').join('_');
      if (ids.has(id))
        throw new InputError(
          `there is already a block @${id.replace(/_(\d+)$/, ' $1')}; number them apart`,
          location,
        );
      ids.add(id);
      open = { label: head.words[0], id, head, lines: [] };
      return;
    }
    if (words[0].startsWith('@')) throw unclosed(open);
    const closes = words.at(-1) === '}';
    if (closes) words.pop();
    if (words.length > 0) open.lines.push(line);
    if (!closes) return;
    const isGraph = open.lines.some((each) => /^(task|arc)$/i.test(each.words[0]));
    (isGraph ? file.graphs : file.tables).push(open);
    open = undefined;
  });
  if (open) throw unclosed(open);
  return file;
}

function labelOf({ words: [first], location }: Line): string {
  if (/^@\w/.test(first)) return first.slice(1).replace(/^[^.]*/, (label) => label.toUpperCase());
  throw new InputError(
    `expected a line such as '@TASK_GRAPH 0 {', but found '${first}'; a comment begins with '#'`,
    location,
  );
}

function unclosed({ label, head }: Block): InputError {
  return new InputError(`the block @${label} lacks its closing '}'`, head.location);
}

export function readNumber(word: string, location: Location): number {
  const value = parseDecimal(word);
  if (Number.isFinite(value)) return value;
  throw new InputError(`'${word}' is not a number; write one such as 12, 2.5 or 150E-6`, location);
}

/** Rows of attributes come first. The rows for each type follow a comment that begins with `type`. */
export function readTable(block: Block): Table {
  const table: Table = { ...block, attributes: {}, columns: [], rows: [] };
  let header: string[] | undefined;
  for (const line of block.lines) {
    const { words, location } = line;
    const values = words.map((word) => readNumber(word, location));
    const headers = line.comments.map((comment) => comment.split(/\s+/));
    const fitting = headers.filter(
      (names) => names.length === values.length && names.every((name) => /^[a-z_]\S*$/i.test(name)),
    );
    header ??= [...fitting, ...headers]
      .find((names) => names[0].toLowerCase() === 'type')
      ?.map((name) => name.toLowerCase());
    // E3S gives its volumes without any header.
    if (
      !header &&
      values.length === 2 &&
      line === block.lines[0] &&
      (headers.length === 0 || /QUANT/.test(block.label))
    ) {
      header = ['type', 'value'];
    }
    if (!header) {
      const names = fitting.find((each) => each.join() === each.join().toLowerCase()) ?? fitting[0];
      const prose = values.length === 1 ? headers.at(-1)?.join('_') : undefined;
      values.forEach((value, at) => {
        const name = (names?.[at] ?? prose ?? 'value').toLowerCase();
        const count = Object.keys(table.attributes).length;
        table.attributes[Object.hasOwn(table.attributes, name) ? `${name}_${count}` : name] = value;
      });
      continue;
    }
    if (values.length !== header.length) {
      throw new InputError(
        `this row has ${values.length} values, but its columns are ${header.join(' ')}`,
        location,
      );
    }
    table.columns = header.slice(1);
    table.rows.push({
      type: values[0],
      values: Object.fromEntries(table.columns.map((name, at) => [name, values[at + 1]])),
      location,
    });
  }
  return table;
}

/** What our writer notes before a block, in a comment such as `# cosyra name: video`. */
export function noteOn({ head }: Block, key: string): string | undefined {
  const prefix = `cosyra ${key}:`;
  return head.comments
    .findLast((comment) => comment.startsWith(prefix))
    ?.slice(prefix.length)
    .trim();
}
