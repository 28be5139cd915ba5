/** A C program that runs once, from `main` to its end, as the flows for mixed designs take it. */
import {
  calleesFirst,
  CheckError,
  constant,
  functionNamed,
  InputError,
  Interpreter,
} from '@cosyra/ir';
import { NameSupply, operationsOf, replaceUses } from '@cosyra/ir';
import type { Func, Outcome, Program } from '@cosyra/ir';

export type Profile = Record<string, Record<string, number>>;

/** Gives `main` the arguments of a program that is started with none. */
export function closeProgram(program: Program): void {
  const top = functionNamed(program, program.top);
  if (top.name !== 'main' && top.parameters.length > 0)
    throw new InputError(
      `${top.name} takes arguments; start from a function that takes none, such as main`,
      top.location,
    );
  replaceUses(
    top,
    new Map(top.parameters.map(({ id, width }, at) => [id, constant(width, Number(at === 0))])),
  );
  top.parameters = [];
  for (const memory of program.memories) {
    delete memory.port;
    delete memory.external;
  }
}

export function runToEnd(program: Program, limit = 200_000_000): Outcome & { profile: Profile } {
  const interpreter = new Interpreter(program);
  const outcome = interpreter.call([1n], { limit });
  const { name, location } = functionNamed(program, program.top);
  if (!outcome.finished)
    throw new CheckError(
      `${name} has not ended after ${limit} blocks; a mixed design is measured on a run that ends`,
      location,
    );
  const overflow = program.memories.find(({ port }) => port === 'overflow');
  if (overflow && interpreter.contents(overflow.name)[0] !== 0n)
    throw new CheckError(
      `${name} runs out of room for recursion or arrays; raise stack or vla`,
      location,
    );
  return { ...outcome, profile: interpreter.profile() };
}

/** The functions that print or exit, themselves or through others. Only a processor can run them. */
export function outputFunctions(program: Program): Set<string> {
  const found = new Set<string>();
  for (const func of calleesFirst(program)) {
    const prints = operationsOf(func).some(
      (it) => it.opcode === 'print' || (it.opcode === 'call' && found.has(it.callee)),
    );
    if (prints || func.blocks.some(({ terminator }) => terminator.kind === 'exit'))
      found.add(func.name);
  }
  return found;
}

/** Names that no function or memory of the program has. */
export function namesBeside({ functions, memories }: Program): NameSupply {
  return new NameSupply(
    [...functions, ...memories].map(({ name }: Pick<Func, 'name'>) => name),
    '_',
  );
}
