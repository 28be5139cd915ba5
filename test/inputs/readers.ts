/** Every kind of file that Cosyra reads, with a clean sample and a cheap run that takes it in. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeFailure, readSource, type Message } from '@cosyra/core';
import { printDesign } from '@cosyra/ir';
import { findExperiment, planStudy, readResults, writeReport } from '@cosyra/study';
import { run, tryRun } from '@cosyra/testkit';
import { readBestKnown } from '../../packages/study/src/plan/best-known';
import { readPcf } from '../../plugins/fpga/src/pcf';
import { ROOT, scratch } from '../command';

export interface Outcome {
  exitStatus: number;
  messages: Message[];
  /** What was made of the file. */
  result?: unknown;
}

export interface Subject {
  name: string;
  extension: string;
  sample(): string | Promise<string>;
  take(path: string): Promise<Outcome>;
}

const at = (path) => join(ROOT, path);
const stored = (path) => () => readFileSync(at(path), 'utf8');
const example = (path) => stored(`examples/${path}`);

/** The report takes longer than the rest of a small run, so only a long round of fuzzing writes it. */
const skip = process.env.COSYRA_FUZZ ? [] : ['report'];

async function outcomeOf(flow, input, options = {}): Promise<Outcome> {
  const { exitStatus, report, design, files } = await tryRun(flow, input, { ...options, skip });
  const tables = [...files].filter(([name]) => name.endsWith('.csv'));
  // Annotations may hold the source as it was written.
  return {
    exitStatus,
    messages: report.messages,
    result: { views: { ...design, annotations: {} }, tables },
  };
}

async function attempt(action): Promise<Outcome> {
  try {
    return { exitStatus: 0, messages: [], result: await action() };
  } catch (error) {
    return describeFailure(error);
  }
}

const asInput =
  (flow, set = {}) =>
  (path) =>
    outcomeOf(flow, path, { set });

const asSetting =
  (name, flow, input, set = {}) =>
  (path) =>
    outcomeOf(flow, input, { set: { ...set, [name]: path } });

const NO_SEARCH = { seconds: 0 };
const ON_TWO_KINDS = { ...NO_SEARCH, platform: 'cpu-dsp' };
const schedule = asInput('schedule', NO_SEARCH);
const map = asInput('noc-map', NO_SEARCH);
const simulate = asInput('simulate', { cycles: 8 });
const read = asInput([]);

const GXL = `<?xml version="1.0"?>
<gxl><graph id="pair" edgemode="directed">
  <attr name="Number of processors"><int>2</int></attr>
  <node id="a"><attr name="Weight"><int>3</int></attr></node>
  <node id="b"><attr name="Weight"><int>4</int></attr></node>
  <edge from="a" to="b"><attr name="Weight"><int>1</int></attr></edge>
</graph></gxl>
`;

const REUSE = `memory: { bytes: 800000, place: off-chip }
frameTime: 0.04
processors: [P0, P1]
buffers:
  - { name: lines, bytes: 8192, reads: 2000 }
  - { name: window, bytes: 64, source: lines, reads: 9000 }
accesses:
  - { processor: P0, source: window, reads: 100000 }
  - { processor: P1, source: lines, reads: 100000 }
`;

const QAPLIB = '4\n0 1 1 2\n1 0 2 1\n1 2 0 1\n2 1 1 0\n\n0 5 2 0\n5 0 3 0\n2 3 0 7\n0 0 7 0\n';

const C = `#define TAPS 4
static const int weights[TAPS] = {1, -2, 3, 4};
int filter(const int samples[TAPS], int shift) {
  int sum = 0;
  for (int tap = 0; tap < TAPS; tap++) {
#pragma HLS unroll factor=2
    sum += samples[tap] * weights[tap];
  }
  return shift ? sum >> 2 : sum;
}
`;

/** Without macros, since the preprocessor is not ours and is slow to start. */
const SILAGE = `func main(x: fix<16,12>) y: fix<16,12>; loud: bool =
begin
  y = smooth(x);
  peak = max(abs(y), fix<16,12>(peak@1 * 0.875));
  loud = peak > 1.5;
  peak@@1 = 2;
end;

func smooth(x: fix<16,12>): fix<16,12> =
begin
  weight = fix<12,10>{0.25, 0.5, 0.25};
  return = sum(i: 0 .. 2) :: weight[i] * x@i;
end;
`;

const ADDER = {
  path: 'adder.hc',
  text: `process adder(a, b, sum) in port a[4], b[4]; out port sum[4];
{ write sum = read(a) + read(b); }\n`,
};

const CHIP = {
  path: 'chip.cir',
  text: '--- hardware\ntop chip\nmodule chip { input a: i1 output y: i1 wire y: i1 = a }',
};

const STUDY = `name: trial
flow: schedule
inputs: [${JSON.stringify(at('examples/graphs/diamonds.stg'))}]
set: { seconds: 0 }
vary:
  schedule: [heft, cpop]
seeds: 2
metric: makespan
baseline: heft
timeLimit: 10
`;

/** Designs that hold most of the views between them. */
const DESIGNS = {
  'a schedule': ['schedule', at('examples/graphs/camera.yaml'), { set: ON_TWO_KINDS }],
  'a mapping': ['noc-map', at('examples/noc/camera.yaml'), { set: NO_SEARCH }],
  'a circuit': ['hdl-to-verilog', ADDER],
};

const made = new Map();
const runOf = (name) => made.get(name) ?? made.set(name, run(...DESIGNS[name])).get(name);

const stores = Object.keys(DESIGNS).flatMap((name) => [
  [`design.json of ${name}`, '.json', async () => (await runOf(name)).text('design.json'), read],
  [`a dump of ${name}`, '.cir', async () => printDesign((await runOf(name)).design), read],
]);

const plan = (experiment) => planStudy(experiment, 'out', () => {});
const DIAMONDS = at('examples/graphs/diamonds.stg');
const PAIR = { path: 'pair.csv', text: 'a,b,10\nb,c,20\n' };
const REPORTS = scratch();

export const SUBJECTS: Subject[] = [
  ['C', '.c', () => C, asInput([], { 'read.top': 'filter' })],
  ['HardwareC', '.hc', example('hardwarec/serial-link.hc'), simulate],
  ['VHDL', '.vhd', example('vhdl/crc.vhd'), simulate],
  ['Silage', '.sil', () => SILAGE, simulate],
  ['PICSIL', '.picsil', example('picsil/parallel-buffer.picsil'), simulate],
  ['ASCIS', '.dfg', example('ascis/triangle.dfg'), asInput('ascis')],
  ['TGFF', '.tgff', example('graphs/sensors.tgff'), asInput('convert')],
  ['STG', '.stg', example('graphs/diamonds.stg'), schedule],
  ['DOT', '.dot', example('graphs/cholesky.dot'), schedule],
  [
    'DOT operations',
    '.dot',
    example('operations/butterfly.dot'),
    asInput([], { 'read.reader': 'dataflow-dot' }),
  ],
  ['GXL', '.gxl', () => GXL, schedule],
  ['SDF3', '.xml', example('cosynthesis/resampler.xml'), asInput('convert')],
  ['YAML graphs', '.yaml', example('graphs/camera.yaml'), asInput('schedule', ON_TWO_KINDS)],
  ['YAML graphs with a library', '.yaml', example('graphs/radio.yaml'), asInput('convert')],
  [
    'YAML platforms',
    '.yaml',
    stored('libraries/platforms/shared-bus.yaml'),
    asSetting('platform', 'schedule', DIAMONDS, NO_SEARCH),
  ],
  ['YAML core graphs', '.yaml', example('noc/camera.yaml'), map],
  [
    'YAML networks',
    '.yaml',
    example('noc/islands.network.yaml'),
    asSetting('network', 'noc-map', PAIR, NO_SEARCH),
  ],
  ['YAML reuse graphs', '.yaml', () => REUSE, read],
  ['YAML control rules', '.yaml', example('control/two-units.yaml'), read],
  [
    'YAML unit libraries',
    '.yaml',
    example('operations/pipelined.yaml'),
    asSetting(
      'build-units.library',
      [{ pass: 'read', with: { reader: 'dataflow-dot' } }, 'build-units'],
      at('examples/operations/butterfly.dot'),
    ),
  ],
  ['ProNoC', '.app', () => '# cores\n3\n0 1 70\n1 2 36.5\n', map],
  ['QAPLIB', '.dat', () => QAPLIB, map],
  [
    'core-graph tables',
    '.csv',
    () => 'source,target,weight\nin,filter,40\nfilter,out,7.5\nin,out,3\n',
    map,
  ],
  [
    'vector tables',
    '.csv',
    () => 'repeat,a,b,sum\n2,1,2,-\n3,,0x4,-\n1,7,1,-\n',
    asSetting('vectors', 'simulate', ADDER),
  ],
  [
    'patterns',
    '.pat',
    () => '.inputs a[0] a[1] b[0];\n1 0 1;\n0 - 1;\n',
    asSetting('vectors', 'simulate', ADDER),
  ],
  [
    'token tables',
    '.csv',
    () => 'n,executions\n5,2\n3,-\n',
    asSetting('tokens', 'ascis', at('examples/ascis/triangle.dfg')),
  ],
  [
    'pad tables',
    '.csv',
    () => 'pad,signal\n1,a\n6,y\n',
    asSetting('emit-pads.pads', ['emit-pads'], CHIP),
  ],
  [
    'pin constraints',
    '.pcf',
    () => 'set_io -pullup yes a J3\nset_io -nowarn y B5\n',
    (path) =>
      attempt(() => [...readPcf(readSource(path), [{ name: 'a' }, { name: 'y' }], ['J3', 'B5'])]),
  ],
  [
    'best-known tables',
    '.tsv',
    () => `instance\tvalue\tproven_optimal\n${DIAMONDS}\t12.5\tyes\n`,
    (path) => attempt(() => readBestKnown(path, () => true)),
  ],
  ['recipes', '.yaml', stored('test/stored/recipe-1.yaml'), (path) => outcomeOf(path, DIAMONDS)],
  [
    'experiments',
    '.yaml',
    () => STUDY,
    (path) =>
      attempt(async () => {
        const experiment = findExperiment(path);
        return experiment && (await plan(experiment)).runs.map(({ name }) => name);
      }),
  ],
  [
    'results of a study',
    '.json',
    stored('test/stored/compare-1.json'),
    (path) => attempt(() => writeReport(readResults(path), REPORTS).files),
  ],
  ...stores,
].map(([name, extension, sample, take]) => ({ name, extension, sample, take }));
