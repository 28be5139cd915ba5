/**
 * Improves a large schedule one stretch of time after another. A stretch becomes a small instance of
 * its own, between the tasks that feed it, whose times are known, and those that it feeds, whose
 * distances to the end are known. A move then costs the same however large the graph is.
 * There must be no bus, since the small instance would not see the other tasks' transfers.
 */
import { anneal, type Annealing, type Effort } from './anneal';
import type { Decoder } from './decoder';
import { ANY, connect, type Instance, type Neighbours } from './instance';
import { ListDecoder } from './list-decoder';
import type { Solution } from './plan';
import { isBetter } from './score';

/** The least work that is worth spending on each task, and the fewest tasks in a stretch. */
const LEAST_WORK = 1000;
const LEAST_SIZE = 24;
/** How much shorter a stretch is asked to become, in mean task times. */
const AMBITION = 2;

/** Starts from the plan of `forward`. `backward` decodes the mirrored instance. */
export function annealWindows(
  forward: Decoder,
  backward: Decoder,
  annealing: Annealing,
  effort: Effort,
): Solution {
  const { plan, processors, starts, ends, instance } = forward;
  const { taskCount, processorCount } = instance;
  forward.decodeAll();
  plan.sortBy(starts.slice());
  plan.pins.set(processors);
  forward.decodeAll();
  backward.load({ order: plan.order.toReversed(), processors });

  const size = Math.max(LEAST_SIZE, 2 * processorCount);
  const span = Math.min(taskCount, Math.ceil(effort.work / LEAST_WORK));
  const opening = effort.random.below(taskCount - span + 1);
  const work = (effort.work * size) / span;
  let end = opening + 1 + effort.random.below(size);
  for (
    let first = opening;
    first < opening + span && !effort.isStopped();
    first = end, end += size
  ) {
    end = Math.min(end, taskCount);
    const { tasks, window, decoder } = cutOut(forward, backward.starts, first, end);
    const record = decoder.solution();
    const goal = { ...record, makespan: record.makespan - AMBITION * forward.margins.scale };
    const part = { ...effort, work, record: goal, lowerBound: 0 };
    if (annealing.pinning !== 'all') decoder.plan.pins.fill(ANY, ...window);
    const found = anneal(decoder, { ...annealing, window }, part);
    decoder.load(isBetter(record, found) ? record : found);
    for (let at = window[0]; at < window[1]; at++) {
      const inner = decoder.plan.order[at];
      const task = tasks[inner];
      plan.positions[(plan.order[first + at - window[0]] = task)] = first + at - window[0];
      plan.pins[task] = processors[task] = decoder.processors[inner];
      starts[task] = decoder.starts[inner];
      ends[task] = decoder.ends[inner];
    }
  }
  forward.decodeAll();
  return forward.solution();
}

/** A decoder for the positions from `first` up to `end`. Its task t is the whole's `tasks[t]`. */
function cutOut(whole: Decoder, tails: Float64Array, first: number, end: number) {
  const { plan, instance, processors, starts } = whole;
  const { positions } = plan;
  const inside = plan.order.subarray(first, end);
  const edges = edgesAt(instance, inside, (task) => positions[task] >= end);
  const members = new Set([
    ...inside,
    ...edges.sources,
    ...edges.targets,
    ...nearestOnProcessors(whole, first - 1, -1),
    ...nearestOnProcessors(whole, end, 1),
  ]);
  const tasks = Int32Array.from(members).sort((a, b) => positions[a] - positions[b]);
  const numbers = new Map(Array.from(tasks, (task, inner) => [task, inner]));
  const renumber = (list: number[]) => list.map((task) => numbers.get(task)!);
  const gather = (value: (task: number) => number) => Float64Array.from(tasks, value);
  const { typeCount, times } = instance;
  const part: Instance = {
    ...instance,
    taskCount: tasks.length,
    times: new Float64Array(tasks.length * typeCount).map(
      (_, at) => times[tasks[Math.floor(at / typeCount)] * typeCount + (at % typeCount)],
    ),
    given: tasks.map((task) =>
      positions[task] < first || positions[task] >= end ? processors[task] : instance.given[task],
    ),
    releases: gather((task) => (positions[task] < first ? starts : instance.releases)[task]),
    deadlines: gather((task) => instance.deadlines[task]),
    givenLinks: Int32Array.from(edges.numbers, (edge) => instance.givenLinks[edge]),
    ...connect(
      tasks.length,
      Int32Array.from(edges.volumes.keys()),
      renumber(edges.sources),
      renumber(edges.targets),
      edges.volumes,
    ),
    topological: Int32Array.from(tasks.keys()),
  };
  const decoder = new ListDecoder(part, {
    ...whole.margins,
    times: gather((task) => whole.margins.times[task]),
    tails: gather((task) => (positions[task] < end ? whole.margins.tails : tails)[task]),
    dues: gather((task) => whole.margins.dues[task]),
  });
  decoder.load({ order: part.topological, processors: tasks.map((task) => processors[task]) });
  const opening = numbers.get(inside[0])!;
  const window: [number, number] = [opening, opening + inside.length];
  return { tasks, window, decoder };
}

/** The edges into the tasks, and those out of them to a task that `isBeyond` them. */
function edgesAt(
  { inputs, outputs }: Instance,
  tasks: Int32Array,
  isBeyond: (task: number) => boolean,
) {
  const [sources, targets, volumes, numbers]: number[][] = [[], [], [], []];
  function add(source: number, target: number, side: Neighbours, place: number): void {
    sources.push(source);
    targets.push(target);
    volumes.push(side.volumes[place]);
    numbers.push(side.edges[place]);
  }
  for (const task of tasks) {
    for (let edge = inputs.offsets[task]; edge < inputs.offsets[task + 1]; edge++) {
      add(inputs.tasks[edge], task, inputs, edge);
    }
    for (let edge = outputs.offsets[task]; edge < outputs.offsets[task + 1]; edge++) {
      if (isBeyond(outputs.tasks[edge])) add(task, outputs.tasks[edge], outputs, edge);
    }
  }
  return { sources, targets, volumes, numbers };
}

/** For each processor, the first task that occupies it, going from a position in one direction. */
function nearestOnProcessors(decoder: Decoder, position: number, direction: 1 | -1): number[] {
  const { plan, processors, starts, ends, instance } = decoder;
  const nearest = new Array<number>(instance.processorCount).fill(ANY);
  let missing = nearest.length;
  for (let at = position; missing > 0 && at >= 0 && at < plan.order.length; at += direction) {
    const task = plan.order[at];
    if (nearest[processors[task]] !== ANY || ends[task] === starts[task]) continue;
    nearest[processors[task]] = task;
    missing--;
  }
  return nearest.filter((task) => task !== ANY);
}
