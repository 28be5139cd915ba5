import { readFileSync } from 'node:fs';
import { parseDesign, printDesign } from '@cosyra/ir';
import { run, tryRun, withTools } from '@cosyra/testkit';
import { generateHardwareC } from '../tools/random-hardwarec/generate';
import { generateNetwork } from '../tools/random-hardwarec/network';
import { makeRun } from './mixed';

const builds = withTools(test, 'gcc', 'g++', 'make', 'verilator');
const STYLES = ['coroutines', 'subroutines', 'cases'];

const example = (name, set) =>
  run('codesign', `examples/codesign/${name}.hc`, {
    set: { vectors: `examples/codesign/${name}.csv`, processor: 'dlx', ...set },
  });

const outputsOf = (result) =>
  Object.fromEntries(
    result
      .text('output.txt')
      .trim()
      .split('\n')
      .map((line) => line.split(/:? /))
      .map(([port, ...values]) => [port, values.map(Number)]),
  );

/** Every constraint was tested, and what was simulated lies within what was estimated. */
function expectRatesMet({ design }) {
  expect(design.threads.rates.length).toBeGreaterThan(0);
  for (const { bound, cycles, simulated, best = 0, worst, assumesMessages } of design.threads
    .rates) {
    if (bound === 'most') expect(simulated.most).toBeLessThanOrEqual(cycles);
    else expect(simulated.least).toBeGreaterThanOrEqual(cycles);
    expect(simulated.least).toBeGreaterThanOrEqual(best);
    if (worst !== undefined && !assumesMessages) expect(simulated.most).toBeLessThanOrEqual(worst);
  }
}

describe('the graphics controller', () => {
  const graphics = (set) => example('graphics', { software: ['line', 'circle'], ...set });
  const pointsOf = (addresses) => addresses.map((address) => [address & 255, address >> 8]);

  test('draws its shapes at its rates in each style, and coroutines are the quickest', async () => {
    const cycles = [];
    for (const style of STYLES) {
      const result = await graphics({ style });
      expectRatesMet(result);
      expect(result.metrics.hardwareTasks).toBe(4);
      expect(result.metrics.speedup).toBeGreaterThan(1.5);
      const { line_pixels: lines, circle_pixels: circles } = outputsOf(result);
      expect(lines.length).toBe(21 + 29 + 15);
      pointsOf(lines.slice(0, 21)).forEach(([x, y], at) => {
        expect(x).toBe(10 + at);
        expect(Math.abs(y - 10 - at / 2)).toBeLessThanOrEqual(0.5);
      });
      for (const [x, y] of pointsOf(circles.slice(0, 32)))
        expect(Math.abs(Math.hypot(x - 50, y - 50) - 5)).toBeLessThan(0.6);
      cycles.push(result.metrics.cycles);
    }
    const [coroutines, subroutines, cases] = cycles;
    expect(coroutines).toBeLessThan(cases);
    expect(cases).toBeLessThan(subroutines);
  });

  test('a control FIFO in software costs time and bytes, and saves area', async () => {
    const [hardware, tuned, software] = await Promise.all(
      ['hardware', 'tuned', 'software'].map(
        async (controlFifo) => (await graphics({ controlFifo })).metrics,
      ),
    );
    expect(hardware.cycles).toBeLessThan(tuned.cycles);
    expect(tuned.cycles).toBeLessThan(software.cycles);
    expect(hardware.programBytes).toBeLessThan(software.programBytes);
    expect(hardware.interfaceArea).toBeGreaterThan(software.interfaceArea);
  });

  builds('prints the same from its files alone, and fails if they are spoilt', async () => {
    const result = await graphics({ controlFifo: 'software', completion: 'interrupt' });
    const output = result.text('output.txt');
    expect(makeRun(result.files, { sanitize: true })).toEqual({ status: 0, output, errors: '' });
    const { threads } = parseDesign(printDesign(result.design), 'design.cir');
    expect(threads).toEqual(result.design.threads);
    result.files.set('trial.txt', result.text('trial.txt').replace(/ 1000\n$/, ' 50\n'));
    expect(makeRun(result.files).errors).toMatch(
      /circle_plotter_pixel starts .* at most 50 may pass/,
    );
  });

  test('a rate that is too high is refused, with one that works', async () => {
    const source = readFileSync('examples/codesign/graphics.hc', 'utf8');
    const attempt = (cycles) =>
      tryRun(
        'codesign',
        { path: 'graphics.hc', text: source.replace('1000 cycles', `${cycles} cycles`) },
        { set: { vectors: 'examples/codesign/graphics.csv', software: ['line', 'circle'] } },
      );
    const { exitStatus, log } = await attempt(200);
    expect([exitStatus, log]).toEqual([
      1,
      expect.stringMatching(/graphics.hc:\d+:\d+: error: a timing constraint/),
    ]);
    const enough = Math.max(...[...log.matchAll(/(\d+) would do/g)].map(([, cycles]) => +cycles));
    expect((await attempt(enough)).exitStatus).toBe(0);
  });
});

test.each([
  ['coroutines', ['state']],
  ['subroutines', ['state', 'trip', 'display']],
  ['cases', ['state', 'valve', 'panel']],
])('the cruise controller keeps its times as %s, with %j in software', async (style, software) => {
  const all = ['sensors', 'panel', 'state', 'valve', 'trip', 'display', 'guard'];
  const hardware = all.filter((name) => !software.includes(name));
  const result = await example('cruise', {
    style,
    software,
    hardware,
    processorClock: software.length > 1 ? 2 : 10,
  });
  expect(result.design.threads.scheme).toMatchObject({ coupling: 'queues', style });
  expectRatesMet(result);
  // At the aim, 3 and 7 mph below it, 2 and 6 above, gaining 2 and 4 mph a second, and so on.
  expect(outputsOf(result).throttle).toEqual([0, 120, 192, 240, 72, 0, 180, 60, 120, 0, 216]);
});

describe('in lockstep', () => {
  builds.each([
    ['examples/hardwarec/serial-link.hc', { software: ['receiver'] }],
    ['examples/vhdl/crc.vhd', { area: 0, clock: 20, vectors: 'examples/vhdl/crc.csv' }],
  ])('%s keeps every cycle', async (path, set) => {
    const result = await run('codesign', path, { set: { 'stimuli.cycles': 300, ...set } });
    expect(result.design.threads.scheme.coupling).toBe('lockstep');
    const output = result.text('output.txt');
    expect(makeRun(result.files, { sanitize: true })).toEqual({ status: 0, output, errors: '' });
  });

  test('queues that are forced on such a design are found out', async () => {
    const set = { software: ['receiver'], coupling: 'queues' };
    const { exitStatus, log } = await tryRun('codesign', 'examples/hardwarec/serial-link.hc', {
      set,
    });
    expect([exitStatus, log]).toEqual([
      1,
      expect.stringMatching(/differs from its source[^]*coupling=lockstep/),
    ]);
  });
});

/** `RANDOM_SEEDS=1000-1999 npx jest test/threads -t random` tries others, and `RANDOM_MAKE=1` also builds each. */
const [first, last] = (process.env.RANDOM_SEEDS ?? '1-6').split('-').map(Number);
const seeds = Array.from({ length: (last ?? first) - first + 1 }, (_, index) => first + index);

async function splitAtRandom(text, seed, set) {
  const pick = (choices, stride) => choices[Math.floor(seed / stride) % choices.length];
  const result = await run(
    'codesign',
    { path: 'random.hc', text },
    {
      ...{ seed, use: { partition: 'random-partition' } },
      set: {
        ...{ style: pick(STYLES, 1), completion: pick(['poll', 'interrupt'], 5) },
        ...{
          clock: 30,
          processorClock: pick([30, 9, 30, 50], 7),
          'stimuli.cycles': 300,
          ...set(pick),
        },
      },
    },
  );
  if (process.env.RANDOM_MAKE) {
    const output = result.text('output.txt');
    expect(makeRun(result.files, { sanitize: true })).toEqual({ status: 0, output, errors: '' });
  }
  return result;
}

test.each(seeds)(
  'random processes %i do as the original does, under a random partition',
  async (seed) => {
    const { design } = await splitAtRandom(generateHardwareC(seed), seed, () => ({}));
    expect(design.software.simulation.cycles).toBeGreaterThanOrEqual(299);
  },
);

test.each(seeds)(
  'random network %i does as the original does, under a random partition',
  async (seed) => {
    const { design } = await splitAtRandom(generateNetwork(seed), seed, (pick) => ({
      scheduler: pick(['fifo', 'round-robin', 'priority', 'fifo'], 1),
      controlFifo: pick(['hardware', 'software', 'tuned'], 2),
      'threads.depth': pick([2, 1, 3, 12, 2], 1),
      'threads.arms': pick([false, false, true], 3),
      'threads.registers': pick([24, 1], 4),
    }));
    expect(design.threads.dependence).toBeUndefined();
  },
);
