import { BddManager, BddOverflow, coverBetween, FALSE, TransitionSystem, TRUE } from '../src';

const VARIABLES = [0, 2, 4, 6, 8];
const ROWS = [...Array(32).keys()];
const manager = new BddManager();
const cubeOf = (row) =>
  manager.cube(VARIABLES.map((variable, at) => [variable, ((row >> at) & 1) === 1]));
const fromTable = (table) => manager.any(ROWS.filter((row) => (table >>> row) & 1).map(cubeOf));
const tableOf = (node) =>
  ROWS.reduce((table, row) => table | (Number(manager.and(node, cubeOf(row)) !== FALSE) << row), 0);
const tables = ROWS.map((at) =>
  [1, 2, 3].map((part) => Math.imul(Math.imul(3 * at + part, 0x9e3779b1) >>> 7, 0x85ebca6b)),
);

test.each(tables)(
  'operations agree with the truth tables %d, %d and %d',
  (first, second, third) => {
    const [left, right, care] = [first, second, third].map(fromTable);
    expect(manager.ite(left, right, care)).toBe(fromTable((first & second) | (~first & third)));
    expect(manager.xor(left, right)).toBe(fromTable(first ^ second));
    expect(manager.countAssignments(left, 5)).toBe(
      BigInt(ROWS.filter((row) => (first >>> row) & 1).length),
    );
    const half = ((first & second) | ((first & second) >>> 16)) & 0xffff;
    expect(manager.andExists(left, right, manager.set([8]))).toBe(fromTable(half | (half << 16)));
    for (const simpler of [manager.constrain(left, care), manager.restrict(left, care)])
      expect(tableOf(simpler) & third).toBe(first & third);
    expect(manager.constrain(fromTable(first ^ (second & ~third)), care)).toBe(
      manager.constrain(left, care),
    );
    const cubes = coverBetween(manager, manager.and(left, right), left).map((cube) =>
      manager.cube(cube),
    );
    const sum = tableOf(manager.any(cubes));
    expect([sum & ~first, first & second & ~sum]).toEqual([0, 0]);
    cubes.forEach((_, at) =>
      expect(first & second & ~tableOf(manager.any(cubes.toSpliced(at, 1)))).not.toBe(0),
    );
  },
);

test('a traversal finds the states, the shortest run and the dead ends of a graph', () => {
  const edges = [
    [0, 1],
    [1, 2],
    [2, 3],
    [0, 9],
    [9, 3],
    [3, 17],
    [2, 1],
    [20, 0],
  ];
  const primed = (row) => manager.rename(cubeOf(row), (variable) => variable + 1);
  const system = new TransitionSystem(manager, VARIABLES, [
    manager.any(edges.map(([from, to]) => manager.and(cubeOf(from), primed(to)))),
  ]);
  const { reached, rings } = system.traverse(cubeOf(0));
  expect(reached).toBe(manager.any([0, 1, 2, 3, 9, 17].map(cubeOf)));
  expect(system.live(reached)).toBe(manager.any([0, 1, 2].map(cubeOf)));
  const run = system.runTo(cubeOf(17), rings);
  expect(
    run.map((values) =>
      VARIABLES.reduce((row, variable, at) => row | (Number(values.get(variable)) << at), 0),
    ),
  ).toEqual([0, 9, 3, 17]);
});

test('a manager grows, up to its limit', () => {
  const equality = (own, bits) =>
    own.all([...Array(bits).keys()].map((at) => own.iff(own.variable(at), own.variable(100 + at))));
  const large = new BddManager();
  expect(large.countAssignments(equality(large, 13), 26)).toBe(8192n);
  expect(large.countAssignments(TRUE, 80)).toBe(2n ** 80n);
  expect(() => equality(new BddManager(5000), 13)).toThrow(BddOverflow);
});
