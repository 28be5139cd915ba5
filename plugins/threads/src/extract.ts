/** Chooses how software and hardware are coupled, and makes the threads. */
import { InputError, type Context } from '@cosyra/core';
import { elaborateProcesses } from '@cosyra/ir';
import type {
  Partitioning,
  Processes,
  ProcessorModel,
  Threading,
  ThreadSettings,
} from '@cosyra/ir';
import { Latencies } from './analysis/latencies';
import { Pacing } from './analysis/pacing';
import { ratesOf } from './analysis/rates';
import { Wiring } from './analysis/wiring';
import { Runtime, type Scheduler } from './code/runtime';
import { schedulerFor } from './code/schedulers';
import { Plan } from './flow/plan';
import { sequenceOf } from './order/sequences';

export interface Derived {
  plan: Plan;
  runtime: Runtime;
  scheduler: Scheduler;
  latencies: Latencies;
}

export function derive(
  wiring: Wiring,
  pacing: Pacing,
  settings: ThreadSettings,
  model: ProcessorModel,
): Derived {
  const plan = Plan.of(wiring, pacing, settings, settings.registers ?? model.registers);
  const runtime = new Runtime(plan, model);
  const scheduler = schedulerFor(runtime);
  return { plan, runtime, scheduler, latencies: new Latencies(runtime, scheduler) };
}

export function extractThreads(
  processes: Processes,
  software: string[],
  settings: ThreadSettings,
  model: ProcessorModel,
  context: Pick<Context, 'warn'>,
): Threading {
  const wiring = new Wiring(processes, software);
  const pacing = new Pacing(wiring);
  const dependence = pacing.dependence();
  const { coupling = dependence ? 'lockstep' : 'queues' } = settings;
  const common = { settings, software, dependence, rates: ratesOf(wiring.system.machines) };
  if (coupling === 'lockstep' && software.length > 0) {
    const {
      style = 'coroutines',
      registers = model.registers,
      scheduler = 'static',
      controlFifo,
      timers,
    } = settings;
    if (scheduler !== 'static' || controlFifo || timers) {
      const cause =
        dependence && !settings.coupling ? `, which is needed because ${dependence.reason}` : '';
      context.warn(
        `a scheduler, a control FIFO and timers have no part in lockstep${cause}`,
        dependence?.location,
      );
    }
    return plain({
      ...common,
      scheme: { coupling, style, scheduler: 'static', registers },
      threads: [],
      sequences: [],
    });
  }
  if (dependence)
    context.warn(
      `${dependence.reason}, so with queues the design may differ from its source on other stimuli`,
      dependence.location,
    );
  const { plan, latencies } = derive(wiring, pacing, settings, model);
  if (settings.timers && plan.links.driven.size === 0)
    context.warn(
      'no timer is used, since no port of the software has a least rate on its only read or write',
    );
  const sequences = plan.rows.map((row) =>
    sequenceOf(row, plan, (it) => latencies.ofOperation(it)),
  );
  return plain({ ...common, scheme: plan.scheme, threads: latencies.outlines(), sequences });
}

/** The machines that a partition leaves to the processor. */
export function softwareOf(processes: Processes, { nodes, decision }: Partitioning): string[] {
  const names = elaborateProcesses(processes).machines.map(({ name }) => name);
  const missing = names.find((name) => !nodes.some((node) => node.name === name));
  if (missing !== undefined)
    throw new InputError(`the partition has no node for the process '${missing}'`);
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (twice !== undefined)
    throw new InputError(
      `two processes come to the name '${twice}'; rename one of them, or its block`,
    );
  return names.filter((name) => !Object.hasOwn(decision!.hardware, name));
}

/** Without the fields that are undefined, and with nothing shared. */
export function plain<Data>(data: Data): Data {
  return JSON.parse(JSON.stringify(data)) as Data;
}
