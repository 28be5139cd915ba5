/** Checks that no unit and no register has two jobs at once. */
import type { Program } from '../functions/model';
import type { Problems } from '../records/names';
import { stateCount, type Synthesis, type Unit } from './model';
import { Storage, type Lifetime } from './storage';

export function checkBinding(synthesis: Synthesis, program: Program, problems: Problems): void {
  if (!synthesis.units && !synthesis.registers) return;
  const storages = new Map(
    program.functions.map((func) => [
      func.name,
      new Storage(func, synthesis.schedules[func.name], func.name === program.top),
    ]),
  );
  if (synthesis.units) checkUnits(synthesis.units, synthesis, storages, problems);
  if (synthesis.registers) checkRegisters(synthesis, storages, problems);
}

function checkUnits(
  units: Unit[],
  synthesis: Synthesis,
  storages: Map<string, Storage>,
  problems: Problems,
): void {
  const bound = new Set<string>();
  for (const { name, width, operations } of units) {
    const busy = new Set<string>();
    for (const { func, id } of operations) {
      const complain = (what: string): void =>
        problems.add(() => `on the unit ${name}, %${id} of ${func} ${what}`);
      const storage = storages.get(func);
      const operation = storage?.values.definitionOf(id);
      if (!storage || operation?.opcode !== 'mul' || operation.width !== width) {
        complain(`is not a product of ${width} bits`);
        continue;
      }
      const moment = storage.originOf(id);
      const state = JSON.stringify([
        func,
        moment.label,
        moment.cycle % stateCount(synthesis.schedules[func][moment.label]),
      ]);
      if (busy.has(state)) complain('meets another operation');
      if (bound.has(JSON.stringify([func, id]))) complain('is bound twice');
      // Operands on wires could close a combinational loop through the multiplexers.
      if (operations.length > 1 && storage.isChained(operation.operands, moment))
        complain('takes an operand from its own cycle');
      busy.add(state);
      bound.add(JSON.stringify([func, id]));
    }
  }
}

function checkRegisters(
  { registers = [] }: Synthesis,
  storages: Map<string, Storage>,
  problems: Problems,
): void {
  const homeless = new Map<string, Lifetime>();
  const keyOf = (func: string, id: string, copy: number): string =>
    `copy ${copy} of %${id} in ${func}`;
  for (const [func, storage] of storages) {
    for (const lifetime of storage.lifetimes())
      homeless.set(keyOf(func, lifetime.id, lifetime.copy), lifetime);
  }
  problems.addRepeats('register', registers);
  for (const { name, width, values } of registers) {
    const occupied = new Set<number>();
    for (const { func, id, copy } of values) {
      const key = keyOf(func, id, copy);
      const lifetime = homeless.get(key);
      const complain = (what: string): void =>
        problems.add(() => `the register ${name} holds ${key}, which ${what}`);
      if (!lifetime) complain('needs no register, or has another');
      else if (lifetime.width !== width) complain(`has ${lifetime.width} bits`);
      else if (func !== values[0].func) complain('is of another function than the rest');
      else if ([...lifetime.states].some((state) => occupied.has(state)))
        complain('overlaps another value');
      lifetime?.states.forEach((state) => occupied.add(state));
      homeless.delete(key);
    }
  }
  for (const key of homeless.keys()) problems.add(() => `no register holds ${key}`);
}
