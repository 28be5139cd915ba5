/** The fixed way between each two processors of a network-on-chip. */
import type { Routing } from '@cosyra/core';
import { Topology, type Network, type Processor } from '@cosyra/ir';

export interface NetworkRoute {
  /** Both ends included. */
  tiles: number[];
  channels: number[];
}

export class NetworkRoutes {
  readonly topology: Topology;
  private readonly known: NetworkRoute[][];

  /** Without a routing, the routes are the topology's own. */
  constructor(
    network: Network,
    private readonly processors: Processor[],
    private readonly routing?: Routing,
  ) {
    this.topology = new Topology(network);
    this.known = processors.map(() => []);
  }

  between(sender: number, receiver: number): NetworkRoute {
    return (this.known[sender][receiver] ??= this.find(sender, receiver));
  }

  private find(sender: number, receiver: number): NetworkRoute {
    const { topology, processors, routing } = this;
    const [from, to] = [sender, receiver].map((end) => topology.tileAt(processors[end].tile!));
    const [tiles] = routing?.route(topology, [{ from, to, bandwidth: 1 }]) ?? [
      topology.route(from, to),
    ];
    const channels = tiles.slice(1).map((tile, at) => topology.channelBetween(tiles[at], tile));
    return { tiles, channels };
  }
}
