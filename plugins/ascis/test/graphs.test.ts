import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createRandom } from '@cosyra/core';
import { run, tryRun } from '@cosyra/testkit';
import {
  checkGraph,
  checkReferences,
  Exchange,
  GraphBuilder,
  list,
  loosenChains,
  parseExchange,
  printExchange,
  reduceHeight,
  TokenSimulator,
} from '@cosyra/token-flow';

const EXAMPLE = join(__dirname, '../../../examples/ascis/triangle');
const TRIANGLE = readFileSync(`${EXAMPLE}.dfg`, 'utf8');

const lastNet = (exchange) => checkGraph(exchange, [...exchange.graphs.values()].at(-1));
const netOf = (text) => lastNet(parseExchange(text, 'test.dfg'));
const shuffling = (seed) => {
  const random = createRandom(seed, 'order');
  return (count) => random.integer(0, count - 1);
};

/** Nodes as `id:type lists`, and edges as `from.port>to.port lists`, with `~` for a sequence edge. */
function graph(name, nodes, edges) {
  const end = (text) => text.replace(/\.(\w+)/, ' (port $1)');
  const nodeLists = nodes
    .split(', ')
    .map((node) => node.replace(/^(\S+):(\S+)(.*)/, '(node $1 (type $2)$3)'));
  const edgeLists = edges.split(', ').map((edge, at) => {
    const [, from, kind, to, rest] = /^(\S+)([>~])(\S+)(.*)/.exec(edge);
    return `(edge E${at} (type ${kind === '>' ? 'data' : 'sequence'}) (origin ${end(from)}) (destination ${end(to)})${rest})`;
  });
  return `(dfg-view (graph ${name}\n${[...nodeLists, ...edgeLists].join('\n')}))`;
}

function built(build) {
  const exchange = new Exchange();
  const builder = new GraphBuilder(exchange.addGraph('dfg', 'g'));
  build(builder);
  builder.finish();
  return { exchange, graph: builder.graph };
}

const word = (value) => ({ width: 32, value: BigInt(value) });

describe("the paper's figures", () => {
  test('a swap through a temporary is two crossed edges', () => {
    const { graph } = built((builder) => {
      for (const name of ['a', 'b']) builder.set(name, builder.input(name, 8));
      for (const [to, from] of ['ha', 'ab', 'bh']) builder.set(to, builder.get(from));
      for (const name of ['a', 'b']) builder.output(name, builder.get(name));
    });
    const label = ({ node }) => graph.nodes.get(node).items[0].items[0];
    expect(
      [...graph.edges.values()].map(
        ({ origin, destination }) => label(origin) + label(destination),
      ),
    ).toEqual(['ba', 'ab']);
    expect([...graph.nodes.values()].filter(({ type }) => !type.endsWith('put'))).toEqual([]);
  });

  test('four terms take three adders, in three levels or two', () => {
    const { exchange, graph } = built((builder) =>
      builder.output(
        'z',
        [...'abcd']
          .map((name) => builder.input(name, 8))
          .reduce((sum, term) => builder.operate('add', 8, [sum, term])),
      ),
    );
    const depth = (cell) =>
      Math.max(0, ...cell.inputs.map(({ from }) => depth(from))) +
      Number(cell.kind === 'operation');
    const shape = ({ cells }) => [
      cells.filter(({ operator }) => operator).length,
      depth(cells.at(-1)),
    ];
    expect(shape(lastNet(exchange))).toEqual([3, 3]);
    expect(reduceHeight(exchange, graph)).toBe(1);
    expect(shape(lastNet(exchange))).toEqual([3, 2]);
    expect(new TokenSimulator(lastNet(exchange)).run([{ a: 1n, b: 20n, c: 40n, d: 200n }])).toEqual(
      { z: [5n] },
    );
  });

  const ADD_THREE = graph(
    'g',
    'i:input, x:get (terminal p), three:constant (value 3), y:+, w:put (terminal p), o:output',
    'i~x, i~three, x>y, three>y, y>w, x~w, w~o',
  );

  test('reading 4 writes 7, and a terminal that runs dry is named', async () => {
    const [given, written] = [[4n], []];
    const simulator = new TokenSimulator(netOf(ADD_THREE), {
      get: () => given.shift(),
      put: (name, value) => written.push([name, value]),
    });
    simulator.run([{}]);
    expect(written).toEqual([['p', 7n]]);
    expect(() => simulator.run([{}])).toThrow(
      "deadlock in execution 1: the terminal 'p' has no more values for x",
    );
    const { design } = await run(
      'hdl-to-verilog',
      { path: 'g.dfg', text: ADD_THREE },
      { set: { 'verify.cycles': 3 } },
    );
    const { rows } = design.verification.trace;
    expect(BigInt(rows[2][1])).toBe(BigInt.asUintN(32, BigInt(rows[0][0]) + 3n));
  });

  test('the fragment of fdct parses, and then fails its check', () => {
    const exchange = parseExchange(
      `(dfg-view (graph fdct
        (node N-10 (type +) (in-edges E-9 E-8) (out-edges E-34 E-28))
        (edge E-34 (type data) (varname X0) (origin N-10) (destination N-23 (port left)))
        (edge E-28 (type data) (varname X0) (origin N-10) (destination N-20))
        (node N-11 (type +) (in-edges E-11 E-10) (out-edges E-32 E-30))))`,
      'fdct.dfg',
    );
    const { nodes, edges } = exchange.graphs.get('fdct');
    expect([nodes.size, edges.size, edges.get('E-34').destination.port]).toEqual([2, 2, 'left']);
    expect(
      checkReferences(exchange).map(({ message }) => /(\S+) is not defined/.exec(message)[1]),
    ).toEqual(['N-23', 'N-20', 'E-9', 'E-8', 'E-11', 'E-10', 'E-32', 'E-30']);
  });

  test('the loop sums its queued inputs in any order, and leaves three false tokens', () => {
    const net = netOf(TRIANGLE);
    for (let seed = 0; seed < 200; seed++) {
      const simulator = new TokenSimulator(net, { choose: shuffling(seed) });
      expect(simulator.run([{ n: 5n }, { n: 0n }, { n: 3n }])).toEqual({ sum: [10n, 0n, 3n] });
      expect(simulator.tokens()).toEqual(
        ['n-in', 'i-in', 'sum-in'].map((node) => ({ node, port: 'control', value: 0n })),
      );
    }
    expect(() => new TokenSimulator(net, { limit: 100 }).run([{ n: 999n }])).toThrow(
      'has not ended after 100 firings',
    );
    expect(() => new TokenSimulator(net).run([{}])).toThrow("the input 'n' (n) has no token");
  });
});

/** Nested conditionals and loops over three variables, as a graph and as a function that does the same. */
function randomProgram(builder, random, depth) {
  const name = () => 'abc'[random.integer(0, 2)];
  const steps = Array.from({ length: random.integer(1, 3) }, () => {
    const [kind, to, left, right, constant] = [
      depth > 0 ? random.integer(0, 4) : random.integer(0, 1),
      name(),
      name(),
      name(),
      random.integer(0, 9),
    ];
    const get = (each) => builder.get(each);
    if (kind < 2) {
      builder.set(
        to,
        kind === 0
          ? builder.operate('sub', 32, [get(left), get(right)])
          : builder.operate('add', 32, [
              builder.operate('add', 32, [
                builder.operate('add', 32, [get(left), word(constant)]),
                get(right),
              ]),
              get(to),
            ]),
      );
      return (state) =>
        (state[to] =
          (kind === 0
            ? state[left] - state[right]
            : state[left] + constant + state[right] + state[to]) >>> 0);
    }
    const bodies = [];
    const body = () => void bodies.push(randomProgram(builder, random, depth - 1));
    const low = builder.operate('and', 32, [get(left), word(3)]);
    if (kind === 2) {
      builder.conditional(low, [[1n, 3n], [2n]], [body, body, body]);
      return (state) => bodies[[0, 1, 2, 1][state[left] & 3]](state);
    }
    const counter = `count${depth}`;
    const step = () => {
      body();
      builder.set(counter, builder.operate('sub', 32, [get(counter), word(1)]));
    };
    builder.set(counter, low);
    if (kind === 3) builder.loop(() => get(counter), undefined, step);
    else
      builder.loop(() => (step(), builder.operate('slt', 1, [word(0), get(counter)])), undefined);
    return (state) => {
      for (let count = Math.max(kind - 3, state[left] & 3); count > 0; count--) bodies[0](state);
    };
  });
  return (state) => steps.forEach((step) => step(state));
}

test.each(Array.from({ length: 40 }, (_, seed) => seed))(
  'random graph %i keeps the five guarantees',
  (seed) => {
    const random = createRandom(seed, 'graph');
    let perform;
    const { exchange, graph } = built((builder) => {
      const past = builder.node('delay', 32, {}, [], [list('width', 32), list('initial', 7)]);
      for (const name of 'ab') builder.set(name, builder.input(name, 32));
      builder.set('c', past);
      perform = randomProgram(builder, random, 3);
      builder.feed(builder.get('c'), past.node, 'data');
      for (const name of 'abc') builder.output(name, builder.get(name));
    });
    if (seed % 2) reduceHeight(exchange, graph);
    const net = netOf(printExchange(exchange));
    const sets = Array.from({ length: 4 }, () => ({ a: random.bits(32), b: random.bits(32) }));
    const [state, expected] = [{ c: 7 }, { a: [], b: [], c: [] }];
    for (const { a, b } of sets) {
      perform(Object.assign(state, { a: Number(a), b: Number(b) }));
      for (const name of 'abc') expected[name].push(BigInt(state[name]));
    }
    const places = (simulator) => simulator.tokens().map(({ node, port }) => `${node} ${port}`);
    for (const capacity of [undefined, undefined, 1]) {
      const simulator = new TokenSimulator(net, {
        capacity,
        choose: (count) => random.integer(0, count - 1),
      });
      const initial = places(simulator);
      const first = simulator.run(sets.slice(0, 1));
      expect(places(simulator)).toEqual(initial);
      const rest = simulator.run(sets.slice(1));
      for (const name of 'abc')
        expect([first[name], rest[name]]).toEqual([
          expected[name].slice(0, 1),
          expected[name].slice(1),
        ]);
      expect(places(simulator)).toEqual(initial);
    }
  },
);

test('an instance means its expansion, with a delay of its own', async () => {
  const text =
    graph(
      'change',
      'x:input, old:delay (initial 1), d:-, y:output',
      'x>old, x>d.left, old>d.right, d>y',
    ) +
    graph(
      'g',
      'x:input, first:change, second:change, y:output',
      'x>first, first>second.x, second.y>y',
    );
  expect(new TokenSimulator(netOf(text)).run([5n, 11n, 20n].map((x) => ({ x })))).toEqual({
    y: [3n, 2n, 3n],
  });
  const { design } = await run(
    'hdl-to-verilog',
    { path: 'g.dfg', text },
    { set: { 'verify.cycles': 2 } },
  );
  const { rows } = design.verification.trace;
  expect(Number(rows[1][1])).toBe((rows[0][0] - 2) >>> 0);
});

test('index analysis loosens the chain of an array, and keeps what may collide', () => {
  const { exchange, graph } = built((builder) => {
    const [i, j] = ['i', 'j'].map((name) => builder.input(name, 32));
    let chain = builder.node(
      'array',
      0,
      {},
      [builder.start],
      [list('name', 'm'), list('size', 2, 3), list('contents', 1, 2, 3, 4, 5, 6)],
    );
    const access = (index1, data) =>
      (chain = builder.node(
        data ? 'update' : 'retrieve',
        32,
        { index0: word(1), index1, ...(data && { data }) },
        [chain],
        [list('array', 'm')],
      ));
    access(i, word(50));
    builder.output('next', access(builder.operate('add', 32, [i, word(1)])));
    builder.output('other', access(j));
    builder.output('wrapped', access(builder.operate('add', 32, [i, word(4)])));
    builder.output('done', { ...chain, width: 0 });
  });
  expect(loosenChains(exchange, graph)).toBe(3);
  const net = lastNet(exchange);
  const waitsFor = net.cells
    .filter(({ kind }) => kind === 'retrieve')
    .map(({ inputs }) => inputs.at(-1).from.kind);
  expect(waitsFor).toEqual(['array', 'update', 'update']);
  for (let seed = 0; seed < 20; seed++)
    expect(new TokenSimulator(net, { choose: shuffling(seed) }).run([{ i: 1n, j: 1n }])).toEqual({
      next: [6n],
      other: [50n],
      wrapped: [50n],
    });
});

test('timing edges become constraints', async () => {
  const writes = (timing) => ({
    path: 'g.dfg',
    text: graph(
      'g',
      'i:input, one:constant (value 1), two:constant (value 2), a:put (terminal p), b:put (terminal p), o:output',
      `i~one, i~two, one>a, two>b, a~b ${timing}, b~o`,
    ),
  });
  const { design } = await run('hdl-to-verilog', writes('(min 3)'), {
    set: { 'verify.cycles': 6 },
  });
  expect(design.verification.trace.rows.join('')).toBe('011121');
  expect((await tryRun('hdl-to-verilog', writes('(max 0)'))).exitStatus).toBe(1);
});

test.each([
  ['a:input, b:input, d:-, o:output', 'a>d, b>d, d>o', 'name their ports'],
  ['a:input, d:+, o:output', 'a>d.left, d>o', 'the port right of d has no edge'],
  ['a:input, o:output', 'a>o.data, a>o.data', 'more than one edge'],
  ['a:input, d:+, o:output', 'a>d, d>d, d>o', 'form a cycle'],
  ['a:input (width 8), b:input, d:+, o:output', 'a>d, b>d, d>o', 'cannot make 8 bits'],
  [
    'a:input, b:branch, d:+, o:output',
    'a>b.control, a>b.data, b.0>d, b.1>d, d>o',
    'joins two bodies',
  ],
  ['a:input, b:branch, o:output', 'a>b.control, a>b.data, b.1>o', 'joins two bodies'],
  [
    'a:input, c:input, b:branch, m:merge, o:output',
    'a>b.control, a>b.data, b.0>m.0, b.1>m.1, c>m.control, m>o',
    'joins two bodies',
  ],
  ['a:input, k:constant (value 1), o:output', 'k>o', 'needs a sequence edge'],
  ['a:input, p:put (terminal t), q:put (terminal t), o:output', 'a>p, a>q, p~o', 'nothing orders'],
  ['a:input, d:g, o:output', 'a>d, d>o', 'instantiates itself'],
  ['a:input, d:dely, o:output', 'a>d, d>o', "no operation or graph 'dely'"],
  ['a:input (width (, o:output', 'a>o', 'expected a name'],
])('%s with %s is refused', async (nodes, edges, message) => {
  const { exitStatus, log } = await tryRun('ascis', {
    path: 'g.dfg',
    text: graph('g', nodes, edges),
  });
  expect([exitStatus, log]).toEqual([2, expect.stringContaining(message)]);
  expect(log).toMatch(/^g.dfg:\d+:\d+: error/);
});

test('unknown lists are written back, wherever they stand', async () => {
  const text = `${TRIANGLE.replace('(graph triangle', '(view-note 1) (graph triangle (graph (node "a b"))').replace('(destination zero)', '(destination zero (pin 2)) (colour red)')}
    (nwg-view (graph parts (node adder (type +))))
    (link-view (link (type bound-to) (from triangle total) (to parts adder) (why cheap))) (layout-view (x y))`;
  const rewrite = async (given) =>
    run('ascis', { path: 'in.dfg', text: given }, { set: { tokens: `${EXAMPLE}.csv` } });
  const result = await rewrite(text);
  const written = result.text('triangle.dfg');
  for (const kept of [
    '(view-note 1)',
    '(graph (node "a b"))',
    '(pin 2)',
    '(colour red)',
    '(drawn-at 120 40)',
    '(why cheap)',
    '(layout-view (x y))',
  ])
    expect(written).toContain(kept);
  expect((await rewrite(written)).text('triangle.dfg')).toBe(written);
  expect(result.text('tokens.csv')).toBe('sum\n10\n0\n3\n');
});

test('the interface keeps graphs and links consistent', () => {
  const exchange = parseExchange(TRIANGLE, 'triangle.dfg');
  const [flow, control] = [exchange.graphs.get('triangle'), exchange.addGraph('ctg', 'steps')];
  const ends = [
    { graph: 'triangle', node: 'total' },
    { graph: 'steps', node: control.addNode('state').id },
  ];
  exchange.link('scheduled-at', ...ends);
  expect(() => exchange.link('bound-to', ...ends)).toThrow('nwg-view');
  expect(() => flow.connect({ node: 'total' }, { node: 'none' }, 'data')).toThrow("no node 'none'");
  exchange.removeNode(flow, 'total');
  expect([exchange.links, checkReferences(exchange)]).toEqual([[], []]);
});
