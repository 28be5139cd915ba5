/** Sets of solutions with several costs, all to be minimised. */

export interface Rated {
  costs: readonly number[];
}

/** No worse in any cost, and better in one. */
export function dominates({ costs }: Rated, other: Rated): boolean {
  return (
    costs.every((cost, at) => cost <= other.costs[at]) &&
    costs.some((cost, at) => cost < other.costs[at])
  );
}

/** Those that nothing dominates, by their first cost. With `distinct`, one stands for all of equal costs. */
export function paretoFront<Solution extends Rated>(
  solutions: Iterable<Solution>,
  distinct = true,
): Solution[] {
  const compare = (left: Rated, right: Rated): number =>
    left.costs.map((cost, at) => cost - right.costs[at]).find(Boolean) ?? 0;
  const front: Solution[] = [];
  for (const solution of [...solutions].sort(compare)) {
    if (distinct && front.length > 0 && compare(front.at(-1)!, solution) === 0) continue;
    if (!front.some((other) => dominates(other, solution))) front.push(solution);
  }
  return front;
}

/** For two costs: the share of the box from 0 to `reference` that the solutions dominate. */
export function hypervolume(
  solutions: Iterable<Rated>,
  [width, height]: readonly number[],
): number {
  let [area, ceiling] = [0, height];
  for (const { costs } of paretoFront(solutions)) {
    if (costs[0] >= width || costs[1] >= ceiling) continue;
    area += (width - costs[0]) * (ceiling - costs[1]);
    ceiling = costs[1];
  }
  return area / (width * height) || 0;
}

/**
 * The archive of Zitzler, Laumanns and Thiele, "SPEA2: Improving the Strength Pareto Evolutionary
 * Algorithm", with each member's fitness; lower is better. Distances are over costs scaled to their ranges.
 */
export function strengthArchive<Solution extends Rated>(
  all: Solution[],
  size: number,
): { solution: Solution; fitness: number }[] {
  const strengths = all.map((solution) => all.filter((other) => dominates(solution, other)).length);
  const ranges = all[0].costs.map(
    (_, at) =>
      Math.max(...all.map(({ costs }) => costs[at])) -
        Math.min(...all.map(({ costs }) => costs[at])) || 1,
  );
  const gapsOf = (solution: Rated, others: Rated[]): number[] =>
    others
      .map((other) =>
        Math.hypot(...ranges.map((range, at) => (solution.costs[at] - other.costs[at]) / range)),
      )
      .sort((left, right) => left - right);
  const rank = Math.min(all.length - 1, Math.floor(Math.sqrt(all.length)));
  const ranked = all
    .map((solution) => {
      const raw = all.reduce(
        (sum, other, at) => (dominates(other, solution) ? sum + strengths[at] : sum),
        0,
      );
      return { solution, fitness: raw + 1 / (gapsOf(solution, all)[rank] + 2) };
    })
    .sort((left, right) => left.fitness - right.fitness);
  const archive = ranked.filter(({ fitness }, at) => fitness < 1 || at < size);
  while (archive.length > size) {
    const members = archive.map(({ solution }) => solution);
    const gaps = members.map((member) => gapsOf(member, members));
    const isCloser = (one: number[], other: number[]): boolean =>
      (one.map((gap, at) => gap - other[at]).find(Boolean) ?? 0) < 0;
    archive.splice(
      gaps.reduce((crowded, own, at) => (isCloser(own, gaps[crowded]) ? at : crowded), 0),
      1,
    );
  }
  return archive;
}
