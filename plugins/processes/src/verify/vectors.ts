/** Vector files: a value for some ports in each cycle. Ours are tables; Olympus's `.pat` lists bits. */
import {
  InputError,
  readValueTable,
  type Context,
  type Location,
  type SourceFile,
} from '@cosyra/core';
import { adviseName, type Net, type ProcessSystem, type PortTrace } from '@cosyra/ir';
import { writeCsv } from '@cosyra/page';

const MOST_CYCLES = 1_000_000;

interface Row {
  inputs: bigint[];
  expected: (bigint | undefined)[];
  /** For each input, the bits that nothing outside drives. */
  released?: bigint[];
  line?: number;
}

export interface Vectors {
  /** For each cycle: all inputs, and the outputs that are expected. */
  rows: Row[];
  file?: string;
}

export function readVectors(
  file: SourceFile,
  system: ProcessSystem,
  context: Pick<Context, 'warn'>,
): Vectors {
  const rows = /^[ \t]*\.inputs\b/m.test(file.text)
    ? readPatterns(file, system, context)
    : readTable(file, system);
  if (rows.length === 0) throw new InputError('this file has no vectors', { file: file.path });
  return { rows, file: file.path };
}

/** What `verify` writes, which can be read back. */
export function printVectors({ inputs, outputs, rows }: PortTrace): string {
  return writeCsv([...inputs, ...outputs], rows);
}

function readTable(file: SourceFile, { inputs, outputs }: ProcessSystem): Vectors['rows'] {
  const ports = [...inputs, ...outputs];
  const names = ports.map(({ name }) => name);
  const hasRepeat = names.some((name) => name.toLowerCase() === 'repeat');
  const { columns, rows: lines } = readValueTable(
    file,
    hasRepeat ? names : [...names, 'repeat'],
    (name) => `the design has no port '${name}'; ${adviseName(name, names)}`,
  );
  const rows: Vectors['rows'] = [];
  for (const { cells, location } of lines) {
    const values: (bigint | undefined)[] = [
      ...(rows.at(-1)?.inputs ?? inputs.map(() => 0n)),
      ...outputs.map(() => undefined),
    ];
    let repeats = 1;
    cells.forEach((cell, at) => {
      if (cell === '-' || cell === '') return;
      const port: Net | undefined = ports[columns[at]];
      const value = parseValue(cell, port ?? { name: 'repeat', width: 32 }, location);
      if (port) values[columns[at]] = value;
      else repeats = Number(value);
    });
    if (rows.length + repeats > MOST_CYCLES)
      throw new InputError(`these vectors come to over ${MOST_CYCLES} cycles`, location);
    const row = {
      inputs: values.slice(0, inputs.length) as bigint[],
      expected: values.slice(inputs.length),
      line: location.line,
    };
    for (let count = 0; count < repeats; count++) rows.push(row);
  }
  return rows;
}

function parseValue(cell: string, { name, width }: Net, location: Location): bigint {
  const [, sign, digits] = /^([-+]?)(\d+|0x[\da-f]+|0b[01]+)$/i.exec(cell) ?? [];
  if (digits === undefined)
    throw new InputError(
      `'${cell}' is not a value for ${name}; write a whole number, or - to leave it`,
      location,
    );
  const value = sign === '-' ? -BigInt(digits) : BigInt(digits);
  if (value !== BigInt.asUintN(width, value) && value !== BigInt.asIntN(width, value))
    throw new InputError(`${cell} does not fit in the ${width} bits of ${name}`, location);
  return BigInt.asUintN(width, value);
}

/** Statements end in `;`. The first names one bit for each column, and `-` keeps a bit as it is. */
function readPatterns(
  { path: file, text }: SourceFile,
  { inputs }: ProcessSystem,
  context: Pick<Context, 'warn'>,
): Vectors['rows'] {
  let line = 1;
  const [header, ...patterns] = text
    .replace(/#.*/g, '')
    .split(';')
    .map((part) => {
      const start = line + /^\s*/.exec(part)![0].split('\n').length - 1;
      line += part.split('\n').length - 1;
      return { part: part.trim(), line: start };
    })
    .filter(({ part }) => part);
  const strangers = new Set<string>();
  const columns = header.part
    .split(/\s+/)
    .slice(1)
    .map((column) => {
      const [, name, bit = '0'] = /^(.*?)(?:\[(\d+)(?::\2)?\])?$/.exec(column)!;
      const port = [name, `${name}_in`]
        .map((wanted) => inputs.findIndex((input) => input.name === wanted))
        .find((at) => at >= 0);
      if (port === undefined) strangers.add(name);
      else if (Number(bit) >= inputs[port].width)
        throw new InputError(`${name} has no bit ${bit}`, { file, line: header.line });
      return { port, mask: port === undefined ? 0n : 1n << BigInt(bit) };
    });
  if (strangers.size > 0)
    context.warn(
      `these columns are no inputs of the design, and are left out: ${[...strangers].join(', ')}`,
      { file, line: header.line },
    );
  const values = inputs.map(() => 0n);
  const rows = patterns.map((pattern): Row => {
    const released = inputs.map(() => 0n);
    const bits = pattern.part.replace(/\s/g, '');
    if (bits.length !== columns.length || /[^01x-]/i.test(bits))
      throw new InputError(
        `a pattern must have ${columns.length} of 0, 1 and -, one for each column`,
        { file, line: pattern.line },
      );
    columns.forEach(({ port, mask }, at) => {
      if (port === undefined) return;
      if (/\D/.test(bits[at])) released[port] |= mask;
      else values[port] = bits[at] === '1' ? values[port] | mask : values[port] & ~mask;
    });
    return { inputs: [...values], expected: [], released, line: pattern.line };
  });
  // Olympus shows what a cycle writes at once, and so one more cycle shows what the last pattern did.
  return [...rows, ...rows.slice(-1)];
}

/** A vector file to fill in. It is valid as it is. */
export function printTemplate({ name, inputs, outputs }: ProcessSystem): string {
  const list = (ports: Net[]): string =>
    ports.map((port) => `${port.name} (${port.width})`).join(', ') || 'none';
  const comments = [
    `Vectors for ${name}. Copy this file, add rows, and name the copy in --set vectors=FILE.`,
    `Inputs, with their bits: ${list(inputs)}. A - keeps one as it was.`,
    `Outputs: ${list(outputs)}. A value is checked, and a - is not.`,
  ];
  const table = printColumns(
    [
      ['repeat', ...[...inputs, ...outputs].map((port) => port.name)],
      ['10', ...inputs.map(() => '0'), ...outputs.map(() => '-')],
    ],
    ',',
  );
  return comments.map((line) => `# ${line}\n`).join('') + table;
}

export function printColumns(rows: string[][], separator = ' '): string {
  const widths = rows[0].map((_, at) =>
    rows.reduce((most, row) => Math.max(most, row[at].length), 0),
  );
  return rows
    .map((row) => `${row.map((cell, at) => cell.padStart(widths[at])).join(`${separator} `)}\n`)
    .join('');
}
