/** Drives the SIMD kernel `kernels/swaps.ts`. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Annealer } from './annealer';
import type { DenseTables } from './dense-tables';
import { invert } from './layout';
import type { Problem } from './problem';

interface Exports
  extends
    Record<`prepare${16 | 32}`, (seed: number) => void>,
    Record<`anneal${16 | 32}`, Annealer['anneal']> {
  memory: { buffer: ArrayBuffer };
  configure(slots: number, rowBytes: number): void;
  address(table: number): number;
}

/** Node's types leave WebAssembly out. */
declare const WebAssembly: {
  validate(bytes: Uint8Array): boolean;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
};

/** In the order of the kernel's `address`. */
const TABLES = [
  'distances',
  'flows',
  'exponentials',
  'occupants',
  'bestOccupants',
  'needs',
  'offers',
  'idle',
] as const;

let compiled: object | undefined;

export class VectorSwaps implements Annealer {
  private readonly bits: 16 | 32;

  private constructor(
    private readonly kernel: Exports,
    private readonly problem: Problem,
    private readonly tables: DenseTables,
  ) {
    const { slotCount: count } = problem;
    const rowLength = tables.lanes * Math.ceil(count / tables.lanes);
    this.bits = tables.lanes === 8 ? 16 : 32;
    kernel.configure(count, (rowLength * this.bits) / 8);
    const { buffer } = kernel.memory;
    for (const name of ['distances', 'flows'] as const) {
      const matrix = new (this.bits === 16 ? Int16Array : Int32Array)(buffer, this.address(name));
      for (let row = 0; row < count; row++)
        matrix.set(tables[name].subarray(row * count, (row + 1) * count), row * rowLength);
    }
    new Float32Array(buffer, this.address('exponentials')).set(tables.exponentials);
    this.words('needs').set(problem.needs);
    this.words('offers').set(problem.offers);
    this.words('idle').set(tables.idle);
  }

  /** Nothing on a processor without vector instructions. */
  static open(home: string, problem: Problem, tables: DenseTables): VectorSwaps | undefined {
    if (!compiled) {
      const bytes = readFileSync(join(home, 'dist', 'kernels', 'swaps.wasm'));
      if (!WebAssembly.validate(bytes)) return undefined;
      compiled = new WebAssembly.Module(bytes);
    }
    return new VectorSwaps(new WebAssembly.Instance(compiled).exports, problem, tables);
  }

  load(slotOf: Int32Array, seed: number): void {
    this.words('occupants').set(invert(slotOf));
    this.kernel[`prepare${this.bits}`](seed);
  }

  anneal(temperature: number, sweeps: number): void {
    this.kernel[`anneal${this.bits}`](temperature * this.tables.scale, sweeps);
  }

  best(): Int32Array {
    return invert(this.words('bestOccupants'));
  }

  private address(table: (typeof TABLES)[number]): number {
    return this.kernel.address(TABLES.indexOf(table));
  }

  private words(table: (typeof TABLES)[number]): Int32Array {
    return new Int32Array(this.kernel.memory.buffer, this.address(table), this.problem.slotCount);
  }
}
