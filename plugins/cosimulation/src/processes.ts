/** Holds a mixed design to the processes that it came from, and to their timing constraints. */
import { CheckError, InputError, RANDOM, type Context, type Design } from '@cosyra/core';
import { CoSimulation, printTrial, TRIAL_FILE, TrialRun } from '@cosyra/firmware';
import { elaborateProcesses, keptStimuli, randomStimuli, sumOf } from '@cosyra/ir';
import type { Problem, RateFigures, Threading } from '@cosyra/ir';
import { runOriginal, trialOf, type Original } from './trial';

const RANDOM_CYCLES = 2000;

/** The run of software alone is cut short here, and its length found by proportion. Lockstep has the more even pace. */
const LONGEST_BASELINE = { queues: 200_000, lockstep: 20_000 };

export async function checkProcessRun(
  design: Design,
  context: Context<unknown>,
): Promise<CoSimulation> {
  const { processes, hardware, software, threads } = design;
  if (!threads?.boundary)
    throw new InputError('the software was not made of these processes by split-processes');
  const system = elaborateProcesses(processes!);
  const stimuli = design.properties.includes('stimuli')
    ? keptStimuli(design)
    : randomStimuli(system.inputs, RANDOM_CYCLES, context.service(RANDOM));
  const original = runOriginal(system, stimuli);
  const trial = trialOf(original, design);
  const run = new TrialRun(new CoSimulation(hardware!, software!), trial);
  const hasEnded = run.run();
  for (const rate of threads.rates) noteIntervals(rate, run.intervalsOf(rate));
  const [breach, ...others] = threads.rates.flatMap((rate) => breachOf(rate, threads) ?? []);
  if (!hasEnded) {
    const { message, port } = run.fault!;
    const { location } = system.outputs.find(({ name }) => name === port) ?? system;
    const notes = [...explainDifference(threads), ...(breach ? [breach, ...others] : [])];
    throw new CheckError(`the design differs from its source: ${message}`, location, notes);
  }
  if (breach)
    throw new CheckError(breach.message, breach.location, [...(breach.notes ?? []), ...others]);
  for (const { simulated, from, location } of threads.rates) {
    if (!simulated)
      context.warn(
        `the stimuli do not start ${from} often enough to test this constraint`,
        location,
      );
  }
  context.writeFile(TRIAL_FILE, printTrial(hardware!, trial, threads.rates));
  context.writeFile('output.txt', run.printOutputs());
  const isAlone = threads.software.length === system.machines.length;
  const baseline = isAlone ? run.simulation.cycle : await timeAlone(design, original, context);
  if (baseline !== undefined) software!.baseline = baseline;
  return run.simulation;
}

function noteIntervals(rate: RateFigures, intervals: number[]): void {
  delete rate.simulated;
  if (intervals.length === 0) return;
  const rounded = (time: number): number => Math.round(time * 1000) / 1000;
  rate.simulated = {
    count: intervals.length,
    least: rounded(intervals.reduce((one, other) => Math.min(one, other))),
    mean: rounded(sumOf(intervals, Number) / intervals.length),
    most: rounded(intervals.reduce((one, other) => Math.max(one, other))),
  };
}

/** One that the stimuli never test is still broken if even its best case is too slow. */
function breachOf(rate: RateFigures, threads: Threading): Problem | undefined {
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
  const { dependence, scheme } = threads;
  const notes =
    scheme.coupling === 'lockstep' && dependence
      ? [
          {
            message: `every cycle waits for the software, because ${dependence.reason}`,
            location: dependence.location,
          },
        ]
      : [];
  return { message, location, notes };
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
  const run = new TrialRun(
    new CoSimulation(alone.hardware!, alone.software!),
    trialOf(original, alone),
  );
  run.run(LONGEST_BASELINE[alone.threads!.scheme.coupling]);
  return Math.round(run.simulation.cycle / run.progress());
}
