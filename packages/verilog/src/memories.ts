/** RAMs, in the form from which synthesis infers a read-first block RAM. */
import type { Ram, RamPort } from '@cosyra/ir';
import { isSliceOfSignal, type ExpressionPrinter } from './expressions';
import { block, indent, numberText, range, traced } from './layout';
import type { ModuleNames } from './names';

const WORDS_IN_A_LINE = 4;

export function memoryDeclaration(ram: Ram, names: ModuleNames): string[] {
  const last = 2 ** ram.addressWidth - 1;
  const reads = ram.ports.flatMap(({ readData }) =>
    readData === undefined ? [] : `reg ${range(ram.width)}${names.of(readData)};`,
  );
  return [...traced(ram, [`reg ${range(ram.width)}${names.of(ram.name)} [0:${last}];`]), ...reads];
}

export function memoryContents(ram: Ram, names: ModuleNames): string[] {
  const name = names.of(ram.name);
  const depth = 2 ** ram.addressWidth;
  const given = ram.contents.findLastIndex((word) => word !== '0') + 1;
  const lines: string[] = [];
  for (let first = 0; first < given; first += WORDS_IN_A_LINE) {
    const words = ram.contents.slice(first, Math.min(given, first + WORDS_IN_A_LINE));
    const assignments = words.map(
      (word, offset) => `${name}[${first + offset}] = ${numberText(BigInt(word), ram.width)};`,
    );
    lines.push(assignments.join(' '));
  }
  if (given === depth) return block('initial', lines);

  const index = names.fresh('word');
  lines.push(
    `for (${index} = ${given}; ${index} < ${depth}; ${index} = ${index} + 1)`,
    `  ${name}[${index}] = ${numberText(0n, ram.width)};`,
  );
  return [`integer ${index};`, ...block('initial', lines)];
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
  const isSimple = address.kind === 'literal' || isSliceOfSignal(address);
  const index = isSimple ? expressions.text(address) : expressions.named(address);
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
