/** The throughput of the relocation examples, placed and routed for an iCE40 HX8K. */
import { parseArgs } from 'node:util';
import { route } from './examples.mjs';
import { printTable } from './table.mjs';

/** What one call does, in bits or in cells. */
const WORK = { md5: 512, sha1: 512, 'smith-waterman': 16 };

const METHODS = {
  none: { skip: ['relocate'], set: { 'regroup.ahead': false } },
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

/** The clock is so slow that every body takes one cycle; place and route then finds the real one. */
function measure(kernel, factor, method) {
  const { set, ...steps } = METHODS[method];
  return route(kernel, {
    ...steps,
    skip: ['pipeline', ...(steps.skip ?? [])],
    set: {
      clock: 1000 * factor,
      'combine.factor': factor,
      'synthesize.placements': Number(options.seeds),
      ...set,
    },
  });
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
