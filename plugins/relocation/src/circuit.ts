/** A stage as Leiserson and Saxe see a circuit: operations, and the registers on the wires between them. */
import {
  inputsOf,
  isComputation,
  isConstant,
  type Block,
  type Operand,
  type ValueTable,
} from '@cosyra/ir';
import type { Delay } from './delays';

export interface Wire {
  from: number;
  to: number;
  /** How many iterations old the value is when it is read. */
  registers: number;
}

/** For each operation, by how many iterations it is computed early. */
export type Leads = Int32Array;

/** Sums of delays are not exact. */
export const TOLERANCE = 1e-9;

export class Circuit {
  /** By the operation's position in the block. */
  readonly delays: number[];
  /** A computation, or a load of a memory that the stage does not change. */
  readonly isMovable: boolean[];
  readonly inputs: Wire[][];
  readonly outputs: Wire[][];

  constructor({ label, phis, operations }: Block, values: ValueTable, delay: Delay) {
    const stored = new Set(
      operations.flatMap((operation) => (operation.opcode === 'store' ? operation.memory : [])),
    );
    this.delays = operations.map((operation) => delay(operation, values));
    this.isMovable = operations.map(
      (operation) =>
        isComputation(operation) || (operation.opcode === 'load' && !stored.has(operation.memory)),
    );
    const positions = new Map(operations.map(({ id }, at) => [id, at]));
    const nextValues = new Map(phis.map(({ id, incoming }) => [id, incoming[label]]));
    const trace = (input: Operand, to: number): Wire[] => {
      let source: Operand | undefined = input;
      for (
        let registers = 0;
        source !== undefined && !isConstant(source) && registers <= phis.length;
        registers++
      ) {
        if (positions.has(source)) return [{ from: positions.get(source)!, to, registers }];
        source = nextValues.get(source);
      }
      return [];
    };
    this.inputs = operations.map((operation, to) =>
      inputsOf(operation).flatMap((input) => trace(input, to)),
    );
    this.outputs = operations.map(() => []);
    for (const wire of this.inputs.flat()) this.outputs[wire.from].push(wire);
  }

  unmoved(): Leads {
    return new Int32Array(this.delays.length);
  }

  registersOn({ from, to, registers }: Wire, leads: Leads): number {
    return registers + leads[from] - leads[to];
  }

  /** For each operation, the longest delay from its start to a register. */
  departures(leads: Leads): Float64Array {
    const departures = new Float64Array(this.delays.length);
    // A wire without a register leads to a greater lead, or to a later position at the same one.
    for (let lead = leads.reduce((most, each) => Math.max(most, each), 0); lead >= 0; lead--) {
      for (let node = leads.length - 1; node >= 0; node--) {
        if (leads[node] !== lead) continue;
        let rest = 0;
        for (const { to, registers } of this.outputs[node]) {
          if (registers + lead === leads[to] && departures[to] > rest) rest = departures[to];
        }
        departures[node] = this.delays[node] + rest;
      }
    }
    return departures;
  }

  criticalPath(leads: Leads): number {
    return this.departures(leads).reduce((most, departure) => Math.max(most, departure), 0);
  }

  /** The most delay for each register on any cycle. No relocation gets below it. */
  recurrenceBound(): number {
    let [low, high] = [0, this.criticalPath(this.unmoved())];
    while (high - low > 1e-4 * Math.max(1, low)) {
      const middle = (low + high) / 2;
      if (this.outgrows(middle)) low = middle;
      else high = middle;
    }
    return Number(((low + high) / 2).toPrecision(3));
  }

  /** Whether some cycle takes longer than this period for each of its registers. */
  private outgrows(period: number): boolean {
    const ends = new Float64Array(this.delays.length);
    // A sweep in the block's order follows any number of wires, but only one with a register.
    const carriers = this.outputs.filter((wires) =>
      wires.some(({ registers }) => registers > 0),
    ).length;
    for (let sweep = 0; sweep <= carriers + 1; sweep++) {
      let hasGrown = false;
      this.inputs.forEach((wires, node) => {
        const end =
          this.delays[node] +
          Math.max(0, ...wires.map(({ from, registers }) => ends[from] - registers * period));
        if (end > ends[node] + TOLERANCE) [ends[node], hasGrown] = [end, true];
      });
      if (!hasGrown) return false;
    }
    return true;
  }
}
