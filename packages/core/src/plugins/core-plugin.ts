/** What the core itself brings to every run, apart from the `read` pass. */
import { definePlugin } from '../contract';
import { createRandom } from '../random';
import { designReaders } from '../read/design-readers';
import { RANDOM } from '../tokens';

export const corePlugin = definePlugin({
  name: 'core',
  readers: designReaders,
  services: [
    {
      token: RANDOM,
      name: 'xoroshiro',
      summary: 'A xoroshiro128+ stream for each seed and step.',
      isDefault: true,
      create: ({ seed, step }) => createRandom(seed, step),
    },
  ],
});
