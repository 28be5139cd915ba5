import { join } from 'node:path';
import { emptyDesign, parseApplication, parsePlatform } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';
import { SchedulingProblem } from '@cosyra/timetable';
import { labelBranches } from '../src/branch-labels';
import { BranchAndBound } from '../src/process-graph/branch-and-bound';
import { findForkJoinTerms } from '../src/process-graph/fork-join';
import { mapProcesses, ProcessGraph } from '../src/process-graph/graph';
import { staticUrgencies } from '../src/urgency';

const origin = { file: 'test.yaml', line: 1 };
const example = (name) => join(__dirname, '../../../examples/graphs', name);
const system = (application, platform) => ({
  ...emptyDesign('test'),
  application: parseApplication(application, origin),
  platform: parsePlatform(platform, origin),
});
const problemOf = ({ application, platform }) => new SchedulingProblem(application, platform);
const rows = ({ tasks }) =>
  tasks.map(({ task, processor, start, end }) => `${task} ${processor} ${start}-${end}`).join(', ');

/** Tasks are written `name:processor:time`, and edges `from>to` or `from>to?outcome`. */
function mapped(tasks, edges) {
  const application = {
    tasks: tasks.split(' ').map((task) => {
      const [name, processor, time] = task.split(':');
      return { name, processor: `pe${processor}`, time, join: name.startsWith('join') };
    }),
    edges: edges.split(' ').map((edge) => {
      const [from, to, when] = edge.split(/[>?]/);
      return { from, to, when };
    }),
  };
  const processors =
    'processors: [{name: pe1, type: cpu}, {name: pe2, type: cpu}, {name: pe3, type: asic}]';
  return system(
    JSON.stringify(application),
    `processorTypes: [{name: cpu}, {name: asic, kind: hardware}]\n${processors}`,
  );
}

function processGraph(design) {
  const { processes, arcs } = mapProcesses(problemOf(design));
  return new ProcessGraph(processes, arcs);
}

describe('Eles et al.', () => {
  const feeding = mapped('A:1:1 X:2:4 B:1:6', 'A>X');
  const idling = mapped('P:1:1 Q:2:1 R:1:5 S:2:4', 'P>Q Q>R');

  test.each([
    ['critical-path', 11, 10],
    ['urgency', 11, 10],
    ['partial-critical-path', 7, 10],
    ['branch-and-bound', 7, 7],
  ])('%s gives %d and %d', async (pass, first, second) => {
    expect((await run([pass], feeding)).metrics.makespan).toBe(first);
    expect((await run([pass], idling)).metrics.makespan).toBe(second);
  });

  test('urgency heeds a deadline that the critical path does not', async () => {
    const design = mapped('A:1:1 B:1:6 X:2:1', 'B>X');
    design.application.graphs[0].tasks[0].deadline = 1;
    design.application.graphs[0].deadline = 9;
    expect((await run(['critical-path'], design)).metrics.deadlineMisses).toBe(1);
    expect((await run(['urgency'], design)).metrics.deadlineMisses).toBe(0);
  });

  test('the state of Figure 4 has five children', () => {
    const design = mapped(
      'P1:1:3 P2:2:4 P3:1:2 P4:1:5 P5:1:1 P6:2:1',
      'P1>P2 P1>P3 P1>P4 P2>P5 P3>P6',
    );
    const search = new BranchAndBound(processGraph(design));
    search.enter(0);
    search.starts[0] = 0;
    const children = [...search.enter(3).children].map((child) =>
      child.map((at) => `P${at + 1}`).join('+'),
    );
    // The sixth combination leaves nothing running, and is no state.
    expect(children.filter(Boolean).sort()).toEqual(['P2', 'P3', 'P3+P2', 'P4', 'P4+P2']);
  });

  test('the fork-join term has the form of Figure 5, and skips pairs that a process divides', () => {
    const design = mapped(
      'P1:1:1 P2:1:4 P3:1:5 P4:3:3 P5:2:3 P6:2:6 P7:1:1 P8:1:1 P9:1:1 P10:1:1',
      'P1>P2 P1>P3 P2>P5 P3>P6 P2>P4 P4>P7 P5>P7 P6>P7 P7>P8 P7>P9 P8>P10 P9>P10',
    );
    const terms = findForkJoinTerms(processGraph(design));
    expect(terms[6]).toContainEqual({ fork: 0, time: 4 + 9 + 0 });
    expect(terms[9]).toEqual([{ fork: 6, time: 2 }]);
  });

  test('a stopped search says so, and proves no more than its bound', async () => {
    const { metrics } = await run(['branch-and-bound'], idling, {
      set: { 'branch-and-bound.iterations': 0 },
    });
    expect(metrics).toMatchObject({
      makespan: 10,
      lowerBound: 7,
      searchFinished: 0,
      provenOptimal: 0,
    });
  });

  test('a conditional graph gets a table, with broadcasts', async () => {
    const { metrics, text } = await run('schedule', example('branches.yaml'), {
      set: { platform: 'two-cpus-asic' },
      use: { schedule: 'partial-critical-path' },
    });
    expect(metrics).toMatchObject({ paths: 3, longestPathAlone: 36, makespan: 36 });
    const table = text('schedule-table.csv');
    expect(table).toMatch(
      /^process,graph,resource,true,check=bad,check=good,check=good & classify=audio,/,
    );
    // The fork's own processor need not wait for the broadcast.
    expect(table).toMatch(/^check\?,branches,bus,4,/m);
    expect(table).toMatch(/^classify,branches,cpu0,,,4,/m);
    expect(text('dispatch.csv')).toContain('cpu0,9,check=good & classify=video,video,');
    expect(text('report.html')).toContain('Schedule table');
  });

  test('too many paths for a table are refused, and shared slots take them', async () => {
    const forks = Array.from({ length: 40 }, (_, at) => at);
    const design = mapped(
      forks.map((at) => `f${at}:1:1 a${at}:1:2 b${at}:1:3`).join(' '),
      forks.map((at) => `f${at}>a${at}?a f${at}>b${at}?b`).join(' '),
    );
    expect((await tryRun(['partial-critical-path'], design)).log).toContain('at most 1024 paths');
    expect((await run(['dynamic-urgency'], design)).metrics.makespan).toBeLessThan(40 * 6);
  });
});

describe('Xie and Wolf', () => {
  const figure1 = system(
    `tasks:
    - {name: A, costs: {one: 10, two: 20}}
    - {name: B, costs: {one: 20, two: 18}}
    - {name: C, costs: {one: 30, two: 20}}
    - {name: D, costs: {one: 30, two: 10, asic: 5}, processor: ASIC}
    - {name: E, costs: {one: 10, two: 20}, join: true}
    - {name: F, costs: {one: 30, two: 20}}
edges:
    - {from: A, to: B, volume: 1, when: b}
    - {from: A, to: C, volume: 1, when: c}
${['AD', 'BE', 'CE', 'EF', 'DF'].map(([from, to]) => `    - {from: ${from}, to: ${to}, volume: 1}`).join('\n')}`,
    `processorTypes: [{name: one}, {name: two}, {name: asic, kind: hardware}]
processors: [{name: CPU1, type: one}, {name: CPU2, type: two}, {name: ASIC, type: asic}]
linkTypes: [{name: bus, kind: bus}]
links: [{name: BUS, type: bus}]`,
  );

  test('Figure 1 has the static urgencies of Table 3', () => {
    expect([...staticUrgencies(problemOf(figure1), 'mean')]).toEqual([83, 61, 67, 31, 41, 25]);
  });

  test('Figure 1 has the schedule of Table 4, with shared slots', async () => {
    const { design, text } = await run(['dynamic-urgency'], figure1);
    const [schedule] = design.implementations;
    expect(rows(schedule)).toBe(
      'A CPU1 0-10, B CPU2 12-30, C CPU2 12-32, D ASIC 11-16, E CPU1 33-43, F CPU2 44-64',
    );
    expect(schedule.transfers.slice(0, 3).map(({ to, start }) => `${to} ${start}`)).toEqual([
      'B 11',
      'C 11',
      'D 10',
    ]);
    expect(JSON.parse(text('branch-labels.json'))[2]).toEqual({ task: 'C', label: [['A', 'c']] });
  });

  test('Figure 3 has nine exclusive pairs', () => {
    const names = [...'ABCDEFGHIJK', 'joinB', 'joinI', 'joinC'];
    const problem = problemOf(
      mapped(
        names.map((name) => `${name}:1:1`).join(' '),
        'A>B A>C B>D?1 B>E?2 C>G?1 C>H?2 C>I?3 I>J?1 I>K?2 D>joinB E>joinB J>joinI K>joinI G>joinC H>joinC joinI>joinC joinB>F joinC>F',
      ),
    );
    const labels = labelBranches(problem.conditions);
    expect(labels.ofTask.map((label) => label?.branches.length ?? 0).join('')).toBe(
      '00011011122010',
    );
    for (const { ofTask, ofEdge } of [labels, problem.conditions.guards()]) {
      const tasks = names.slice(0, 11);
      const pairs = tasks.flatMap((first, a) =>
        tasks.flatMap((second, b) =>
          a < b && ofTask[b] && ofTask[a]?.excludes(ofTask[b]) ? first + second : [],
        ),
      );
      expect(pairs.join(' ')).toBe('DE GH GI GJ GK HI HJ HK JK');
      expect(ofEdge[4].excludes(ofEdge[5])).toBe(true);
    }
  });
});

test("CPoP keeps the critical path of its paper's example on P2, for a length of 86", async () => {
  const { metrics, design } = await run('schedule', example('heft.yaml'), {
    set: { platform: 'three-unlike' },
    use: { schedule: 'cpop' },
  });
  expect(metrics.makespan).toBe(86);
  expect([0, 1, 8, 9].map((task) => design.implementations[0].tasks[task].processor)).toEqual([
    'P2',
    'P2',
    'P2',
    'P2',
  ]);
});

test('earliest deadline first keeps a deadline that HEFT misses', async () => {
  const graph = {
    path: 'g.dot',
    text: 'digraph { long [weight=9]; a [weight=1]; b [weight=1, deadline=2]; a -> b }',
  };
  const schedule = (pass) =>
    tryRun('schedule', graph, { set: { processors: 1 }, use: { schedule: pass } });
  expect((await schedule('earliest-deadline-first')).exitStatus).toBe(0);
  const { log } = await schedule('heft');
  expect(log).toContain('runs without a break from 0: long, a, b');
  expect(log).toContain("the resource that binds is 'P0': the chain waits 9");
  expect(log).toContain('would keep a deadline of 11');
});
