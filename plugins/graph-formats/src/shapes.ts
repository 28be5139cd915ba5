/** Random precedence graphs of a given number of tasks. */
import type { Random } from '@cosyra/core';

export interface Skeleton {
  count: number;
  edges: { from: number; to: number; when?: string }[];
  joins?: Set<number>;
}

export interface ShapeOptions {
  /** The mean number of tasks side by side. */
  width: number;
  forks: number;
  outcomes: number;
  edges?: number;
}

type Shape = (count: number, random: Random, options: ShapeOptions) => Skeleton;

/** Each task needs one to three of the layer before. */
export const layered: Shape = (count, random, { width }) => {
  const edges: Skeleton['edges'] = [];
  for (let [before, first] = [0, 0]; first < count;) {
    const end = Math.min(
      count,
      first + random.integer(Math.ceil(width / 2), Math.floor(1.5 * width)),
    );
    for (let to = first; to < end && first > 0; to++) {
      const inputs = Array.from({ length: random.integer(1, 3) }, () =>
        random.integer(before, first - 1),
      );
      for (const from of new Set(inputs)) edges.push({ from, to });
    }
    [before, first] = [first, end];
  }
  return { count, edges };
};

/** Each task needs some earlier one, and further edges lead forwards between any two. */
export const uniform: Shape = (count, random, { edges: wanted = Math.round(1.5 * count) }) => {
  const pairs = new Set<number>();
  const join = (to: number) => pairs.add(random.integer(0, to - 1) * count + to);
  for (let to = 1; to < count && pairs.size < wanted; to++) join(to);
  while (pairs.size < Math.min(wanted, (count * (count - 1)) / 2))
    join(random.integer(1, count - 1));
  return {
    count,
    edges: [...pairs].map((pair) => ({ from: Math.floor(pair / count), to: pair % count })),
  };
};

/** Each new task divides an edge, or goes beside the last task that did. */
export const seriesParallel: Shape = (count, random) => {
  const edges = count > 1 ? [{ from: 0, to: 1 }] : [];
  for (let task = 2; task < count;) {
    const edge = edges[random.integer(0, edges.length - 1)];
    const { from, to } = edge;
    const end = Math.min(count, task + random.integer(1, 3));
    edge.to = task;
    for (edges.push({ from: task++, to }); task < end; task++)
      edges.push({ from, to: task }, { from: task, to });
  }
  return { count, edges };
};

/** Stages of parallel tasks, with one task between each two. */
export const forkJoin: Shape = (count, random, { width }) => {
  const edges: Skeleton['edges'] = [];
  for (let fork = 0; fork < count - 1;) {
    let join = fork + 1 + random.integer(Math.ceil(width / 2), Math.floor(1.5 * width));
    if (join >= count - 2) join = count - 1;
    if (join === fork + 1) edges.push({ from: fork, to: join });
    for (let task = fork + 1; task < join; task++)
      edges.push({ from: fork, to: task }, { from: task, to: join });
    fork = join;
  }
  return { count, edges };
};

/** Tasks grow into chains, parallel blocks and conditional ones, so branches nest properly. */
export const conditional: Shape = (count, random, { forks, outcomes }) => {
  const outputs: { to: number; when?: string }[][] = [[]];
  const joins = new Set<number>();
  while (outputs.length < count) {
    const forksLeft = forks - joins.size;
    const spare = count - outputs.length - 3 * forksLeft;
    const isFork = forksLeft > 0 && random.integer(0, spare) <= 2 * forksLeft;
    const branches = isFork
      ? random.integer(2, Math.min(outcomes, 2 + spare))
      : spare >= 3 && random.integer(0, 1)
        ? 2
        : 0;
    const task = random.integer(0, outputs.length - 1);
    const last = outputs.push(outputs[task]) - 1;
    outputs[task] = branches === 0 ? [{ to: last }] : [];
    for (let branch = 0; branch < branches; branch++) {
      outputs[task].push({
        to: outputs.push([{ to: last }]) - 1,
        ...(isFork && { when: `c${branch}` }),
      });
    }
    if (isFork) joins.add(last);
  }
  return {
    count,
    edges: outputs.flatMap((edges, from) => edges.map((edge) => ({ from, ...edge }))),
    joins,
  };
};
