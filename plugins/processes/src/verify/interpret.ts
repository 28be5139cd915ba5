/** Runs the interpreter on vectors, and checks what needs no hardware. */
import { CheckError, RANDOM, type Context } from '@cosyra/core';
import { randomStimuli } from '@cosyra/ir';
import type { PortTrace, Problem, ProcessInterpreter, ProcessSystem } from '@cosyra/ir';
import { BusKeeper } from './bus-keeper';
import { findDeadlock } from './deadlock';
import { printVectors, readVectors, type Vectors } from './vectors';

export interface StimulusOptions {
  vectors?: string;
  cycles: number;
}

export interface Listener {
  /** Is called before each cycle's clock edge, and after it. */
  sample(clock: 0 | 1): void;
  /** Is called before any check. */
  finish(trace: PortTrace): void;
  deadlock(problem: Problem): void;
}

export function stimuliFor(system: ProcessSystem, context: Context<StimulusOptions>): Vectors {
  const { vectors: path, cycles } = context.options;
  if (path !== undefined) return readVectors(context.readFile(path), system, context);
  const stimuli = randomStimuli(system.inputs, cycles, context.service(RANDOM));
  return { rows: stimuli.map((inputs) => ({ inputs, expected: [] })) };
}

/** Without a listener, a deadlock draws a warning. */
export function interpret(
  interpreter: ProcessInterpreter,
  { rows, file }: Vectors,
  context: Context<unknown>,
  listener?: Listener,
): PortTrace {
  const { system } = interpreter;
  const keeper = new BusKeeper(system);
  const given: bigint[][] = [];
  const outputs = rows.map(({ inputs: own, released }, cycle) => {
    const inputs = (given[cycle] = released
      ? keeper.resolve(own, released, interpreter.settle(own))
      : own);
    const sample = (clock: 0 | 1): void => {
      if (listener) interpreter.settle(inputs);
      listener?.sample(clock);
    };
    sample(0);
    const values = interpreter.step(inputs);
    sample(1);
    return values;
  });
  const trace: PortTrace = {
    inputs: system.inputs.map(({ name }) => name),
    outputs: system.outputs.map(({ name }) => name),
    rows: given.map((inputs, cycle) => [...inputs, ...outputs[cycle]].map(String)),
  };
  context.writeFile('trace.csv', printVectors(trace));
  listener?.finish(trace);
  const [breach, ...others] = interpreter.breaches.values();
  if (breach)
    throw new CheckError(
      `a timing constraint is broken: ${breach.message}`,
      breach.location,
      others,
    );
  const places = interpreter
    .positions()
    .map(({ machine, location }) => `${machine} at line ${location?.line}`);
  const deadlock = findDeadlock(interpreter, given.at(-1)!);
  if (deadlock && listener) listener.deadlock(deadlock);
  else if (deadlock) context.warn(deadlock.message, deadlock.location);
  rows.forEach(({ expected, line }, cycle) => {
    const at = expected.findIndex(
      (value, port) => value !== undefined && value !== outputs[cycle][port],
    );
    if (at >= 0)
      throw new CheckError(
        `in cycle ${cycle}, ${trace.outputs[at]} is ${outputs[cycle][at]}, not ${expected[at]}`,
        { file: file!, line },
      );
  });
  if (
    trace.outputs.length > 0 &&
    outputs.every((row) => row.every((value, at) => value === outputs[0][at]))
  )
    context.warn(
      `no output changed in ${rows.length} cycles, so they show little; at the end, ${places.slice(0, 8).join(', ')}`,
      system.location,
    );
  return trace;
}
