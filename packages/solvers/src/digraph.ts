/** A fixed directed graph on typed arrays. Nodes and edges are numbered from 0. */
export class Digraph {
  private readonly outgoing: Adjacency;
  private readonly incoming: Adjacency;

  /** Edge `e` leads from `sources[e]` to `targets[e]`. */
  constructor(
    readonly nodeCount: number,
    readonly sources: Int32Array,
    readonly targets: Int32Array,
  ) {
    this.outgoing = new Adjacency(nodeCount, sources);
    this.incoming = new Adjacency(nodeCount, targets);
  }

  edgesFrom(node: number): Int32Array {
    return this.outgoing.of(node);
  }

  edgesInto(node: number): Int32Array {
    return this.incoming.of(node);
  }

  /** Every node after its predecessors, breadth first. Throws if there is a cycle. */
  topologicalOrder(): Int32Array {
    const waiting = new Int32Array(this.nodeCount);
    for (const target of this.targets) waiting[target]++;
    const order = new Int32Array(this.nodeCount);
    let length = 0;
    for (let node = 0; node < this.nodeCount; node++) {
      if (waiting[node] === 0) order[length++] = node;
    }
    for (let position = 0; position < length; position++) {
      for (const edge of this.edgesFrom(order[position])) {
        if (--waiting[this.targets[edge]] === 0) order[length++] = this.targets[edge];
      }
    }
    if (length < this.nodeCount) throw new RangeError('the graph has a cycle');
    return order;
  }

  /** For each node, the weight of the heaviest path that starts with it: its bottom level. */
  longestPathsFrom(
    nodeWeight: (node: number) => number,
    edgeWeight: (edge: number) => number,
  ): Float64Array {
    const lengths = new Float64Array(this.nodeCount);
    for (const node of this.topologicalOrder().reverse()) {
      let longest = 0;
      for (const edge of this.edgesFrom(node)) {
        longest = Math.max(longest, edgeWeight(edge) + lengths[this.targets[edge]]);
      }
      lengths[node] = nodeWeight(node) + longest;
    }
    return lengths;
  }
}

/** The edges sorted by one of their ends, with where each node's share begins. */
class Adjacency {
  private readonly offsets: Int32Array;
  private readonly edges: Int32Array;

  constructor(nodeCount: number, ends: Int32Array) {
    this.offsets = new Int32Array(nodeCount + 1);
    for (const node of ends) this.offsets[node + 1]++;
    for (let node = 0; node < nodeCount; node++) this.offsets[node + 1] += this.offsets[node];
    const next = this.offsets.slice();
    this.edges = new Int32Array(ends.length);
    ends.forEach((node, edge) => (this.edges[next[node]++] = edge));
  }

  of(node: number): Int32Array {
    return this.edges.subarray(this.offsets[node], this.offsets[node + 1]);
  }
}
