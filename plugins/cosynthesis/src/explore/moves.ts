/** Random changes to a plan. Each gives nothing where it does not apply. */
import { processorPrice } from '@cosyra/ir';
import type { FastRandom } from '@cosyra/solvers';
import type { Decoder } from './decoder';
import type { Plan, Space } from './space';
import { isInStock, sell } from './wiring';

type Move = (plan: Plan) => Plan | undefined;

const MOST_DRAWS = 20;

export class Moves {
  private readonly all: Move[];

  constructor(
    private readonly space: Space,
    private readonly decoder: Decoder,
    private readonly random: FastRandom,
  ) {
    const hasLevels = space.ways.some((ways) => ways.some(({ length }) => length > 1));
    const shares: [Move, number][] = [
      [this.moveTask, 6],
      [this.swapTasks, 4],
      [this.relieve, 3],
      [this.reorder, 4],
      [this.release, 1],
      [(plan) => ({ ...plan, packs: !plan.packs }), 1],
      [this.changeLevel, hasLevels ? 7 : 0],
      [this.changeLevels, hasLevels ? 1 : 0],
      [this.buy, space.isOpen ? 1 : 0],
      [this.retype, space.isOpen ? 1 : 0],
      [this.shrink, space.isOpen ? 1 : 0],
      [this.rewire, space.linkStock.some((stock) => stock > 0) ? 3 : 0],
    ];
    this.all = shares.flatMap(([move, share]) => new Array<Move>(share).fill(move.bind(this)));
  }

  /** One move or, less and less often, several. */
  change(given: Plan): Plan {
    let plan = given;
    for (let draw = 0; draw < MOST_DRAWS; draw++) {
      const next = this.pick(this.all)(plan);
      if (!next) continue;
      plan = next;
      if (plan.mapping.includes(-1) || this.random.fraction() < 0.55) break;
    }
    return plan;
  }

  /** Sells a processor or two, and may buy a cheaper one. */
  shrink(given: Plan): Plan | undefined {
    const { space, random } = this;
    const plan = this.withoutIdle(given);
    const sold = [0, 0]
      .slice(random.below(4) > 0 ? 1 : 0)
      .map(() => random.below(plan.hosts.length));
    const priceOf = (type: number) => processorPrice(space.types[type]);
    const refund = [...new Set(sold)].reduce((all, host) => all + priceOf(plan.hosts[host]), 0);
    let next = sell(plan, (host) => sold.includes(host));
    const cheaper = this.typesInStock(next).filter((type) => priceOf(type) < refund);
    if (cheaper.length > 0 && random.below(3) > 0)
      next = { ...next, hosts: [...next.hosts, this.pick(cheaper)] };
    return random.below(2) ? next : { ...next, mapping: next.mapping.map(() => -1) };
  }

  private pick<Item>(items: ArrayLike<Item>): Item {
    return items[this.random.below(items.length)];
  }

  private anyTask(): number {
    return this.random.below(this.space.ways.length);
  }

  private tasksOn({ mapping }: Plan, host: number): number[] {
    return [...mapping.keys()].filter((task) => mapping[task] === host);
  }

  private withoutIdle(plan: Plan): Plan {
    return sell(plan, (host) => !plan.mapping.includes(host));
  }

  private typesInStock({ hosts }: Plan): number[] {
    return this.space.types.flatMap(({ kind, limit = Infinity }, type) =>
      hosts.filter((each) => each === type).length <
      Math.min(limit, kind === 'hardware' ? 1 : limit)
        ? type
        : [],
    );
  }

  private assign(plan: Plan, task: number, host: number): Plan | undefined {
    if (host === plan.mapping[task] || !this.space.canRun(plan, task, host)) return undefined;
    return { ...plan, mapping: plan.mapping.with(task, host) };
  }

  /** To any processor, or to that of a neighbour. */
  private moveTask(plan: Plan, task = this.anyTask()): Plan | undefined {
    const { graph } = this.space;
    const [edges, ends] = this.random.below(2)
      ? [graph.edgesInto(task), graph.sources]
      : [graph.edgesFrom(task), graph.targets];
    const host =
      edges.length > 0 && this.random.below(2)
        ? plan.mapping[ends[this.pick(edges)]]
        : this.random.below(plan.hosts.length);
    return this.assign(plan, task, host);
  }

  private swapTasks(plan: Plan, task = this.anyTask(), other = this.anyTask()): Plan | undefined {
    const next = this.assign(plan, task, plan.mapping[other]);
    return next && this.assign(next, other, plan.mapping[task]);
  }

  /** Takes work from the busiest processor. */
  private relieve(plan: Plan): Plan | undefined {
    const loads = this.decoder.loadsOf(plan);
    const task = this.pick(this.tasksOn(plan, loads.indexOf(Math.max(...loads))));
    if (task === undefined) return undefined;
    return this.random.below(2) ? this.moveTask(plan, task) : this.swapTasks(plan, task);
  }

  /** Moves a task to anywhere between its predecessors and its successors. */
  private reorder(plan: Plan): Plan | undefined {
    const { precedence } = this.space.survey;
    const from = this.random.below(plan.order.length);
    const task = plan.order[from];
    const order = plan.order.toSpliced(from, 1);
    let [low, high] = [0, order.length];
    for (const edge of precedence.edgesInto(task))
      low = Math.max(low, order.indexOf(precedence.sources[edge]) + 1);
    for (const edge of precedence.edgesFrom(task))
      high = Math.min(high, order.indexOf(precedence.targets[edge]));
    const to = low + this.random.below(high - low + 1);
    return to === from ? undefined : { ...plan, order: order.toSpliced(to, 0, task) };
  }

  /** Has the decoder place the tasks from some point of the order on. */
  private release(plan: Plan): Plan {
    const mapping = [...plan.mapping];
    for (const task of plan.order.slice(this.anyTask())) mapping[task] = -1;
    return { ...plan, mapping };
  }

  private changeLevel(plan: Plan): Plan | undefined {
    const task = this.anyTask();
    const type = plan.hosts[plan.mapping[task]];
    if (this.space.keepsOneLevel(type)) return this.changeLevels(plan);
    const level = this.random.below(this.space.ways[task][type].length);
    return level === plan.levels[task]
      ? undefined
      : { ...plan, levels: plan.levels.with(task, level) };
  }

  /** Of all tasks on one processor. */
  private changeLevels(plan: Plan): Plan {
    const task = this.anyTask();
    const host = plan.mapping[task];
    const level = this.random.below(this.space.ways[task][plan.hosts[host]].length);
    return {
      ...plan,
      levels: plan.levels.map((own, at) => (plan.mapping[at] === host ? level : own)),
    };
  }

  /** The new processor takes one task, and a share of the others that it can run. */
  private buy(given: Plan): Plan | undefined {
    const plan = this.withoutIdle(given);
    const { ways } = this.space;
    const first = this.anyTask();
    const type = this.pick(this.typesInStock(plan).filter((each) => ways[first][each].length > 0));
    if (type === undefined) return undefined;
    const share = this.random.fraction() ** 2;
    const moves = (task: number) =>
      task === first || (ways[task][type].length > 0 && this.random.fraction() < share);
    const mapping = plan.mapping.map((host, task) => (moves(task) ? plan.hosts.length : host));
    return { ...plan, hosts: [...plan.hosts, type], mapping };
  }

  private retype(given: Plan): Plan | undefined {
    const plan = this.withoutIdle(given);
    const [host, type] = [this.random.below(plan.hosts.length), this.pick(this.typesInStock(plan))];
    if (type === undefined || type === plan.hosts[host]) return undefined;
    const mapping = plan.mapping.map((own, task) =>
      own === host && this.space.ways[task][type].length === 0 ? -1 : own,
    );
    return { ...plan, hosts: plan.hosts.with(host, type), mapping };
  }

  /** Sells a link, buys one of any type, or both. */
  private rewire(plan: Plan): Plan | undefined {
    const { space, random } = this;
    const { graph, linkTypes } = space;
    const deed = random.below(4);
    const sold = deed < 2 ? random.below(plan.wires.length) : -1;
    const wires = plan.wires.filter((_, at) => at !== sold);
    if (deed === 0) return wires.length < plan.wires.length ? { ...plan, wires } : undefined;
    const type = this.pick([...linkTypes.keys()].filter((each) => isInStock(space, wires, each)));
    if (type === undefined || graph.sources.length === 0) return undefined;
    if (plan.hosts.length <= (linkTypes[type].ports ?? Infinity) && random.below(2))
      return { ...plan, wires: [...wires, { type }] };
    const edge = random.below(graph.sources.length);
    const ends = [graph.sources[edge], graph.targets[edge]]
      .map((task) => plan.mapping[task])
      .sort((a, b) => a - b);
    return ends[0] === ends[1] ? undefined : { ...plan, wires: [...wires, { type, ends }] };
  }
}
