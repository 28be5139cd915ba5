/** The throughput of the relocation examples, placed and routed for an iCE40 HX8K. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { printTable } from './noc-common.mjs';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** `work` is what one call does, in bits or in cells. */
const KERNELS = {
  md5: { top: 'md5_block', work: 512 },
  sha1: { top: 'sha1_block', work: 512 },
  'smith-waterman': { top: 'align_row', work: 16 },
};

const METHODS = {
  none: ['--skip', 'relocate', '--set', 'regroup.ahead=false'],
  greedy: [],
  retime: ['--use', 'relocate=retime'],
  'carry-save': ['--use', 'relocate=retime', '--set', 'regroup.carrySave=true'],
};

const { values: options } = parseArgs({
  options: {
    kernels: { type: 'string', default: Object.keys(KERNELS).join() },
    methods: { type: 'string', default: 'none,greedy' },
    factors: { type: 'string', default: '1,2,4,8' },
    seeds: { type: 'string', default: '3' },
  },
});

const call = (folder, command, ...words) =>
  execFileSync(command, words, { cwd: folder, stdio: 'pipe' });
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** The clock is so slow that every body takes one cycle; place and route then finds the real one. */
function compile(folder, kernel, factor, method) {
  const settings = {
    top: KERNELS[kernel].top,
    target: 'ice40',
    clock: 1000,
    'combine.factor': factor,
    'verify.calls': 1,
  };
  const flags = Object.entries(settings).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
  const source = join(ROOT, 'examples', 'c', `${kernel}.c`);
  call(
    folder,
    process.execPath,
    join(ROOT, 'bin', 'cosyra.js'),
    'run',
    'c-to-verilog',
    source,
    '--skip',
    'pipeline',
    '-o',
    '.',
    ...flags,
    ...METHODS[method],
  );
  return readJson(folder, 'report.json').metrics;
}

/** The chip has too few pins for the arguments, so a shift register holds them. */
function harness(top, verilog) {
  const ports = [...verilog.matchAll(/input\s+(?:wire\s+)?(?:\[(\d+):0\]\s+)?(arg_\w+)/g)];
  let bits = 0;
  const connections = ports.map(
    ([, high = 0, name]) =>
      `.${name}(held[${(bits += Number(high) + 1) - 1} -: ${Number(high) + 1}])`,
  );
  return `module harness(input clk, rst, start, data, output done, output [31:0] result);
  reg [${bits - 1}:0] held;
  always @(posedge clk) held <= {held, data};
  ${top} core(.clk(clk), .rst(rst), .start(start), .done(done), .result(result), ${connections.join(', ')});
endmodule\n`;
}

/** The median over the placer's seeds; nothing if the design does not fit. */
function placeAndRoute(folder, top) {
  writeFileSync(
    join(folder, 'harness.v'),
    harness(top, readFileSync(join(folder, `${top}.v`), 'utf8')),
  );
  call(
    folder,
    'yosys',
    '-q',
    '-p',
    'synth_ice40 -top harness -json chip.json',
    'harness.v',
    `${top}.v`,
  );
  const results = [];
  for (let seed = 1; seed <= Number(options.seeds); seed++) {
    try {
      call(
        folder,
        'nextpnr-ice40',
        '--hx8k',
        '--package',
        'ct256',
        '--json',
        'chip.json',
        '--seed',
        `${seed}`,
        '--timing-allow-fail',
        '--report',
        'timing.json',
      );
    } catch (error) {
      if (/Unable to place|Failed to expand/.test(error.stderr)) return undefined;
      throw error;
    }
    const { fmax, utilization } = readJson(folder, 'timing.json');
    results.push({
      megahertz: Object.values(fmax)[0].achieved,
      cells: utilization.ICESTORM_LC.used,
    });
  }
  return results.sort((left, right) => left.megahertz - right.megahertz)[results.length >> 1];
}

function measure(kernel, factor, method) {
  const folder = mkdtempSync(join(tmpdir(), 'cosyra-relocation-'));
  try {
    return {
      ...compile(folder, kernel, factor, method),
      ...placeAndRoute(folder, KERNELS[kernel].top),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const rows = [];
for (const kernel of options.kernels.split(',')) {
  for (const factor of options.factors.split(',')) {
    let first;
    for (const method of options.methods.split(',')) {
      const { cycles, megahertz, cells } = measure(kernel, factor, method);
      const throughput = (KERNELS[kernel].work * megahertz) / cycles;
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
      });
      console.error(Object.values(rows.at(-1)).join(' '));
    }
  }
}
printTable(rows);
