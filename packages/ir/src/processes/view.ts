import type { ViewDefinition } from '../design';
import { InputError, type Problem } from '../diagnostics';
import { adviseName, namesOf, Problems } from '../records/names';
import { printYaml } from '../records/print-yaml';
import { YamlReader } from '../records/read-yaml';
import { checkShape } from '../records/shape';
import { actionsIn } from './actions';
import { BehaviourChecker } from './check-behaviour';
import { behaviourNamed, Footprints } from './effects';
import { elaborateProcesses } from './elaborate';
import type { Behaviour, Processes } from './model';
import { PROCESSES_SHAPE } from './shape';

export const PROCESSES_VIEW: ViewDefinition<Processes> = {
  check: checkProcesses,
  print: (processes) => printYaml(processes, PROCESSES_SHAPE),
  parse: (text, origin) => new YamlReader(text, origin).read<Processes>(PROCESSES_SHAPE),
  features: ({ behaviours }) =>
    behaviours.some(({ constraints }) => constraints?.length) ? ['timing-constraints'] : [],
};

/** In layers: shape, each behaviour, calls, and the whole. Each relies on the last. */
export function checkProcesses(processes: Processes): Problem[] {
  const malformed = checkShape(processes, PROCESSES_SHAPE, 'processes');
  if (malformed.length > 0) return malformed;
  const { top, behaviours, settled } = processes;
  const problems = new Problems();
  problems.addRepeats('process or procedure', behaviours);
  if (!behaviours.some(({ name }) => name === top))
    problems.add(
      () =>
        `there is no process or block '${top}' to be the top; ${adviseName(top, namesOf(behaviours))}`,
    );
  const outputs = behaviours.find(({ name }) => name === top)?.terminals ?? [];
  if (settled !== undefined && !outputs.some((it) => it.name === settled && it.direction === 'out'))
    problems.add(() => `the top has no output '${settled}' to say that it has settled`);
  const layers = [
    () =>
      behaviours.forEach((behaviour) =>
        new BehaviourChecker(behaviour, processes, problems).check(),
      ),
    () => checkRecursion(processes, problems),
    () => behaviours.forEach((behaviour) => checkForks(behaviour, processes, problems)),
    () => checkWhole(processes, problems),
  ];
  for (const layer of layers) if (problems.found.length === 0) layer();
  return problems.found;
}

/** For a reader: drops unset fields, as storing would, and throws the faults as errors of the input. */
export function admitProcesses(built: Processes, file: string): Processes {
  const processes = JSON.parse(JSON.stringify(built)) as Processes;
  const [first, ...others] = checkProcesses(processes);
  if (!first) return processes;
  throw new InputError(first.message, first.location ?? { file }, [
    ...(first.notes ?? []),
    ...others,
  ]);
}

function checkRecursion(processes: Processes, problems: Problems): void {
  const isActive = new Map<string, boolean>();
  const visit = ({ name, body }: Behaviour): void => {
    isActive.set(name, true);
    for (const { callee, location } of actionsIn(body).filter((action) => action.kind === 'call')) {
      if (isActive.get(callee))
        problems.add(() => `this call of '${callee}' recurses, which hardware cannot`, location);
      else if (!isActive.has(callee)) visit(behaviourNamed(processes, callee));
    }
    isActive.set(name, false);
  };
  for (const behaviour of processes.behaviours) if (!isActive.has(behaviour.name)) visit(behaviour);
}

/** The branches of a parallel compound see old values, and neither an array nor a channel has a copy to keep them in. */
function checkForks(behaviour: Behaviour, processes: Processes, problems: Problems): void {
  const footprints = new Footprints(processes, behaviour);
  const arrays = [...behaviour.terminals, ...behaviour.variables].filter(
    ({ depth }) => depth !== undefined,
  );
  const channels =
    behaviour.kind === 'block' ? [] : behaviour.terminals.filter(({ kind }) => kind === 'channel');
  for (const action of actionsIn(behaviour.body)) {
    if (action.kind !== 'compound' || action.order !== 'parallel') continue;
    for (const { name, depth } of [...arrays, ...channels]) {
      const users = action.actions
        .map((branch) => footprints.of(branch))
        .filter(({ reads, writes }) => reads.has(name) || writes.has(name));
      const writers = users.filter(({ writes }) => writes.has(name)).length;
      if (depth === undefined ? writers > 1 : writers > 0 && users.length > 1)
        problems.add(
          () =>
            `two branches of this parallel compound use '${name}', and one changes it; make them serial`,
          action.location,
        );
    }
  }
}

function checkWhole(processes: Processes, problems: Problems): void {
  try {
    elaborateProcesses(processes);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    problems.add(() => error.message, error.location, error.notes);
  }
}
