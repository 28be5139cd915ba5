/** Tasks and transfers alike, as things that follow one another and may hold a resource. */
import { ANY, timeOn, type Instance } from '../search/instance';
import type { Timing } from '../search/schedules';

/** One way to carry out an activity. Resources are the processors, then the links. */
export interface Mode {
  resource: number;
  time: number;
  /** Whether it keeps others from the resource meanwhile. */
  holds: boolean;
}

export interface Activity {
  modes: Mode[];
  /** The activities that must end first. */
  after: number[];
  release: number;
  deadline: number;
  /** Only on a transfer, which takes no mode if its tasks share a processor. */
  data?: { edge: number; from: number; to: number };
}

/** For each activity: its mode, if any, and its start. */
export interface Decisions {
  modes: (Mode | undefined)[];
  starts: number[];
}

/** The tasks under their own numbers, then the transfers. */
export function listActivities(instance: Instance): Activity[] {
  const { taskCount, processorCount, inputs, links } = instance;
  const activities = Array.from({ length: taskCount }, (_, task): Activity => {
    const modes = Array.from({ length: processorCount }, (_, resource) => {
      const time = timeOn(instance, task, resource);
      return { resource, time, holds: time > 0 && !instance.isHardware[resource] };
    });
    const [release, deadline] = [instance.releases[task], instance.deadlines[task]];
    return { modes: modes.filter(({ time }) => time < Infinity), after: [], release, deadline };
  });
  for (let to = 0; to < taskCount; to++) {
    for (let place = inputs.offsets[to]; place < inputs.offsets[to + 1]; place++) {
      const [from, volume] = [inputs.tasks[place], inputs.volumes[place]];
      activities[to].after.push(volume > 0 ? activities.length : from);
      if (volume === 0) continue;
      const modes = links.map(({ latency, bandwidth, isBus }, link) => ({
        resource: processorCount + link,
        time: latency + volume / bandwidth,
        holds: isBus,
      }));
      const data = { edge: inputs.edges[place], from, to };
      activities.push({ modes, after: [from], release: 0, deadline: Infinity, data });
    }
  }
  return activities;
}

export function mayTake({ givenLinks }: Instance, edge: number, link: number): boolean {
  return givenLinks[edge] === ANY || givenLinks[edge] === link;
}

/** Every activity after those that it follows. */
export function orderActivities({ topological }: Instance, activities: Activity[]): number[] {
  return [...topological].flatMap((task) => [
    ...activities[task].after.filter((each) => activities[each].data),
    task,
  ]);
}

export function decisionsOf(instance: Instance, activities: Activity[], timing: Timing): Decisions {
  const { processors, starts, ends } = timing;
  const onBus = new Map(timing.transfers.map((transfer) => [transfer.edge, transfer]));
  const chosen = activities.map(({ modes, data }, task): [Mode | undefined, number] => {
    if (!data) return [modes.find(({ resource }) => resource === processors[task]), starts[task]];
    const [sender, receiver] = [processors[data.from], processors[data.to]];
    const booked = onBus.get(data.edge);
    if (booked) return [modes[booked.link], booked.start];
    const ideal = modes.filter((_, link) => {
      const { isBus, members } = instance.links[link];
      const isUsable = !isBus && mayTake(instance, data.edge, link);
      return sender !== receiver && isUsable && members[sender] && members[receiver];
    });
    return [ideal.sort((a, b) => a.time - b.time)[0], ends[data.from]];
  });
  return { modes: chosen.map(([mode]) => mode), starts: chosen.map(([, start]) => start) };
}

/**
 * Keeps the modes and each resource's order, and starts everything as early as those allow. The
 * solver's own times hold only to its tolerance, which the judge would not accept.
 */
export function retime(instance: Instance, activities: Activity[], decisions: Decisions): Timing {
  const { taskCount, processorCount } = instance;
  const modes = activities.map(({ data }, at) =>
    data && decisions.modes[data.from]!.resource === decisions.modes[data.to]!.resource
      ? undefined
      : decisions.modes[at],
  );
  const order = orderActivities(instance, activities);
  // Middles differ by more than the tolerance where starts might not.
  const keys = decisions.starts.map((start, at) => start + (modes[at]?.time ?? 0) / 2);
  for (const at of order) {
    for (const earlier of activities[at].after) keys[at] = Math.max(keys[at], keys[earlier]);
  }
  const [starts, ends] = [new Float64Array(order.length), new Float64Array(order.length)];
  const free = new Map<number, number>();
  for (const at of order.sort((a, b) => keys[a] - keys[b])) {
    const [{ after, release }, mode] = [activities[at], modes[at]];
    const ready = after.reduce((last, earlier) => Math.max(last, ends[earlier]), release);
    starts[at] = mode?.holds ? Math.max(ready, free.get(mode.resource) ?? 0) : ready;
    ends[at] = starts[at] + (mode?.time ?? 0);
    if (mode?.holds) free.set(mode.resource, ends[at]);
  }
  return {
    processors: Int32Array.from(modes.slice(0, taskCount), (mode) => mode!.resource),
    starts: starts.slice(0, taskCount),
    ends: ends.slice(0, taskCount),
    transfers: activities.flatMap(({ data }, at) => {
      if (!data || !modes[at]?.holds) return [];
      const link = modes[at].resource - processorCount;
      return [{ edge: data.edge, link, start: starts[at], end: ends[at] }];
    }),
  };
}
