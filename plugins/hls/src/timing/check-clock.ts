/** Finds the operation that sets the shortest clock of a program, and refuses a shorter one. */
import { CheckError } from '@cosyra/core';
import { isAccess, isComputation, printOperation, ValueTable } from '@cosyra/ir';
import type { Func, Location, Operation, Program } from '@cosyra/ir';
import type { Technology } from './technology';

/** A path that no schedule can cut. */
interface Path {
  delay: number;
  subject: Operation | string;
  location?: Location;
}

/** To a tenth of a nanosecond. */
export function roundUp(time: number): number {
  return Math.ceil(10 * time - 1e-9) / 10;
}

/** With a clock of `splittable` or more, every computation can be split to fit. */
export function checkClock(technology: Technology, program: Program, splittable: number): void {
  const { model, clock, budget } = technology;
  const { delay, subject, location } = program.functions
    .flatMap((func) => pathsOf(func, technology))
    .reduce((slowest, path) => (path.delay > slowest.delay ? path : slowest));
  if (technology.fits(delay)) return;
  const needed = roundUp(clock - budget + delay);
  const isUnsplit =
    typeof subject !== 'string' && isComputation(subject) && needed > roundUp(splittable);
  throw new CheckError(
    `${model.name} cannot meet a clock of ${clock} ns: ${describe(subject)} needs a clock of ${needed} ns` +
      (isUnsplit ? '; run split-slow-operations first, or slow the clock' : ''),
    location,
  );
}

function pathsOf(func: Func, technology: Technology): Path[] {
  const values = new ValueTable(func);
  const paths = func.blocks.flatMap(({ operations, terminator }): Path[] => [
    ...operations.map((operation) => {
      const { delay, outputDelay = 0 } = technology.timingOf(operation, values);
      return {
        delay: Math.max(delay, outputDelay),
        subject: operation,
        location: operation.location ?? func.location,
      };
    }),
    {
      delay: technology.decisionDelay(terminator, values),
      subject: 'this branch, with the registers that it enables,',
      location: terminator.location ?? func.location,
    },
  ]);
  return [{ delay: 0, subject: 'a register', location: func.location }, ...paths];
}

function describe(subject: Path['subject']): string {
  if (typeof subject === 'string') return subject;
  return isAccess(subject)
    ? `this ${subject.opcode} of ${subject.memory}`
    : printOperation(subject);
}
