/** A netlist in Berkeley's BLIF and EQN, and in Stanford's SLIF. */
import { invert, isInverted, nodeOf, ONE, type Bit, type Gate } from './gates';
import type { Netlist } from './netlist';

const text = (lines: string[]): string => `${lines.join('\n')}\n`;

/** What drives the outputs and the flip-flops. */
function sinksOf({ outputs, flipFlops }: Netlist): Netlist['outputs'] {
  return [
    ...outputs,
    ...flipFlops.map(({ name, next }) => ({ name: `${name}_next`, value: next })),
  ];
}

export function printBlif(netlist: Netlist): string {
  const { name, clock, inputs, outputs, flipFlops, gates, names } = netlist;
  const nameOf = (bit: Bit): string => names.get(nodeOf(bit))!;
  const level = (bit: Bit): number => Number(!isInverted(bit));
  return text([
    `.model ${name}`,
    `.inputs ${[clock, ...inputs].join(' ')}`,
    ...(outputs.length > 0 ? [`.outputs ${outputs.map((output) => output.name).join(' ')}`] : []),
    ...flipFlops.map(
      ({ name: own, initial }) => `.latch ${own}_next ${own} re ${clock} ${initial}`,
    ),
    ...gates.map(({ name: own, kind, left, right }) => {
      const cover = kind === 'xor' ? '01 1\n10 1' : `${level(left)}${level(right)} 1`;
      return `.names ${nameOf(left)} ${nameOf(right)} ${own}\n${cover}`;
    }),
    ...sinksOf(netlist).map(({ name: own, value }) =>
      value > ONE
        ? `.names ${nameOf(value)} ${own}\n${level(value)} 1`
        : `.names ${own}${value === ONE ? '\n1' : ''}`,
    ),
    '.end',
  ]);
}

/** Sums of products, which SLIF and EQN write alike but for the complement. */
function equationsOf(netlist: Netlist, complement: (name: string) => string): string[] {
  const literal = (bit: Bit): string => {
    const name = netlist.names.get(nodeOf(bit));
    return name === undefined ? `${bit}` : isInverted(bit) ? complement(name) : name;
  };
  const product = (left: Bit, right: Bit): string => `${literal(left)} * ${literal(right)}`;
  const sum = ({ kind, left, right }: Gate): string =>
    kind === 'and'
      ? product(left, right)
      : `${product(left, invert(right))} + ${product(invert(left), right)}`;
  return [
    ...netlist.gates.map((gate) => `${gate.name} = ${sum(gate)};`),
    ...sinksOf(netlist).map(({ name, value }) => `${name} = ${literal(value)};`),
  ];
}

export function printSlif(netlist: Netlist): string {
  const { name, clock, inputs, outputs, flipFlops } = netlist;
  return text([
    `.model ${name};`,
    `.inputs ${[clock, ...inputs].join(' ')};`,
    `.outputs ${outputs.map((output) => output.name).join(' ')};`,
    ...flipFlops.map(({ name: own }) => `${own} = @D(${own}_next, ${clock});`),
    ...equationsOf(netlist, (own) => `${own}'`),
    `.endmodel ${name};`,
  ]);
}

/** The logic alone: each flip-flop is an input and an output of it. */
export function printEquations(netlist: Netlist): string {
  const { inputs, flipFlops } = netlist;
  return text([
    `INORDER = ${[...inputs, ...flipFlops.map(({ name }) => name)].join(' ')};`,
    `OUTORDER = ${sinksOf(netlist)
      .map(({ name }) => name)
      .join(' ')};`,
    ...equationsOf(netlist, (name) => `!${name}`),
  ]);
}

export function printRegisters({ clock, flipFlops }: Netlist): string {
  return text([
    'output,input,clock,initial',
    ...flipFlops.map(({ name, initial }) => `${name},${name}_next,${clock},${initial}`),
  ]);
}
