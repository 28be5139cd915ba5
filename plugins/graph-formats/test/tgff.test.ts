import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, tryRun } from '@cosyra/testkit';

const SENSORS = readFileSync(join(__dirname, '../../../examples/graphs/sensors.tgff'), 'utf8');
const file = (text) => ({ path: 'in.tgff', text });
const read = (text, set) => tryRun([], file(text), { set });

const GRAPH = '@GRAPH 0 {\nTASK t0_0 TYPE 0\nTASK t0_1 TYPE 1\nARC a FROM t0_0 TO t0_1 TYPE 1\n}\n';
const table = (label, columns, ...rows) =>
  `@${label} {\n# price\n9\n# type ${columns}\n${rows.join('\n')}\n}\n`;

test('the form of E3S loses nothing', async () => {
  const { design, log } = await read(SENSORS);
  const { graphs, hyperperiod } = design.application;
  expect([log, hyperperiod, graphs[0].period]).toEqual(['', 0.001, 0.000333333]);
  expect(graphs[0].tasks[1]).toMatchObject({
    attributes: { host: 1 },
    costs: { PROC_0: { time: 180e-6, preemptionTime: 150e-6, codeSize: 69000, power: 0.2 } },
  });
  expect(graphs[0].tasks[2]).toMatchObject({ deadline: 0.0004, softDeadline: 0.0003 });
  expect(Object.keys(graphs[1].tasks[1].costs)).toEqual(['PROC_1']);
  expect(graphs[0].edges.map(({ volume }) => volume)).toEqual([4000, 1500]);
  expect(design.platform).toMatchObject({
    attributes: { 'MEMORY.0': 8388608, 'MEMORY.1': 1, 'WIRING.max_buffer_size': 491 },
    processorTypes: [
      { description: 'Small controller', price: 12, idlePower: 0.02, attributes: { buffered: 1 } },
      {},
    ],
    linkTypes: [
      {
        kind: 'bus',
        bandwidth: 1 / 5e-9,
        power: 0.4,
        attributes: { contact_price: 3.5, contacts: 4 },
      },
    ],
  });
});

test('its library gives the processors, by a rule or by a platform that names them', async () => {
  const { metrics, text } = await run('schedule', file(SENSORS), {
    use: { schedule: 'earliest-deadline-first' },
  });
  expect(metrics).toMatchObject({ processors: 2, hyperperiod: 0.001, deadlineMisses: 0 });
  expect(text('schedule.csv').match(/^filter,.*,\d$/gm)).toHaveLength(3);
  const { design } = await run('schedule', file(SENSORS), { set: { processors: 3, seconds: 0 } });
  expect(design.platform.processors.map(({ type }) => type)).toEqual([
    'PROC_0',
    'PROC_1',
    'PROC_0',
  ]);
});

test.each([
  [table('OTHER 1', 'exec_time', '0 1', '1 2')],
  [table('PE 1', 'exec_time', '0 1', '1 2')],
])('a table of unclear meaning is asked about if another could time the tasks', async (other) => {
  const text = GRAPH + table('TABLE 1', 'exec_time', '0 5', '1 7') + other;
  expect((await read(text)).log).toMatch(/^in.tgff:6:1: error: .*--set read.processorTables=TABLE/);
});

test("the only times are the tasks', with a warning, unless an option says", async () => {
  const text = GRAPH + table('TABLE 1', 'exec_time', '0 5', '1 7');
  const { log, design } = await read(text);
  expect(log).toMatch(/^in.tgff:6:1: warning: .*--set read.processorTables=TABLE/);
  expect(design.application.graphs[0].tasks[1].costs).toEqual({ TABLE_1: { time: 7 } });
  const [asTimes, asVolumes] = await Promise.all(
    [
      { 'read.processorTables': 'table' },
      { 'read.volumeTable': 'TABLE_1', 'read.taskTime': 2 },
    ].map(async (set) => (await read(text, set)).design.application.graphs[0]),
  );
  expect(asTimes.tasks[1].costs).toEqual({ TABLE_1: { time: 7 } });
  expect([asVolumes.tasks[1].time, asVolumes.edges[0].volume]).toEqual([2, 7]);
});

test('so is an unclear column', async () => {
  const text = GRAPH + table('PE 0', 'best worst', '0 5 6', '1 7 8');
  expect((await read(text)).log).toContain('choose from best, worst with --set read.timeColumn');
  const { design } = await read(text, { 'read.timeColumn': 'worst' });
  expect(design.application.graphs[0].tasks[0].costs.PE_0).toEqual({
    time: 6,
    attributes: { best: 5 },
  });
});

test('the first table of transfer times is the bus, and the others are kept', async () => {
  const { design, log } = await read(
    GRAPH + table('COMMUN 12', 'exec_time', '1 7') + table('COMMUN 13', 'exec_time', '1 3'),
  );
  expect(log).toContain('each takes 1');
  expect(design.application.graphs[0].edges[0].volume).toBe(7);
  expect(design.platform).toMatchObject({
    linkTypes: [{ name: 'COMMUN_12', bandwidth: 1, price: 9 }],
    attributes: { 'COMMUN_13.1.exec_time': 3 },
  });
});

test('arcs that count tasks, and deadlines without the graph number, are read with a warning', async () => {
  const { design, log } = await read(
    '@TASK_GRAPH 0 {\nTASK t0_0 TYPE 0\nTASK t0_2 TYPE 0\nTASK t0_5 TYPE 0\nARC a FROM t0_1 TO t0_2 TYPE 0\nHARD_DEADLINE d ON t_5 AT 4\n}',
  );
  expect(design.application.graphs[0]).toMatchObject({
    tasks: [{}, {}, { deadline: 4 }],
    edges: [{ from: 't0_2', to: 't0_5' }],
  });
  expect(log).toMatch(
    /5:1: warning: there is no task 't0_1'[^]*6:1: warning: there is no task 't_5'/,
  );
});

test.each([
  ['', 'the file has no graph'],
  [GRAPH.slice(0, -2), "1:1: error: the block @GRAPH lacks its closing '}'"],
  [GRAPH + GRAPH, '6:1: error: there is already a block @GRAPH 0'],
  [GRAPH.replace('TO t0_1', 'TO t0_2'), "4:1: error: there is no task 't0_2'"],
  [GRAPH.replace('TYPE 0', 'TYPE'), '2:1: error: TASK takes a name and then pairs'],
  [GRAPH + table('PE 0', 'time', '0 1,5'), "10:1: error: '1,5' is not a number"],
  [GRAPH + table('PE 0', 'time', '0 1 2'), '10:1: error: this row has 3 values'],
  [GRAPH + table('PE 0', 'time', '0 -1'), '10:1: error: time is -1'],
  [
    GRAPH + table('PE 0', 'valid time', '0 1 1', '1 0 0'),
    "3:1: error: no processor can run task 't0_1'",
  ],
  [`${GRAPH}@COMMUN_QUANT 0 {\n0 1\n}`, '4:1: error: the table @COMMUN_QUANT has no row'],
])('bad TGFF %# is refused', async (text, message) => {
  const { exitStatus, log } = await read(text);
  expect([exitStatus, log]).toEqual([2, expect.stringContaining(message)]);
});
