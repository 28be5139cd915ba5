import { identicalProcessors, leastMakespan, parseApplication, parsePlatform } from '@cosyra/ir';
import fc from 'fast-check';
import { exhaustiveOptimum, tinySystems } from './exhaustive';

const origin = { file: 'test.yaml', line: 1 };
const numRuns = 300;

test.each([
  ['any network', {}],
  ['ideal links', { tasks: 6, edges: 9, networks: ['ideal'] }],
])('no schedule on %s beats the bound', (_, shape) => {
  const holds = (system) => {
    const bound = leastMakespan(system.application, system.platform);
    expect(bound).toBeLessThanOrEqual(exhaustiveOptimum(system) * (1 + 1e-12));
  };
  fc.assert(fc.property(tinySystems(shape), holds), { numRuns, seed: 1 });
});

const BUS = `
processorTypes: [{name: cpu}]
processors: [{name: P0, type: cpu}, {name: P1, type: cpu}, {name: P2, type: cpu}]
linkTypes: [{name: bus, kind: bus}]
links: [{name: bus0, type: bus}]`;
const UNLIKE = `
processorTypes: [{name: cpu}, {name: dsp}]
processors: [{name: P0, type: cpu}, {name: P1, type: dsp}]`;

const tasks = (times, more = (_) => '') =>
  `tasks: [${times.map((time, at) => `{name: t${at}, time: ${time}${more(at)}}`).join(', ')}]\n`;
const edges = (...list) =>
  `edges: [${list.map(([from, to, volume = 0]) => `{from: t${from}, to: t${to}, volume: ${volume}}`).join(', ')}]`;

test.each([
  [
    'a join waits for data or for its processor',
    tasks([4, 4, 1]) + edges([0, 2, 3], [1, 2, 3]),
    4,
    8,
  ],
  ['so does a fork', tasks([1, 4, 4]) + edges([0, 1, 9], [0, 2, 9]), 4, 9],
  ['two of three long tasks share a processor', tasks([7, 6, 5]), 2, 11],
  ['times in tens end on a ten', tasks([30, 20, 20, 10, 10]), 2, 50],
  [
    'a bottleneck parts the work before it from the work after it',
    tasks([2, 2, 2, 2, 1, 2, 2, 2, 2]) +
      edges(
        ...[0, 1, 2, 3].flatMap((at) => [
          [at, 4],
          [4, at + 5],
        ]),
      ),
    2,
    9,
  ],
  [
    'forced transfers queue on their bus',
    tasks([1, 1, 1], (at) => `, processor: P${at}`) + edges([0, 2, 5], [1, 2, 5]),
    BUS,
    12,
  ],
  [
    'a slow type counts for little',
    tasks([3, 3, 3, 3], () => ', costs: {dsp: {time: 9}}'),
    UNLIKE,
    9,
  ],
  [
    'hardware takes no share of the software',
    tasks([3, 3, 3]),
    UNLIKE.replace('dsp}]', 'dsp, kind: hardware}]'),
    9,
  ],
])('%s', (_, text, machine, optimum) => {
  const application = parseApplication(text, origin);
  const platform =
    typeof machine === 'number' ? identicalProcessors(machine) : parsePlatform(machine, origin);
  expect(leastMakespan(application, platform)).toBe(optimum);
  if (application.graphs[0].tasks.length < 7)
    expect(exhaustiveOptimum({ application, platform })).toBe(optimum);
});
