import { run, tryRun } from '@cosyra/testkit';

/** `a` and `b` are written first, so that they are not constants. */
const kernel = (body) => ({
  path: 'kernel.c',
  text: `int a[128], b[128], c[128], total;
int f(int x, int y) {
  int sum = x; a[x & 127] = y; b[y & 127] = x;
  for (int i = 8; i < 108; i++) { ${body} }
  return sum;
}`,
});

/** These tests are of the scheduler, so the loop reaches it as it was written. */
const RESHAPING = [
  'unroll',
  'reuse-loads',
  'widen',
  'bank',
  'bypass-stores',
  'speculate-exits',
  'flatten',
];

async function compile(body, set = {}, skip = []) {
  const { design, metrics } = await run('c-to-verilog', kernel(body), {
    set: { top: 'f', 'verify.calls': 4, ...set },
    skip: [...RESHAPING, ...skip],
  });
  const [{ header, notPipelinedBecause }] = design.synthesis.loops.filter(
    ({ func }) => func === 'f',
  );
  return {
    design,
    cycles: metrics.cycles / 4,
    notPipelinedBecause,
    ...design.synthesis.schedules.f[header].pipeline,
  };
}

test.each([
  ['c[i] = a[i] * b[i] + x;', 1, undefined],
  ['sum += a[i] * b[i];', 1, undefined],
  ['total += a[i];', 1, undefined],
  ['c[y & 127] += a[i];', 1, undefined],
  ['if (a[i] > x) c[i] = 1; else c[i] = b[i];', 1, undefined],
  ['c[i] = a[i] / (y | 1);', 1, undefined],
  ['a[i] = a[i - 4] * y;', 1, undefined],
  [
    'c[i] = a[i - 1] + a[i] + a[i + 1] + a[i + 2] + a[i + 3];',
    3,
    "5 loads of 'a' in each iteration share 2 ports.",
  ],
  [
    'a[i] = a[i - 2] * y;',
    2,
    "A dependence through the memory 'a' takes 4 cycles over 2 iterations.",
  ],
  [
    'c[a[i] & 127]++;',
    2,
    "A dependence through the memory 'c' takes 2 cycles from one iteration to the next.",
  ],
  [
    'sum = sum * y + a[i];',
    2,
    "A dependence through the variable 'sum' takes 2 cycles from one iteration to the next.",
  ],
  [
    'if (a[i] == 12345) break; sum += b[i];',
    2,
    'The test of whether to go on takes 2 cycles, and the next iteration waits for it.',
  ],
])('%s starts every %d cycles', async (body, interval, explanation) => {
  const { initiationInterval, lowerBound, limit, cycles } = await compile(body);
  expect([initiationInterval, lowerBound, limit?.explanation]).toEqual([
    interval,
    interval,
    explanation,
  ]);
  expect(cycles).toBeGreaterThanOrEqual(100 * interval);
  expect(cycles).toBeLessThan(100 * interval + 30);
});

test('an iCE40 memory has one port for loads', async () => {
  const { initiationInterval, limit } = await compile('c[i] = a[i] ^ a[i + 1];', {
    target: 'ice40',
  });
  expect([initiationInterval, limit.explanation]).toEqual([
    2,
    "2 loads of 'a' in each iteration share 1 port.",
  ]);
});

test('without the step pipeline, iterations follow one another', async () => {
  const { cycles, notPipelinedBecause } = await compile('c[i] = a[i] * b[i];', {}, ['pipeline']);
  expect([cycles, notPipelinedBecause]).toEqual([403, 'The flow did not pipeline it.']);
});

test('products in different states share a multiplier', async () => {
  const units = async (set) =>
    (await compile('sum = sum * y * x * a[i];', set)).design.synthesis.units.length;
  expect([await units({}), await units({ 'bind-units.mostPerUnit': 1 })]).toEqual([1, 3]);
});

test('a clock that cannot be met is refused with one that can', async () => {
  const { exitStatus, log } = await tryRun('c-to-verilog', kernel('sum += a[i];'), {
    set: { top: 'f', clock: 2 },
  });
  expect(exitStatus).toBe(1);
  const [, clock] = /cannot meet a clock of 2 ns.* needs a clock of ([\d.]+) ns/.exec(log);
  expect(
    (await compile('sum += a[i] * b[i] / 7;', { clock: Number(clock) })).cycles,
  ).toBeGreaterThan(100);
});

describe('the checker of schedules and bindings', () => {
  const slotsOf = (design, opcode) => {
    const block = design.functions.functions[0].blocks.find(
      ({ label }) => label === design.synthesis.loops[0].header,
    );
    return block.operations
      .filter((one) => one.opcode === opcode)
      .map(({ id }) => loopOf(design).operations[id]);
  };
  const loopOf = ({ synthesis }) => synthesis.schedules.f[synthesis.loops[0].header];
  const shareAll = ({ synthesis }) => {
    const [first, ...others] = synthesis.registers.filter(({ width }) => width === 32);
    first.values.push(...others.flatMap(({ values }) => values.splice(0)));
  };

  test.each([
    ['is ready', (design) => (slotsOf(design, 'mul')[0].start = 0)],
    ['ns into a cycle', (design) => slotsOf(design, 'mul')[0].start--],
    ['overtakes', (design) => (loopOf(design).pipeline.initiationInterval = 1)],
    ['has no port', (design) => (slotsOf(design, 'load')[0].resource = 'c:0')],
    ['must have a latency of 1', (design) => (slotsOf(design, 'load')[0].latency = 0)],
    ['ends after its block', (design) => loopOf(design).length--],
    ['no register holds', (design) => design.synthesis.registers.pop()],
    ['overlaps another value', shareAll],
  ])('says "%s"', async (message, spoil) => {
    const { design } = await run('c-to-verilog', kernel('a[i] = a[i - 2] * y;'), {
      set: { top: 'f' },
      skip: RESHAPING,
      to: 'bind-registers',
    });
    spoil(design);
    const { exitStatus, log } = await tryRun(['build-hardware'], design);
    expect([exitStatus, log]).toEqual([2, expect.stringContaining(message)]);
  });
});

test('an outer loop may index with its own counter', async () => {
  const { notPipelinedBecause } = await compile(
    'c[i] = a[i] + sum; for (int j = 0; j < 9; j++) sum += b[j];',
  );
  expect(notPipelinedBecause).toBe('It contains another loop.');
});
