/** What a step may expect of the design that it receives, and what it owes the next one. */
import { CheckError, InputError, isViewName, viewDefinition } from '@cosyra/ir';
import type { Design, Problem } from '@cosyra/ir';
import { isRecord, isStringList } from '../data';
import { Crash } from '../failures';
import { quoted } from '../names';
import type { Registry } from '../plugins/registry';
import { factsOf, type Inputs } from '../read/inputs';
import { declarationOf, describeCode, describeStep, type PlannedStep } from '../recipe/plan';
import { FRAME, type Verdict } from './tracked-design';

const MOST_PROBLEMS = 5;

/** A third-party pass has not kept to the contract. */
export class Breach extends CheckError {}

/** A broken contract is our own bug in a built-in pass, and a failed check in anyone else's. */
export function blame(step: PlannedStep, deed: string, notes: Problem[] = []): Crash | Breach {
  const message = `${describeCode(step)} ${deed}`;
  if (step.runnable.provider.isBuiltIn) return new Crash(message, notes);
  return new Breach(message, step.location, notes);
}

/** The features of those of the facts that are views. */
export function featuresOf(design: Design, facts: readonly string[]): string[] {
  return facts
    .filter(isViewName)
    .flatMap((view) => viewDefinition(view).features?.(design[view], design) ?? []);
}

/** Refuses a design that lacks what the pass needs, or has a feature that it would disregard. */
export function demandFitInput(step: PlannedStep, design: Design, registry: Registry): void {
  const { needs = [], provides = [], honours } = declarationOf(step);
  const missing = needs.find((fact) => !factsOf(design).includes(fact));
  if (missing !== undefined) {
    const message = `${describeStep(step)} needs "${missing}", which the design lacks by now`;
    throw new InputError(message, step.location);
  }
  if (!honours) return;
  const features = featuresOf(design, needs);
  const disregarded = features.filter((feature) => !honours.includes(feature));
  if (disregarded.length === 0) return;

  const able = registry
    .all('passes')
    .map(({ declaration }) => declaration)
    .filter((other) => provides.every((fact) => other.provides?.includes(fact)))
    .filter((other) => (other.needs ?? []).every((fact) => factsOf(design).includes(fact)))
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

/** Holds the design to its outline, and to the views that the step declares it provides. */
export function demandOutline(step: PlannedStep, design: Design): void {
  const { name, properties, annotations } = design;
  if (typeof name !== 'string' || !isStringList(properties) || !isRecord(annotations)) {
    throw blame(step, `replaced one of ${quoted(FRAME)} by something of another type`);
  }
  const keys = Object.keys(design);
  const stray = keys.find((key) => !isViewName(key) && !(FRAME as string[]).includes(key));
  if (stray !== undefined) {
    throw blame(step, `set "${stray}", which is no view; private data goes under "annotations"`);
  }
  const { provides = [] } = declarationOf(step);
  const missing = provides.filter(isViewName).find((view) => design[view] === undefined);
  if (missing !== undefined) throw blame(step, `did not provide "${missing}", as it declares`);
}

function notesOf({ problems: [first, ...rest] }: Verdict): Problem[] {
  const hidden = rest.length + 1 - MOST_PROBLEMS;
  const more = hidden > 0 ? [{ message: `and ${hidden} more` }] : [];
  return [...(first.notes ?? []), ...rest.slice(0, MOST_PROBLEMS - 1), ...more];
}

/** What a reader leaves invalid is the input's fault. */
export function badInput(verdict: Verdict, { stored, sources }: Inputs): InputError {
  const [{ message, location }] = verdict.problems;
  if (!stored) {
    return new InputError(
      message,
      location ?? { file: sources[0].files[0].path },
      notesOf(verdict),
    );
  }
  // A stored design's locations lead to its sources, not to the file at fault.
  const place = location ? [{ message: 'it concerns this place', location }] : [];
  const text = `in the view "${verdict.view}": ${message}`;
  return new InputError(text, { file: stored.file.path }, [...place, ...notesOf(verdict)]);
}

/** Without a step, the change came through a reference that a pass kept or that two views share. */
export function badResult(verdict: Verdict, step?: PlannedStep): Error {
  const [{ message, location }] = verdict.problems;
  const place = location ? [{ message: 'it concerns this place', location }] : [];
  const notes = [...place, ...notesOf(verdict)];
  const deed = `left the view "${verdict.view}" invalid: ${message}`;
  if (step) return blame(step, deed, notes);
  return new CheckError(`a pass that changed the design indirectly ${deed}`, undefined, notes);
}
