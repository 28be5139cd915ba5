import { join } from 'node:path';
import { run, tryRun } from '@cosyra/testkit';

const example = (name) => join(__dirname, '../../../examples/graphs', name);
const dot = (body) => ({ path: 'g.dot', text: `digraph g {\n${body}\n}` });
const INDEPENDENT = dot('node [weight=3] a; b; c; d; e');

test.each([
  [{}, 4, 6, 6],
  [{ processors: 1 }, 1, 15, 15],
  [{ processors: 5 }, 5, 3, 3],
  [{ platform: 'shared-bus', processors: 4 }, 4, 6, 6],
])('with %j there are %d processors', async (set, processors, makespan, lowerBound) => {
  const { metrics } = await run('schedule', INDEPENDENT, { set });
  expect(metrics).toMatchObject({ processors, makespan, lowerBound });
});

test.each([
  ['heft.yaml', { platform: 'three-unlike' }, 73],
  ['camera.yaml', { platform: 'cpu-dsp' }, 765],
  ['diamonds.stg', { processors: 1 }, 34],
  ['cholesky.dot', { processors: 1 }, 108],
])('the example %s is scheduled', async (name, set, makespan) => {
  const { metrics } = await run('schedule', example(name), {
    set: { ...set, 'schedule.iterations': 6 },
  });
  expect(metrics.makespan).toBe(makespan);
});

test.each([
  [{ platform: 'nowhere' }, "there is no platform 'nowhere'"],
  [{ platform: 'shared-bus', processors: 3 }, "has 4 processors, but 'processors' is 3"],
  [{ processors: 0 }, 'processors'],
])('%j is refused', async (set, message) => {
  const { exitStatus, log } = await tryRun('schedule', INDEPENDENT, { set });
  expect(log).toContain(message);
  expect(exitStatus).toBe(2);
});

test('a recipe names a platform by a path from its own folder', async () => {
  const path = join(__dirname, '../../../libraries/recipe.yaml');
  const text = 'steps: [{ flow: schedule, with: { platform: platforms/three-unlike.yaml } }]';
  expect((await run({ path, text }, INDEPENDENT)).metrics.processors).toBe(3);
});

test('a missed deadline fails the run at its line, and says if no schedule could keep it', async () => {
  const graph = dot('a [weight=3]\nb [weight=4, deadline=6]\na -> b');
  const { exitStatus, log, metrics } = await tryRun('schedule', graph);
  expect(log).toMatch(/^g\.dot:3:1: error: task 'b' ends at 7, .* ends it before 7/);
  expect([exitStatus, metrics.deadlineMisses]).toEqual([1, 1]);
});

test('a stored design is scheduled again on another platform', async () => {
  const { design } = await run('schedule', INDEPENDENT, { set: { processors: 1 } });
  expect((await run('schedule', design)).metrics.makespan).toBe(15);
  expect((await run('schedule', design, { set: { processors: 3 } })).metrics.makespan).toBe(6);
});
