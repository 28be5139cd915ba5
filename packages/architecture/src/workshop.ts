/** Schedules and weighs candidate architectures. Every figure is the judge's. */
import { BIT_ENERGY, CheckError, InputError, type Context, type InnerPass } from '@cosyra/core';
import { accountEnergy, judgeSchedules } from '@cosyra/ir';
import type {
  Application,
  Design,
  Implementation,
  Platform,
  ResourceGraph,
  ScheduleEvaluation,
} from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { isLibrary, trimArchitecture } from './allocation';

/** A valid design, which may yet miss deadlines or breach limits. */
export interface Candidate {
  architecture: ResourceGraph;
  implementation: Implementation;
  evaluation: ScheduleEvaluation;
  /** With the energy of idle processors. */
  energy: number;
  /** By how much it misses its deadlines and its period, in all; 0 if it keeps them. */
  lateness: number;
  /** By how much it breaches its other limits, in shares of them. */
  excess: number;
}

export function isFeasible({ lateness, excess }: Candidate): boolean {
  return lateness === 0 && excess === 0;
}

/** Compares lists of figures from the left, and takes rounding errors for ties. */
export function compareKeys(first: number[], second: number[]): number {
  const at = first.findIndex(
    (value, index) => Math.abs(value - second[index]) > 1e-9 * Math.min(value, second[index]),
  );
  return at < 0 ? 0 : first[at] - second[at];
}

/** Makes the first candidate the design's platform. The others keep their own architectures. */
export function adoptCandidates(design: Design, [first, ...others]: Candidate[]): void {
  design.platform = { ...design.platform!, ...first.architecture };
  design.implementations = [
    first.implementation,
    ...others.map(({ architecture, implementation }) => ({ ...implementation, architecture })),
  ];
}

export class Workshop {
  readonly application: Application;
  /** A library, or a platform that is given whole. */
  readonly platform: Platform;
  /** A candidate may have more links than there are in stock until the idle ones are dropped. */
  private readonly unlimited: Platform;

  constructor(
    private readonly design: Design,
    private readonly context: Pick<Context, 'service'>,
  ) {
    this.application = design.application!;
    this.platform = design.platform!;
    this.unlimited = {
      ...this.platform,
      linkTypes: this.platform.linkTypes.map(({ limit: _, ...type }) => type),
    };
  }

  /** Has a pass schedule the architecture. Nothing if it finds no schedule; an invalid one throws. */
  async schedule(
    architecture: ResourceGraph,
    scheduler: InnerPass,
  ): Promise<Candidate | undefined> {
    const { application, design } = this;
    const { name, properties, annotations } = design;
    const trial: Design = {
      name,
      properties,
      annotations,
      application,
      platform: { ...this.unlimited, ...architecture },
    };
    try {
      await scheduler.run(trial);
    } catch (error) {
      if ((error as Partial<CheckError>).exitStatus === 1) return undefined;
      throw error;
    }
    const author = `the pass "${scheduler.declaration.name}"`;
    if (!trial.implementations?.length)
      throw new InputError(`${author} is no scheduler, since it provides no "implementations"`);
    return this.assess(architecture, trial.implementations[0], author);
  }

  /**
   * Judges a design and, if its parts come from a library, drops those that it leaves idle. Nothing
   * if it still needs more links than are in stock. An invalid schedule throws.
   */
  assess(
    architecture: ResourceGraph,
    implementation: Implementation,
    author = 'the search',
  ): Candidate | undefined {
    const { application, platform, context } = this;
    let evaluation = this.judge(architecture, implementation, author);
    const { processors, links } = architecture;
    // Dropping a port would change the times on these.
    const timed = links.filter(({ type }) =>
      platform.linkTypes.some(({ name, accessTimes }) => name === type && accessTimes),
    );
    const trimmed = isLibrary(platform)
      ? trimArchitecture(architecture, evaluation, [...platform.links, ...timed])
      : { processors, links };
    if (
      platform.linkTypes.some(
        ({ name, limit = Infinity }) =>
          trimmed.links.filter(({ type }) => type === name).length > limit,
      )
    )
      return undefined;
    if (sizeOf(trimmed) < sizeOf(architecture))
      evaluation = this.judge(trimmed, implementation, author);
    const account = accountEnergy(application, evaluation, (topology, tiles) =>
      context.service(BIT_ENERGY).along(topology, tiles),
    );
    const { misses, breaches } = evaluation;
    return {
      architecture: trimmed,
      implementation,
      evaluation,
      energy: sum(Object.values(account)),
      lateness:
        sum(misses.map(({ run, deadline }) => Math.abs(run.end - deadline) || Number.MIN_VALUE)) +
        sum(breaches.map(({ figure, value, limit }) => (figure === 'period' ? value - limit : 0))),
      excess: sum(
        breaches.map(({ figure, value, limit }) =>
          figure === 'period' ? 0 : (value - limit) / (limit || 1),
        ),
      ),
    };
  }

  private judge(
    { processors, links }: ResourceGraph,
    implementation: Implementation,
    author: string,
  ): ScheduleEvaluation {
    const { application, unlimited } = this;
    const { problems, evaluations } = judgeSchedules({
      application,
      platform: { ...unlimited, processors, links },
      implementations: [implementation],
    });
    if (problems.length === 0) return evaluations[0];
    throw new CheckError(
      `${author} made an invalid design: ${problems[0].message}`,
      problems[0].location,
    );
  }
}

function sizeOf({ processors, links }: ResourceGraph): number {
  return processors.length + sum(links.map(({ connects }) => 1 + (connects?.length ?? 0)));
}
