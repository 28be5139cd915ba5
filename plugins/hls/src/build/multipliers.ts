/** Builds the multipliers that several products share. */
import { apply, bitsOf, multiplexer, signal } from '@cosyra/ir';
import type { Expression, Literal, Signal, Unit, ValueReference } from '@cosyra/ir';
import type { Significance } from '../timing/significance';
import type { Netlist } from './netlist';

export interface Factor extends Significance {
  value: Expression;
}

interface Multiplier {
  output: Signal;
  uses: { when: Literal; factors: Factor[] }[];
}

export class Multipliers {
  private readonly byOperation = new Map<string, Multiplier>();

  constructor(
    units: Unit[],
    private readonly netlist: Netlist,
  ) {
    for (const { name, width, operations } of units.filter((unit) => unit.operations.length > 1)) {
      const multiplier = { output: signal(netlist.fresh(name), width), uses: [] };
      for (const operation of operations) this.byOperation.set(keyOf(operation), multiplier);
    }
  }

  /** Gives the product, or nothing if the operation has a multiplier to itself. */
  use(operation: ValueReference, when: Literal, factors: Factor[]): Signal | undefined {
    const multiplier = this.byOperation.get(keyOf(operation));
    multiplier?.uses.push({ when, factors });
    return multiplier?.output;
  }

  finish(state: Signal): void {
    for (const multiplier of new Set(this.byOperation.values())) {
      if (multiplier.uses.length === 0) continue;
      const { name, width } = multiplier.output;
      const value = apply('mul', width, [
        this.input(multiplier, 0, state),
        this.input(multiplier, 1, state),
      ]);
      this.netlist.module.wires.push({ name, value });
    }
  }

  /** Extends after the multiplexer where it can, so that synthesis sees a narrow multiplier. */
  private input({ output, uses }: Multiplier, side: number, state: Signal): Expression {
    const factors = uses.map((use) => use.factors[side]);
    const [{ extension }] = factors;
    const isAlike = factors.every((factor) => factor.extension === extension);
    const bits = isAlike ? Math.max(...factors.map((factor) => factor.bits)) : output.width;
    const inputs = uses.map(({ when }, at) => ({
      when,
      value: bitsOf(factors[at].value, 0, bits),
    }));
    const chosen = this.netlist.wire(
      `${output.name}_${side === 0 ? 'left' : 'right'}`,
      multiplexer(state, inputs),
    );
    return bits < output.width ? apply(extension, output.width, [chosen]) : chosen;
  }
}

function keyOf({ func, id }: ValueReference): string {
  return JSON.stringify([func, id]);
}
