/**
 * A design's ports as the pins of a chip. The tools see only a wrapper whose ports are numbered, so
 * none of a design's names reaches their scripts.
 */
import { elaborateProcesses, moduleNamed, type Design, type Hardware } from '@cosyra/ir';
import { DesignNames } from '@cosyra/verilog';

/** The name of the design's instance, with which those of its nets and cells begin. */
export const CORE = 'core';

export const ROLES = ['input', 'output', 'enable'] as const;
export type Role = (typeof ROLES)[number];

/** A bit of a port of the top module, or one of the two signals that the view leaves implicit. */
export type PortBit = { port: string; bit: number } | 'clock' | 'reset';

/** A two-way pin has all three roles, and any other has one. */
export interface ChipPin extends Partial<Record<Role, PortBit>> {
  /** As in Verilog, such as `result[3]`. It holds only letters, digits, `_`, `$` and brackets. */
  name: string;
  direction: 'input' | 'output' | 'inout';
}

/** The clock, the reset, and then each bit of each port. */
export function pinsOf({ hardware, processes }: Design): ChipPin[] {
  const top = moduleNamed(hardware!, hardware!.top);
  const names = new DesignNames(hardware!).within(top);
  const has = (name: string): boolean => top.ports.some((port) => port.name === name);
  const twoWays = (processes ? elaborateProcesses(processes).inputs : []).flatMap(
    ({ name, outwards }) =>
      outwards && [name, ...outwards].every(has)
        ? { input: name, output: outwards[0], enable: outwards[1] }
        : [],
  );
  const pins = top.ports.flatMap(({ name: port, direction, width }) => {
    if (twoWays.some(({ input, enable }) => port === input || port === enable)) return [];
    const twoWay = twoWays.find(({ output }) => output === port);
    return Array.from({ length: width }, (_, bit): ChipPin => ({
      name: names.of(port).replace(/^\\| $/g, '') + (width > 1 ? `[${bit}]` : ''),
      direction: twoWay ? 'inout' : direction,
      [direction]: { port, bit },
      ...(twoWay && {
        input: { port: twoWay.input, bit },
        enable: { port: twoWay.enable, bit: 0 },
      }),
    }));
  });
  return [
    { name: names.clock, direction: 'input', input: 'clock' },
    { name: names.reset, direction: 'input', input: 'reset' },
    ...pins,
  ];
}

/** The wrapper's wire for one role of the pin with this index. */
export function wireOf(role: Role, index: number): string {
  return `${role}_${index}`;
}

/** Verilog statements that put the design between the wires of `wireOf`, which the caller declares. */
export function printInstance(hardware: Hardware, pins: ChipPin[]): string[] {
  const top = moduleNamed(hardware, hardware.top);
  const designNames = new DesignNames(hardware);
  const names = designNames.within(top);
  const wires = new Map(top.ports.map(({ name }, at) => [name, `port_${at}`]));
  const textOf = (bit: PortBit): string =>
    typeof bit === 'string' ? bit : `${wires.get(bit.port)}[${bit.bit}]`;
  const connections = [
    `.${names.clock}(clock)`,
    `.${names.reset}(reset)`,
    ...top.ports.map(({ name }) => `.${names.of(name)}(${wires.get(name)})`),
  ];
  return [
    'wire clock, reset;',
    ...top.ports.map(({ name, width }) => `wire [${width - 1}:0] ${wires.get(name)};`),
    ...pins.flatMap((pin, index) =>
      ROLES.filter((role) => pin[role]).map((role) => {
        const [inner, outer] = [textOf(pin[role]!), wireOf(role, index)];
        return role === 'input' ? `assign ${inner} = ${outer};` : `assign ${outer} = ${inner};`;
      }),
    ),
    `${designNames.of(top.name)} ${CORE} (${connections.join(', ')});`,
  ];
}
