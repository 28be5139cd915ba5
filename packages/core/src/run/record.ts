/** What `design.json` remembers of the run that made it. It holds no times, so it is repeatable. */
import type { Json } from '@cosyra/ir';
import type { Fact, StepReport } from '../contract';
import { digest, isRecord, isStringList } from '../data';
import { groupsAround, type Choices, type Plan, type PlannedStep } from '../recipe/plan';

export interface RunRecord {
  flow: string;
  /** The digest of the recipe's text. */
  recipe: string;
  seed: number;
  /** The digests of the source files. */
  sources: string[];
  choices: Choices;
  /** The steps that the run got past, whether it ran or skipped them. */
  steps: StepRecord[];
  /** Whether it got past all of them. */
  isFinished: boolean;
}

export interface StepRecord extends Omit<StepReport, 'seconds'> {
  /** Equal for steps that would do the same. */
  signature: string;
  /** The facts that were absent before it. */
  added: Fact[];
  services: Record<string, string>;
  metrics: Record<string, number>;
  /** The digests of the files that it wrote. */
  files: Record<string, string>;
}

export function signatureOf(step: PlannedStep, plan: Plan): string {
  const guards = [...groupsAround(step, plan.items), step].map((item) => item.condition?.values);
  const work = step.isSkipped ? [] : [step.runnable.declaration.name, step.options, guards];
  return digest(JSON.stringify(work));
}

export function addCounts(totals: Record<string, number>, counts: Record<string, number>): void {
  for (const [name, amount] of Object.entries(counts)) {
    totals[name] = (Object.hasOwn(totals, name) ? totals[name] : 0) + amount;
  }
}

function isStepRecord(step: unknown): boolean {
  return (
    isRecord(step) &&
    isStringList([step.id, step.pass, step.status, step.signature]) &&
    [step.added, step.changed].every(isStringList) &&
    [step.services, step.metrics, step.files, step.counters].every(isRecord)
  );
}

/** A design whose record is missing or damaged is still a design; it just has no run to resume. */
export function readRecord(run: Json | undefined): RunRecord | undefined {
  if (!isRecord(run) || !isRecord(run.choices)) return undefined;
  const { set, use, skip } = run.choices;
  const isWhole =
    isStringList([run.flow, run.recipe]) &&
    Number.isSafeInteger(run.seed) &&
    [run.sources, skip].every(isStringList) &&
    [set, use].every(isRecord) &&
    Array.isArray(run.steps) &&
    run.steps.every(isStepRecord);
  return isWhole ? (run as unknown as RunRecord) : undefined;
}
