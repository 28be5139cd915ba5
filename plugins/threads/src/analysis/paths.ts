/** The shortest and the longest way from one tag to another, through a graph of costs. */
import { Heap } from '@cosyra/solvers';
import { anyOf, FREE, inSeries, type Cost } from '../code/meter';

export interface Node {
  /** They start where it does. */
  tags: string[];
  cost: Cost;
  /** It may wait for a message or for room, which its cost leaves out. */
  waits?: boolean;
  next: Node[];
}

export interface Span extends Cost {
  waits: boolean;
}

/** Nothing if no way leads there. `worst` is infinite if a loop lies between. Ways through `avoided` do not count. */
export function spanOf(
  nodes: Node[],
  from: string,
  to: string,
  avoided?: string,
): Span | undefined {
  const starts = nodes.filter(({ tags }) => tags.includes(from));
  const isEnd = ({ tags }: Node): boolean => tags.includes(to);
  if (from !== to && starts.some(isEnd)) return { ...FREE, waits: false };
  const between = leadingTo(nodes, isEnd, (node) => node.tags.includes(avoided!));
  const onwards = (node: Node): Node[] => node.next.filter((it) => isEnd(it) || between.has(it));
  const live = starts.filter((start) => onwards(start).length > 0);
  if (live.length === 0) return undefined;
  const known = new Map<Node, Cost>();
  let waits = false;
  const longestFrom = (node: Node): Cost => {
    if (known.has(node)) return known.get(node)!;
    known.set(node, { best: 0, worst: Infinity, accesses: Infinity });
    waits ||= node.waits ?? false;
    const rest = onwards(node).map((it) => (isEnd(it) ? FREE : longestFrom(it)));
    return known.set(node, inSeries(node.cost, anyOf(rest))).get(node)!;
  };
  const { worst, accesses } = anyOf(live.map(longestFrom));
  return { best: shortest(live, onwards, isEnd), worst, accesses, waits };
}

function leadingTo(
  nodes: Node[],
  isEnd: (node: Node) => boolean,
  isBarred: (node: Node) => boolean,
): Set<Node> {
  const earlier = new Map(nodes.map((node) => [node, [] as Node[]]));
  for (const node of nodes) for (const next of node.next) earlier.get(next)!.push(node);
  const found = new Set(nodes.filter(isEnd));
  for (const node of found)
    for (const each of earlier.get(node)!) if (!isBarred(each)) found.add(each);
  return found;
}

function shortest(
  starts: Node[],
  onwards: (node: Node) => Node[],
  isEnd: (node: Node) => boolean,
): number {
  const heap = new Heap<{ node: Node; time: number }>((one, other) => one.time - other.time);
  const leave = (node: Node, time: number): void =>
    onwards(node).forEach((next) => heap.push({ node: next, time: time + node.cost.best }));
  for (const start of starts) leave(start, 0);
  for (const passed = new Set<Node>(); ;) {
    const { node, time } = heap.pop()!;
    if (isEnd(node)) return time;
    if (!passed.has(node)) leave(node, time);
    passed.add(node);
  }
}
