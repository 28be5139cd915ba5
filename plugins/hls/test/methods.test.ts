import { run } from '@cosyra/testkit';

const PASSES = ['sdc-schedule', 'list-blocks', 'force-directed-blocks', 'milp-blocks'];
const BODIES = [
  'return a[x & 15] * a[y & 15] * x + a[(x + y) & 15] + a[a[a[x >> 4 & 15] & 15] & 15] + b[y >> 3 & 15];',
  'for (int i = 0; i < 12; i++) { int t = a[i]; a[i] = a[i + 3] + b[t & 15]; b[i] = t ^ a[i + 1] ^ y; } return a[x & 15] + b[3];',
  'if (a[y & 15] > x) { a[b[x & 15] & 15] = a[1] + a[2] + a[7]; b[a[5] & 15] = a[9]; } return a[3] - a[4] + b[2];',
];

describe.each(['xc7', 'ice40'])('on %s', (target) => {
  test.each(BODIES)(
    'every scheduler verifies, and none beats the exact one: %s',
    async (body) => {
      const text = `unsigned a[16], b[16];
unsigned f(unsigned x, unsigned y) { a[x & 15] = y; b[y & 15] = x; ${body} }`;
      const lengths = [];
      for (const schedule of PASSES) {
        const { design, metrics } = await run(
          'c-to-verilog',
          { path: 'f.c', text },
          { set: { top: 'f', target, clock: 20 }, use: { schedule }, skip: ['pipeline'] },
        );
        expect(design.verification).toBeDefined();
        expect(metrics.cycles).toBeGreaterThan(0);
        lengths.push(Object.values(design.synthesis.schedules.f).map(({ length }) => length));
      }
      for (const other of lengths)
        lengths.at(-1).forEach((least, block) => expect(least).toBeLessThanOrEqual(other[block]));
    },
    60000,
  );
});
