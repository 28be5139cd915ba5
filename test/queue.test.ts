/** Studies on a Redis server of the test's own. */
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withTools } from '@cosyra/testkit';
import { startRedis } from '../tools/test/redis.cjs';
import { scratch } from './command';
import { compare, graph, LOGGER, platform, rowsIn, start, textIn, until } from './study';

const redisTest = withTools(test, 'redis-server');

describe('a queue', () => {
  let redis;

  beforeEach(async () => void (redis = await startRedis()));
  afterEach(() => redis.stop());

  async function startWorker(folder, more = '') {
    const worker = start(folder, `worker --queue ${redis.url} --jobs 1${more}`);
    await until(() => worker.output.includes('ready'));
    return worker;
  }

  const loggerStudy = () =>
    scratch({ 'logger.js': LOGGER, 'flow.yaml': 'plugins: [./logger.js]\nsteps: [{ pass: log }]' });

  redisTest('loses nothing to a worker that is killed in a job', async () => {
    const [home, doomed, heir] = [
      loggerStudy(),
      scratch({ 'logger.js': LOGGER, hold: '' }),
      loggerStudy(),
    ];
    const first = await startWorker(doomed, ' --plugin ./logger.js');
    const study = start(home, `compare flow.yaml --seeds 5 --queue ${redis.url}`);
    await until(() => textIn(doomed, 'log') === '1 2 3 ');
    await first.kill();
    const second = await startWorker(heir, ' --plugin ./logger.js');
    expect(await study.ended).toBe(0);
    expect(
      rowsIn(home, 'out')
        .map(({ square }) => square)
        .join(),
    ).toBe('1,4,9,16,25');
    expect(textIn(heir, 'log').trim().split(' ').sort()).toEqual(['3', '4', '5']);
    expect(await second.kill('SIGTERM')).toBe(0);
  });

  redisTest('keeps the replies for a study that was killed', async () => {
    const [home, away] = [loggerStudy(), scratch({ 'logger.js': LOGGER, hold: '' })];
    const worker = await startWorker(away, ' --plugin ./logger.js');
    const line = `flow.yaml --seeds 5 --queue ${redis.url}`;
    const study = start(home, `compare ${line}`);
    await until(() => textIn(away, 'log') === '1 2 3 ');
    await study.kill();
    rmSync(join(away, 'hold'));
    await until(() => worker.output.includes('seed=5'));
    expect(
      compare(home, line)
        .rows.map(({ square }) => square)
        .join(),
    ).toBe('1,4,9,16,25');
    expect(textIn(away, 'log')).toBe('1 2 3 4 5 ');
  });

  redisTest('carries inputs, platforms and headers in the jobs, for the same rows', async () => {
    const home = scratch({
      'a.dot': graph(2),
      'board.yaml': platform(1),
      'main.c': '#include "n.h"\nint main(void) { return N; }',
    });
    mkdirSync(join(home, 'include'));
    writeFileSync(join(home, 'include', 'n.h'), '#define N 1');
    const lines = [
      'schedule a.dot --set platform=board.yaml --vary schedule=heft,cpop',
      'c-to-verilog main.c -I include',
    ];
    const local = lines.map((line) => compare(home, line).rows);
    const outputs = lines.map(() => scratch());
    const studies = lines.map((line, at) =>
      start(home, `compare ${line} -o ${outputs[at]} --queue ${redis.url}`),
    );
    await until(() => redis.ask('llen', 'bull:cosyra:wait') === '3');
    for (const name of ['a.dot', 'board.yaml', 'main.c', 'include'])
      rmSync(join(home, name), { recursive: true });
    await startWorker(scratch());
    expect(await Promise.all(studies.map(({ ended }) => ended))).toEqual([0, 0]);
    expect(outputs.map((output) => rowsIn(output))).toEqual(local);
  });

  redisTest('makes no worker load a plugin that it was not given', async () => {
    const home = loggerStudy();
    const line = `flow.yaml --queue ${redis.url}`;
    const worker = await startWorker(home);
    expect(compare(home, line)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('lacks the plugin'),
    });
    expect(textIn(home, 'log')).toBe('');
    await worker.kill('SIGTERM');
    await startWorker(home, ' --plugin ./logger.js');
    expect(compare(home, line)).toMatchObject({ status: 0, cached: 0 });
  });

  redisTest(
    'that goes away ends the study, and keeps its password out of the message',
    async () => {
      const study = start(loggerStudy(), `compare flow.yaml --queue ${redis.url}`);
      await until(() => study.output.includes('waiting for a worker'));
      await redis.stop();
      expect([await study.ended, study.output]).toEqual([
        2,
        expect.stringContaining('lost the queue'),
      ]);
      const { stderr } = compare(
        loggerStudy(),
        `flow.yaml --queue ${redis.url.replace('//', '//:secret@')}`,
      );
      expect(stderr).toContain(`cannot reach the queue at ${redis.url}:`);
      expect(stderr).not.toContain('secret');
    },
  );
});
