/**
 * One processor of a co-simulation. Its program runs ahead of the hardware as far as its next
 * request, which is then served at the time that the cost model gives.
 */
import { calleesFirst, callsIn, CheckError, Interpreter, isPrimitive } from '@cosyra/ir';
import type { Coroutine, Firmware, Probe, ProcessorTimes, Request, RtlSimulator } from '@cosyra/ir';
import { AxiMaster } from './axi-master';

/** A call of `cosyra_mark`. Its time is in cycles of the hardware. */
export interface Mark {
  processor: string;
  event: number;
  time: number;
}

export interface Surroundings {
  rtl: RtlSimulator;
  /** The names of the top module's ports. */
  ports: Set<string>;
  clock: number;
  /** The most blocks that a program may run. */
  limit: number;
  print(text: string): void;
  mark(mark: Mark): void;
}

export class Processor {
  readonly bus: AxiMaster;
  readonly times: ProcessorTimes;
  /** The processor's own cycles of work, by voltage level. */
  readonly work: number[] = [];
  /** When it can go on, in cycles of the hardware. */
  time = 0;
  state: 'running' | 'on-bus' | 'asleep' | 'ended' = 'running';
  outcome?: { result: bigint; exited: boolean };
  private readonly interpreter: Interpreter;
  /** The program, and on top of it the handler that is running. Each has the request that is due. */
  private readonly stack: { coroutine: Coroutine; request: Request }[];
  private readonly lines: Probe[];
  private readonly wakers: Probe[];
  private isMasked = true;
  private level = 0;

  constructor(
    private readonly firmware: Firmware,
    private readonly around: Surroundings,
  ) {
    const { name, program, cycles, handlers = [], port = '' } = firmware;
    const pace = { cycles, isRequest: isPrimitive, isPreemptive: handlers.length > 0 };
    this.interpreter = new Interpreter(program, { ...pace, suspending: suspendingIn(firmware) });
    this.stack = [{ coroutine: this.interpreter.start(program.top, around.limit), request: [] }];
    this.bus = new AxiMaster(around.rtl, port);
    this.lines = handlers.map(({ line }) => around.rtl.probe(line));
    const own = around.ports.has(`${port}interrupt`) ? [around.rtl.probe(`${port}interrupt`)] : [];
    this.wakers = [...own, ...this.lines];
    this.times = { name, computing: 0, onBus: 0, asleep: 0 };
  }

  /** Does all that is due before the edge that ends the cycle `now`. */
  advance(now: number): void {
    if (this.state === 'on-bus' && !this.bus.isBusy) this.wake(now, 'onBus', this.bus.answer);
    if (this.state === 'asleep' && this.wakers.some((line) => line.read()))
      this.wake(now, 'asleep');
    while (this.state === 'running' && this.time <= now) {
      if (this.outcome) this.state = 'ended';
      else this.serve(this.stack.at(-1)!.request);
    }
  }

  private wake(now: number, account: 'onBus' | 'asleep', answer = 0): void {
    this.times[account] += now - this.time;
    [this.time, this.state] = [now, 'running'];
    this.resume(answer);
  }

  private serve([name, first = 0, index = 0, value]: Request): void {
    switch (name) {
      case 'cosyra_read':
      case 'cosyra_write':
        this.state = 'on-bus';
        return this.bus.begin(first + 4 * index, value);
      case 'cosyra_await':
        if (this.wakers.some((line) => line.read())) break;
        this.state = 'asleep';
        return;
      case 'cosyra_mask':
        this.isMasked = first !== 0;
        break;
      case 'cosyra_pause':
        this.spend(first);
        break;
      case 'cosyra_set_level':
        this.level = first;
        break;
      case 'cosyra_mark':
        this.around.mark({ processor: this.firmware.name, event: first, time: this.time });
        break;
      case undefined:
        if (this.interrupt()) return;
    }
    this.resume(0);
  }

  /** Starts the handler that is due, if there is one. */
  private interrupt(): boolean {
    if (this.isMasked || this.stack.length > 1) return false;
    const handler = this.firmware.handlers?.find((_, at) => this.lines[at].read());
    if (!handler) return false;
    this.spend(handler.response);
    this.stack.push({ coroutine: this.interpreter.start(handler.func), request: [] });
    return true;
  }

  private resume(answer: number): void {
    const top = this.stack.at(-1)!;
    const step = top.coroutine.next(answer);
    const { cycles, output } = this.interpreter.takeProgress();
    this.spend(cycles);
    if (output) this.around.print(output);
    if (!step.done) top.request = step.value;
    else if (!step.value.finished)
      throw new CheckError(`${this.firmware.name} has not ended after ${this.around.limit} blocks`);
    else if (this.stack.length > 1 && !step.value.exited) this.stack.pop();
    else this.outcome = step.value;
  }

  private spend(cycles: number): void {
    const { clock, slowdowns } = this.firmware;
    const time = (cycles * clock * (slowdowns?.[this.level] ?? 1)) / this.around.clock;
    this.work[this.level] = (this.work[this.level] ?? 0) + cycles;
    this.times.computing += time;
    this.time += time;
  }
}

/** Where no interrupt can come, a function that makes no request runs at full speed. */
function suspendingIn({ program, handlers = [] }: Firmware): Set<string> {
  if (handlers.length > 0) return new Set(program.functions.map(({ name }) => name));
  const suspending = new Set([program.top]);
  for (const func of calleesFirst(program)) {
    if (callsIn(func).some(({ callee }) => isPrimitive(callee) || suspending.has(callee)))
      suspending.add(func.name);
  }
  return suspending;
}
