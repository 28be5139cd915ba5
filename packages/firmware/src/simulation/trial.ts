/**
 * Plays the surroundings of a mixed design of processes, and holds its ports to what the original did.
 * `cosyra_trial.h` does the same under Verilator.
 */
import type { Boundary, PortStream, Probe, RateFigures, RtlSimulator } from '@cosyra/ir';
import type { CoSimulation } from './cosimulation';

/** What the original was given, and what it did. */
export interface Trial {
  boundary: Boundary;
  /** For each cycle of the source, the boundary's inputs and outputs. */
  rows: { inputs: bigint[]; outputs: bigint[] }[];
  /** For each stream. A message may be offered from that cycle of the source on. */
  streams: { value: bigint; cycle: number }[][];
  /** How often each tag must start. */
  starts: number[];
  /** The cycles of the clock after which the design is taken never to finish. */
  limit: number;
}

export interface TrialFault {
  message: string;
  port?: string;
}

export class TrialRun {
  /** For each tag, the times of its starts. */
  readonly starts: number[][];
  /** For each stream, the values that have passed. */
  readonly passed: bigint[][];
  /** And when. */
  readonly times: number[][];
  fault?: TrialFault;
  /** The cycles of the source so far. */
  private row = 0;
  private marks = 0;
  private readonly rtl: RtlSimulator;
  private readonly probes = new Map<string, Probe>();
  private readonly driven = new Map<string, bigint>();

  constructor(
    readonly simulation: CoSimulation,
    private readonly trial: Trial,
  ) {
    this.rtl = simulation.rtl;
    this.starts = trial.boundary.tags.map(() => []);
    this.passed = trial.streams.map(() => []);
    this.times = trial.streams.map(() => []);
  }

  /** Returns whether all has come that should. It stops at the first `fault`. */
  run(mostCycles = this.trial.limit): boolean {
    for (; this.simulation.cycle < mostCycles; this.simulation.step()) {
      this.noteStarts();
      this.drive();
      this.observe();
      if (this.fault) return false;
      if (this.isDone()) return true;
    }
    this.fault = this.shortfall();
    return false;
  }

  /** From 0 to 1: how far the slowest part has come. */
  progress(): number {
    const { rows, streams, starts, boundary } = this.trial;
    const shares = [
      this.row / rows.length,
      ...streams.map((values, at) =>
        boundary.streams[at].isExact ? 1 : this.passed[at].length / values.length,
      ),
      ...starts.map((count, at) => this.starts[at].length / count),
    ];
    return Math.min(1, ...shares.filter((share) => share > 0));
  }

  /** The times that a constraint bounds. The nth start of one tag belongs with the nth of the other. */
  intervalsOf({ from, to }: RateFigures): number[] {
    const [first, second] = [from, to ?? from].map(
      (tag) => this.starts[this.trial.boundary.tags.findIndex(({ name }) => name === tag)] ?? [],
    );
    const ends = to === undefined ? second.slice(1) : second.slice(0, first.length);
    return ends.map((end, at) => end - first[at]);
  }

  /** A line for each output, with its messages or the values that it took. */
  printOutputs(): string {
    const numeral = (value: bigint): string =>
      value >> 64n ? `0x${value.toString(16)}` : `${value}`;
    return this.trial.boundary.streams
      .map(({ port, direction }, at) =>
        direction === 'out' ? `${[`${port}:`, ...this.passed[at].map(numeral)].join(' ')}\n` : '',
      )
      .join('');
  }

  private noteStarts(): void {
    const { marks, cycle } = this.simulation;
    for (; this.marks < marks.length; this.marks++)
      this.starts[marks[this.marks].event].push(marks[this.marks].time);
    this.trial.boundary.tags.forEach(({ pin }, at) => {
      if (pin && Number(this.read(pin)) !== this.starts[at].length % 2) this.starts[at].push(cycle);
    });
  }

  private drive(): void {
    const { boundary, rows, streams } = this.trial;
    const row = rows[this.row];
    if (row) boundary.inputs.forEach((port, at) => this.set(port, row.inputs[at]));
    boundary.streams.forEach((stream, at) => {
      const { port, direction, valid, ready, samples, isExact } = stream;
      if (isExact) return;
      if (direction === 'out') return ready && this.set(ready, 1n);
      const next = streams[at][samples ? this.sampleNumber(stream) : this.passed[at].length];
      if (next) this.set(port, next.value);
      if (valid) this.set(valid, next && next.cycle <= this.row ? 1n : 0n);
    });
  }

  /** Software notes a tag just before it reads, and hardware shows one just after. */
  private sampleNumber({ samples }: PortStream): number {
    const count = samples!.reduce((sum, tag) => sum + this.starts[tag].length, 0);
    return this.trial.boundary.tags[samples![0]].pin ? count : Math.max(0, count - 1);
  }

  private observe(): void {
    const { boundary, rows } = this.trial;
    const isStep = !boundary.step || this.read(boundary.step);
    const row = isStep ? rows[this.row] : undefined;
    row?.outputs.forEach((expected, at) => {
      const [port, found] = [boundary.outputs[at], BigInt(this.read(boundary.outputs[at]))];
      if (found !== expected)
        this.fault ??= {
          port,
          message: `in cycle ${this.row}, ${port} is ${found}, not ${expected}`,
        };
    });
    boundary.streams.forEach((stream, at) => {
      if (!stream.samples && (row || !stream.isExact)) this.watch(stream, at);
    });
    if (isStep) this.row++;
  }

  private watch({ port, valid, ready }: PortStream, at: number): void {
    const [passed, expected] = [this.passed[at], this.trial.streams[at]];
    if (passed.length === expected.length) return;
    if (valid && !(this.read(valid) && this.read(ready!))) return;
    const [found, { value }] = [BigInt(this.read(port)), expected[passed.length]];
    if (!valid && found === passed.at(-1)) return;
    passed.push(found);
    this.times[at].push(this.simulation.cycle);
    const what = `${valid ? 'message' : 'value'} ${passed.length} of ${port}`;
    if (found !== value) this.fault ??= { port, message: `${what} is ${found}, not ${value}` };
  }

  private isDone(): boolean {
    return this.row >= this.trial.rows.length && this.shortfall() === undefined;
  }

  private shortfall(): TrialFault | undefined {
    const { boundary, rows, streams, starts } = this.trial;
    const after = (): string => `after ${this.simulation.cycle} cycles`;
    if (this.row < rows.length)
      return { message: `${after()}, it is in cycle ${this.row} of the source` };
    const short = streams.findIndex(
      (values, at) => !boundary.streams[at].samples && this.passed[at].length < values.length,
    );
    if (short >= 0) {
      const { port } = boundary.streams[short];
      const share = `${this.passed[short].length} of ${streams[short].length}`;
      return { port, message: `${after()}, only ${share} values have passed ${port}` };
    }
    const tag = starts.findIndex((count, at) => this.starts[at].length < count);
    if (tag < 0) return undefined;
    const share = `${this.starts[tag].length} times, not ${starts[tag]}`;
    return { message: `${after()}, ${boundary.tags[tag].name} has started ${share}` };
  }

  private read(port: string): number | bigint {
    let probe = this.probes.get(port);
    if (!probe) this.probes.set(port, (probe = this.rtl.probe(port)));
    return probe.read();
  }

  private set(port: string, value: bigint): void {
    if (this.driven.get(port) === value) return;
    this.driven.set(port, value);
    this.rtl.set(port, value);
  }
}
