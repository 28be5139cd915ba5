/** Holds a mixed design to the processes that it came from, and to their timing constraints. */
import { CheckError, InputError, RANDOM, type Context, type Design } from '@cosyra/core';
import { CoSimulation, printTrial, TRIAL_FILE, TrialRun } from '@cosyra/firmware';
import { elaborateProcesses, keptStimuli, randomStimuli, sumOf } from '@cosyra/ir';
import type { Intervals, Problem, RateFigures, Threading } from '@cosyra/ir';
import { runOriginal, trialOf, type Original } from './trial';

export interface ProcessOptions {
  speedup: boolean;
}

const RANDOM_CYCLES = 2000;

/** The run of software alone is cut short here, and its length found by proportion. Lockstep has the more even pace. */
const LONGEST_BASELINE = { queues: 200_000, lockstep: 20_000 };

export async function checkProcessRun(
  design: Design,
  context: Context<ProcessOptions>,
): Promise<CoSimulation> {
  const { processes, hardware, software, threads } = design;
  if (!threads?.boundary)
    throw new InputError('the threads have no interface yet; run split-processes first');
  const system = elaborateProcesses(processes!);
  const stimuli = design.properties.includes('stimuli')
    ? keptStimuli(design)
    : randomStimuli(system.inputs, RANDOM_CYCLES, context.service(RANDOM));
  const original = runOriginal(system, stimuli);
  const trial = trialOf(original, design);
  const run = new TrialRun(simulationOf(design), trial);
  const hasEnded = run.run();
  noteTimes(threads, run);
  const [breach, ...others] = threads.rates
    .toSorted((one, other) => excessOf(other) - excessOf(one))
    .flatMap((rate) => breachOf(rate) ?? []);
  if (!hasEnded) {
    const { message, port } = run.fault!;
    const { location } = system.outputs.find(({ name }) => name === port) ?? system;
    const notes = [...explainDifference(threads), ...(breach ? [breach, ...others] : [])];
    throw new CheckError(`the design differs from its source: ${message}`, location, notes);
  }
  if (breach)
    throw new CheckError(breach.message, breach.location, [...others, explainPace(threads)]);
  for (const rate of threads.rates) {
    const doubt = doubtAbout(rate);
    if (doubt) context.warn(doubt, rate.location);
  }
  context.writeFile(TRIAL_FILE, printTrial(hardware!, trial, threads.rates));
  context.writeFile('output.txt', run.printOutputs());
  if (!context.options.speedup) return run.simulation;
  const isAlone = threads.software.length === system.machines.length;
  const baseline = isAlone ? run.simulation.cycle : await timeAlone(design, original, context);
  if (baseline !== undefined) software!.baseline = baseline;
  return run.simulation;
}

function simulationOf({ hardware, software }: Design): CoSimulation {
  return new CoSimulation(hardware!, software!, { isConcurrent: true });
}

function noteTimes(threads: Threading, run: TrialRun): void {
  for (const rate of threads.rates) {
    const simulated = summarise(run.intervalsOf(rate));
    if (simulated) rate.simulated = simulated;
    else delete rate.simulated;
  }
  threads.flows = threads.boundary!.streams.flatMap(({ port }, stream) => {
    const times = run.times[stream];
    const intervals = summarise(times.slice(1).map((time, at) => time - times[at]));
    return intervals ? { port, ...intervals } : [];
  });
}

function summarise(intervals: number[]): Intervals | undefined {
  if (intervals.length === 0) return undefined;
  const rounded = (time: number): number => Math.round(time * 1000) / 1000;
  return {
    count: intervals.length,
    least: rounded(intervals.reduce((one, other) => Math.min(one, other))),
    mean: rounded(sumOf(intervals, Number) / intervals.length),
    most: rounded(intervals.reduce((one, other) => Math.max(one, other))),
  };
}

/** What is left open by a constraint that the simulation did not break. */
function doubtAbout({
  bound,
  from,
  cycles,
  worst = 0,
  simulated,
}: RateFigures): string | undefined {
  if (!simulated) return `the stimuli do not start ${from} often enough to test this constraint`;
  if (bound === 'least' || worst <= cycles) return undefined;
  return `this constraint holds in simulation, but the estimated worst is ${worst} cycles`;
}

/** The constraint that is missed by the greatest factor is the binding one. */
function excessOf({ bound, cycles, simulated, best = 0 }: RateFigures): number {
  if (bound === 'least') return (cycles + 1) / (Math.max(0, simulated?.least ?? cycles) + 1);
  return ((simulated?.most ?? best) + 1) / (cycles + 1);
}

/** One that the stimuli never test is still broken if even its best case is too slow. */
function breachOf(rate: RateFigures): Problem | undefined {
  const { bound, from, to, cycles, simulated, best, worst, location } = rate;
  const found = bound === 'least' ? simulated?.least : (simulated?.most ?? best);
  if (found === undefined || (bound === 'least' ? found >= cycles : found <= cycles))
    return undefined;
  const subject = to === undefined ? `from one ${from} to the next` : `from ${from} to ${to}`;
  const enough =
    bound === 'least' ? Math.floor(found) : Math.ceil(simulated ? found : (worst ?? found));
  const proof = bound === 'most' && simulated && worst !== undefined && worst > enough;
  const message =
    `a timing constraint cannot be met: at ${bound} ${cycles} cycles may pass ${subject}, but ${found} ` +
    `${simulated ? 'do in simulation' : 'are the estimated best'}; ${enough} would do` +
    (proof ? `, and ${worst} is the estimated worst` : '');
  return { message, location };
}

function explainPace({ dependence, scheme, software }: Threading): Problem {
  if (scheme.coupling === 'lockstep' && dependence) {
    const message = `every cycle waits for the software, because ${dependence.reason}`;
    return { message, location: dependence.location };
  }
  if (software.length === 0)
    return { message: 'the hardware stretches cycles; a slower clock would not' };
  return {
    message: `the software is ${software.join(', ')}; the parameter hardware moves a process`,
  };
}

function explainDifference({ dependence, scheme }: Threading): Problem[] {
  if (!dependence || scheme.coupling === 'lockstep') return [];
  return [
    {
      message: `${dependence.reason}; coupling=lockstep keeps the cycles`,
      location: dependence.location,
    },
  ];
}

/** The cycles that the same stimuli take with every process in software, whatever becomes of the constraints. */
async function timeAlone(
  design: Design,
  original: Original,
  context: Context<unknown>,
): Promise<number | undefined> {
  const { name, processes, properties, partition, threads } = design;
  const { coupling, style, completion, depth, clock, processorClock } = threads!.settings;
  const given = {
    style,
    completion,
    depth,
    clock,
    processorClock,
    coupling: coupling === 'lockstep' ? coupling : undefined,
  };
  const options = Object.fromEntries(
    Object.entries(given).filter(([, value]) => value !== undefined),
  );
  const decision = { method: partition!.decision!.method, hardware: {} };
  const behaviours = processes!.behaviours.map((behaviour) => ({
    ...behaviour,
    constraints: behaviour.constraints?.map((it) =>
      it.bound === 'most' ? { ...it, cycles: 2 ** 30 } : it,
    ),
  }));
  const alone: Design = {
    name,
    processes: { ...processes!, behaviours },
    properties,
    annotations: {},
    partition: { ...partition!, decision },
  };
  try {
    await context.pass('extract-threads', { ...options, cyclostatic: false }).run(alone);
    await context.pass('urgency-order').run(alone);
    await context.pass('split-processes').run(alone);
  } catch (error) {
    if (!(error instanceof InputError || error instanceof CheckError)) throw error;
    return void context.warn(
      `there is no speed-up to give, since in software alone ${error.message}`,
      error.location,
    );
  }
  const run = new TrialRun(simulationOf(alone), trialOf(original, alone));
  run.run(LONGEST_BASELINE[alone.threads!.scheme.coupling]);
  return Math.round(run.simulation.cycle / run.progress());
}
