/** Flattens the view `hardware` to gates and D flip-flops. Ports have the names that they have in Verilog. */
import { moduleNamed, orderNets, unfoldHierarchy } from '@cosyra/ir';
import type { Expression, Hardware, Literal, ModuleCopy, Ram, Statement } from '@cosyra/ir';
import { constantWord, Words, type Word } from '@cosyra/transform';
import { DesignNames } from '@cosyra/verilog';
import { Gates, invert, nodeOf, ONE, type Bit, type Gate } from './gates';

export interface FlipFlop {
  name: string;
  next: Bit;
  /** At power-up. */
  initial: Bit;
}

/** Only what can reach an output. */
export interface Netlist {
  name: string;
  clock: string;
  /** With the reset, and without the clock. */
  inputs: string[];
  outputs: { name: string; value: Bit }[];
  flipFlops: FlipFlop[];
  /** Each after its operands. */
  gates: (Gate & { name: string })[];
  /** By node. */
  names: Map<number, string>;
}

/** `resetsMemories` loads their contents at reset, for a format that has no values at power-up. */
export function flattenHardware(hardware: Hardware, resetsMemories = false): Netlist {
  return new Flattener(resetsMemories).run(hardware);
}

class Flattener {
  private readonly gates = new Gates();
  private readonly words = new Words(this.gates);
  private readonly reset = this.gates.source();
  private readonly signals = new Map<ModuleCopy, Map<string, Word>>();
  private readonly flipFlops = new Map<number, Omit<FlipFlop, 'name'>>();

  constructor(private readonly resetsMemories: boolean) {}

  run(hardware: Hardware): Netlist {
    const copies = unfoldHierarchy(hardware);
    const top = moduleNamed(hardware, hardware.top);
    const design = new DesignNames(hardware);
    const own = design.within(top);
    const bare = (identifier: string): string => identifier.replace(/^\\| $/g, '');
    for (const copy of copies) this.allocate(copy, copy === copies[0]);
    const ordered = orderNets(copies);
    if ('cycle' in ordered) throw new Error('the hardware has a combinational cycle');
    for (const { name, scope, value, source } of ordered.order)
      this.signals.get(scope)!.set(name, this.wordOf(value, source));
    for (const copy of copies) this.connect(copy);

    const bitsOf = (direction: string): Netlist['outputs'] =>
      top.ports
        .filter((port) => port.direction === direction)
        .flatMap(({ name, width }) =>
          this.signals
            .get(copies[0])!
            .get(name)!
            .map((value, at) => ({
              name: bare(own.of(name)) + (width > 1 ? `[${at}]` : ''),
              value,
            })),
        );
    const inputs = [{ name: own.reset, value: this.reset }, ...bitsOf('input')];
    return this.sweep(bare(design.of(hardware.top)), own.clock, inputs, bitsOf('output'));
  }

  private sweep(
    name: string,
    clock: string,
    inputs: Netlist['outputs'],
    outputs: Netlist['outputs'],
  ): Netlist {
    const { nodes } = this.gates;
    const live = new Set(outputs.map(({ value }) => nodeOf(value)));
    for (const node of live) {
      const [gate, flipFlop] = [nodes[node], this.flipFlops.get(node)];
      for (const bit of gate ? [gate.left, gate.right] : flipFlop ? [flipFlop.next] : [])
        live.add(nodeOf(bit));
    }
    let prefix = 'n_';
    while ([...inputs, ...outputs].some((port) => port.name.startsWith(prefix))) prefix += '_';
    const names = new Map(inputs.map((input) => [nodeOf(input.value), input.name]));
    const netlist: Netlist = {
      name,
      clock,
      inputs: [...names.values()],
      outputs,
      flipFlops: [],
      gates: [],
      names,
    };
    for (const node of [...live].sort((left, right) => left - right)) {
      const [gate, flipFlop] = [nodes[node], this.flipFlops.get(node)];
      if (!gate && !flipFlop) continue;
      const own = `${prefix}${names.size}`;
      names.set(node, own);
      if (gate) netlist.gates.push({ ...gate, name: own });
      else netlist.flipFlops.push({ ...flipFlop!, name: own });
    }
    return netlist;
  }

  private sources(width: number): Word {
    return Array.from({ length: width }, () => this.gates.source());
  }

  private allocate(copy: ModuleCopy, isTop: boolean): void {
    const { ports, registers, memories } = copy.module;
    const stored = [
      ...ports.filter(({ direction }) => isTop && direction === 'input'),
      ...registers,
      ...memories.flatMap(({ width, ports: own }) =>
        own.flatMap(({ readData }) => (readData === undefined ? [] : { name: readData, width })),
      ),
    ];
    this.signals.set(copy, new Map(stored.map(({ name, width }) => [name, this.sources(width)])));
  }

  private clock(stored: Word, next: Word, initial: Word, isReset = true): void {
    const taken = isReset ? this.words.select(this.reset, initial, next) : next;
    stored.forEach((bit, at) =>
      this.flipFlops.set(nodeOf(bit), { next: taken[at], initial: initial[at] }),
    );
  }

  private connect(copy: ModuleCopy): void {
    const { registers, memories, clocked } = copy.module;
    const signals = this.signals.get(copy)!;
    const next = new Map(registers.map(({ name }) => [name, signals.get(name)!]));
    this.execute(clocked, ONE, next, copy);
    for (const { name, width, reset } of registers)
      this.clock(signals.get(name)!, next.get(name)!, constantWord(reset, width));
    for (const ram of memories) this.connectRam(ram, copy);
  }

  private execute(
    statements: Statement[],
    isReached: Bit,
    next: Map<string, Word>,
    copy: ModuleCopy,
  ): void {
    const { gates } = this;
    const branch = (body: Statement[], condition: Bit): void =>
      this.execute(body, gates.and(isReached, condition), next, copy);
    for (const statement of statements) {
      if (statement.kind === 'assign') {
        const { register, value } = statement;
        next.set(
          register,
          this.words.select(isReached, this.wordOf(value, copy), next.get(register)!),
        );
      } else if (statement.kind === 'if') {
        const [condition] = this.wordOf(statement.condition, copy);
        branch(statement.body, condition);
        branch(statement.otherwise, invert(condition));
      } else if (statement.kind === 'case') {
        const hits = this.hitsOf(statement, copy);
        statement.arms.forEach(({ body }, at) => branch(body, hits[at]));
        branch(statement.otherwise, invert(gates.any(hits)));
      }
    }
  }

  private hitsOf(
    { selector, arms }: { selector: Expression; arms: { when: Literal[] }[] },
    copy: ModuleCopy,
  ): Bit[] {
    const word = this.wordOf(selector, copy);
    return arms.map(({ when }) =>
      this.gates.any(
        when.map(({ value }) => this.words.equal(word, constantWord(value, word.length))),
      ),
    );
  }

  /** One that nothing writes is logic alone. */
  private connectRam({ width, addressWidth, contents, ports }: Ram, copy: ModuleCopy): void {
    const { words } = this;
    const isWritten = ports.some(({ write }) => write);
    const initial = (at: number): Word => constantWord(contents[at] ?? 0, width);
    const stored = Array.from({ length: 2 ** addressWidth }, (_, at) =>
      isWritten ? this.sources(width) : initial(at),
    );
    let next = stored;
    for (const { address: expression, readData, write } of ports) {
      const address = this.wordOf(expression, copy);
      if (readData !== undefined)
        this.clock(
          this.signals.get(copy)!.get(readData)!,
          words.pick(address, stored),
          constantWord(0, width),
        );
      if (!write) continue;
      const data = this.wordOf(write.data, copy);
      const lines = words.decode(
        address,
        this.gates.and(this.wordOf(write.enable, copy)[0], invert(this.reset)),
      );
      next = next.map((word, at) => words.select(lines[at], data, word));
    }
    if (isWritten)
      stored.forEach((word, at) => this.clock(word, next[at], initial(at), this.resetsMemories));
  }

  private wordOf(expression: Expression, copy: ModuleCopy): Word {
    switch (expression.kind) {
      case 'literal':
        return constantWord(expression.value, expression.width);
      case 'signal':
        return this.signals.get(copy)!.get(expression.name)!;
      case 'apply':
        return this.words.apply(
          expression,
          expression.operands.map((operand) => this.wordOf(operand, copy)),
        );
      case 'choice': {
        const hits = this.hitsOf(expression, copy);
        return expression.arms.reduce(
          (rest, { value }, at) => this.words.select(hits[at], this.wordOf(value, copy), rest),
          this.wordOf(expression.otherwise, copy),
        );
      }
    }
  }
}
