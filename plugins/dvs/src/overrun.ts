/** Finds why a choice of levels does not fit. */
import { isLater } from '@cosyra/ir';
import type { FixedOrder } from './order';
import { MOST_PASSES } from './timing';

/** Nodes that follow one another: from a release to a deadline, or in a cycle over some periods. */
export interface Path {
  nodes: number[];
  arcs: number[];
  /** The most that its nodes and switches may take. */
  budget: number;
}

/** A path that these levels overfill, if it finds one, and the arcs that it looked at. */
export function findOverrun(
  order: FixedOrder,
  outgoing: number[][],
  levels: Int32Array,
): { path?: Path; work: number } {
  const { nodes, arcs } = order;
  const starts = Float64Array.from(nodes, ({ release }) => release);
  /** For each node, the arc that sets its start. */
  const causes = new Int32Array(nodes.length).fill(-1);
  let [work, latest, excess] = [0, -1, 0];
  for (let pass = 0, moved = 0; pass < MOST_PASSES && moved >= 0; pass++) {
    moved = -1;
    for (let node = 0; node < nodes.length; node++) {
      const { times, group, due } = nodes[node];
      const end = starts[node] + times[levels[group]];
      if (end - due > excess && isLater(end, due)) [latest, excess] = [node, end - due];
      for (const arc of outgoing[node]) {
        const { to, lead, switchTime } = arcs[arc];
        const ready = end + (levels[group] === levels[nodes[to].group] ? 0 : switchTime);
        if (!isLater(ready, starts[to] + lead)) continue;
        starts[to] = ready - lead;
        causes[to] = arc;
        if (to <= node) moved = to;
      }
    }
    work += arcs.length + nodes.length;
    if (latest >= 0) return { path: trace(order, causes, latest).path, work };
    const back = moved >= 0 && trace(order, causes, moved);
    if (back && back.isCycle) return { path: back.path, work };
  }
  return { work };
}

/** Follows the causes back from a node, to a release or into a cycle. */
function trace({ nodes, arcs }: FixedOrder, causes: Int32Array, last: number) {
  const seen = new Set<number>();
  let node = last;
  for (; causes[node] >= 0 && !seen.has(node); node = arcs[causes[node]].from) seen.add(node);
  const isCycle = seen.has(node);
  const walked = [...seen];
  const members = isCycle ? walked.slice(walked.indexOf(node)) : walked;
  const taken = members.map((each) => causes[each]);
  const leads = taken.reduce((total, arc) => total + arcs[arc].lead, 0);
  const path = isCycle
    ? { nodes: members, arcs: taken, budget: leads }
    : {
        nodes: [...members, node],
        arcs: taken,
        budget: leads + nodes[last].due - nodes[node].release,
      };
  return { path, isCycle };
}
