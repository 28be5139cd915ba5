/** Holds rewritten processes to the ones that were read. */
import { CheckError, InputError, RANDOM, type Context, type Design } from '@cosyra/core';
import {
  countOperations,
  elaborateProcesses,
  ProcessInterpreter,
  randomStimuli,
  type Json,
  type Processes,
} from '@cosyra/ir';
import { readVectors } from './vectors';

const ORIGINAL = 'original-processes';

export interface ComparisonOptions {
  vectors?: string;
  cycles: number;
}

export function keepOriginal(design: Design): void {
  design.annotations[ORIGINAL] = structuredClone(design.processes) as unknown as Json;
}

export function compareWithOriginal(design: Design, context: Context<ComparisonOptions>): void {
  const versions = [
    design.annotations[ORIGINAL] as unknown as Processes | undefined,
    design.processes,
  ];
  if (!versions[0])
    throw new InputError('there is nothing to compare with; run keep-processes first');
  const [before, after] = versions.map(
    (processes) => new ProcessInterpreter(elaborateProcesses(processes!)),
  );
  const { system } = before;
  const portsOf = ({ system: { inputs, outputs } }: ProcessInterpreter): string =>
    [...inputs, ...outputs].map(({ name, width }) => `${name}[${width}]`).join();
  if (portsOf(before) !== portsOf(after))
    throw new CheckError('the rewritten design has other ports than the original', system.location);
  const { vectors, cycles } = context.options;
  const given =
    vectors === undefined
      ? []
      : readVectors(context.readFile(vectors), system, context).rows.map(({ inputs }) => inputs);
  [...given, ...randomStimuli(system.inputs, cycles, context.service(RANDOM))].forEach(
    (inputs, cycle) => {
      const [expected, found] = [before.step(inputs), after.step(inputs)];
      const at = expected.findIndex((value, port) => value !== found[port]);
      if (at < 0) return;
      const { name, location } = system.outputs[at];
      throw new CheckError(
        `the rewritten design differs from the original: in cycle ${cycle}, ${name} is ${found[at]}, not ${expected[at]}`,
        location,
      );
    },
  );
  const [first, second] = versions.map((processes) =>
    processes!.behaviours.reduce((count, { body }) => count + countOperations(body), 0),
  );
  context.metric('operationsBefore', first);
  context.metric('operationsAfter', second);
  delete design.annotations[ORIGINAL];
}
