/** Holds a mixed design to the C program that it came from. */
import { CheckError, InputError, type Context, type Design } from '@cosyra/core';
import { CoSimulation, runToEnd } from '@cosyra/firmware';
import { firstDifferentLine, functionNamed, sumOf } from '@cosyra/ir';

export interface ProgramOptions {
  limit: number;
}

/** No block takes more cycles than this, on either side. */
const CYCLES_PER_BLOCK = 2000;

export function checkProgramRun(design: Design, context: Context<ProgramOptions>): CoSimulation {
  const { specification, hardware, software } = design;
  if (!specification) throw new InputError('the design has no specification to be held to');
  const { limit } = context.options;
  const expected = runToEnd(specification, limit);
  for (const { message, location } of expected.faults)
    context.warn(`${message}, which C leaves undefined`, location);
  const blocks = sumOf(Object.values(expected.profile), (runs) =>
    sumOf(Object.values(runs), Number),
  );
  const simulation = new CoSimulation(hardware!, software!, {
    limit: 10 * limit,
    isConcurrent: design.stream !== undefined,
  });
  const hasEnded = simulation.run(CYCLES_PER_BLOCK * (blocks + 1000));
  const { resultWidth, location } = functionNamed(specification, specification.top);
  const result = BigInt.asUintN(resultWidth, simulation.result ?? 0n);
  const difference =
    firstDifferentLine(simulation.output, expected.output) ??
    (hasEnded ? undefined : 'does not finish in the time that it should take') ??
    (result === expected.result ? undefined : `returns ${result}, not ${expected.result}`);
  if (difference)
    throw new CheckError(
      `the design differs from its source: it ${difference}`,
      location,
      expected.faults,
    );
  if (simulation.output) context.writeFile('output.txt', Buffer.from(simulation.output, 'latin1'));
  return simulation;
}
