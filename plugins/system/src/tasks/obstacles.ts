/** Says which variables make tasks take turns. */
import { stemOf, type Obstacle } from '@cosyra/ir';
import { isCarried, OUTPUT, type Flow } from './dependences';
import { recurrencesOf } from './grouping';
import type { Plan } from './plan';

export type Cause = Omit<Obstacle, 'tasks'>;

/** What leads from a stage back to an earlier one or, for a stage in no cycle, to its own next firing. */
export function findObstacles(plan: Plan, names: string[]): Obstacle[] {
  const isState = ({ memory, to }: Flow): boolean =>
    memory !== OUTPUT.name &&
    !plan.pieces.steering.has(memory) &&
    Boolean(plan.stages[to!].anchor?.footprint.get(memory)?.reads);
  return recurrencesOf(plan.stages.length, plan.flows)
    .sort((one, other) => other.length - one.length)
    .flatMap((members) => {
      const closing = flowsAmong(plan, members).filter(
        (flow) => isCarried(flow) && (members.length > 1 ? flow.from !== flow.to : isState(flow)),
      );
      return blame(plan, closing).map((cause) => ({
        ...cause,
        tasks: members.map((at) => names[at]),
      }));
    });
}

/** Parts of a loop that hand values on can still work on different iterations of the main loop, unless they are in a cycle. */
export function causesAgainstSplit(plan: Plan, parts: number[]): Cause[] {
  const handed = recurrencesOf(plan.stages.length, plan.flows)
    .flatMap((members) =>
      flowsAmong(
        plan,
        members.filter((stage) => parts.includes(stage)),
      ),
    )
    .filter(({ from, to }) => from !== to);
  return blame(plan, handed);
}

function flowsAmong({ flows }: Plan, stages: number[]): Flow[] {
  return flows.filter(({ from, to }) => stages.includes(from!) && stages.includes(to!));
}

/** Each variable once. */
function blame({ stages, pieces, loop }: Plan, flows: Flow[]): Cause[] {
  const causes = flows.map(({ memory, from, to }): Cause => {
    const usesIn = (stage: number) =>
      stages[stage].pieces.flatMap(({ footprint }) => footprint.get(memory) ?? []);
    const written = usesIn(from!).findLast((use) => use.written)?.written ?? loop.location;
    // A stage that may leave a word as it is needs it, without ever reading it.
    const places = [
      ...usesIn(to!).map((use) => use.read),
      ...usesIn(to!).map((use) => use.written),
    ];
    const read = places.find(Boolean) ?? loop.location;
    const variable = pieces.steering.has(memory)
      ? "the loop's exit"
      : (pieces.origins.get(memory) ?? stemOf(memory));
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
