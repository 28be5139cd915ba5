/** Restoring division: unrolled, so that a pipeline can hold it, or as a loop that all divisions share. */
import { Builder, constant, indexWidth, jump, NameSupply, newBlock, ValueTable } from '@cosyra/ir';
import type { Computation, Func, Operand, Program } from '@cosyra/ir';

export interface Divided {
  quotient: Operand;
  remainder: Operand;
}

export type UnsignedDivider = (dividend: Operand, divisor: Operand) => Divided;

/** Any division, from one of magnitudes. */
export function divide(
  builder: Builder,
  { opcode, operands }: Computation,
  divider: UnsignedDivider,
): Operand {
  const wanted = opcode.endsWith('div') ? 'quotient' : 'remainder';
  if (opcode.startsWith('u')) return divider(operands[0], operands[1])[wanted];
  const negateIf = (condition: Operand, value: Operand): Operand =>
    builder.select(condition, builder.negate(value), value);
  const signs = operands.map((operand) => builder.signBit(operand));
  const magnitude = divider(negateIf(signs[0], operands[0]), negateIf(signs[1], operands[1]))[
    wanted
  ];
  return negateIf(
    wanted === 'quotient' ? builder.binary('xor', signs[0], signs[1]) : signs[0],
    magnitude,
  );
}

/** After `n` steps the remainder has `n` bits, so the early steps are narrow. */
export function unrolledDivider(builder: Builder, dividend: Operand, divisor: Operand): Divided {
  const width = builder.widthOf(dividend);
  const quotient: Operand[] = [];
  let remainder: Operand | undefined;
  for (let bits = 1; bits <= width; bits++) {
    const next = builder.slice(dividend, width - bits, 1);
    const shifted = remainder === undefined ? next : builder.concat([remainder, next]);
    const isSmall =
      bits < width
        ? builder.binary('eq', builder.slice(divisor, bits, width - bits), 0)
        : undefined;
    const step = subtractIfPossible(builder, shifted, builder.slice(divisor, 0, bits), isSmall);
    quotient.push(step.quotient);
    remainder = step.remainder;
  }
  return { quotient: builder.concat(quotient), remainder: remainder! };
}

function subtractIfPossible(
  builder: Builder,
  value: Operand,
  divisor: Operand,
  allowed?: Operand,
): Divided {
  const width = builder.widthOf(value);
  const difference = builder.binary(
    'sub',
    builder.resize(value, width + 1),
    builder.resize(divisor, width + 1),
  );
  const fits = builder.not(builder.signBit(difference));
  const quotient = allowed === undefined ? fits : builder.binary('and', fits, allowed);
  return {
    quotient,
    remainder: builder.select(quotient, builder.slice(difference, 0, width), value),
  };
}

/** One function for each width, which returns the remainder above the quotient. */
export class SharedDividers {
  private readonly names = new Map<number, string>();

  constructor(private readonly program: Program) {}

  call(builder: Builder, dividend: Operand, divisor: Operand): Divided {
    const width = builder.widthOf(dividend);
    if (!this.names.has(width)) {
      const name = new NameSupply(
        this.program.functions.map((func) => func.name),
        '_',
      ).fresh(`divide${width}`);
      this.program.functions.push(dividerFunction(name, width, builder.location));
      this.names.set(width, name);
    }
    const both = builder.emit({
      opcode: 'call',
      width: 2 * width,
      operands: [dividend, divisor],
      callee: this.names.get(width)!,
    });
    return {
      quotient: builder.slice(both, 0, width),
      remainder: builder.slice(both, width, width),
    };
  }
}

/** One register holds the remainder, then the rest of the dividend, then the quotient so far. */
function dividerFunction(name: string, width: number, location: Func['location']): Func {
  const parameters = ['dividend', 'divisor'].map((id) => ({ id, width }));
  const [entry, loop, exit] = ['entry', 'step', 'finish'].map((label) =>
    newBlock(label, jump('step')),
  );
  const func: Func = {
    name,
    parameters,
    resultWidth: 2 * width,
    inline: 'never',
    blocks: [entry, loop, exit],
    ...(location && { location }),
  };
  const builder = new Builder(new ValueTable(func), entry.operations);
  const stepsAtOnce = width % 2 === 0 ? 2 : 1;
  const countWidth = indexWidth(width / stepsAtOnce);
  const [partial, count] = [
    builder.values.freshId('partial', 2 * width),
    builder.values.freshId('steps', countWidth),
  ];
  const first = builder.resize('dividend', 2 * width);

  builder.operations = loop.operations;
  let next: Operand = partial;
  for (let step = 0; step < stepsAtOnce; step++) {
    const { quotient, remainder } = subtractIfPossible(
      builder,
      builder.slice(next, width - 1, width + 1),
      'divisor',
    );
    const rest = width > 1 ? [builder.slice(next, 0, width - 1)] : [];
    next = builder.concat([builder.slice(remainder, 0, width), ...rest, quotient]);
  }
  loop.phis.push(
    { id: partial, width: 2 * width, incoming: { entry: first, step: next } },
    {
      id: count,
      width: countWidth,
      incoming: {
        entry: constant(countWidth, width / stepsAtOnce - 1),
        step: builder.binary('add', count, -1),
      },
    },
  );
  loop.terminator = {
    kind: 'branch',
    operand: builder.binary('ne', count, 0),
    targets: ['step', 'finish'],
    ...(location && { location }),
  };
  exit.terminator = { kind: 'return', operand: next, targets: [] };
  return func;
}
