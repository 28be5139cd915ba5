/** The FIFO of the threads that are ready, one for each level of priority. It never holds a strand twice. */
import type { Routine, Value } from '@cosyra/firmware';
import { indexWidth, type Func, type Memory, type Operand } from '@cosyra/ir';
import type { Wait } from '../flow/model';
import { CONTROL, hardwareWaitsOf, idWidthOf, levelName } from '../interface/queue-map';
import { Ring } from './channels';
import type { Handler, Runtime } from './runtime';

export interface ControlFifo {
  /** Whether `push` needs interrupts masked. */
  isShared: boolean;
  push(routine: Routine, level: number, id: Value): void;
  /** Has the id pushed when the hardware ends the wait. */
  arm(routine: Routine, wait: Wait, id: Value): void;
  /** Returns the next id, or ends without doing so. */
  pop(routine: Routine): void;
  handlers(): Handler[];
}

export const ID = { id: 'id', width: 32 };

export function hardwareFifo({ plan, driver, sleeps }: Runtime): ControlFifo {
  return {
    isShared: false,
    push: (routine, level, id) => driver.write(routine, 'push', levelName(level), id),
    arm: (routine, { name }, id) => driver.write(routine, 'wait', name, id),
    pop(routine) {
      const [word, width] = [driver.read(routine, 'pop', CONTROL), idWidthOf(plan)];
      routine.when(routine.code.slice(word, width, 1), () =>
        routine.return(routine.code.slice(word, 0, width)),
      );
      if (sleeps) routine.primitive('cosyra_await');
    },
    handlers: () => [],
  };
}

/** Each wait has an interrupt, whose routine pushes the thread. */
abstract class SoftwareFifo implements ControlFifo {
  readonly isShared = true;
  protected readonly levels: number[];

  constructor(protected readonly runtime: Runtime) {
    this.levels = Array.from({ length: runtime.plan.levelCount }, (_, level) => level);
  }

  abstract push(routine: Routine, level: number, id: Value): void;
  abstract pop(routine: Routine): void;

  arm(routine: Routine, wait: Wait, id: Value): void {
    routine.store(waiterOf(this.runtime, wait), id);
    this.runtime.driver.write(routine, 'wait', wait.name, 1);
  }

  handlers(): Handler[] {
    const { runtime } = this;
    const levelOf = ({ process }: Wait): number => runtime.plan.levels.get(process)!;
    return hardwareWaitsOf(runtime.plan)
      .sort((one, other) => levelOf(one) - levelOf(other))
      .map((wait) => ({
        subject: wait.name,
        response: runtime.response,
        func: runtime.parts.func(`on_${wait.name}`, {}, (routine) => {
          runtime.driver.write(routine, 'wait', wait.name, 0);
          this.push(routine, levelOf(wait), routine.load(waiterOf(runtime, wait)));
        }),
      }));
  }
}

/** A ring with a flag for being empty. Both ends change that, so both mask interrupts. */
export class PlainFifo extends SoftwareFifo {
  push(routine: Routine, level: number, id: Value): void {
    const { slots, last, isEmpty } = this.partsOf(level);
    const enqueue = this.runtime.parts.func(
      `enqueue_${levelName(level)}`,
      { parameters: [ID] },
      (inside) => {
        inside.store(slots, 'id', this.advance(inside, last));
        inside.store(isEmpty, 0);
      },
    );
    routine.call(enqueue, [id]);
  }

  pop(routine: Routine): void {
    const { runtime } = this;
    runtime.masked(routine, () => {
      for (const level of this.levels) {
        routine.when(routine.code.not(routine.load(this.partsOf(level).isEmpty)), () => {
          const id = routine.call(this.dequeue(level));
          runtime.mask(routine, 0);
          routine.return(id);
        });
      }
      if (runtime.sleeps) routine.primitive('cosyra_await');
    });
  }

  private dequeue(level: number): Func {
    const { slots, first, last, isEmpty } = this.partsOf(level);
    return this.runtime.parts.func(`dequeue_${levelName(level)}`, { result: 32 }, (routine) => {
      const place = this.advance(routine, first);
      routine.store(isEmpty, routine.code.binary('eq', place, routine.load(last)));
      return routine.load(slots, place);
    });
  }

  private advance(routine: Routine, pointer: Memory): Operand {
    const place = routine.code.binary('add', routine.load(pointer), 1);
    routine.store(pointer, place);
    return place;
  }

  private partsOf(level: number): Record<'slots' | 'first' | 'last' | 'isEmpty', Memory> {
    const { parts, plan } = this.runtime;
    const [name, width] = [levelName(level), indexWidth(Math.max(16, plan.strands.length))];
    return {
      slots: parts.memory(`${name}_slots`, 32, 2 ** width),
      first: parts.memory(`${name}_first`, width),
      last: parts.memory(`${name}_last`, width),
      isEmpty: parts.memory(`${name}_empty`, 1, 1, ['1']),
    };
  }
}

/** Without the flag, the inner calls and the mask of a pop. It also spares the interrupt if a wait is already over. */
export class TunedFifo extends SoftwareFifo {
  push(routine: Routine, level: number, id: Value): void {
    this.ringOf(level).put(routine, routine.fit(id, 32));
  }

  override arm(routine: Routine, wait: Wait, id: Value): void {
    const { runtime } = this;
    routine.when(
      runtime.channels.isOver(routine, wait),
      () =>
        runtime.masked(routine, () =>
          this.push(routine, runtime.plan.levels.get(wait.process)!, id),
        ),
      () => super.arm(routine, wait, id),
    );
  }

  pop(routine: Routine): void {
    const rings = this.levels.map((level) => this.ringOf(level));
    for (const ring of rings)
      routine.when(ring.isFilled(routine), () => routine.return(ring.take(routine)));
    if (!this.runtime.sleeps) return;
    this.runtime.masked(routine, () => {
      const filled = rings.map((ring) => ring.isFilled(routine));
      routine.when(routine.code.not(routine.code.reduce('or', filled)), () =>
        routine.primitive('cosyra_await'),
      );
    });
  }

  private ringOf(level: number): Ring {
    return new Ring(this.runtime.parts, levelName(level), 32, this.runtime.plan.strands.length);
  }
}

/** The id of the thread that waits there. */
export function waiterOf({ parts }: Runtime, { name }: Wait): Memory {
  return parts.memory(`${name}_waiter`);
}
