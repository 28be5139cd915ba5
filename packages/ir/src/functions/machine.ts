/** The memories of a running program, by word and by pointer. */
import { addressSpanOf, bytesPerWord, capacityOf, PAGE_BITS } from './memories';
import type { Memory } from './model';

/** A value as compiled code holds it: see `javascript.ts`. */
export type Word = number | bigint;

type Words = Uint8Array | Uint16Array | Uint32Array | BigUint64Array | bigint[];

interface Region {
  memory: Memory;
  address: number;
  bytes: Uint8Array;
  /** The bytes that the source declared; the rest only round the size up. */
  declared: number;
}

export class MachineMemory {
  /** In the order of the program's memories. */
  readonly words: Words[];
  private readonly pages = new Map<number, Region>();

  /** `fault` hears of each access through a pointer that C leaves undefined. */
  constructor(
    memories: readonly Memory[],
    private readonly fault: (site: number, message: string) => void,
  ) {
    this.words = memories.map(allocate);
    memories.forEach((memory, position) => this.map(memory, this.words[position]));
  }

  read(pointer: number, count: number, site: number): Word {
    const region = this.locate(pointer, count, site);
    let narrow = 0;
    let wide = 0n;
    for (let index = count - 1; region && index >= 0; index--) {
      const byte = region.bytes[(pointer + index) & (region.bytes.length - 1)];
      if (count <= 4) narrow = narrow * 256 + byte;
      else wide = (wide << 8n) | BigInt(byte);
    }
    return count <= 4 ? narrow : wide;
  }

  write(pointer: number, count: number, value: Word, site: number): void {
    const region = this.locate(pointer, count, site);
    for (let index = 0; region && index < count; index++) {
      region.bytes[(pointer + index) & (region.bytes.length - 1)] =
        typeof value === 'number'
          ? value >>> (8 * index)
          : Number((value >> BigInt(8 * index)) & 255n);
    }
  }

  fill(pointer: number, byte: number, count: number, site: number): void {
    const bytes = this.clip(pointer, count, site);
    for (let index = 0; index < bytes; index++) this.write(pointer + index, 1, byte, site);
  }

  move(to: number, from: number, count: number, site: number): void {
    const bytes = this.clip(to, count, site);
    for (let step = 0; step < bytes; step++) {
      const index = to <= from ? step : bytes - 1 - step;
      this.write(to + index, 1, this.read(from + index, 1, site), site);
    }
  }

  /** Returns a function that brings back the present contents. */
  checkpoint(): () => void {
    const saved = this.words.map((words) => words.slice());
    return () => {
      saved.forEach((copy, position) => {
        for (let index = 0; index < copy.length; index++) this.words[position][index] = copy[index];
      });
    };
  }

  private map(memory: Memory, words: Words): void {
    const { address } = memory;
    if (address === undefined || Array.isArray(words)) return;
    const declared = memory.depth * bytesPerWord(memory);
    const region = { memory, address, declared, bytes: new Uint8Array(words.buffer) };
    const half = addressSpanOf(memory) / 2;
    for (let at = address - half; at < address + half; at += 2 ** PAGE_BITS) {
      this.pages.set(at >>> PAGE_BITS, region);
    }
  }

  /** A count beyond the memory is a fault, and is not worth billions of steps. */
  private clip(pointer: number, count: number, site: number): number {
    return count && Math.min(count, this.locate(pointer, count, site)?.bytes.length ?? 0);
  }

  private locate(pointer: number, count: number, site: number): Region | undefined {
    const region = this.pages.get(pointer >>> PAGE_BITS);
    if (!region) {
      this.fault(site, 'this access goes through a null or invalid pointer');
    } else if (pointer < region.address || pointer + count > region.address + region.declared) {
      this.fault(site, `this access is outside ${region.memory.name}`);
    }
    return region;
  }
}

function allocate(memory: Memory): Words {
  const words = emptyWords(memory.width, capacityOf(memory));
  memory.contents.forEach((word, index) => {
    words[index] = memory.width > 32 ? BigInt(word) : Number(word);
  });
  return words;
}

function emptyWords(width: number, count: number): Words {
  if (width <= 8) return new Uint8Array(count);
  if (width <= 16) return new Uint16Array(count);
  if (width <= 32) return new Uint32Array(count);
  return width <= 64 ? new BigUint64Array(count) : new Array<bigint>(count).fill(0n);
}
