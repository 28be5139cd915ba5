import { acceptorsOf, TraceMonitor } from '@cosyra/ir';
import { FALSE } from '@cosyra/solvers';
import { run, tryRun } from '@cosyra/testkit';
import { Product } from '../src/symbolic/product';
import { reachIncrementally, reachWhole } from '../src/symbolic/reach';

const file = (text) => ({ path: 'rules.yaml', text });
const interval = (least, most) => ({ from: 'D', to: 'S', least, most });

/** The first cycle that is forbidden, or -1. */
function firstRejected(control, traces) {
  const monitor = new TraceMonitor(acceptorsOf(control));
  return [...Object.values(traces)[0]].findIndex((_, cycle) => {
    const symbol = (name) => traces[name][cycle] === '1';
    return monitor.objector(symbol) !== undefined || monitor.step(symbol);
  });
}

/** The paper's unit: request, await ready, fetch, execute, request, await ready, write. It may idle anywhere. */
function unit(request, ready) {
  const steps = [
    request,
    `!${request} & ${ready}`,
    `!${request}`,
    `!${request}`,
    request,
    `!${request} & ${ready}`,
    `!${request}`,
  ];
  const transitions = steps.flatMap((when, at) => [
    { from: `s${at}`, when, to: `s${(at + 1) % 7}` },
    { from: `s${at}`, when: `!${request}`, to: `s${at}` },
  ]);
  return { name: request, transitions };
}

test("the paper's examples 1 and 3", () => {
  const control = { automata: [unit('s', 'r')] };
  expect(['100010', '101010'].map((s) => firstRejected(control, { r: '010000', s }))).toEqual([
    -1, 2,
  ]);
  const bus = {
    automata: [unit('s1', 'r1'), unit('s2', 'r2')],
    exclusions: [{ of: ['r1', 'r2'] }],
  };
  expect(
    ['001', '010'].map((r2) => firstRejected(bus, { s1: '100', s2: '100', r1: '010', r2 })),
  ).toEqual([-1, 1]);
});

test.each([
  [1, 1, 1, 3n, ['1']],
  [2, 4, 3, 8n, ['0', '01', '01', '1']],
])(
  'the interval [%d, %d] has %d flip-flops and %d valid transitions',
  (least, most, bits, count, starts) => {
    const product = new Product(acceptorsOf({ edges: [interval(least, most)] }), ['S']);
    const {
      manager,
      monitors: [monitor],
    } = product;
    expect([monitor.variables.length, manager.countAssignments(monitor.valid(), bits + 2)]).toEqual(
      [bits, count],
    );
    const values = [manager.not(product.terminal('S')), product.terminal('S')];
    expect(
      starts.map((_, at) =>
        [0, 1]
          .filter((value) => manager.and(monitor.stepFrom(at + 1), values[value]) !== FALSE)
          .join(''),
      ),
    ).toEqual(starts);
  },
);

test('two intervals on one pair of signals allow the traces of their intersection', async () => {
  const both = { edges: [interval(1, 3), interval(2, 5)] };
  expect(
    (await run(['read', 'traverse-automata'], file(`edges: ${JSON.stringify(both.edges)}`)))
      .metrics,
  ).toMatchObject({ reachableStates: 4, liveStates: 4 });
  for (let bits = 0; bits < 1024; bits++) {
    const text = bits.toString(2).padStart(10, '0');
    const traces = { D: text.slice(0, 5), S: text.slice(5) };
    expect(firstRejected(both, traces) < 0).toBe(
      firstRejected({ edges: [interval(2, 3)] }, traces) < 0,
    );
  }
});

test('a conflict is reported with just the rules that make it', async () => {
  const edges = [interval(1, 2), interval(0, 9), interval(4, 5)].map(
    (edge) => `\n  - ${JSON.stringify(edge)}`,
  );
  const { exitStatus, log, metrics } = await tryRun(
    ['read', 'traverse-automata'],
    file(`edges:${edges.join('')}`),
  );
  expect([exitStatus, metrics.reachableStates, metrics.liveStates]).toEqual([1, 3, 1]);
  expect(log).toMatch(/D can never occur[^]*:2:.*by 1 to 2[^]*:4:.*by 4 to 5/);
  expect(log).not.toContain('0 to 9');
});

test('a guard is read with its pulse, and an activation fires once until it is rearmed', () => {
  const guarded = { edges: [{ ...interval(1, 1), if: 'c' }] };
  expect(['0100', '0101'].map((S) => firstRejected(guarded, { D: '1010', c: '1001', S }))).toEqual([
    -1, 3,
  ]);
  const first = { activations: [{ from: ['a', 'b'], to: 'S', rearm: 'go' }] };
  expect(
    ['01001', '01101'].map((S) => firstRejected(first, { go: '10010', a: '01000', b: '00101', S })),
  ).toEqual([-1, 2]);
});

function countExplicitly(acceptors) {
  const terminals = [...new Set(acceptors.flatMap((acceptor) => acceptor.terminals))];
  const seen = new Map([['', acceptors]]);
  const keys = new Set([acceptors.map(() => 0).join()]);
  for (const current of seen.values()) {
    for (let bits = 0; bits < 2 ** terminals.length; bits++) {
      const symbol = (name) => ((bits >> terminals.indexOf(name)) & 1) === 1;
      const monitor = new TraceMonitor(current);
      if (monitor.objector(symbol)) continue;
      monitor.step(symbol);
      const { states } = monitor;
      if (!keys.has(states.join()))
        seen.set(
          states.join(),
          current.map((acceptor, at) => ({ ...acceptor, initial: states[at] })),
        );
      keys.add(states.join());
    }
  }
  return BigInt(keys.size);
}

test.each([1, 2, 3, 4, 5, 6])(
  'whole, incremental and explicit traversal agree on graph %d',
  (seed) => {
    const next = (count) => (seed = (seed * 48271) % 2147483647) % count;
    const edges = [1, 2, 3, 4, 2, 4].map((to) => ({
      from: `t${next(to)}`,
      to: `t${to}`,
      least: next(3),
      ...(next(2) && { most: 2 + next(3) }),
    }));
    const acceptors = acceptorsOf({ edges });
    const product = new Product(acceptors, []);
    const reached = reachWhole(product);
    expect(reachIncrementally(product)).toBe(reached);
    expect(
      product.manager.countAssignments(
        reached,
        product.monitors.flatMap(({ variables }) => variables).length,
      ),
    ).toBe(countExplicitly(acceptors));
  },
);

test('twenty operations side by side have all combinations of their states', async () => {
  const edges = [...Array(20).keys()].flatMap((at) => [
    { from: 'go', to: `t${at}` },
    { from: `t${at}`, to: 'end' },
  ]);
  const { metrics } = await run(
    ['read', 'traverse-automata'],
    file(`delays: [{ from: go, to: end }]\nedges: ${JSON.stringify(edges)}`),
  );
  expect(metrics.reachableStates).toBe(2 ** 20 + 1);
});

test.each([
  ['edges:\n  - { from: a, to: b, least: 3, most: 2 }', ':2:5: error: at least 3'],
  ['edges:\n  - { from: a, to: b, if: c & }', "the guard 'c &' needs a terminal at its end"],
  ['outputs: [bb]\nedges:\n  - { from: a, to: b }', "no rule speaks of 'bb'"],
  [
    'automata:\n  - { name: n, initial: [x], transitions: [{ from: y, when: a, to: y }] }',
    "there is no state 'x'",
  ],
  ['edges:\n  - { from: a, to: b }', 'a controller needs outputs'],
])('%j is refused', async (text, message) => {
  const { exitStatus, log } = await tryRun('control', file(text));
  expect([exitStatus, log]).toEqual([2, expect.stringContaining(message)]);
});
