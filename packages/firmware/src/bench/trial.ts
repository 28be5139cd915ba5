/** What `cosyra_trial.h` needs: the pins of the design, and the trial as a file. */
import { moduleNamed, type Hardware, type RateFigures } from '@cosyra/ir';
import type { Trial } from '../simulation/trial';
import type { BenchHooks } from './bench';
import { benchPins } from './pins';

export const TRIAL_FILE = 'trial.txt';

export function trialHooks(hardware: Hardware): BenchHooks {
  const pins = [...benchPins(hardware).values()].map((pin) => `  trial.add(top.${pin});`);
  return {
    declarations: '#include "cosyra_trial.h"',
    setUp: [...pins, `  trial.load("${TRIAL_FILE}", [] { top.eval(); });`].join('\n'),
    beforeEdge: '    trial.before_edge(cycle);',
  };
}

/** Each list follows its length. A pin is its number among the ports, or -1 for none, and values are hexadecimal. */
export function printTrial(hardware: Hardware, trial: Trial, rates: RateFigures[]): string {
  const { boundary, streams, starts, limit } = trial;
  const ports = moduleNamed(hardware, hardware.top).ports.map(({ name }) => name);
  const pin = (port?: string): number => ports.indexOf(port!);
  const tag = (wanted?: string): number => boundary.tags.findIndex(({ name }) => name === wanted);
  const list = (items: (string | number)[], gap = ' '): string =>
    [items.length, ...items].join(gap);
  const word = (name: string): string => name.replace(/\s/g, '_');
  const lines = [
    `${limit} ${pin(boundary.step)}`,
    list(ports.map(word)),
    list(boundary.inputs.map(pin)),
    list(boundary.outputs.map(pin)),
    list(runsOf(trial), '\n'),
    list(
      boundary.tags.map((each, at) => `${word(each.name)} ${pin(each.pin)} ${starts[at]}`),
      '\n',
    ),
    list(
      boundary.streams.map(({ port, direction, valid, ready, samples = [], isExact }, at) =>
        [
          ...[pin(port), pin(valid), pin(ready), Number(direction === 'out'), Number(!!isExact)],
          list(samples),
          list(streams[at].map(({ value, cycle }) => `${value.toString(16)} ${cycle}`)),
        ].join(' '),
      ),
      '\n',
    ),
    list(
      rates
        .filter(({ from, to = from }) => tag(from) >= 0 && tag(to) >= 0)
        .map(({ bound, from, to, cycles }) => `${bound} ${tag(from)} ${tag(to)} ${cycles}`),
      '\n',
    ),
  ];
  return `${lines.join('\n')}\n`;
}

/** Equal rows are written once, after their number. */
function runsOf({ rows }: Trial): string[] {
  const runs: { count: number; text: string }[] = [];
  for (const { inputs, outputs } of rows) {
    const text = [...inputs, ...outputs].map((value) => value.toString(16)).join(' ');
    if (runs.at(-1)?.text === text) runs.at(-1)!.count++;
    else runs.push({ count: 1, text });
  }
  return runs.map(({ count, text }) => `${count} ${text}`);
}
