/** Says which variables make tasks take turns. */
import { stemOf, type Obstacle } from '@cosyra/ir';
import { isCarried, OUTPUT, type Flow } from './dependences';
import { recurrencesOf } from './grouping';
import type { Plan } from './plan';

export function findObstacles(plan: Plan, names: string[]): Obstacle[] {
  return recurrencesOf(plan.stages.length, plan.flows)
    .sort((one, other) => other.length - one.length)
    .flatMap((members) =>
      blame(plan, members).map((cause) => ({ ...cause, tasks: members.map((at) => names[at]) })),
    );
}

/** The variables that lead from one of these stages back to an earlier one or, for a stage alone, to its next firing. */
export function blame(plan: Plan, members: number[]): Omit<Obstacle, 'tasks'>[] {
  const isState = ({ memory, to }: Flow): boolean =>
    memory !== OUTPUT.name &&
    !plan.pieces.steering.has(memory) &&
    Boolean(plan.stages[to!].anchor?.footprint.get(memory)?.reads);
  const closes = (flow: Flow): boolean =>
    isCarried(flow) &&
    [flow.from, flow.to].every((stage) => members.includes(stage!)) &&
    (members.length > 1 ? flow.from !== flow.to : isState(flow));
  const causes = plan.flows.filter(closes).map(({ memory, from, to }) => {
    const usesIn = (stage: number) =>
      plan.stages[stage].pieces.flatMap(({ footprint }) => footprint.get(memory) ?? []);
    const written = usesIn(from!).findLast((use) => use.written)?.written ?? plan.loop.location;
    // A stage that may leave a word as it is needs it, without ever reading it.
    const places = [
      ...usesIn(to!).map((use) => use.read),
      ...usesIn(to!).map((use) => use.written),
    ];
    const read = places.find(Boolean) ?? plan.loop.location;
    const variable = plan.pieces.steering.has(memory)
      ? "the loop's exit"
      : (plan.pieces.origins.get(memory) ?? stemOf(memory));
    return {
      ...(memory !== OUTPUT.name && { variable }),
      ...(written && { written }),
      ...(read && { read }),
    };
  });
  return causes.filter(
    ({ variable }, at) => causes.findIndex((other) => other.variable === variable) === at,
  );
}
