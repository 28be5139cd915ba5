import { createRandom } from '@cosyra/core';
import { tryRun } from '@cosyra/testkit';

export const yaml = (data, path = 'graph.yaml') => ({
  path,
  text: Object.entries(data)
    .map(([key, value]) => `${key}: ${JSON.stringify(value)}`)
    .join('\n'),
});

export const designOf = (graph, network) => ({
  name: 'test',
  properties: [],
  annotations: {},
  traffic: { applications: [{ name: 'test', ...graph }] },
  network,
});

export function randomGraph(seed, count, flowCount) {
  const random = createRandom(seed);
  const cores = Array.from({ length: count }, (_, core) => ({ name: `c${core}` }));
  const anyCore = () => cores[random.integer(0, count - 1)].name;
  const flows = Array.from({ length: flowCount }, () => ({
    from: anyCore(),
    to: anyCore(),
    volume: random.integer(1, 400) / 8,
  }));
  return { cores, flows };
}

export const map = (graph, network, pass, options = {}, more = {}) =>
  tryRun(
    [{ pass, with: options }, 'route-flows', 'estimate-energy', 'check-links'],
    designOf(graph, network),
    more,
  );
