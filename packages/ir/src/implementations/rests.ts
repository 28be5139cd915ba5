/** Times in which a resource must do nothing: a processor's shutdowns, and a bus's synchronisation. */
import type { Evidence } from './entries';
import type { Shutdown } from './model';
import { during, isLater, meetEver } from './time';
import {
  describeRun,
  groupByResource,
  locateRun,
  type TaskRun,
  type TransferRun,
} from './timeline';

export function checkShutdowns(
  shutdowns: Shutdown[],
  runs: TaskRun[],
  { platform, period, problems }: Evidence,
): void {
  if (shutdowns.length === 0) return;
  const runsOn = groupByResource(runs);
  for (const shutdown of shutdowns) {
    const { processor, start, end } = shutdown;
    const complain = (what: string) =>
      problems.add(() => `the shutdown of '${processor}' ${during(shutdown)} ${what}`);
    const sleep = platform.typeOf.get(processor)?.sleep;
    const least = (sleep?.stopTime ?? 0) + (sleep?.restartTime ?? 0);
    const own = runsOn.get(processor) ?? [];
    const run = own.find((each) => each.end > each.start && meetEver(each, shutdown, period));
    for (const each of own) each.isFixed = true;
    if (!sleep) complain("needs a processor whose type has 'sleep'");
    else if (isLater(start + least, end))
      complain(`is shorter than the ${least} that it takes to stop and restart`);
    else if (period && isLater(end, period)) complain('must end within the period');
    else if (run) complain(`overlaps ${describeRun(run)}, ${during(run)}`);
    else if (
      shutdowns.some(
        (other) => other !== shutdown && other.processor === processor && meetEver(other, shutdown),
      )
    )
      complain('overlaps another');
  }
}

export function checkSynchronisation(
  transfers: TransferRun[],
  { platform, guards, period, problems }: Evidence,
): void {
  const syncTimeOf = (link: string) =>
    (platform.isSerial(link) && platform.links.get(link)!.type.syncTime) || 0;
  const pairOf = ({ sender, receiver }: TransferRun) =>
    [sender.resource, receiver.resource].sort().join('\n');
  const held = transfers.filter(
    ({ resource, start, end }) => end > start && syncTimeOf(resource) > 0,
  );
  for (const [bus, runs] of groupByResource(held)) {
    const pairs = runs.map(pairOf);
    runs.forEach((run, at) => {
      const rest = { start: run.end, end: run.end + syncTimeOf(bus) };
      const early = runs.find(
        (other, place) =>
          pairs[place] !== pairs[at] &&
          meetEver(rest, other, period) &&
          (!meetEver(rest, other) || guards.meet(run.paths, other.paths)),
      );
      if (!early) return;
      problems.add(
        () =>
          `'${bus}' needs ${syncTimeOf(bus)} to synchronise between ${describeRun(run)}, ${during(run)}, and ${describeRun(early)}, ${during(early)}`,
        locateRun(early),
      );
    });
  }
}
