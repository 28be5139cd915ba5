import { Digraph, FastRandom, maximumCycleRatio, stronglyConnected } from '../src';

test('the cycle ratio and the components equal those of enumeration', () => {
  for (let seed = 0; seed < 300; seed++) {
    const random = new FastRandom(seed);
    const edges = Array.from({ length: 10 }, () => {
      const [from, to] = [random.below(6), random.below(6)];
      return {
        from,
        to,
        weight: random.below(20) / (seed % 2 ? 1 : 7),
        delay: random.below(3) + Number(to <= from),
      };
    });
    let most = 0;
    const reaches = new Set();
    const walk = (path, weight, delay) => {
      reaches.add(`${path[0]} ${path.at(-1)}`);
      for (const edge of edges.filter(({ from }) => from === path.at(-1))) {
        if (edge.to === path[0])
          most = Math.max(most, (weight + edge.weight) / (delay + edge.delay));
        if (!path.includes(edge.to))
          walk([...path, edge.to], weight + edge.weight, delay + edge.delay);
      }
    };
    const nodes = [0, 1, 2, 3, 4, 5];
    for (const node of nodes) walk([node], 0, 0);
    const column = (key) => edges.map((edge) => edge[key]);
    const graph = new Digraph(6, Int32Array.from(column('from')), Int32Array.from(column('to')));
    expect(maximumCycleRatio(graph, column('weight'), column('delay'), nodes).ratio).toBeCloseTo(
      most,
      10,
    );

    const components = stronglyConnected(graph);
    const placeOf = (node) => components.findIndex((members) => members.includes(node));
    for (const { from, to } of edges)
      expect(Math.sign(placeOf(to) - placeOf(from))).toBe(reaches.has(`${to} ${from}`) ? 0 : 1);
  }
});
