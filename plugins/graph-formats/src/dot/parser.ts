/**
 * Reads DOT into flat lists of nodes and edges, with defaults applied as Graphviz applies them.
 * `@ts-graphviz/ast` does not serve: it misreads `a -> subgraph { b }`, refuses comments within a
 * statement and repeated attribute lists, and needs a gigabyte for 100,000 tasks.
 */
import { InputError, type Location, type SourceFile } from '@cosyra/core';
import { scaledToHeap } from '@cosyra/ir';
import { Scanner, type Token } from './scanner';

export interface DotValue {
  text: string;
  location: Location;
}

/** By name, in lower case. Never changed once made, so that elements can share one. */
export type Attributes = ReadonlyMap<string, DotValue>;

export interface DotElement {
  attributes: Attributes;
  location: Location;
}

export interface DotNode extends DotElement {
  name: string;
}

export interface DotEdge extends DotElement {
  from: string;
  to: string;
}

export interface DotGraph extends DotElement {
  name?: string;
  nodes: Map<string, DotNode>;
  edges: DotEdge[];
  /** What each subgraph says of itself. */
  subgraphAttributes: Attributes[];
}

/** A graph or a subgraph. A named subgraph can be opened again, and is then continued. */
interface Scope extends Record<'graph' | 'node' | 'edge', Attributes> {
  parent?: Scope;
  depth: number;
  members: Set<string>;
  children: Map<string, Scope>;
}

const NONE: Attributes = new Map();
const DEEPEST = 200;

/** For each gigabyte of heap. A short file can ask for more, by joining two large subgraphs. */
const MOST_EDGES = 2_000_000;

export function parseDot(file: SourceFile): DotGraph[] {
  const parser = new Parser(file);
  const graphs = [parser.readGraph()];
  while (parser.token.kind !== 'end') graphs.push(parser.readGraph());
  return graphs;
}

function openScope(parent?: Scope): Scope {
  const depth = parent ? parent.depth + 1 : 0;
  const own = { graph: NONE, node: NONE, edge: NONE };
  return { ...own, parent, depth, members: new Set(), children: new Map() };
}

function overlay(under: Attributes, over: Attributes): Attributes {
  if (under.size === 0) return over;
  return over.size === 0 ? under : new Map([...under, ...over]);
}

function defaults(scope: Scope | undefined, kind: 'node' | 'edge'): Attributes {
  return scope ? overlay(defaults(scope.parent, kind), scope[kind]) : NONE;
}

class Parser extends Scanner {
  private graph!: DotGraph;
  /** In a strict graph, an edge that is written again is the same edge. */
  private strictEdges?: Map<string, DotEdge>;

  readGraph(): DotGraph {
    const { location } = this.token;
    this.strictEdges = this.accept('strict') ? new Map() : undefined;
    if (this.at('graph')) {
      throw new InputError(
        "a task graph is directed; write 'digraph', and '->' in edges",
        location,
      );
    }
    this.expect('digraph');
    const name = this.token.kind === 'name' ? this.readName().text : undefined;
    const empty = { nodes: new Map(), edges: [], subgraphAttributes: [] };
    this.graph = { name, location, attributes: NONE, ...empty };
    const scope = openScope();
    this.readBody(scope);
    this.graph.attributes = scope.graph;
    this.accept(';');
    return this.graph;
  }

  private readBody(scope: Scope): void {
    this.expect('{');
    while (!this.accept('}')) if (!this.accept(';')) this.readStatement(scope);
  }

  private readStatement(scope: Scope): void {
    const { kind, location } = this.token;
    for (const subject of ['graph', 'node', 'edge'] as const) {
      if (!this.accept(subject)) continue;
      if (!this.at('[')) this.fail("'['");
      scope[subject] = overlay(scope[subject], this.readAttributes());
      return;
    }
    if (kind !== 'name' && !this.atSubgraph()) this.fail("a statement or '}'");
    const first = kind === 'name' ? this.readName() : undefined;
    if (first && this.accept('=')) {
      scope.graph = overlay(scope.graph, new Map([[first.text.toLowerCase(), this.readName()]]));
      return;
    }

    const chain = [first ? this.readNodeList(first, scope) : this.readSubgraph(scope)];
    while (this.accept('->')) {
      chain.push(
        this.atSubgraph() ? this.readSubgraph(scope) : this.readNodeList(this.readName(), scope),
      );
    }
    if (this.at('--')) throw new InputError("write '->' in a digraph", this.token.location);
    if (chain.length > 1) {
      this.addEdges(chain, overlay(defaults(scope, 'edge'), this.readAttributes()), location);
    } else if (first) {
      this.describeNodes(chain[0], this.readAttributes(), location);
    }
  }

  private readSubgraph(parent: Scope): string[] {
    if (parent.depth === DEEPEST) {
      throw new InputError(`subgraphs nest more than ${DEEPEST} deep`, this.token.location);
    }
    const named = this.accept('subgraph') && this.token.kind === 'name';
    const name = named ? this.readName().text : undefined;
    const scope = (name !== undefined && parent.children.get(name)) || openScope(parent);
    if (name !== undefined) parent.children.set(name, scope);
    this.readBody(scope);
    this.graph.subgraphAttributes.push(scope.graph);
    for (const member of scope.members) parent.members.add(member);
    return [...scope.members];
  }

  private readNodeList(first: Token, scope: Scope): string[] {
    const names = [this.mention(first, scope)];
    while (this.accept(',')) names.push(this.mention(this.readName(), scope));
    return names;
  }

  /** A node takes the defaults that hold where it is first mentioned. Ports concern drawing alone. */
  private mention({ text: name, location }: Token, scope: Scope): string {
    while (this.accept(':')) this.readName();
    const known = this.graph.nodes.get(name);
    if (!known) this.graph.nodes.set(name, { name, attributes: defaults(scope, 'node'), location });
    if (scope.parent) scope.members.add(name);
    // With one string for all its mentions, a name is quick to look up.
    return known?.name ?? name;
  }

  private describeNodes(names: string[], attributes: Attributes, location: Location): void {
    if (attributes.size === 0) return;
    for (const name of names) {
      const node = this.graph.nodes.get(name)!;
      node.attributes = overlay(node.attributes, attributes);
      node.location = location;
    }
  }

  private addEdges(chain: string[][], attributes: Attributes, location: Location): void {
    for (let step = 1; step < chain.length; step++) {
      const most = scaledToHeap(MOST_EDGES);
      if (this.graph.edges.length + chain[step - 1].length * chain[step].length > most)
        throw new InputError(`the graph has over ${most} edges, more than fit in memory`, location);
      for (const from of chain[step - 1]) {
        for (const to of chain[step]) this.addEdge({ from, to, attributes, location });
      }
    }
  }

  private addEdge(edge: DotEdge): void {
    if (this.strictEdges) {
      const key = JSON.stringify([edge.from, edge.to]);
      const same = this.strictEdges.get(key);
      if (same) {
        same.attributes = overlay(same.attributes, edge.attributes);
        return;
      }
      this.strictEdges.set(key, edge);
    }
    this.graph.edges.push(edge);
  }

  private readAttributes(): Attributes {
    if (!this.at('[')) return NONE;
    const attributes = new Map<string, DotValue>();
    while (this.accept('[')) {
      while (!this.accept(']')) {
        const key = this.readName("an attribute or ']'");
        if (!this.at('=')) {
          const advice = /^\d+$/.test(key.text) ? 'a decimal mark is a point' : 'write name=value';
          if (this.token.kind === 'end') this.fail("'='");
          throw new InputError(`attribute '${key.text}' has no value; ${advice}`, key.location);
        }
        this.advance();
        attributes.set(key.text.toLowerCase(), this.readName('a value'));
        if (!this.accept(',')) this.accept(';');
      }
    }
    return attributes;
  }

  private readName(expected = 'a name'): Token {
    if (this.token.kind !== 'name') this.fail(expected);
    const name = this.advance();
    while (this.accept('+')) {
      if (this.token.kind !== 'name') this.fail('a quoted name');
      name.text += this.advance().text;
    }
    return name;
  }

  private atSubgraph(): boolean {
    return this.at('{') || this.at('subgraph');
  }

  private at(text: string): boolean {
    return this.token.text === text && this.token.kind !== 'name';
  }

  private accept(text: string): boolean {
    if (!this.at(text)) return false;
    this.advance();
    return true;
  }

  private expect(text: string): void {
    if (!this.accept(text)) this.fail(`'${text}'`);
  }

  private fail(expected: string): never {
    const { kind, text, location } = this.token;
    throw new InputError(
      kind === 'end'
        ? `the file ends where ${expected} should follow; is it cut off?`
        : `expected ${expected}, but found '${text}'`,
      location,
    );
  }
}
