/** The types of data flow nodes, their ports, and the declarations that they refer to. */
import { isOneOf, OPERATORS, WIDEST, type Operator } from '@cosyra/ir';
import type { Exchange, Graph, GraphNode } from './exchange';
import { countIn, fail, listIn, listsIn, nameOf, numbersOf, textIn, type Described } from './lists';

export const DEFAULT_WIDTH = 32;

/** The symbols read their operands in two's complement. Every other operator goes by its name in `functions`. */
const SYMBOLS = new Map<string, Operator>([
  ['+', 'add'],
  ['-', 'sub'],
  ['*', 'mul'],
  ['/', 'sdiv'],
  ['%', 'srem'],
  ['&', 'and'],
  ['|', 'or'],
  ['^', 'xor'],
  ['~', 'not'],
  ['<<', 'shl'],
  ['>>', 'ashr'],
  ['==', 'eq'],
  ['!=', 'ne'],
  ['<', 'slt'],
  ['<=', 'sle'],
  ['>', 'slt'],
  ['>=', 'sle'],
]);

export const COMMUTATIVE: readonly Operator[] = ['add', 'mul', 'and', 'or', 'xor', 'eq', 'ne'];

export const KINDS = [
  'input',
  'output',
  'constant',
  'copy',
  'sync',
  'cycle',
  'delay',
  'branch',
  'merge',
  'entry',
  'exit',
  'get',
  'put',
  'array',
  'retrieve',
  'update',
] as const;

export type Kind = (typeof KINDS)[number] | 'operation';

export const operatorOf = (type: string): Operator | undefined =>
  SYMBOLS.get(type) ?? (isOneOf(OPERATORS, type) ? type : undefined);

export const typeOf = (operator: Operator): string =>
  [...SYMBOLS].find(([, each]) => each === operator)?.[0] ?? operator;

export const isBuiltIn = (type: string): boolean =>
  operatorOf(type) !== undefined || isOneOf(KINDS, type);

/** In the order of the operator's operands. */
export function operandPorts(type: string): string[] {
  if (['not', 'zext', 'sext', 'slice'].includes(operatorOf(type)!)) return ['data'];
  if (type === 'select') return ['control', 'left', 'right'];
  return type === '>' || type === '>=' ? ['right', 'left'] : ['left', 'right'];
}

export const indexPorts = (rank: number): string[] =>
  rank === 1 ? ['index'] : Array.from({ length: rank }, (_, at) => `index${at}`);

/** What an input, an output or an array is called. */
export const labelOf = (node: GraphNode): string => textIn(node, 'name') ?? node.id;

export const nodesOfType = ({ nodes }: Graph, type: string): GraphNode[] =>
  [...nodes.values()].filter((node) => node.type === type);

/** A library's operation has ports and nothing else. */
export const isBodiless = ({ edges, nodes }: Graph): boolean =>
  edges.size === 0 &&
  [...nodes.values()].every(({ type }) => type === 'input' || type === 'output');

export function widthIn(owner: Described, exchange: Exchange): number | undefined {
  const name = textIn(owner, 'data-type');
  const type =
    name === undefined
      ? owner
      : (listsIn(exchange.others.dfg, 'data-type').find((each) => nameOf(each) === name) ??
        fail(`there is no (data-type ${name} ...)`, owner));
  return countIn(type, 'width', WIDEST);
}

/** Numbers as words of this width, which must hold them with or without a sign. */
export function wordsIn(owner: Described, keyword: string, width: number): bigint[] {
  const found = listIn(owner, keyword);
  return (found ? numbersOf(found) : []).map((value) =>
    value === BigInt.asUintN(width, value) || value === BigInt.asIntN(width, value)
      ? BigInt.asUintN(width, value)
      : fail(`${value} does not fit in ${width} bits`, found!),
  );
}

export interface PhysicalTerminal {
  name: string;
  width: number;
  isChannel: boolean;
  initial: bigint;
}

/** One that is not declared is a port of the default width. */
export function terminalNamed(name: string, exchange: Exchange): PhysicalTerminal {
  const declared: Described = listsIn(exchange.others.dfg, 'terminal').find(
    (each) => nameOf(each) === name,
  ) ?? { items: [] };
  const kind = textIn(declared, 'kind') ?? 'port';
  const width = widthIn(declared, exchange) ?? DEFAULT_WIDTH;
  if (width === 0 || !['port', 'channel'].includes(kind))
    fail('a terminal is a port or a channel of at least one bit', declared);
  return {
    name,
    width,
    isChannel: kind === 'channel',
    initial: wordsIn(declared, 'initial', width)[0] ?? 0n,
  };
}
