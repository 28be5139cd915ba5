/**
 * Ku and De Micheli, "Relative Scheduling Under Timing Constraints". An action of unknown delay is
 * an anchor, and the others get offsets from the anchor before them. A maximum is well posed only if
 * no anchor lies between its ends; where moving the earlier end behind the anchor mends that, it moves.
 */
import { CheckError } from '@cosyra/core';
import { actionsIn, type Location, type Problem, type TimingConstraint } from '@cosyra/ir';
import { DifferenceConstraints, type Difference } from '@cosyra/solvers';
import type { SequencingGraph, Vertex } from './graph';

interface Edge extends Difference {
  /** Whether `to` comes after `from` has ended. */
  isForward: boolean;
  constraint?: TimingConstraint;
}

export interface Offset {
  vertex: Vertex;
  /** How many barriers come before it, and its cycle if every anchor takes no time. */
  segment: number;
  cycle: number;
}

/** It runs alone. A call is one too, since its timed actions cannot be folded into a cycle. */
export function isBarrier({ action, slots }: Vertex): boolean {
  return slots > 1 || (slots === 1 && actionsIn(action).some(({ kind }) => kind === 'call'));
}

export class OffsetFinder {
  private readonly vertices: Vertex[];
  private readonly edges: Edge[] = [];

  constructor(
    private readonly graph: SequencingGraph,
    constraints: TimingConstraint[],
  ) {
    const vertices = (this.vertices = graph.vertices);
    const numbers = new Map(vertices.map((vertex, at) => [vertex, at]));
    vertices.forEach(({ ancestors }, to) => {
      for (const ancestor of ancestors)
        this.edges.push({ from: numbers.get(ancestor)!, to, gap: 0, isForward: true });
    });
    for (const constraint of constraints) this.edges.push(this.edgeOf(constraint, numbers));
  }

  /** In the order in which to run them. */
  find(): Offset[] {
    const { vertices } = this;
    const ranks = this.solve((edge) => (edge.isForward ? 1 : undefined));
    const byRank = [...vertices.keys()].sort(
      (left, right) => ranks[left] - ranks[right] || left - right,
    );
    const barriers = byRank.filter((at) => isBarrier(vertices[at]));
    barriers.slice(1).forEach((to, at) => this.order(barriers[at], to));

    const anchors = barriers.filter((at) => vertices[at].slots === Infinity);
    const anchorsBefore = this.solve(
      (edge) => Number(edge.isForward && anchors.includes(edge.from)),
      true,
    );
    anchorsBefore.forEach((count, at) => count > 0 && this.order(anchors[count - 1], at));
    const segments = this.solve((edge) =>
      edge.isForward ? Number(barriers.includes(edge.from)) : undefined,
    );
    segments.forEach((segment, at) => {
      const next = barriers[segment];
      if (next !== undefined && next !== at) this.order(at, next);
      if (segment > 0) this.order(barriers[segment - 1], at);
    });

    const cycles = this.solve((edge) =>
      edge.constraint ? edge.gap : this.gapOf(edge, anchorsBefore),
    );
    const key = (at: number): number[] => [
      segments[at],
      Number(barriers.includes(at)),
      cycles[at],
      ranks[at],
      at,
    ];
    const compare = (left: number, right: number): number =>
      key(left)
        .map((part, at) => part - key(right)[at])
        .find(Boolean) ?? 0;
    return [...vertices.keys()]
      .sort(compare)
      .map((at) => ({ vertex: vertices[at], segment: segments[at], cycle: cycles[at] }));
  }

  private order(from: number, to: number): void {
    this.edges.push({ from, to, gap: 0, isForward: true });
  }

  /** A rate is one on the length of the whole body. */
  private edgeOf(constraint: TimingConstraint, numbers: Map<Vertex, number>): Edge {
    const { bound, from, to, cycles } = constraint;
    const [start, end] =
      to === undefined
        ? [0, numbers.size - 1]
        : [from, to].map((tag) => numbers.get(this.graph.tags.get(tag)!)!);
    const gap = to === undefined ? cycles - 1 : cycles;
    return bound === 'least'
      ? { from: start, to: end, gap, isForward: gap > 0, constraint }
      : { from: end, to: start, gap: -gap, isForward: false, constraint };
  }

  /** A barrier starts in a cycle that is under way, and takes those after it. After an anchor a new cycle begins anyway. */
  private gapOf({ from, to }: Edge, anchorsBefore: number[]): number {
    const [first, second] = [this.vertices[from], this.vertices[to]];
    if (first.slots === Infinity) return 0;
    const collides =
      first.slots > 0 &&
      second.slots === 1 &&
      !isBarrier(second) &&
      anchorsBefore[from] === anchorsBefore[to];
    return (isBarrier(first) ? first.slots : 0) + Number(collides);
  }

  private solve(gapOf: (edge: Edge) => number | undefined, isAboutAnchors = false): number[] {
    const edges = this.edges.flatMap((edge) => {
      const gap = gapOf(edge);
      return gap === undefined ? [] : { ...edge, gap };
    });
    const system = new DifferenceConstraints(this.vertices.length, edges);
    const ring = system.solve();
    if (ring) throw this.conflict(ring, isAboutAnchors);
    return system.values;
  }

  private conflict(ring: Edge[], isAboutAnchors: boolean): CheckError {
    const constraints = ring.flatMap(({ constraint }) => constraint ?? []);
    const culprit = constraints.find(({ bound }) => bound === 'most') ?? constraints[0];
    const excess = ring.reduce((sum, { gap }) => sum + gap, 0);
    const advice = isAboutAnchors
      ? 'a statement of unknown delay lies between its ends'
      : culprit.bound === 'most'
        ? `the statements between need ${culprit.cycles + excess} cycles`
        : 'it asks for an order that the statements cannot have';
    return new CheckError(
      `this timing constraint cannot hold: ${advice}`,
      culprit.location,
      ring.flatMap((edge) => this.explain(edge, isAboutAnchors)),
    );
  }

  private explain({ from, to, gap, constraint }: Edge, isAboutAnchors: boolean): Problem[] {
    if (constraint) {
      const span =
        constraint.to === undefined
          ? `between starts of ${constraint.from}`
          : `from ${constraint.from} to ${constraint.to}`;
      return [
        {
          message: `at ${constraint.bound} ${constraint.cycles} cycles may pass ${span}`,
          location: constraint.location,
        },
      ];
    }
    const [location, next]: (Location | undefined)[] = [from, to].map(
      (at) => this.vertices[at].action.location,
    );
    const delay =
      gap === 0 ? '' : isAboutAnchors ? ', and its delay is unknown' : ', by a cycle or more';
    return location
      ? [
          {
            message: `this comes before ${next ? `line ${next.line}` : 'the end'}${delay}`,
            location,
          },
        ]
      : [];
  }
}
