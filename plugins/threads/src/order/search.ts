/**
 * Puts operations in a row that keeps their timing constraints, after Gupta and De Micheli,
 * "Constrained Software Synthesis for Embedded Applications".
 */
import { pausesFor, type OperationSequence, type SequenceBound } from '@cosyra/ir';
import { DifferenceConstraints, type Difference } from '@cosyra/solvers';

type Edge = Difference & { bound?: SequenceBound };

export class OrderSearch {
  /** How many candidates have been tried. */
  steps = 0;
  /** It ran out of steps, so that having found nothing proves nothing. */
  hasGivenUp = false;
  private readonly edges: Edge[];

  constructor(
    private readonly sequence: OperationSequence,
    private readonly mostSteps = Infinity,
  ) {
    const { operations, bounds } = sequence;
    const source = operations.length;
    this.edges = [
      ...operations.flatMap(({ after }, to) =>
        after.length > 0
          ? after.map((from) => this.behind(from, to))
          : { from: source, to, gap: 0 },
      ),
      ...bounds.map((bound): Edge => {
        const { from = source, to, cycles } = bound;
        return bound.bound === 'least'
          ? { from, to, gap: cycles, bound }
          : { from: to, to: from, gap: -cycles, bound };
      }),
    ];
  }

  /** The bounds on a cycle of positive length, which no order and no number of processors could keep. */
  contradiction(): SequenceBound[] | undefined {
    const system = new DifferenceConstraints(this.sequence.operations.length + 1, this.edges);
    return system.solve()?.flatMap(({ bound }) => bound ?? []);
  }

  /** Takes the most urgent operation that leaves the constraints consistent, and never goes back. */
  byUrgency(): number[] | undefined {
    const { operations, bounds } = this.sequence;
    // All that are ready are then equally urgent, and the source's order decides.
    if (bounds.length === 0) return operations.map((_, at) => at);
    const order: number[] = [];
    for (let labels = this.labelsAfter(order); labels;) {
      if (order.length === operations.length) return pausesFor(this.sequence, order) && order;
      const candidates = this.readyAfter(order).sort((one, other) => labels![one] - labels![other]);
      labels = undefined;
      for (const candidate of candidates) {
        this.steps++;
        if (!(labels = this.labelsAfter([...order, candidate]))) continue;
        order.push(candidate);
        break;
      }
    }
    return undefined;
  }

  /** Every order that keeps the constraints, by backtracking. `rank` says which candidates to try first. */
  *orders(rank: (candidate: number, order: number[]) => number = () => 0): Generator<number[]> {
    const { operations, bounds } = this.sequence;
    const order: number[] = [];
    const candidates = (): number[] =>
      this.readyAfter(order)
        .map((each) => ({ each, rank: rank(each, order) }))
        .sort((one, other) => one.rank - other.rank)
        .map(({ each }) => each);
    for (const stack = [candidates()]; stack.length > 0;) {
      order.length = stack.length - 1;
      const candidate = stack.at(-1)!.shift();
      if (candidate === undefined) {
        stack.pop();
        continue;
      }
      if ((this.hasGivenUp = ++this.steps > this.mostSteps)) return;
      order.push(candidate);
      if (bounds.length > 0 && !this.labelsAfter(order)) continue;
      if (order.length < operations.length) stack.push(candidates());
      else if (pausesFor(this.sequence, order)) yield [...order];
    }
  }

  /** With the best delays, so that what fails here fails with any. */
  private behind(from: number, to: number): Edge {
    return { from, to, gap: this.sequence.operations[from].best };
  }

  private readyAfter(order: number[]): number[] {
    const placed = new Set(order);
    return this.sequence.operations.flatMap(({ after }, at) =>
      !placed.has(at) && after.every((other) => placed.has(other)) ? at : [],
    );
  }

  /** The earliest starts if the row begins so, unless the constraints then contradict one another. */
  private labelsAfter(order: number[]): number[] | undefined {
    const { operations } = this.sequence;
    const placed = new Set(order);
    const rest = order.length > 0 ? [...operations.keys()].filter((at) => !placed.has(at)) : [];
    const system = new DifferenceConstraints(operations.length + 1, [
      ...this.edges,
      ...order.slice(1).map((to, at) => this.behind(order[at], to)),
      ...rest.map((to) => this.behind(order.at(-1)!, to)),
    ]);
    return system.solve() ? undefined : system.values;
  }
}
