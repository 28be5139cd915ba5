/**
 * Runs the steps of a plan. One routine surrounds every pass: see that it applies, tell the
 * observers, run it, find what it changed, and check that.
 */
import { parse } from 'node:path';
import {
  emptyDesign,
  InputError,
  isStackOverflow,
  isViewName,
  nestedTooDeeply,
  type Design,
} from '@cosyra/ir';
import type { StepReport } from '../contract';
import { isDiagnostic } from '../failures';
import { quoted } from '../names';
import { factsOf } from '../read/inputs';
import { declarationOf, isGroup, stepsOf } from '../recipe/plan';
import type { Group, PlanItem, PlannedStep } from '../recipe/plan';
import type { Host } from './context';
import { establish, invoke } from './invoke';
import { badInput, badResult, blame, Breach, demandFitInput, demandOutline } from './obligations';
import type { Preparation } from './prepare';
import { addCounts, signatureOf, type StepRecord } from './record';
import type { Observer } from './request';
import { Services } from './services';
import { NotJson } from './snapshot';
import { TrackedDesign } from './tracked-design';

const union = (one: string[], other: string[]): string[] => [...new Set([...one, ...other])];

/** Loads the code of the built-in steps that are to come. */
function loadAhead(items: PlanItem[]): void {
  for (const { runnable, isSkipped, condition } of stepsOf(items)) {
    if (isSkipped || condition || runnable.kind === 'read' || !runnable.provider.isBuiltIn)
      continue;
    try {
      runnable.load();
    } catch {
      // The step reports it when its turn comes.
    }
  }
}

export class PassManager {
  readonly records = new Map<string, StepRecord>();
  readonly seconds = new Map<string, number>();
  /** The step that crashed or left a broken design. */
  culprit?: PlannedStep;
  private tracked: TrackedDesign;

  constructor(
    private readonly preparation: Preparation,
    private readonly host: Host,
    private readonly observers: Observer[],
  ) {
    const { inputs, plan, done } = preparation;
    const first = inputs.sources[0]?.files[0];
    this.tracked = new TrackedDesign(
      emptyDesign(first ? parse(first.path).name : plan.recipe.name),
    );
    for (const record of done) this.records.set(record.id, record);
  }

  get design(): Design {
    return this.tracked.design;
  }

  async run(): Promise<void> {
    const { inputs, startsLate, items } = this.preparation;
    if (inputs.stored && startsLate) {
      Object.assign(this.design, inputs.stored.design);
      const verdict = this.tracked.check(this.findChanges());
      if (verdict) throw badInput(verdict, inputs);
      this.tracked.accept();
    }
    // This comes to pass only if a step waits, as the C reader does for clang.
    const idle = setImmediate(loadAhead, items);
    try {
      await this.runItems(items);
    } finally {
      clearImmediate(idle);
    }

    // Only the views that a pass looked at were compared after it, so compare all of them once.
    const verdict = this.tracked.check(this.tracked.findChanges());
    if (verdict) throw badResult(verdict);
  }

  /** Goes back to the design that the last good step left. */
  rollBack(): void {
    this.tracked = new TrackedDesign(this.tracked.lastGood());
  }

  /** Returns whether the design changed. */
  private async runItems(items: PlanItem[]): Promise<boolean> {
    let hasChanged = false;
    for (const item of items) {
      if (item.condition && !item.condition.holds(new Set(factsOf(this.design)))) {
        for (const step of stepsOf([item]))
          this.passOver(step, `runs only if ${item.condition.text}`);
      } else if (isGroup(item)) {
        hasChanged = (await this.runGroup(item)) || hasChanged;
      } else if (item.isSkipped) {
        this.passOver(item, '--skip');
      } else {
        hasChanged = (await this.runStep(item)) || hasChanged;
      }
    }
    return hasChanged;
  }

  private async runGroup({ items, limit, location }: Group): Promise<boolean> {
    if (limit === undefined) return this.runItems(items);
    for (let round = 0; round < limit; round++) {
      if (!(await this.runItems(items))) return round > 0;
    }
    if (limit > 1) {
      this.host.warn(
        `the design was still changing after ${limit} rounds; raise "limit"`,
        location,
      );
    }
    return true;
  }

  private passOver(step: PlannedStep, reason: string): void {
    const record = this.recordOf(step);
    if (record.status === 'skipped') record.reason = reason;
  }

  private recordOf(step: PlannedStep): StepRecord {
    const record = this.records.get(step.id) ?? {
      id: step.id,
      pass: declarationOf(step).name,
      status: 'skipped',
      changed: [],
      counters: {},
      signature: signatureOf(step, this.preparation.plan),
      added: [],
      services: {},
      metrics: {},
      files: {},
    };
    this.records.set(step.id, record);
    return record;
  }

  /** Returns whether the design changed. */
  async runStep(step: PlannedStep): Promise<boolean> {
    const record = this.recordOf(step);
    if (record.status !== 'skipped') record.rounds = (record.rounds ?? 1) + 1;
    delete record.reason;
    record.status = 'failed';
    demandFitInput(step, this.design, this.preparation.registry);
    // An emitter sees the report, in which its own step has not failed so far.
    record.status = 'ok';
    for (const observer of this.observers) observer.beforeStep?.(step.id, this.design);

    const { id, pass } = record;
    const round: StepReport = { id, pass, status: 'failed', seconds: 0, changed: [], counters: {} };
    const before = factsOf(this.design);
    const started = performance.now();
    try {
      const changed = await this.apply(step, { ...record, counters: round.counters });
      round.changed = changed.filter(isViewName);
      this.check(step, changed);
      round.status = 'ok';
      record.added = union(
        record.added,
        factsOf(this.design).filter((fact) => !before.includes(fact)),
      );
      return changed.length > 0;
    } catch (error) {
      if (!isDiagnostic(error) || error instanceof Breach) this.culprit = step;
      throw error;
    } finally {
      round.seconds = (performance.now() - started) / 1000;
      this.addRound(record, round);
    }
  }

  /** Returns the parts of the design that changed. */
  private async apply(step: PlannedStep, record: StepRecord): Promise<string[]> {
    const { host, tracked, design } = this;
    const { registry, plan, seed, inputs } = this.preparation;
    const { needs = [], provides = [], invalidates = [] } = declarationOf(step);
    const services = new Services(seed, step.id, registry, plan.services, record.services);
    const surroundings = { host, registry, tracked, services, record };
    // Our own emitters are known to leave the design alone, which saves comparing it again.
    if (step.runnable.kind === 'emitters' && step.runnable.provider.isBuiltIn) {
      await invoke(step, inputs, surroundings);
      return [];
    }

    tracked.remove(invalidates.filter((fact) => !needs.includes(fact)));
    tracked.watch();
    await invoke(step, inputs, surroundings);
    demandOutline(step, design);
    tracked.remove(invalidates.filter((fact) => needs.includes(fact) && !provides.includes(fact)));
    establish(design, provides);
    return this.findChanges(step);
  }

  /** Without a step, the design has just been taken from a file. */
  private findChanges(step?: PlannedStep): string[] {
    try {
      return this.tracked.findChanges();
    } catch (error) {
      if (step && step.runnable.kind !== 'read') {
        if (!(error instanceof NotJson)) throw error;
        throw blame(step, `left something that is not JSON data: ${error.message}`);
      }
      const { stored, sources } = this.preparation.inputs;
      const { path: file } = stored?.file ?? sources[0].files[0];
      if (isStackOverflow(error)) throw nestedTooDeeply({ file });
      if (!(error instanceof NotJson)) throw error;
      throw new InputError(`this cannot be held in a design: ${error.message}`, { file });
    }
  }

  private check(step: PlannedStep, changed: string[]): void {
    const { kind } = step.runnable;
    if (kind === 'emitters' && changed.length > 0) {
      throw blame(step, `changed ${quoted(changed)}, which only a pass may do`);
    }
    const verdict = this.tracked.check(changed);
    if (verdict && kind === 'read') throw badInput(verdict, this.preparation.inputs);
    if (verdict) throw badResult(verdict, step);
    this.tracked.accept();
  }

  private addRound(record: StepRecord, round: StepReport): void {
    record.status = round.status;
    record.changed = union(record.changed, round.changed);
    addCounts(record.counters, round.counters);
    this.seconds.set(record.id, (this.seconds.get(record.id) ?? 0) + round.seconds);
    for (const observer of this.observers) observer.afterStep?.(round, this.design, this.host.warn);
  }
}
