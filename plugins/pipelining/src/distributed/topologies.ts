/** Regular topologies of exactly as many nodes as there are elements, and the mapping onto them. */
import { sum } from '@cosyra/solvers';
import { leastBy, range } from '../range';

export interface RegularTopology {
  /** For each node. */
  addresses: number[];
  /** Between nodes, by their numbers. Spare links shorten no route. */
  hops(from: number, to: number): number;
  /** Pairs of nodes, spare links included. */
  links: [number, number][];
}

export interface Seating extends RegularTopology {
  name: string;
  /** For each element. */
  nodeOf: number[];
  /** The transfer time beyond that of a full network. */
  overhead: number;
  /** The ordered pairs that exchange data and are no neighbours. */
  missingLinks: number;
}

/** In the order in which they win ties. */
export const TOPOLOGIES: Record<string, (count: number) => RegularTopology> = {
  tree(count) {
    const addresses = [1];
    for (let at = 0; addresses.length < count; at++)
      addresses.push(4 * addresses[at >> 2] + (at & 3));
    const climb = (one: number, other: number): number =>
      one === other ? 0 : 1 + climb(Math.min(one, other), Math.max(one, other) >> 2);
    return build(addresses, climb, (one, other) => other === one + 1);
  },
  hypercube: (count) =>
    build(range(count), (one, other) => (one ^ other).toString(2).replaceAll('0', '').length),
  mesh(count) {
    const rows = Math.ceil(Math.sqrt(count));
    const [columns, bits] = [Math.ceil(count / rows), Math.ceil(Math.log2(rows))];
    const mask = (1 << bits) - 1;
    return build(
      range(count).map((node) => (Math.floor(node / columns) << bits) | (node % columns)),
      (one, other) =>
        Math.abs((one >> bits) - (other >> bits)) + Math.abs((one & mask) - (other & mask)),
    );
  },
};

function build(
  addresses: number[],
  distance: (one: number, other: number) => number,
  isSpare: (one: number, other: number) => boolean = () => false,
): RegularTopology {
  const hops = (from: number, to: number) => distance(addresses[from], addresses[to]);
  const links = addresses.flatMap((address, to) =>
    range(to)
      .filter((from) => hops(from, to) === 1 || isSpare(addresses[from], address))
      .map((from): [number, number] => [from, to]),
  );
  return { addresses, hops, links };
}

/**
 * Breadth first, each node takes the element that has most traffic with its filled neighbours.
 * `traffic` is the transfer time from each element to each other.
 */
export function seat(name: string, traffic: number[][]): Seating {
  const topology = TOPOLOGIES[name](traffic.length);
  const neighboursOf = (node: number) =>
    topology.links.flatMap(([from, to]) => (from === node ? to : to === node ? from : []));
  const elementAt = new Map<number, number>();
  const waiting = new Set(traffic.keys());
  const queue = new Set([0]);
  for (const node of queue) {
    const near = neighboursOf(node).flatMap((other) => elementAt.get(other) ?? []);
    const element = leastBy(
      [...waiting],
      (one) => -sum(near.map((other) => traffic[one][other] + traffic[other][one])),
    )!;
    waiting.delete(element);
    elementAt.set(node, element);
    for (const other of neighboursOf(node)) queue.add(other);
  }
  const nodeOf = range(traffic.length);
  for (const [node, element] of elementAt) nodeOf[element] = node;
  return weighSeating({ ...topology, name, nodeOf }, traffic);
}

export function weighSeating(
  seating: Omit<Seating, 'overhead' | 'missingLinks'>,
  traffic: number[][],
): Seating {
  const { nodeOf, hops } = seating;
  const extras = traffic.flatMap((row, from) =>
    row.map((time, to) => time && (hops(nodeOf[from], nodeOf[to]) - 1) * time),
  );
  return {
    ...seating,
    overhead: sum(extras),
    missingLinks: extras.filter(Boolean).length,
  };
}

/** The links whose failure alone would part the network, with the spare ones in use. */
export function countCriticalLinks({ addresses, links }: RegularTopology): number {
  const neighbours = addresses.map((): number[] => []);
  for (const [from, to] of links) {
    neighbours[from].push(to);
    neighbours[to].push(from);
  }
  return links.filter(([from, to]) => {
    const reached = new Set(neighbours[from].filter((node) => node !== to));
    for (const node of reached)
      for (const next of neighbours[node]) if (next !== from) reached.add(next);
    return !reached.has(to);
  }).length;
}

export function chooseTopology<Each extends Pick<Seating, 'name' | 'overhead'>>(all: Each[]): Each {
  const rank = ({ name }: Each) => Object.keys(TOPOLOGIES).indexOf(name);
  return all.toSorted((a, b) => a.overhead - b.overhead || rank(a) - rank(b))[0];
}
