/**
 * Lowers floating-point instructions to bit vectors. What is small stands in place. The rest are
 * calls of generated functions, which the inliner copies into inner loops and shares elsewhere.
 */
import { constant, type Builder, type Func, type Location, type Operand } from '@cosyra/ir';
import { widthOf } from '../llvm/layout';
import type { Instruction } from '../llvm/syntax';
import { add, divide, multiply, squareRoot } from './arithmetic';
import { all, any, Circuit } from './circuit';
import { convert, fromInteger, toInteger } from './conversions';
import { FloatFormat } from './format';

const PARAMETERS = ['left', 'right', 'subtracts'];

export class Floats {
  private readonly built = new Map<string, Func>();

  /** `adopt` makes a function part of the program, under a name of its own. */
  constructor(private readonly adopt: (func: Func) => void) {}

  /** Takes an instruction's opcode or an intrinsic's name. It gives nothing for one that it does not know. */
  lower(
    builder: Builder,
    { opcode, type, predicate }: Pick<Instruction, 'opcode' | 'type' | 'predicate'>,
    operands: Operand[],
  ): Operand | undefined {
    const [first, second] = operands;
    const [given, width] = [builder.widthOf(first), widthOf(type)];
    const formatName = (bits: number): string => new FloatFormat(builder, bits).name;
    const isSigned = opcode === 'sitofp' || opcode === 'fptosi';
    const integerName = (bits: number): string => `${isSigned ? '' : 'u'}int${bits}`;
    const call = (name: string, body: Body, inputs = operands): Operand =>
      this.call(builder, name, body, inputs);
    const withSign = (sign: Operand): Operand =>
      builder.concat([sign, builder.slice(first, 0, given - 1)]);
    switch (opcode) {
      case 'fadd':
      case 'fsub':
        return call(`${formatName(width)}_add`, add, [
          ...operands,
          constant(1, +(opcode === 'fsub')),
        ]);
      case 'fmul':
        return call(`${formatName(width)}_multiply`, multiply);
      case 'fdiv':
        return call(`${formatName(width)}_divide`, divide);
      case 'sqrt':
        return call(`${formatName(width)}_root`, squareRoot);
      case 'fpext':
      case 'fptrunc':
        return call(`${formatName(given)}_to_${formatName(width)}`, (circuit, [value]) =>
          convert(circuit, value, width),
        );
      case 'sitofp':
      case 'uitofp':
        return call(`${integerName(given)}_to_${formatName(width)}`, (circuit, [value]) =>
          fromInteger(circuit, value, isSigned, width),
        );
      case 'fptosi':
      case 'fptoui':
        return call(`${formatName(given)}_to_${integerName(width)}`, (circuit, [value]) =>
          toInteger(circuit, value, isSigned, width),
        );
      case 'fneg':
        return withSign(builder.not(builder.signBit(first)));
      case 'fabs':
        return withSign(constant(1, 0));
      case 'copysign':
        return withSign(builder.signBit(second));
      case 'fcmp':
        return compare(builder, predicate!, operands);
      default:
        return undefined;
    }
  }

  private call(builder: Builder, name: string, body: Body, operands: Operand[]): Operand {
    if (!this.built.has(name)) {
      const widths = operands.map((operand) => builder.widthOf(operand));
      this.built.set(name, buildOperator(name, widths, body, builder.location));
      this.adopt(this.built.get(name)!);
    }
    const { name: callee, resultWidth: width } = this.built.get(name)!;
    return builder.emit({ opcode: 'call', width, operands, callee }, name);
  }
}

type Body = (circuit: Circuit, operands: Operand[]) => Operand;

function buildOperator(name: string, widths: number[], body: Body, location?: Location): Func {
  const parameters = widths.map((width, at) => ({ id: PARAMETERS[at], width }));
  const circuit = Circuit.of(name, parameters);
  const func = circuit.finish(body(circuit, PARAMETERS.slice(0, widths.length)));
  return { ...func, ...(location && { location }) };
}

/** A predicate of LLVM's begins with `u` if it holds for a NaN, and with `o` if it does not. */
function compare(builder: Builder, predicate: string, operands: Operand[]): Operand {
  if (predicate === 'true' || predicate === 'false') return constant(1, +(predicate === 'true'));
  const format = new FloatFormat(builder, builder.widthOf(operands[0]));
  const relation = predicate.slice(1);
  const numbers = operands.map((bits) => format.unpack(bits));
  const [left, right] = relation.startsWith('g') ? numbers.reverse() : numbers;
  const areZeros = all(builder, left.isZero, right.isZero);
  const isEqual = any(builder, builder.binary('eq', left.bits, right.bits), areZeros);
  // Read as unsigned, the bits rise with a positive number and fall with a negative one.
  const isBelow = builder.binary(
    'xor',
    builder.binary('ult', left.bits, right.bits),
    any(builder, left.sign, right.sign),
  );
  const holds =
    {
      eq: isEqual,
      ne: builder.not(isEqual),
      rd: constant(1, 1),
      no: constant(1, 0),
    }[relation] ??
    (relation.endsWith('e')
      ? any(builder, isBelow, isEqual)
      : all(builder, isBelow, builder.not(isEqual)));
  const isUnordered = any(builder, left.isNan, right.isNan);
  return predicate.startsWith('u')
    ? any(builder, holds, isUnordered)
    : all(builder, holds, builder.not(isUnordered));
}

/** `llvm.is.fpclass`: whether a number is of one of the classes that a mask names. */
export function isOfClass(builder: Builder, bits: Operand, mask: bigint): Operand {
  const format = new FloatFormat(builder, builder.widthOf(bits));
  const { sign, significand, isNan, isInfinite, isZero } = format.unpack(bits);
  const [isQuiet, isLarge] = [2, 1].map((from) =>
    builder.slice(significand, format.precision - from, 1),
  );
  const fromInfinityDown = [
    isInfinite,
    all(builder, isLarge, builder.not(any(builder, isInfinite, isNan))),
    builder.not(any(builder, isLarge, isZero)),
    isZero,
  ];
  const classes = [
    all(builder, isNan, builder.not(isQuiet)),
    all(builder, isNan, isQuiet),
    ...fromInfinityDown.map((kind) => all(builder, kind, sign)),
    ...fromInfinityDown.toReversed().map((kind) => all(builder, kind, builder.not(sign))),
  ];
  return any(builder, constant(1, 0), ...classes.filter((_, at) => (mask >> BigInt(at)) & 1n));
}
