/**
 * Cuts the body of the main loop into a row of regions with one entry each. Cuts fall on the blocks
 * that every iteration passes once. A branch with heavy work on one side is opened up: its arms
 * follow the region that decides, each under a condition.
 */
import { ControlFlow, funnel, ValueTable, type Block } from '@cosyra/ir';
import { splitEdges } from '@cosyra/transform';
import { reachedFrom, type MainLoop } from './main-loop';

export interface Region {
  /** The entry is first. */
  blocks: Block[];
  conditions: { fork: Region; way: number }[];
  /** For a region that decides: the first block of each arm. */
  arms?: Block[];
}

/** The dependences are worked out for each combination of ways. */
const MOST_SCENARIOS = 256;

export function cutRegions(loop: MainLoop, isHeavy: (blocks: Block[]) => boolean): Region[] {
  return new Cutter(loop, isHeavy).cut(loop.header, loop.latch, []);
}

class Cutter {
  private flow: ControlFlow;
  private scenarios = 1;

  constructor(
    private readonly loop: MainLoop,
    private readonly isHeavy: (blocks: Block[]) => boolean,
  ) {
    this.flow = new ControlFlow(loop.func);
  }

  cut(first: Block, last: Block, conditions: Region['conditions']): Region[] {
    const chain = [last];
    for (let block = last; block !== first;) {
      block = this.flow.dominatorOf(block.label);
      if (!this.loop.repeated.has(block.label)) chain.unshift(block);
    }
    return chain.flatMap((block, at) =>
      block === last
        ? [{ blocks: [last], conditions }]
        : this.open(block, chain[at + 1], conditions),
    );
  }

  private open(first: Block, next: Block, conditions: Region['conditions']): Region[] {
    let blocks = this.between(first, next);
    let arms = this.armsOf(blocks, next);
    const ways = arms.length + this.flow.predecessorsOf(next.label).length;
    if (!arms.some(this.isHeavy) || this.scenarios * ways > MOST_SCENARIOS)
      return [{ blocks, conditions }];

    // With a block on each edge to the join, every path goes through exactly one arm.
    const direct = new Set(blocks.filter((block) => !arms.some((arm) => arm.includes(block))));
    this.adopt(splitEdges(this.loop.func, (from, to) => direct.has(from) && to === next.label));
    blocks = this.between(first, next);
    arms = this.armsOf(blocks, next);
    this.scenarios *= arms.length;
    const taken = new Set(arms.flat());
    const fork = {
      blocks: blocks.filter((block) => !taken.has(block)),
      conditions,
      arms: arms.map(([head]) => head),
    };
    const rows = arms.map((arm, way) => {
      const ends = arm.filter(({ terminator }) => terminator.targets.includes(next.label));
      const last = funnel(this.loop.func, new ValueTable(this.loop.func), ends, next);
      this.adopt([last]);
      return this.cut(arm[0], last, [...conditions, { fork, way }]);
    });
    return [fork, ...rows.flat()];
  }

  private between(first: Block, next: Block): Block[] {
    const { flow, loop } = this;
    const labels = reachedFrom(
      flow,
      [first.label],
      (to) => to !== next.label && loop.labels.has(to),
    );
    return flow.order.filter(({ label }) => labels.has(label));
  }

  /** The largest parts that are entered at one block, and left only for the join or out of the loop. */
  private armsOf(blocks: Block[], join: Block): Block[][] {
    const arms: Block[][] = [];
    const taken = new Set<Block>();
    for (const head of blocks.slice(1)) {
      if (taken.has(head) || this.loop.repeated.has(head.label)) continue;
      const arm = this.between(head, join);
      if (!arm.every(({ label }) => this.flow.dominates(head.label, label))) continue;
      arms.push(arm);
      for (const block of arm) taken.add(block);
    }
    return arms;
  }

  private adopt(blocks: Block[]): void {
    for (const { label } of blocks) this.loop.labels.add(label);
    this.flow = new ControlFlow(this.loop.func);
  }
}
