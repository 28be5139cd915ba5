/** Merges each process's procedures into it, and then takes out whatever repays being one, the best first. */
import {
  actionsIn,
  behaviourNamed,
  countOperations,
  NameSupply,
  namesIn,
  termsOf,
} from '@cosyra/ir';
import type { Behaviour, Processes } from '@cosyra/ir';
import { CandidateFinder } from './candidates';
import { Extractor, type Plan } from './extract';
import { flatten } from './flatten';
import { Liveness, reading } from './liveness';

export interface DecomposeOptions {
  callCost: number;
}

const MOST_PROCEDURES = 64;

/** Returns the procedures that it made. A process that would not shrink stays as it was written. */
export function decompose(processes: Processes, { callCost }: DecomposeOptions): Behaviour[] {
  const names = new NameSupply(
    processes.behaviours.map(({ name }) => name),
    '_',
  );
  const used = new Set(
    processes.behaviours.flatMap((behaviour) => calledBy(behaviour, processes).slice(1)),
  );
  const made: Behaviour[] = [];
  // Timing constraints need their statements in one compound, with its freedom of order.
  for (const process of processes.behaviours.filter(
    ({ kind, constraints }) => kind === 'process' && !constraints?.length,
  )) {
    const trial = { ...processes, behaviours: [...processes.behaviours] };
    const result = extractAll(trial, flatten(processes, process), callCost, () =>
      names.fresh(`${process.name}_shared`),
    );
    if (
      trial.behaviours.length === processes.behaviours.length ||
      sizeOf(result, trial) >= sizeOf(process, processes)
    )
      continue;
    made.push(...trial.behaviours.slice(processes.behaviours.length));
    processes.behaviours = trial.behaviours.with(
      processes.behaviours.indexOf(process),
      withoutUnused(result),
    );
  }
  const roots = processes.behaviours.filter(
    (each) =>
      each.kind !== 'procedure' ||
      each.name === processes.top ||
      !(used.has(each) || made.includes(each)),
  );
  const reached = new Set(roots.flatMap((root) => calledBy(root, processes)));
  processes.behaviours = processes.behaviours.filter((behaviour) => reached.has(behaviour));
  return made;
}

function extractAll(
  processes: Processes,
  flat: Behaviour,
  callCost: number,
  newName: () => string,
): Behaviour {
  let process = flat;
  for (let count = 0; count < MOST_PROCEDURES; count++) {
    const liveness = new Liveness(processes);
    liveness.repeating(process.body, reading(process.connections?.map(({ value }) => value) ?? []));
    const extractor = new Extractor(processes, process, liveness, callCost);
    const plans = new CandidateFinder(process)
      .find()
      .flatMap((occurrences) => extractor.plan(occurrences) ?? []);
    const best = plans.reduce<Plan | undefined>(
      (top, plan) => (plan.saving > (top?.saving ?? 0) ? plan : top),
      undefined,
    );
    if (!best) break;
    const [rest, procedure] = extractor.apply(best, newName());
    processes.behaviours.push(procedure);
    process = rest;
  }
  return process;
}

/** A behaviour and all that it calls, each once. */
function calledBy(behaviour: Behaviour, processes: Processes): Behaviour[] {
  const found = new Set([behaviour]);
  for (const { body } of found)
    for (const action of actionsIn(body))
      if (action.kind === 'call') found.add(behaviourNamed(processes, action.callee));
  return [...found];
}

function sizeOf(process: Behaviour, processes: Processes): number {
  return calledBy(process, processes).reduce((size, { body }) => size + countOperations(body), 0);
}

function withoutUnused(process: Behaviour): Behaviour {
  const terms = [
    ...actionsIn(process.body).flatMap(termsOf),
    ...(process.connections ?? []).map(({ value }) => value),
  ];
  const used = new Set(terms.flatMap(namesIn));
  return { ...process, variables: process.variables.filter(({ name }) => used.has(name)) };
}
