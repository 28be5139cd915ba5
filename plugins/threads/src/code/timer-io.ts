/** The routines that read and write ports at the pace of a timer, after Gupta, Coelho and De Micheli. */
import { CheckError } from '@cosyra/core';
import type { Routine } from '@cosyra/firmware';
import { callsIn, sumOf, type Memory } from '@cosyra/ir';
import type { DrivenPort } from '../flow/model';
import { FREE } from './meter';
import type { Handler, Runtime, Scheduler } from './runtime';
import { Statements } from './statements';

/** The most urgent first. */
export function timerHandlers(runtime: Runtime, scheduler: Scheduler): Handler[] {
  const { plan, parts, driver, response } = runtime;
  const ports = [...plan.links.driven.values()].sort(
    (one, other) => one.timer.cycles - other.timer.cycles,
  );
  return ports.map((port) => ({
    ...{ subject: port.timer.name, response },
    func: parts.func(`on_${port.timer.name}`, {}, (routine) => {
      driver.write(routine, 'count', port.timer.name, routine.load(reloadOf(runtime, port)));
      (port.direction === 'in' ? sample : show)(routine, port, runtime, scheduler);
    }),
  }));
}

/** With a full buffer, the sample is lost. */
function sample(
  routine: Routine,
  { tag, port, buffer }: DrivenPort,
  runtime: Runtime,
  scheduler: Scheduler,
): void {
  const { channels, driver } = runtime;
  routine.when(
    channels.ringOf(buffer).hasRoom(routine),
    () => {
      new Statements(routine, runtime, scheduler).note(tag);
      channels.put(routine, buffer, driver.read(routine, 'in', port));
      scheduler.wake?.(routine, buffer.filled!);
    },
    () => raiseAlarm(routine, runtime),
  );
}

/** With an empty one, the port keeps its last value. That is no overrun before the first. */
function show(
  routine: Routine,
  { tag, port, buffer }: DrivenPort,
  runtime: Runtime,
  scheduler: Scheduler,
): void {
  const { channels, driver, parts } = runtime;
  const hasBegun = parts.memory(`${buffer.name}_begun`, 1);
  routine.when(
    channels.ringOf(buffer).isFilled(routine),
    () => {
      new Statements(routine, runtime, scheduler).note(tag);
      driver.write(routine, 'out', port, channels.take(routine, buffer));
      routine.store(hasBegun, 1);
      scheduler.wake?.(routine, buffer.room!);
    },
    () => routine.when(routine.load(hasBegun), () => raiseAlarm(routine, runtime)),
  );
}

function raiseAlarm(routine: Routine, { driver, plan }: Runtime): void {
  driver.write(routine, 'out', plan.links.alarm!, 1);
}

function reloadOf({ parts }: Runtime, { timer }: DrivenPort): Memory {
  return parts.memory(`${timer.name}_reload`);
}

/** Sets each timer to its period, less the most that can pass before its routine starts it again. The program must be whole. */
export function setReloads(runtime: Runtime, handlers: Handler[]): Map<DrivenPort, number> {
  const { meter, plan } = runtime;
  const reloads = new Map<DrivenPort, number>();
  if (plan.links.driven.size === 0) return reloads;
  const service = sumOf(handlers, ({ func, response }) => response + meter.ofFunction(func).worst);
  const [busy, latency] = [service, service + longestDelay(runtime, handlers)].map((cycles) =>
    Math.ceil(cycles * meter.slowness),
  );
  for (const port of plan.links.driven.values()) {
    const { tag, timer, location } = port;
    if (timer.cycles < latency + busy)
      throw new CheckError(
        `a timer cannot start ${tag} every ${timer.cycles} cycles, since interrupts take so long; ${latency + busy} cycles would do`,
        location,
      );
    reloads.set(port, timer.cycles - latency);
    reloadOf(runtime, port).contents = [`${timer.cycles - latency}`];
  }
  return reloads;
}

/** An interrupt waits for the end of a block, and for that of a masked section. */
function longestDelay({ parts, meter, model, plan }: Runtime, handlers: Handler[]): number {
  let [block, masked] = [0, 0];
  for (const func of parts.functions.values()) {
    if (handlers.some((handler) => handler.func === func)) continue;
    const costs = meter.ofBlocks(func, (callee) =>
      callee.inline ? meter.ofFunction(callee) : FREE,
    );
    for (const { worst } of costs.values()) block = Math.max(block, worst);
    const masks = callsIn(func).some(({ callee }) => callee === 'cosyra_mask');
    const isThread = func.name === 'main' || /^(run|resume)_/.test(func.name);
    if (masks && !isThread) masked = Math.max(masked, meter.ofFunction(func).worst);
  }
  return Math.max(block, model.switches[plan.scheme.style]) + masked;
}
