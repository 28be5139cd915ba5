/**
 * Runs the steps of a plan. One routine surrounds every pass: see that it applies, tell the
 * observers, run it, find what it changed, and check that.
 */
import { parse } from 'node:path';
import { CheckError, emptyDesign, InputError, isViewName, viewDefinition } from '@cosyra/ir';
import type { Design, Problem } from '@cosyra/ir';
import type { EmitterContext, Options, StepReport } from '../contract';
import { isRecord } from '../data';
import { Crash, crashOf, isDiagnostic, messageOf } from '../failures';
import { quoted } from '../names';
import { optionSchemas } from '../options';
import { factsOf } from '../read/inputs';
import { declarationOf, describeStep, isGroup, stepsOf } from '../recipe/plan';
import type { Group, PlanItem, PlannedStep } from '../recipe/plan';
import { completeBound } from '../recipe/values';
import { createContext, type Host } from './context';
import type { Preparation } from './prepare';
import { signatureOf, type StepRecord } from './record';
import type { Observer } from './request';
import { Services } from './services';
import { TrackedDesign, type Verdict } from './tracked-design';

const MOST_PROBLEMS = 5;

type ContextFactory = (options: Options) => EmitterContext<never>;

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
      this.refuseBadInput(this.tracked.check(this.tracked.findChanges()));
      this.tracked.accept();
    }
    await this.runItems(items);

    // A view can also change through a reference that a pass kept, or that two views share.
    const verdict = this.tracked.check(this.tracked.findChanges());
    if (verdict) {
      const { message, notes } = summarise(verdict);
      throw new CheckError(
        `a pass changed the design outside its turn, leaving ${message}`,
        undefined,
        notes,
      );
    }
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
    this.refuseUnfit(step);
    for (const observer of this.observers) observer.beforeStep?.(step.id, this.design);

    const before = factsOf(this.design);
    const round: StepRecord = { ...record, counters: {} };
    const started = performance.now();
    let parts: string[] | undefined;
    try {
      await this.invoke(step, round);
      parts = this.findChanges(step);
      this.judge(step, parts);
      this.tracked.accept();
      record.status = 'ok';
      record.added = [...new Set([...record.added, ...factsOf(this.design)])].filter(
        (fact) => record.added.includes(fact) || !before.includes(fact),
      );
    } catch (error) {
      if (!isDiagnostic(error)) this.culprit = step;
      throw error;
    } finally {
      const { id, pass, status } = record;
      const seconds = (performance.now() - started) / 1000;
      const changed = parts?.filter(isViewName) ?? [];
      this.addRound(record, { id, pass, status, seconds, changed, counters: round.counters });
    }
    return parts.length > 0;
  }

  private addRound(record: StepRecord, round: StepReport): void {
    this.seconds.set(record.id, (this.seconds.get(record.id) ?? 0) + round.seconds);
    record.changed = [...new Set([...record.changed, ...round.changed])];
    for (const [name, amount] of Object.entries(round.counters)) {
      const known = Object.hasOwn(record.counters, name) ? record.counters[name] : 0;
      record.counters[name] = known + amount;
    }
    for (const observer of this.observers) observer.afterStep?.(round, this.design);
  }

  /** Refuses a design that lacks what the pass needs, or has a feature that it would disregard. */
  private refuseUnfit(step: PlannedStep): void {
    const { design } = this;
    const { needs = [], provides = [], honours } = declarationOf(step);
    const missing = needs.find((fact) => !factsOf(design).includes(fact));
    if (missing !== undefined) {
      const message = `${describeStep(step)} needs "${missing}", which the design lacks by now`;
      throw new InputError(message, step.location);
    }
    if (!honours) return;
    const features = needs
      .filter(isViewName)
      .flatMap((view) => viewDefinition(view).features?.(design[view], design) ?? []);
    const disregarded = features.filter((feature) => !honours.includes(feature));
    if (disregarded.length === 0) return;
    const able = this.preparation.registry
      .all('passes')
      .map(({ declaration }) => declaration)
      .filter((other) => provides.every((fact) => other.provides?.includes(fact)))
      .filter((other) => features.every((feature) => other.honours?.includes(feature)))
      .map(({ name }) => name);
    const remedy =
      able.length > 0
        ? `${quoted(able)} can, so add --use ${step.id}=${able[0]}`
        : 'no installed pass can stand in for it';
    throw new InputError(
      `${describeStep(step)} cannot honour the design's ${quoted(disregarded)}; ${remedy}`,
      step.location,
    );
  }

  private async invoke(step: PlannedStep, record: StepRecord): Promise<void> {
    const { host, tracked, design } = this;
    const { registry, plan, seed } = this.preparation;
    const { runnable } = step;
    const services = new Services(seed, step.id, registry, plan.services);
    const contextFor: ContextFactory = (options) =>
      createContext(options, { host, registry, tracked, services, record });

    const { needs = [], provides = [], invalidates = [] } = declarationOf(step);
    tracked.remove(invalidates.filter((fact) => !needs.includes(fact)));
    if (!isTrustedEmitter(step)) tracked.watch();
    await guard(nameOf(step), async () => {
      if (runnable.kind === 'read') return this.read(step, contextFor);
      const context = contextFor(step.options);
      if (runnable.kind === 'emitters') return runnable.load().emit(design, context);
      const pass = runnable.load();
      return (typeof pass === 'function' ? services.construct(pass) : pass).run(design, context);
    }).finally(() => Object.assign(record.services, services.used));

    if (!Array.isArray(design.properties) || !isRecord(design.annotations)) {
      throw this.fault(step, 'replaced "properties" or "annotations" by something else');
    }
    tracked.remove(invalidates.filter((fact) => needs.includes(fact) && !provides.includes(fact)));
    this.establish(provides);
  }

  private async read(step: PlannedStep, contextFor: ContextFactory): Promise<void> {
    const { stored, sources } = this.preparation.inputs;
    if (stored) Object.assign(this.design, stored.design);
    for (const { reader, files } of sources) {
      const { name, options: schema, provides } = reader.declaration;
      const accepted = optionSchemas(schema);
      const given = new Map([...step.given].filter(([option]) => Object.hasOwn(accepted, option)));
      const context = contextFor(completeBound(given, schema, `reader "${name}"`, step.location));
      await guard(`reader "${name}" of plugin "${reader.provider.name}"`, () =>
        reader.load().read(files, this.design, context),
      );
      this.establish(provides);
    }
  }

  private establish(facts: readonly string[]): void {
    const { properties } = this.design;
    const fresh = facts.filter((fact) => !isViewName(fact) && !properties.includes(fact));
    this.design.properties = [...properties, ...fresh].sort();
  }

  private findChanges(step: PlannedStep): string[] {
    if (isTrustedEmitter(step)) return [];
    try {
      return this.tracked.findChanges();
    } catch (error) {
      const [reason] = messageOf(error).split('\n');
      throw this.fault(step, `left something in the design that is not JSON data: ${reason}`);
    }
  }

  private judge(step: PlannedStep, changed: string[]): void {
    const { design } = this;
    const { kind } = step.runnable;
    if (kind === 'emitters' && changed.length > 0) {
      throw this.fault(step, `changed ${quoted(changed)}, which only a pass may do`);
    }
    const frame = ['name', 'properties', 'annotations'];
    const stray = Object.keys(design).find((key) => !isViewName(key) && !frame.includes(key));
    if (stray !== undefined) {
      throw this.fault(
        step,
        `set "${stray}", which is no view; private data goes under "annotations"`,
      );
    }
    const { provides = [] } = declarationOf(step);
    const missing = provides.find((fact) => !factsOf(design).includes(fact));
    if (missing !== undefined)
      throw this.fault(step, `did not provide "${missing}", as it declares`);

    const verdict = this.tracked.check(changed);
    if (kind === 'read') return this.refuseBadInput(verdict);
    if (!verdict) return;
    const { message, notes } = summarise(verdict);
    throw this.fault(step, `left ${message}`, notes);
  }

  private refuseBadInput(verdict: Verdict | undefined): void {
    if (!verdict) return;
    const { stored, sources } = this.preparation.inputs;
    const [{ message, location, notes = [] }, ...rest] = verdict.problems;
    const file = (stored?.file ?? sources[0].files[0]).path;
    const related = [...notes, ...rest.slice(0, MOST_PROBLEMS - 1)];
    if (!stored) throw new InputError(message, location ?? { file }, related);
    throw new InputError(
      `in the view "${verdict.view}": ${message}`,
      location ?? { file },
      related,
    );
  }

  /** A broken contract is our own bug in a built-in pass, and a failed check in anyone else's. */
  private fault(step: PlannedStep, deed: string, notes: Problem[] = []): Error {
    this.culprit = step;
    const message = `${nameOf(step)} ${deed}`;
    if (step.runnable.provider.isBuiltIn) return new Crash(message, notes);
    return new CheckError(message, step.location, notes);
  }
}

/** Our own emitters are known to leave the design alone, which saves serialising it after them. */
function isTrustedEmitter({ runnable }: PlannedStep): boolean {
  return runnable.kind === 'emitters' && runnable.provider.isBuiltIn;
}

function nameOf({ runnable: { kind, declaration, provider } }: PlannedStep): string {
  const noun = kind === 'emitters' ? 'emitter' : 'pass';
  return `${noun} "${declaration.name}" of plugin "${provider.name}"`;
}

/** Names the culprit in anything that escapes from a plugin, other than a diagnostic. */
async function guard(culprit: string, hook: () => void | Promise<void>): Promise<void> {
  try {
    await hook();
  } catch (error) {
    throw isDiagnostic(error) || error instanceof Crash ? error : crashOf(culprit, error);
  }
}

function summarise({ view, problems }: Verdict): { message: string; notes: Problem[] } {
  const [first, ...rest] = problems;
  const place = first.location
    ? [{ message: 'it concerns this place', location: first.location }]
    : [];
  const notes = [...place, ...(first.notes ?? []), ...rest.slice(0, MOST_PROBLEMS - 1)];
  const hidden = problems.length - MOST_PROBLEMS;
  if (hidden > 0) notes.push({ message: `and ${hidden} more` });
  return { message: `the view "${view}" invalid: ${first.message}`, notes };
}
