/** The part of a plan between `--from` and `--to`. */
import { InputError } from '@cosyra/ir';
import { unknownName } from '../names';
import { groupsAround, isGroup, itemsOf, stepsOf } from '../recipe/plan';
import type { Plan, PlanItem, PlannedStep } from '../recipe/plan';

/** The index of the step at which the run starts or stops. A group's id means its first or last. */
export function findBoundary(plan: Plan, flag: '--from' | '--to', id: string): number {
  const item = itemsOf(plan.items).find((each) => each.id === id);
  if (!item) {
    const ids = itemsOf(plan.items).flatMap((each) => each.id ?? []);
    const scope = `in flow "${plan.recipe.name}"`;
    throw new InputError(`${flag}: ${unknownName('step', id, ids, scope)}`);
  }
  const end = flag === '--from' ? 0 : -1;
  const step = stepsOf([item]).at(end) as PlannedStep;
  const edge = repeatedWith(step, plan).at(end) as PlannedStep;
  if (edge !== step) {
    throw new InputError(
      `${flag} ${id}: this step is inside a repeat, which runs as a whole; use ${flag} ${edge.id}`,
    );
  }
  return stepsOf(plan.items).indexOf(step);
}

/** The steps of the outermost repeat around a step, or just that step. */
export function repeatedWith(step: PlannedStep, plan: Plan): PlannedStep[] {
  const repeat = groupsAround(step, plan.items).find(({ limit }) => limit !== undefined);
  return stepsOf([repeat ?? step]);
}

/** Keeps the wanted steps. A group that an earlier run has entered is not asked its condition again. */
export function narrow(items: PlanItem[], wanted: PlannedStep[], done: Set<string>): PlanItem[] {
  return items.flatMap((item): PlanItem[] => {
    if (!isGroup(item)) return wanted.includes(item) ? [item] : [];
    const inner = narrow(item.items, wanted, done);
    const isEntered = stepsOf(item.items).some(({ id }) => done.has(id));
    const condition = isEntered ? undefined : item.condition;
    return inner.length > 0 ? [{ ...item, condition, items: inner }] : [];
  });
}
