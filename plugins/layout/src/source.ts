/** The Verilog that qflow is given. */
import { printInstance, ROLES, wireOf, type ChipPin } from '@cosyra/chip';
import { CheckError } from '@cosyra/core';
import { assign, literal, moduleNamed, NameSupply, onlyIf, signal } from '@cosyra/ir';
import type { Hardware, Module, Ram, Register, Statement } from '@cosyra/ir';
import { printVerilog } from '@cosyra/verilog';

/** The name of qflow's project, and of its top module. */
export const PROJECT = 'chip';

/** Each takes about five cells, and qflow's time grows faster than their number. */
const MOST_RAM_BITS = 16_384;

export function printSource(hardware: Hardware, pins: ChipPin[]): string {
  demandSmallMemories(hardware);
  const names = new Map(hardware.modules.map(({ name }, at) => [name, `unit_${at}`]));
  const modules = hardware.modules.map(withoutRams).map((module) => ({
    ...module,
    name: names.get(module.name)!,
    instances: module.instances.map((instance) => ({
      ...instance,
      module: names.get(instance.module)!,
    })),
  }));
  const renamed = { top: names.get(hardware.top)!, modules };
  const ports = pins.flatMap((pin, index) =>
    ROLES.filter((role) => pin[role]).map(
      (role) => `${role === 'input' ? role : 'output'} ${wireOf(role, index)}`,
    ),
  );
  return [
    `module ${PROJECT} (${ports.join(', ')});`,
    ...printInstance(renamed, pins),
    'endmodule',
    printVerilog(renamed),
  ].join('\n');
}

const isWritten = ({ ports }: Ram): boolean => ports.some(({ write }) => write);
const bitsOf = ({ width, addressWidth }: Ram): number => width * 2 ** addressWidth;

function demandSmallMemories(hardware: Hardware): void {
  const ramsIn = ({ memories, instances }: Module): Ram[] => [
    ...memories.filter(isWritten),
    ...instances.flatMap(({ module }) => ramsIn(moduleNamed(hardware, module))),
  ];
  const rams = ramsIn(moduleNamed(hardware, hardware.top)).sort(
    (one, other) => bitsOf(other) - bitsOf(one),
  );
  const bits = rams.reduce((sum, ram) => sum + bitsOf(ram), 0);
  if (bits > MOST_RAM_BITS)
    throw new CheckError(
      `the kit has no RAM, and ${bits} bits are too many to build of flip-flops; at most ${MOST_RAM_BITS} are, and '${rams[0].name}' has ${bitsOf(rams[0])}. Keep it off the chip, such as behind a pointer parameter`,
      rams[0].location,
    );
}

/** Silicon has no contents at power-up, so each word that can be written becomes a register that reset loads. */
function withoutRams(module: Module): Module {
  const { ports, wires, memories, instances } = module;
  const taken = [
    ...[...ports, ...wires, ...module.registers, ...memories, ...instances].map(({ name }) => name),
    ...memories.flatMap((ram) => ram.ports.flatMap(({ readData }) => readData ?? [])),
    ...instances.flatMap(({ outputs }) => Object.values(outputs)),
  ];
  const names = new NameSupply(taken, '_');
  const registers: Register[] = [...module.registers];
  const clocked: Statement[] = [...module.clocked];
  for (const { width, addressWidth, contents, ports: own } of memories.filter(isWritten)) {
    const words = Array.from({ length: 2 ** addressWidth }, (_, at) => {
      registers.push({ name: names.fresh('word'), width, reset: contents[at] ?? '0' });
      return { when: [literal(addressWidth, at)], value: signal(registers.at(-1)!.name, width) };
    });
    for (const { address: selector, readData, write } of own) {
      if (readData !== undefined) {
        registers.push({ name: readData, width, reset: '0' });
        const word = {
          kind: 'choice',
          width,
          selector,
          arms: words.slice(1),
          otherwise: words[0].value,
        } as const;
        clocked.push(assign(signal(readData, width), word));
      }
      if (!write) continue;
      const arms = words.map(({ when, value }) => ({ when, body: [assign(value, write.data)] }));
      clocked.push(...onlyIf(write.enable, [{ kind: 'case', selector, arms, otherwise: [] }]));
    }
  }
  return { ...module, registers, clocked, memories: memories.filter((ram) => !isWritten(ram)) };
}
