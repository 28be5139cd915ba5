/** Simulates the cells of a layout, as its nets join them. */
import { CheckError } from '@cosyra/core';
import type { Kit } from './kit';
import type { Layout } from './model';

const FLIP_FLOP = 'DFFPOSX1';

interface Logic {
  pins: string[];
  /** Bit `n` is the output when the pins, lowest first, spell `n`. */
  table: number;
}

interface Gate {
  inputs: number[];
  output: number;
  table: number;
}

/** Liberty's operators, loosest first: `+`, a blank for AND, `^` and `!`. */
function logicOf(text: string): Logic {
  const pins = [...new Set(text.match(/\w+/g))];
  const tokens: string[] = text.match(/\w+|\S/g)!;
  const columns = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];
  const accept = (token: string): boolean => tokens[0] === token && tokens.shift() === token;
  const single = (): number => {
    if (accept('!')) return ~single();
    if (!accept('(')) return columns[pins.indexOf(tokens.shift()!)];
    const inner = sum();
    accept(')');
    return inner;
  };
  const parity = (): number => single() ^ (accept('^') ? parity() : 0);
  const product = (): number => parity() & (/^[\w(!]/.test(tokens[0] ?? '') ? product() : -1);
  const sum = (): number => product() | (accept('+') ? sum() : 0);
  return { pins, table: sum() };
}

export class GateSimulator {
  private readonly netOf = new Map<string, number>();
  private readonly values: Uint8Array;
  private readonly gates: Gate[];
  private readonly flipFlops: { clock: number; data: number; output: number }[] = [];

  /** `powerUp` gives the first value of each net. */
  constructor({ components, nets }: Layout, { functions }: Kit, powerUp: () => number) {
    nets.forEach(({ terminals }, at) =>
      terminals.forEach((terminal) => this.netOf.set(terminal.join('/'), at)),
    );
    // The last stands for the outputs that lead nowhere.
    this.values = Uint8Array.from([...nets, { name: '' }], ({ name }) =>
      name === 'vdd' ? 1 : name === 'gnd' ? 0 : powerUp(),
    );
    const gates: Gate[] = [];
    for (const { name, cell } of components.filter((each) => !each.cell.isPad)) {
      const input = (pin: string): number => this.demandNet(name, pin);
      const output = (pin: string): number => this.netOf.get(`${name}/${pin}`) ?? nets.length;
      if (cell.name === FLIP_FLOP)
        this.flipFlops.push({ clock: input('CLK'), data: input('D'), output: output('Q') });
      else
        for (const [pin, text] of functions.get(cell.name) ?? []) {
          const { pins, table } = logicOf(text);
          gates.push({ inputs: pins.map(input), output: output(pin), table });
        }
    }
    this.gates = inOrder(gates);
  }

  /** A pin on no net takes it unheard. */
  set(component: string, pin: string, value: number): void {
    this.values[this.netOf.get(`${component}/${pin}`) ?? this.values.length - 1] = value;
  }

  get(component: string, pin: string): number {
    return this.values[this.demandNet(component, pin)];
  }

  settle(): void {
    const { values } = this;
    for (const { inputs, output, table } of this.gates) {
      let row = 0;
      for (let at = 0; at < inputs.length; at++) row |= values[inputs[at]] << at;
      values[output] = (table >> row) & 1;
    }
  }

  /** Raises the pin, which must have settled low. A flip-flop takes its data only if its own clock rises. */
  raise(component: string, pin: string): void {
    const { values } = this;
    const waiting = this.flipFlops.filter(({ clock }) => values[clock] === 0);
    const taken = waiting.map(({ data }) => values[data]);
    this.set(component, pin, 1);
    this.settle();
    waiting.forEach(({ clock, output }, at) => {
      if (values[clock] === 1) values[output] = taken[at];
    });
  }

  private demandNet(component: string, pin: string): number {
    const net = this.netOf.get(`${component}/${pin}`);
    if (net === undefined)
      throw new CheckError(`in the layout, nothing drives ${component}/${pin}`);
    return net;
  }
}

/** Each after those that drive it. */
function inOrder(gates: Gate[]): Gate[] {
  const drivers = new Map(gates.map((gate) => [gate.output, gate]));
  const seen = new Set<Gate>();
  const ordered: Gate[] = [];
  const visit = (gate?: Gate): void => {
    if (!gate || seen.has(gate)) return;
    seen.add(gate);
    for (const net of gate.inputs) visit(drivers.get(net));
    ordered.push(gate);
  };
  gates.forEach(visit);
  return ordered;
}
