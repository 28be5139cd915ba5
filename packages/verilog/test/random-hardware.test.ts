import { checkHardware, emptyDesign, parseDesign, parseHardware, printDesign } from '@cosyra/ir';
import { printHardware, simulateCalls, VIEWS } from '@cosyra/ir';
import { withTools } from '@cosyra/testkit';
import { runExternalSimulator } from '@cosyra/verilog';
import { observe, randomHardware } from './random-hardware';
import { lint, yosys } from './tools';

/** `HARDWARE_SEEDS=500` tries more. */
const seeds = Array.from({ length: Number(process.env.HARDWARE_SEEDS ?? 25) }, (_, seed) => seed);

test.each(seeds)('random hardware %i is valid and survives its text form', (seed) => {
  const { hardware, inputs } = randomHardware(seed);
  expect(checkHardware(hardware)).toEqual([]);
  expect(parseHardware(printHardware(hardware), { file: 'a.cir', line: 1 })).toEqual(hardware);
  const design = { ...emptyDesign('a'), hardware, verification: observe(hardware, inputs) };
  expect(VIEWS.verification.check(design.verification, design)).toEqual([]);
  expect(parseDesign(printDesign(design), 'a.cir')).toEqual(design);
});

test.each(seeds.slice(0, 5))('recording waveforms changes nothing in hardware %i', (seed) => {
  const { hardware, inputs } = randomHardware(seed);
  const calls = inputs.map((values) => ({ inputs: values }));
  const recorded = simulateCalls(hardware, calls, { vcd: true });
  expect(recorded.calls).toEqual(simulateCalls(hardware, calls).calls);
});

withTools(test, 'iverilog').each(seeds)('Icarus agrees on random hardware %i', async (seed) => {
  const { hardware, inputs } = randomHardware(seed);
  const verification = observe(hardware, inputs);
  expect(verification.calls).toHaveLength(inputs.length);
  expect(await runExternalSimulator('icarus', hardware, verification)).toEqual([]);
});

const few = seeds.filter((seed) => seed % 5 === 0);

withTools(test, 'verilator').each(few)('random hardware %i is clean under -Wall', (seed) => {
  expect(lint(randomHardware(seed).hardware)).toBe('');
});

withTools(test, 'yosys').each(few)('Yosys finds no latch or loop in random hardware %i', (seed) => {
  const script = 'proc; check -assert; select -assert-none t:$dlatch';
  expect(yosys(randomHardware(seed).hardware, script)).toMatchObject({ status: 0, stderr: '' });
});

withTools(test, 'verilator', 'g++', 'make').each(seeds.filter((seed) => seed % 25 === 1))(
  'Verilator agrees on random hardware %i',
  async (seed) => {
    const { hardware, inputs } = randomHardware(seed);
    const verification = observe(hardware, inputs);
    expect(await runExternalSimulator('verilator', hardware, verification)).toEqual([]);
  },
);
