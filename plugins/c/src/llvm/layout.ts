/** Sizes and offsets of types on wasm32, where each scalar is aligned to its size. */
import { POINTER_WIDTH } from '@cosyra/ir';
import { Unsupported, type Type } from './syntax';

/** The bits of a value that fits a wire. */
export function widthOf(type: Type): number {
  switch (type.kind) {
    case 'void':
      return 0;
    case 'pointer':
      return POINTER_WIDTH;
    case 'integer':
    case 'float':
      return type.width;
    default:
      throw new Unsupported(`a ${type.kind} value is not supported here; use integers and arrays`);
  }
}

export function isScalar(type: Type): boolean {
  return type.kind === 'integer' || type.kind === 'float' || type.kind === 'pointer';
}

/** In bytes, with the padding that an array element would have. */
export function sizeOf(type: Type): number {
  if ('element' in type) return type.count * sizeOf(type.element);
  if (type.kind === 'struct') return roundUp(fieldOffsets(type).at(-1)!, alignmentOf(type));
  return 2 ** Math.ceil(Math.log2(Math.max(1, widthOf(type) / 8)));
}

export function alignmentOf(type: Type): number {
  if (type.kind === 'array') return alignmentOf(type.element);
  if (type.kind !== 'struct') return Math.min(16, sizeOf(type));
  return type.packed
    ? 1
    : type.fields.reduce((most, field) => Math.max(most, alignmentOf(field)), 1);
}

/** The offset of each field, then that of the end of the last. */
export function fieldOffsets(type: Extract<Type, { kind: 'struct' }>): number[] {
  const offsets: number[] = [];
  let end = 0;
  for (const field of type.fields) {
    const offset = type.packed ? end : roundUp(end, alignmentOf(field));
    offsets.push(offset);
    end = offset + sizeOf(field);
  }
  return [...offsets, end];
}

/** The size of the scalars that make up a type, if they are all alike; otherwise 1. */
export function elementSizeOf(type: Type): number {
  if ('element' in type) return elementSizeOf(type.element);
  if (type.kind !== 'struct') return Math.min(8, sizeOf(type));
  const sizes = new Set(type.fields.map(elementSizeOf));
  return sizes.size === 1 ? [...sizes][0] : 1;
}

function roundUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}
