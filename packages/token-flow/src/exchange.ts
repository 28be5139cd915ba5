/**
 * Data flow, control and network graphs, and the links between them, after van Eijndhoven, Jess and
 * Brage, "Behavioral Specification for Synthesis". The methods keep them consistent.
 */
import { NameSupply, type Location } from '@cosyra/ir';
import { fail, type Described, type Item } from './lists';

export const DOMAINS = ['dfg', 'ctg', 'nwg'] as const;
export type Domain = (typeof DOMAINS)[number];

export interface GraphNode extends Described {
  id: string;
  type: string;
  /** The edges that a file says it has, until they change. */
  listed?: { in?: string[]; out?: string[] };
}

export interface End {
  node: string;
  port?: string;
  items?: Item[];
}

export interface Edge extends Described {
  id: string;
  type: string;
  origin: End;
  destination: End;
}

/** A graph, or a node of one. */
export interface Anchor {
  graph: string;
  node?: string;
}

export interface Link extends Described {
  type: string;
  from: Anchor;
  to: Anchor;
}

export class Graph implements Described {
  readonly nodes = new Map<string, GraphNode>();
  readonly edges = new Map<string, Edge>();
  items: Item[] = [];
  private readonly counts = { N: 0, E: 0 };

  constructor(
    readonly domain: Domain,
    readonly name: string,
    readonly location?: Location,
  ) {}

  addNode(type: string, items: Item[] = [], id = this.freshId('N', this.nodes)): GraphNode {
    if (this.nodes.has(id)) fail(`the graph '${this.name}' already has a node '${id}'`, this);
    return this.nodes.set(id, { id, type, items }).get(id)!;
  }

  connect(origin: End, destination: End, type: string, items: Item[] = []): Edge {
    for (const { node } of [origin, destination])
      delete (this.nodes.get(node) ?? fail(`the graph '${this.name}' has no node '${node}'`, this))
        .listed;
    const id = this.freshId('E', this.edges);
    return this.edges.set(id, { id, type, origin, destination, items }).get(id)!;
  }

  disconnect({ id, origin, destination }: Edge): void {
    for (const { node } of [origin, destination]) delete this.nodes.get(node)?.listed;
    this.edges.delete(id);
  }

  /** The edges into or out of each node, as they are now. */
  edgesBy(end: 'origin' | 'destination'): (node: string) => Edge[] {
    const found = new Map([...this.nodes.keys()].map((id) => [id, [] as Edge[]]));
    for (const edge of this.edges.values()) found.get(edge[end].node)?.push(edge);
    return (node) => found.get(node) ?? [];
  }

  private freshId(letter: 'N' | 'E', taken: Map<string, unknown>): string {
    while (taken.has(`${letter}-${++this.counts[letter]}`));
    return `${letter}-${this.counts[letter]}`;
  }
}

const CONTROL_OR_NETWORK = new Map<string, { to: Domain; isOfNodes: boolean }>([
  ['scheduled-at', { to: 'ctg', isOfNodes: true }],
  ['bound-to', { to: 'nwg', isOfNodes: true }],
  ['stored-in', { to: 'nwg', isOfNodes: true }],
  ['controlled-by', { to: 'ctg', isOfNodes: false }],
  ['implemented-by', { to: 'nwg', isOfNodes: false }],
]);

export class Exchange {
  /** The three domains share one set of names. */
  readonly graphs = new Map<string, Graph>();
  links: Link[] = [];
  /** What the file and its views hold beside graphs and links. */
  readonly others: Record<Domain | 'link' | 'file', Described> = {
    file: { items: [] },
    dfg: { items: [] },
    ctg: { items: [] },
    nwg: { items: [] },
    link: { items: [] },
  };

  addGraph(domain: Domain, name: string, location?: Location): Graph {
    if (this.graphs.has(name)) fail(`there is already a graph '${name}'`, { location });
    return this.graphs.set(name, new Graph(domain, name, location)).get(name)!;
  }

  freshName(stem: string): string {
    return this.graphs.has(stem) ? new NameSupply(this.graphs.keys(), '_').fresh(stem) : stem;
  }

  link(type: string, from: Anchor, to: Anchor): Link {
    const link = { type, from, to, items: [] };
    const fault = this.faultOf(link);
    if (fault) fail(fault, {});
    this.links.push(link);
    return link;
  }

  /** With its edges and links. */
  removeNode(graph: Graph, id: string): void {
    for (const edge of graph.edges.values())
      if (edge.origin.node === id || edge.destination.node === id) graph.disconnect(edge);
    graph.nodes.delete(id);
    this.unlink((anchor) => anchor.graph === graph.name && anchor.node === id);
  }

  /** With its links. One that has a body and is instantiated stays. */
  removeGraph(graph: Graph): void {
    const isUser = ({ domain, nodes }: Graph): boolean =>
      domain === graph.domain && [...nodes.values()].some(({ type }) => type === graph.name);
    const user = graph.edges.size > 0 ? [...this.graphs.values()].find(isUser) : undefined;
    if (user) fail(`the graph '${user.name}' instantiates '${graph.name}'`, graph);
    this.graphs.delete(graph.name);
    this.unlink((anchor) => anchor.graph === graph.name);
  }

  /** A link of a type that is not ours may join anything that exists. */
  faultOf({ type, from, to }: Link): string | undefined {
    for (const { graph, node } of [from, to]) {
      if (!this.graphs.has(graph))
        return `this link names the graph '${graph}', which is not defined`;
      if (node !== undefined && !this.graphs.get(graph)!.nodes.has(node))
        return `this link names the node '${node}', which '${graph}' does not have`;
    }
    const rule = CONTROL_OR_NETWORK.get(type);
    const fits = (anchor: Anchor, domain: Domain): boolean =>
      this.graphs.get(anchor.graph)!.domain === domain &&
      (anchor.node !== undefined) === rule!.isOfNodes;
    if (!rule || (fits(from, 'dfg') && fits(to, rule.to))) return undefined;
    return `a link ${type} leads from a ${rule.isOfNodes ? 'node' : 'graph'} of the dfg-view to one of the ${rule.to}-view`;
  }

  private unlink(isGone: (anchor: Anchor) => boolean): void {
    this.links = this.links.filter(({ from, to }) => !isGone(from) && !isGone(to));
  }
}
