import { withTools } from '@cosyra/testkit';
import { generateProgram } from '../tools/random-c/generate';
import { generateNests } from '../tools/random-c/nests';
import { expectAgreement } from './native';

/** `RANDOM_SEEDS=1000-1999 npx jest random-programs` tries others. */
const [first, last] = (process.env.RANDOM_SEEDS ?? '1-32').split('-').map(Number);
const seeds = Array.from({ length: (last ?? first) - first + 1 }, (_, index) => first + index);

/** Each seed also picks a way through the flow. */
const VARIANTS = [
  {},
  { set: { target: 'ice40' } },
  { set: { clock: 4.6 } },
  { set: { 'inline.small': 0, 'inline.growth': 0, 'bind-registers.share': 'all' } },
  { set: { clock: 40, 'lower-arithmetic.unrollDivisions': 64 } },
  { skip: ['pipeline'], set: { 'lower-arithmetic.unrollDivisions': 0 } },
  { skip: ['inline', 'if-convert', 'rotate-loops', 'simplify-split', 'bind-units'] },
  {
    set: {
      'combine.loops': 'all',
      'combine.factor': 3,
      'regroup.loops': 'all',
      'relocate.loops': 'all',
    },
  },
  {
    set: {
      'inline-tables.loops': 'all',
      'regroup.loops': 'all',
      'regroup.carrySave': true,
      'relocate.loops': 'all',
    },
    use: { relocate: 'retime' },
  },
];

withTools(test, 'gcc', 'iverilog').each(seeds)(
  'random program %i does the same everywhere',
  async (seed) => {
    const { log } = await expectAgreement(generateProgram(seed), VARIANTS[seed % VARIANTS.length]);
    expect(log).not.toMatch(/undefined/);
  },
);

const NEST_VARIANTS = [
  { area: 1e6 },
  { area: 1e6, 'unroll.trips': 0 },
  { area: 0 },
  { target: 'ice40', clock: 20 },
  { area: 1e6, clock: 5, 'unroll.trips': 4 },
];

withTools(test, 'gcc', 'iverilog').each(seeds.slice(0, Math.ceil(seeds.length / 3)))(
  'random loop nests %i do the same everywhere',
  async (seed) => {
    const { log } = await expectAgreement(generateNests(seed, seed % 2 === 0), {
      set: NEST_VARIANTS[seed % NEST_VARIANTS.length],
    });
    expect(log).not.toMatch(/undefined/);
  },
);
