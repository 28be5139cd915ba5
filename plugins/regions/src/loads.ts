/** The statistics of Eles, Peng and Doboli for each process and site, from a run of the stimuli. */
import { actionsIn, elaborateProcesses, recordRun, sumOf } from '@cosyra/ir';
import type { Action, MachineStep, Recording } from '@cosyra/ir';
import { Profiler, type MachineProfile } from './profile';
import type { Host, Site, Survey } from './regions';
import { trafficOf } from './traffic';

export class Loads {
  readonly total: number;
  /** If the run was of the original itself, with no call spelt out. */
  readonly recording?: Recording;
  /** The processes that share anything but channels with another. */
  readonly wired: Set<Host>;
  private readonly profiles: Map<Host, MachineProfile>;
  private readonly steps = new Map<Host, Map<Action | undefined, MachineStep[]>>();

  constructor({ processes, hosts }: Survey, stimuli: bigint[][]) {
    // A process with constraints stays as it is, since those of its procedures name their own tags.
    const expanded = hosts.flatMap((host) => (host.isConstrained ? [] : host.expanded));
    const behaviours = processes.behaviours.map(
      (behaviour) => expanded.find(({ name }) => name === behaviour.name) ?? behaviour,
    );
    const system = elaborateProcesses({ ...processes, behaviours });
    const profiler = new Profiler(system);
    const recording = recordRun(system, stimuli, profiler);
    if (behaviours.every((it, at) => it === processes.behaviours[at])) this.recording = recording;
    this.profiles = new Map(hosts.map((host, at) => [host, profiler.machines[at]]));
    for (const [host, { actions }] of this.profiles) {
      const own = new Map<Action | undefined, MachineStep[]>();
      for (const [step, action] of actions) own.set(action, [...(own.get(action) ?? []), step]);
      this.steps.set(host, own);
    }
    this.total = sumOf(hosts, (host) => this.ofProcess(host));
    const wires = trafficOf(system, profiler.machines).filter(({ hasWires }) => hasWires);
    this.wired = new Set(wires.flatMap(({ from, to }) => [hosts[from], hosts[to]]));
  }

  ofProcess(host: Host): number {
    return host.behaviour.isImplicit ? 0 : this.profiles.get(host)!.loadOf();
  }

  ofSites(sites: Site[]): number {
    return sumOf(sites, ({ host, action }) =>
      this.profiles.get(host)!.loadOf(actionsIn(action).flatMap((it) => this.stepsOf(host, it))),
    );
  }

  entriesOf(sites: Site[]): number {
    return sumOf(sites, ({ host, action }) =>
      this.profiles.get(host)!.runsOf(this.stepsOf(host, action)[0]),
    );
  }

  private stepsOf(host: Host, action: Action): MachineStep[] {
    return this.steps.get(host)!.get(action) ?? [];
  }
}
