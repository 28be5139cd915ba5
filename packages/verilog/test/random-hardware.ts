/** Seeded random hardware of the `call` protocol, with awkward names, widths and values. */
import { formatFromText, simulateCalls } from '@cosyra/ir';

const WIDTHS = [1, 1, 2, 3, 8, 8, 16, 31, 32, 32, 32, 33, 64, 64, 65, 100];
const NAMES = ['x', 'x.1', 'x_1', 'reg', 'logic', 'clk', 'rst', '9', 'a b', 'é', 'print_byte'];
const BINARY = ['add', 'sub', 'mul', 'and', 'or', 'xor'];
const COMPARISONS = ['eq', 'ne', 'ult', 'ule', 'slt', 'sle'];
const CYCLES_PER_CALL = 60;

const literal = (value, width) => ({ kind: 'literal', width, value: String(value) });
const signal = (name, width) => ({ kind: 'signal', width, name });
const apply = (operator, width, ...operands) => ({ kind: 'apply', width, operator, operands });
const assign = (register, value) => ({ kind: 'assign', register, value });
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

export class Random {
  constructor(private state) {}

  below(bound) {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % bound;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  bits(width) {
    const any = times(4, () => BigInt(this.below(2 ** 32))).reduce((a, b) => (a << 32n) | b);
    const corners = [0n, 1n, -1n, -3n, 1n << BigInt(width - 1), BigInt(this.below(70))];
    return BigInt.asUintN(width, this.below(2) ? any : this.pick(corners));
  }
}

class ModuleMaker {
  signals = [];
  taken = new Set(['start', 'done', 'result', 'state', 'fuel']);
  module;
  state;

  constructor(
    readonly random,
    name,
    readonly stateCount,
  ) {
    const lists = { ports: [], wires: [], registers: [], memories: [], instances: [], clocked: [] };
    this.module = { name, ...lists };
    this.state = signal('state', Math.ceil(Math.log2(stateCount)));
  }

  name() {
    let name = this.random.pick(NAMES);
    while (this.taken.has(name)) name += this.random.pick(['.', '_', '2']);
    this.taken.add(name);
    return name;
  }

  define(width, name = this.name()) {
    this.signals.push(signal(name, width));
    return name;
  }

  stateLiteral(value) {
    return { ...literal(value, this.state.width), name: `S.${value}` };
  }

  resized(value, width) {
    if (value.width <= width) return apply(this.random.pick(['zext', 'sext']), width, value);
    return { ...apply('slice', width, value), low: this.random.below(value.width - width + 1) };
  }

  /** A selector, and groups of distinct labels for it. */
  selection(depth, isOnState = this.random.below(2) === 0) {
    const { random } = this;
    const selector = isOnState ? this.state : this.expression(random.pick([1, 2, 3, 40]), depth);
    const count = isOnState ? this.stateCount : Math.min(8, 2 ** selector.width);
    const groups = times(1 + random.below(Math.min(count, 40)), () => []);
    for (let value = 0; value < count; value++) {
      const label = isOnState ? this.stateLiteral(value) : literal(value, selector.width);
      if (random.below(4) > 0) random.pick(groups).push(label);
    }
    return { selector, groups };
  }

  expression(width, depth = 3) {
    const { random } = this;
    const inner = (bits = width) => this.expression(bits, depth - 1);
    const other = random.pick(WIDTHS);
    switch (depth <= 0 ? random.below(4) : random.below(16)) {
      case 0:
        return literal(random.bits(width), width);
      case 1:
      case 2:
      case 3: {
        const chosen = random.pick(this.signals);
        return chosen.width === width ? chosen : this.resized(chosen, width);
      }
      case 4:
        return apply('not', width, inner());
      case 5:
        return apply('select', width, inner(1), inner(), inner());
      case 6:
      case 7:
        return apply(
          random.pick(['shl', 'lshr', 'ashr']),
          width,
          inner(),
          inner(random.pick([3, 5, other])),
        );
      case 8:
        return this.resized(inner(other), width);
      case 9:
        return this.resized(apply(random.pick(COMPARISONS), 1, inner(other), inner(other)), width);
      case 10: {
        if (width === 1)
          return apply('eq', 1, this.state, this.stateLiteral(random.below(this.stateCount)));
        const high = 1 + random.below(width - 1);
        return apply('concat', width, inner(high), inner(width - high));
      }
      case 11: {
        const { selector, groups } = this.selection(depth - 1);
        const arms = groups.map((when) => ({ when, value: this.expression(width, 0) }));
        return { kind: 'choice', width, selector, arms, otherwise: inner() };
      }
      default:
        return apply(random.pick(BINARY), width, inner(), inner());
    }
  }

  statements(depth, prints) {
    const { random, module } = this;
    const body = () => this.statements(depth - 1, prints);
    return times(random.below(4), () => {
      const kind = depth <= 0 ? 3 + random.below(4) : random.below(7);
      if (kind < 2)
        return { kind: 'if', condition: this.expression(1), body: body(), otherwise: body() };
      if (kind === 2) {
        const { selector, groups } = this.selection(1, false);
        const arms = groups.map((when) => ({ when, body: body() }));
        return { kind: 'case', selector, arms, otherwise: body() };
      }
      if (kind === 3 && prints) {
        const format = formatFromText(random.pick(['%x\n', '%d ', '<%u>', '%c']));
        return { kind: 'print', format, operands: [this.expression(random.pick(WIDTHS))] };
      }
      const { name, width } = random.pick(module.registers.slice(0, 6));
      const location = { file: 'a.c', line: 1 + random.below(9) };
      return { ...assign(name, this.expression(width)), comment: 'verilator\n*/ \\', location };
    });
  }

  nextState() {
    const { random } = this;
    const target = () => this.stateLiteral(random.below(this.stateCount));
    if (random.below(8) === 0) return this.expression(this.state.width, 1);
    return apply('select', this.state.width, this.expression(1, 1), target(), target());
  }

  /** The second port writes odd addresses only and the first even ones, so they never collide. */
  connect(ram) {
    for (const [index, port] of ram.ports.entries()) {
      const high = this.expression(ram.addressWidth - 1);
      port.address = apply('concat', ram.addressWidth, high, this.expression(1));
      if (this.random.below(3) === 0) {
        port.address = this.expression(ram.addressWidth);
        continue;
      }
      const low = { ...apply('slice', 1, port.address), low: 0 };
      const enable = apply('and', 1, this.expression(1), apply('eq', 1, low, literal(index, 1)));
      port.write = { enable, data: this.expression(ram.width) };
    }
  }

  instantiate(child) {
    const ports = (direction) => child.ports.filter((port) => port.direction === direction);
    const inputs = ports('input').map(({ name, width }) => [name, this.expression(width)]);
    const outputs = ports('output')
      .slice(this.random.below(2))
      .map(({ name, width }) => [name, this.define(width)]);
    const connections = {
      inputs: Object.fromEntries(inputs),
      outputs: Object.fromEntries(outputs),
    };
    this.module.instances.push({ name: this.name(), module: child.name, ...connections });
  }

  fill(inputNames, child) {
    const { random, module, state } = this;
    for (const name of inputNames) {
      const width = random.pick(WIDTHS);
      module.ports.push({ name: this.define(width, name), direction: 'input', width });
    }
    module.registers = times(6, () => random.pick(WIDTHS)).map((width) => {
      return { name: this.define(width), width, reset: String(random.bits(width)) };
    });
    module.registers.push({
      name: this.define(state.width, 'state'),
      width: state.width,
      reset: '0',
    });
    module.memories = times(random.below(4), () => random.pick(WIDTHS)).map((width) => ({
      ...{ name: this.name(), width, addressWidth: 2 + random.below(3) },
      contents: times(random.below(5), () => String(random.bits(width))),
      ports: times(1 + random.below(2), () => ({ readData: this.define(width) })),
    }));
    for (let index = 0; index < 10; index++) {
      if (child && index % 5 === 4) this.instantiate(child);
      const value = this.expression(random.pick(WIDTHS));
      module.wires.unshift({ name: this.define(value.width), value });
    }
    for (const ram of module.memories) this.connect(ram);
    const arms = times(this.stateCount, (value) => ({
      when: [this.stateLiteral(value)],
      body: [
        ...this.statements(this.stateCount > 9 ? 0 : 2, !!child),
        assign('state', this.nextState()),
      ],
    }));
    const otherwise = [assign('state', this.stateLiteral(0))];
    module.clocked = [
      { kind: 'case', selector: state, arms, otherwise },
      ...this.statements(1, !!child),
    ];
    return module;
  }
}

export function randomHardware(seed) {
  const random = new Random(seed);
  const inner = new ModuleMaker(random, 'table', 3);
  const child = inner.fill([inner.name(), inner.name()], undefined);
  for (const { name, value } of child.wires.slice(0, 2)) {
    child.ports.push({ name, direction: 'output', width: value.width });
  }

  const maker = new ModuleMaker(random, random.pick(['top', 'xor']), random.pick([2, 5, 9, 70]));
  const top = maker.fill(['arg_a', 'arg_b'], child);
  const [start, fuel] = [signal('start', 1), signal('fuel', 8)];
  const spent = apply('sub', 8, fuel, apply('zext', 8, apply('ne', 1, fuel, literal(0, 8))));
  top.protocol = 'call';
  top.ports.push(
    { name: 'start', direction: 'input', width: 1 },
    { name: 'done', direction: 'output', width: 1 },
    { name: 'result', direction: 'output', width: 64 },
  );
  top.registers.push({ name: 'fuel', width: 8, reset: '0' });
  top.wires.push(
    { name: 'done', value: apply('eq', 1, fuel, literal(1, 8)) },
    { name: 'result', value: maker.expression(64, 1) },
  );
  top.clocked.push(assign('fuel', apply('select', 8, start, literal(CYCLES_PER_CALL, 8), spent)));

  const inputs = times(3, () => {
    const values = top.ports
      .slice(0, 2)
      .map(({ name, width }) => [name, String(random.bits(width))]);
    return Object.fromEntries(values);
  });
  return { hardware: { top: top.name, modules: [child, top] }, inputs };
}

/** What the built-in simulator says, as a verification that other simulators can be held to. */
export function observe(hardware, inputs = [{}]) {
  const stimuli = inputs.map((values) => ({ inputs: values }));
  const simulation = simulateCalls(hardware, stimuli, { cycleLimit: 1e6 });
  const top = hardware.modules.find((module) => module.name === hardware.top);
  const stored = [...top.memories, ...top.registers].map(({ name }) => name);
  return {
    stimuli: 'seed',
    calls: simulation.calls.map((call, index) => ({ ...stimuli[index], ...call })),
    finalContents: Object.fromEntries(
      stored.map((name) => [name, simulation.contents(name).map(String)]),
    ),
    simulators: ['built-in'],
  };
}
