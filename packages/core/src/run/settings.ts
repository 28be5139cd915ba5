/** No setting is silently ignored: this finds those that reach no step that runs. */
import { optionSchemas } from '../options';
import type { Warn } from '../read/decode';
import type { Source } from '../read/inputs';
import { itemsOf, stepsOf, type Plan, type PlannedStep } from '../recipe/plan';
import type { Overrides } from '../recipe/planner';

/** `idle` steps are skipped or fail their condition. `sources` is absent if `read` is long done. */
export function warnOfIdleSettings(
  plan: Plan,
  overrides: Overrides,
  idle: PlannedStep[],
  sources: Source[] | undefined,
  warn: Warn,
): void {
  const readers = sources?.map(({ reader }) => optionSchemas(reader.declaration.options));
  const isRead = (option: string): boolean =>
    !readers || option === 'reader' || readers.some((schemas) => Object.hasOwn(schemas, option));

  const heeded = new Set([
    ...itemsOf(plan.items).flatMap(({ condition }) => condition?.settings ?? []),
    ...[...plan.services.values()].flatMap(({ settings }) => settings),
  ]);
  const reasons = new Map<string, string>();
  for (const step of stepsOf([...plan.items, ...plan.finale])) {
    const doesNotRun = idle.includes(step) && `step "${step.id}" does not run`;
    if (doesNotRun && Object.hasOwn(overrides.use ?? {}, step.id)) {
      warn(`--use ${step.id} has no effect: ${doesNotRun}`);
    }
    for (const [option, { settings }] of step.given) {
      const isUnread = step.runnable.kind === 'read' && !isRead(option);
      const reason = doesNotRun || (isUnread && `no reader of these inputs takes "${option}"`);
      for (const name of settings) {
        if (reason) reasons.set(name, reason);
        else heeded.add(name);
      }
    }
  }
  for (const name of new Set(overrides.set?.map((setting) => setting.name))) {
    if (heeded.has(name)) continue;
    warn(`--set ${name} has no effect: ${reasons.get(name) ?? 'no step takes this parameter'}`);
  }
}
