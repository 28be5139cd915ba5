/** Holds the tasks that share a processor to its capacities and to their exclusions. */
import type { Application, Task } from '../application/model';
import { qualifiedName, taskFinder } from '../application/references';
import { needsOn, usableCapacity } from '../platform/devices';
import type { Platform } from '../platform/model';
import type { Problems } from '../records/names';
import { isLater, tidyTime } from './time';
import { groupByResource, type TaskRun } from './timeline';

export function checkOccupancy(
  application: Application,
  { processors, processorTypes }: Platform,
  runs: TaskRun[],
  problems: Problems,
): void {
  if (!processorTypes.some(({ capacity }) => capacity) && !runs.some(({ task }) => task.excludes))
    return;
  const find = taskFinder(application);
  const runsOn = groupByResource(runs);
  for (const { name, type: typeName, modes } of processors) {
    const type = processorTypes.find((each) => each.name === typeName)!;
    const graphOf = new Map(runsOn.get(name)?.map(({ task, graph }) => [task, graph]));
    for (const [task, graph] of graphOf) {
      const rival = task.excludes?.find((other) => graphOf.has(find(graph, other)!));
      if (rival)
        problems.add(
          () => `task '${task.name}' shares '${name}' with '${rival}', which it excludes`,
          task.location,
        );
    }
    const named = new Map([...graphOf].map(([task, graph]) => [qualifiedName(graph, task), task]));
    const images: [string, Task[]][] = modes?.length
      ? modes.map((mode) => [
          `mode '${mode.name}' of '${name}'`,
          mode.tasks.flatMap((each) => named.get(each) ?? []),
        ])
      : [[`'${name}'`, [...graphOf.keys()]]];
    for (const [image, tasks] of images) {
      for (const [resource, usable] of usableCapacity(type)) {
        const needed = tasks.reduce((sum, task) => sum + (needsOn(task, type)[resource] ?? 0), 0);
        if (!isLater(needed, usable)) continue;
        problems.add(
          () =>
            `the tasks on ${image} need ${tidyTime(needed)} of its ${resource}, but may use ${tidyTime(usable)}`,
          type.location,
        );
      }
    }
  }
}
