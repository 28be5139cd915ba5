/** The interface of software that keeps to the source's cycles. Each is stretched until the software has done its part. */
import { allOf, NameSupply, signal, type Expression, type Module } from '@cosyra/ir';
import type { Wiring } from '../analysis/wiring';
import type { AddressMap } from './address-map';
import { all, any, HIGH, LOW, not, select } from './netlist';
import { Shell, type Core, type Interface } from './shell';

export function buildLockstep(wiring: Wiring, map: AddressMap, core?: Core): Interface {
  const advance = core && addEnable(core.module);
  const shell = new Shell(wiring, map, core);
  const { netlist } = shell;
  const [register] = map.all('step');
  const pending = netlist.register('pending', 1);
  const step = netlist.output(netlist.fresh('step'), allOf([pending, shell.coreStep]));
  netlist.module.stepPort = step.name;
  const { isWritten, value } = shell.writable(register);
  netlist.update(pending, step, LOW);
  netlist.update(pending, all(isWritten, value), HIGH);
  shell.readable(register, pending);
  shell.addVariables();
  const lastOf = (name: string, width: number): Expression =>
    netlist.update(netlist.register(`${name}_last`, width), step, shell.valueOf(name));
  for (const port of map.all('in')) shell.readable(port, lastOf(port.subject, port.width));
  for (const { name, width, isHandshake } of wiring.system.outputs) {
    const live = shell.valueOf(name);
    netlist.output(name, isHandshake ? all(step, live) : select(step, live, lastOf(name, width)));
  }
  const hardware = shell.finish(not(pending), advance ? { [advance]: pending } : {});
  return { hardware, port: shell.port, step: step.name, lines: new Map() };
}

/** Gives a module an input without which it begins no cycle of the source. Returns its name. */
function addEnable(module: Module): string {
  const { ports, wires, registers, memories, instances, stepPort } = module;
  const taken = [...ports, ...wires, ...registers, ...memories, ...instances].map(
    ({ name }) => name,
  );
  const name = new NameSupply(taken, '_').fresh('advance');
  const condition = any(signal(name, 1), ...(stepPort ? [not(signal(stepPort, 1))] : []));
  ports.push({ name, direction: 'input', width: 1 });
  module.clocked = [{ kind: 'if', condition, body: module.clocked, otherwise: [] }];
  for (const { write } of memories.flatMap((memory) => memory.ports))
    if (write) write.enable = all(condition, write.enable);
  return name;
}
