/** Energy as the schedulers see it: it follows from the mapping alone. */
import { BIT_ENERGY, type Context } from '@cosyra/core';
import { EnergyPrices, type Design } from '@cosyra/ir';
import { scheduleInOrder, type ScheduleBuilder, type SchedulingProblem } from '@cosyra/timetable';

/** A finished schedule, with the order that gives it again. */
export interface Candidate {
  order: number[];
  builder: ScheduleBuilder;
  misses: number;
  lateness: number;
  energy: number;
}

/** Rounding must not make a miss. The judge allows more. */
const ROUNDING = 1e-14;

/** Negative if the first keeps the deadlines better. */
export function compareMisses(first: Candidate, second: Candidate): number {
  return first.misses - second.misses || first.lateness - second.lateness;
}

export function better(first: Candidate, second: Candidate): Candidate {
  return (compareMisses(second, first) || second.energy - first.energy) < 0 ? second : first;
}

/** For a platform whose one link joins all its processors. */
export class EnergyModel {
  /** For each task, the processors that can run it. */
  readonly hosts: number[][];
  private readonly ofTasks: Float64Array[];
  private readonly ofTransfer: (edge: number, sender: number, receiver: number) => number;

  constructor(
    readonly problem: SchedulingProblem,
    design: Design,
    context: Pick<Context, 'service'>,
  ) {
    const { processors, links, linkTypes } = design.platform!;
    const prices = new EnergyPrices(design);
    this.hosts = problem.tasks.map((_, task) =>
      [...processors.keys()].filter((host) => problem.time(task, host) < Infinity),
    );
    this.ofTasks = problem.tasks.map((each, task) =>
      Float64Array.from(processors, ({ type }, host) =>
        prices.ofTask(each, type, problem.time(task, host)),
      ),
    );
    const routes = problem.links[0]?.routes;
    if (routes) {
      const bitEnergy = context.service(BIT_ENERGY);
      const known = processors.map((): number[] => []);
      this.ofTransfer = (edge, sender, receiver) =>
        prices.onNetwork(
          problem.volumes[edge],
          (known[sender][receiver] ??= bitEnergy.along(
            routes.topology,
            routes.between(sender, receiver).tiles,
          )),
        );
    } else {
      const type = linkTypes.find(({ name }) => name === links[0]?.type)!;
      this.ofTransfer = (edge) =>
        prices.onLink(type, problem.transferTime(edge, 0), problem.edges[edge]);
    }
  }

  ofTask(task: number, host: number): number {
    return this.ofTasks[task][host];
  }

  /** The task on this host, and the messages that it receives. */
  withInputs(task: number, host: number, mapping: ArrayLike<number>): number {
    const { precedence } = this.problem;
    let energy = this.ofTask(task, host);
    for (const edge of precedence.edgesInto(task))
      energy += this.ofEdge(edge, mapping[precedence.sources[edge]], host);
    return energy;
  }

  /** All that changes when the task moves. */
  withMessages(task: number, host: number, mapping: ArrayLike<number>): number {
    const { precedence } = this.problem;
    let energy = this.withInputs(task, host, mapping);
    for (const edge of precedence.edgesFrom(task))
      energy += this.ofEdge(edge, host, mapping[precedence.targets[edge]]);
    return energy;
  }

  /** By how much a task ends after its deadline, or 0. */
  latenessOf(task: number, { ends }: ScheduleBuilder): number {
    const excess = ends[task] - this.problem.deadline(task);
    return excess > ROUNDING * ends[task] ? excess : 0;
  }

  decode(order: number[], mapping?: ArrayLike<number>): Candidate {
    return this.assess(order, scheduleInOrder(this.problem, order, mapping));
  }

  assess(order: number[], builder: ScheduleBuilder): Candidate {
    const candidate = {
      order,
      builder,
      misses: builder.isRepeatable ? 0 : 1,
      lateness: 0,
      energy: 0,
    };
    builder.processorOf.forEach((host, task, mapping) => {
      const lateness = this.latenessOf(task, builder);
      if (lateness > 0) candidate.misses++;
      candidate.lateness += lateness;
      candidate.energy += this.withInputs(task, host, mapping);
    });
    return candidate;
  }

  private ofEdge(edge: number, sender: number, receiver: number): number {
    return sender === receiver || this.problem.volumes[edge] === 0
      ? 0
      : this.ofTransfer(edge, sender, receiver);
  }
}
