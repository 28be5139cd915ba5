/** Nothing is silently ignored: these name the settings and metrics that come to nothing. */
import { optionSchemas } from '../options';
import type { Warn } from '../read/decode';
import type { Source } from '../read/inputs';
import { itemsOf, stepsOf, type Plan, type PlannedStep } from '../recipe/plan';
import type { Overrides } from '../recipe/planner';
import type { StepRecord } from './record';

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

/** Which services a run needs shows only as it runs. */
export function warnOfIdleServices(plan: Plan, records: Map<string, StepRecord>, warn: Warn): void {
  const steps = stepsOf([...plan.items, ...plan.finale]).filter(({ isSkipped }) => !isSkipped);
  const passedOn = steps.flatMap(({ given }) =>
    [...given.values()].flatMap(({ settings }) => settings),
  );
  for (const [token, { settings }] of plan.services) {
    if ([...records.values()].some(({ services }) => Object.hasOwn(services, token))) continue;
    for (const name of settings.filter((each) => !passedOn.includes(each))) {
      warn(`--set ${name} has no effect: no step asked for the service "${token}"`);
    }
  }
}

export function warnOfOverruledMetrics(
  records: Map<string, StepRecord>,
  figures: Record<string, number>,
  warn: Warn,
): void {
  for (const { id, metrics } of records.values()) {
    for (const [name, value] of Object.entries(metrics)) {
      if (!Object.hasOwn(figures, name) || figures[name] === value) continue;
      warn(
        `step "${id}" sets the metric "${name}" to ${value}, but the design measures ${figures[name]}, which is reported`,
      );
    }
  }
}
