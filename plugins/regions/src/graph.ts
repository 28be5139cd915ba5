/** The process graph of Eles, Peng and Doboli, with costs from a profile and from synthesis. */
import { PROCESSOR_MODEL, type Context, type Design } from '@cosyra/core';
import { BUS_CYCLES, busInstructionCycles, type TargetOptions } from '@cosyra/firmware';
import { elaborateProcesses, keptStimuli, recordRun, sumOf } from '@cosyra/ir';
import type { Behaviour, Partitioning, PartitionNode } from '@cosyra/ir';
import { buildAlone, type Built } from './hardware-costs';
import { instancesOf } from './instances';
import { measureMachine, type LeaningOptions } from './measures';
import { Profiler } from './profile';
import { softwareCycles } from './software-costs';
import { portAccessesOf, trafficOf } from './traffic';

export type GraphOptions = TargetOptions & LeaningOptions;

export async function buildGraph(
  design: Design,
  context: Context<GraphOptions>,
): Promise<Partitioning> {
  const processes = design.processes!;
  const { clock, processorClock = clock } = context.options;
  const model = context.service(PROCESSOR_MODEL);
  const slowness = processorClock / clock;
  const access = BUS_CYCLES + slowness * busInstructionCycles(model);
  const system = elaborateProcesses(processes);
  const profiler = new Profiler(system);
  recordRun(system, keptStimuli(design), profiler);
  const profiles = profiler.machines;
  const total = sumOf(profiles, (profile) => profile.loadOf()) || 1;
  const portAccesses = portAccessesOf(system, profiles);
  const instances = instancesOf(processes);
  const hardware = new Map<Behaviour, Built | string>();
  for (const { behaviour } of instances)
    if (!hardware.has(behaviour))
      hardware.set(behaviour, await buildAlone(processes, behaviour, context));
  const nodes = instances.map(({ name, behaviour }, at): PartitionNode => {
    const [profile, built] = [profiles[at], hardware.get(behaviour)!];
    const cycles = softwareCycles(profile, [...profile.runs.keys()], model);
    const timeIn = ({ lengthAt }: Built): number =>
      sumOf(profile.cycles, ([action, count]) => count * lengthAt(action));
    return {
      name,
      time: Math.round(slowness * cycles + access * portAccesses[at]),
      ...(typeof built === 'string'
        ? { points: [], side: 'software', because: built }
        : { points: [{ time: timeIn(built), area: built.area }] }),
      measures: measureMachine(profile.machine, profile.loadOf() / total, context.options),
      ...(behaviour.location && { location: behaviour.location }),
    };
  });
  const edges = trafficOf(system, profiles).map(({ from, to, bits, accesses }) => ({
    from: nodes[from].name,
    to: nodes[to].name,
    bits,
    time: Math.round(access * accesses),
  }));
  return { objective: 'time', nodes, edges };
}
