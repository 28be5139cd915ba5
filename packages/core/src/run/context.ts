/** What a pass, a reader or an emitter is handed besides the design. */
import { normalize, sep } from 'node:path';
import { InputError } from '@cosyra/ir';
import type { Analysis, EmitterContext, Options, RunReport } from '../contract';
import { digest } from '../data';
import { unknownName } from '../names';
import type { Registry } from '../plugins/registry';
import { readSource, type Warn } from '../read/decode';
import type { Disk } from '../read/disk';
import { openInnerFlow } from './inner-flow';
import { openInnerPass } from './inner-pass';
import { DESIGN, REPORT, staysInside } from './output-folder';
import { addCounts, type StepRecord } from './record';
import type { Contents } from './request';
import type { Services } from './services';
import type { TrackedDesign } from './tracked-design';

/** The run, as its steps see it. */
export interface Host {
  readonly files: Map<string, Contents>;
  readonly warn: Warn;
  readonly disk: Disk;
  readonly signal?: AbortSignal;
  /** Says that a file is an input. */
  protect(path: string): void;
  report(): RunReport;
}

export interface Surroundings {
  host: Host;
  registry: Registry;
  tracked: TrackedDesign;
  services: Services;
  /** Collects the step's metrics, counters and files. */
  record: StepRecord;
}

function demandFinite(what: string, value: number): void {
  if (Number.isFinite(value)) return;
  throw new TypeError(`${what} must be a finite number, not ${String(value)}`);
}

function findAnalysis(name: string, registry: Registry): Analysis<unknown> {
  const analyses = registry.all('analyses');
  const found = analyses.find(({ declaration }) => declaration.name === name);
  if (found) return found.load();
  const names = analyses.map(({ declaration }) => declaration.name);
  throw new InputError(unknownName('analysis', name, names));
}

export function createContext(options: Options, surroundings: Surroundings): EmitterContext<never> {
  const { host, registry, tracked, services, record } = surroundings;
  const { seed, step, home, service } = services;
  const context: EmitterContext<never> = {
    seed,
    step,
    home,
    service,
    options: structuredClone(options) as never,
    get report() {
      return host.report();
    },
    analysis<Result>(wanted: Analysis<Result> | string): Result {
      const analysis = typeof wanted === 'string' ? findAnalysis(wanted, registry) : wanted;
      const missing = analysis.needs.find((view) => tracked.design[view] === undefined);
      if (missing === undefined) return tracked.analysis(analysis) as Result;
      throw new Error(`analysis "${analysis.name}" needs "${missing}"; add it to the pass's needs`);
    },
    pass: (name, given = {}) =>
      openInnerPass(name, given, context, surroundings, (wanted) => findAnalysis(wanted, registry)),
    flow: (name, parameters = {}) => openInnerFlow(name, parameters, context, surroundings),
    metric(name, value) {
      demandFinite(`metric "${name}"`, value);
      record.metrics[name] = value;
    },
    count(name, amount = 1) {
      demandFinite(`counter "${name}"`, amount);
      addCounts(record.counters, { [name]: amount });
    },
    warn: host.warn,
    readFile(path) {
      host.protect(path);
      return readSource(path, host.warn, host.disk);
    },
    kindOf: (path) => host.disk.kindOf(path),
    writeFile(given, contents) {
      const name = normalize(given).replaceAll(sep, '/');
      if (!staysInside(name) || [REPORT, DESIGN].includes(name)) {
        throw new InputError(
          `step "${step}" may not write "${given}": a file stays inside the output folder, ` +
            `and ${REPORT} and ${DESIGN} are taken`,
        );
      }
      record.files[name] = digest(contents);
      host.files.set(name, contents);
    },
  };
  return context;
}
