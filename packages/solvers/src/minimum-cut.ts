/** The least cut between two nodes, by Dinitz's blocking flows. */

export interface Arc {
  from: number;
  to: number;
  /** May be infinite, as long as some cut is finite. */
  capacity: number;
}

/** Gives the fewest nodes that a least cut can leave with the source. */
export function minimumCut(
  nodeCount: number,
  arcs: Arc[],
  source: number,
  sink: number,
): Set<number> {
  // Arc 2k is the k-th given one, and 2k + 1 its reverse.
  const heads = arcs.flatMap(({ from, to }) => [to, from]);
  const room = arcs.flatMap(({ capacity }) => [capacity, 0]);
  const leaving = Array.from({ length: nodeCount }, (): number[] => []);
  heads.forEach((_, arc) => leaving[heads[arc ^ 1]].push(arc));

  for (;;) {
    const levels = new Map([[source, 0]]);
    for (const [node, level] of levels) {
      for (const arc of leaving[node]) {
        if (room[arc] > 0 && !levels.has(heads[arc])) levels.set(heads[arc], level + 1);
      }
    }
    if (!levels.has(sink)) return new Set(levels.keys());
    const tried = new Int32Array(nodeCount);
    const push = (node: number, most: number): number => {
      if (node === sink) return most;
      for (; tried[node] < leaving[node].length; tried[node]++) {
        const arc = leaving[node][tried[node]];
        if (room[arc] <= 0 || levels.get(heads[arc]) !== levels.get(node)! + 1) continue;
        const sent = push(heads[arc], Math.min(most, room[arc]));
        if (sent === Infinity) throw new RangeError('every cut is infinite');
        room[arc] -= sent;
        room[arc ^ 1] += sent;
        if (sent > 0) return sent;
      }
      return 0;
    };
    while (push(source, Infinity) > 0);
  }
}
