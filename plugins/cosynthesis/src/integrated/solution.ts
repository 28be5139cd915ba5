/** The decisions of the integrated program, and their way to and from the shared model. */
import type { Candidate } from '@cosyra/architecture';
import { transferTime, type Implementation, type Link, type ResourceGraph } from '@cosyra/ir';
import { taskEntry, transferEntry, type Transfer } from '@cosyra/timetable';
import type { Instance, Mode } from './instance';

export interface Binding {
  /** For each task. */
  modes: Mode[];
  /** The edges that take the system bus. Any other between two processors takes their local bus. */
  onSystemBus: Set<number>;
}

export interface Solution extends Binding {
  starts: number[];
  /** By edge, for those on the system bus. */
  departures: Map<number, number>;
}

export function pairOf({ problem }: Instance, { modes }: Binding, edge: number): [number, number] {
  const { from, to } = problem.endsOf(edge);
  return [modes[from].host, modes[to].host].sort((a, b) => a - b) as [number, number];
}

/** How long an edge's data travels. */
export function delayOf(instance: Instance, binding: Binding, edge: number): number {
  const [first, second] = pairOf(instance, binding, edge);
  const volume = instance.problem.volumes[edge];
  if (first === second || volume === 0) return 0;
  return transferTime(
    volume,
    (binding.onSystemBus.has(edge) ? instance.system : instance.local)!.type,
  );
}

export function writeSolution(
  instance: Instance,
  solution: Solution,
): [ResourceGraph, Implementation] {
  const { problem, platform, system, local, types, period } = instance;
  const { modes, starts, departures, onSystemBus } = solution;
  const links = new Map<string, Link>();
  if (system)
    links.set(
      'system',
      system.isGiven ? system.link : { ...system.link, connects: usersOf(instance, solution) },
    );
  const transfers = instance.messages.flatMap((edge) => {
    const pair = pairOf(instance, solution, edge);
    if (pair[0] === pair[1]) return [];
    const key = onSystemBus.has(edge) ? 'system' : pair.join();
    if (!links.has(key)) {
      const type = local!.type.name;
      links.set(key, {
        name: `${type}-${links.size}`,
        type,
        connects: pair.map((host) => problem.processors[host]),
      });
    }
    const { from } = problem.endsOf(edge);
    const start = departures.get(edge) ?? starts[from] + modes[from].time;
    const transfer: Transfer = {
      edge,
      link: 0,
      start,
      end: start + delayOf(instance, solution, edge),
    };
    return transferEntry(problem, transfer, links.get(key)!.name);
  });
  const tasks = modes.map(({ host, level, time }, task) => ({
    ...taskEntry(problem, task, host, starts[task], starts[task] + time),
    ...(level > 0 && { level: types[host].levels![level].name }),
  }));
  return [
    {
      processors: platform.processors,
      links: [...links.values()].filter(({ connects }) => connects?.length !== 0),
    },
    { period, tasks, ...(transfers.length > 0 && { transfers }) },
  ];
}

function usersOf(instance: Instance, binding: Binding): string[] {
  const hosts = new Set(
    [...binding.onSystemBus].flatMap((edge) => pairOf(instance, binding, edge)),
  );
  return instance.problem.processors.filter((_, host) => hosts.has(host));
}

/** Reads a heuristic's design, with like processors renumbered by first use. Nothing if it has no place in the program. */
export function readCandidate(
  instance: Instance,
  { architecture, evaluation }: Candidate,
): Solution | undefined {
  const { problem, system, isOpen } = instance;
  const hostOf = new Map<string, number>();
  const modes = evaluation.tasks.map(({ resource, level }, task) => {
    const { type } = architecture.processors.find(({ name }) => name === resource)!;
    const taken = [...hostOf.values()];
    const host = isOpen
      ? problem.typeOf.findIndex((each, at) => each === type && !taken.includes(at))
      : problem.processors.indexOf(resource);
    if (!hostOf.has(resource)) hostOf.set(resource, host);
    return instance.modes[task].find(
      (mode) => mode.host === hostOf.get(resource) && mode.level === level,
    )!;
  });
  if (!modes.every(Boolean)) return undefined;
  const departures = new Map<number, number>();
  for (const { edge, resource, start } of evaluation.transfers) {
    const { type } = architecture.links.find(({ name }) => name === resource)!;
    if (type === system?.type.name) departures.set(problem.edges.indexOf(edge), start);
  }
  return {
    modes,
    starts: evaluation.tasks.map(({ start }) => start),
    departures,
    onSystemBus: new Set(departures.keys()),
  };
}
