/** The layout of a program as data, which the checker tests before anything else. */
import {
  FLAG,
  isObject,
  listOf,
  LOCATION,
  NAME,
  oneOf,
  record,
  tableOf,
  INDEX,
} from '../records/shape';
import type { ScalarShape } from '../records/shape';
import type {
  Access,
  Block,
  Call,
  Computation,
  Cut,
  Distance,
  Func,
  LoopHint,
  Memory,
  Parameter,
  Partition,
  Phi,
} from './model';
import type { PointerAccess, Print, Program, Terminator } from './model';
import {
  DEEPEST_MEMORY,
  INLINE_WISHES,
  MOST_COMBINED,
  OPCODES,
  PARTITIONS,
  TERMINATORS,
  WIDEST,
} from './model';

export function range(least: number, most: number): ScalarShape {
  return {
    kind: 'number',
    expected: `a whole number from ${least} to ${most}`,
    accepts: (value) => Number.isInteger(value) && least <= Number(value) && Number(value) <= most,
  };
}

export const WIDTH = range(1, WIDEST);
const RESULT_WIDTH = range(0, WIDEST);

export const BITS: ScalarShape = {
  kind: 'text',
  expected: 'an unsigned decimal numeral, as a string',
  accepts: (value) => typeof value === 'string' && /^(0|[1-9]\d*)$/.test(value),
};

export function fitsIn(bits: string, width: number): boolean {
  if (width > 4 * bits.length) return true;
  return bits.length <= 15 ? Number(bits) < 2 ** width : BigInt(bits) >> BigInt(width) === 0n;
}

const OPERAND: ScalarShape = {
  kind: 'text',
  expected: 'the id of a value, or a constant that fits its width',
  accepts: (operand) =>
    isObject(operand)
      ? WIDTH.accepts(operand.width) &&
        BITS.accepts(operand.value) &&
        fitsIn(operand.value as string, operand.width as number)
      : NAME.accepts(operand),
};

export const FORMAT_PART: ScalarShape = {
  kind: 'text',
  expected: 'text or a conversion',
  accepts: (part) => typeof part === 'string' || isObject(part),
};

type AnyField = keyof Computation | keyof Access | keyof Call | keyof Print | keyof PointerAccess;

const OPERATION = record<Record<AnyField, unknown>>(
  'an operation',
  {
    ...{ id: NAME, width: RESULT_WIDTH, opcode: oneOf(OPCODES), operands: listOf(OPERAND) },
    ...{ guard: OPERAND, low: INDEX, memory: NAME, callee: NAME, format: listOf(FORMAT_PART) },
    ...{ alignment: range(1, 2 ** 30), location: LOCATION },
  },
  ['id', 'width', 'opcode', 'operands'],
);

const PHI = record<Phi>('a phi', { id: NAME, width: WIDTH, incoming: tableOf(OPERAND) }, [
  'id',
  'width',
  'incoming',
]);

const TERMINATOR = record<Terminator>(
  'a terminator',
  {
    kind: oneOf(TERMINATORS),
    operand: OPERAND,
    targets: listOf(NAME),
    cases: listOf(BITS),
    location: LOCATION,
  },
  ['kind', 'targets'],
);

const DISTANCE = record<Distance>('a distance', { from: NAME, to: NAME, iterations: INDEX }, [
  'from',
  'to',
  'iterations',
]);

const BLOCK = record<Block>(
  'a block',
  {
    label: NAME,
    phis: listOf(PHI),
    operations: listOf(OPERATION),
    terminator: TERMINATOR,
    tick: oneOf(['elastic', 'strict']),
    marks: listOf(NAME),
    distances: listOf(DISTANCE),
  },
  ['label', 'phis', 'operations', 'terminator'],
);

const PARAMETER = record<Parameter>('a parameter', { id: NAME, width: WIDTH }, ['id', 'width']);

const FUNCTION = record<Func>(
  'a function',
  {
    ...{ name: NAME, parameters: listOf(PARAMETER), resultWidth: RESULT_WIDTH },
    ...{ blocks: listOf(BLOCK), inline: oneOf(INLINE_WISHES), location: LOCATION },
  },
  ['name', 'parameters', 'resultWidth', 'blocks'],
);

const CUT = record<Cut>(
  'a cut',
  { run: range(1, DEEPEST_MEMORY), count: range(1, DEEPEST_MEMORY), bank: INDEX },
  ['run', 'count', 'bank'],
);

const BANK = record<NonNullable<Memory['bankOf']>>('a bank', { memory: NAME, cuts: listOf(CUT) }, [
  'memory',
  'cuts',
]);

const COUNT = range(1, 2 ** 31);

const PARTITION = record<Partition>(
  'a partition',
  { kind: oneOf(PARTITIONS), factor: COUNT, innerBytes: COUNT, extent: COUNT },
  ['kind', 'innerBytes', 'extent'],
);

function countOr(word: string): ScalarShape {
  return {
    kind: 'text',
    expected: `${COUNT.expected}, or ${word}`,
    accepts: (value) => value === word || COUNT.accepts(value),
  };
}

const MEMORY = record<Memory>(
  'a memory',
  {
    ...{ name: NAME, width: WIDTH, depth: range(1, DEEPEST_MEMORY), contents: listOf(BITS) },
    ...{ owners: listOf(NAME), address: range(0, 2 ** 32 - 1), pointsTo: listOf(NAME) },
    bankOf: BANK,
    external: NAME,
    port: NAME,
    partition: listOf(PARTITION),
    location: LOCATION,
  },
  ['name', 'width', 'depth', 'contents'],
);

const HINT = record<LoopHint>(
  'a hint',
  {
    combine: range(1, MOST_COMBINED),
    relocate: FLAG,
    pipeline: countOr('off'),
    strict: FLAG,
    unroll: countOr('full'),
    location: LOCATION,
  },
  ['location'],
);

export const PROGRAM_SHAPE = record<Program>(
  'a program',
  { top: NAME, memories: listOf(MEMORY), functions: listOf(FUNCTION), hints: listOf(HINT) },
  ['top', 'memories', 'functions'],
);
