/**
 * The decoder for what the fast one cannot see: branches that share slots, and work that runs on
 * into the next hyperperiod. It places tasks with the timetable engine, at some thirty times the cost.
 */
import { CheckError } from '@cosyra/ir';
import { ScheduleBuilder, type Placement, type SchedulingProblem } from '@cosyra/timetable';
import { DEADLINE_WEIGHT, Decoder } from './decoder';
import { ANY, type Instance } from './instance';
import type { Margins } from './margins';
import { overrunOf, scoreOf } from './score';

/** The work of trying a task on a processor, for the task itself and for each input. */
const PLACING_WORK = 12;

export class EngineDecoder extends Decoder {
  /** A large graph takes long enough to decode that the time may run out meanwhile. */
  isStopped: () => boolean = () => false;
  /** By position. It ends where the engine stranded a task or gave up on repeating. */
  private settled: Placement[] = [];

  constructor(
    private readonly problem: SchedulingProblem,
    instance: Instance,
    margins: Margins,
  ) {
    super(instance, margins);
  }

  decode(from: number, limit: number): number {
    const { order } = this.plan;
    const builder = new ScheduleBuilder(this.problem);
    const placements = this.settled.slice(0, from);
    let [peak, excess] = [0, 0];
    for (let at = 0; at < order.length; at++) {
      const placement = placements[at] ?? this.tryToPlace(builder, order[at], at);
      if (!placement) return limit < Infinity ? Infinity : this.strand();
      builder.place(placement);
      this.work += PLACING_WORK;
      if (builder.isRepeatable) placements[at] = placement;
      peak = Math.max(peak, placement.end + this.margins.tails[placement.task]);
      excess += this.excess(placement.task, placement.end);
      if (peak + excess > limit) return peak + excess;
    }
    const price = peak + excess + DEADLINE_WEIGHT * overrunOf(this.problem, builder);
    if (price > limit) return price;
    this.settled = placements;
    this.processors.set(builder.processorOf);
    this.starts.set(builder.starts);
    this.ends.set(builder.ends);
    Object.assign(this, scoreOf(this.instance, builder, overrunOf(this.problem, builder)));
    return price;
  }

  /** As `scheduleInOrder` does, so that it rebuilds a solution exactly. */
  private tryToPlace(builder: ScheduleBuilder, task: number, at: number): Placement | undefined {
    if (at % 256 === 255 && this.isStopped()) return undefined;
    const pin = this.plan.pins[task];
    const { processorCount, inputs } = this.instance;
    const tries = pin === ANY ? processorCount : 1;
    this.work += tries * PLACING_WORK * (1 + inputs.offsets[task + 1] - inputs.offsets[task]);
    try {
      return (pin !== ANY && builder.placementOn(task, pin)) || builder.earliestFinish(task);
    } catch (error) {
      if (error instanceof CheckError) return undefined;
      throw error;
    }
  }

  /** Leaves nothing of earlier decodings, which would differ from thread to thread. */
  private strand(): number {
    this.settled = [];
    this.processors.fill(ANY);
    this.starts.fill(0);
    this.ends.fill(0);
    return (this.lateness = this.makespan = Infinity);
  }
}
