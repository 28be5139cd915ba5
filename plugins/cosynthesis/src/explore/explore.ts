/**
 * The anytime search for a Pareto set. Its steps come in a fixed order, and only their number
 * depends on the clock: a first design, the papers' passes, a descent over the parts, and annealing.
 */
import { AllocationSearch, type Candidate, type Workshop } from '@cosyra/architecture';
import { BIT_ENERGY, RANDOM, type Context, type InnerPass } from '@cosyra/core';
import { isLater, type Design } from '@cosyra/ir';
import { FastRandom, type SearchLimits } from '@cosyra/solvers';
import { countDown, periodBound } from '@cosyra/timetable';
import { Annealer } from './annealer';
import { Decoder } from './decoder';
import { figuresOf, Goal, type Preference } from './goal';
import { Space } from './space';

export interface ExploreOptions extends SearchLimits, Preference {
  scheduler?: string;
  starts?: string[];
  designs: number;
}

/** While parts are being chosen, a period need not be known better than to this share. */
const ROUGH = 0.02;
/** While they are only being added, it is enough to know whether the period is reached. */
const HASTY = 3;
const MOST_TRIALS = 60;
/** A paper's pass has nothing to show until it ends, so by default it is kept from larger designs. */
const MOST_TASKS_FOR_STARTS = 1000;
const MOST_PROCESSORS_FOR_STARTS = 32;

export class Exploration {
  private readonly secondsLeft: () => number;
  private readonly goal: Goal;
  private readonly space: Space;
  private readonly decoder: Decoder;
  private readonly annealer: Annealer;
  private readonly isModulo: boolean;
  /** Other methods' designs, which a plan may fail to reproduce. */
  private judged: Candidate[] = [];
  private steps = 0;
  private isOver = false;
  /** The seconds that it will take to have the set judged. */
  private reserve = 0;

  constructor(
    private readonly workshop: Workshop,
    private readonly context: Context<ExploreOptions>,
    private readonly design: Design,
    private readonly isStream: boolean,
  ) {
    this.secondsLeft = countDown(context.options.seconds);
    this.goal = new Goal(workshop, isStream, context.options);
    this.space = new Space(workshop, context);
    const { survey } = this.space;
    this.isModulo = isStream || survey.carried.length > 0;
    const period = this.isModulo
      ? (survey.hyperperiod ?? periodBound(survey, true).period)
      : undefined;
    this.decoder = new Decoder(this.space, period);
    const random = new FastRandom(context.service(RANDOM).integer(0, 2 ** 32 - 1));
    const bitEnergy = context.service(BIT_ENERGY);
    this.annealer = new Annealer(this.space, this.decoder, this.goal, random, (topology, tiles) =>
      bitEnergy.along(topology, tiles),
    );
  }

  async run(): Promise<Candidate[]> {
    const { workshop, context, goal } = this;
    const { scheduler = this.isModulo ? 'pipeline-tasks' : 'earliest-deadline-first' } =
      context.options;
    const isRough = scheduler === 'pipeline-tasks';
    const isFastEnough = ({ lateness, evaluation: { misses, period = 0 } }: Candidate) =>
      goal.target === undefined
        ? lateness === 0
        : misses.length === 0 && !isLater(period, goal.target);
    const parts = new AllocationSearch(
      workshop,
      context.pass(scheduler, isRough ? { precision: ROUGH } : {}),
      {
        keyOf: (candidate) => goal.keyOf(figuresOf(candidate)),
        isFastEnough,
        spending: goal.size,
        period: goal.target,
        mayGoOn: (trials) => trials < MOST_TRIALS && this.mayGoOn(),
        notice: (candidate) => this.adopt(candidate),
      },
    );
    await parts.start(isRough ? context.pass(scheduler, { precision: HASTY }) : undefined);
    this.reserveTime();
    for (const name of this.starts()) if (this.mayGoOn()) await this.startFrom(name);
    const best = await parts.improve();
    if (best && isRough && !isFastEnough(best) && this.mayGoOn())
      this.adopt(await workshop.schedule(best.architecture, context.pass(scheduler)));
    this.annealer.run(() => this.mayGoOn());
    context.count('iterations', this.steps);
    return this.judgeAll();
  }

  /** Counts a step, if there is time for one. */
  private mayGoOn(): boolean {
    const { iterations } = this.context.options;
    this.isOver ||=
      iterations === undefined ? this.secondsLeft() <= this.reserve : this.steps >= iterations;
    if (!this.isOver) this.steps++;
    return !this.isOver;
  }

  private reserveTime(): void {
    const [first] = this.judged;
    if (!first) return;
    const timeJudge = () => {
      const before = this.secondsLeft();
      this.workshop.assess(first.architecture, first.implementation);
      return before - this.secondsLeft();
    };
    // Each design is decoded, judged, trimmed and judged again. One timing alone is often far too long.
    const { designs, seconds } = this.context.options;
    this.reserve = Math.min(seconds / 3, 2.5 * designs * Math.min(timeJudge(), timeJudge()));
  }

  private starts(): string[] {
    const { starts } = this.context.options;
    const processors = this.judged[0]?.architecture.processors.length ?? 0;
    const isLarge =
      this.space.ways.length > MOST_TASKS_FOR_STARTS || processors > MOST_PROCESSORS_FOR_STARTS;
    if (!this.space.isOpen || isLarge) return starts ?? [];
    return (
      starts ??
      (this.isStream ? ['hypercube-synthesis', 'distributed-memory', 'crusade'] : ['crusade'])
    );
  }

  /** A pass that refuses the design, or finds nothing, gives no start. */
  private async startFrom(name: string): Promise<void> {
    const { workshop, design, space } = this;
    const pass = this.withinTime(name);
    const trial = structuredClone(design);
    try {
      await pass.run(trial);
    } catch (error) {
      if (![1, 2].includes((error as { exitStatus: number }).exitStatus)) throw error;
      return this.abandonIfLate(name);
    }
    const [architecture, implementation] = [trial.platform!, trial.implementations?.[0]];
    if (!implementation || implementation.tasks.length !== space.ways.length) return;
    // Its schedule may rest on links of its own making; its processors and mapping still serve.
    if (architecture.linkTypes.length > space.linkTypes.length)
      return this.seed({ architecture: { ...architecture, links: [] }, implementation });
    const isOwnPeriod =
      this.isModulo && space.survey.graphOf.every(({ instance }) => instance === 0);
    if (isOwnPeriod && !implementation.period && !space.survey.hyperperiod)
      return this.seed({ architecture, implementation });
    this.adopt(workshop.assess(architecture, implementation, `the pass "${name}"`));
  }

  private withinTime(name: string): InnerPass {
    const { context } = this;
    const pass = context.pass(name);
    const { properties = {} } = (pass.declaration.options ?? {}) as { properties?: object };
    if (context.options.iterations !== undefined || !('timeout' in properties)) return pass;
    return context.pass(name, { timeout: Math.max(0, this.secondsLeft() - this.reserve) });
  }

  /** A pass that the clock has stopped counts as no step, so that a replay ends before it. */
  private abandonIfLate(name: string): void {
    const { context } = this;
    if (context.options.iterations !== undefined || this.secondsLeft() > this.reserve) return;
    this.steps--;
    this.isOver = true;
    context.warn(
      `the time ran out during the start from ${name}; more 'seconds' may give a far cheaper design`,
    );
  }

  private adopt(candidate?: Candidate): void {
    if (!candidate) return;
    this.judged = this.goal.select(
      [...this.judged, candidate],
      figuresOf,
      this.context.options.designs,
    );
    this.seed(candidate);
  }

  private seed(start: Pick<Candidate, 'architecture' | 'implementation'>): void {
    const plan = this.space.planOf(start);
    this.annealer.visit(plan);
    if (this.isModulo) this.annealer.visit({ ...plan, packs: true });
  }

  private judgeAll(): Candidate[] {
    const { goal, decoder, workshop } = this;
    const { designs } = this.context.options;
    const own = goal
      .select(this.annealer.found(), ({ figures }) => figures, designs)
      .flatMap(({ plan }) => {
        const { layout, finish } = decoder.decode(plan) ?? {};
        return (layout && workshop.assess(layout.architecture, finish!())) ?? [];
      });
    return goal.select([...this.judged, ...own], figuresOf, designs);
  }
}
