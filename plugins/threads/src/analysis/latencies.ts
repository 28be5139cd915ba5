/** What threads take, alone and among the others. Times are in the processor's cycles. */
import { InputError } from '@cosyra/core';
import type { Routine } from '@cosyra/firmware';
import { adviseName, sumOf, type ThreadOutline } from '@cosyra/ir';
import { anyOf, FREE, inSeries, type Cost } from '../code/meter';
import type { Handler, Runtime, Scheduler } from '../code/runtime';
import { Statements } from '../code/statements';
import { codesIn, operationsIn, successorsOf } from '../flow/model';
import type { Choice, Code, Exit, Operation, Strand, Thread } from '../flow/model';
import type { Node } from './paths';

const atWorst = (worst: number, accesses = 0): Cost => ({ best: 0, worst, accesses });

export class Latencies {
  private readonly operations = new Map<Operation, Cost>();
  private readonly threads = new Map<Thread, Cost>();
  private readonly enablings = new Map<Thread, Cost>();
  private readonly runs = new Map<Thread, number>();

  constructor(
    private readonly runtime: Runtime,
    private readonly scheduler: Scheduler,
  ) {}

  ofOperation(operation: Operation): Cost {
    if (!this.operations.has(operation))
      this.operations.set(
        operation,
        this.measure((statements) => statements.operation(operation)),
      );
    return this.operations.get(operation)!;
  }

  /** With what it takes to enable its successors. A measured latency takes the place of the worst. */
  ofThread(thread: Thread): Cost {
    const estimate = this.estimate(thread);
    const worst = this.runtime.plan.settings.measured[thread.name] ?? estimate.worst;
    return { ...estimate, best: Math.min(estimate.best, worst), worst };
  }

  /** From the end of one thread to the start of the next. */
  get overhead(): Cost {
    const { plan, model, meter } = this.runtime;
    const next = this.scheduler.next?.();
    if (!next) return FREE;
    const { instructions, switches } = model;
    const poll = meter.ofFunction(next);
    // A look may just have missed, and round robin looks at every strand.
    const looks = 1 + (plan.scheme.scheduler === 'round-robin' ? plan.strands.length : 1);
    const test = instructions.compare + instructions.branchTaken;
    const loop = instructions.call + test + 2 * instructions.jump;
    const choice =
      3 * test + (plan.scheme.style === 'cases' ? 0 : instructions.call + instructions.return);
    const resumption =
      plan.scheme.style === 'coroutines' ? 4 * test + instructions.load + model.memoryAccess : 0;
    const change = switches[plan.scheme.style];
    return {
      best: poll.best + change,
      worst: looks * (poll.worst + loop) + Math.max(change, choice) + resumption,
      accesses: poll.accesses,
    };
  }

  /** The most that a strand keeps the processor, with the interrupt that made it ready. */
  turnOf(strand: Strand): number {
    const own = this.runtime.plan.threads.filter((thread) => thread.strand === strand);
    const longest = own.reduce((most, thread) => Math.max(most, this.runFrom(thread)), 0);
    return longest + this.overhead.worst + this.interruption();
  }

  outlines(): ThreadOutline[] {
    const { threads, settings } = this.runtime.plan;
    const names = threads.map(({ name }) => name);
    const stranger = Object.keys(settings.measured).find((name) => !names.includes(name));
    if (stranger !== undefined)
      throw new InputError(
        `there is no thread '${stranger}' to have been measured; ${adviseName(stranger, names)}`,
      );
    return threads.map((thread) => {
      const { name, strand, opening, code, location } = thread;
      const { best, worst } = this.ofThread(thread);
      return {
        ...{ name, process: strand.process, ...(opening && { opening: opening.reason }) },
        operations: sumOf(codesIn(code), ({ operations }) => operationsIn(operations).length),
        successors: successorsOf(code).map((it) => it.name),
        ...{ best: Math.floor(best), worst: Math.ceil(worst), ...(location && { location }) },
      };
    });
  }

  /** Of the processor's work. With `isShared` it is of elapsed time: timers count, and the turns of other strands. */
  graph(isShared: boolean): Node[] {
    const { plan } = this.runtime;
    const nodes: Node[] = [];
    const add = (cost: Cost, next: Node[], tags: string[] = []): Node =>
      (nodes[nodes.length] = { tags, cost, next });
    const heads = new Map(plan.threads.map((thread) => [thread, add(FREE, [])]));
    const rivals = new Map(plan.strands.map((it) => [it, isShared ? this.interferenceFor(it) : 0]));
    const overhead = inSeries(this.overhead, atWorst(this.interruption()));
    for (const thread of plan.threads) {
      const scale = this.ofThread(thread).worst / (this.estimate(thread).worst || 1);
      const own = (cost: Cost): Cost => ({
        ...cost,
        best: cost.best * Math.min(1, scale),
        worst: cost.worst * scale,
      });
      const row = (operations: Operation[], after: Node): Node =>
        operations.reduceRight((next, operation) => {
          const inner = operationsIn([operation]).slice(1);
          if (operation.kind === 'branch' && inner.some(({ tags }) => tags.length > 0)) {
            const cost = inSeries(
              this.ofOperation({ ...operation, arms: operation.arms.map(() => []) }),
            );
            return add(
              own(cost),
              operation.arms.map((arm) => row(arm, next)),
              operation.tags,
            );
          }
          const cost = own(this.ofOperation(operation));
          if (next === after || next.tags.length > 0) return add(cost, [next], operation.tags);
          return Object.assign(next, { tags: operation.tags, cost: inSeries(cost, next.cost) });
        }, after);
      const edge = (to: Thread): Node => {
        const { opening, strand } = to;
        const timer = atWorst(
          isShared && opening?.kind === 'timer'
            ? opening.timer.cycles / this.runtime.meter.slowness
            : 0,
        );
        const switching = inSeries(overhead, atWorst(rivals.get(strand)!));
        const isDirect = plan.handsOver(thread, to);
        const cost = !isDirect ? switching : opening ? { ...switching, best: 0 } : FREE;
        return Object.assign(add(inSeries(cost, timer), [heads.get(to)!]), {
          waits: opening && opening.kind !== 'timer',
        });
      };
      const build = ({ operations, exit }: Code): Node => {
        const next = exit.kind === 'choose' ? exit.arms.map(build) : exit.threads.map(edge);
        // The branches of a fork take turns in a way that no path describes.
        const isFork = exit.kind === 'join' || (exit.kind === 'go' && next.length > 1);
        return row(
          operations,
          add(inSeries(own(this.ofExit(exit, thread)), atWorst(isFork ? Infinity : 0)), next),
        );
      };
      heads.get(thread)!.next = [build(thread.code)];
    }
    return nodes;
  }

  /** What one interrupt takes. */
  ofHandler({ func, response }: Handler): number {
    return response + this.runtime.meter.ofFunction(func).worst;
  }

  /** Only the highest level of priority is sure of a turn. */
  private interferenceFor(strand: Strand): number {
    const { strands, levels } = this.runtime.plan;
    if (levels.get(strand.process)! > 0) return Infinity;
    const others = strands.filter((other) => other !== strand);
    const [equal, lower] = [true, false].map((isEqual) =>
      others
        .filter(({ process }) => (levels.get(process) === 0) === isEqual)
        .map((it) => this.turnOf(it)),
    );
    const interrupts = lower.length * this.interruption();
    return sumOf(equal, Number) + Math.max(0, ...lower) + interrupts;
  }

  private interruption(): number {
    return Math.max(0, ...(this.scheduler.handlers?.() ?? []).map((it) => this.ofHandler(it)));
  }

  private runFrom(thread: Thread): number {
    const { plan } = this.runtime;
    if (!this.runs.has(thread)) {
      const direct = successorsOf(thread.code).filter(
        (to) => this.scheduler.next && plan.handsOver(thread, to),
      );
      this.runs.set(
        thread,
        this.ofThread(thread).worst + Math.max(0, ...direct.map((to) => this.runFrom(to))),
      );
    }
    return this.runs.get(thread)!;
  }

  private estimate(thread: Thread): Cost {
    const ofCode = ({ operations, exit }: Code): Cost =>
      operations.reduce(
        (sum, operation) => inSeries(sum, this.ofOperation(operation)),
        inSeries(
          this.ofExit(exit, thread),
          anyOf(exit.kind === 'choose' ? exit.arms.map(ofCode) : []),
        ),
      );
    if (!this.threads.has(thread)) this.threads.set(thread, ofCode(thread.code));
    return this.threads.get(thread)!;
  }

  /** Of a choice, without its arms. */
  private ofExit(exit: Exit, from: Thread): Cost {
    if (exit.kind === 'choose') return this.ofChoice(exit, exit.arms.length);
    const { instructions, memoryAccess, addressing } = this.runtime.model;
    const access = instructions.load + memoryAccess + addressing.direct;
    const counting =
      exit.kind === 'join' ? 2 * access + 2 * instructions.alu + instructions.branchTaken : 0;
    return inSeries(
      atWorst(instructions.jump + counting),
      ...exit.threads.map((to) => this.ofEdge(from, to)),
    );
  }

  private ofChoice(choice: Choice, arms: number): Cost {
    return this.measure((statements) =>
      statements.choose(
        choice,
        Array(arms).fill(() => {}),
      ),
    );
  }

  private ofEdge(from: Thread, to: Thread): Cost {
    const { plan, channels } = this.runtime;
    const enabling = (): Cost =>
      this.enablings.get(to) ??
      this.enablings
        .set(
          to,
          this.measure((it) => it.enable(to)),
        )
        .get(to)!;
    if (!plan.handsOver(from, to)) return enabling();
    if (!to.opening) return FREE;
    const look = this.measure((_, routine) =>
      routine.when(channels.isOver(routine, to.opening!), () => {}),
    );
    const { worst, accesses } = enabling();
    return inSeries(look, atWorst(worst, accesses));
  }

  private measure(build: (statements: Statements, routine: Routine) => void): Cost {
    return this.runtime.meter.of((routine) =>
      build(new Statements(routine, this.runtime, this.scheduler), routine),
    );
  }
}
