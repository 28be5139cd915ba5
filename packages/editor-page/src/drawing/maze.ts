/** A* on the grid, for wires that avoid figures, bend seldom, and keep off each other. */
import type { Point } from '@cosyra/picsil';
import { GRID, grown, middleOf, segmentsOf, type Box } from './geometry';

/** East, south, west, north. The lowest bit of a heading is its axis. */
const HEADINGS = [0, 1, 2, 3];
/** The flags of a cell. `LEVEL << axis` is a wire along that axis. */
const LEVEL = 1;
const UPRIGHT = 2;
const NEAR = 4;
const BLOCKED = 8;

/** Beside a cost of 1 for each cell. */
const COST = {
  bend: 7,
  crossing: 4,
  overlap: 30,
  near: 1.5,
  parallel: 0.6,
  offCentre: 1.4,
  flat: 8,
};
/** Above 1, it gives up the best route for a much shorter search. */
const GREED = 1.08;
const MOST_VISITS = 30_000;
const START = 4;

/** A cell beside a figure, and the heading that leads away from it. */
interface Port {
  cell: number;
  heading: number;
  cost: number;
}

class Queue {
  private readonly keys: number[] = [];
  private readonly items: number[] = [];

  get least(): number {
    return this.keys[0] ?? Infinity;
  }

  push(key: number, item: number): void {
    const { keys, items } = this;
    let at = keys.length;
    for (let parent; at > 0 && keys[(parent = (at - 1) >> 1)] > key; at = parent) {
      keys[at] = keys[parent];
      items[at] = items[parent];
    }
    keys[at] = key;
    items[at] = item;
  }

  pop(): number {
    const { keys, items } = this;
    const [first, key, item] = [items[0], keys.pop()!, items.pop()!];
    if (keys.length === 0) return first;
    let at = 0;
    for (let child = 1; child < keys.length; at = child, child = 2 * at + 1) {
      if (child + 1 < keys.length && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      keys[at] = keys[child];
      items[at] = items[child];
    }
    keys[at] = key;
    items[at] = item;
    return first;
  }
}

export class Maze {
  private readonly left: number;
  private readonly top: number;
  private readonly columns: number;
  private readonly steps: number[];
  private readonly flags: Uint8Array;
  /** By state, which is a cell and a heading. They hold where `stamps` has this search's number. */
  private readonly costs: Float32Array;
  private readonly arrivals: Uint8Array;
  private readonly stamps: Uint32Array;
  private search = 0;

  /** `bounds` must leave some cells free around the figures. */
  constructor(bounds: Box, figures: Box[]) {
    this.left = Math.floor(bounds.x / GRID);
    this.top = Math.floor(bounds.y / GRID);
    this.columns = Math.ceil(bounds.width / GRID) + 2;
    this.steps = [1, this.columns, -1, -this.columns];
    const cells = this.columns * (Math.ceil(bounds.height / GRID) + 2);
    this.flags = new Uint8Array(cells);
    this.costs = new Float32Array(4 * cells);
    this.arrivals = new Uint8Array(4 * cells);
    this.stamps = new Uint32Array(4 * cells);
    // The first column also stops a search that would wrap around from the last.
    this.flags.fill(BLOCKED, 0, this.columns).fill(BLOCKED, cells - this.columns);
    for (let cell = 0; cell < cells; cell += this.columns) this.flags[cell] = BLOCKED;
    for (const figure of figures) {
      this.mark(grown(figure, GRID), NEAR);
      this.mark(figure, BLOCKED);
    }
  }

  occupy(points: Point[]): void {
    for (const [[x, y], [toX, toY]] of segmentsOf(points)) {
      const [width, height] = [Math.abs(toX - x), Math.abs(toY - y)];
      const box = { x: Math.min(x, toX), y: Math.min(y, toY), width, height };
      this.mark(box, height === 0 ? LEVEL : UPRIGHT);
    }
  }

  /** The cells of a route, from the border of one box to that of the other. */
  find(from: Box, to: Box): Point[] | undefined {
    const { costs, arrivals, stamps, steps, columns } = this;
    const stamp = ++this.search;
    const isLoop = from === to;
    const goals = new Map(
      this.portsOf(to, isLoop ? [0] : HEADINGS).map((port) => [port.cell, port]),
    );
    const [left, top, right, bottom] = this.spanOf(grown(to, GRID));
    const queue = new Queue();
    const reach = (state: number, cost: number, arrival: number): void => {
      if (stamps[state] === stamp && costs[state] <= cost + 1e-3) return;
      stamps[state] = stamp;
      costs[state] = cost;
      arrivals[state] = arrival;
      const column = (state >> 2) % columns;
      const row = ((state >> 2) - column) / columns;
      const across = Math.max(left - column, column - right, 0);
      const down = Math.max(top - row, row - bottom, 0);
      queue.push(cost + GREED * (across + down) + (across && down ? COST.bend : 0), state);
    };
    for (const { cell, heading, cost } of this.portsOf(from, isLoop ? [3] : HEADINGS))
      reach(4 * cell + heading, cost, START);

    let best = { cost: Infinity, state: -1 };
    for (let visits = 0; queue.least < best.cost && visits < MOST_VISITS; visits++) {
      const state = queue.pop();
      const cell = state >> 2;
      const heading = state & 3;
      const goal = goals.get(cell);
      if (goal) {
        const cost = costs[state] + goal.cost + (heading === (goal.heading ^ 2) ? 0 : COST.bend);
        if (cost < best.cost) best = { cost, state };
      }
      for (let next = 0; next < 4; next++) {
        const target = cell + steps[next];
        if (next === (heading ^ 2) || this.flags[target] & BLOCKED) continue;
        const bend =
          next === heading
            ? 0
            : COST.bend + (this.flags[cell] & (LEVEL | UPRIGHT) ? COST.overlap : 0);
        reach(4 * target + next, costs[state] + bend + this.priceOf(target, next), heading);
      }
    }
    return best.state < 0 ? undefined : this.trace(best.state, goals.get(best.state >> 2)!);
  }

  private priceOf(cell: number, heading: number): number {
    const { flags } = this;
    const along = LEVEL << (heading & 1);
    const aside = this.steps[(heading + 1) & 1];
    return (
      1 +
      (flags[cell] & along ? COST.overlap : flags[cell] & (LEVEL | UPRIGHT) ? COST.crossing : 0) +
      (flags[cell] & NEAR ? COST.near : 0) +
      ((flags[cell + aside] | flags[cell - aside]) & along ? COST.parallel : 0)
    );
  }

  private trace(last: number, goal: Port): Point[] {
    const cells = [goal.cell - this.steps[goal.heading]];
    for (let state = last; ;) {
      const [cell, arrival] = [state >> 2, this.arrivals[state]];
      const before = cell - this.steps[state & 3];
      cells.push(cell);
      if (arrival === START) return [...cells, before].reverse().map((each) => this.pointOf(each));
      state = 4 * before + arrival;
    }
  }

  private pointOf(cell: number): Point {
    const { columns, left, top } = this;
    return [((cell % columns) + left) * GRID, (Math.floor(cell / columns) + top) * GRID];
  }

  private portsOf(box: Box, headings: number[]): Port[] {
    const [left, top, right, bottom] = this.spanOf(box);
    return headings.flatMap((heading) => {
      const isLevel = heading % 2 === 0;
      const outside = [right + 1, bottom + 1, left - 1, top - 1][heading];
      // A flat figure, such as a link, is best met at its ends.
      const surcharge =
        !isLevel && box.height <= 2 * GRID && box.width > box.height ? COST.flat : 0;
      const ports: Port[] = [];
      for (let at = (isLevel ? top : left) + 1; at < (isLevel ? bottom : right); at++) {
        const cell = isLevel ? at * this.columns + outside : outside * this.columns + at;
        const axis = Number(isLevel);
        const offset = Math.abs(this.pointOf(cell)[axis] - middleOf(box)[axis]);
        if (this.flags[cell] & BLOCKED || offset > (isLevel ? box.height : box.width) / 2 - 7)
          continue;
        ports.push({
          cell,
          heading,
          cost: (COST.offCentre * offset) / GRID + surcharge + this.priceOf(cell, heading),
        });
      }
      return ports;
    });
  }

  /** The first column and row that a box touches, and the last. */
  private spanOf({ x, y, width, height }: Box): number[] {
    return [
      Math.floor(x / GRID) - this.left,
      Math.floor(y / GRID) - this.top,
      Math.ceil((x + width) / GRID) - this.left,
      Math.ceil((y + height) / GRID) - this.top,
    ];
  }

  private mark(box: Box, flag: number): void {
    const [left, top, right, bottom] = this.spanOf(box);
    for (let row = top; row <= bottom; row++)
      for (let column = left; column <= right; column++)
        this.flags[row * this.columns + column] |= flag;
  }
}
