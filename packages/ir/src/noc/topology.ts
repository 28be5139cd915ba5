/** A network that has passed its check, with its tiles and channels numbered. */
import type { Network, Position, TileSettings } from './model';

export const AXES = [0, 1, 2] as const;

export function positionText(position: Position): string {
  return `(${position.join(', ')})`;
}

/** Equal for equal positions, whether or not they spell out their zeros. */
export function positionKey([x = 0, y = 0, z = 0]: Position): string {
  return `${x} ${y} ${z}`;
}

/** In a mesh or a torus, x runs fastest. A channel is one direction of a link. */
export class Topology {
  readonly tileCount: number;
  /** One more than the largest coordinate along each axis. */
  readonly size: number[];
  /** By axis, then by tile. */
  readonly coordinates: Int32Array[];
  /** For each tile: the cores that it takes, its voltage and its capacity. Unstated limits are infinite. */
  readonly room: Float64Array;
  readonly voltages: Float64Array;
  readonly capacities: Float64Array;
  /** For each channel. Those that leave a tile are consecutive, from `firstChannels[tile]`. */
  readonly sources: Int32Array;
  readonly targets: Int32Array;
  readonly channelCapacities: Float64Array;
  readonly firstChannels: Int32Array;
  private readonly listed?: Map<string, number>;
  private readonly distanceRows = new Map<number, Int32Array>();

  constructor(readonly network: Network) {
    const { topology, size = [], tiles = [] } = network;
    if (topology === 'custom') {
      this.listed = new Map(tiles.map(({ tile }, number) => [positionKey(tile), number]));
      this.coordinates = AXES.map((axis) => Int32Array.from(tiles, ({ tile }) => tile[axis] ?? 0));
      this.size = this.coordinates.map(
        (values) => values.reduce((most, value) => Math.max(most, value), 0) + 1,
      );
    } else {
      this.size = AXES.map((axis) => size[axis] ?? 1);
      const length = this.size[0] * this.size[1] * this.size[2];
      this.coordinates = AXES.map((axis) =>
        Int32Array.from(
          { length },
          (_, tile) => Math.floor(tile / this.strideOf(axis)) % this.size[axis],
        ),
      );
    }
    this.tileCount = this.coordinates[0].length;
    this.room = this.setting('cores', 1);
    this.voltages = this.setting('voltage', Infinity);
    this.capacities = this.setting('capacity', Infinity);
    for (const position of network.forbidden ?? []) this.room[this.tileAt(position)] = 0;

    const neighbours = this.listed
      ? this.listedNeighbours()
      : Array.from(this.room, (_, tile) => this.gridNeighbours(tile));
    this.targets = Int32Array.from(neighbours.flat());
    this.sources = Int32Array.from(neighbours.flatMap((list, tile) => list.map(() => tile)));
    this.firstChannels = new Int32Array(this.tileCount + 1);
    neighbours.forEach(
      ({ length }, tile) => (this.firstChannels[tile + 1] = this.firstChannels[tile] + length),
    );
    this.channelCapacities = this.findChannelCapacities();
  }

  /** -1 if there is none. */
  tileAt(position: Position): number {
    if (this.listed) return this.listed.get(positionKey(position)) ?? -1;
    const [x = 0, y = 0, z = 0] = position;
    const isInside = [x, y, z].every((value, axis) => value >= 0 && value < this.size[axis]);
    return isInside ? x + this.size[0] * (y + this.size[1] * z) : -1;
  }

  /** With a third coordinate only if the network has layers. */
  positionOf(tile: number): Position {
    return this.coordinates.slice(0, this.size[2] > 1 ? 3 : 2).map((values) => values[tile]);
  }

  neighboursOf(tile: number): Int32Array {
    return this.targets.subarray(this.firstChannels[tile], this.firstChannels[tile + 1]);
  }

  /** -1 if the tiles are not neighbours. */
  channelBetween(from: number, to: number): number {
    for (
      let channel = this.firstChannels[from];
      channel < this.firstChannels[from + 1];
      channel++
    ) {
      if (this.targets[channel] === to) return channel;
    }
    return -1;
  }

  /** The fewest links between two tiles; -1 if nothing joins them. */
  distance(from: number, to: number): number {
    if (this.listed) return this.distancesFrom(to)[from];
    return (
      Math.abs(this.offset(from, to, 0)) +
      Math.abs(this.offset(from, to, 1)) +
      Math.abs(this.offset(from, to, 2))
    );
  }

  /**
   * The topology's own route, with both ends. It goes along one axis after another, the shorter way
   * round a torus. In a custom topology it takes the first listed link that leads nearer.
   */
  route(from: number, to: number, axes: readonly number[] = AXES): number[] {
    const tiles = [from];
    let tile = from;
    if (this.listed) {
      const distances = this.distancesFrom(to);
      while (tile !== to)
        tiles.push(
          (tile = this.neighboursOf(tile).find((next) => distances[next] < distances[tile])!),
        );
      return tiles;
    }
    for (const axis of axes) {
      const offset = this.offset(from, to, axis);
      for (let steps = Math.abs(offset); steps > 0; steps--)
        tiles.push((tile = this.step(tile, axis, Math.sign(offset))));
    }
    return tiles;
  }

  private strideOf(axis: number): number {
    return axis === 0 ? 1 : this.size[0] * (axis === 1 ? 1 : this.size[1]);
  }

  private offset(from: number, to: number, axis: number): number {
    const offset = this.coordinates[axis][to] - this.coordinates[axis][from];
    const wraps = this.network.topology === 'torus' && 2 * Math.abs(offset) > this.size[axis];
    return wraps ? offset - Math.sign(offset) * this.size[axis] : offset;
  }

  private step(tile: number, axis: number, direction: number): number {
    const coordinate = this.coordinates[axis][tile];
    return (
      tile +
      (((coordinate + direction + this.size[axis]) % this.size[axis]) - coordinate) *
        this.strideOf(axis)
    );
  }

  private gridNeighbours(tile: number): number[] {
    const all = AXES.flatMap((axis) =>
      [1, -1].map((direction) => this.step(tile, axis, direction)),
    );
    return [...new Set(all)].filter((other) => this.distance(tile, other) === 1);
  }

  private listedNeighbours(): number[][] {
    const neighbours = Array.from(this.room, (): number[] => []);
    for (const link of this.network.links ?? []) {
      const [from, to] = [this.tileAt(link.from), this.tileAt(link.to)];
      neighbours[from]?.push(to);
      neighbours[to]?.push(from);
    }
    return neighbours;
  }

  private distancesFrom(start: number): Int32Array {
    let distances = this.distanceRows.get(start);
    if (distances) return distances;
    distances = new Int32Array(this.tileCount).fill(-1);
    distances[start] = 0;
    const queue = [start];
    for (const tile of queue) {
      for (const next of this.neighboursOf(tile)) {
        if (distances[next] >= 0) continue;
        distances[next] = distances[tile] + 1;
        queue.push(next);
      }
    }
    this.distanceRows.set(start, distances);
    return distances;
  }

  private setting(name: keyof TileSettings, unstated: number): Float64Array {
    const { network, coordinates } = this;
    const values = new Float64Array(this.tileCount).fill(network[name] ?? unstated);
    for (const { from, to, [name]: value } of network.islands ?? []) {
      const isInside = (tile: number): boolean =>
        AXES.every(
          (axis) =>
            (coordinates[axis][tile] - (from[axis] ?? 0)) *
              (coordinates[axis][tile] - (to[axis] ?? 0)) <=
            0,
        );
      if (value !== undefined)
        for (const tile of values.keys()) if (isInside(tile)) values[tile] = value;
    }
    for (const { tile, [name]: value } of network.tiles ?? [])
      if (value !== undefined) values[this.tileAt(tile)] = value;
    return values;
  }

  private findChannelCapacities(): Float64Array {
    const capacities = new Float64Array(this.targets.length).fill(
      this.network.linkCapacity ?? Infinity,
    );
    for (const { from, to, capacity } of this.network.links ?? []) {
      if (capacity === undefined) continue;
      const [one, other] = [this.tileAt(from), this.tileAt(to)];
      capacities[this.channelBetween(one, other)] = capacities[this.channelBetween(other, one)] =
        capacity;
    }
    return capacities;
  }
}
