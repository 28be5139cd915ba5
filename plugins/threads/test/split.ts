/** The steps of `codesign` after the partition, on one that is given. */
import { definePlugin } from '@cosyra/core';
import { elaborateProcesses } from '@cosyra/ir';
import { tryRun } from '@cosyra/testkit';

const given = (hardware) =>
  definePlugin({
    name: 'given',
    passes: [
      {
        ...{ name: 'given-partition', summary: 'Takes sides.', needs: ['processes'] },
        provides: ['partition', 'partitioned'],
        run(design) {
          const { machines } = elaborateProcesses(design.processes);
          design.partition = {
            ...{ objective: 'time', edges: [] },
            nodes: machines.map(({ name }) => ({ name, time: 1, points: [{ time: 1, area: 1 }] })),
            decision: {
              method: 'given',
              hardware: Object.fromEntries(hardware.map((it) => [it, 0])),
            },
          };
        },
      },
    ],
  });

/** `settings` are those of `extract-threads`. */
export function trySplit(text, { hardware = [], cycles = 100, to, order, ...settings } = {}) {
  const steps = [
    { pass: 'read' },
    { pass: 'relative-schedule' },
    { pass: 'keep-stimuli', with: { cycles } },
    { pass: 'given-partition' },
    { id: 'threads', pass: 'extract-threads', with: settings },
    { id: 'linearize', pass: order ?? 'least-spill-order' },
    { id: 'interface', pass: 'split-processes' },
    { pass: 'cosimulate', with: { speedup: false } },
  ];
  const recipe = JSON.stringify({ services: { 'processor-model': 'dlx' }, steps });
  return tryRun(
    { path: 'split.yaml', text: recipe },
    { path: 'test.hc', text },
    { plugins: [given(hardware)], skip: ['report'], to },
  );
}

export async function split(text, settings = {}) {
  const result = await trySplit(text, settings);
  if (result.exitStatus !== 0) throw new Error(result.log);
  return { ...result, view: result.design.threads };
}

/** Runs `attempt` with a limit that is too tight, and then with the one that the message offers. */
export async function expectAdviceToWork(attempt, tooFew, message) {
  const { exitStatus, log } = await attempt(tooFew);
  expect([exitStatus, log]).toEqual([1, expect.stringMatching(message)]);
  const enough = Number(/(\d+)(?: cycles)? would do/.exec(log)[1]);
  const result = await attempt(enough);
  expect([result.exitStatus, result.log]).toEqual([0, expect.not.stringMatching(/error/)]);
  return enough;
}
