/**
 * Finds what loses the source's timing when software runs at its own pace, and whether that can change
 * what the design does. It cannot if those processes only wait for messages and take samples: they are
 * then a Kahn network, in which queues and delays alter no sequence of values.
 */
import { stepsIn } from '@cosyra/ir';
import type { Boundary, MachineStep, Net, PortStream, ProcessMachine } from '@cosyra/ir';
import { findGlitch, findRace, type Dependence } from './serializability';
import { ratedSteps, type Wiring } from './wiring';

export class Pacing {
  /** The input ports that are only read at stated rates, each with the tags of those reads. */
  readonly samples = new Map<string, string[]>();
  /** The software, and the machines that hear of it. */
  private readonly shifted: Set<ProcessMachine>;
  private readonly reads: Map<ProcessMachine, Map<string, MachineStep[]>>;

  /** In lockstep, no machine loses its timing. */
  constructor(
    private readonly wiring: Wiring,
    isLockstep = false,
  ) {
    const { machines } = wiring.system;
    this.reads = new Map(machines.map((machine) => [machine, wiring.portsReadBy(machine)]));
    this.shifted = new Set(isLockstep ? [] : wiring.software);
    for (const machine of this.shifted) {
      for (const other of machines.filter((each) => this.hears(each, machine)))
        this.shifted.add(other);
      this.findSamples(machine);
    }
  }

  dependence(): Dependence | undefined {
    for (const machine of this.shifted) {
      const found = this.dependenceOf(machine);
      if (found) return found;
    }
    const paced = new Set(this.pacedPins());
    const event = this.wiring.system.outputs.find(
      ({ name, isHandshake }) => isHandshake && !paced.has(name) && this.isShifted(name),
    );
    if (event)
      return {
        reason: `${event.name} is an event in each cycle in which it is 1`,
        location: event.location,
      };
    const mixed = this.wiring.system.outputs.find(({ name }) => {
      const sources = [...this.wiring.sources.get(name)!];
      return sources.some((it) => paced.has(it)) || (this.isShifted(name) && sources.length > 1);
    });
    return mixed && { reason: `${mixed.name} joins several signals`, location: mixed.location };
  }

  /** Without `step`, which the hardware names. `isPin` says whether a tag has an output. */
  boundary(isPin: (mark: Net) => boolean): Boundary {
    const { system, marks } = this.wiring;
    const paced = new Set(this.pacedPins());
    const names = (nets: Net[]): string[] => nets.map(({ name }) => name);
    const outputs = system.outputs.filter((net) => !marks.includes(net));
    return {
      inputs: names(system.inputs).filter((name) => !paced.has(name)),
      outputs: names(outputs).filter((name) => !paced.has(name) && !this.isShifted(name)),
      streams: this.streams(),
      tags: marks.map((net) => ({ name: net.mark!, ...(isPin(net) && { pin: net.name }) })),
    };
  }

  private streams(): PortStream[] {
    const { system, marks } = this.wiring;
    const { inputs, outputs } = system;
    const lines = [...inputs, ...outputs].flatMap(({ channel }) => Object.values(channel ?? {}));
    const taken = inputs.flatMap(({ name: port, channel }): PortStream[] => {
      const samples = this.samples
        .get(port)
        ?.map((tag) => marks.findIndex((it) => it.mark === tag));
      if (samples) return [{ port, direction: 'in', samples }];
      return channel && this.isShifted(channel.ready)
        ? [{ port, direction: 'in', ...channel }]
        : [];
    });
    const given = outputs
      .filter((net) => !marks.includes(net) && !lines.includes(net.name))
      .map(({ name: port, channel }): PortStream => ({
        ...{ port, direction: 'out', ...channel },
        ...(!this.isShifted(channel?.valid ?? port) && { isExact: true }),
      }));
    return [...taken, ...given];
  }

  /** The ports of channels and samples that pass at the design's own pace. */
  private pacedPins(): string[] {
    return this.streams()
      .filter(({ isExact, valid, samples }) => !isExact && (valid || samples))
      .flatMap(({ port, valid, ready }) => (valid ? [port, valid, ready!] : port));
  }

  private isShifted(net: string): boolean {
    return this.wiring.driversOf(net).some((machine) => this.shifted.has(machine));
  }

  private hears(listener: ProcessMachine, speaker: ProcessMachine): boolean {
    const ends = [...this.wiring.ends.values()].filter(({ machine }) => machine === listener);
    const nets = [...this.reads.get(listener)!.keys(), ...ends.map(({ other }) => other)];
    return nets.some((net) => this.wiring.driversOf(net).includes(speaker));
  }

  private findSamples(machine: ProcessMachine): void {
    const { system, sources } = this.wiring;
    const rated = ratedSteps(machine);
    for (const [port, steps] of this.reads.get(machine)!) {
      const isPlain = system.inputs.some(
        (it) => it.name === port && !it.isHandshake && !it.outwards,
      );
      const isShared =
        system.nets.some(({ name }) => sources.get(name)!.has(port)) ||
        [...this.reads].some(([other, ports]) => other !== machine && ports.has(port));
      if (isPlain && !isShared && steps.every((step) => rated.has(step)))
        this.samples.set(port, [...new Set(steps.map((step) => rated.get(step)!))]);
    }
  }

  private dependenceOf(machine: ProcessMachine): Dependence | undefined {
    const { wiring } = this;
    for (const [port, [{ location = machine.location }]] of this.reads.get(machine)!) {
      if (!this.samples.has(port) && wiring.sources.get(port)!.size > 0)
        return { reason: `${machine.name} reads ${port} in a certain cycle`, location };
    }
    // Hardware keeps its own cycles, unless the branches of a compound wait for different times.
    const waitsInParallel = stepsIn(machine.body).some(
      (step) =>
        step.kind === 'fork' && stepsIn(step).some((it) => it.kind === 'scope' && it.transfer),
    );
    if (!wiring.isSoftware(machine) && !waitsInParallel) return undefined;
    const isPort = (name: string): boolean => wiring.shown.has(name) || this.samples.has(name);
    return findRace(machine, isPort) ?? findGlitch(machine, wiring.shown);
  }
}
