/** Which designs are worth keeping, and which of them a run reports. */
import { compareKeys, surveyProblem, type Candidate, type Workshop } from '@cosyra/architecture';
import { dominates } from '@cosyra/solvers';
import { periodBound } from '@cosyra/timetable';

export interface Figures extends Pick<Candidate, 'energy' | 'lateness' | 'excess'> {
  cost: number;
  area: number;
  latency: number;
  period?: number;
}

const FIGURES = ['cost', 'area', 'energy', 'latency', 'period'] as const;

export interface Preference {
  prefer?: (typeof FIGURES)[number];
  alpha?: number;
}

export const PREFERENCE_OPTIONS = {
  prefer: {
    type: 'string',
    enum: FIGURES,
    description: 'Reports the design with the least of this, in place of the cheapest.',
  },
  alpha: {
    type: 'number',
    minimum: 0,
    maximum: 100,
    description:
      'Reports the least alpha * area + (100 - alpha) * energy, in place of the cheapest.',
  },
};

export function figuresOf({ evaluation, energy, lateness, excess }: Candidate): Figures {
  const { cost, area, latency, period } = evaluation;
  return { cost, area, latency, period, energy, lateness, excess };
}

export function isValid({ lateness, excess }: Figures): boolean {
  return lateness === 0 && excess === 0;
}

export class Goal {
  /** What "cheap" refers to. */
  readonly size: 'cost' | 'area';
  /** Of a stream: no shorter period is of use. */
  readonly target?: number;
  /** Whether the period is the search's to choose. */
  readonly isPeriodFree: boolean;
  private readonly weighed: 'cost' | 'area';

  constructor(
    workshop: Workshop,
    isStream: boolean,
    readonly preference: Preference,
  ) {
    const problem = surveyProblem(workshop);
    this.weighed = workshop.platform.processorTypes.some(({ area }) => area) ? 'area' : 'cost';
    this.size = isStream ? this.weighed : 'cost';
    const isModulo = isStream || problem.carried.length > 0;
    this.isPeriodFree = isModulo && problem.hyperperiod === undefined;
    if (isStream)
      this.target = Math.max(problem.hyperperiod ?? 0, periodBound(problem, true).period);
  }

  /** Size, energy and time. */
  objectivesOf(figures: Figures): number[] {
    const time = this.isPeriodFree ? figures.period : figures.latency;
    return [figures[this.size], figures.energy, time ?? 0];
  }

  /** What the reported design has least of, from the left. */
  wishesOf(figures: Figures): number[] {
    const { prefer, alpha } = this.preference;
    const { cost, energy, latency, period = 0 } = figures;
    const wishes = [figures[this.size], cost, energy, latency];
    if (this.target !== undefined && this.isPeriodFree)
      wishes.unshift(Math.max(period, this.target));
    if (alpha !== undefined)
      wishes.unshift((alpha * figures[this.weighed] + (100 - alpha) * energy) / 100);
    if (prefer) wishes.unshift(figures[prefer] ?? 0);
    return wishes;
  }

  /** A near miss should be either late or over a limit, so that the one value that a message names does work. */
  keyOf(figures: Figures): number[] {
    const { lateness, excess } = figures;
    return [Number(lateness > 0 && excess > 0), lateness, excess, ...this.wishesOf(figures)];
  }

  /**
   * The preferred design, and then up to `most` in all of the valid ones that none dominates: the
   * best in each objective, and then each time the one furthest from those taken.
   */
  select<Item>(items: Item[], figures: (item: Item) => Figures, most = Infinity): Item[] {
    const [first, ...others] = items
      .map((item) => ({
        item,
        key: this.keyOf(figures(item)),
        costs: this.objectivesOf(figures(item)).map((value) => Number(value.toPrecision(9))),
      }))
      .sort((a, b) => compareKeys(a.key, b.key));
    if (!first) return [];
    const valid = [first, ...others].filter(({ item }) => isValid(figures(item)));
    const front = valid.filter((one) => !valid.some((other) => dominates(other, one)));
    const columns = first.costs.map((_, at) => front.map(({ costs }) => costs[at]));
    const ranges = columns.map((values) => Math.max(...values) - Math.min(...values) || 1);
    const taken = [first];
    const gapOf = ({ costs }: typeof first) =>
      Math.min(
        ...taken.map((other) =>
          Math.hypot(...ranges.map((range, at) => (costs[at] - other.costs[at]) / range)),
        ),
      );
    for (let round = 0; taken.length < most && front.length > 0; round++) {
      const values = columns[round] ?? front.map((each) => -gapOf(each));
      const next = front[values.indexOf(Math.min(...values))];
      if (gapOf(next) > 0) taken.push(next);
      else if (round >= columns.length) break;
    }
    const rest = taken.slice(1).sort((a, b) => compareKeys(a.costs, b.costs));
    return [first, ...rest].map(({ item }) => item);
  }
}
