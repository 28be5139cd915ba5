/** Bounds on the times that constraints are about, and on the use of the processor and the bus. */
import { CheckError, type Context } from '@cosyra/core';
import { BUS_CYCLES } from '@cosyra/firmware';
import { sumOf } from '@cosyra/ir';
import type { ProcessMachine, RateFigures, ThreadEstimates, TimingConstraint } from '@cosyra/ir';
import type { Handler, Runtime } from '../code/runtime';
import { runsPerRead, type CycloStaticLoop } from '../flow/cyclo-static';
import type { DrivenPort } from '../flow/model';
import type { Latencies } from './latencies';
import { spanOf, type Node, type Span } from './paths';

export function ratesOf(machines: ProcessMachine[]): RateFigures[] {
  return machines.flatMap(({ name: process, constraints }) =>
    constraints.map(({ bound, from, to, cycles, location }) => ({
      ...{ process, bound, from, ...(to && { to }), cycles },
      ...(location && { location }),
    })),
  );
}

export class RateAnalysis {
  private readonly alone: Node[];
  private readonly shared: Node[];
  /** m, by the tag of the read. */
  private readonly runs = new Map<string, number>();

  constructor(
    private readonly runtime: Runtime,
    private readonly latencies: Latencies,
    private readonly handlers: Handler[],
    private readonly reloads: Map<DrivenPort, number>,
  ) {
    [this.alone, this.shared] = [false, true].map((isShared) => latencies.graph(isShared));
  }

  /** Gives each cyclo-static loop its m. */
  boundLoops(context: Pick<Context, 'warn'>): void {
    const { plan, meter } = this.runtime;
    for (const loop of plan.loops) {
      const { tag, runs, width, location } = loop;
      const rates = plan.wiring.software
        .flatMap(({ constraints }) => constraints)
        .filter((it) => isLeastRate(it) && it.from === tag);
      const rate = rates.reduce((one, other) => (other.cycles < one.cycles ? other : one));
      const { reader, body } = this.partsOf(loop);
      const most = runsPerRead(this.leftOf(rate.cycles / meter.slowness), reader, body);
      if (!(most >= 1)) throw this.tooFast(rate, reader + body);
      this.runs.set(tag, most);
      plan.links.variables.get(runs)!.contents = [`${most}`];
      if (most < 2 ** width - 1)
        context.warn(
          `this loop runs at most ${most} times for each ${tag}, which can ask for ${2n ** BigInt(width) - 1n}; its counter overflows unless the mean is at most ${most}`,
          location,
        );
    }
  }

  rates(): RateFigures[] {
    const { wiring, links, loops } = this.runtime.plan;
    return ratesOf(wiring.system.machines).map((rate) => {
      const { bound, from, to } = rate;
      const port = links.driven.get(from);
      if (port) return { ...rate, ...this.ofDriven(port) };
      const span = this.spanOf(this.shared, rate);
      const hasTimer = links.timers.some((it) => it.from === from && it.to === (to ?? from));
      if (!span) return rate;
      const { slowness } = this.runtime.meter;
      const isCyclic = !to && loops.some(({ tag }) => tag === from);
      const means =
        bound === 'least'
          ? hasTimer
            ? 'a timer'
            : 'a pause'
          : isCyclic && `a cyclo-static loop of ${this.runs.get(from)}`;
      const worst = Math.ceil(this.withTimers(span.worst) * slowness);
      return {
        ...{ ...rate, ...(means && { means }) },
        best: Math.max(
          Math.floor(span.best * slowness),
          bound === 'least' && hasTimer ? rate.cycles : 0,
        ),
        ...(worst < Infinity && { worst, ...(span.waits && { assumesMessages: true }) }),
      };
    });
  }

  /** A process with a least rate asks for its longest pass that often, or its shortest if that has no bound. */
  use(): Pick<ThreadEstimates, 'processorUse' | 'busUse' | 'reaction'> {
    const { plan, meter } = this.runtime;
    const reaction = Math.ceil(
      meter.slowness * sumOf(plan.strands, (it) => this.latencies.turnOf(it)),
    );
    const demands = plan.wiring.software.flatMap(({ constraints }) => {
      const shares = constraints.filter(isLeastRate).map((rate) => {
        const span = this.spanOf(this.alone, rate);
        const time = span ? (span.worst < Infinity ? span.worst : span.best) : 0;
        const accesses = span && span.accesses < Infinity ? span.accesses : 0;
        return {
          time: (time * meter.slowness) / rate.cycles,
          bus: (accesses * BUS_CYCLES) / rate.cycles,
        };
      });
      return shares.sort((one, other) => other.time - one.time).slice(0, 1);
    });
    if (demands.length === 0) return { reaction };
    const rounded = (share: number): number => Number(share.toPrecision(3));
    return {
      reaction,
      processorUse: rounded(
        sumOf(demands, ({ time }) => time) + sumOf(this.timers(), (it) => it.time / it.period),
      ),
      busUse: rounded(sumOf(demands, ({ bus }) => bus)),
    };
  }

  private spanOf(nodes: Node[], { from, to }: TimingConstraint): Span | undefined {
    const span = spanOf(nodes, from, to ?? from);
    const loop = this.runtime.plan.loops.find(({ tag }) => tag === from && !to);
    if (!span || !loop) return span;
    const [reader, body] = [
      spanOf(nodes, from, from, loop.iteration)!,
      spanOf(nodes, loop.iteration, loop.iteration, from)!,
    ];
    const runs = this.runs.get(from)!;
    return {
      ...span,
      worst: reader.worst + runs * body.worst,
      accesses: reader.accesses + runs * body.accesses,
    };
  }

  /** A low priority has no bound among the others, so it is then taken to be alone. */
  private partsOf({ tag, iteration }: CycloStaticLoop): { reader: number; body: number } {
    const [shared, alone] = [this.shared, this.alone].map((nodes) => ({
      reader: spanOf(nodes, tag, tag, iteration)!.worst,
      body: spanOf(nodes, iteration, iteration, tag)!.worst,
    }));
    return shared.reader + shared.body < Infinity ? shared : alone;
  }

  private tooFast({ from, cycles, location }: TimingConstraint, least: number): CheckError {
    const enough = Math.ceil(this.withTimers(least) * this.runtime.meter.slowness);
    return new CheckError(
      `${from} cannot start every ${cycles} cycles and leave time for one run of its loop; ${enough} cycles would do`,
      location,
    );
  }

  private ofDriven(port: DrivenPort): Partial<RateFigures> {
    const best = this.reloads.get(port)!;
    return { means: 'an interrupt', best, worst: port.timer.cycles, assumesMessages: true };
  }

  private timers(): { time: number; period: number }[] {
    return [...this.reloads].map(([{ timer }, reload]) => ({
      time: this.latencies.ofHandler(this.handlers.find(({ subject }) => subject === timer.name)!),
      period: reload / this.runtime.meter.slowness,
    }));
  }

  private interruptsIn(time: number): number {
    return sumOf(this.timers(), (timer) => Math.ceil(time / timer.period) * timer.time);
  }

  private leftOf(time: number): number {
    return time - this.interruptsIn(time);
  }

  /** The response time of so much work, which the timers' routines preempt. */
  private withTimers(work: number): number {
    if (work === Infinity || sumOf(this.timers(), (it) => it.time / it.period) >= 1)
      return Infinity;
    let time = work;
    while (work + this.interruptsIn(time) > time) time = work + this.interruptsIn(time);
    return time;
  }
}

function isLeastRate({ bound, to }: TimingConstraint): boolean {
  return bound === 'most' && to === undefined;
}
