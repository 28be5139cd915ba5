/** Block streams as tile piecing sees them: subtasks cut to the stage length, and edges with one offset each. */
import { InputError } from '@cosyra/core';
import { executionTime, isLater } from '@cosyra/ir';
import type { Application, Platform, Task, TaskGraph } from '@cosyra/ir';
import { Digraph, sum } from '@cosyra/solvers';
import { leastBy, range } from '../range';

export interface Piece {
  name: string;
  task: Task;
  type: number;
  time: number;
}

export interface Reference {
  from: number;
  to: number;
  /** Skewed, so that no component is positive. All zeros within a block. */
  offset: number[];
}

export interface Stream {
  graph: TaskGraph;
  /** The stages in its period. */
  height: number;
  /** The blocks that it must finish in a unit of time. */
  throughput: number;
  /** Each after those that it needs of its own block. */
  pieces: Piece[];
  references: Reference[];
  /** For each axis, by how much it is sheared for each step along the later ones. */
  skews: number[];
}

const MOST_PIECES = 2000;

export function greatestDivisor(one: number, other: number): number {
  return other === 0 ? one : greatestDivisor(other, one % other);
}

export function stageLengthOf({ graphs }: Application): number {
  const unfit = graphs.find(({ period }) => !Number.isInteger(period));
  if (unfit)
    throw new InputError(
      `tile piecing needs a whole number as the 'period' of graph '${unfit.name}'`,
      unfit.location,
    );
  return graphs.map(({ period }) => period!).reduce(greatestDivisor);
}

/** It has at least `leastAxes`, and as many as its longest offset. */
export function readStream(
  graph: TaskGraph,
  library: Platform,
  length: number,
  leastAxes = 1,
): Stream {
  const far = graph.edges.find(({ distance, offsets }) => distance && !offsets);
  const axes = Math.max(
    leastAxes,
    ...graph.edges.flatMap(({ offsets = [] }) => offsets.map((each) => each.length)),
  );
  if (far && axes > 1)
    throw new InputError(
      "in a frame of several dimensions, an edge with a 'distance' needs 'offsets'",
      far.location,
    );
  const pieces = sortTasks(graph).flatMap((task) => cut(task, library, length));
  if (pieces.length > MOST_PIECES || graph.period! / length > MOST_PIECES)
    throw new InputError(
      `stages of ${length}, the periods' greatest common divisor, cut graph '${graph.name}' too finely; round the periods`,
      graph.location,
    );
  const zero = range(axes).map(() => 0);
  const references = graph.edges.flatMap(({ from, to, distance = 0, offsets = [[0 - distance]] }) =>
    offsets.map((offset) => ({
      from: pieces.findLastIndex(({ task }) => task.name === from),
      to: pieces.findIndex(({ task }) => task.name === to),
      offset: zero.map((_, axis) => offset[axis] ?? 0),
    })),
  );
  pieces.forEach(({ task }, to) => {
    if (pieces[to - 1]?.task === task) references.push({ from: to - 1, to, offset: [...zero] });
  });
  const skews = skew(references, axes);
  const throughput = graph.throughput ?? 1 / graph.period!;
  return { graph, height: graph.period! / length, throughput, pieces, references, skews };
}

/** A block's place in the frame. */
export function unskew(block: number[], skews: number[]): number[] {
  return block.map((value, axis) => value - skews[axis] * sum(block.slice(axis + 1)));
}

/** The inverse of `unskew`. */
export function skewPlace(place: number[], skews: number[]): number[] {
  return place.reduceRight<number[]>(
    (later, value, axis) => [value + skews[axis] * sum(later), ...later],
    [],
  );
}

/** The paper allows no positive component. Shearing the frame removes one such as H.264's upper right. */
function skew(references: Reference[], axes: number): number[] {
  const skews = range(axes).map(() => 0);
  for (let axis = axes - 2; axis >= 0; axis--) {
    const rest = (offset: number[]) => sum(offset.slice(axis + 1));
    for (const { offset } of references)
      if (offset[axis] > 0)
        skews[axis] = Math.max(skews[axis], Math.ceil(offset[axis] / -rest(offset)));
    for (const { offset } of references) offset[axis] += skews[axis] * rest(offset);
  }
  return skews;
}

function sortTasks({ tasks, edges }: TaskGraph): Task[] {
  const numbers = new Map(tasks.map(({ name }, at) => [name, at]));
  const within = edges.filter(({ distance }) => !distance);
  const [sources, targets] = (['from', 'to'] as const).map((end) =>
    Int32Array.from(within, (edge) => numbers.get(edge[end])!),
  );
  return Array.from(
    new Digraph(tasks.length, sources, targets).topologicalOrder(),
    (at) => tasks[at],
  );
}

/** The paper has the user fix each subtask's type. Of several, the fastest is taken. */
function cut(task: Task, { processorTypes }: Platform, length: number): Piece[] {
  const times = processorTypes.map((type) =>
    type.limit === 0 ? Infinity : executionTime(task, type),
  );
  const type = leastBy(range(times.length), (at) => times[at])!;
  if (!isLater(times[type], length)) return [{ name: task.name, task, type, time: times[type] }];
  return range(Math.min(MOST_PIECES + 1, Math.ceil(times[type] / length))).map((at) => ({
    name: `${task.name}/${at + 1}`,
    task,
    type,
    time: Math.min(length, times[type] - at * length),
  }));
}
