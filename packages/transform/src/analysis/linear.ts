/** Linear expressions over the integers, with named unknowns. */
import { mayHaveSolution } from '@cosyra/solvers';

/** No coefficient is zero. */
export interface Linear {
  constant: bigint;
  terms: ReadonlyMap<string, bigint>;
}

const NO_TERMS = new Map<string, bigint>();

export function fixed(constant: bigint | number): Linear {
  return { constant: BigInt(constant), terms: NO_TERMS };
}

export function unknown(name: string): Linear {
  return { constant: 0n, terms: new Map([[name, 1n]]) };
}

/** `left + factor * right`. */
export function plus(left: Linear, right: Linear | bigint, factor = 1n): Linear {
  if (typeof right === 'bigint') return { ...left, constant: left.constant + factor * right };
  const terms = new Map(left.terms);
  for (const [name, coefficient] of right.terms) {
    const sum = (terms.get(name) ?? 0n) + factor * coefficient;
    if (sum === 0n) terms.delete(name);
    else terms.set(name, sum);
  }
  return { constant: left.constant + factor * right.constant, terms };
}

export function minus(left: Linear, right: Linear | bigint): Linear {
  return plus(left, right, -1n);
}

export function times(linear: Linear, factor: bigint): Linear {
  return plus(fixed(0), linear, factor);
}

export function substitute(linear: Linear, replace: (name: string) => Linear): Linear {
  let sum = fixed(linear.constant);
  for (const [name, coefficient] of linear.terms) sum = plus(sum, replace(name), coefficient);
  return sum;
}

/** The expression's value modulo a power of two, if the unknowns have no say in it. */
export function residueOf({ constant, terms }: Linear, bits: number): bigint | undefined {
  for (const coefficient of terms.values())
    if (BigInt.asUintN(bits, coefficient) !== 0n) return undefined;
  return BigInt.asUintN(bits, constant);
}

/** False only if no integers make all of `zero` 0 and all of `natural` at least 0. */
export function isPossible(zero: Linear[], natural: Linear[]): boolean {
  const names = [...new Set([...zero, ...natural].flatMap(({ terms }) => [...terms.keys()]))];
  const rowOf = ({ constant, terms }: Linear): bigint[] => [
    constant,
    ...names.map((name) => terms.get(name) ?? 0n),
  ];
  return mayHaveSolution(zero.map(rowOf), natural.map(rowOf));
}
