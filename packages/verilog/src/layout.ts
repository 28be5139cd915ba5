/** Small pieces of Verilog text, and its layout in lines. */
import type { Traced } from '@cosyra/ir';

const COLUMNS = 100;

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => (line === '' || line.startsWith('`') ? line : `  ${line}`));
}

/** `head begin`, the body and `end`. */
export function block(head: string, body: readonly string[]): string[] {
  return [`${head} begin`, ...indent(body), 'end'];
}

/** The sections that are not empty, with a blank line between them. */
export function paragraphs(...sections: (readonly string[])[]): string[] {
  return sections.flatMap((section) => (section.length === 0 ? [] : ['', ...section])).slice(1);
}

export function commaSeparated(lines: readonly string[]): string[] {
  return lines.map((line, index) => (index < lines.length - 1 ? `${line},` : line));
}

/** What stands between `reg` or `wire` and the name. */
export function range(width: number): string {
  return width === 1 ? '' : `[${width - 1}:0] `;
}

/** A sized number: in decimal while it is small, and in hexadecimal beyond. */
export function numberText(value: bigint, width: number): string {
  if (width === 1) return `1'b${value}`;
  return value < 65536n ? `${width}'d${value}` : `${width}'h${value.toString(16)}`;
}

/** A string literal of bytes. */
export function stringText(bytes: string): string {
  const escapes: Partial<Record<string, string>> = { '\n': 'n', '\t': 't', '"': '"', '\\': '\\' };
  const escape = (character: string): string =>
    `\\${escapes[character] ?? character.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return `"${bytes.replace(/[^ -~]|["\\`]/g, escape)}"`;
}

/** The comment and source line of a piece of hardware, or nothing. */
export function traceText({ comment, location }: Traced): string {
  const file = location?.file.replace(/.*[\\/]/, '');
  const place = location?.line === undefined ? file : `${file}:${location.line}`;
  const text = (comment && place ? `${comment} (${place})` : comment || place)?.trim();
  if (!text) return '';
  // Tools would obey a comment that starts with one of these words.
  const isDirective = /^(verilator|synopsys|synthesis|pragma|cadence|ambit)/i.test(text);
  return `// ${isDirective ? '- ' : ''}${text.replace(/[^ -~]+|\\$|`/g, ' ').trimEnd()}`;
}

/** Puts the trace beside a single line that has room for it, and above anything else. */
export function traced(item: Traced, lines: string[]): string[] {
  const trace = traceText(item);
  if (trace === '') return lines;
  const fits = lines.length === 1 && lines[0].length + trace.length < COLUMNS - 12;
  return fits ? [`${lines[0]}  ${trace}`] : [trace, ...lines];
}

/** Joins lines into a file, and breaks long ones that hold no string or comment. */
export function fileText(lines: readonly string[]): string {
  return `${lines.map(breakLine).join('\n')}\n`;
}

function breakLine(line: string): string {
  if (line.length <= COLUMNS || /"|\/\//.test(line)) return line;
  const margin = ' '.repeat(line.search(/\S/));
  const [first, ...words] = line.trimStart().split(/ +/);
  const lines = [margin + first];
  for (const word of words) {
    if (lines[lines.length - 1].length + word.length < COLUMNS)
      lines[lines.length - 1] += ` ${word}`;
    else lines.push(`${margin}    ${word}`);
  }
  return lines.join('\n');
}
