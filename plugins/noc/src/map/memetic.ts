/**
 * The default mapper's plan: a population of layouts, whose crosses are annealed from a warm start.
 * Effort begins tiny and grows, so there is a fair answer within milliseconds. A large problem
 * starts from its spectral shape, and a small one is proved by branch and bound on the side.
 */
import { FastRandom, type Search } from '@cosyra/solvers';
import { cool, stiffnesses, temperatureOf, type Heat } from './annealer';
import { TOLERANCE } from './branch-and-bound';
import { CongestionSwaps, type Links } from './congestion';
import { KERNEL_ADDRESS, type Candidate, type Job, type KernelInput, type Outcome } from './kernel';
import { costOf, distanceOf } from './layout';
import { Population } from './population';
import { MOVES_PER_CORE } from './sparse-swaps';

/** Temperatures, as shares of a core's stiffness. */
const HOT = 0.7;
const WARM = 0.25;
const COLD = 0.07;
/** The shares of jobs that flatten uneven volumes, and that mirror one parent. */
const FLAT = 0.75;
const MIRROR = 0.3;
const MEMBERS = 12;
/** The sweeps of one annealing, for each core, at which effort stops growing until the search stalls. */
const SWEEPS_PER_CORE = 4;
/** Children without a new best member, after which the population starts afresh. */
const PATIENCE = 80;
/** Above this many cores there is time for one line of descent only. */
const MOST_CORES_TO_CROSS = 256;
/** Jobs on fewer slots than this go in batches, to outweigh the message that carries them. */
const BATCH_SLOTS = 100;
const MOST_MOVES = 4e6;
const MOST_CORES_TO_PROVE = 26;
const MOST_SLOTS_TO_PROVE = 64;
const JOBS_BEFORE_PROOF = 96;
const PROOF_NODES = 2000;
/** About how many flows one round of relief reroutes. */
const RELIEF_FLOWS = 10_000;
const HIGHEST_PENALTY = 512;

export interface Incumbent extends Candidate {
  overload: number;
}

export class MemeticSearch implements Search<Job[], Outcome[]> {
  readonly kernel = KERNEL_ADDRESS;
  readonly width = 8;
  /** The cheapest of the layouts that overload the links least. */
  best: Incumbent;
  /** No layout costs less than this. */
  bound: number;
  /** A cost that is low enough. */
  goal = 0;
  private cheapest: Candidate;
  private readonly population: Population;
  private readonly stiffness: Float64Array;
  private readonly random: FastRandom;
  private relief?: CongestionSwaps;
  /** Where the proof stands, unless a job has it or there is none. */
  private proofPath?: number[];
  private mostSweeps: number;
  private planned = 0;
  private stalled = 0;

  constructor(
    readonly input: KernelInput,
    seed: number,
    bound: number,
    private readonly links?: Links,
  ) {
    const { problem } = input;
    const { coreCount, slotCount, start } = problem;
    this.bound = bound;
    this.random = new FastRandom(seed);
    this.stiffness = stiffnesses(problem);
    this.population = new Population(problem, coreCount > MOST_CORES_TO_CROSS ? 1 : MEMBERS);
    this.cheapest = this.priced(start);
    this.best = { ...this.cheapest, overload: links?.overloadOf(start) ?? 0 };
    this.mostSweeps = SWEEPS_PER_CORE * coreCount;
    if (coreCount <= MOST_CORES_TO_PROVE && slotCount <= MOST_SLOTS_TO_PROVE) this.proofPath = [];
  }

  get isSolved(): boolean {
    return (
      this.best.overload === 0 &&
      this.best.cost <= Math.max(this.bound, this.goal) * (1 + TOLERANCE)
    );
  }

  plan(): Job[] {
    const size = Math.ceil(BATCH_SLOTS / this.input.problem.slotCount);
    return Array.from({ length: Math.min(size, 1 + (this.planned >> 3)) }, () =>
      this.planJob(this.planned++),
    );
  }

  accept(outcomes: Outcome[], iteration: number): boolean {
    for (const { candidate, proof } of outcomes) {
      if (candidate) this.admit(candidate);
      if (proof === 'complete') this.bound = Math.max(this.bound, this.cheapest.cost);
      else if (proof) this.proofPath = proof;
    }
    if (this.links && (this.best.overload > 0 || this.best.cost > this.cheapest.cost))
      this.relieve(this.links, iteration);
    return this.isSolved;
  }

  private planJob(count: number): Job {
    const { proofPath: path, random, population } = this;
    if (path && count >= JOBS_BEFORE_PROOF) {
      this.proofPath = undefined;
      return { path, ceiling: this.cheapest.cost, nodes: PROOF_NODES };
    }
    const sweeps = this.sweepsAt(count);
    const flattens = this.isUneven && random.fraction() < FLAT;
    const job = {
      seed: random.below(2 ** 31),
      sweeps,
      cold: { share: COLD, quantile: 0.1 },
      flattens,
    };
    const warm = (spread: number): Heat => ({
      share: WARM * spread ** (random.fraction() - 0.75),
      quantile: 0.5 + random.fraction() / 2,
    });
    if (this.wantsShape(count)) return { ...job, origin: 'spectral', hot: warm(4) };
    if (population.capacity === 1 && population.members.length > 0)
      return { ...job, origin: [this.cheapest.slotOf], hot: warm(8) };
    const isYoung = population.members.length < population.capacity || sweeps < this.mostSweeps;
    if (isYoung) return { ...job, origin: 'random', hot: { share: HOT, quantile: 0.9 } };
    const origin =
      random.fraction() < MIRROR ? [population.anyone(random)] : population.parents(random);
    return { ...job, origin, hot: warm(2) };
  }

  private priced(slotOf: Int32Array): Candidate {
    const { problem } = this.input;
    return { slotOf, cost: costOf(problem, distanceOf(problem), slotOf) };
  }

  private get isUneven(): boolean {
    return (
      temperatureOf({ share: 1, quantile: 0.9 }, this.stiffness) >
      temperatureOf({ share: 3, quantile: 0.1 }, this.stiffness)
    );
  }

  private sweepsAt(count: number): number {
    const { coreCount } = this.input.problem;
    const affordable =
      this.input.engine === 'sparse' ? MOST_MOVES / (MOVES_PER_CORE * coreCount) : Infinity;
    this.mostSweeps = Math.min(this.mostSweeps, Math.ceil(affordable));
    return Math.min(this.mostSweeps, Math.ceil(8 * 2 ** (count / 3)));
  }

  /** A dense graph has no shape, and a small one needs none. */
  private wantsShape(count: number): boolean {
    const { coreCount, partners, tileOf } = this.input.problem;
    const hasShape =
      coreCount > MOST_CORES_TO_PROVE &&
      partners.items.length < coreCount ** 2 / 4 &&
      tileOf[0] !== tileOf.at(-1);
    if (!hasShape) return false;
    return this.population.capacity === 1
      ? count < this.width || count % 8 === 0
      : count < 64 && count % 2 === 0;
  }

  private admit(candidate: Candidate): void {
    const { population } = this;
    this.stalled =
      candidate.cost < (population.members[0]?.cost ?? Infinity) ? 0 : this.stalled + 1;
    population.admit(candidate);
    if (this.stalled > PATIENCE && population.capacity > 1) {
      population.members = [];
      this.mostSweeps = Math.ceil(1.2 * this.mostSweeps);
    }
    this.consider(candidate);
  }

  private consider(candidate: Candidate): void {
    const { best } = this;
    if (candidate.cost < this.cheapest.cost) this.cheapest = candidate;
    if (best.overload === 0 && candidate.cost >= best.cost) return;
    const overload = this.links?.overloadOf(candidate.slotOf) ?? 0;
    if ((overload - best.overload || candidate.cost - best.cost) < 0)
      this.best = { ...candidate, overload };
  }

  /** This runs in the main thread, since the routing may be a plugin's. */
  private relieve(links: Links, iteration: number): void {
    const { problem } = this.input;
    const { random } = this;
    const relief = (this.relief ??= new CongestionSwaps(problem, links));
    const bandwidth = links.traffic.flows.reduce((sum, flow) => sum + flow.bandwidth, 0);
    // No one penalty suits every problem, so each round draws another, and a heat to match.
    const severity = HIGHEST_PENALTY ** random.fraction();
    relief.penalty = severity * (this.cheapest.cost / bandwidth || 1);
    relief.load((iteration % 3 === 0 ? this.cheapest : this.best).slotOf, random.below(2 ** 31));
    const moves = (RELIEF_FLOWS * problem.coreCount) / links.traffic.flows.length;
    const sweeps = Math.min(16 + 8 * iteration, Math.ceil(moves / 8));
    relief.movesPerSweep = Math.ceil(Math.min(MOVES_PER_CORE * problem.coreCount, moves / sweeps));
    // Annealing that cannot visit each core often would only undo what the start has achieved.
    const hottest = moves > 50 * problem.coreCount ? WARM * severity ** random.fraction() : COLD;
    const cooling = {
      hot: temperatureOf({ share: hottest, quantile: 0.9 }, this.stiffness),
      cold: temperatureOf({ share: COLD, quantile: 0.1 }, this.stiffness),
      sweeps,
    };
    this.consider(this.priced(cool(relief, cooling, () => false)));
  }
}
