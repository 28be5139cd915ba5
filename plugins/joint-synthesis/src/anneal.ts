/** The search that both papers use: a list schedule of an even spread, and then simulated annealing. */
import { CheckError, RANDOM, type Context } from '@cosyra/core';
import { FastRandom } from '@cosyra/solvers';
import type { LatencyModel, Solution } from './model';

export interface AnnealOptions {
  partitioning: number;
  binding: number;
  temperature?: number;
  plateau: number;
  cooling: number;
  moves: number;
  patience: number;
}

export interface Score {
  /** What the search walks on, with any penalty. */
  cost: number;
  /** By how much limits are broken. The result is the point with the least of this, and then of `cost`. */
  excess: number;
}

export interface Goal {
  /** Called on a solution that the model has just bound. */
  score(solution: Solution): Score;
  /** A further kind of move, which gives nothing for the turns that it leaves to the others. */
  move?(solution: Solution, random: FastRandom): Solution | undefined;
}

/** How many moves are looked at to find the first temperature. */
const SAMPLES = 100;

export function annealOptions(
  defaults: Omit<AnnealOptions, 'temperature'>,
): Record<keyof AnnealOptions, object> {
  const share = { type: 'number', minimum: 0, maximum: 1 };
  const count = { type: 'integer', minimum: 0 };
  return {
    partitioning: {
      ...share,
      default: defaults.partitioning,
      description: 'How often a move sends a task to another processor or to hardware.',
    },
    binding: {
      ...share,
      default: defaults.binding,
      description: 'How often a move gives an operation another unit, or a transfer another link.',
    },
    temperature: {
      type: 'number',
      minimum: 0,
      description: 'The first; if absent, the median rise in cost of some sample moves.',
    },
    plateau: {
      ...count,
      minimum: 1,
      default: defaults.plateau,
      description: 'The moves at each temperature.',
    },
    cooling: {
      ...share,
      default: defaults.cooling,
      description: 'Each temperature over the one before.',
    },
    moves: {
      ...count,
      default: defaults.moves,
      description: 'The most in all. With 0, the result is the list schedule.',
    },
    patience: {
      ...count,
      default: defaults.patience,
      description: 'The most moves in a row that bring no gain.',
    },
  };
}

export function temperatureAt(
  move: number,
  first: number,
  { plateau, cooling }: Pick<AnnealOptions, 'plateau' | 'cooling'>,
): number {
  return first * cooling ** Math.floor(move / plateau);
}

/** Leaves the model bound to the best solution, and scored. */
export function anneal(
  model: LatencyModel,
  goal: Goal,
  context: Context<AnnealOptions>,
  start = firstSolution(model),
): Solution {
  const { options } = context;
  const random = new FastRandom(context.service(RANDOM).integer(0, 2 ** 32 - 1));
  const moves = new Moves(model, random, options);
  const visit = (solution: Solution) => {
    const stranded = model.bind(solution);
    const score = goal.score(solution);
    return {
      solution,
      stranded,
      ...score,
      cost: score.cost * (1 + stranded),
      resources: moves.heldResources(),
    };
  };
  const neighbourOf = ({ solution, resources }: ReturnType<typeof visit>) => {
    const next = goal.move?.(solution, random) ?? moves.draw(solution, resources);
    return next && visit(next);
  };
  let current = visit(start);
  let best = current;
  const rises = Array.from(
    { length: options.temperature === undefined ? SAMPLES : 0 },
    () => (neighbourOf(current)?.cost ?? 0) - current.cost,
  )
    .filter((rise) => rise > 0)
    .sort((a, b) => a - b);
  const first = options.temperature ?? rises[rises.length >> 1] ?? current.cost / 100;
  let [move, lastGain] = [0, 0];
  for (; move < options.moves && move - lastGain < options.patience; move++) {
    const next = neighbourOf(current);
    if (!next) continue;
    if ((next.stranded - best.stranded || next.excess - best.excess || next.cost - best.cost) < 0)
      [best, lastGain] = [next, move];
    if (
      next.cost <= current.cost ||
      random.fraction() < Math.exp((current.cost - next.cost) / temperatureAt(move, first, options))
    )
      current = next;
  }
  context.count('moves', move);
  if (best.stranded > 0)
    throw new CheckError(
      'no partition was found in which a link joins every two tasks that exchange data; add a link',
      model.hierarchy.application.graphs[0].location,
    );
  return visit(best.solution).solution;
}

/** Spreads the nodes evenly over their resources, and always starts what can start first, by critical path. */
export function firstSolution(model: LatencyModel): Solution {
  const { nodes, graph, problem } = model.hierarchy;
  const uses = new Map<number, number>();
  const picks = Int32Array.from(nodes, ({ role, choices }) => {
    if (role === 'transfer' || choices.length === 0) return 0;
    const counts = choices.map(({ resource }) => uses.get(resource) ?? 0);
    const pick = counts.indexOf(Math.min(...counts));
    uses.set(choices[pick].resource, counts[pick] + 1);
    return pick;
  });
  model.bind({ order: graph.topologicalOrder(), picks });
  const priorities = graph.longestPathsFrom(
    (node) => model.times[node],
    () => 0,
  );
  const waiting = Int32Array.from(nodes, (_, node) => graph.edgesInto(node).length);
  const readyAt = Float64Array.from(nodes, ({ role, owner }) =>
    role === 'entry' ? problem.release(owner) : 0,
  );
  const freeAt = new Float64Array(model.queues.length);
  const startOf = (node: number) =>
    model.holds(node) ? Math.max(readyAt[node], freeAt[model.chosen[node].resource]) : -1;
  const ready = [...nodes.keys()].filter((node) => waiting[node] === 0);
  const order = picks.map(() => {
    const node = ready.reduce((a, b) =>
      (startOf(a) - startOf(b) || priorities[b] - priorities[a]) <= 0 ? a : b,
    );
    ready.splice(ready.indexOf(node), 1);
    const end = Math.max(startOf(node), readyAt[node]) + model.times[node];
    if (model.holds(node)) freeAt[model.chosen[node].resource] = end;
    for (const edge of graph.edgesFrom(node)) {
      const next = graph.targets[edge];
      readyAt[next] = Math.max(readyAt[next], end);
      if (--waiting[next] === 0) ready.push(next);
    }
    return node;
  });
  return { order, picks };
}

class Moves {
  private readonly jobs: number[];
  private readonly bindables: number[];

  constructor(
    private readonly model: LatencyModel,
    private readonly random: FastRandom,
    private readonly options: AnnealOptions,
  ) {
    const { nodes } = model.hierarchy;
    const open = [...nodes.keys()].filter((node) => nodes[node].choices.length > 1);
    this.jobs = open.filter((node) => nodes[node].role === 'job');
    this.bindables = open.filter((node) => nodes[node].role !== 'job');
  }

  /** For each node as the model is bound, the resource that it holds, or -1. */
  heldResources(): Int32Array {
    const { queues, chosen } = this.model;
    const resources = new Int32Array(chosen.length).fill(-1);
    queues.forEach((queue, resource) => queue.forEach((node) => (resources[node] = resource)));
    return resources;
  }

  /** Nothing if the move is dropped. */
  draw(solution: Solution, resources: Int32Array): Solution | undefined {
    const { partitioning, binding } = this.options;
    const kind = this.random.fraction();
    if (kind < partitioning && this.jobs.length > 0) return this.rebind(solution, this.jobs);
    const bindables =
      kind < partitioning + binding
        ? this.bindables.filter(
            (node) => resources[node] >= 0 || this.model.hierarchy.nodes[node].role === 'transfer',
          )
        : [];
    return bindables.length > 0
      ? this.rebind(solution, bindables)
      : this.exchange(solution, resources);
  }

  private rebind(solution: Solution, among: number[]): Solution {
    const node = among[this.random.below(among.length)];
    const { length } = this.model.hierarchy.nodes[node].choices;
    const picks = solution.picks.slice();
    picks[node] = (picks[node] + 1 + this.random.below(length - 1)) % length;
    return { ...solution, picks };
  }

  /** Puts a node behind the next on its resource, along with all that waits for it. If that is the next itself, there is a cycle. */
  private exchange(solution: Solution, resources: Int32Array): Solution | undefined {
    const { order } = solution;
    const holders = [];
    for (let place = 0; place < order.length; place++)
      if (resources[order[place]] >= 0) holders.push(place);
    if (holders.length < 2) return undefined;
    const from = holders[this.random.below(holders.length)];
    const shared = resources[order[from]];
    const [behind, ahead, blocked] = [new Set([order[from]]), [] as number[], new Set<number>()];
    for (const node of order.subarray(from + 1)) {
      const waits =
        blocked.has(resources[node]) ||
        this.model.hierarchy.predecessors[node].some((before) => behind.has(before));
      if (resources[node] === shared) {
        if (waits) return undefined;
        const changed = order.slice();
        changed.set([...ahead, node, ...behind], from);
        return { ...solution, order: changed };
      }
      if (!waits) ahead.push(node);
      else behind.add(node);
      if (waits && resources[node] >= 0) blocked.add(resources[node]);
    }
    return undefined;
  }
}
