/** A divider that is a loop, which all divisions of its size share. It skips the quotient's leading zero bytes. */
import { Builder, constant, indexWidth, jump, NameSupply, newBlock, ValueTable } from '@cosyra/ir';
import type { Func, Operand, Program } from '@cosyra/ir';
import { subtractIfPossible, type Divided } from './divider';

const BYTE = 8;
const STEPS_AT_ONCE = 2;

/** Narrower operands get this width too, so that few dividers are built. */
const USUAL_WIDTH = 32;

export class SharedDividers {
  private readonly names = new Map<string, string>();

  constructor(private readonly program: Program) {}

  call(builder: Builder, dividend: Operand, divisor: Operand): Divided {
    const [width, divisorWidth] = [dividend, divisor].map(
      (operand) => Math.ceil(builder.widthOf(operand) / USUAL_WIDTH) * USUAL_WIDTH,
    );
    const stem = width === divisorWidth ? `divide${width}` : `divide${width}by${divisorWidth}`;
    if (!this.names.has(stem)) {
      const name = new NameSupply(
        this.program.functions.map((func) => func.name),
        '_',
      ).fresh(stem);
      this.program.functions.push(dividerFunction(name, width, divisorWidth, builder.location));
      this.names.set(stem, name);
    }
    const operands = [builder.resize(dividend, width), builder.resize(divisor, divisorWidth)];
    const both = builder.emit({
      opcode: 'call',
      width: width + divisorWidth,
      operands,
      callee: this.names.get(stem)!,
    });
    return {
      quotient: builder.slice(both, 0, builder.widthOf(dividend)),
      remainder: builder.slice(both, width, divisorWidth),
    };
  }
}

/** One register holds the remainder, then the rest of the dividend, then the quotient so far. */
function dividerFunction(
  name: string,
  width: number,
  divisorWidth: number,
  location: Func['location'],
): Func {
  const parameters = [
    { id: 'dividend', width },
    { id: 'divisor', width: divisorWidth },
  ];
  const [entry, loop, exit] = ['entry', 'step', 'finish'].map((label) =>
    newBlock(label, jump('step')),
  );
  const resultWidth = width + divisorWidth;
  const func: Func = {
    name,
    parameters,
    resultWidth,
    inline: 'never',
    blocks: [entry, loop, exit],
    ...(location && { location }),
  };
  const builder = new Builder(new ValueTable(func), entry.operations);
  const skipped = bytesToSkip(builder, width / BYTE, divisorWidth / BYTE);
  const first = builder.compute('shl', resultWidth, [
    builder.resize('dividend', resultWidth),
    builder.concat([skipped, constant(3, 0)]),
  ]);
  const done = builder.concat([skipped, constant(indexWidth(BYTE / STEPS_AT_ONCE), 0)]);
  const [partial, steps] = [
    builder.values.freshId('partial', resultWidth),
    builder.values.freshId('steps', builder.widthOf(done)),
  ];

  builder.operations = loop.operations;
  let next: Operand = partial;
  for (let step = 0; step < STEPS_AT_ONCE; step++) {
    const { quotient, remainder } = subtractIfPossible(
      builder,
      builder.slice(next, width - 1, divisorWidth + 1),
      'divisor',
    );
    next = builder.concat([
      builder.slice(remainder, 0, divisorWidth),
      builder.slice(next, 0, width - 1),
      quotient,
    ]);
  }
  loop.phis.push(
    { id: partial, width: resultWidth, incoming: { entry: first, step: next } },
    {
      id: steps,
      width: builder.widthOf(done),
      incoming: { entry: done, step: builder.binary('add', steps, 1) },
    },
  );
  const operand = builder.binary('ne', steps, width / STEPS_AT_ONCE - 1);
  loop.terminator = {
    kind: 'branch',
    operand,
    targets: ['step', 'finish'],
    ...(location && { location }),
  };
  exit.terminator = { kind: 'return', operand: next, targets: [] };
  return func;
}

/** The dividend's first bytes give no quotient while they make a shorter number than the divisor. */
function bytesToSkip(builder: Builder, bytes: number, divisorBytes: number): Operand {
  const width = indexWidth(bytes + divisorBytes);
  const isUsed = (operand: Operand, byte: number): Operand =>
    builder.binary('ne', builder.slice(operand, BYTE * byte, BYTE), 0);
  const highestByte = (
    operand: Operand,
    from: number,
    count: number,
  ): { number: Operand; isFound: Operand } => {
    if (count === 1) return { number: constant(width, from), isFound: isUsed(operand, from) };
    const [low, high] = [
      highestByte(operand, from, count >> 1),
      highestByte(operand, from + (count >> 1), count - (count >> 1)),
    ];
    return {
      number: builder.select(high.isFound, high.number, low.number),
      isFound: builder.binary('or', high.isFound, low.isFound),
    };
  };
  const [dividend, divisor] = [
    highestByte('dividend', 0, bytes),
    highestByte('divisor', 0, divisorBytes),
  ];
  const spare = builder.binary(
    'add',
    builder.binary('sub', constant(width, bytes - 1), dividend.number),
    divisor.number,
  );
  const most = builder.select(
    builder.binary('ult', dividend.number, divisor.number),
    constant(width, bytes - 1),
    spare,
  );
  return builder.slice(
    builder.select(divisor.isFound, most, constant(width, 0)),
    0,
    indexWidth(bytes),
  );
}
