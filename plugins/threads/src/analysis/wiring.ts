/** Who talks to whom in a design whose machines have been given their sides. */
import { elaborateProcesses, namesIn, namesReadBy, showMarks } from '@cosyra/ir';
import { sourcesOfNets, stepsIn } from '@cosyra/ir';
import type { MachineStep, Net, Processes, ProcessMachine, ProcessSystem } from '@cosyra/ir';
import type { ProcessVariable, StepOf, Rendezvous } from '@cosyra/ir';

/** One end of a channel. */
export interface End extends Rendezvous {
  machine: ProcessMachine;
}

export class Wiring {
  /** With an output for each tag of a constraint. */
  readonly system: ProcessSystem;
  readonly software: ProcessMachine[];
  readonly hardware: ProcessMachine[];
  /** With the inputs. */
  readonly nets: Map<string, Net>;
  /** For each net, the inputs and variables that it follows. */
  readonly sources: Map<string, Set<string>>;
  readonly variables = new Map<string, ProcessVariable & { machine: ProcessMachine }>();
  /** By the variable that each raises. */
  readonly ends = new Map<string, End>();
  /** The variables that drive ports. */
  readonly shown: Set<string>;
  /** The outputs of the tags, in the order of their numbers. */
  readonly marks: Net[];

  constructor(processes: Processes, software: string[]) {
    const system = (this.system = elaborateProcesses(processes));
    showMarks(system);
    this.software = system.machines.filter(({ name }) => software.includes(name));
    this.hardware = system.machines.filter(({ name }) => !software.includes(name));
    this.nets = new Map([...system.inputs, ...system.nets].map((net) => [net.name, net]));
    this.sources = sourcesOfNets(system);
    this.marks = system.outputs.filter(({ mark }) => mark !== undefined);
    for (const machine of system.machines) {
      for (const variable of machine.variables)
        this.variables.set(variable.name, { ...variable, machine });
      for (const step of stepsIn(machine.body)) {
        if (step.kind === 'scope' && step.transfer)
          this.ends.set(step.transfer.own, { ...step.transfer, machine });
      }
    }
    const ofChannels = new Set([...this.ends.values()].flatMap(({ own, data }) => [own, data]));
    this.shown = new Set(
      system.nets
        .flatMap(({ value, mark }) => (mark === undefined ? namesIn(value!) : []))
        .filter((name) => this.variables.has(name) && !ofChannels.has(name)),
    );
  }

  isSoftware(machine?: ProcessMachine): boolean {
    return this.software.includes(machine!);
  }

  /** The machines whose variables a net follows. */
  driversOf(net: string): ProcessMachine[] {
    return [...this.sources.get(net)!].flatMap((name) => this.variables.get(name)?.machine ?? []);
  }

  /** Nothing if the channel leads outside, or nowhere. */
  peerOf({ other }: End): End | undefined {
    return [...this.sources.get(other)!].map((name) => this.ends.get(name)).find(Boolean);
  }

  /** The nets that a machine reads other than to pass a message, each with the steps that do. */
  portsReadBy({ body }: ProcessMachine): Map<string, MachineStep[]> {
    const steps = stepsIn(body);
    const transfers = steps.filter((step) => step.kind === 'scope' && step.transfer);
    const waiting = new Set(transfers.flatMap(stepsIn));
    const messages = new Set(transfers.map((step) => (step as StepOf<'scope'>).transfer!.data));
    const ports = new Map<string, MachineStep[]>();
    for (const step of steps.filter((each) => !waiting.has(each))) {
      for (const name of new Set(namesReadBy(step))) {
        if (this.nets.has(name) && !messages.has(name))
          ports.set(name, [...(ports.get(name) ?? []), step]);
      }
    }
    return ports;
  }
}

/** The steps of the assignments that have a least rate, each with its tag. */
export function ratedSteps({ body, constraints }: ProcessMachine): Map<MachineStep, string> {
  const rated = new Map<MachineStep, string>();
  for (const scope of stepsIn(body)) {
    if (scope.kind !== 'scope' || scope.action?.kind !== 'assign') continue;
    const steps = stepsIn(scope);
    const tag = steps.find((step) => step.kind === 'mark')?.tag;
    if (constraints.some(({ bound, from, to }) => bound === 'most' && from === tag && !to))
      for (const step of steps) rated.set(step, tag!);
  }
  return rated;
}
