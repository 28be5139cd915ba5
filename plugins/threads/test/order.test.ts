import { createRandom } from '@cosyra/core';
import { faultOfOrder, pausesFor, storageOf } from '@cosyra/ir';
import { byUrgency, exactly, linearize, withLeastSpill } from '../src/order/linearize';
import { OrderSearch } from '../src/order/search';
import { expectAdviceToWork, split, trySplit } from './split';

const METHODS = [byUrgency, exactly, withLeastSpill];
const operation = (name, delay, after = [], uses = after) => ({
  name,
  best: delay,
  worst: delay,
  after,
  uses,
  weight: 1,
});

function orderOf(sequence, method, registers = 24) {
  const view = {
    sequences: [{ ...sequence }],
    scheme: { registers },
    settings: { clock: 1, live: 'values' },
  };
  linearize(view, method, Infinity);
  return view.sequences[0].order;
}

function permutations(items) {
  if (items.length === 0) return [[]];
  return items.flatMap((item) =>
    permutations(items.filter((it) => it !== item)).map((rest) => [item, ...rest]),
  );
}

/** By plain enumeration of the idle cycles, which shares nothing with the judge. */
function canBeTimed({ operations, bounds }, order) {
  if (order.some((each, at) => operations[each].after.some((it) => order.indexOf(it) > at)))
    return false;
  const slack = bounds.reduce(
    (sum, { bound, cycles }) => sum + (bound === 'least' ? cycles : 0),
    0,
  );
  const starts = new Map([[undefined, 0]]);
  const holds = ({ bound, from, to, cycles }) =>
    !starts.has(from) ||
    !starts.has(to) ||
    (starts.get(to) - starts.get(from) - cycles) * (bound === 'least' ? 1 : -1) >= 0;
  const place = (at, time, left) => {
    if (at === order.length) return true;
    for (let idle = 0; idle <= left; idle++) {
      starts.set(order[at], time + idle);
      if (
        bounds.every(holds) &&
        place(at + 1, time + idle + operations[order[at]].best, left - idle)
      )
        return true;
    }
    starts.delete(order[at]);
    return false;
  };
  return place(0, 0, slack);
}

describe('three operations, of which b has a deadline', () => {
  const operations = [operation('a', 3), operation('b', 1), operation('c', 2, [0, 1])];
  const sequence = { name: 'abc', operations, bounds: [{ bound: 'most', to: 1, cycles: 2 }] };

  test.each(METHODS)('have one order, without pauses', (method) => {
    expect(orderOf(sequence, method)).toEqual([1, 0, 2]);
    expect(pausesFor(sequence, [1, 0, 2])).toEqual([0, 0, 0]);
    expect(faultOfOrder(sequence, [0, 1, 2])).toMatch(/breaks a timing constraint/);
    expect(faultOfOrder(sequence, [1, 2, 0])).toMatch(/'c' before 'a'/);
  });

  test.each(METHODS)(
    'have none if a must start at once, although no cycle is positive',
    (method) => {
      const tight = {
        ...sequence,
        bounds: [...sequence.bounds, { bound: 'most', to: 0, cycles: 0 }],
      };
      expect(new OrderSearch(tight).contradiction()).toBeUndefined();
      expect(() => orderOf(tight, method)).toThrow(
        /no order of abc keeps .* to 'b' is binding, and 3 cycles would do/,
      );
    },
  );
});

test('the linearizers agree with brute force', () => {
  const random = createRandom(1, 'orders');
  const seen = { feasible: 0, infeasible: 0, fewerSpills: 0 };
  for (let round = 0; round < 150; round++) {
    const operations = [0, 1, 2, 3, 4, 5].map((at) =>
      operation(
        `v${at}`,
        random.integer(1, 3),
        [...Array(at).keys()].filter(() => random.fraction() < 0.3),
      ),
    );
    const bounds = Array.from({ length: random.integer(0, 3) }, () => {
      const [from, isLeast] = [random.integer(0, 4), random.fraction() < 0.4];
      const cycles = random.integer(1, isLeast ? 4 : 6);
      return { bound: isLeast ? 'least' : 'most', from, to: random.integer(from + 1, 5), cycles };
    });
    const sequence = { name: 'random', operations, bounds };
    const orders = permutations([0, 1, 2, 3, 4, 5]).filter((order) => canBeTimed(sequence, order));
    expect([...new OrderSearch(sequence).orders()]).toEqual(orders);
    seen[orders.length > 0 ? 'feasible' : 'infeasible']++;
    if (orders.length === 0) {
      for (const method of METHODS) expect(() => orderOf(sequence, method)).toThrow(/no order/);
      continue;
    }
    const spillsOf = (order) => storageOf(sequence, order, 2).spilled.length;
    const found = METHODS.map((method) => orderOf(sequence, method, 2));
    for (const order of found) expect(orders).toContainEqual(order);
    expect(spillsOf(found[2])).toBe(Math.min(...orders.map(spillsOf)));
    seen.fewerSpills += Number(spillsOf(found[2]) < spillsOf(found[0]));
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(5);
});

test("a graph with the counts of Gupta and De Micheli's Example 4.4 has its memory operations", () => {
  const uses = [[], [0], [0], [], [1, 2], [4], [], [4, 5], [6, 7], [8], [5, 9]];
  const sequence = { operations: uses.map((each) => operation('v', 1, each)) };
  const figures = [4, 3, 2, 0].map((registers) =>
    storageOf(sequence, [...uses.keys()], registers, 'edges'),
  );
  expect(figures.map(({ reads, writes }) => reads + writes)).toEqual([5, 7, 11, 23]);
  expect(figures.slice(0, 3).map(({ spilled }) => spilled.length)).toEqual([0, 1, 3]);
  expect(figures[0]).toMatchObject({ live: 4, reads: 3, writes: 2, moves: 18 });
});

test('a parallel swap is two copies and two writes, with 4 right orders of 24', async () => {
  const { view } = await split(
    `process p(c) out channel c[8];
    [ static a[8] = 1, b[8] = 2; < a = b; b = a; > send(c, a); ]`,
  );
  const [swap] = view.sequences;
  expect(swap.operations.length).toBe(4);
  expect(permutations([0, 1, 2, 3]).filter((order) => !faultOfOrder(swap, order)).length).toBe(4);
});

test('three sums, a product, five reads and four writes take 35 cycles on DLX', async () => {
  const { view } = await split(
    `process p(c) out channel c[32];
    [ static x[32], y[32], z[32], w[32]; x = x + y; y = y + 1; z = z + 2; w = w * 3; send(c, x ^ z ^ w); ]`,
    { to: 'threads' },
  );
  expect(view.sequences[0].operations.reduce((sum, { best }) => sum + best, 0)).toBe(35);
});

describe('in a thread', () => {
  const pulse = (
    constraints,
  ) => `process p(c, sum, strobe) in channel c[8]; out port sum[8], strobe;
    [ boolean a[8]; static b[8]; ${constraints}
      receive(c, a); up: write strobe = 1; b = b * a + 7; down: write strobe = 0; write sum = b; ]`;

  test.each(['urgency-order', 'exact-order', 'least-spill-order'])(
    '%s moves work out of a short pulse',
    async (order) => {
      const { view } = await split(pulse('constraint maxtime from up to down = 10 cycles;'), {
        order,
      });
      expect(view.rates[0].simulated.most).toBeLessThanOrEqual(10);
    },
  );

  test('a pulse is padded to lie between two bounds', async () => {
    const { view } = await split(
      pulse(
        'constraint mintime from up to down = 40 cycles; constraint maxtime from up to down = 43 cycles;',
      ),
    );
    expect(view.rates[0]).toMatchObject({ means: 'a pause', simulated: { least: 40, most: 40 } });
  });

  test('one that is too short for the bus is refused', async () => {
    const attempt = (cycles) =>
      trySplit(pulse(`constraint maxtime from up to down = ${cycles} cycles;`));
    const enough = await expectAdviceToWork(attempt, 2, /test.hc:2:\d+: error: no order of p_at3/);
    expect((await attempt(enough - 1)).exitStatus).toBe(1);
  });
});

test('with few registers, the least spill makes quicker code', async () => {
  const text = `process p(c, d) in channel c[8]; out port d[8];
    [ boolean x[8], a[8], b[8], e[8], f[8], g[8], h[8]; receive(c, x);
      a = x + 1; b = x + 2; e = x + 3; f = x + 4; g = a * b; h = e * f; write d = g + h; ]`;
  const [urgent, least] = await Promise.all(
    ['urgency-order', 'least-spill-order'].map(
      async (order) => (await split(text, { order, registers: 3 })).metrics,
    ),
  );
  expect([urgent.spills > 0, least.spills]).toEqual([true, 0]);
  expect(least.cycles).toBeLessThan(urgent.cycles);
});
