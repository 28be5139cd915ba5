/** The code of threads, within whatever function a style gives them. */
import type { Routine } from '@cosyra/firmware';
import type { Memory, Operand, Term } from '@cosyra/ir';
import type { Choice, Code, Exit, Link, Operation, Thread } from '../flow/model';
import type { Runtime, Scheduler } from './runtime';
import { evaluate, remembering, type Readings } from '@cosyra/firmware';

/** One function's worth. */
export class Statements {
  private readonly locals = new Map<string, Memory>();
  private readonly labels = new Map<Thread, string>();

  constructor(
    private readonly routine: Routine,
    private readonly runtime: Runtime,
    private readonly scheduler: Scheduler,
  ) {}

  /** Where a thread begins that others may jump to. */
  labelOf(thread: Thread): string {
    if (!this.labels.has(thread))
      this.labels.set(thread, this.routine.label(`${thread.name}_thread`));
    return this.labels.get(thread)!;
  }

  /** Without a thread, it is what runs at reset. */
  code({ operations, exit }: Code, thread?: Thread): void {
    for (const operation of operations) this.operation(operation);
    if (exit.kind !== 'choose') return this.leave(exit, thread);
    this.choose(
      exit,
      exit.arms.map((arm) => () => this.code(arm, thread)),
    );
  }

  operation(operation: Operation): void {
    const { routine, runtime } = this;
    for (const tag of operation.tags) this.note(tag);
    switch (operation.kind) {
      case 'assign':
        return this.assign(operation);
      case 'take':
        routine.store(
          this.variable(operation.into),
          runtime.channels.take(routine, operation.link),
        );
        return this.wake(operation.link, 'room');
      case 'put':
        runtime.channels.put(routine, operation.link, this.value(operation.value));
        return this.wake(operation.link, 'filled');
      case 'start':
        return runtime.driver.write(routine, 'count', operation.timer.name, operation.cycles);
      case 'pause':
        return void routine.primitive('cosyra_pause', operation.cycles);
      case 'branch':
        return this.choose(
          operation,
          operation.arms.map((arm) => () => arm.forEach((each) => this.operation(each))),
        );
    }
  }

  /** Tells a simulator of a tag, and starts the timers that count from it. */
  note(tag: string): void {
    const { routine, runtime } = this;
    const { wiring, links } = runtime.plan;
    const event = wiring.marks.findIndex(({ mark }) => mark === tag);
    if (event >= 0) routine.primitive('cosyra_mark', event);
    for (const { name, cycles } of links.timers.filter(({ from }) => from === tag))
      runtime.driver.write(routine, 'count', name, cycles);
  }

  choose({ selector, values }: Choice, arms: (() => void)[]): void {
    const value = this.value(selector);
    const isTest = selector.width === 1 && values.length === 1 && values[0].join() === '1';
    if (isTest) this.routine.when(value, arms[0], arms[1]);
    else this.routine.switch(value, values, arms);
  }

  /** Makes a thread due, through the scheduler. */
  enable(thread: Thread): void {
    const { plan } = this.runtime;
    const { strand, opening } = thread;
    const resumePoint = resumePointOf(this.runtime, thread);
    if (resumePoint) this.routine.store(resumePoint.memory, resumePoint.number);
    this.scheduler.enable(this.routine, plan.idOf(thread), strand, opening);
  }

  private leave(exit: Exclude<Exit, { kind: 'choose' }>, from?: Thread): void {
    const { routine } = this;
    const { threads } = exit;
    // A jump does not come back, so the strand's own successor comes last.
    const go = (): void => threads.toReversed().forEach((to) => this.goOn(from, to));
    if (exit.kind === 'go') return go();
    const counter = this.variable(exit.counter);
    const arrivals = routine.code.binary('add', routine.load(counter), 1);
    routine.when(
      routine.code.binary('ult', arrivals, exit.count),
      () => routine.store(counter, arrivals),
      () => {
        routine.store(counter, 0);
        go();
      },
    );
  }

  private goOn(from: Thread | undefined, to: Thread): void {
    const { routine, runtime } = this;
    const jump = (): void => routine.goTo(this.labelOf(to));
    if (!runtime.plan.handsOver(from, to)) return this.enable(to);
    if (!to.opening || !this.scheduler.next) return jump();
    routine.when(runtime.channels.isOver(routine, to.opening), jump);
    this.enable(to);
  }

  private wake(link: Link, side: 'filled' | 'room'): void {
    const { routine, runtime, scheduler } = this;
    const wait = link.kind === 'buffer' && link[side];
    if (wait && scheduler.wake) runtime.masked(routine, () => scheduler.wake!(routine, wait));
  }

  private assign({ place, value: term, shows }: Operation & { kind: 'assign' }): void {
    const { routine } = this;
    const { code } = routine;
    const [memory, readings] = [this.variable(place.name), this.readings()];
    const index = place.index ? evaluate(routine, place.index, readings) : 0;
    let value = evaluate(routine, term, readings);
    if (place.width < memory.width) {
      const [old, high] = [routine.load(memory, index), place.low + place.width];
      value = code.concat([
        ...(high < memory.width ? [code.slice(old, high, memory.width - high)] : []),
        value,
        ...(place.low > 0 ? [code.slice(old, 0, place.low)] : []),
      ]);
    }
    routine.store(memory, value, index);
    if (shows) this.runtime.driver.write(routine, 'out', place.name, value);
  }

  private value(term: Term): Operand {
    return evaluate(this.routine, term, this.readings());
  }

  /** A statement samples each port once. */
  private readings(): Readings {
    const { links } = this.runtime.plan;
    const port = remembering((net) => this.readPort(net));
    return {
      signal: (name) =>
        links.variables.has(name) ? this.routine.load(this.variable(name)) : port(name),
      array: (name) => this.variable(name),
    };
  }

  /** Whether a message waits is the state of its queue. */
  private readPort(net: string): Operand {
    const { plan, driver, channels } = this.runtime;
    if (driver.map.find('in', net)) return driver.read(this.routine, 'in', net);
    const end = [...plan.wiring.ends.values()].find(({ other }) => other === net)!;
    return channels.isOver(this.routine, plan.links.linkOf(end).wait);
  }

  private variable(name: string): Memory {
    const { links, locals } = this.runtime.plan;
    const memory = links.variables.get(name)!;
    if (!locals.has(name)) return memory;
    if (!this.locals.has(name)) this.locals.set(name, this.routine.local(name, memory.width));
    return this.locals.get(name)!;
  }
}

/** For a coroutine of several threads: where it keeps its place, and this thread's number there. */
export function resumePointOf(
  { plan, parts }: Runtime,
  thread: Thread,
): { memory: Memory; number: number } | undefined {
  const { style, scheduler } = plan.scheme;
  if (style !== 'coroutines' || scheduler === 'static') return undefined;
  const siblings = plan.threads.filter(({ strand }) => strand === thread.strand);
  if (siblings.length === 1) return undefined;
  return { memory: parts.memory(`${thread.strand.name}_resume`), number: siblings.indexOf(thread) };
}
