/** Checks, before anything runs, that every step will find what it needs. */
import { InputError, viewNames } from '@cosyra/ir';
import type { Fact } from '../contract';
import { quoted, unknownName } from '../names';
import type { Registry } from '../plugins/registry';
import { declarationOf, describeStep, isGroup, stepsOf } from './plan';
import type { PlanItem, PlannedStep } from './plan';

export interface Outset {
  /** What the design has before the first step. */
  present: Fact[];
  /** What `read` will provide. */
  read: Fact[];
}

/** Returns the steps that will run. */
export function checkOrder(
  items: PlanItem[],
  registry: Registry,
  outset: Outset,
): Set<PlannedStep> {
  const running = new Set<PlannedStep>();
  const facts = new Set(outset.present);
  const steps = stepsOf(items);
  /** Why a fact that some earlier step deals in is absent. */
  const losses = new Map<Fact, string>();
  const provides = (step: PlannedStep): readonly Fact[] =>
    step.runnable.kind === 'read' ? outset.read : (declarationOf(step).provides ?? []);

  function remedy(step: PlannedStep, fact: Fact): string {
    const later = steps
      .slice(steps.indexOf(step) + 1)
      .find((each) => provides(each).includes(fact));
    if (losses.has(fact)) return `but ${losses.get(fact)}`;
    if (later) return `which ${describeStep(later)} provides only later; move that step before it`;
    return `which neither the input nor an earlier step provides; ${sourcesOf(fact, registry)}`;
  }

  function passOver(item: PlanItem, why: string): void {
    for (const step of stepsOf([item])) {
      const loss = `${describeStep(step)}, which provides it, ${why}`;
      for (const fact of provides(step)) losses.set(fact, loss);
    }
  }

  function visit(item: PlanItem): void {
    if (item.condition && !item.condition.holds(facts)) {
      return passOver(item, `runs only if ${item.condition.text}`);
    }
    if (isGroup(item)) {
      item.items.forEach(visit);
      // A second round starts from what the first one left.
      if ((item.limit ?? 1) > 1) item.items.forEach(visit);
      return;
    }
    if (item.isSkipped) return passOver(item, 'is skipped');

    const { needs = [], invalidates = [] } = declarationOf(item);
    const missing = needs.find((fact) => !facts.has(fact));
    if (missing !== undefined) {
      const message = `${describeStep(item)} needs "${missing}", ${remedy(item, missing)}`;
      throw new InputError(message, item.location);
    }
    for (const fact of invalidates) {
      if (facts.delete(fact)) losses.set(fact, `${describeStep(item)} invalidates it`);
    }
    for (const fact of provides(item)) facts.add(fact);
    running.add(item);
  }

  items.forEach(visit);
  return running;
}

function sourcesOf(fact: Fact, registry: Registry): string {
  const [passes, readers] = [registry.all('passes'), registry.all('readers')];
  const gives = (each: { declaration: { provides?: readonly Fact[] } }): boolean =>
    each.declaration.provides?.includes(fact) === true;
  const names = passes.filter(gives).map(({ declaration }) => declaration.name);
  const extensions = readers.filter(gives).flatMap(({ declaration }) => declaration.extensions);
  const sources = [
    ...(extensions.length > 0 ? [`an input of the kind ${extensions.join(', ')} and "read"`] : []),
    ...(names.length > 0 ? [`a step with the pass ${quoted(names)}`] : []),
  ];
  if (sources.length > 0) return `it comes from ${sources.join(', or ')}`;
  if ((viewNames() as Fact[]).includes(fact)) return 'it can come from a design.json';
  const known = [...passes, ...readers].flatMap(({ declaration }) => declaration.provides ?? []);
  return unknownName('view or property', fact, [...viewNames(), ...known]);
}

/** Whether the order is good if `read` provides these facts. */
export function suits(items: PlanItem[], registry: Registry, read: Fact[]): boolean {
  try {
    checkOrder(items, registry, { present: [], read });
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Without inputs, an order is good if it suits some reader, or all of them together. */
export function checkOrderForAnyInput(items: PlanItem[], registry: Registry): void {
  const offers = registry.all('readers').map(({ declaration }) => [...declaration.provides]);
  if (offers.some((read) => suits(items, registry, read))) return;
  checkOrder(items, registry, { present: [], read: offers.flat() });
}
