import { CoSimulation } from '@cosyra/firmware';
import { Interpreter, isPrimitive, RtlSimulator } from '@cosyra/ir';
import { dataBytesOf } from '../src/analysis/sizes';
import { runsPerRead } from '../src/flow/cyclo-static';
import { parseQueues } from '../src/interface/queue-language';
import { buildQueues } from '../src/interface/queues';
import { expectAdviceToWork, split, trySplit } from './split';

/** Steps a design with its inputs held, and gives the simulation. */
function hold({ hardware, software }, inputs, cycles) {
  const simulation = new CoSimulation(hardware, software);
  for (const [port, value] of Object.entries(inputs)) simulation.rtl.set(port, BigInt(value));
  while (simulation.cycle < cycles) simulation.step();
  return simulation;
}

describe("Gupta, Coelho and De Micheli's Example 1", () => {
  const example = (
    constraint = '',
  ) => `process p(a, b, c) in port a[8]; in channel b[8]; out port c[8];
    { boolean x[8], y[8], z[8]; ${constraint}
      x = read(a);
      receive(b, y);
      if (x > y)
        z = x - y;
      else
        z = x * y;
      while (signed(z) >= 0) { put: write c = y; z = z - 1; } }`;
  const settings = { coupling: 'queues', to: 'interface' };

  test('has four threads, or two if a conditional may stay within one', async () => {
    const { view } = await split(example(), { ...settings, arms: true });
    expect(
      view.threads.map(({ name, opening, successors }) => [name, opening, successors]),
    ).toEqual([
      ['p_at4', 'a message on b', ['p_at6', 'p_at8']],
      ['p_at6', undefined, ['p_at9']],
      ['p_at8', undefined, ['p_at9']],
      ['p_at9', undefined, ['p_at9', 'p_at4']],
    ]);
    expect((await split(example(), settings)).metrics.threads).toBe(2);
  });

  test('writes three times for 5 and 3', async () => {
    const { design } = await split(example('constraint minrate of put = 9999 cycles;'), settings);
    const simulation = hold(design, { a: 5, b: 3, b_valid: 1 }, 1);
    simulation.rtl.set('b_valid', 0n);
    while (simulation.cycle < 1000) simulation.step();
    expect([simulation.marks.length, simulation.rtl.get('c')]).toEqual([3, 3n]);
  });
});

describe('a read that counts a loop', () => {
  const counted = (cycles, use = '1') => `process p(x, ticks) in port x[3]; out port ticks[8];
    [ boolean n[3]; static total[8]; constraint minrate of get = ${cycles} cycles;
      get: n = read(x);
      while (n > 0) [ total = total + ${use}; write ticks = total; n = n - 1; ] ]`;

  test("has the papers' bound", () => expect(runsPerRead(20e6 / 200_000, 20, 16)).toBe(5));

  test('keeps its rate only as a cyclo-static loop, of two threads', async () => {
    const { view, log } = await split(counted(200));
    expect(view.threads.length).toBe(2);
    const [{ means, simulated, worst }] = view.rates;
    expect(means).toMatch(/cyclo-static loop of [1-6]$/);
    expect([simulated.most <= worst, worst <= 200]).toEqual([true, true]);
    expect(log).toMatch(/can ask for 7; its counter overflows unless/);
    expect((await trySplit(counted(200), { cyclostatic: false })).exitStatus).toBe(1);
    expect((await split(counted(1000))).log).not.toMatch(/overflows/);
  });

  test('needs time for one run', () =>
    expectAdviceToWork((cycles) => trySplit(counted(cycles)), 40, /leave time for one run/));

  test('reports an overflow of its counter', async () => {
    const { design } = await split(counted(200), { counterBits: 4, to: 'interface' });
    expect([1, 7].map((x) => hold(design, { x }, 3000).rtl.get('overrun_seen'))).toEqual([0n, 1n]);
  });

  test('stays as it is if the body uses the count', async () => {
    expect((await split(counted(1000, 'n'))).view.rates[0].means).toBeUndefined();
  });
});

describe('timers', () => {
  // Every fourth sample takes long, so only a buffer evens the pace out.
  const uneven = (cycles) => `process p(x, y) in port x[8]; out port y[8];
    [ boolean v[8], n[5]; static phase[2], sum[8];
      constraint minrate of get = ${cycles} cycles; constraint minrate of put = ${cycles} cycles;
      get: v = read(x); phase++; n = phase ? 0 : 24;
      while (n) [ sum = sum * 3 + v; n--; ]
      put: write y = sum + v; ]`;
  const reader = (cycles) => uneven(cycles).replace(/constraint minrate of put[^;]*;/, '');

  test.each([
    {},
    { completion: 'interrupt' },
    { scheduler: 'fifo' },
    { scheduler: 'round-robin', completion: 'interrupt' },
  ])('sample evenly where the thread cannot, with %j', async (settings) => {
    const given = { cycles: 150, depth: 8, ...settings };
    const limit = settings.scheduler ? 1500 : 700;
    expect((await trySplit(reader(limit), given)).exitStatus).toBe(1);
    const { view } = await split(reader(limit), { ...given, timers: true });
    const [{ means, simulated, best }] = view.rates;
    expect([means, simulated.count > 10, simulated.least >= best]).toEqual([
      'an interrupt',
      true,
      true,
    ]);
  });

  test('need time for their routines', async () => {
    const plain = (cycles) => `process p(c, y) in channel c[8]; out port y[8];
      [ static v[8]; constraint minrate of put = ${cycles} cycles; v++; put: write y = v; ]`;
    const attempt = (cycles) =>
      trySplit(plain(cycles), { timers: true, cycles: 20, to: 'interface' });
    await expectAdviceToWork(attempt, 30, /a timer cannot start put every 30 cycles/);
    const { view } = await split(plain(400), { timers: true, cycles: 20 });
    expect(view.rates[0].simulated.least).toBeGreaterThan(250);
  });

  test('keep the last output and report it when there is no fresh one', async () => {
    const text = `process p(c, y) in channel c[8]; out port y[8];
      [ boolean v[8]; constraint minrate of put = 500 cycles; receive(c, v); put: write y = v; ]`;
    const { design } = await split(text, { timers: true, to: 'interface' });
    const simulation = hold(design, { c: 42 }, 1500);
    const state = () => ['y', 'overrun_seen'].map((port) => simulation.rtl.get(port));
    expect(state()).toEqual([0n, 0n]);
    for (; simulation.cycle < 3000; simulation.step())
      simulation.rtl.set('c_valid', BigInt(simulation.cycle === 1500));
    expect(state()).toEqual([42n, 1n]);
  });
});

describe('the schedulers', () => {
  const pair = `process work(c) out channel c[8]; [ static v[8]; v = v * v * v + v / 3 + 1; send(c, v); ]
    process poll(x, y) in port x[8]; out port y[8];
    [ boolean v[8]; constraint minrate of get = 900 cycles; constraint maxrate of get = 70 cycles; get: v = read(x); write y = v; ]
    block all(x, y, a, b, c) in port x[8]; out port y[8]; out channel a[8], b[8], c[8];
    < work(a); work(b); work(c); poll(x, y); >`;

  test.each(['hardware', 'software', 'tuned'])(
    'keep within their bounds, with a %s FIFO',
    async (controlFifo) => {
      const slow = pair.replace('900', '9000').replace('70 cycles', '1500 cycles');
      const [fifo, priority] = await Promise.all(
        ['fifo', 'priority'].map(
          async (scheduler) => (await split(slow, { scheduler, controlFifo, cycles: 60 })).view,
        ),
      );
      for (const { rates } of [fifo, priority])
        expect(rates[0].simulated.most).toBeLessThanOrEqual(rates[0].worst);
      expect(priority.rates[0].worst).toBeLessThan(fifo.rates[0].worst);
    },
  );

  test('name the rate that binds, and one that works', () => {
    const attempt = (cycles) => trySplit(pair.replace('900', cycles), { cycles: 80 });
    return expectAdviceToWork(
      attempt,
      100,
      /test.hc:3:\d+: error: .* from one poll_get to the next/,
    );
  });

  test('give a measured latency its weight', async () => {
    const settings = { scheduler: 'round-robin', to: 'interface' };
    const { view } = await split(pair, settings);
    const { name, worst } = view.threads.find(({ process }) => process === 'work');
    const measured = (await split(pair, { ...settings, measured: { [name]: worst + 100 } })).view;
    expect(measured.estimates.reaction - view.estimates.reaction).toBeCloseTo(100, -1);
    expect(measured.rates[0].worst).toBeGreaterThanOrEqual(view.rates[0].worst + 99);
    expect(view.estimates.processorUse).toBeGreaterThan(view.estimates.busUse);
  });

  test.each([
    [{ scheduler: 'static' }, /serves one flow of control/],
    [{ priorities: ['pol'] }, /did you mean 'poll'/],
    [{ measured: { nothing: 3 } }, /no thread 'nothing'/],
  ])('refuse %j', async (settings, message) => {
    expect(await trySplit(pair, settings)).toMatchObject({
      exitStatus: 2,
      log: expect.stringMatching(message),
    });
  });

  test('read 0x5 and 0x6 as the first and second coroutine, and 0x2 as none', async () => {
    const { design } = await split(
      `process copy(a, b) in channel a[16]; out port b[16]; [ boolean v[16]; receive(a, v); write b = v; ]
      block both(a, b, c, d) in channel a[16], c[16]; out port b[16], d[16]; < circle: copy(a, b); line: copy(c, d); >`,
      { to: 'interface' },
    );
    const [{ program, cycles }] = design.software.processors;
    const suspending = new Set(program.functions.map(({ name }) => name));
    const resumed = [0x5, 0x6, 0x2].map((word) => {
      const pace = { cycles, suspending, isRequest: isPrimitive, isPreemptive: false };
      const next = new Interpreter(program, pace).start('next_thread', 100);
      next.next();
      return next.next(word).value.result;
    });
    expect(resumed).toEqual([1n, 2n, 0n]);
  });
});

describe('the coupling', () => {
  test.each([
    ['write y = x;', /p reads x in a certain cycle/],
    ['if (msgwaiting(c)) receive(c, v); write y = v;', /reads c_valid/],
    ['receive(c, v); drive y = v; write y = 0;', /y_out may be assigned twice/],
    ['< [ receive(c, w); v = w; ] [ idle(3); v = 1; ] > write y = v;', /race for v/],
    ['receive(c, v); < write s = 1; write y = v; >', /s_out and y_out may change in one cycle/],
    ['receive(c, v); write y = v; write s = 1; write s = 0;', /s_out may give a pulse/],
    ['receive(c, v); write y = v; write y = 0; write s = v;', undefined],
    ['receive(c, v); if (v) write y = 1; else write y = 2; write y = v;', undefined],
  ])('of %s', async (body, reason) => {
    const { view } = await split(
      `process p(x, c, y, s) in port x[8]; in channel c[8]; out port y[8], s; [ boolean v[8], w[8]; idle(1); ${body} ]`,
    );
    expect(view.dependence?.reason).toEqual(reason && expect.stringMatching(reason));
    expect(view.scheme.coupling).toBe(reason ? 'lockstep' : 'queues');
  });

  test("leaves the source's names to its ports", async () => {
    const { design } = await split(
      `process p(interrupt, step, s_axi_wdata) in port interrupt, step[40]; out port s_axi_wdata[40];
      [ if (interrupt) write s_axi_wdata = step; ]`,
    );
    expect([design.software.processors[0].port, design.threads.boundary.step]).toEqual([
      'cpu_',
      'step_1',
    ]);
  });

  test('a variable that is only tested is a control variable', async () => {
    const { view } = await split(
      `process p(c, y) in channel c[8]; out port y[8];
      [ boolean a[8], go[8]; receive(c, a); receive(c, go); if (go) write y = a; ]`,
    );
    expect(view.estimates.controlVariables).toEqual(['go']);
  });
});

test('fields of 1 to 5 bits and one of 33 take 12 bytes', () => {
  expect(dataBytesOf([1, 2, 3, 4, 5, 33].map((width) => ({ width, depth: 1 })))).toBe(12);
  expect(dataBytesOf([20, 20, 12].map((width) => ({ width, depth: 1 })))).toBe(8);
});

describe('queues', () => {
  const simulate = (text) => {
    const module = buildQueues('queues', parseQueues(text, 'test.queues'));
    const rtl = new RtlSimulator({ top: 'queues', modules: [module] });
    const step = (inputs) => {
      for (const { name, direction } of module.ports)
        if (direction === 'input') rtl.set(name, BigInt(inputs[name] ?? 0));
      rtl.step();
    };
    return { rtl, step };
  };

  test('a control FIFO of one place names the thread whose request rises', () => {
    const { rtl, step } = simulate(`queue [2] control [1];
      queue [16] line [1], circle [1];
      when (fill) do line enqueue $7;
      when (fill) do circle enqueue $9;
      when ((line.dequeue_rq+ & !line.empty) & !control.full) do control enqueue $2;
      when ((circle.dequeue_rq+ & !circle.empty) & !control.full) do control enqueue $1;
      when (control.dequeue_rq- & !control.empty) do control dequeue;`);
    const heads = [
      { 'line.dequeue_rq': 1 },
      { fill: 1 },
      { 'line.dequeue_rq': 1 },
      { 'line.dequeue_rq': 1, 'control.dequeue_rq': 1 },
      { 'line.dequeue_rq': 1 },
      { 'line.dequeue_rq': 1, 'circle.dequeue_rq': 1 },
    ].map(
      (inputs) => (step(inputs), rtl.get('control.empty') ? 0 : Number(rtl.get('control.head'))),
    );
    expect(heads).toEqual([0, 0, 2, 2, 0, 1]);
  });

  test.each([1, 2, 3, 12, 16])('one of %i keeps its order', (depth) => {
    const { rtl, step } = simulate(
      `queue [9] q [${depth}]; when (put) do q enqueue word; when (take) do q dequeue;`,
    );
    const held = [];
    let taken = 0;
    for (let word = 0; word < 400; word++) {
      const [put, take] = [word % 100 < 50 || word % 3 === 0, word % 100 >= 50 || word % 5 === 0];
      expect(rtl.get('q.full')).toBe(BigInt(held.length === depth));
      const hasRoom = held.length < depth;
      if (take && !rtl.get('q.empty') && ++taken)
        expect(rtl.get('q.head')).toBe(BigInt(held.shift()));
      if (put && hasRoom) held.push(word);
      step({ put, take, word });
    }
    expect(taken).toBeGreaterThan(80);
  });

  test('a rule on a queue that is not declared is refused', () => {
    expect(() =>
      simulate('queue [2] circle [1];\nwhen (!circles.empty) do circle dequeue;'),
    ).toThrow(/did you mean 'circle'/);
  });
});
