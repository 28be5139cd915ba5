/**
 * Finds the shape of a large graph: a point for each core, whose distances resemble the graph's.
 * It follows Brandes and Pich, "Eigensolver Methods for Progressive Multidimensional Scaling of
 * Large Data". Volumes play no part, since they would only bend the shape.
 */
import type { FastRandom } from '@cosyra/solvers';
import { listOf, type Problem } from './problem';

/** By axis, then by core. */
export type Points = Float64Array[];

const PIVOTS = 48;
const POWER_STEPS = 60;
const ANGLES = 30;
const MOST_SMOOTHING_WORK = 3e7;

/** The axes come longest first. */
export function embed(problem: Problem, dimensions: number, random: FastRandom): Points {
  const columns = centredDistances(problem, random);
  const points = principalAxes(columns, dimensions, random).map((direction) => {
    const axis = new Float64Array(problem.coreCount);
    columns.forEach((column, pivot) => addScaled(axis, column, direction[pivot]));
    const smoothed = lowPass(problem, axis);
    const scale = dot(axis, axis) ** 0.25 / Math.sqrt(dot(smoothed, smoothed));
    return smoothed.map((value) => (Number.isFinite(scale) ? value * scale : 0));
  });
  for (let round = 0; round < 2 * dimensions - 3; round++) {
    for (let first = 0; first < dimensions; first++) {
      for (let second = first + 1; second < dimensions; second++)
        align(problem, points[first], points[second]);
    }
  }
  return points.sort((left, right) => dot(right, right) - dot(left, left));
}

export function dot(left: Float64Array, right: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < left.length; at++) sum += left[at] * right[at];
  return sum;
}

function addScaled(target: Float64Array, source: Float64Array, factor: number): void {
  for (let at = 0; at < target.length; at++) target[at] += factor * source[at];
}

/** For each pivot, the squared distance to every core, with the means of rows and columns taken out. */
function centredDistances(problem: Problem, random: FastRandom): Float64Array[] {
  const { coreCount } = problem;
  const nearest = new Float64Array(coreCount).fill(Infinity);
  const means = new Float64Array(coreCount);
  let pivot = random.below(coreCount);
  const columns = Array.from({ length: Math.min(PIVOTS, coreCount) }, () => {
    const squares = hopsFrom(problem, pivot).map((hops) => hops * hops);
    for (let core = 0; core < coreCount; core++)
      nearest[core] = Math.min(nearest[core], squares[core]);
    // The next is far from all before it, so that they cover the graph evenly.
    pivot = nearest.reduce(
      (best, value, core) => (value > nearest[best] ? core : best),
      random.below(coreCount),
    );
    const mean = squares.reduce((sum, value) => sum + value) / coreCount;
    return squares.map((value) => value - mean);
  });
  for (const column of columns) addScaled(means, column, 1 / columns.length);
  for (const column of columns) addScaled(column, means, -1);
  return columns;
}

/** Cores that cannot be reached lie just beyond the farthest that can. */
function hopsFrom(
  { coreCount, partners: { starts, items } }: Problem,
  start: number,
): Float64Array {
  const hops = new Float64Array(coreCount).fill(-1);
  const queue = [start];
  hops[start] = 0;
  for (const core of queue) {
    for (let at = starts[core]; at < starts[core + 1]; at++) {
      if (hops[items[at]] >= 0) continue;
      hops[items[at]] = hops[core] + 1;
      queue.push(items[at]);
    }
  }
  const beyond = hops[queue.at(-1)!] + 1;
  return hops.map((value) => (value < 0 ? beyond : value));
}

/** The leading eigenvectors of the columns' products with one another, by power iteration. */
function principalAxes(columns: Float64Array[], count: number, random: FastRandom): Float64Array[] {
  const products = columns.map((column) =>
    Float64Array.from(columns, (other) => dot(column, other)),
  );
  const axes: Float64Array[] = [];
  while (axes.length < count) {
    let vector = Float64Array.from(columns, () => random.fraction() - 0.5);
    for (let step = 0; step < POWER_STEPS; step++) {
      vector = vector.map((_, row, last) => dot(products[row], last));
      for (const axis of axes) addScaled(vector, axis, -dot(vector, axis));
      const length = Math.sqrt(dot(vector, vector)) || 1;
      vector = vector.map((value) => value / length);
    }
    axes.push(vector);
  }
  return axes;
}

/**
 * Counting hops rounds a graph's corners. Diffusion damps what varies faster than the axis itself,
 * and so draws it towards an eigenvector of the Laplacian, whose lines are straight. Momentum makes
 * the steps grow with the graph's width, where they would grow with its area.
 */
function lowPass({ partners: { starts, items } }: Problem, start: Float64Array): Float64Array {
  const axis = start.slice();
  const pulls = new Float64Array(axis.length);
  const speeds = new Float64Array(axis.length);
  const findPulls = (): void => {
    for (let core = 0; core < axis.length; core++) {
      let pull = 0;
      for (let at = starts[core]; at < starts[core + 1]; at++) pull += axis[items[at]] - axis[core];
      pulls[core] = pull;
    }
  };
  findPulls();
  const rate =
    1 / (1 + start.reduce((most, _, core) => Math.max(most, starts[core + 1] - starts[core]), 0));
  const friction = Math.min(1, 4 * Math.sqrt((-rate * dot(axis, pulls)) / dot(axis, axis)));
  for (
    let steps = Math.min(12 / friction, MOST_SMOOTHING_WORK / items.length);
    steps > 0;
    steps--
  ) {
    for (let core = 0; core < axis.length; core++)
      axis[core] += speeds[core] = (1 - friction) * speeds[core] + rate * pulls[core];
    findPulls();
  }
  return axis;
}

/** Turns two axes until the flows run along them, as links do. */
function align({ coreCount, partners }: Problem, xs: Float64Array, ys: Float64Array): void {
  const spans: number[] = [];
  for (let core = 0; core < coreCount; core++) {
    for (const other of listOf(partners, core))
      if (other > core) spans.push(xs[core] - xs[other], ys[core] - ys[other]);
  }
  const lengthAt = (angle: number): number => {
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    let sum = 0;
    for (let at = 0; at < spans.length; at += 2) {
      sum +=
        Math.abs(cosine * spans[at] - sine * spans[at + 1]) +
        Math.abs(sine * spans[at] + cosine * spans[at + 1]);
    }
    return sum;
  };
  let best = 0;
  for (const range of [Math.PI / 2, Math.PI / ANGLES]) {
    const angles = Array.from(
      { length: ANGLES },
      (_, step) => best + range * (step / ANGLES - 0.5),
    );
    const lengths = angles.map(lengthAt);
    best = angles[lengths.indexOf(Math.min(...lengths))];
  }
  const [cosine, sine] = [Math.cos(best), Math.sin(best)];
  xs.forEach(
    (x, core) =>
      ([xs[core], ys[core]] = [cosine * x - sine * ys[core], sine * x + cosine * ys[core]]),
  );
}
