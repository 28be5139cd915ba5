/** A whole run, from the request to the files. It reports failures and throws none. */
import { join } from 'node:path';
import { emptyDesign, InputError, printDesignFile, type Json, type Location } from '@cosyra/ir';
import type { Message, RunReport, StepReport } from '../contract';
import { isRecord } from '../data';
import { describeFailure, type ExitStatus } from '../failures';
import { shellWord } from '../names';
import { LOCAL_DISK, type Disk } from '../read/disk';
import { factsOf } from '../read/inputs';
import { declarationOf, stepsOf, type PlannedStep } from '../recipe/plan';
import type { Host } from './context';
import { dumpObserver } from './dumps';
import { DESIGN, FAILED, OutputFolder, REPORT } from './output-folder';
import { PassManager } from './pass-manager';
import { DEFAULT_SEED, overridesOf, prepare, type Preparation } from './prepare';
import type { RunRecord } from './record';
import { REPRODUCER, writeReproducer } from './reproducer';
import type { Contents, RunRequest, RunResult } from './request';
import { warnOfIdleServices, warnOfOverruledMetrics } from './disregarded';
import { measure } from './tracked-design';

export function runFlow(request: RunRequest): Promise<RunResult> {
  return new Run(request).execute();
}

function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return Array.isArray(value) || isRecord(value) ? Object.values(value).flatMap(textsIn) : [];
}

class Run implements Host {
  /** What is yet to be written. */
  readonly files = new Map<string, Contents>();
  readonly disk: Disk;
  readonly signal?: AbortSignal;
  private readonly dumps = new Map<string, Contents>();
  private readonly messages: Message[] = [];
  private readonly folder?: OutputFolder;
  private exitStatus: ExitStatus = 0;
  private preparation?: Preparation;
  private manager?: PassManager;
  /** The views' figures, once the design is final. */
  private figures?: Record<string, number>;

  constructor(private readonly request: RunRequest) {
    this.disk = request.disk ?? LOCAL_DISK;
    this.signal = request.signal;
    if (request.output !== undefined) this.folder = new OutputFolder(request.output);
  }

  async execute(): Promise<RunResult> {
    try {
      await this.runSteps();
      await this.emit('on-success');
      await this.emit('always');
      this.files.set(DESIGN, this.printDesign());
      this.commit();
    } catch (error) {
      this.fail(error);
      await this.salvage();
    }
    const design = this.manager?.design ?? emptyDesign('design');
    const files = new Map([...this.dumps, ...this.files]);
    return { exitStatus: this.exitStatus, report: this.report(), design, files };
  }

  readonly warn = (message: string, location?: Location): void =>
    this.say({ severity: 'warning', message, ...(location && { location }) });

  protect(path: string): void {
    this.folder?.protect(path);
  }

  report(): RunReport {
    const { request, preparation, manager } = this;
    const records = [...(manager?.records.values() ?? [])];
    const figures = this.figures ?? (manager ? measure(manager.design) : {});
    const parameters = [...(preparation?.plan.parameters ?? [])];
    const nameOf = (file: string | { path: string }): string =>
      typeof file === 'string' ? file : file.path;
    return {
      status: this.exitStatus === 0 ? 'ok' : 'failed',
      flow: preparation?.plan.recipe.name ?? nameOf(request.flow),
      inputs: (request.inputs ?? []).map(nameOf),
      seed: preparation?.seed ?? request.seed ?? DEFAULT_SEED,
      parameters: Object.fromEntries(parameters.map(([name, { value }]) => [name, value])),
      metrics: Object.assign({}, ...records.map(({ metrics }) => metrics), figures),
      steps: stepsOf(preparation?.plan.items ?? []).map((step) => this.reportStep(step)),
      messages: [...this.messages],
      files: [...this.dumps.keys(), ...this.files.keys()].filter((name) => name !== REPORT).sort(),
    };
  }

  private reportStep(step: PlannedStep): StepReport {
    const { id } = step;
    const record = this.manager?.records.get(id);
    const seconds = Number((this.manager?.seconds.get(id) ?? 0).toFixed(6));
    const { pass = declarationOf(step).name, changed = [], counters = {}, rounds } = record ?? {};
    let { status, reason } = record ?? ({ status: 'skipped' } as Partial<StepReport>);
    if (!record) {
      reason = this.exitStatus === 0 ? 'outside --from and --to' : 'the run failed before it';
    } else if (status === 'ok' && this.preparation?.done.includes(record)) {
      [status, reason] = ['skipped', 'done by an earlier run'];
    }
    return { id, pass, status: status ?? 'skipped', reason, rounds, seconds, changed, counters };
  }

  private say(message: Message): void {
    this.messages.push(message);
    for (const observer of this.request.observers ?? []) observer.message?.(message);
  }

  private async runSteps(): Promise<void> {
    const { request, folder, warn } = this;
    // Any text that the caller gave may name an input.
    const named = [request.inputs, request.flow, request.plugins].flat();
    for (const path of named) if (typeof path === 'string') this.protect(path);
    for (const text of textsIn(overridesOf(request).set?.map(({ value }) => value)))
      this.protect(text);

    const preparation = await prepare(request, warn);
    const { plan, registry } = (this.preparation = preparation);
    const options = stepsOf(plan.items).map((step) => step.options);
    const paths = [plan.recipePaths, registry.pluginPaths, options];
    for (const path of textsIn(paths)) this.protect(path);
    for (const [name, contents] of preparation.files) this.files.set(name, contents);

    const dumps = dumpObserver(request, preparation, warn, (name, text) => this.dump(name, text));
    this.manager = new PassManager(preparation, this, [dumps, ...(request.observers ?? [])]);
    folder?.open();
    await this.manager.run();
    this.figures = measure(this.manager.design);
    if (request.to === undefined) warnOfIdleServices(plan, this.manager.records, warn);
    warnOfOverruledMetrics(this.manager.records, this.figures, warn);
  }

  /** A dump is written at once, in case a later pass never ends. */
  private dump(name: string, text: string): void {
    this.refuseToOverwrite(name);
    this.folder?.write(new Map([[name, text]]));
    this.dumps.set(name, text);
  }

  /** Runs the automatic emitters of one kind whose needs the design meets. */
  private async emit(kind: 'on-success' | 'always'): Promise<void> {
    const { preparation, manager } = this;
    if (!preparation || !manager) return;
    const { items, finale } = preparation.plan;
    // After a failure, the report is due even if the recipe names it as a step of its own.
    const steps = this.exitStatus === 0 ? finale : [...stepsOf(items), ...finale];
    for (const step of steps) {
      const { runnable, isSkipped, id } = step;
      if (runnable.kind !== 'emitters' || isSkipped) continue;
      const { automatic = 'on-success', needs = [] } = runnable.declaration;
      const isDue = automatic === kind && manager.records.get(id)?.status !== 'failed';
      if (isDue && needs.every((fact) => factsOf(manager.design).includes(fact))) {
        await manager.runStep(step);
      }
    }
  }

  private printDesign(): string {
    const { plan, seed, origin } = this.preparation as Preparation;
    const { records, design } = this.manager as PassManager;
    const planned = stepsOf(plan.items);
    const steps = planned
      .flatMap(({ id }) => records.get(id) ?? [])
      .filter(({ status }) => status !== 'failed');
    const run: RunRecord = {
      flow: plan.recipe.name,
      recipe: plan.recipe.digest,
      seed,
      sources: origin,
      choices: plan.choices,
      steps,
      isFinished: records.has(planned.at(-1)?.id ?? '') && this.exitStatus === 0,
    };
    return printDesignFile({ design, run: run as unknown as Json });
  }

  private refuseToOverwrite(name: string): void {
    // A design that an earlier run left here is carried on, and its old state is set aside.
    const isCarriedOn = name === DESIGN && this.preparation?.inputs.stored?.run !== undefined;
    if (!this.folder?.isInput(name) || isCarriedOn) return;
    throw new InputError('the run would overwrite this input; choose another folder with -o', {
      file: join(this.folder.path, name),
    });
  }

  private commit(): void {
    this.files.set(REPORT, `${JSON.stringify(this.report(), undefined, 2)}\n`);
    for (const name of this.files.keys()) this.refuseToOverwrite(name);
    this.folder?.open();
    this.folder?.write(this.files);
  }

  private fail(error: unknown): void {
    const { exitStatus, messages } = describeFailure(error);
    if (this.exitStatus === 0) this.exitStatus = exitStatus;
    const isNew = !this.messages.some(({ message }) => message === messages[0].message);
    if (isNew) for (const message of messages) this.say(message);
  }

  /** Writes what helps to understand a failure. */
  private async salvage(): Promise<void> {
    const made = [...this.files].filter(([name]) => name !== REPORT);
    this.files.clear();
    for (const [name, contents] of made) this.files.set(`${FAILED}/${name}`, contents);
    this.figures = {};
    try {
      await this.describeRemains();
    } catch (error) {
      this.fail(error);
    }
    for (const name of this.files.keys()) if (this.folder?.isInput(name)) this.files.delete(name);
    if (this.tryToCommit()) return;
    // On a full disk there may still be room for the report alone.
    this.files.clear();
    this.tryToCommit();
  }

  private tryToCommit(): boolean {
    try {
      this.commit();
      return true;
    } catch (error) {
      this.fail(error);
      return false;
    }
  }

  private async describeRemains(): Promise<void> {
    const { manager, preparation, folder } = this;
    if (!manager || !preparation) return;
    manager.rollBack();
    if (factsOf(manager.design).length > 0)
      this.files.set(`${FAILED}/${DESIGN}`, this.printDesign());
    if (manager.culprit) {
      this.files.set(REPRODUCER, writeReproducer(manager.culprit, manager.design, preparation));
      const path = join(folder?.path ?? '.', REPRODUCER);
      this.say({
        severity: 'note',
        message: `to replay the failure: cosyra run ${shellWord(path)}`,
      });
    }
    this.figures = measure(manager.design);
    await this.emit('always');
  }
}
