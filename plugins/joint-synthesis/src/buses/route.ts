/** Channel routing on the intersection graph of the cores' borders, prolonged across the empty space. */
import type { Rectangle } from '@cosyra/ir';
import { Heap } from '@cosyra/solvers';
import type { CoreLink } from './core-graph';
import { snap } from './place';

export class Channels {
  private readonly points: { x: number; y: number }[];
  private readonly neighbours: number[][];
  /** The points on each core's border. */
  private readonly borders = new Map<number, number[]>();

  constructor(places: Map<number, Rectangle>) {
    const boxes = [...places].map(([core, { x, y, width, height }]) => ({
      core,
      left: x,
      right: snap(x + width),
      bottom: y,
      top: snap(y + height),
    }));
    const lines = (values: number[]) => [...new Set(values)].sort((a, b) => a - b);
    const [columns, rows] = [
      lines(boxes.flatMap(({ left, right }) => [left, right])),
      lines(boxes.flatMap(({ bottom, top }) => [bottom, top])),
    ];
    this.points = rows.flatMap((y) => columns.map((x) => ({ x, y })));
    this.neighbours = this.points.map(() => []);
    this.points.forEach((from, point) => {
      const onward = [
        ...((point + 1) % columns.length > 0 ? [point + 1] : []),
        point + columns.length,
      ].filter((next) => next < this.points.length);
      for (const next of onward) {
        const [x, y] = [(from.x + this.points[next].x) / 2, (from.y + this.points[next].y) / 2];
        if (
          boxes.some(
            ({ left, right, bottom, top }) => left < x && x < right && bottom < y && y < top,
          )
        )
          continue;
        this.neighbours[point].push(next);
        this.neighbours[next].push(point);
      }
    });
    for (const { core, left, right, bottom, top } of boxes) {
      const isOn = ({ x, y }: { x: number; y: number }) =>
        left <= x && x <= right && bottom <= y && y <= top;
      this.borders.set(
        core,
        [...this.points.keys()].filter(
          (point) => isOn(this.points[point]) && this.neighbours[point].length > 0,
        ),
      );
    }
  }

  /** By rising load, joins the two clusters of each link by a shortest path. Cores that touch need no wire. */
  route(links: Pick<CoreLink, 'cores' | 'load'>[]): Rectangle[] {
    const clusterOf = new Map(
      links.flatMap(({ cores }) => cores).map((core) => [core, new Set(this.borders.get(core))]),
    );
    const wires: Rectangle[] = [];
    for (const { cores } of links.toSorted((a, b) => a.load - b.load)) {
      const [first, second] = cores.map((core) => clusterOf.get(core)!);
      if (first === second) continue;
      const path = this.shortestPath(first, second);
      wires.push(...this.straighten(path));
      for (const point of [...path, ...second]) first.add(point);
      for (const [core, cluster] of clusterOf) if (cluster === second) clusterOf.set(core, first);
    }
    return wires;
  }

  private shortestPath(sources: Set<number>, targets: Set<number>): number[] {
    const open = new Heap<{ point: number; from: number; length: number }>(
      (a, b) => a.length - b.length || a.point - b.point,
    );
    for (const point of sources) open.push({ point, from: -1, length: 0 });
    const reachedFrom = new Map<number, number>();
    for (;;) {
      const { point, from, length } = open.pop();
      if (reachedFrom.has(point)) continue;
      reachedFrom.set(point, from);
      if (targets.has(point)) {
        const path = [point];
        while (reachedFrom.get(path.at(-1)!)! >= 0) path.push(reachedFrom.get(path.at(-1)!)!);
        return path;
      }
      for (const next of this.neighbours[point].filter((each) => !reachedFrom.has(each))) {
        const { width, height } = this.span(point, next);
        open.push({ point: next, from: point, length: length + width + height });
      }
    }
  }

  /** One wire for each straight stretch. */
  private straighten(path: number[]): Rectangle[] {
    const corners = path.filter((point, at) => {
      if (at === 0 || at === path.length - 1) return true;
      return path[at + 1] - point !== point - path[at - 1];
    });
    return corners.slice(1).map((point, at) => this.span(corners[at], point));
  }

  private span(first: number, second: number): Rectangle {
    const [one, other] = [this.points[first], this.points[second]];
    return {
      x: Math.min(one.x, other.x),
      y: Math.min(one.y, other.y),
      width: Math.abs(one.x - other.x),
      height: Math.abs(one.y - other.y),
    };
  }
}
