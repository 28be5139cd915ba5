/** The test bench's models of the RAMs that a module's caller must attach. */
import type { Bits, Expression, Ram, Signal } from '@cosyra/ir';
import { block, numberText, range } from './layout';
import type { Namespace } from './names';

export function ramModel({ name, width, addressWidth, ports }: Ram, names: Namespace): string[] {
  const pin = (expression: Expression): string => names.of((expression as Signal).name);
  const accesses = ports.flatMap(({ address, readData, write }) => {
    const word = `${names.of(name)}[${pin(address)}]`;
    return [
      ...(write ? [`if (!rst && ${pin(write.enable)}) ${word} <= ${pin(write.data)};`] : []),
      ...(readData ? [`${names.of(readData)} <= rst ? ${numberText(0n, width)} : ${word};`] : []),
    ];
  });
  return [
    `reg ${range(width)}${names.of(name)} [0:${2 ** addressWidth - 1}];`,
    ...block('always @(posedge clk)', accesses),
  ];
}

/** Statements that give a model its first words, and clear the rest. */
export function loadLines(
  { name, width, addressWidth }: Ram,
  words: Bits[],
  names: Namespace,
): string[] {
  const store = (index: number | string, word: Bits): string =>
    `${names.of(name)}[${index}] = ${numberText(BigInt(word), width)};`;
  return [
    `for (index = 0; index < ${2 ** addressWidth}; index = index + 1) ${store('index', '0')}`,
    ...words.flatMap((word, index) => (word === '0' ? [] : store(index, word))),
  ];
}
