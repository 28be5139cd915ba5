/** A call that runs out of stack raises a flag. The hardware must do the same, but has not then done what C does. */
import { constantValue, type Interpreter, type Problem, type Program } from '@cosyra/ir';

/** The values of the registers that are shown at ports, by port. */
export function flagsOf(program: Program, interpreter: Interpreter): Record<string, bigint> {
  return Object.fromEntries(
    program.memories.flatMap(({ name, port }) =>
      port ? [[port, interpreter.contents(name)[0]]] : [],
    ),
  );
}

/** Says where a run has overflowed. */
export function describeOverflow(
  program: Program,
  interpreter: Interpreter,
  when: string,
): Problem {
  const profile = interpreter.profile();
  const flag = program.memories.find(({ port }) => port === 'overflow')!.name;
  const raising = program.functions
    .flatMap(({ name, blocks }) => blocks.filter(({ label }) => profile[name][label] > 0))
    .flatMap(({ operations }) => operations)
    .find(
      (one) =>
        one.opcode === 'store' && one.memory === flag && constantValue(one.operands[1]) === 1n,
    );
  return {
    message: `${when}, ${program.top} runs out of room here and raises overflow; raise --set stack for a recursive call, or --set vla for an array`,
    location: raising?.location,
  };
}
