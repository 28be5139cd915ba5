import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, tryRun, withTools } from '@cosyra/testkit';
import { scratch } from './command';
import { makeRun } from './mixed';
import { runNatively } from './native';

const pathOf = (name) => `examples/system/${name}.c`;
const printed = ({ files }) => Buffer.from(files.get('output.txt') ?? '').toString('latin1');
const IN_SOFTWARE = { 'measure.spares': [], seconds: 0, 'dvs.effort': 1 };
const program = (body) => ({ path: 'p.c', text: `#include <stdio.h>\nint main(void) { ${body} }` });
const TWO_STEPS = program(`unsigned a[24], s = 1;
  for (int n = 0; n < 40; n++) {
    for (int i = 0; i < 24; i++) a[i] = (i * n) ^ (i << 3);
    for (int i = 0; i < 24; i++) s = s * 3 + a[23 - i];
  }
  printf("%u\\n", s);`);

withTools(
  test,
  'gcc',
  'g++',
  'make',
  'verilator',
  'yosys',
)('the files of a chip alone print what gcc does, and Yosys takes them', async () => {
  const path = pathOf('packet-pipeline');
  const result = await run('system', path, {
    set: { mesh: '2x2', 'measure.spares': [0], seconds: 0 },
  });
  const { output } = runNatively(readFileSync(path, 'utf8'));
  expect(makeRun(result.files)).toEqual({ status: 0, output, errors: '' });
  const { period, simulatedPeriod, throughputGain, hardwareTasks } = result.metrics;
  expect(Math.abs(period / simulatedPeriod - 1)).toBeLessThan(0.1);
  expect(throughputGain).toBeGreaterThan(3);
  expect(hardwareTasks).toBeGreaterThan(0);
  expect(result.text('report.html')).toMatch(
    /right -= [^\n]*#task-decipher[^\n]*(accelerator|processor)\d \(\d, \d\)[^\n]*of stage/,
  );
  const verilog = join(scratch({ 'main.v': result.text('main.v') }), 'main.v');
  expect(
    spawnSync('yosys', ['-q', '-p', 'hierarchy -top main; proc; flatten; check -assert', verilog])
      .status,
  ).toBe(0);
});

withTools(test, 'gcc').each([
  ['jpeg-encoder', { split: 9 }],
  ['filter-bank', { network: 'bus' }],
])('%s gains on processors alone, at the predicted period', async (name, set) => {
  const result = await run('system', pathOf(name), { set: { ...IN_SOFTWARE, ...set } });
  expect(printed(result)).toBe(runNatively(readFileSync(pathOf(name), 'utf8')).output);
  const { period, simulatedPeriod, throughputGain } = result.metrics;
  expect(Math.abs(period / simulatedPeriod - 1)).toBeLessThan(0.1);
  expect(throughputGain).toBeGreaterThan(3);
});

test('a period with slack is kept at lower voltages, in software and in hardware', async () => {
  const set = {
    mesh: '2x2',
    period: 900,
    split: 1,
    hardware: ['main_line5'],
    'measure.spares': [0],
    seconds: 0,
  };
  const [scaled, full] = [
    await run('system', TWO_STEPS, { set }),
    await run('system', TWO_STEPS, { set, skip: ['dvs'] }),
  ];
  expect(scaled.design.implementations[0].tasks.every(({ level }) => level)).toBe(true);
  expect(scaled.metrics.energy).toBeLessThan(0.8 * full.metrics.energy);
  expect(scaled.metrics.simulatedPeriod).toBeLessThanOrEqual(900);
  expect(scaled.metrics.simulatedPeriod).toBeGreaterThan(1.2 * full.metrics.simulatedPeriod);
});

test('a period that cannot be kept names one that can', async () => {
  const set = { ...IN_SOFTWARE, split: 1 };
  const { exitStatus, log } = await tryRun('system', TWO_STEPS, { set: { ...set, period: 20 } });
  expect(exitStatus).toBe(1);
  const period = Number(/cannot be kept to 20 cycles; the least is (\d+)/.exec(log)[1]);
  expect(
    (await run('system', TWO_STEPS, { set: { ...set, period } })).metrics.period,
  ).toBeLessThanOrEqual(period);
});

test('a scheduler that does not pipeline gives a slower chip that works', async () => {
  const { metrics } = await run('system', TWO_STEPS, {
    set: IN_SOFTWARE,
    use: { pipeline: 'heft' },
  });
  expect(metrics.hyperperiod).toBeGreaterThan(1.5 * metrics.partitionCost);
});

test('a program without a loop runs on the host', async () => {
  expect(
    printed(
      await run('system', program('printf("hello\\n");'), { set: { ...IN_SOFTWARE, mesh: '1x1' } }),
    ),
  ).toBe('hello\n');
});

test('processes are tasks as they stand', async () => {
  const set = { ...IN_SOFTWARE, vectors: 'examples/hardwarec/serial-link.csv' };
  const result = await run('system', 'examples/hardwarec/serial-link.hc', { set });
  expect(result.design.stream.tasks.map(({ name }) => name)).toEqual([
    'transmitter',
    'receiver',
    'show_outputs',
  ]);
  expect(printed(result)).toMatch(/^0: .*\n\d+: /);
});

test.each([0.05, 0.25])(
  'at a load of %d, the mesh has the latency of the flit simulator',
  async (load) => {
    const set = { load, seconds: 0, 'simulate.targets': 'uniform', 'simulate.flits': 6000 };
    const { metrics } = await run('noc-hardware', 'examples/noc/camera.yaml', { set });
    expect(Math.abs(metrics.rtlLatency / metrics.flitLatency - 1)).toBeLessThan(0.05);
  },
);

test('branches on shared processors keep the period that was asked for', async () => {
  const { metrics } = await run('system', pathOf('packet-pipeline'), {
    set: { ...IN_SOFTWARE, period: 3023 },
  });
  expect(metrics.simulatedPeriod).toBeLessThanOrEqual(3023);
  expect(Math.abs(metrics.period / metrics.simulatedPeriod - 1)).toBeLessThan(0.05);
});

test('the trade-offs run from software alone to the fastest chip', async () => {
  const set = { mesh: '2x2', pareto: true, 'sweep.steps': 2, 'measure.spares': [0], seconds: 0 };
  const { design } = await run('system', TWO_STEPS, { set, to: 'sweep' });
  const [first, last] = [design.stream.tradeOffs[0], design.stream.tradeOffs.at(-1)];
  expect(first.area).toBe(0);
  expect(last.period).toBeLessThan(first.period / 3);
});
