/** The RAMs that a module's caller attaches to its ports. */
import type { Hardware, Module, Ram } from './model';

/** The module's ports that lead to a RAM. */
export function portsOfRam({ ports }: Ram): string[] {
  return ports.flatMap(({ address, readData, write }) => [
    ...[address, write?.enable, write?.data].flatMap((it) =>
      it?.kind === 'signal' ? it.name : [],
    ),
    ...(readData === undefined ? [] : [readData]),
  ]);
}

/** The module with its external RAMs inside it, and without their ports. */
export function withOwnMemories({ externalMemories = [], ...module }: Module): Module {
  const attached = new Set(externalMemories.flatMap(portsOfRam));
  return {
    ...module,
    ports: module.ports.filter(({ name }) => !attached.has(name)),
    memories: [...module.memories, ...externalMemories],
  };
}

/** The design as a simulation needs it: with the top module's external RAMs attached. */
export function attachMemories({ top, modules }: Hardware): Hardware {
  return { top, modules: modules.map((it) => (it.name === top ? withOwnMemories(it) : it)) };
}
