/** Short cuts for modules that are written in the text form of `hardware`. */
import type { Module } from '@cosyra/ir';
import { quote } from '../shell';

/** Each output `x` becomes the signal `NAME_x`. */
export function instanceOf(
  module: Module,
  name: string,
  driverOf: (input: string) => string,
): string {
  const connections = module.ports.map(({ name: port, direction, width }) =>
    direction === 'input'
      ? `input ${quote(port)} = ${driverOf(port)}`
      : `output ${quote(port)} -> ${quote(`${name}_${port}`)}: i${width}`,
  );
  return `instance ${name}: ${quote(module.name)} { ${connections.join('\n')} }`;
}

export function output(name: string, width: number, value: string): string {
  return `output ${name}: i${width}   wire ${name}: i${width} = ${value}`;
}

function tree(operator: string, terms: string[], none: string): string {
  if (terms.length <= 1) return terms[0] ?? none;
  const half = terms.length >> 1;
  return `${operator}(${tree(operator, terms.slice(0, half), none)}, ${tree(operator, terms.slice(half), none)})`;
}

export const all = (bits: string[]): string => tree('and', bits, '1:i1');
export const any = (bits: string[]): string => tree('or', bits, '0:i1');

/** The first bit is the lowest. */
export function vector(bits: string[]): string {
  return bits.length > 1 ? `concat(${bits.toReversed().join(', ')})` : bits[0];
}

export function bit(value: string, at: number): string {
  return `slice i1 from ${at}(${value})`;
}

/** The value with the selector's number; the last for any greater. */
export function pick(selector: string, width: number, values: string[]): string {
  if (values.length === 1) return values[0];
  const arms = values.slice(0, -1).map((value, at) => `[${at}:i${width}] => ${value},`);
  return `choice ${selector} { ${arms.join(' ')} else => ${values.at(-1)} }`;
}
