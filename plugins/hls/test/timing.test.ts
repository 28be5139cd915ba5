import { run, tryRun } from '@cosyra/testkit';

const source = (text) => ({ path: 'f.c', text });
const range = (count) => [...Array(count).keys()];
const options = (set) => ({ set: { top: 'f', 'verify.calls': 8, ...set } });

describe('the room for multiplexers on ice40', () => {
  const compile = (text, clock) =>
    run('c-to-verilog', source(text), options({ target: 'ice40', clock }));
  /** Each way ends in a loop, so that the ways stay apart. */
  const ways = (count) => `int f(unsigned char n, int x) { int y = 0; switch (n % ${count}) {
    ${range(count)
      .map(
        (at) =>
          `case ${at}: { int z = x; while (z & 1 << ${at}) z += ${2 ** at}; y = z ^ n; break; }`,
      )
      .join('\n')}
    } return y; }`;
  const loads = (count) => `int a[256]; int f(unsigned char n) { a[n] = n;
    return ${range(count)
      .map((at) => `a[n ^ ${at + 1}]`)
      .join(' ^ ')}; }`;

  test('grows with the inputs of a register', async () => {
    const [few, many] = [await compile(ways(2), 20), await compile(ways(16), 20)];
    expect(many.design.synthesis.budget).toBeLessThan(few.design.synthesis.budget - 2);
  });

  test('grows with the accesses to a RAM', async () => {
    const delayOf = async (count) => {
      const slots = Object.values((await compile(loads(count), 20)).design.synthesis.schedules.f);
      return slots
        .flatMap(({ operations }) => Object.values(operations))
        .find(({ latency }) => latency > 0).delay;
    };
    expect(await delayOf(16)).toBeGreaterThan((await delayOf(2)) + 2);
  });

  test('draws a warning where the clock has too little, with a clock that has enough', async () => {
    const { log } = await compile(loads(48), 10);
    const [, clock] =
      /warning: the clock may be missed: a port of a has .* 48 inputs.* from ([\d.]+) ns/.exec(log);
    expect((await compile(loads(48), Number(clock))).log).not.toContain('warning');
  });
});

test.each([
  ['xc7', 'a[n] = n;\nreturn a[n ^ 1];', /f\.c:3:\d+: error: .*this load of a/],
  ['ice40', 'a[n] = n;\nreturn a[n ^ 1];', /f\.c:3:\d+: error: .*this load of a/],
  ['ice40', 'int x = n;\nreturn x * x;', /f\.c:3:\d+: error: .*(mul|add)\(/],
])(
  'on %s, too short a clock for %j names the line, and the shortest clock',
  async (target, body, place) => {
    const program = source(`int a[256]; int f(unsigned char n) {\n${body} }`);
    const compile = (clock) => tryRun('c-to-verilog', program, options({ target, clock }));
    const { exitStatus, log } = await compile(1);
    expect([exitStatus, log]).toEqual([1, expect.stringMatching(place)]);
    const clock = Number(/needs a clock of ([\d.]+) ns$/m.exec(log)[1]);
    expect([(await compile(clock)).exitStatus, (await compile(clock - 0.1)).exitStatus]).toEqual([
      0, 1,
    ]);
  },
);

describe('sharing registers between code that is alike', () => {
  const measure = async (text, share) =>
    (
      await run('c-to-verilog', source(text), {
        ...options({ 'bind-registers.share': share }),
        skip: ['narrow'],
      })
    ).metrics;

  test('builds the loop of an inlined function once', async () => {
    const text = `static inline __attribute__((always_inline)) unsigned mix(unsigned x, unsigned y) {
        while (x & 7) { x = (x >> 1) + (y & 8); y = (y << (x & 15)) - x; }
        return y; }
      unsigned f(unsigned a, unsigned b) { return mix(mix(mix(a, b) & 255, a) & 255, b); }`;
    const [related, alike] = [await measure(text, 'related'), await measure(text, 'alike')];
    expect(alike.cycles).toBe(related.cycles);
    expect(alike.adders).toBe(related.adders / 3);
    expect(alike.registerBits).toBeLessThan(related.registerBits * 0.6);
  });

  test('builds the rounds of a macro once', async () => {
    const text = `unsigned box[256] = {${range(256).map((at) => Math.imul(at + 1, 0x9e3779b1) >>> 0)}};
      #define ROUND x = (box[x & 255] + x) ^ x >> 7;
      unsigned f(unsigned x) { ${'ROUND\n'.repeat(8)} return x; }`;
    const [related, alike] = [await measure(text, 'related'), await measure(text, 'alike')];
    expect([related.adders, alike.adders]).toEqual([8, 2]);
  });
});
