/** The main program, and the threads in one of the three styles. */
import type { Routine } from '@cosyra/firmware';
import type { Func, Location } from '@cosyra/ir';
import type { Strand, Thread } from '../flow/model';
import { forEver } from './parts';
import type { Runtime, Scheduler } from './runtime';
import { resumePointOf, Statements } from './statements';

export function writeMain(runtime: Runtime, scheduler: Scheduler): Func {
  const { parts, plan } = runtime;
  return parts.func('main', {}, (routine) => {
    const statements = new Statements(routine, runtime, scheduler);
    if (!scheduler.next) return writeStatic(routine, statements, runtime, scheduler);
    for (const start of plan.starts) statements.code(start);
    runtime.mask(routine, 0);
    const arms = armsOf(routine, runtime, scheduler);
    const ids = arms.map((_, at) => [`${at + 1}`]);
    forEver(routine, () => {
      const next = {
        opcode: 'call' as const,
        callee: scheduler.next!().name,
        width: 32,
        operands: [],
      };
      const id = routine.code.emit(next, 'thread');
      routine.when(routine.code.binary('ne', id, 0), () => routine.switch(id, ids, arms));
    });
  });
}

/** One for each id. */
function armsOf(routine: Routine, runtime: Runtime, scheduler: Scheduler): (() => void)[] {
  const { parts, plan } = runtime;
  const write = (inside: Routine, thread: Thread): void =>
    new Statements(inside, runtime, scheduler).code(thread.code, thread);
  const call =
    (name: string, location: Location | undefined, build: (inside: Routine) => void) => () =>
      void routine.call(Object.assign(parts.func(name, {}, build), { location }));
  switch (plan.scheme.style) {
    case 'cases':
      return plan.threads.map((thread) => () => write(routine, thread));
    case 'subroutines':
      return plan.threads.map((thread) =>
        call(`run_${thread.name}`, thread.location, (inside) => write(inside, thread)),
      );
    case 'coroutines':
      return plan.strands.map((strand) =>
        call(
          `resume_${strand.name}`,
          plan.wiring.software.find(({ name }) => name === strand.process)!.location,
          (inside) => writeCoroutine(inside, strand, runtime, scheduler),
        ),
      );
  }
}

/** It goes on from its resume point until it must wait, or a loop comes round. */
function writeCoroutine(
  routine: Routine,
  strand: Strand,
  runtime: Runtime,
  scheduler: Scheduler,
): void {
  const statements = new Statements(routine, runtime, scheduler);
  const threads = runtime.plan.threads.filter((thread) => thread.strand === strand);
  const resumePoint = resumePointOf(runtime, threads[0]);
  if (resumePoint) {
    routine.switch(
      routine.load(resumePoint.memory),
      threads.slice(1).map((_, at) => [`${at}`]),
      threads.map((thread) => () => routine.goTo(statements.labelOf(thread))),
    );
  }
  for (const thread of threads) {
    routine.place(statements.labelOf(thread));
    statements.code(thread.code, thread);
    routine.return();
  }
}

function writeStatic(
  routine: Routine,
  statements: Statements,
  runtime: Runtime,
  scheduler: Scheduler,
): void {
  const { starts, threads } = runtime.plan;
  const end = routine.label('end');
  runtime.mask(routine, 0);
  // The start that leads to a thread does not come back.
  const leads = (at: number): number =>
    Number('threads' in starts[at].exit && starts[at].exit.threads.length > 0);
  for (const at of [...starts.keys()].sort((one, other) => leads(one) - leads(other)))
    statements.code(starts[at]);
  routine.goTo(end);
  for (const thread of threads) {
    routine.place(statements.labelOf(thread));
    scheduler.enable(routine, 0, thread.strand, thread.opening);
    statements.code(thread.code, thread);
    routine.goTo(end);
  }
  routine.place(end);
  forEver(routine, () => routine.primitive('cosyra_await'));
}
