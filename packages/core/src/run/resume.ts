/** Takes up a run from the `design.json` that it left. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, isViewName } from '@cosyra/ir';
import type { SourceFile } from '../contract';
import { digest, sameJson } from '../data';
import { quoted } from '../names';
import { readSource, type Warn } from '../read/decode';
import { findStoredDesign, type StoredDesign } from '../read/inputs';
import { stepsOf, type Choices, type Plan, type PlannedStep } from '../recipe/plan';
import type { Recipe } from '../recipe/recipe';
import { DESIGN, FAILED, PREVIOUS, staysInside } from './output-folder';
import { readRecord, signatureOf, type RunRecord, type StepRecord } from './record';
import { findBoundary, repeatedWith } from './window';

export const digestsOf = (files: SourceFile[]): string[] => files.map(({ text }) => digest(text));

/** Given `--from` and no design, a run takes the one that these sources left in the output folder. */
export function designInFolder(from: string, sources: SourceFile[], folder?: string): StoredDesign {
  const path = ['', FAILED, join(PREVIOUS, FAILED), PREVIOUS]
    .flatMap((place) => (folder === undefined ? [] : join(folder, place, DESIGN)))
    .find((each) => existsSync(each));
  const stored = path === undefined ? undefined : findStoredDesign([readSource(path)]);
  if (!stored) {
    throw new InputError(
      `--from ${from}: there is no design to resume; give the design.json of an earlier run as ` +
        "the input, or that run's output folder with -o",
    );
  }
  if (sources.length > 0 && !sameJson(readRecord(stored.run)?.sources, digestsOf(sources))) {
    throw new InputError(
      `--from ${from}: this design was made from other inputs, or they have changed since; ` +
        'run without --from',
      { file: stored.file.path },
    );
  }
  return stored;
}

/** The record of the run that this one continues, if the design was made by the same flow. */
export function earlierRun(
  stored: StoredDesign,
  recipe: Recipe,
  from?: string,
): RunRecord | undefined {
  const record = readRecord(stored.run);
  if (record?.flow !== recipe.name) return undefined;
  return from !== undefined || record.recipe === recipe.digest ? record : undefined;
}

/** The steps whose work cannot be taken back, since they changed a view that none of them added. */
function lastingAmong(steps: StepRecord[]): StepRecord[] {
  const added = steps.flatMap((step) => step.added);
  return steps.filter(({ changed }) => changed.some((view) => !added.includes(view)));
}

/** A new run on a finished design does again all that can be taken back. */
function stepsToRedo({ steps, isFinished }: RunRecord): string[] {
  if (!isFinished) return [];
  const afterRead = steps.findIndex(({ pass }) => pass === 'read') + 1;
  const tails = steps.map((_, index) => steps.slice(index)).slice(afterRead);
  return tails.find((tail) => lastingAmong(tail).length === 0)?.map(({ id }) => id) ?? [];
}

/** Earlier choices stay in force, except that what is run afresh forgets `--use` and `--skip`. */
export function rememberedChoices(record: RunRecord, from?: string): Choices {
  const { set, use, skip } = record.choices;
  if (from !== undefined) return { set, use, skip: skip.filter((id) => id !== from) };
  const afresh = stepsToRedo(record);
  return {
    set,
    use: Object.fromEntries(Object.entries(use).filter(([id]) => !afresh.includes(id))),
    skip: skip.filter((id) => !afresh.includes(id)),
  };
}

export class Resumption {
  private readonly steps: PlannedStep[];
  /** The index of the first step to run. */
  readonly start: number;

  constructor(
    private readonly plan: Plan,
    private readonly stored: StoredDesign,
    private readonly record: RunRecord,
    from?: string,
  ) {
    this.steps = stepsOf(plan.items);
    const afterRead = this.steps.findIndex(({ runnable }) => runnable.kind === 'read') + 1;
    const afresh = from === undefined ? stepsToRedo(record) : [];
    const pending = this.steps.find((step) => !this.isDone(step) || afresh.includes(step.id));
    const next = pending ? this.steps.indexOf(repeatedWith(pending, plan)[0]) : this.steps.length;
    const wanted = from === undefined ? next : findBoundary(plan, '--from', from);
    this.start = Math.max(afterRead, wanted);
    if (pending && next < this.start) throw this.refusal(pending, this.steps[next]);
  }

  /** The records of the steps that need not run again. */
  get done(): StepRecord[] {
    return this.steps.slice(0, this.start).flatMap((step) => this.recordOf(step) ?? []);
  }

  /** Takes from the design what the steps that are to run again have added to it. */
  rewind(warn: Warn): void {
    const { design, file } = this.stored;
    const undone = this.record.steps.filter((step) => !this.done.includes(step));
    const added = undone.flatMap((step) => step.added);
    for (const fact of added) if (isViewName(fact)) delete design[fact];
    design.properties = design.properties.filter((property) => !added.includes(property));

    const lasting = lastingAmong(undone);
    if (lasting.length === 0) return;
    warn(
      `this design keeps what ${quoted(lasting.map(({ id }) => id))} already did to it; for an ` +
        `exact resumption, stop a run with --to ${this.steps[this.start - 1]?.id}`,
      { file: file.path },
    );
  }

  /** The files that the finished steps wrote, as far as they still lie beside the design. */
  files(warn: Warn): Map<string, Uint8Array> {
    const folder = dirname(this.stored.file.path);
    const written = Object.assign(
      {},
      ...this.done.map((step) => step.files),
    ) as StepRecord['files'];
    const files = new Map<string, Uint8Array>();
    for (const [name, expected] of Object.entries(written)) {
      const contents = (staysInside(name) ? [join(folder, name), join(folder, PREVIOUS, name)] : [])
        .filter((path) => existsSync(path))
        .map((path) => readFileSync(path))
        .find((bytes) => digest(bytes) === expected);
      if (contents) files.set(name, contents);
      else
        warn(
          `${name}, which an earlier step wrote, is no longer beside the design, so this run lacks it`,
        );
    }
    return files;
  }

  private recordOf(step: PlannedStep): StepRecord | undefined {
    return this.record.steps.find(({ id }) => id === step.id);
  }

  private isDone(step: PlannedStep): boolean {
    const record = this.recordOf(step);
    const isStillSelected = ([token, name]: [string, string]): boolean =>
      (this.plan.services.get(token)?.name ?? name) === name;
    return (
      record?.signature === signatureOf(step, this.plan) &&
      Object.entries(record.services).every(isStillSelected)
    );
  }

  private refusal(pending: PlannedStep, next: PlannedStep): InputError {
    const trouble = this.recordOf(pending)
      ? `step "${pending.id}" has already run on this design, with other settings`
      : `this design has not been through step "${pending.id}" yet`;
    const remedy =
      pending.runnable.kind === 'read'
        ? 'start again from the source files'
        : `resume with --from ${next.id}`;
    return new InputError(`${trouble}; ${remedy}`, { file: this.stored.file.path });
  }
}
