/**
 * Anneals in episodes, and keeps every valid design that none dominates. Half the episodes serve the
 * preferred design; each other one weighs size, energy and time at random.
 */
import { compareKeys } from '@cosyra/architecture';
import { sum, type FastRandom } from '@cosyra/solvers';
import type { Decoder } from './decoder';
import { estimate, type BitEnergy } from './estimate';
import { isValid, type Figures, type Goal } from './goal';
import { Moves } from './moves';
import type { Plan, Space } from './space';

export interface Member {
  plan: Plan;
  figures: Figures;
  costs: number[];
}

const MOST_MEMBERS = 64;
/** An episode's moves for each task, and in all. */
const MOVES_PER_TASK = 60;
const MOST_MOVES = 500;
/** The search ends after this many moves, times the square of the tasks, that find nothing. */
const PATIENCE = 500;
/** A design that is late by a tenth counts as larger by this many tenths. */
const PENALTY = 3;
/** How much each wish weighs against the one before it. */
const TIE_BREAK = 0.02;

export class Annealer {
  private members: Member[] = [];
  /** The preferred design, valid or not. */
  private best?: Member;
  private readonly moves: Moves;
  private idleMoves = 0;

  constructor(
    private readonly space: Space,
    private readonly decoder: Decoder,
    private readonly goal: Goal,
    private readonly random: FastRandom,
    private readonly bitEnergy: BitEnergy,
  ) {
    this.moves = new Moves(space, decoder, random);
  }

  found(): Member[] {
    return this.best ? [this.best, ...this.members] : [];
  }

  /** Decodes a plan, and keeps it if it is of use. */
  visit(plan: Plan, longest?: number): Member | undefined {
    this.idleMoves++;
    const decoded = this.decoder.decode(plan, longest);
    if (!decoded) return undefined;
    const figures = estimate(this.space, decoded, this.bitEnergy);
    const member = { plan: decoded.plan, figures, costs: this.goal.objectivesOf(figures) };
    this.keep(member);
    return member;
  }

  /** `mayGoOn` is asked before each move. */
  run(mayGoOn: () => boolean): void {
    const patience = PATIENCE * this.space.ways.length ** 2;
    for (let episode = 0; this.best && this.idleMoves < patience && mayGoOn(); episode++) {
      if (episode % 2 === 0 || this.members.length === 0) this.servePreferred(this.best, mayGoOn);
      else this.widen(mayGoOn);
    }
  }

  private servePreferred(best: Member, mayGoOn: () => boolean): void {
    const { goal, random } = this;
    const scales = goal.wishesOf(best.figures);
    const score = ({ figures }: Member) =>
      sum(goal.wishesOf(figures).map((value, at) => (TIE_BREAK ** at * value) / (scales[at] || 1)));
    const kind = isValid(best.figures) ? random.below(4) : 0;
    if (kind < 2 || !this.space.isOpen) {
      const from = kind === 1 ? this.members[random.below(this.members.length)] : best;
      return this.anneal(from, score, mayGoOn);
    }
    // A smaller architecture is late at first, so it must be kept from growing back.
    const plan = this.moves.shrink(best.plan);
    const smaller = plan && this.visit(plan);
    if (!smaller || score(smaller) >= score(best)) return;
    const capped = (member: Member) => (member.costs[0] < best.costs[0] ? 0 : Infinity);
    this.anneal(smaller, capped, mayGoOn, 0.1, () => this.best !== best);
  }

  private widen(mayGoOn: () => boolean): void {
    const { members, random } = this;
    const weights = members[0].costs.map(() => random.fraction() ** 3 + 1e-3);
    const scales = weights.map(
      (_, at) => sum(weights) * (Math.min(...members.map(({ costs }) => costs[at])) || 1),
    );
    const score = ({ costs }: Member) =>
      sum(costs.map((cost, at) => (weights[at] * cost) / scales[at]));
    const from = members.reduce((best, each) => (score(each) < score(best) ? each : best));
    this.anneal(from, score, mayGoOn);
  }

  /** Scores are near 1. The heat is drawn, since no one value suits all graphs. */
  private anneal(
    from: Member,
    score: (member: Member) => number,
    mayGoOn: () => boolean,
    warmth = 1,
    isDone = () => false,
  ): void {
    const { random, space } = this;
    const tasks = space.ways.length;
    const length = Math.min(MOST_MOVES, MOVES_PER_TASK * tasks);
    const heat = (warmth * 0.6 * 0.05 ** random.fraction()) / tasks;
    const { hyperperiod } = space.survey;
    const span = hyperperiod ?? (from.figures.latency || 1);
    const total = (member: Member) =>
      score(member) + PENALTY * (member.figures.lateness / span + member.figures.excess);
    let [current, value] = [from, total(from)];
    for (let step = 0; step < length && !isDone() && mayGoOn(); step++) {
      const slack = -heat * 0.03 ** (step / length) * Math.log(1 - random.fraction());
      // A period that is longer than this would hardly be accepted, so it is not worth trying.
      const longest =
        hyperperiod && Math.max(hyperperiod, current.figures.period ?? 0) * (1 + slack);
      const next = this.visit(this.moves.change(current.plan), longest);
      if (next && total(next) <= value + slack) [current, value] = [next, total(next)];
    }
  }

  private keep(member: Member): void {
    const { goal, best } = this;
    if (!best || compareKeys(goal.keyOf(member.figures), goal.keyOf(best.figures)) < 0)
      [this.best, this.idleMoves] = [member, 0];
    const covers = (one: Member, other: Member) =>
      one.costs.every((cost, at) => cost <= other.costs[at] * (1 + 1e-9));
    if (!isValid(member.figures) || this.members.some((other) => covers(other, member))) return;
    this.idleMoves = 0;
    this.members = [...this.members.filter((other) => !covers(member, other)), member];
    if (this.members.length > 2 * MOST_MEMBERS)
      this.members = goal.select(this.members, ({ figures }) => figures, MOST_MEMBERS);
  }
}
