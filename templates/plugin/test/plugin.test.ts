import assert from 'node:assert/strict';
import { test } from 'node:test';
import { passTests, run } from 'cosyra/testkit';
import plugin from '../src/index.js';

// Each file in this folder is a test: an input, with RUN and CHECK lines in its comments.
passTests(test, 'test/cases', { plugins: [plugin] });

test('runs in a flow, beside the built-in passes', async () => {
  const { metrics } = await run('flow.yaml', 'test/cases/chain.dot', { set: { threshold: 4 } });
  assert.equal(metrics.longTasks, 3);
  assert.equal(metrics.makespan, 55);
});
