/** Holds stimuli to the rules that the environment has promised, since the hardware may count on them. */
import { InputError, RANDOM, type Context } from '@cosyra/core';
import {
  acceptorsOf,
  bitNamedBy,
  ProcessInterpreter,
  TraceMonitor,
  type Control,
  type ProcessSystem,
  type Valuation,
} from '@cosyra/ir';
import { BusKeeper } from './bus-keeper';
import type { Vectors } from './vectors';

const MOST_TRIES = 5000;

/** Vectors from a file are refused if they break a rule. Random ones are changed until they keep them all. */
export function keepToEnvironment(
  vectors: Vectors,
  system: ProcessSystem,
  control: Control,
  context: Context<unknown>,
): Vectors {
  const monitor = new TraceMonitor(acceptorsOf(control).filter(({ isAssumed }) => isAssumed));
  const [interpreter, keeper] = [new ProcessInterpreter(system), new BusKeeper(system)];
  const places = new Map([...system.inputs, ...system.outputs].map(({ name }, at) => [name, at]));
  const symbolOf = (inputs: bigint[]): Valuation => {
    const values = [...inputs, ...interpreter.settle(inputs)];
    return (terminal) => {
      const { port, bit } = bitNamedBy(terminal);
      return ((values[places.get(port)!] >> BigInt(bit)) & 1n) === 1n;
    };
  };
  const random = context.service(RANDOM);
  for (const [cycle, row] of vectors.rows.entries()) {
    const inputs = row.released
      ? keeper.resolve(row.inputs, row.released, interpreter.settle(row.inputs))
      : row.inputs;
    for (let tries = 0, objector; (objector = monitor.objector(symbolOf(inputs))); tries++) {
      if (vectors.file !== undefined)
        throw new InputError(`cycle ${cycle} breaks the environment's rule '${objector.name}'`, {
          file: vectors.file,
          line: row.line,
        });
      const bits = objector.terminals
        .map(bitNamedBy)
        .filter(({ port }) => places.get(port)! < inputs.length);
      if (tries === MOST_TRIES || bits.length === 0)
        throw new InputError(
          `in cycle ${cycle}, no input was found that keeps the rule '${objector.name}'; give vectors`,
          objector.location,
        );
      const { port, bit } = bits[random.integer(0, bits.length - 1)];
      // Drifting towards 0 finds the symbols of exclusions soon.
      const mask = 1n << BigInt(bit);
      inputs[places.get(port)!] =
        random.fraction() < 0.3
          ? inputs[places.get(port)!] | mask
          : inputs[places.get(port)!] & ~mask;
    }
    monitor.step(symbolOf(inputs));
    interpreter.step(inputs);
  }
  return vectors;
}
