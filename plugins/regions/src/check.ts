/** Holds rewritten processes to a run of the original. */
import { CheckError } from '@cosyra/core';
import { elaborateProcesses, keptStimuli, recordRun, replayRun } from '@cosyra/ir';
import type { Design, Problem, Processes, ProcessSystem, Recording, RunWatcher } from '@cosyra/ir';

/** Gives the first difference. */
export type Checker = (
  system: ProcessSystem,
  mostCycles: number,
  watcher?: RunWatcher,
) => Problem | undefined;

const recordings = new WeakMap<Processes, { stimuli: string; recording: Recording }>();

/** Several passes ask for the run of the original, which nothing changes once it has been set aside. */
export function rememberRun(design: Design, original: Processes, recording: Recording): void {
  recordings.set(original, { stimuli: keptStimuli(design).join(' '), recording });
}

export function checkerOf(design: Design, original: Processes): Checker {
  const rows = keptStimuli(design);
  if (recordings.get(original)?.stimuli !== rows.join(' '))
    rememberRun(design, original, recordRun(elaborateProcesses(original), rows));
  const { recording } = recordings.get(original)!;
  return (system, mostCycles, watcher) => replayRun(system, recording, mostCycles, watcher);
}

export function demandSame(difference: Problem | undefined): void {
  if (difference)
    throw new CheckError(
      `the rewritten processes differ from the original: ${difference.message}; veto the regions whose timing matters`,
      difference.location,
    );
}
