/** The judge on voltage levels, distances, preemption, prices and limits. Values are worked by hand. */
import { accountEnergy, judgeSchedules, sizeBuffers } from '../src';

const LEVELS = [
  { name: 'high', voltage: 2 },
  { name: 'low', voltage: 1 },
];

function system({ graph = {}, type = {}, edges = [], limits = undefined }, ...implementations) {
  return {
    application: {
      limits,
      graphs: [
        {
          name: 'g',
          tasks: [
            { name: 'a', time: 2 },
            { name: 'b', time: 3 },
          ],
          edges,
          ...graph,
        },
      ],
    },
    platform: {
      processorTypes: [{ name: 'cpu', area: 10, levels: LEVELS, ...type }],
      linkTypes: [{ name: 'bus', kind: 'bus', price: 4, portPrice: 1, area: 2, power: 3 }],
      processors: ['P', 'Q'].map((name) => ({ name, type: 'cpu' })),
      links: [{ name: 'B', type: 'bus' }],
    },
    implementations,
  };
}
const at = (task, processor, start, end, more = {}) => ({ task, processor, start, end, ...more });
const faultOf = (design) => judgeSchedules(design).problems[0]?.message ?? 'none';
const evaluate = (design) => judgeSchedules(design).evaluations[0];

describe('levels', () => {
  const type = { switchTime: 1, switchEnergy: 5, idlePower: 2 };
  const withB = (start, period) =>
    system(
      { type },
      { period, tasks: [at('a', 'P', 0, 2), at('b', 'P', start, start + 6, { level: 'low' })] },
    );

  test('a switch needs its time, also into the next period', () => {
    expect(faultOf(withB(2))).toMatch(/'P' needs 1 to change its level/);
    expect(faultOf(withB(3))).toBe('none');
    expect(faultOf(withB(3, 9.5))).toMatch(/between task 'b'.* and task 'a'/);
    expect(faultOf(withB(13, 10))).toBe('none');
  });

  test('energy goes with the square of the voltage', () => {
    const design = withB(3, 10);
    expect(accountEnergy(design.application, evaluate(design))).toEqual({
      computation: 2 + 3 / 4,
      communication: 0,
      switching: 10,
      idle: 2 * (2 + 10),
    });
  });

  test('a lower level takes longer, and must exist', () => {
    const at0 = (level) =>
      system({}, { tasks: [at('a', 'P', 0, 2, { level }), at('b', 'Q', 0, 3)] });
    expect(faultOf(at0('low'))).toMatch(/takes 4 on 'P'/);
    expect(faultOf(at0('lo'))).toMatch(/unknown level 'lo'/);
    expect(faultOf(system({ type: { levels: LEVELS.toReversed() } }, { tasks: [] }))).toMatch(
      /list the fastest first/,
    );
  });
});

describe('distances', () => {
  const edges = [
    { from: 'a', to: 'b' },
    { from: 'b', to: 'a', distance: 2, volume: 1 },
  ];
  const tasks = [at('a', 'P', 0, 2), at('b', 'Q', 2, 5)];
  const sent = (start) => [
    { from: 'b', to: 'a', distance: 2, route: ['B'], start, end: start + 1 },
  ];

  test('data must arrive by the later iteration', () => {
    expect(faultOf(system({ edges }, { period: 3, tasks, transfers: sent(5) }))).toBe('none');
    expect(faultOf(system({ edges }, { period: 3, tasks, transfers: sent(5.5) }))).toMatch(
      /starts at 6 in a later repetition, before .* 6.5/,
    );
    expect(faultOf(system({ edges }, { period: 3, tasks }))).toMatch(/is not scheduled/);
    expect(faultOf(system({ edges }, { tasks, transfers: sent(5) }))).toMatch(/needs a 'period'/);
  });

  test('a period that the schedule cannot keep is invalid', () => {
    expect(faultOf(system({}, { period: 2.5, tasks }))).toMatch(/cannot repeat every 2.5/);
  });

  test('they join the instances within a hyperperiod, and around it', () => {
    const withStarts = (first, second) => {
      const design = system(
        {
          graph: { period: 4, pipelined: true, tasks: [{ name: 'a', time: 2 }] },
          edges: [{ from: 'a', to: 'a', distance: 1 }],
        },
        {
          tasks: [
            at('a', 'P', first, first + 2),
            at('a', 'Q', second, second + 2, { instance: 1 }),
          ],
        },
      );
      design.application.hyperperiod = 8;
      return faultOf(design);
    };
    expect(withStarts(0, 6)).toBe('none');
    expect(withStarts(3, 4)).toMatch(/instance 1 starts at 4, before 'a' ends at 5/);
    expect(withStarts(0, 7)).toMatch(/starts at 8 in a later repetition/);
  });

  test('figures, breaches and buffers', () => {
    const design = system(
      { edges, graph: { period: 2, pipelined: true }, limits: { area: 20, cost: 26 } },
      { period: 3, tasks, transfers: sent(5) },
    );
    expect(evaluate(design)).toMatchObject({
      cost: 26,
      area: 22,
      period: 3,
      latency: 5,
      stages: 2,
      misses: [],
      breaches: [
        { figure: 'period', value: 3, limit: 2 },
        { figure: 'area', value: 22, limit: 20 },
      ],
    });
    expect(sizeBuffers(design.application, evaluate(design)).map(({ tokens }) => tokens)).toEqual([
      2, 2,
    ]);
  });
});

test('preemption frees the processor, at the price of its overhead', () => {
  const paused = (type, end, pause = { start: 1, end: 3 }) =>
    system({ type }, { tasks: [at('a', 'P', 1, 3), at('b', 'P', 0, end, { pauses: [pause] })] });
  expect(faultOf(paused({ preemptionTime: 0.5 }, 5.5))).toBe('none');
  expect(faultOf(paused({ preemptionTime: 0.5 }, 5))).toMatch(/takes 5.5/);
  expect(faultOf(paused({}, 5))).toMatch(/no 'preemptionTime'/);
  expect(faultOf(paused({ preemptionTime: 0 }, 4, { start: 1, end: 2 }))).toMatch(/overlaps/);
  expect(faultOf(paused({ preemptionTime: 0 }, 5, { start: 4, end: 6 }))).toMatch(
    /pauses in order/,
  );
});

test('each implementation after the first may have its own architecture, within the stock', () => {
  const tasks = [at('a', 'P', 0, 2), at('b', 'P', 2, 5)];
  const other = (...names) => ({
    tasks,
    architecture: { processors: names.map((name) => ({ name, type: 'cpu' })), links: [] },
  });
  expect(
    judgeSchedules(system({}, { tasks }, other('P'))).evaluations.map(({ cost }) => cost),
  ).toEqual([26, 10]);
  expect(faultOf(system({ type: { limit: 2 } }, { tasks }, other('P', 'Q', 'R')))).toMatch(
    /there are 3 of type 'cpu'/,
  );
  expect(faultOf(system({}, other('P')))).toMatch(/first implementation/);
});
