/** Deduces the type of each signal: the least that holds all its definitions. */
import { bitLength, WIDEST, type Location } from '@cosyra/ir';
import {
  BOOL,
  fail,
  INT,
  sameFormat,
  type Format,
  type Signal,
  type System,
  type Value,
} from './equations';
import { COMPARISONS } from './manifest';
import type { Numeral } from './syntax';

interface Type extends Format {
  /** Only numbers have gone into it, so it yields to any other. */
  isWeak?: boolean;
  /** One of those has no end in binary, such as 0.1. */
  isEndless?: boolean;
  /** It is the number 0, which every type holds. */
  isZero?: boolean;
}

type Applied = Extract<Value, { kind: 'apply' }>;

const NOTHING: Type = { isSigned: false, width: 0, fraction: 0, isWeak: true };

const wholeBits = (type: Format, isSigned: boolean): number =>
  type.width - type.fraction + Number(isSigned && !type.isSigned);

/** The least type that holds all values of both. */
function join(left: Type, right: Type): Type {
  if (left.width === 0 || right.width === 0) return left.width === 0 ? right : left;
  if (left.isZero || right.isZero) return left.isZero ? right : left;
  const isSigned = left.isSigned || right.isSigned;
  const fraction = Math.max(left.fraction, right.fraction);
  const width = Math.max(wholeBits(left, isSigned), wholeBits(right, isSigned)) + fraction;
  const isWeak = left.isWeak && right.isWeak;
  const hasNoPlaces = isWeak || (left.isWeak ? right : left).fraction === 0;
  return {
    isSigned,
    width,
    fraction,
    isWeak,
    isEndless: hasNoPlaces && (left.isEndless || right.isEndless),
  };
}

function typeOfNumber({ numerator, denominator }: Numeral): Type {
  if (numerator === 0n) return { ...BOOL, isWeak: true, isZero: true };
  const places = bitLength(denominator);
  const isEndless = (numerator << BigInt(places)) % denominator !== 0n;
  let fraction = 0;
  while (!isEndless && (numerator << BigInt(fraction)) % denominator !== 0n) fraction++;
  const word = quantise({ kind: 'number', numerator, denominator }, fraction);
  const width = word < 0n ? bitLength(~word) + 1 : bitLength(word);
  // One that is endless and below 1 needs no bit before the point.
  if (width === 0) return { isSigned: false, width: 1, fraction: 1, isWeak: true, isEndless };
  return { isSigned: word < 0n, width, fraction, isWeak: true, isEndless };
}

/** The word for a number, rounded down. */
export function quantise({ numerator, denominator }: Numeral, fraction: number): bigint {
  const scaled = numerator << BigInt(fraction);
  return scaled / denominator - BigInt(scaled % denominator < 0n);
}

const asInt = (type: Type): Type =>
  type.isWeak ? { ...join(type, INT), isEndless: type.isEndless } : type;

export class Types {
  private readonly signals = new Map<Signal, Type>();
  private readonly known = new Map<Value, Type>();
  /** Whether signals that only numbers define have become `int`. */
  private isFinal = false;

  constructor({ signals }: System) {
    for (const signal of signals) this.signals.set(signal, signal.declared ?? NOTHING);
    const open = signals.filter(({ declared }) => !declared);
    this.settle(open);
    this.isFinal = true;
    for (const signal of open) this.signals.set(signal, asInt(this.signals.get(signal)!));
    this.settle(open);
  }

  ofSignal(signal: Signal): Format {
    return exact(this.signals.get(signal)!, signal.location);
  }

  of(value: Value, location: Location): Format {
    return exact(this.deduce(value), 'location' in value ? value.location : location);
  }

  /** The types in which an operator takes its operands. */
  operandsOf(value: Applied): Format[] {
    return this.operandTypes(value).map((type) => exact(type, value.location));
  }

  /** A change travels at least one signal further in each round, so more rounds than signals mean growth without end. */
  private settle(open: Signal[]): void {
    for (let round = 0, grown: Signal | undefined = open[0]; grown; round++) {
      grown = undefined;
      this.known.clear();
      for (const signal of open) {
        const old = this.signals.get(signal)!;
        const type = signal.equations.reduce(
          (all, { value }) => join(all, this.deduce(value)),
          old,
        );
        const isSame = (['isWeak', 'isEndless', 'isZero'] as const).every(
          (flag) => !type[flag] === !old[flag],
        );
        if (isSame && sameFormat(type, old)) continue;
        this.signals.set((grown = signal), type);
        if (type.width > WIDEST / 8 || round > 2 * open.length + 8)
          fail(
            `the type of '${signal.name}' grows without end; cast its value, as in fix<16,8>(...)`,
            signal.location,
          );
      }
    }
  }

  private deduce(value: Value): Type {
    switch (value.kind) {
      case 'read':
        return this.signals.get(value.signal)!;
      case 'cast':
        return value.format;
      case 'number':
        return typeOfNumber(value);
      case 'apply':
        return this.known.get(value) ?? this.known.set(value, this.resultOf(value)).get(value)!;
      default:
        return INT;
    }
  }

  private operandTypes({ operator, operands }: Applied): Type[] {
    const types = operands.map((operand) => this.deduce(operand));
    const [left, right = left] = operator === '?' ? types.slice(1) : types;
    const firm = (type: Type): Type => (this.isFinal ? asInt(type) : type);
    if (operator === '<<' || operator === '>>') return [firm(left), right];
    const common = join(left, right);
    if (operator === '?') return [types[0], common, common];
    if (operator === '*' && !common.isWeak)
      return types.map((type) => (type.isEndless ? common : type));
    return types.map(() => firm(common));
  }

  private resultOf(value: Applied): Type {
    const [left, right] = this.operandTypes(value);
    if (COMPARISONS.includes(value.operator)) return BOOL;
    if (value.operator === '?') return right;
    if (value.operator !== '*' || (left.isWeak && right.isWeak)) return left;
    return {
      isSigned: left.isSigned || right.isSigned,
      width: left.width + right.width,
      fraction: left.fraction + right.fraction,
    };
  }
}

function exact(type: Type, location: Location): Format {
  if (type.isEndless)
    fail('a constant here has no end in binary; cast it, as in fix<16,15>(0.1)', location);
  return type.width > WIDEST / 4
    ? fail(`this comes to ${type.width} bits; cast it to fewer`, location)
    : type;
}
