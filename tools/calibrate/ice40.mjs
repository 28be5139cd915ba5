/** Measures the delays of libraries/ice40.yaml with Yosys and nextpnr, and writes them there. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { parseDocument } from 'yaml';
import { load } from '../benchmarks/noc-common.mjs';
import * as probes from './probes.mjs';

const { formatMessage, runFlow } = load('core');

const { values: options } = parseArgs({
  options: {
    library: {
      type: 'string',
      default: fileURLToPath(new URL('../../libraries/ice40.yaml', import.meta.url)),
    },
    // A probe has the chip to itself; in a real design, the wires are longer.
    margin: { type: 'string', default: '1.1' },
    placements: { type: 'string', default: '3' },
    // A file that keeps the measurements, so that another margin takes no new ones.
    cache: { type: 'string' },
  },
});

const RECIPE = fileURLToPath(new URL('probe.yaml', import.meta.url));
const known =
  options.cache && existsSync(options.cache) ? JSON.parse(readFileSync(options.cache, 'utf8')) : {};

async function measure(probe) {
  const key = createHash('sha256').update(`${options.placements} ${probe}`).digest('hex');
  if (known[key]) return known[key];
  const { report } = await runFlow({
    flow: RECIPE,
    inputs: [{ path: 'probe.cir', text: `--- hardware\n${probe}` }],
    set: { 'synthesize.placements': Number(options.placements) },
  });
  if (report.status !== 'ok') throw new Error(report.messages.map(formatMessage).join('\n'));
  known[key] = report.metrics;
  if (options.cache) writeFileSync(options.cache, JSON.stringify(known));
  return report.metrics;
}

/** The period of the slowest of these probes. */
async function periodOf(...texts) {
  let slowest = 0;
  for (const text of texts) slowest = Math.max(slowest, (await measure(text)).routedPeriod);
  return slowest;
}

const withMargin = (delay) => Math.ceil(10 * Number(options.margin) * Math.max(0, delay)) / 10;

/** What each size adds to the period that `baseOf` gives. Placement is noisy, so no size may undercut `least` or a smaller size. */
async function curve(name, sizes, probesOf, baseOf, least = 0) {
  const points = new Map();
  for (const size of sizes) {
    const period = await periodOf(...[probesOf(size)].flat());
    console.error(`${name} ${size}: ${period} ns`);
    least = Math.max(least, period - (await baseOf(size)));
    points.set(size, withMargin(least));
  }
  return points;
}

const bare = await periodOf(probes.bare(32));
const table = ((await periodOf(probes.tables(4))) - bare) / 4;
// The slowest of many bits is slower than one, so the base has as many as the result.
const operatorCurve = (name, widths, probesOf, resultBits = (width) => width) =>
  curve(name, widths, probesOf, (width) => periodOf(probes.bare(resultBits(width))), table);
const binary =
  (...names) =>
  (width) =>
    names.map((name) => probes.operator(name, width));
const WIDTHS = [2, 4, 8, 16, 32, 64];
const delays = {
  logic: new Map([[1, withMargin(table)]]),
  select: await operatorCurve('select', [1, 8, 32, 64], probes.select),
  add: await operatorCurve('add', WIDTHS, binary('add')),
  subtract: await operatorCurve('subtract', WIDTHS, binary('sub')),
  order: await operatorCurve('order', WIDTHS, binary('slt', 'sle'), () => 1),
  equality: await operatorCurve('equality', WIDTHS, binary('eq'), () => 1),
  shift: await operatorCurve('shift', [2, 8, 16, 32, 64], probes.shift),
  multiply: await operatorCurve(
    'multiply',
    [2, 4, 8, 16, 24],
    probes.product,
    (width) => 2 * width,
  ),
};

const afterSum = await periodOf(probes.operator('add', probes.LEAD_BITS));
const twoWays = Math.max(afterSum, await periodOf(probes.multiplexer(2)));
const writes = ['address', 'data', 'enable'].map((late) => probes.ram(10, 32, late));
const figures = {
  registerOverhead: withMargin(bare + twoWays - afterSum),
  multiplexer: await curve('multiplexer', [2, 4, 8, 16, 32, 64], probes.multiplexer, () => twoWays),
  decision: await curve('decision', [1, 16, 64, 256], probes.decision, () => twoWays),
  'memory.inputDelay': withMargin((await periodOf(...writes, probes.rom())) - twoWays),
  'memory.outputDelay': withMargin((await periodOf(probes.ram(10, 32))) - bare),
  'area.perProductBit': Number(((await measure(probes.product(16))).luts / 16 ** 2).toFixed(1)),
  ...Object.fromEntries(
    Object.entries(delays).map(([family, points]) => [`delays.${family}`, points]),
  ),
};

const library = parseDocument(readFileSync(options.library, 'utf8'));
for (const [path, value] of Object.entries(figures))
  library.setIn(
    path.split('.'),
    value instanceof Map ? library.createNode(value, { flow: true }) : value,
  );
writeFileSync(options.library, library.toString({ lineWidth: 0 }).replace(/\[ (.*) \]/, '[$1]'));
