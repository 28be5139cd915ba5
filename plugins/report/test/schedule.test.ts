import { join } from 'node:path';
import { run, tryRun } from '@cosyra/testkit';
import { JUDGED_SCHEDULE, nameOf } from '../src/tasks/judged-schedule';
import { textOf } from './page-text';

const example = (name) => join(__dirname, '../../../examples/graphs', name);
const dot = (body) => ({ path: 'g.dot', text: `digraph g {\n${body}\n}` });
const chainOf = ({ design }) =>
  JUDGED_SCHEDULE.compute(design).chain.map(({ run, waitsFor }) => [nameOf(run), waitsFor]);

test("the HEFT paper's example is written, drawn and explained", async () => {
  const result = await run('schedule', example('heft.yaml'), {
    set: { platform: 'three-unlike' },
    use: { schedule: 'heft' },
  });
  const rows = result.text('schedule.csv').split('\n');
  expect(rows.slice(0, 2)).toEqual(['task,resource,start,end,graph', 'n1,P3,0,9,heft']);
  expect(rows.slice(10)).toEqual(['n10,P2,73,80,heft', '']);
  expect(result.files.has('transfers.csv')).toBe(false);
  expect(result.text('gantt.svg').match(/<title>/g)).toHaveLength(10);

  const page = textOf(result);
  expect(page).toContain('Makespan 80 10 tasks, checked Lower bound 56');
  expect(page).toContain('P3 C 4 49 61.3%');
  expect(page).toContain('chain of 5 tasks (45) and 3 transfers (35), in which 1 waits');
  expect(chainOf(result).slice(0, 4)).toEqual([
    ['n1', undefined],
    ['n1 → n4', 'data'],
    ['n4', 'data'],
    ['n6', 'resource'],
  ]);
});

test('transfers that queue on a bus are listed, and are part of the chain', async () => {
  const graph = dot(`node [weight=1] a [processor=P0]; b [processor=P1]; c [processor=P2]
    { a b } -> c [weight=5]`);
  const result = await run('schedule', graph, { set: { platform: 'shared-bus' } });
  expect(result.text('transfers.csv')).toBe(
    'from,to,resource,start,end,graph\na,c,bus,1,6,g\nb,c,bus,6,11,g\n',
  );
  expect(chainOf(result)).toEqual([
    ['a', undefined],
    ['a → c', 'data'],
    ['b → c', 'resource'],
    ['c', 'data'],
  ]);
});

test('names stay text', async () => {
  const names = ['<script>x</script>', 'a,"b"&c', '=1+1', "'@x", '-1', 'bell\u0007'];
  const graph = { name: '</title><img>', tasks: names.map((name) => ({ name, time: 1 })) };
  const input = { path: '<b>.yaml', text: JSON.stringify({ graphs: [graph] }) };
  const result = await run('schedule', input, { set: { processors: 1 } });

  expect(result.text('schedule.csv').match(/^.*(?=,P0)/gm)).toEqual([
    '<script>x</script>',
    '"a,""b""&c"',
    "'=1+1",
    "''@x",
    '-1',
    'bell\u0007',
  ]);
  expect(result.log).toContain("would take the name '=1+1' for a formula");
  for (const text of [result.text('gantt.svg'), result.text('report.html')]) {
    expect(text).toContain('&lt;script&gt;x&lt;/script&gt;');
    expect(text).toContain('a,&quot;b&quot;&amp;c');
    expect(text).toContain('bell\uFFFD');
    expect(text).not.toMatch(/<script|<img|<b>\.yaml/);
  }
});

test('a schedule that misses a deadline is still written, under the reason for the failure', async () => {
  const result = await tryRun('schedule', dot('a [weight=5, deadline=3]'));
  expect(result.text('schedule.csv')).toContain('a,P0,0,5');
  expect(textOf(result)).toMatch(/1 missed.*Why the run failed g\.dot:2:1: error.*a g 3 5 2/);
});

test('an invalid schedule is neither written nor drawn', async () => {
  const cheat = {
    name: 'cheat',
    summary: 'Ends a task early.',
    needs: ['application', 'platform'],
    provides: ['implementations'],
    run(design) {
      design.implementations = [{ tasks: [{ task: 'a', processor: 'P0', start: 0, end: 1 }] }];
    },
  };
  const options = { plugins: [{ name: 'cheats', passes: [cheat] }], use: { schedule: 'cheat' } };
  const result = await tryRun('schedule', dot('a [weight=5]'), options);
  expect([...result.files.keys()].filter((name) => /csv|svg/.test(name))).toEqual([]);
  expect(textOf(result)).toMatch(/failed.*task 'a' takes 5/);
  expect(textOf(result)).not.toContain('Makespan');
});

test('an input that cannot be read gets a page too', async () => {
  expect(textOf(await tryRun('schedule', dot('a -> ')))).toContain('g.dot:3:1: error:');
});

test.each([0, 1e-12, 0.1, 1e15])('tasks of time %d are drawn', async (time) => {
  const result = await run('schedule', dot(`node [weight="${time}"] a -> b -> c`));
  expect(result.text('report.html')).not.toMatch(/NaN|Infinity|undefined/);
  expect(chainOf(result)).toHaveLength(time === 0 ? 1 : 3);
});

test('the page stays small for 20,000 tasks on 200 processors', async () => {
  const tasks = Array.from({ length: 20_000 }, (_, at) => `t${at} [weight=${1 + (at % 97) ** 2}]`);
  const result = await run('schedule', dot(tasks.join('\n')), { set: { processors: 200 } });
  expect(result.text('schedule.csv').split('\n')).toHaveLength(20_002);
  expect(result.text('report.html').length).toBeLessThan(500_000);
  expect(textOf(result)).toContain('the 64 busiest of 200 resources');
});
