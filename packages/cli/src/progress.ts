/** A study's progress: a bar on a terminal, and elsewhere a line now and then. */
import type { Progress } from '@cosyra/study';
import { Presets, SingleBar } from 'cli-progress';
import type { Terminal } from './terminal';

const LINE_MILLISECONDS = 10_000;

export interface Meter {
  show(progress: Progress): void;
  stop(): void;
}

const describe = ({ done, total, cached, failed }: Progress): string =>
  `${done}/${total} runs, ${cached} cached, ${failed} failed`;

export function openMeter(terminal: Terminal): Meter {
  if (!process.stderr.isTTY) {
    let last = Date.now();
    const show = (progress: Progress): void => {
      if (Date.now() - last < LINE_MILLISECONDS) return;
      last = Date.now();
      terminal.error(`${describe(progress)}\n`);
    };
    return { show, stop() {} };
  }
  const format = '{bar} {counts}, {eta_formatted} left';
  const options = { format, barsize: 24, clearOnComplete: true, linewrap: true, etaBuffer: 100 };
  const bar = new SingleBar(options, Presets.shades_classic);
  return {
    show(progress) {
      // Cached runs take no time, so they stay out of the estimate.
      const { total, done, cached } = progress;
      if (done === cached) bar.start(total - cached, 0, { counts: describe(progress) });
      else bar.update(done - cached, { counts: describe(progress) });
    },
    stop: () => bar.stop(),
  };
}
