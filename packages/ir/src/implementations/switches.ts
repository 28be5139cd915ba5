/** A programmable processor is at one voltage level at a time, whichever path is taken. */
import type { PlatformTiming } from '../platform/timing';
import type { Evidence } from './entries';
import { during, isLater } from './time';
import { describeRun, groupByResource, locateRun, piecesOf, type TaskRun } from './timeline';

/** A change of level, with the last run before it and the first one after. */
export interface Switch {
  before: TaskRun;
  after: TaskRun;
  /** How many periods must be added to the times of `after`, to bring it beside `before`. */
  laps: number;
}

/** A periodic schedule also switches back for its next repetition. */
export function findSwitches(
  tasks: TaskRun[],
  platform: PlatformTiming,
  period?: number,
): Switch[] {
  if (tasks.every(({ level }) => level === 0)) return [];
  const pieces = tasks
    .flatMap(piecesOf)
    .filter(({ start, end, resource }) => end > start && platform.isSerial(resource));
  return [...groupByResource(pieces).values()].flatMap((runs) => {
    const folded = runs
      .map((run) => ({ run, lap: period ? Math.floor(run.start / period) : 0 }))
      .map((each) => ({ ...each, shift: each.lap * (period ?? 0) }))
      .sort((a, b) => a.run.start - a.shift - (b.run.start - b.shift));
    if (period)
      folded.push({ run: folded[0].run, lap: folded[0].lap - 1, shift: folded[0].shift - period });
    const switches: Switch[] = [];
    let [last] = folded;
    for (const next of folded) {
      const isSwitch = next.run.level !== last.run.level;
      if (isSwitch) switches.push({ before: last.run, after: next.run, laps: last.lap - next.lap });
      if (isSwitch || next.run.end - next.shift > last.run.end - last.shift) last = next;
    }
    return switches;
  });
}

export function checkSwitches(tasks: TaskRun[], { platform, period, problems }: Evidence): void {
  for (const { before, after, laps } of findSwitches(tasks, platform, period)) {
    const { switchTime = 0 } = platform.typeOf.get(before.resource)!;
    const [ahead, behind] = [laps, -laps].map((count) => Math.max(count, 0) * (period ?? 0));
    if (!isLater(before.end + behind + switchTime, after.start + ahead)) continue;
    problems.add(
      () =>
        `'${before.resource}' needs ${switchTime} to change its level between ${describeRun(before)}, ` +
        `${during(before)}, and ${describeRun(after)}, ${during(after)}`,
      locateRun(after),
    );
  }
}
