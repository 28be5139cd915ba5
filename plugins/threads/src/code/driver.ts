/** A function for each register of the interface. */
import { readWords, writeWords, type Routine, type Value } from '@cosyra/firmware';
import type { Operand } from '@cosyra/ir';
import type { AddressMap, Register, Role } from '../interface/address-map';
import type { Parts } from './parts';

export class Driver {
  constructor(
    private readonly parts: Parts,
    readonly map: AddressMap,
  ) {}

  read(routine: Routine, role: Role, subject: string): Operand {
    const { name, address, width } = this.register(role, subject);
    const getter = this.parts.func(`get_${name}`, { result: width, inline: 'driver' }, (inside) =>
      readWords(inside, address, 0, width),
    );
    const draft = { opcode: 'call' as const, callee: getter.name, width, operands: [] };
    return routine.code.emit(draft, role === 'in' ? 'port' : role);
  }

  write(routine: Routine, role: Role, subject: string, value: Value): void {
    const { name, address, width } = this.register(role, subject);
    const signature = { parameters: [{ id: 'value', width }], inline: 'driver' as const };
    const setter = this.parts.func(`set_${name}`, signature, (inside) =>
      writeWords(inside, address, 0, 'value'),
    );
    routine.call(setter, [value]);
  }

  private register(role: Role, subject: string): Register {
    const register = this.map.find(role, subject);
    if (!register) throw new Error(`${subject} has no register '${role}'`);
    return register;
  }
}
