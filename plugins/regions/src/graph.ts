/** The process graph of Eles, Peng and Doboli, with costs from a profile and from synthesis. */
import { PROCESSOR_MODEL, type Context, type Design } from '@cosyra/core';
import { BUS_CYCLES, busInstructionCycles, type TargetOptions } from '@cosyra/firmware';
import { elaborateProcesses, instancesOf, keptStimuli, recordRun, sumOf } from '@cosyra/ir';
import type { Action, Behaviour, Partitioning, PartitionNode, Processes, Side } from '@cosyra/ir';
import { checkerOf, demandSame } from './check';
import { buildAlone, type Built } from './hardware-costs';
import { measureMachine, type LeaningOptions } from './measures';
import { planOf } from './plan';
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
  const plan = planOf(design);
  // Processes that were rewritten are slower, and must be given the same work and not the same cycles.
  if (plan) demandSame(checkerOf(design, plan.original)(system, plan.mostCycles, profiler));
  else recordRun(system, keptStimuli(design), profiler);
  const profiles = profiler.machines;
  // Messages between a parent and its child are the edge's cost, since a merge does away with them.
  const isExchange = (action?: Action): boolean =>
    action !== undefined && 'channel' in action && plan?.channels.includes(action.channel) === true;
  const steps = profiles.map(({ runs, actions }) =>
    [...runs.keys()].filter((step) => !isExchange(actions.get(step))),
  );
  const portAccesses = portAccessesOf(system, profiles);
  const instances = instancesOf(processes);
  const loads = instances.map(({ behaviour }, at) =>
    behaviour.isImplicit ? 0 : profiles[at].loadOf(steps[at]),
  );
  const total = sumOf(loads, Number) || 1;
  const hardware = new Map<Behaviour, Built | string>();
  for (const { behaviour } of instances)
    if (!hardware.has(behaviour))
      hardware.set(behaviour, await buildAlone(processes, behaviour, context));
  const nodes = instances.map(({ name, behaviour }, at): PartitionNode => {
    const [profile, built] = [profiles[at], hardware.get(behaviour)!];
    const cycles = softwareCycles(profile, steps[at], model);
    const child = plan?.children.find((each) => each.name === name);
    const side = sideDemanded(processes, name);
    const timeIn = ({ lengthAt }: Built): number =>
      sumOf(
        profile.cycles,
        ([action, count]) => count * (lengthAt(action) - Number(isExchange(action))),
      );
    return {
      name,
      time: Math.round(slowness * cycles + access * portAccesses[at]),
      ...(side && { side, because: 'the source says so' }),
      ...(typeof built === 'string' && side !== 'hardware'
        ? { points: [], side: 'software', because: built }
        : { points: typeof built === 'string' ? [] : [{ time: timeIn(built), area: built.area }] }),
      ...(child && { region: child.region }),
      ...(behaviour.isImplicit
        ? { kind: 'memory' }
        : { measures: measureMachine(profile.machine, loads[at] / total, context.options) }),
      ...(behaviour.location && { location: behaviour.location }),
    };
  });
  for (const name of Object.keys(processes.sides ?? {}))
    if (!nodes.some((node) => node.name.toLowerCase() === name.toLowerCase()))
      context.warn(`the source gives '${name}' a side, but it is no task`, system.location);
  const edges = trafficOf(system, profiles).map(({ from, to, bits, accesses }) => ({
    from: nodes[from].name,
    to: nodes[to].name,
    bits,
    time: Math.round(access * accesses),
  }));
  return { objective: 'time', nodes, edges };
}

function sideDemanded({ sides = {} }: Processes, node: string): Side | undefined {
  return Object.entries(sides).find(([name]) => name.toLowerCase() === node.toLowerCase())?.[1];
}
