/** What the thesis's method and its baselines all start from: an acyclic stream, a library, a period and an area. */
import { surveyProblem } from '@cosyra/architecture';
import { CheckError, InputError } from '@cosyra/core';
import { executionTime, processorPrice, transferTime } from '@cosyra/ir';
import type { Design, LinkType, Platform } from '@cosyra/ir';
import { periodBound, type SchedulingProblem } from '@cosyra/timetable';
import type { Part } from './selection';
import type { Workload } from './staging';

export const DECLARATION = {
  needs: ['application', 'platform'],
  provides: ['platform', 'implementations'],
  honours: [
    'several-graphs',
    'costs-per-type',
    'communication',
    'periods',
    'unlike-processors',
    'hardware-processors',
    'instant-links',
  ],
};

/** If the period cannot be kept, longer ones are tried in steps of this ratio. */
const RELAXATION = 1.25;

export class Demand {
  readonly library: Platform;
  readonly problem: SchedulingProblem;
  readonly wire: LinkType;
  readonly workload: Workload;
  private readonly period: number;
  private readonly areaLimit: number;

  constructor(
    design: Design,
    pass: string,
    chooseWire: (library: Platform, pass: string) => LinkType,
  ) {
    const library = (this.library = design.platform!);
    const problem = (this.problem = surveyProblem(design));
    const { precedence, volumes } = problem;
    this.wire = chooseWire(library, pass);
    this.workload = {
      precedence,
      volumes,
      inputs: problem.tasks.map((_, task) => precedence.edgesInto(task)),
      parts: partsOf(library, problem, pass),
      delays: Array.from(volumes, (volume) => volume && transferTime(volume, this.wire)),
    };
    this.period = demandPeriod(problem, pass);
    this.areaLimit = design.application!.limits?.[hasAreas(library) ? 'area' : 'cost'] ?? Infinity;
  }

  /** The types that can be bought first. */
  processorsWithin(areaLimit: number): number[] {
    return this.workload.parts.flatMap(({ isCore, stock, area }, type) =>
      isCore || stock === 0 || area > areaLimit ? [] : type,
    );
  }

  /** Failing that, a near miss, from which the flow's checks name the value that works. */
  meet<Result>(search: (period: number, areaLimit: number) => Result | undefined): Result {
    const { period, problem } = this;
    const least = periodBound(problem, true).period;
    let best = period < least ? undefined : search(period, this.areaLimit);
    for (let longer = Math.max(least, period); !best && longer < Infinity; longer *= RELAXATION)
      best = search(longer, Infinity);
    if (!best) throw new CheckError('no selection can run the tasks', problem.graphOf[0].location);
    return best;
  }
}

/** By area, and then by period. */
export function smallerOf<Result extends { area: number; period: number }>(
  best: Result | undefined,
  next: Result | undefined,
): Result | undefined {
  return next && (!best || (next.area - best.area || next.period - best.period) < 0) ? next : best;
}

function hasAreas({ processorTypes }: Platform): boolean {
  return processorTypes.some(({ area }) => area);
}

function partsOf(library: Platform, { tasks }: SchedulingProblem, pass: string): Part[] {
  const parts = library.processorTypes.map((type) => {
    const times = tasks.map((task) => executionTime(task, type));
    return {
      area: hasAreas(library) ? (type.area ?? 0) : processorPrice(type),
      times,
      isCore: type.kind === 'hardware' || times.includes(Infinity),
      stock: type.limit ?? Infinity,
    };
  });
  if (parts.some(({ isCore, stock }) => !isCore && stock > 0)) return parts;
  throw new InputError(
    `${pass} needs a programmable type that can run every task; add one to the library`,
    library.processorTypes[0].location,
  );
}

function demandPeriod({ hyperperiod, graphOf }: SchedulingProblem, pass: string): number {
  if (hyperperiod && graphOf.every(({ instance, pipelined }) => instance === 0 && pipelined))
    return hyperperiod;
  throw new InputError(
    `${pass} needs pipelined graphs with one 'period'; set it, and use the flow 'distributed' or 'stream'`,
    graphOf[0].location,
  );
}
