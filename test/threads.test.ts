import { crc32 } from 'node:zlib';
import { parseDesign, printDesign } from '@cosyra/ir';
import { run, tryRun, withTools } from '@cosyra/testkit';
import { generateHardwareC } from '../tools/random-hardwarec/generate';
import { generateNetwork } from '../tools/random-hardwarec/network';
import { makeRun } from './mixed';

const builds = withTools(test, 'gcc', 'g++', 'make', 'verilator');
const STYLES = ['coroutines', 'subroutines', 'cases'];

const SIDES = {
  graphics: { software: ['line', 'circle'] },
  cruise: {
    software: ['state'],
    hardware: ['sensors', 'panel', 'valve', 'trip', 'display', 'guard'],
  },
  ethernet: {
    software: ['execute', 'assemble', 'disassemble'],
    hardware: ['encode', 'transceiver', 'decode'],
  },
};

const runs = new Map();
const once = (key, make) => runs.get(key) ?? runs.set(key, make()).get(key);

/** Each example is partitioned once, and each scheme built once. */
async function example(
  name,
  { style = 'coroutines', controlFifo = 'hardware', processor = 'dlx' },
) {
  const set = { vectors: `examples/codesign/${name}.csv`, processor, ...SIDES[name] };
  const { design } = await once(name, () =>
    run('codesign', `examples/codesign/${name}.hc`, { set, to: 'merge', skip: ['report'] }),
  );
  return once(`${name} ${style} ${controlFifo}`, () =>
    run('codesign', design, {
      ...{ from: 'threads', skip: ['report'] },
      set: { processor, style, controlFifo, 'verify.speedup': false },
    }),
  );
}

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
  const graphics = (scheme) => example('graphics', scheme);
  const pointsOf = (addresses) => addresses.map((address) => [address & 255, address >> 8]);

  test('draws its shapes at its rates in each style, and coroutines are the quickest', async () => {
    const cycles = [];
    for (const style of STYLES) {
      const result = await graphics({ style });
      expectRatesMet(result);
      expect(result.metrics.hardwareTasks).toBe(4);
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

  builds('prints the same from its files alone', async () => {
    const result = await graphics({ controlFifo: 'software' });
    const output = result.text('output.txt');
    expect(makeRun(result.files, { sanitize: true })).toEqual({ status: 0, output, errors: '' });
    const { threads } = parseDesign(printDesign(result.design), 'design.cir');
    expect(threads).toEqual(result.design.threads);
  });
});

test.each(STYLES)('the cruise controller keeps its times as %s', async (style) => {
  const result = await example('cruise', { style });
  expect(result.design.threads.scheme).toMatchObject({ coupling: 'queues', style });
  expectRatesMet(result);
  // At the aim, 3 and 7 mph below it, 2 and 6 above, gaining 2 and 4 mph a second, and so on.
  expect(outputsOf(result).throttle).toEqual([0, 120, 192, 240, 72, 0, 180, 60, 120, 0, 216]);
});

test('the Ethernet coprocessor keeps its line at 10 Mb/s, and its frames have the right check sequence', async () => {
  const result = await example('ethernet', { style: 'cases', processor: 'rv32im' });
  expectRatesMet(result);
  const { line, received, verdicts } = outputsOf(result);
  const frame = Buffer.from(line.slice(8, line.indexOf(0)).map((symbol) => symbol & 255));
  expect([frame.length, frame.readUInt32LE(60)]).toEqual([64, crc32(frame.subarray(0, 60))]);
  expect([received, verdicts]).toEqual([[0x436f7379, 0x72612c20, 0x6c6f6f70], [1]]);
});

describe('in lockstep', () => {
  builds('the files alone keep every cycle, and fail if a constraint is broken', async () => {
    const set = { software: ['receiver'], 'stimuli.cycles': 300 };
    const result = await run('codesign', 'examples/hardwarec/serial-link.hc', { set });
    expect(result.design.threads.scheme.coupling).toBe('lockstep');
    expect(result.metrics.speedup).toBeGreaterThan(1);
    expect(result.text('report.html')).toMatch(/in lockstep with the hardware[^]*estimated/);
    // Constraints are judged last, once every output has agreed.
    result.files.set('trial.txt', result.text('trial.txt').replace(/ 2\n$/, ' 9999\n'));
    expect(makeRun(result.files).errors).toMatch(/receiver_lower starts .* at least 9999 may pass/);
  });

  test('VHDL runs in software', async () => {
    const set = { area: 0, clock: 20, vectors: 'examples/vhdl/crc.csv' };
    const { metrics } = await run('codesign', 'examples/vhdl/crc.vhd', { set });
    expect(metrics).toMatchObject({ hardwareTasks: 0, speedup: 1 });
  });

  test('queues that are forced on such a design are found out', async () => {
    const set = { software: ['receiver'], coupling: 'queues', 'stimuli.cycles': 300 };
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
const [first, last] = (process.env.RANDOM_SEEDS ?? '1-3').split('-').map(Number);
const seeds = Array.from({ length: (last ?? first) - first + 1 }, (_, index) => first + index);

async function splitAtRandom(text, seed, set) {
  const pick = (choices, stride) => choices[Math.floor(seed / stride) % choices.length];
  const result = await run(
    'codesign',
    { path: 'random.hc', text },
    {
      ...{ seed, use: { partition: 'random-partition' }, skip: ['report'] },
      set: {
        ...{ style: pick(STYLES, 1), completion: pick(['poll', 'interrupt'], 5) },
        ...{
          clock: 30,
          processorClock: pick([30, 9, 30, 50], 7),
          'stimuli.cycles': 300,
          'verify.speedup': false,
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
