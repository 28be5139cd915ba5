/** The run-time schedulers. None preempts a thread. */
import type { Routine } from '@cosyra/firmware';
import { indexWidth } from '@cosyra/ir';
import type { Wait } from '../flow/model';
import {
  hardwareFifo,
  ID,
  PlainFifo,
  TunedFifo,
  waiterOf,
  type ControlFifo,
} from './control-fifos';
import type { Runtime, Scheduler } from './runtime';

export function schedulerFor(runtime: Runtime): Scheduler {
  const { scheduler, controlFifo } = runtime.plan.scheme;
  if (scheduler === 'static') return polling(runtime);
  if (scheduler === 'round-robin') return roundRobin(runtime);
  if (controlFifo === 'hardware') return byFifo(runtime, hardwareFifo(runtime));
  return byFifo(runtime, new (controlFifo === 'tuned' ? TunedFifo : PlainFifo)(runtime));
}

/** Threads run in the order in which they became ready, within each level of priority. */
function byFifo(runtime: Runtime, fifo: ControlFifo): Scheduler {
  const { parts, plan, channels } = runtime;
  const awaitBuffer = (routine: Routine, wait: Wait): void =>
    runtime.masked(routine, () =>
      routine.when(
        channels.isOver(routine, wait),
        () => fifo.push(routine, plan.levels.get(wait.process)!, 'id'),
        () => routine.store(waiterOf(runtime, wait), 'id'),
      ),
    );
  return {
    next: () => parts.func('next_thread', { result: 32 }, (routine) => fifo.pop(routine)),
    handlers: () => fifo.handlers(),

    enable(routine, id, { process }, wait) {
      const level = plan.levels.get(process)!;
      const name = wait ? `await_${wait.name}` : `schedule${plan.levelCount > 1 ? level : ''}`;
      const inline = plan.scheme.controlFifo === 'hardware' || undefined;
      const func = parts.func(name, { parameters: [ID], inline }, (inside) => {
        if (wait)
          return 'buffer' in wait ? awaitBuffer(inside, wait) : fifo.arm(inside, wait, 'id');
        if (!fifo.isShared) return fifo.push(inside, level, 'id');
        runtime.masked(inside, () => fifo.push(inside, level, 'id'));
      });
      routine.call(func, [id]);
    },

    wake(routine, wait) {
      const func = parts.func(`wake_${wait.name}`, { inline: true }, (inside) => {
        const id = inside.load(waiterOf(runtime, wait));
        inside.when(inside.code.binary('ne', id, 0), () => {
          inside.store(waiterOf(runtime, wait), 0);
          fifo.push(inside, plan.levels.get(wait.process) ?? 0, id);
        });
      });
      routine.call(func);
    },
  };
}

/** Gives each strand a turn, and looks whether what it waits for has come. */
function roundRobin(runtime: Runtime): Scheduler {
  const { parts, plan, channels, driver, sleeps } = runtime;
  const [count, waits] = [plan.strands.length, plan.waits()];
  const [due, awaited] = ['due', 'awaited'].map((role) =>
    parts.memory(`strand_${role}`, 32, 2 ** indexWidth(count)),
  );
  const [turn, misses] = [parts.memory('strand_turn'), parts.memory('strand_misses')];

  function next(routine: Routine): void {
    const { code } = routine;
    const following = code.binary('add', routine.load(turn), 1);
    const strand = code.select(code.binary('ult', following, count), following, routine.fit(0, 32));
    routine.store(turn, strand);
    const id = routine.load(due, strand);
    const run = (): void => {
      routine.store(due, 0, strand);
      if (sleeps) routine.store(misses, 0);
      routine.return(id);
    };
    const tests = waits.map((wait) => () => routine.when(channels.isOver(routine, wait), run));
    const numbers = waits.map((_, at) => [`${at + 1}`]);
    routine.when(code.binary('ne', id, 0), () =>
      routine.switch(routine.load(awaited, strand), numbers, [...tests, run]),
    );
    if (sleeps) runtime.masked(routine, () => sleepAfterRound(routine));
  }

  // The strand that was being looked at when an interrupt came must have another turn.
  function sleepAfterRound(routine: Routine): void {
    const missed = routine.code.binary('add', routine.load(misses), 1);
    routine.when(
      routine.code.binary('ule', missed, count),
      () => routine.store(misses, missed),
      () => {
        routine.store(misses, 0);
        routine.primitive('cosyra_await');
      },
    );
  }

  return {
    next: () => parts.func('next_thread', { result: 32 }, next),
    enable(routine, id, strand, wait) {
      routine.store(due, id, plan.strands.indexOf(strand));
      routine.store(awaited, waits.indexOf(wait!) + 1, plan.strands.indexOf(strand));
      if (sleeps && wait && !('buffer' in wait)) driver.write(routine, 'wait', wait.name, 1);
    },
    ...(sleeps && { wake: (routine: Routine) => routine.store(misses, 0) }),
  };
}

/** With one strand there is nothing to choose, so it waits in place. */
function polling(runtime: Runtime): Scheduler {
  const { channels, driver, sleeps } = runtime;
  return {
    enable(routine, _id, _strand, wait) {
      if (!wait) return;
      const lasts = () => routine.code.not(channels.isOver(routine, wait));
      const sleep = (): void => void routine.primitive('cosyra_await');
      routine.while(lasts, () => {
        if (!sleeps) return;
        if ('buffer' in wait) return runtime.masked(routine, () => routine.when(lasts(), sleep));
        driver.write(routine, 'wait', wait.name, 1);
        sleep();
      });
    },
  };
}
