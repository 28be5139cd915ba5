/** The throughput of the relocation examples, placed and routed for an iCE40 HX8K. */
import { parseArgs } from 'node:util';
import { compile, route } from './examples.mjs';
import { printTable } from './table.mjs';

/** What one call does, in bits or in cells. */
const WORK = { md5: 512, sha1: 512, 'smith-waterman': 16 };

const METHODS = {
  none: { skip: ['relocate'], set: { 'regroup.ahead': false } },
  'same-grouping': { skip: ['relocate'] },
  greedy: {},
  retime: { use: { relocate: 'retime' } },
  'carry-save': { use: { relocate: 'retime' }, set: { 'regroup.carrySave': true } },
};

const { values: options } = parseArgs({
  options: {
    kernels: { type: 'string', default: Object.keys(WORK).join() },
    methods: { type: 'string', default: 'none,greedy' },
    factors: { type: 'string', default: '1,2,4,8' },
    seeds: { type: 'string', default: '3' },
  },
});

/**
 * The shortest clock, to 3%, at which the model lets an iteration take one cycle. A slower one
 * would also squeeze the work before the loop into a cycle, which could then be the critical path.
 */
async function tightestClock(kernel, requestAt) {
  let [tooShort, enough] = [7, 1000];
  while (enough > 1.03 * tooShort) {
    const clock = Math.sqrt(tooShort * enough);
    const { synthesis } = (await compile(kernel, { ...requestAt(clock), to: 'schedule' })).design;
    const fits = synthesis?.loops.every(
      ({ func, header, blocks }) =>
        blocks.length === 1 && synthesis.schedules[func][header].length === 1,
    );
    if (fits) enough = clock;
    else tooShort = clock;
  }
  return enough;
}

/** Place and route then finds the real clock. */
async function measure(kernel, factor, method) {
  const { set, skip = [], use } = METHODS[method];
  const requestAt = (clock) => ({
    use,
    skip: ['pipeline', ...skip],
    set: {
      clock,
      'combine.factor': factor,
      'synthesize.placements': Number(options.seeds),
      ...set,
    },
  });
  return route(kernel, requestAt(await tightestClock(kernel, requestAt)));
}

const rows = [];
for (const kernel of options.kernels.split(',')) {
  for (const factor of options.factors.split(',')) {
    let first;
    for (const method of options.methods.split(',')) {
      const {
        cycles,
        megahertz,
        logicCells: cells,
        path,
      } = await measure(kernel, Number(factor), method);
      const throughput = (WORK[kernel] * megahertz) / cycles;
      first ??= throughput;
      rows.push({
        kernel,
        factor,
        method,
        cycles,
        cells: cells ?? 'too many',
        MHz: megahertz?.toFixed(1) ?? '-',
        'Mbit/s or Mcell/s': megahertz ? throughput.toFixed(1) : '-',
        ratio: megahertz ? (throughput / first).toFixed(2) : '-',
        'critical path': path ?? '-',
      });
      console.error(Object.values(rows.at(-1)).join(' '));
    }
  }
}
printTable(rows);
