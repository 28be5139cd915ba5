/** How long each graph is out of service, and how soon its errors are detected. */
import type { TaskGraph } from '../application/model';
import { groupBy } from '../platform/devices';
import type { Platform, Processor } from '../platform/model';
import type { Breach } from './architecture';
import { isLater } from './time';
import type { TaskRun } from './timeline';

const MINUTES_A_YEAR = 365 * 24 * 60;

const rounded = (value: number) => Number(value.toPrecision(9));

export function findUndependable(
  platform: Platform,
  runs: TaskRun[],
): { downtime?: number; breaches: Breach[] } {
  const breaches = findLateChecks(runs);
  if (!platform.processorTypes.some(({ failureRate }) => failureRate)) return { breaches };
  const usedBy = new Map<TaskGraph, Set<string>>();
  for (const { graph, resource } of runs)
    usedBy.set(graph, (usedBy.get(graph) ?? new Set<string>()).add(resource));
  const modules = groupBy(platform.processors, 'module').map((members) => ({
    members,
    up: availabilityOf(members, platform),
  }));
  let downtime = 0;
  for (const [{ name, downtime: limit, location }, used] of usedBy) {
    const needed = modules.filter(({ members }) => members.some((each) => used.has(each.name)));
    const value = rounded(
      MINUTES_A_YEAR * (1 - needed.reduce((product, { up }) => product * up, 1)),
    );
    downtime = Math.max(downtime, value);
    if (limit === undefined || value <= limit) continue;
    const message = `graph '${name}' breaches its downtime of ${limit} minutes a year; the nearest value that was found to work is ${value}`;
    breaches.push({ message, ...(location && { location }), figure: 'downtime', value, limit });
  }
  return { downtime, breaches };
}

/**
 * A birth-death chain over the number of failed processors, with one repair at a time. Spares do
 * not fail while they stand by, and the module is down once they are used up.
 */
function availabilityOf(members: Processor[], { processorTypes }: Platform): number {
  const { failureRate = 0, repairTime = 2 } = processorTypes.find(
    ({ name }) => name === members[0].type,
  )!;
  const ratio = members.length * failureRate * 1e-9 * repairTime;
  const spares = members.reduce((sum, member) => sum + (member.spares ?? 0), 0);
  let down = 1;
  for (let state = 0; state <= spares && down > 0; state++)
    down = (ratio * down) / (1 + ratio * down);
  return 1 - down;
}

/** The worst breach of each task's detection time. */
function findLateChecks(runs: TaskRun[]): Breach[] {
  const keyOf = ({ graph, instance }: TaskRun, name: string) => `${instance} ${graph.name}/${name}`;
  const limited = new Map(
    runs.flatMap((run) =>
      run.task.detectionTime === undefined ? [] : [[keyOf(run, run.task.name), run]],
    ),
  );
  const worst = new Map<unknown, Breach>();
  for (const check of runs) {
    for (const name of check.task.checks ?? []) {
      const run = limited.get(keyOf(check, name));
      if (!run) continue;
      run.isFixed = check.isFixed = true;
      const { detectionTime: limit, location } = run.task;
      const value = rounded(check.end - run.end);
      if (!isLater(check.end, run.end + limit!) || value <= (worst.get(run.task)?.value ?? 0))
        continue;
      const message = `task '${name}' breaches its detectionTime of ${limit}; the nearest value that was found to work is ${value}`;
      worst.set(run.task, {
        message,
        ...(location && { location }),
        figure: 'detectionTime',
        value,
        limit: limit!,
        task: run.task,
      });
    }
  }
  return [...worst.values()];
}
