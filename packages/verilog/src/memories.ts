/** RAMs, in the form from which synthesis infers a read-first block RAM. */
import type { Ram, RamPort } from '@cosyra/ir';
import type { ExpressionPrinter } from './expressions';
import { block, indent, numberText, range, traced } from './layout';
import type { ModuleNames } from './names';

const WORDS_IN_A_LINE = 4;
/** Yosys takes quadratic time in the words that one `initial` block assigns. */
const WORDS_IN_A_BLOCK = 256;
/** Verilator unrolls no longer `generate` loop. */
const MOST_GENERATED_BLOCKS = 512;

export function memoryDeclaration(ram: Ram, names: ModuleNames): string[] {
  const last = 2 ** ram.addressWidth - 1;
  const reads = ram.ports.flatMap(({ readData }) =>
    readData === undefined ? [] : `reg ${range(ram.width)}${names.of(readData)};`,
  );
  return [...traced(ram, [`reg ${range(ram.width)}${names.of(ram.name)} [0:${last}];`]), ...reads];
}

export function memoryContents(ram: Ram, names: ModuleNames): string[] {
  const name = names.of(ram.name);
  const given = ram.contents.findLastIndex((word) => word !== '0') + 1;
  const assignments = ram.contents
    .slice(0, given)
    .map((word, address) => `${name}[${address}] = ${numberText(BigInt(word), ram.width)};`);
  const blocks = chunks(assignments, WORDS_IN_A_BLOCK).flatMap((words) => {
    const lines = chunks(words, WORDS_IN_A_LINE).map((line) => line.join(' '));
    return block('initial', lines);
  });
  return [...blocks, ...zeroFill(ram, given, names)];
}

/** Clears the words from `first` to the end. */
function zeroFill(ram: Ram, first: number, names: ModuleNames): string[] {
  const depth = 2 ** ram.addressWidth;
  const word = names.helper('word');
  const loop = (from: number | string, to: number | string): string[] => [
    `initial begin : ${names.fresh(`clear_${ram.name}`)}`,
    `  integer ${word};`,
    `  for (${word} = ${from}; ${word} < ${to}; ${word} = ${word} + 1)`,
    `    ${names.of(ram.name)}[${word}] = ${numberText(0n, ram.width)};`,
    'end',
  ];

  const step = Math.max(WORDS_IN_A_BLOCK, depth / MOST_GENERATED_BLOCKS);
  const aligned = depth <= step ? depth : Math.ceil(first / step) * step;
  const lines = first < aligned ? loop(first, aligned) : [];
  if (aligned === depth) return lines;
  const base = names.fresh('base');
  const head = `for (${base} = ${aligned}; ${base} < ${depth}; ${base} = ${base} + ${step})`;
  const label = names.fresh(`${ram.name}_blocks`);
  const repeated = [`${head} begin : ${label}`, ...indent(loop(base, `${base} + ${step}`)), 'end'];
  return [...lines, `genvar ${base};`, ...repeated];
}

function chunks<Item>(items: Item[], size: number): Item[][] {
  const chunk = (_: unknown, index: number): Item[] =>
    items.slice(index * size, (index + 1) * size);
  return Array.from({ length: Math.ceil(items.length / size) }, chunk);
}

/** Each port has a process of its own, so that none takes priority over another. */
export function memoryPort(
  ram: Ram,
  { address, readData, write }: RamPort,
  names: ModuleNames,
  expressions: ExpressionPrinter,
): string[] {
  if (readData === undefined && write === undefined) return [];

  expressions.subject = `${ram.name}_address`;
  // Icarus widens the arithmetic of an index, which would then miss the RAM where it should wrap.
  const index = expressions.simple(address);
  const word = `${names.of(ram.name)}[${index}]`;
  const lines: string[] = [];
  if (write !== undefined) {
    expressions.subject = `${ram.name}_write`;
    const enable = expressions.conjunction(`!${names.reset}`, write.enable);
    expressions.subject = `${ram.name}_data`;
    lines.push(`if (${enable}) ${word} <= ${expressions.text(write.data)};`);
  }
  if (readData !== undefined) {
    lines.push(`${names.of(readData)} <= ${names.reset} ? ${numberText(0n, ram.width)} : ${word};`);
  }
  const head = `always @(posedge ${names.clock})`;
  return lines.length === 1 ? [head, ...indent(lines)] : block(head, lines);
}
