/** The processes of a design, one for each machine that elaboration makes, and in the same order. */
import { NameSupply } from '../functions/values';
import { actionsIn } from './actions';
import { behaviourNamed } from './effects';
import type { ActionOf, Behaviour, Processes } from './model';

export interface ProcessInstance {
  name: string;
  behaviour: Behaviour;
  /** The calls that lead to it from the top, each with the block that makes it and its name there. */
  path: { block: Behaviour; call: ActionOf<'call'>; label: string }[];
}

export function instancesOf(processes: Processes): ProcessInstance[] {
  const names = new NameSupply([], '_');
  const visit = (behaviour: Behaviour, path: ProcessInstance['path']): ProcessInstance[] => {
    if (behaviour.kind !== 'block') {
      const name = names.fresh(path.map(({ label }) => label).join('_') || behaviour.name);
      return [{ name, behaviour, path }];
    }
    const labels = new NameSupply([], '_');
    return actionsIn(behaviour.body)
      .filter((action) => action.kind === 'call')
      .flatMap((call) =>
        visit(behaviourNamed(processes, call.callee), [
          ...path,
          { block: behaviour, call, label: labels.fresh(call.tag ?? call.callee) },
        ]),
      );
  };
  return visit(behaviourNamed(processes, processes.top), []);
}

/** These and all that they call, each after its callees. */
export function behavioursUnder(processes: Processes, roots: Behaviour[]): Behaviour[] {
  const found = new Set<Behaviour>();
  const visit = (behaviour: Behaviour): void => {
    if (found.has(behaviour)) return;
    for (const action of actionsIn(behaviour.body))
      if (action.kind === 'call') visit(behaviourNamed(processes, action.callee));
    found.add(behaviour);
  };
  roots.forEach(visit);
  return [...found];
}
