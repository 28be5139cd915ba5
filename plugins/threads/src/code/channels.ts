/** Messages: through the hardware's queues, and through rings in memory between two threads. */
import type { Routine } from '@cosyra/firmware';
import { indexWidth, type Memory, type Operand } from '@cosyra/ir';
import type { Buffer, Link, Wait } from '../flow/model';
import type { Driver } from './driver';
import type { Parts } from './parts';

/** One side alone changes each of its counts, so an interrupt's routine may be the other. */
export class Ring {
  private readonly slots: Memory;
  private readonly taken: Memory;
  private readonly given: Memory;

  constructor(
    parts: Parts,
    name: string,
    width: number,
    private readonly depth: number,
  ) {
    this.slots = parts.memory(`${name}_slots`, width, 2 ** indexWidth(depth));
    this.taken = parts.memory(`${name}_taken`);
    this.given = parts.memory(`${name}_given`);
  }

  isFilled(routine: Routine): Operand {
    return routine.code.binary('ne', routine.load(this.given), routine.load(this.taken));
  }

  hasRoom(routine: Routine): Operand {
    const count = routine.code.binary('sub', routine.load(this.given), routine.load(this.taken));
    return routine.code.binary('ult', count, this.depth);
  }

  put(routine: Routine, value: Operand): void {
    const given = routine.load(this.given);
    routine.store(this.slots, value, given);
    routine.store(this.given, routine.code.binary('add', given, 1));
  }

  take(routine: Routine): Operand {
    const taken = routine.load(this.taken);
    const value = routine.load(this.slots, taken);
    routine.store(this.taken, routine.code.binary('add', taken, 1));
    return value;
  }
}

export class Channels {
  constructor(
    private readonly parts: Parts,
    private readonly driver: Driver,
    private readonly depth: number,
  ) {}

  isOver(routine: Routine, wait: Wait): Operand {
    if (!('buffer' in wait)) return this.driver.read(routine, 'ready', wait.name);
    const ring = this.ringOf(wait.buffer);
    return wait.kind === 'filled' ? ring.isFilled(routine) : ring.hasRoom(routine);
  }

  /** There must be room. */
  put(routine: Routine, link: Link, value: Operand): void {
    if (link.kind === 'queue') return this.driver.write(routine, 'data', link.name, value);
    const signature = { parameters: [{ id: 'message', width: link.width }], inline: true as const };
    const put = this.parts.func(`put_${link.name}`, signature, (inside) =>
      this.ringOf(link).put(inside, 'message'),
    );
    routine.call(put, [value]);
  }

  /** There must be a message. */
  take(routine: Routine, link: Link): Operand {
    if (link.kind === 'queue') return this.driver.read(routine, 'data', link.name);
    const take = this.parts.func(
      `take_${link.name}`,
      { result: link.width, inline: true },
      (inside) => this.ringOf(link).take(inside),
    );
    return routine.call(take);
  }

  ringOf({ name, width }: Buffer): Ring {
    return new Ring(this.parts, name, width, this.depth);
  }
}
