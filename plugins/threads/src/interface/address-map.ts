/** Where the processor finds each register. The driver and the hardware both go by it. */
import { identifierOf, wordsIn } from '@cosyra/firmware';
import { indexWidth, NameSupply, type MappedRegister } from '@cosyra/ir';

/** `in` and `out` are ports, as software sees them. */
export type Role = 'data' | 'ready' | 'wait' | 'count' | 'in' | 'out' | 'pop' | 'push' | 'step';

export interface Register extends Required<MappedRegister> {
  role: Role;
  /** The queue, timer, net or variable. */
  subject: string;
  width: number;
}

export class AddressMap {
  readonly registers: Register[] = [];
  private readonly names = new NameSupply([], '_');
  private readonly bySubject = new Map<string, Register>();
  private words = 0;

  add(role: Role, subject: string, width: number, meaning: string): void {
    const suffix = subject.endsWith(`_${role}`) ? '' : `_${role}`;
    const name = this.names.fresh(identifierOf(subject).toLowerCase() + suffix);
    const register = {
      role,
      subject,
      width,
      name,
      meaning,
      address: 4 * this.words,
      words: wordsIn(width),
    };
    this.words += register.words;
    this.registers.push(register);
    this.bySubject.set(`${role} ${subject}`, register);
  }

  find(role: Role, subject: string): Register | undefined {
    return this.bySubject.get(`${role} ${subject}`);
  }

  all(role: Role): Register[] {
    return this.registers.filter((register) => register.role === role);
  }

  /** The bits that number the words. */
  get bits(): number {
    return indexWidth(this.words);
  }

  list(): MappedRegister[] {
    return this.registers.map(({ name, address, words, meaning }) => ({
      name,
      address,
      words,
      meaning,
    }));
  }
}
