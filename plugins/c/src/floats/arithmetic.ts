/** Sums, products, quotients and square roots, correctly rounded and free of branches on the data. */
import { constant, type Operand } from '@cosyra/ir';
import { all, any, highBits, highBitsSticky, leadingZeros, shiftSticky } from './circuit';
import { STEPS_AT_ONCE, type Circuit } from './circuit';
import { FloatFormat } from './format';

export function add(circuit: Circuit, [left, right, subtracts]: Operand[]): Operand {
  const format = new FloatFormat(circuit, circuit.widthOf(left));
  const [first, second] = [left, right].map((bits) => format.unpack(bits));
  const secondSign = circuit.binary('xor', second.sign, subtracts);
  const isDifference = circuit.binary('xor', first.sign, secondSign);
  const isSwapped = circuit.binary('ult', first.magnitude, second.magnitude);
  const ordered = (field: 'exponent' | 'significand'): Operand[] => [
    circuit.select(isSwapped, second[field], first[field]),
    circuit.select(isSwapped, first[field], second[field]),
  ];

  // A carry stands before the significand, and the guard, round and sticky bits after it.
  const [exponent, lesser] = ordered('exponent');
  const [large, small] = ordered('significand').map((significand) =>
    circuit.concat([constant(1, 0), significand, constant(3, 0)]),
  );
  const width = circuit.widthOf(large);
  const aligned = shiftSticky(circuit, small, circuit.binary('sub', exponent, lesser));
  const sum = circuit.select(
    isDifference,
    circuit.binary('sub', large, aligned),
    circuit.binary('add', large, aligned),
  );

  // One more bit stops the count where the result turns subnormal.
  const stop = circuit.binary('lshr', constant(width, 1n << BigInt(width - 1)), exponent);
  const zeros = leadingZeros(circuit, circuit.binary('or', sum, stop));
  const normal = circuit.binary('shl', sum, zeros);
  const [wide, lost] = [exponent, zeros].map((value) =>
    circuit.resize(value, format.exponentBits + 2),
  );
  const adjusted = circuit.binary('sub', circuit.binary('add', wide, 1), lost);
  const field = circuit.select(
    circuit.signBit(normal),
    adjusted,
    constant(format.exponentBits + 2, 0),
  );
  const cancels = all(
    circuit,
    isDifference,
    circuit.binary('eq', first.magnitude, second.magnitude),
  );
  return format.pack({
    nan: format.nanOf([first, second], all(circuit, first.isInfinite, cancels)),
    isInfinite: any(circuit, first.isInfinite, second.isInfinite),
    sign: all(circuit, circuit.not(cancels), circuit.select(isSwapped, secondSign, first.sign)),
    magnitude: format.round(field, normal, false),
  });
}

export function multiply(circuit: Circuit, operands: Operand[]): Operand {
  const format = new FloatFormat(circuit, circuit.widthOf(operands[0]));
  const [first, second] = operands.map((bits) => format.unpack(bits));
  const [left, right] = [first, second].map((number) => format.normalize(number));
  const [wideLeft, wideRight] = [left, right].map(({ significand }) =>
    circuit.resize(significand, 2 * format.precision),
  );
  const sum = circuit.binary('add', left.exponent, right.exponent);
  const exponent = circuit.binary('sub', sum, format.bias - 1);
  const isInfinite = any(circuit, first.isInfinite, second.isInfinite);
  const isZero = any(circuit, first.isZero, second.isZero);
  return format.pack({
    nan: format.nanOf([first, second], all(circuit, isInfinite, isZero)),
    isInfinite,
    isZero,
    sign: circuit.binary('xor', first.sign, second.sign),
    magnitude: roundEither(circuit, format, exponent, circuit.binary('mul', wideLeft, wideRight)),
  });
}

export function divide(circuit: Circuit, operands: Operand[]): Operand {
  const format = new FloatFormat(circuit, circuit.widthOf(operands[0]));
  const { precision } = format;
  const [first, second] = operands.map((bits) => format.unpack(bits));
  const [dividend, divisor] = [first, second].map((number) => format.normalize(number));
  const difference = circuit.binary('sub', dividend.exponent, divisor.exponent);
  const isInfinite = any(circuit, first.isInfinite, second.isZero);
  const isZero = any(circuit, first.isZero, second.isInfinite);
  const specials = {
    nan: format.nanOf([first, second], all(circuit, isInfinite, isZero)),
    isInfinite,
    isZero,
    sign: circuit.binary('xor', first.sign, second.sign),
  };
  const exponent = circuit.binary('add', difference, format.bias);
  const count = wholeSteps(precision + 2);
  const start = [circuit.resize(dividend.significand, precision + 1), constant(count, 0)];
  const [remainder, quotient] = circuit.repeat(count, start, ([partial, digits]) => {
    const { digit, rest } = trySubtracting(circuit, partial, divisor.significand);
    return [shiftIn(circuit, rest, constant(1, 0)), shiftIn(circuit, digits, digit)];
  });
  const significand = circuit.concat([quotient, circuit.binary('ne', remainder, 0)]);
  return format.pack({
    ...specials,
    magnitude: roundEither(circuit, format, exponent, significand),
  });
}

export function squareRoot(circuit: Circuit, [bits]: Operand[]): Operand {
  const format = new FloatFormat(circuit, circuit.widthOf(bits));
  const number = format.unpack(bits);
  const { sign, isZero, isInfinite } = number;
  const nan = format.nanOf([number], all(circuit, sign, circuit.not(isZero)));
  const { significand, exponent } = format.normalize(number);
  const twice = circuit.binary('add', exponent, format.bias);
  const radicand = circuit.select(
    circuit.slice(twice, 0, 1),
    circuit.concat([significand, constant(1, 0)]),
    circuit.resize(significand, format.precision + 1),
  );
  const count = wholeSteps(format.precision + 1);
  const start = [radicand, constant(count + 2, 0), constant(count, 0)];
  const [, remainder, root] = circuit.repeat(count, start, ([unread, partial, digits]) => {
    const lengthened = shiftIn(circuit, partial, highBits(circuit, unread, 2));
    const trial = circuit.concat([digits, constant(2, 1)]);
    const { digit, rest } = trySubtracting(circuit, lengthened, trial);
    return [shiftIn(circuit, unread, constant(2, 0)), rest, shiftIn(circuit, digits, digit)];
  });
  const exact = circuit.concat([root, circuit.binary('ne', remainder, 0)]);
  const magnitude = format.round(circuit.binary('lshr', twice, 1), exact, false);
  return format.pack({ nan, isInfinite, isZero, sign, magnitude });
}

/** Rounds a significand whose leading 1 is its first or its second bit. */
function roundEither(
  circuit: Circuit,
  format: FloatFormat,
  exponent: Operand,
  significand: Operand,
): Operand {
  const short = highBitsSticky(circuit, significand, format.precision + 3);
  const isNormal = circuit.signBit(short);
  return format.round(
    circuit.select(isNormal, exponent, circuit.binary('sub', exponent, 1)),
    circuit.select(isNormal, short, circuit.binary('shl', short, 1)),
  );
}

function wholeSteps(bits: number): number {
  return STEPS_AT_ONCE * Math.ceil(bits / STEPS_AT_ONCE);
}

/** One step of a restoring division. */
function trySubtracting(
  circuit: Circuit,
  value: Operand,
  amount: Operand,
): { digit: Operand; rest: Operand } {
  const width = circuit.widthOf(value);
  const [minuend, subtrahend] = [value, amount].map((part) => circuit.resize(part, width + 1));
  const difference = circuit.binary('sub', minuend, subtrahend);
  const borrows = circuit.signBit(difference);
  return {
    digit: circuit.not(borrows),
    rest: circuit.select(borrows, value, circuit.slice(difference, 0, width)),
  };
}

function shiftIn(circuit: Circuit, value: Operand, low: Operand): Operand {
  const kept = circuit.widthOf(value) - circuit.widthOf(low);
  return circuit.concat([circuit.slice(value, 0, kept), low]);
}
