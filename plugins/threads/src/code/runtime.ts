/** What the generators of a program's threads, scheduler and handlers share. */
import type { Routine, Value } from '@cosyra/firmware';
import type { Func, ProcessorModel } from '@cosyra/ir';
import type { Strand, Wait } from '../flow/model';
import type { Plan } from '../flow/plan';
import { mapQueues } from '../interface/queue-map';
import { Channels } from './channels';
import { Driver } from './driver';
import { Meter } from './meter';
import { Parts } from './parts';

/** The routine for the interrupt of a timer or a queue. */
export interface Handler {
  subject: string;
  func: Func;
  /** The cycles to get there and back. */
  response: number;
}

export interface Scheduler {
  /** Gives the id of the thread to run, or 0 if it has found none. Absent if threads lead straight to one another. */
  next?(): Func;
  /** Has a thread run once its wait is over. */
  enable(routine: Routine, id: number, strand: Strand, wait?: Wait): void;
  /** Says that the wait at a buffer may be over. A thread must call it with interrupts masked. */
  wake?(routine: Routine, wait: Wait): void;
  handlers?(): Handler[];
}

export class Runtime {
  readonly parts: Parts;
  readonly driver: Driver;
  readonly channels: Channels;
  readonly meter: Meter;
  /** Whether the processor sleeps when it has nothing to do. */
  readonly sleeps: boolean;
  readonly hasHandlers: boolean;

  constructor(
    readonly plan: Plan,
    readonly model: ProcessorModel,
  ) {
    const { clock, processorClock = clock, depth, completion } = plan.settings;
    const map = mapQueues(plan);
    this.parts = new Parts(plan.links.variables.values());
    this.driver = new Driver(this.parts, map);
    this.channels = new Channels(this.parts, this.driver, depth);
    this.meter = new Meter(this.parts, model, processorClock / clock);
    this.sleeps = completion === 'interrupt';
    const { controlFifo = 'hardware' } = plan.scheme;
    this.hasHandlers =
      plan.links.driven.size > 0 || (controlFifo !== 'hardware' && map.all('wait').length > 0);
  }

  /** A routine in C saves its context as a coroutine does. */
  get response(): number {
    return this.model.interruptResponse + this.model.switches.coroutines;
  }

  masked(routine: Routine, body: () => void): void {
    this.mask(routine, 1);
    body();
    this.mask(routine, 0);
  }

  mask(routine: Routine, masked: Value): void {
    if (this.hasHandlers) routine.primitive('cosyra_mask', masked);
  }
}
