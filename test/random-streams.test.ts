import { run, withTools } from '@cosyra/testkit';
import { generateStream } from '../tools/random-c/streams';
import { runNatively } from './native';

const [first, last = first] = (process.env.RANDOM_SEEDS ?? '1-6').split('-').map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, at) => first + at);
const FABRICS = [{ mesh: '2x2' }, { mesh: '3x3' }, { mesh: '3x2', network: 'bus' }];

withTools(test, 'gcc').each(seeds)('stream program %i prints what gcc does', async (seed) => {
  const text = generateStream(seed);
  // Synthesis takes most of the time, so every other program stays in software.
  const spares = seed % 2 ? [0] : [];
  const { files } = await run(
    'system',
    { path: 'program.c', text },
    {
      seed,
      use: { partition: 'random-partition' },
      set: {
        ...{ ...FABRICS[seed % 3], seconds: 0, split: seed % 4 < 2 ? 1 : 6 },
        ...{ 'measure.spares': spares, 'dvs.effort': 0 },
      },
    },
  );
  expect(Buffer.from(files.get('output.txt') ?? '').toString()).toBe(runNatively(text).output);
});
