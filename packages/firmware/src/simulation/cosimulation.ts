/**
 * Runs software and hardware together, each on its own clock. The hardware is simulated edge by
 * edge, bus transfers included; the software's time comes from its processor model.
 */
import { CheckError, moduleNamed, RtlSimulator } from '@cosyra/ir';
import type { Hardware, Probe, Software, SoftwareRun } from '@cosyra/ir';
import { Processor, type Mark } from './processor';

export interface CoSimulationOptions {
  /** The most blocks that each program may run. */
  limit?: number;
  /** Lets `rtl` show any signal, which is slower. */
  seesInside?: boolean;
  /** As for `RtlSimulator`. */
  isConcurrent?: boolean;
}

export class CoSimulation {
  readonly rtl: RtlSimulator;
  readonly marks: Mark[] = [];
  /** What the programs have printed, one character to a byte. */
  output = '';
  /** The cycles of the hardware that have passed. */
  cycle = 0;
  /** What the first processor returned, or what any gave to `exit`, once that has happened. */
  result?: bigint;
  private readonly processors: Processor[];
  private readonly idle?: Probe;

  constructor(hardware: Hardware, software: Software, options: CoSimulationOptions = {}) {
    const rtl = (this.rtl = new RtlSimulator(hardware, {
      portsOnly: !options.seesInside,
      isConcurrent: options.isConcurrent,
    }));
    const around = {
      ...{ rtl, clock: software.clock, limit: options.limit ?? Infinity },
      ports: new Set(moduleNamed(hardware, hardware.top).ports.map(({ name }) => name)),
      print: (text: string) => void (this.output += text),
      mark: (mark: Mark) => void this.marks.push(mark),
    };
    this.processors = software.processors.map((firmware) => new Processor(firmware, around));
    if (software.idlePort) this.idle = rtl.probe(software.idlePort);
  }

  /** One cycle of the hardware. A caller may drive and read the other ports of `rtl` in between. */
  step(): void {
    this.advance();
    this.clock();
  }

  /** Goes on to the end, leaving out the cycles in which the hardware is idle. Returns whether it came. */
  run(mostCycles: number): boolean {
    while (this.cycle < mostCycles) {
      this.advance();
      if (this.result !== undefined) return true;
      if (this.processors.some(({ bus }) => bus.isBusy) || !this.idle?.read()) this.clock();
      else this.cycle = Math.ceil(this.nextEvent());
    }
    return false;
  }

  summary(): SoftwareRun {
    const processors = this.processors.map(({ times: { name, computing, onBus, asleep } }) => ({
      name,
      ...{ computing: Math.round(computing), onBus: Math.round(onBus), asleep: Math.round(asleep) },
    }));
    return { cycles: this.cycle, processors };
  }

  /** For each processor, its own cycles of work at each voltage level. */
  work(): number[][] {
    return this.processors.map(({ work }) => Array.from(work, (cycles = 0) => cycles));
  }

  private advance(): void {
    this.processors.forEach((processor, at) => {
      processor.advance(this.cycle);
      const { state, outcome } = processor;
      if (state === 'ended' && (at === 0 || outcome!.exited)) this.result ??= outcome!.result;
    });
  }

  private clock(): void {
    for (const { bus } of this.processors) if (bus.isBusy) bus.beforeEdge();
    this.rtl.step();
    for (const { bus } of this.processors) if (bus.isBusy) bus.afterEdge();
    this.cycle++;
  }

  private nextEvent(): number {
    const times = this.processors
      .filter(({ state }) => state === 'running')
      .map(({ time }) => time);
    if (times.length > 0) return Math.min(...times);
    const sleepers = this.processors.filter(({ state }) => state === 'asleep');
    const names = sleepers.map(({ times: { name } }) => name).join(', ');
    throw new CheckError(
      `deadlock in cycle ${this.cycle}: the hardware is idle, and ${names} can only wait`,
    );
  }
}
