/** Where a machine's variables live: registers, or for a large array a RAM. */
import { constant, constantValue, indexWidth, stemOf } from '@cosyra/ir';
import type {
  Builder,
  Memory,
  NameSupply,
  Operand,
  Place,
  ProcessVariable,
  Term,
} from '@cosyra/ir';
import { ALWAYS, Flows, type Flow } from './flow';

/** A RAM answers in the next clock cycle, which stretches a cycle of the design. A smaller array is made of registers. */
export const MOST_REGISTER_WORDS = 64;

export class Layout {
  readonly memories = new Map<string, Memory>();
  /** The registers of each small array. */
  readonly words = new Map<string, string[]>();

  constructor(private readonly names: NameSupply) {}

  add({ name, width, depth, initial = [], location }: Omit<ProcessVariable, 'storage'>): void {
    const place = location && { location };
    if (depth === undefined || depth > MOST_REGISTER_WORDS) {
      this.memories.set(name, { name, width, depth: depth ?? 1, contents: [...initial], ...place });
      return;
    }
    const registers = Array.from({ length: 2 ** indexWidth(depth) }, (_, at) =>
      this.register(`${name}_${at}`, width, initial.slice(at, at + 1)),
    );
    this.words.set(name, registers);
  }

  register(stem: string, width: number, initial: string[] = []): string {
    const name = this.names.fresh(stem);
    this.add({ name, width, initial });
    return name;
  }
}

/** Reads and writes variables within one block. */
export class Variables {
  readonly flows: Flows;
  private readonly loads = new Map<string, Operand>();

  constructor(
    private readonly layout: Layout,
    private readonly builder: Builder,
  ) {
    this.flows = new Flows(builder, (name) => {
      if (!this.loads.has(name)) this.loads.set(name, this.load(name, constant(1, 0)));
      return this.loads.get(name)!;
    });
  }

  evaluate(term: Term, flow: Flow): Operand {
    if (term.kind === 'literal') return constant(term.width, BigInt(term.value));
    if (term.kind === 'word')
      return this.word(term.name, this.evaluate(term.operands[0], flow), flow);
    if (term.kind !== 'apply') return this.flows.valueIn(flow, term.name);
    return this.builder.compute(
      term.operator,
      term.width,
      term.operands.map((operand) => this.evaluate(operand, flow)),
      term.low,
    );
  }

  assign({ name, index: indexTerm, low }: Place, value: Operand, flow: Flow): Flow {
    const { builder, flows, layout } = this;
    const index = indexTerm && this.evaluate(indexTerm, flow);
    const values = new Map(flow.values);
    const registers = index === undefined ? [name] : layout.words.get(name);
    if (!registers) {
      const word = this.insert(
        () => this.load(name, index!),
        layout.memories.get(name)!.width,
        low,
        value,
      );
      builder.emit({
        opcode: 'store',
        width: 0,
        memory: name,
        operands: [index!, word],
        guard: flow.condition,
      });
    }
    registers?.forEach((register, at) => {
      const isHit = index === undefined ? ALWAYS : builder.binary('eq', index, at);
      if (constantValue(isHit) === 0n) return;
      const old = (): Operand => flows.valueIn(flow, register);
      const word = this.insert(old, layout.memories.get(register)!.width, low, value);
      values.set(register, constantValue(isHit) === 1n ? word : builder.select(isHit, word, old()));
    });
    return { ...flow, values };
  }

  private insert(old: () => Operand, width: number, low: number, value: Operand): Operand {
    const { builder } = this;
    const high = low + builder.widthOf(value);
    if (high - low === width) return value;
    const whole = old();
    return builder.concat([
      ...(high < width ? [builder.slice(whole, high, width - high)] : []),
      value,
      ...(low > 0 ? [builder.slice(whole, 0, low)] : []),
    ]);
  }

  private word(name: string, index: Operand, flow: Flow): Operand {
    const registers = this.layout.words.get(name);
    if (!registers) return this.load(name, index);
    const known = constantValue(index);
    if (known !== undefined) return this.flows.valueIn(flow, registers[Number(known)]);
    return this.builder.pick(
      index,
      registers.map((register) => this.flows.valueIn(flow, register)),
    );
  }

  private load(memory: string, index: Operand): Operand {
    return this.builder.emit(
      { opcode: 'load', width: this.layout.memories.get(memory)!.width, memory, operands: [index] },
      stemOf(memory),
    );
  }
}
