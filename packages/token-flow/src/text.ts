/** Reads and writes the text format. Lists with unknown keywords stay with whatever holds them. */
import { DOMAINS, Exchange, type Anchor, type End, type Graph, type Link } from './exchange';
import {
  atomsIn,
  fail,
  list,
  listIn,
  listsIn,
  nameOf,
  parseLists,
  printItem,
  textIn,
  type Item,
  type List,
} from './lists';

/** Without these lists, and without the name that leads it. */
function othersIn({ items }: List, known: string[], isNamed = true): Item[] {
  const name = isNamed ? items.findIndex((item) => typeof item === 'string') : -1;
  return items.filter(
    (item, at) => at !== name && (typeof item === 'string' || !known.includes(item.keyword)),
  );
}

const required = (owner: List, keyword: string): List =>
  listIn(owner, keyword) ?? fail(`this ${owner.keyword} lacks its (${keyword} ...)`, owner);

/** It checks the form alone. */
export function parseExchange(text: string, file: string): Exchange {
  const exchange = new Exchange();
  for (const view of parseLists(text, file)) {
    const domain = DOMAINS.find((name) => view.keyword === `${name}-view`);
    if (domain) {
      for (const each of listsIn(view, 'graph'))
        readGraph(each, exchange.addGraph(domain, nameOf(each), each.location));
      exchange.others[domain].items.push(...othersIn(view, ['graph'], false));
    } else if (view.keyword === 'link-view') {
      exchange.links = exchange.links.concat(listsIn(view, 'link').map(readLink));
      exchange.others.link.items.push(...othersIn(view, ['link'], false));
    } else exchange.others.file.items.push(view);
  }
  return exchange;
}

function readGraph(written: List, graph: Graph): void {
  graph.items = othersIn(written, ['node', 'edge']);
  const idOf = (each: List, taken: Map<string, unknown>): string =>
    taken.has(nameOf(each))
      ? fail(`the ${each.keyword} '${nameOf(each)}' is defined twice`, each)
      : nameOf(each);
  for (const each of listsIn(written, 'node')) {
    const [inward, outward] = ['in-edges', 'out-edges']
      .map((keyword) => listIn(each, keyword))
      .map((found) => found && atomsIn(found));
    const node = graph.addNode(
      nameOf(required(each, 'type')),
      othersIn(each, ['type', 'in-edges', 'out-edges']),
      idOf(each, graph.nodes),
    );
    Object.assign(node, { listed: { in: inward, out: outward }, location: each.location });
  }
  for (const each of listsIn(written, 'edge')) {
    const [origin, destination] = ['origin', 'destination'].map((keyword): End => {
      const end = required(each, keyword);
      return { node: nameOf(end), port: textIn(end, 'port'), items: othersIn(end, ['port']) };
    });
    const id = idOf(each, graph.edges);
    const type =
      textIn(each, 'type') ?? { dfg: 'data', ctg: 'transition', nwg: 'wire' }[graph.domain];
    graph.edges.set(id, {
      id,
      type,
      origin,
      destination,
      items: othersIn(each, ['type', 'origin', 'destination']),
      location: each.location,
    });
  }
}

function readLink(written: List): Link {
  const [from, to] = ['from', 'to'].map((keyword): Anchor => ({
    graph: nameOf(required(written, keyword)),
    node: atomsIn(required(written, keyword))[1],
  }));
  return {
    type: nameOf(required(written, 'type')),
    from,
    to,
    items: othersIn(written, ['type', 'from', 'to'], false),
    location: written.location,
  };
}

export function printExchange({ graphs, links, others }: Exchange): string {
  const anchor = (keyword: string, { graph, node }: Anchor): List => list(keyword, graph, node);
  const views: List[] = [
    ...DOMAINS.map((domain) => ({
      keyword: `${domain}-view`,
      items: [
        ...others[domain].items,
        ...[...graphs.values()].filter((graph) => graph.domain === domain).map(graphList),
      ],
    })),
    {
      keyword: 'link-view',
      items: [
        ...others.link.items,
        ...links.map(({ type, from, to, items }) =>
          list('link', list('type', type), anchor('from', from), anchor('to', to), ...items),
        ),
      ],
    },
  ];
  const lines = [
    ...views.filter(({ items }) => items.length > 0).map((view) => printItem(view, 2)),
    ...others.file.items.map((item) => printItem(item)),
  ];
  return `${lines.join('\n')}\n`;
}

function graphList(graph: Graph): List {
  const [into, outOf] = [graph.edgesBy('destination'), graph.edgesBy('origin')];
  const ids = (keyword: string, edges: { id: string }[]): List | undefined =>
    edges.length > 0 ? { keyword, items: edges.map(({ id }) => id) } : undefined;
  const end = (keyword: string, { node, port, items = [] }: End): List =>
    list(keyword, node, port === undefined ? undefined : list('port', port), ...items);
  const nodes = [...graph.nodes.values()].map(({ id, type, items }) =>
    list(
      'node',
      id,
      list('type', type),
      ...items,
      ids('in-edges', into(id)),
      ids('out-edges', outOf(id)),
    ),
  );
  const edges = [...graph.edges.values()].map(({ id, type, items, origin, destination }) =>
    list(
      'edge',
      id,
      list('type', type),
      ...items,
      end('origin', origin),
      end('destination', destination),
    ),
  );
  return { keyword: 'graph', items: [graph.name, ...graph.items, ...nodes, ...edges] };
}
