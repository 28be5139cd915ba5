/**
 * Random expressions without side effects. Each operator casts its operands so that it is defined
 * for all their values: sums wrap as unsigned or have room, and divisors and shifts are in range.
 */
import type { Dice } from './dice';
import {
  constant,
  TYPES,
  type IntegerType,
  type Pointer,
  type Scope,
  type Variable,
} from './scope';

export interface Place {
  text: string;
  /** Unknown for a bit-field. */
  type?: IntegerType;
}

export class Expressions {
  constructor(
    private readonly dice: Dice,
    private readonly scope: Scope,
  ) {}

  /** Of any integer type, and in parentheses where an operator around it would need them. */
  value(depth = 2): string {
    const { dice } = this;
    if (depth <= 0) return this.leaf();
    const type = dice.pick(TYPES);
    const inner = (): string => this.value(depth - dice.between(1, 2));
    return dice.weighted([
      [2, () => this.place(depth - 1, true).text],
      [7, () => this.arithmetic(type, inner(), dice.pick(['+', '+', '-', '-', '*']), inner())],
      [4, () => `(${inner()} ${dice.pick(['&', '|', '^', '^'])} ${inner()})`],
      [3, () => this.shift(type, inner(), inner())],
      [0.8, () => this.division(type, inner(), inner())],
      [1, () => this.condition(depth)],
      [1.5, () => `(${this.condition(depth - 1)} ? ${inner()} : ${inner()})`],
      [1.5, () => `(${type.name})${dice.pick(['', '', '~', '!'])}${inner()}`],
      [1, () => this.idiom(this.leaf(), this.leaf())],
    ]);
  }

  condition(depth = 1): string {
    const { dice } = this;
    const inner = (): string => this.value(depth - 1);
    const relation = dice.pick(['<', '<=', '>', '>=', '==', '!=']);
    const joint = dice.pick(['&&', '||']);
    return dice.weighted([
      [3, () => `(${inner()} ${dice.pick(['<', '<=', '>', '>='])} ${inner()})`],
      [2, () => `((${inner()} & 3) ${relation} ${dice.between(1, 2)})`],
      [2, () => `((${inner()} & ${2 ** dice.between(0, 6)}) != 0)`],
      [depth > 0 ? 2 : 0, () => `(${this.condition(0)} ${joint} !${this.condition(depth - 1)})`],
    ]);
  }

  /** From 0 up to `bound`, which is left out. */
  below(bound: number, depth = 0): string {
    const value = `(uint${this.dice.chance(0.8) ? 8 : 32}_t)${this.value(depth)}`;
    const mask = 2 ** Math.floor(Math.log2(bound)) - 1;
    return this.dice.chance(0.15) ? `(${value} % ${bound})` : `(${value} & ${mask})`;
  }

  /** Where it can, an affine function of a loop counter, which is what dependence tests look at. */
  index(length: number, depth = 0): string {
    const { dice } = this;
    return dice.weighted([
      [8, () => this.affine(length)],
      [1, () => String(dice.between(0, length - 1))],
      [depth >= 0 ? 1.5 : 0, () => this.below(length, depth)],
    ]);
  }

  element({ name, dimensions }: Variable, depth = 0): string {
    return name + dimensions.map((length) => `[${this.index(length, depth)}]`).join('');
  }

  place(depth = 0, mayBeConstant = false): Place {
    const { dice, scope } = this;
    return dice.weighted<Place>([
      [
        6,
        () => {
          const variable = dice.pick(scope.variables);
          if (variable.isConstant && !mayBeConstant) return undefined;
          return { text: this.element(variable, depth), type: variable.type };
        },
      ],
      [
        scope.pointers.length > 0 ? 2 : 0,
        () => {
          const { name, type, reach } = dice.pick(scope.pointers);
          return {
            text: reach === 1 ? `(*${name})` : `${name}[${this.index(reach, depth)}]`,
            type,
          };
        },
      ],
      [
        scope.structs.length > 0 ? 1 : 0,
        () => {
          const { name, struct, length } = dice.pick(scope.structs);
          const field = dice.pick([...struct.fields, ...struct.bitFields]);
          const owner = `${name}[${this.index(length, depth)}]`;
          if (!('type' in field)) return { text: `${owner}.${field.name}` };
          return { text: `${owner}.${this.element(field, depth)}`, type: field.type };
        },
      ],
    ]);
  }

  /** An address that `pointer` may hold, if there is one. */
  address({ type, reach }: Pick<Pointer, 'type' | 'reach'>): string | undefined {
    const { dice, scope } = this;
    const fits = (target: Variable): boolean =>
      target.type.name === type.name &&
      !target.isConstant &&
      (target.dimensions.at(-1) ?? 1) >= reach;
    const within = ({ name, dimensions }: Variable): string => {
      const lengths = dimensions.map((it, axis) =>
        axis < dimensions.length - 1 ? it : it - reach + 1,
      );
      return `&${this.element({ name, type, dimensions: lengths }, -1)}`;
    };
    const fields = scope.structs.flatMap(({ name, struct, length }) =>
      struct.fields.map((it) => ({
        ...it,
        name: `${name}[${dice.between(0, length - 1)}].${it.name}`,
      })),
    );
    const targets = [...scope.variables, ...fields].filter(fits).map(within);
    for (const other of scope.pointers) {
      if (other.type.name !== type.name || other.reach < reach) continue;
      targets.push(`${other.name} + ${dice.between(0, other.reach - reach)}`);
    }
    if (targets.length === 0) return undefined;
    if (dice.chance(0.6)) return dice.pick(targets);
    return `${this.condition(0)} ? ${dice.pick(targets)} : ${dice.pick(targets)}`;
  }

  private leaf(): string {
    const { dice, scope } = this;
    return dice.weighted([
      [7, () => this.place(-1, true).text],
      [scope.counters.length > 0 ? 1 : 0, () => dice.pick(scope.counters).name],
      [1.5, () => constant(dice, dice.pick(TYPES))],
    ]);
  }

  private affine(length: number): string | undefined {
    const { dice } = this;
    const { counters } = this.scope;
    if (counters.length === 0) return undefined;
    const { name, least, most } = dice.pick([...counters, ...counters.slice(-1)]);
    const factor = dice.pick([1, 1, 1, 1, -1, 2]);
    const ends = [factor * least, factor * most];
    const [lowest, highest] = [-Math.min(...ends), length - 1 - Math.max(...ends)];
    if (lowest > highest) return undefined;
    const offset = dice.between(lowest, Math.min(highest, lowest + 5));
    if (factor === -1) return `${offset} - ${name}`;
    const scaled = factor === 1 ? name : `${factor} * ${name}`;
    return offset === 0 ? scaled : `${scaled} ${offset < 0 ? '-' : '+'} ${Math.abs(offset)}`;
  }

  private arithmetic(type: IntegerType, left: string, symbol: string, right: string): string {
    // Operands of half the width leave room for a signed result.
    if (type.isSigned && type.bits >= 32 && this.dice.chance(0.4)) {
      const half = `(int${type.bits / 2}_t)`;
      return `((${type.name})${half}${left} ${symbol} ${half}${right})`;
    }
    const word = `(uint${Math.max(32, type.bits)}_t)`;
    return `(${type.name})(${word}${left} ${symbol} ${word}${right})`;
  }

  private shift(type: IntegerType, value: string, by: string): string {
    const { dice } = this;
    const bits = Math.max(32, type.bits);
    const amount = dice.chance(0.5) ? dice.between(1, type.bits - 1) : `(${by} & ${bits - 1})`;
    if (dice.chance(0.5)) return `((${type.name})${value} >> ${amount})`;
    return `(${type.name})((uint${bits}_t)${value} << ${amount})`;
  }

  private division(type: IntegerType, left: string, right: string): string {
    const { dice } = this;
    const [symbol, cast] = [dice.pick(['/', '%']), `(${type.name})`];
    const fixed = dice.pick([2, 3, 7, 8, 10, 100, 1000, type.isSigned ? -5 : 255]);
    return dice.weighted([
      [2, () => `(${cast}${left} ${symbol} ${fixed})`],
      [1, () => `(${cast}${left} ${symbol} (1 + (uint8_t)${right}))`],
      // An odd dividend is not the most negative value, so it may be divided by -1.
      [2, () => `(${cast}(${left} | 1) ${symbol} ${cast}(${right} | 1))`],
    ]);
  }

  /** Patterns that an optimiser turns into operators of their own. */
  private idiom(left: string, right: string): string {
    const turn = this.dice.between(1, 31);
    const sum = `(int16_t)${left} + (int16_t)${right}`;
    return this.dice.pick([
      `(${left} < ${right} ? ${left} : ${right})`,
      `(${left} > ${right} ? ${left} : ${right})`,
      `((int16_t)${left} < 0 ? -(int16_t)${left} : (int16_t)${left})`,
      `((uint32_t)${left} << ${turn} | (uint32_t)${left} >> ${32 - turn})`,
      `(${sum} > 32767 ? 32767 : ${sum} < -32768 ? -32768 : ${sum})`,
      `((uint32_t)${left} > (uint32_t)${right} ? (uint32_t)${left} - (uint32_t)${right} : 0)`,
    ]);
  }
}
