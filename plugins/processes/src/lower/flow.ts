/** A way through one cycle of a machine, as values of the block that is being built. */
import { constant, constantValue, sameOperand, type Builder, type Operand } from '@cosyra/ir';

export interface Flow {
  /** One bit: whether this cycle takes the way. */
  condition: Operand;
  /** One bit: whether a timed action has taken the cycle. */
  isOccupied: Operand;
  /** Whether nothing has happened in it. */
  isFresh: boolean;
  /** The registers that have changed. */
  values: ReadonlyMap<string, Operand>;
}

export const [NEVER, ALWAYS] = [constant(1, 0), constant(1, 1)];

export class Flows {
  /** `initial` gives a register's value at the start of the cycle. */
  constructor(
    private readonly builder: Builder,
    private readonly initial: (name: string) => Operand,
  ) {}

  both(left: Operand, right: Operand): Operand {
    const [first, second] = [constantValue(left), constantValue(right)];
    if (first === 1n || second === 0n) return right;
    return second === 1n || first === 0n ? left : this.builder.binary('and', left, right);
  }

  any(bits: Operand[]): Operand {
    const open = [...new Set(bits.filter((bit) => constantValue(bit) !== 0n))];
    if (open.some((bit) => constantValue(bit) === 1n)) return ALWAYS;
    return open.length === 0 ? NEVER : this.builder.reduce('or', open);
  }

  /** Nothing if that way is never taken. */
  narrowed(flow: Flow, bit: Operand): Flow | undefined {
    const condition = this.both(flow.condition, bit);
    return constantValue(condition) === 0n ? undefined : { ...flow, condition };
  }

  valueIn({ values }: Flow, name: string): Operand {
    return values.get(name) ?? this.initial(name);
  }

  /** Joins ways that exclude one another. `tests` tell them apart, if simpler bits than their conditions do. */
  merge(
    flows: Flow[],
    tests = flows.map(({ condition }) => condition),
    whole?: Operand,
  ): Flow | undefined {
    if (flows.length <= 1) return flows[0];
    const names = new Set(flows.flatMap(({ values }) => [...values.keys()]));
    const values = new Map(
      [...names].map((name) => [
        name,
        this.choose(
          tests,
          flows.map((flow) => this.valueIn(flow, name)),
          name,
        ),
      ]),
    );
    return {
      condition: whole ?? this.any(flows.map(({ condition }) => condition)),
      isOccupied: this.choose(
        tests,
        flows.map(({ isOccupied }) => isOccupied),
      ),
      isFresh: false,
      values,
    };
  }

  /** The option whose test holds, given that one does. Equal options share an input of the multiplexer. */
  choose(tests: Operand[], options: Operand[], name?: string): Operand {
    const groups: { value: Operand; tests: Operand[] }[] = [];
    options.forEach((value, at) => {
      const group = groups.find((other) => sameOperand(other.value, value));
      if (group) group.tests.push(tests[at]);
      else groups.push({ value, tests: [tests[at]] });
    });
    // The last option's test is never built in, so the costliest goes there.
    groups.sort((left, right) => left.tests.length - right.tests.length);
    const choices = groups.map((group, at) => ({
      value: group.value,
      condition: at < groups.length - 1 ? this.any(group.tests) : ALWAYS,
    }));
    this.builder.name = name;
    const chosen = this.builder.choose(choices);
    this.builder.name = undefined;
    return chosen;
  }
}
