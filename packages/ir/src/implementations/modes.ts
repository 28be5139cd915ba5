/** A configurable device runs only what its present mode holds, and needs a reboot to change it. */
import { qualifiedName } from '../application/references';
import { chainsOf, needsOn } from '../platform/devices';
import type { InterfaceType, Mode, Platform, Processor } from '../platform/model';
import type { Evidence } from './entries';
import type { Interval, Reboot } from './model';
import { during, isSameTime, meetEver, tidyTime } from './time';
import { describeRun, groupByResource, locateRun, type TaskRun } from './timeline';

export function checkModes(
  platform: Platform,
  reboots: Reboot[],
  runs: TaskRun[],
  evidence: Evidence,
): void {
  const { problems, period } = evidence;
  const devices = new Map(
    platform.processors.flatMap((each) => (each.modes?.length ? [[each.name, each]] : [])),
  );
  for (const { processor, mode } of reboots) {
    const device = devices.get(processor);
    if (device?.interface && device.modes!.some(({ name }) => name === mode)) continue;
    problems.add(
      () =>
        `the schedule loads '${mode}' into '${processor}', which has no such mode or no interface`,
    );
  }
  if (devices.size === 0 || problems.found.length > 0) return;
  const runsOn = groupByResource(runs);
  for (const device of devices.values()) {
    const own = reboots.filter(({ processor }) => processor === device.name);
    const loader = platform.interfaceTypes?.find(({ name }) => name === device.interface);
    checkDevice(device, loader!, own, runsOn.get(device.name) ?? [], evidence);
  }
  for (const chain of chainsOf(platform)) {
    const shared = inOrder(
      reboots.filter(({ processor }) => chain.devices.some(({ name }) => name === processor)),
      period,
    );
    shared.forEach((reboot, at) => {
      const next = shared[(at + 1) % shared.length];
      if (next === reboot || !meetEver(reboot, next, period)) return;
      problems.add(
        () =>
          `the reboots of '${reboot.processor}', ${during(reboot)}, and of '${next.processor}', ${during(next)}, need one interface at once`,
      );
    });
  }
}

function inOrder(reboots: Reboot[], period = Infinity): Reboot[] {
  return reboots.toSorted((a, b) => (a.start % period) - (b.start % period));
}

function checkDevice(
  device: Processor,
  loader: InterfaceType,
  reboots: Reboot[],
  runs: TaskRun[],
  { platform, period, problems }: Evidence,
): void {
  const type = platform.typeOf.get(device.name)!;
  const { bits, partial } = type.configuration!;
  const held = new Map(device.modes!.map(({ name, tasks }) => [name, new Set(tasks)]));
  const staysLoaded = (name: string) =>
    partial && [...held.values()].every((tasks) => tasks.has(name));
  const tasks = new Map(runs.map(({ graph, task }) => [qualifiedName(graph, task), task]));
  for (const reboot of reboots) {
    const logic = [...tasks]
      .filter(([name]) => held.get(reboot.mode)!.has(name) && !staysLoaded(name))
      .reduce((sum, [, task]) => sum + (needsOn(task, type).logic ?? 0), 0);
    const time =
      (bits * (partial ? logic / type.capacity!.logic : 1)) / ((loader.width ?? 1) * loader.clock);
    if (isSameTime(reboot.start + time, reboot.end)) continue;
    problems.add(
      () =>
        `loading '${reboot.mode}' into '${device.name}' takes ${tidyTime(time)}, but is scheduled ${during(reboot)}`,
    );
  }
  const reigns = reignsOf(device.modes!, inOrder(reboots, period), period);
  for (const run of runs) {
    const name = qualifiedName(run.graph, run.task);
    const complain = (what: string) =>
      problems.add(
        () => `${describeRun(run)} runs ${during(run)}, while '${device.name}' ${what}`,
        locateRun(run),
      );
    if (reboots.length > 0) run.isFixed = true;
    if (staysLoaded(name)) continue;
    const reboot = reboots.find((each) => meetEver(run, each, period));
    const reign = reigns.find(
      (each) => !held.get(each.mode)!.has(name) && meetEver(run, each, period),
    );
    if (reboot) complain(`reboots, ${during(reboot)}`);
    else if (reign) complain(`is in mode '${reign.mode}', which does not hold it`);
  }
}

/** From the start of each reboot to that of the next. In a repetition, the last lasts until the first. */
function reignsOf(
  [first]: Mode[],
  reboots: Reboot[],
  period?: number,
): (Interval & { mode: string })[] {
  const starts = reboots.map(({ start }) => start % (period ?? Infinity));
  const reigns = reboots.map(({ mode }, at) => ({
    mode,
    start: starts[at],
    end: starts[at + 1] ?? starts[0] + (period ?? Infinity),
  }));
  return period && reigns.length > 0
    ? reigns
    : [{ mode: first.name, start: 0, end: starts[0] ?? Infinity }, ...reigns];
}
