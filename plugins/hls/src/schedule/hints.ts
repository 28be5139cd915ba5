/** Finds a loop's pragmas, and holds its schedule to them. */
import { CheckError } from '@cosyra/core';
import { formatLocation, locationOf } from '@cosyra/ir';
import type { BlockSchedule, Location, Loop, LoopHint, LoopSummary, Program } from '@cosyra/ir';

export type Warn = (message: string, location?: Location) => void;

export function hintAt({ hints }: Program, location?: Location): LoopHint | undefined {
  return (
    location && hints?.find((hint) => formatLocation(hint.location) === formatLocation(location))
  );
}

export function hintOf(program: Program, loop: Loop): LoopHint | undefined {
  return program.hints && hintAt(program, locationOf(loop));
}

/** An interval that the pragma states is a constraint. One that it leaves unsaid is a wish. */
export function checkInterval(
  asked: number,
  isStated: boolean,
  loop: LoopSummary,
  { pipeline }: BlockSchedule,
  warn: Warn,
): void {
  if (pipeline && pipeline.initiationInterval <= asked) return;
  const message = pipeline
    ? `this loop cannot start an iteration every ${asked === 1 ? 'cycle' : `${asked} cycles`}; II=${pipeline.initiationInterval} would work. ${pipeline.limit!.explanation}`
    : `this loop cannot be pipelined. ${loop.notPipelinedBecause}`;
  if (!isStated) return warn(message, loop.location);
  const notes = (pipeline?.limit?.locations ?? []).map((location) => ({
    message: 'this line has a part in it',
    location,
  }));
  throw new CheckError(message, loop.location, notes);
}
