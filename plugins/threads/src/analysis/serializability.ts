/**
 * Whether a process means the same once its cycles are forgotten and its parallel branches run in any
 * order. Elaboration has already given each branch a copy of what another changes, so reads are safe.
 */
import { namesIn, namesReadBy, stepsIn } from '@cosyra/ir';
import type { MachineStep, ProcessMachine, StepOf, Threading } from '@cosyra/ir';

export type Dependence = NonNullable<Threading['dependence']>;

export interface VariableRoles {
  defined: Set<string>;
  used: Set<string>;
  tested: Set<string>;
}

export function rolesIn(root: MachineStep): VariableRoles {
  const steps = stepsIn(root);
  const sets = steps.filter((step) => step.kind === 'set');
  return {
    defined: new Set(sets.map(({ place }) => place.name)),
    used: new Set(sets.flatMap(namesReadBy)),
    tested: new Set(
      steps.flatMap((step) => (step.kind === 'choose' ? namesIn(step.selector) : [])),
    ),
  };
}

export function controlVariablesOf({ body, variables }: ProcessMachine): string[] {
  const { used, tested } = rolesIn(body);
  return variables.map(({ name }) => name).filter((name) => tested.has(name) && !used.has(name));
}

/** Two branches that assign one bit, show one port or sample one, where only their cycles say which is first. */
export function findRace(
  { body }: ProcessMachine,
  isPort: (name: string) => boolean,
): Dependence | undefined {
  for (const fork of stepsIn(body).filter((step) => step.kind === 'fork')) {
    const branches = fork.steps.map(stepsIn);
    if (!branches.flat().some(({ kind }) => kind === 'occupy' || kind === 'loop')) continue;
    const earlier = new Map<string, { low: number; width: number }[]>();
    for (const steps of branches) {
      const places = [
        ...steps.flatMap((step) => (step.kind === 'set' ? step.place : [])),
        ...steps
          .flatMap(namesReadBy)
          .flatMap((name) => (isPort(name) ? { name, low: 0, width: 1 } : [])),
      ];
      const shared = places.find(({ name, low, width }) =>
        earlier
          .get(name)
          ?.some((it) => isPort(name) || (it.low < low + width && low < it.low + it.width)),
      );
      if (shared) {
        const reason = `two branches of this parallel compound race for ${shared.name}`;
        return { reason, location: fork.location };
      }
      for (const place of places)
        earlier.set(place.name, [...(earlier.get(place.name) ?? []), place]);
    }
  }
  return undefined;
}

/** What may have happened so far in a cycle. */
interface CycleSoFar {
  /** Whether a timed statement has surely taken it. */
  isTaken: boolean;
  /** The ports that were assigned, each with whether the cycle has surely been taken on those ways. */
  assigned: ReadonlyMap<string, boolean>;
  /** The ports of one bit that were assigned since the last wait or loop. */
  strobes: ReadonlySet<string>;
}

const NEW_CYCLE: CycleSoFar = { isTaken: false, assigned: new Map(), strobes: new Set() };

/**
 * What ports would show differently in software: it shows both values of one that is assigned twice in
 * a cycle, changes two one after the other, and lengthens a pulse. A process that states times between
 * its statements is taken to have said how long its pulses may be.
 */
export function findGlitch(
  { body, constraints }: ProcessMachine,
  shown: Set<string>,
): Dependence | undefined {
  let found: Dependence | undefined;
  const mindsPulses = constraints.every(({ to }) => to === undefined);
  const together = (one: string, other: string): string =>
    one === other
      ? `${one} may be assigned twice in one cycle`
      : `${one} and ${other} may change in one cycle`;
  const leaving = new Map<string, CycleSoFar[]>();

  function assign(
    { place: { name, width }, location }: StepOf<'set'>,
    cycle: CycleSoFar,
  ): CycleSoFar {
    if (!shown.has(name)) return cycle;
    for (const other of cycle.assigned.keys())
      found ??= { reason: together(other, name), location };
    if (mindsPulses && cycle.strobes.has(name))
      found ??= { reason: `${name} may give a pulse of a certain length`, location };
    const strobes = width === 1 ? new Set(cycle.strobes).add(name) : cycle.strobes;
    return { ...cycle, strobes, assigned: new Map(cycle.assigned).set(name, cycle.isTaken) };
  }

  function after(step: MachineStep, cycle: CycleSoFar): CycleSoFar | undefined {
    switch (step.kind) {
      case 'set':
        return assign(step, cycle);
      case 'occupy': {
        const open = [...cycle.assigned].filter(([, isTaken]) => !isTaken);
        return { ...cycle, isTaken: true, assigned: new Map(open.map(([name]) => [name, true])) };
      }
      case 'mark':
        return cycle;
      case 'sequence':
        return step.steps.reduce<CycleSoFar | undefined>(
          (it, part) => it && after(part, it),
          cycle,
        );
      case 'fork':
        return fork(step, cycle);
      case 'choose':
        return merge(step.steps.map((part) => after(part, cycle)));
      case 'loop':
        return void after(step.body, NEW_CYCLE);
      case 'scope': {
        const [outer, own] = [leaving.get(step.name)!, []];
        leaving.set(step.name, own);
        const end = after(step.body, cycle);
        leaving.set(step.name, outer);
        return merge([end, ...own]);
      }
      case 'leave':
        return void leaving.get(step.name)!.push(cycle);
      case 'call':
        return after(step.body, cycle);
    }
  }

  function fork({ steps, location }: StepOf<'fork'>, cycle: CycleSoFar): CycleSoFar | undefined {
    const [one, other] = steps.flatMap(
      (part) => [...rolesIn(part).defined].find((it) => shown.has(it)) ?? [],
    );
    if (other !== undefined) found ??= { reason: together(one, other), location };
    const ends = steps.map((part) => after(part, cycle));
    return ends.includes(undefined) ? undefined : merge(ends);
  }

  after(body, NEW_CYCLE);
  return found;
}

function merge(ways: (CycleSoFar | undefined)[]): CycleSoFar | undefined {
  const reached = ways.filter((way) => way !== undefined);
  const assigned = new Map<string, boolean>();
  for (const [name, isTaken] of reached.flatMap((way) => [...way.assigned]))
    assigned.set(name, isTaken && assigned.get(name) !== false);
  const strobes = new Set(reached.flatMap((way) => [...way.strobes]));
  const isTaken = reached.every((way) => way.isTaken);
  return reached.length > 0 ? { isTaken, assigned, strobes } : undefined;
}
