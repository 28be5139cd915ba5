/** The setup for each pair of an instance and a variant. Equal ones are prepared once. */
import { InputError, type Location } from '@cosyra/core';
import type { Variant } from './axes';
import { combine, type Experiment } from './experiment';
import type { Instance } from './instances';
import { locating, optionNames, prepareSetup, type Setup, type Warn } from './setup';

export class Setups {
  private readonly prepared = new Map<string, Setup>();
  /** The `STEP.OPTION` names that each variant takes. */
  private readonly accepted = new Map<Variant, Set<string>>();
  /** For each setup, its warnings that a setting is idle. */
  private readonly idle: string[][] = [];

  private constructor(
    private readonly experiment: Experiment,
    private readonly warn: Warn,
  ) {}

  static async open(
    experiment: Experiment,
    sample: Instance,
    variants: Variant[],
    warn: Warn,
  ): Promise<Setups> {
    const setups = new Setups(experiment, warn);
    for (const variant of variants) {
      const request = setups.requestOf(sample, variant);
      setups.accepted.set(
        variant,
        await locating(setups.locationOf(variant), () => optionNames(request)),
      );
    }
    return setups;
  }

  async get(instance: Instance, variant: Variant): Promise<Setup> {
    const request = this.requestOf(instance, variant);
    // An option that only some of the compared passes have goes to those alone.
    const isAnothers = (name: string): boolean =>
      !this.accepted.get(variant)?.has(name) &&
      [...this.accepted.values()].some((names) => names.has(name));
    request.set = request.set.filter(({ name }) => !isAnothers(name));
    const key = JSON.stringify(request);
    const hasSettings = Object.keys(instance.settings).length + instance.set.length > 0;
    const location = hasSettings ? instance.location : this.locationOf(variant);
    const setup =
      this.prepared.get(key) ??
      (await locating(location, () => prepareSetup(request, this.listen())));
    this.prepared.set(key, setup);
    const { name, inputs } = setup.plan.recipe;
    if (!setup.reading || instance.files.length + inputs.length > 0) return setup;
    const message = `the flow "${name}" needs at least one input file`;
    throw new InputError(message, instance.location ?? this.experiment.location);
  }

  /** A setting that one method uses is not idle, though the others have no use for it. */
  warnOfIdleSettings(): void {
    const isEverywhere = (message: string): boolean =>
      this.idle.every((own) => own.includes(message));
    for (const message of this.idle[0].filter(isEverywhere)) this.warn(message);
  }

  private listen(): Warn {
    const own: string[] = [];
    this.idle.push(own);
    return (message, location) =>
      location ? this.warn(message, location) : void own.push(message);
  }

  private requestOf(instance: Instance, variant: Variant) {
    const { experiment } = this;
    const listed = Object.entries(instance.settings).map(([name, value]) => ({ name, value }));
    const changes = combine(
      experiment,
      { set: listed },
      instance,
      ...variant.map((each) => each.changes),
    );
    return { ...changes, flow: changes.flow ?? experiment.flow, plugins: experiment.plugins };
  }

  private locationOf(variant: Variant): Location | undefined {
    const { locations, location } = this.experiment;
    return variant.at(-1)?.location ?? locations?.set ?? location;
  }
}
