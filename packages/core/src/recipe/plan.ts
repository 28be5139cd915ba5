/** A plan: a flow with its includes expanded, its names looked up and its options validated. */
import type { Location } from '@cosyra/ir';
import type { Options, PassDeclaration } from '../contract';
import type { ValueSchema } from '../options';
import type { Runnable } from '../plugins/registry';
import type { Condition } from './condition';
import type { Recipe } from './recipe';
import type { Scope } from './values';

/** What a caller changes about a flow, in the form in which `design.json` remembers it. */
export interface Choices {
  set: Options;
  use: Record<string, string>;
  skip: string[];
}

export interface Plan {
  recipe: Recipe;
  /** The files of the recipe and of those that it includes. */
  recipePaths: string[];
  parameters: Map<string, { schema: ValueSchema; value: unknown }>;
  /** The selected implementation of each token. */
  services: Map<string, { name: string; settings: string[] }>;
  choices: Choices;
  items: PlanItem[];
  /** The automatic emitters that the recipe does not name itself. */
  finale: PlannedStep[];
}

export type PlanItem = PlannedStep | Group;

interface Guarded {
  condition?: Condition & { settings: string[] };
  location?: Location;
}

export interface PlannedStep extends Guarded {
  id: string;
  runnable: Runnable;
  /** Complete, except for `read`, whose defaults depend on the readers. */
  options: Options;
  /** Where the options that were given came from. */
  given: Scope;
  isSkipped: boolean;
}

/** An included flow or a `repeat`. */
export interface Group extends Guarded {
  id?: string;
  /** The most rounds of a `repeat`. */
  limit?: number;
  items: PlanItem[];
}

export function isGroup(item: PlanItem): item is Group {
  return 'items' in item;
}

export function stepsOf(items: PlanItem[]): PlannedStep[] {
  return items.flatMap((item) => (isGroup(item) ? stepsOf(item.items) : [item]));
}

/** Every step and group, each group before what it holds. */
export function itemsOf(items: PlanItem[]): PlanItem[] {
  return items.flatMap((item) => (isGroup(item) ? [item, ...itemsOf(item.items)] : [item]));
}

/** The groups around a step, outermost first. */
export function groupsAround(step: PlannedStep, items: PlanItem[]): Group[] {
  return itemsOf(items)
    .filter(isGroup)
    .filter((group) => stepsOf(group.items).includes(step));
}

export function declarationOf({ runnable }: PlannedStep): PassDeclaration {
  return runnable.declaration;
}

/** Names a step in a message. */
export function describeStep({ id, runnable: { declaration } }: PlannedStep): string {
  return id === declaration.name ? `step "${id}"` : `step "${id}" (pass "${declaration.name}")`;
}

/** Names the code behind a step, to blame it. */
export function describeCode({ runnable: { kind, declaration, provider } }: PlannedStep): string {
  const noun = kind === 'emitters' ? 'emitter' : 'pass';
  return `${noun} "${declaration.name}" of plugin "${provider.name}"`;
}
