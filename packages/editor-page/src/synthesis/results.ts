/** The panes that show what a run has written. */
import type { RunState } from '@cosyra/editor/protocol';
import { box, element, fill, hint, type Child } from '../dom';
import { heading, table } from '../panels/controls';
import { outputAddress, server } from '../server';
import { parseVcd } from './vcd';
import { Waveforms } from './waveforms';

const MOST_CHARACTERS = 1_000_000;

/** A failed run has its files under `failed/`. */
export function fileOf(run: RunState | undefined, ending: string): string | undefined {
  return run?.files.find((name) => name.endsWith(ending));
}

export class Results {
  readonly panes = {
    Waveforms: box('column'),
    Trace: box('column'),
    Report: box('column'),
    Files: box('column'),
  };
  private run?: RunState;
  private readonly drawn = new Set<string>();

  take(run?: RunState): void {
    this.run = run;
    this.drawn.clear();
  }

  /** A pane is filled when it is first looked at, since a dump can be large. */
  async draw(name: string): Promise<void> {
    if (!(name in this.panes) || this.drawn.has(name)) return;
    const { run } = this;
    const pane = this.panes[name as keyof Results['panes']];
    this.drawn.add(name);
    const lack = (text: string): Child => box('empty', hint(text));
    if (!run || run.status === 'running')
      return fill(pane, lack(run ? 'The flow is running.' : 'Choose a flow, and start it.'));
    const content = await this.contentOf(name, run).catch((error: Error) => lack(error.message));
    if (run === this.run) fill(pane, content || lack(`This run wrote no ${name.toLowerCase()}.`));
  }

  private async contentOf(name: string, run: RunState): Promise<Child> {
    if (name === 'Files') return run.files.length > 0 && this.listing(run);
    const file = fileOf(
      run,
      name === 'Waveforms' ? '.vcd' : name === 'Trace' ? 'trace.txt' : 'report.html',
    );
    if (!file) return undefined;
    if (name === 'Report')
      return element('iframe', {
        src: `${outputAddress(file)}?run=${run.number}`,
        title: 'Report',
      });
    const text = await server.output(file);
    if (name === 'Waveforms') return new Waveforms(parseVcd(text)).element;
    const rest = text.length > MOST_CHARACTERS && `\n… the rest is in ${file}`;
    return element('pre', { className: 'trace' }, text.slice(0, MOST_CHARACTERS), rest);
  }

  private listing({ files, folder, metrics }: RunState): Child {
    const links = files.map((name) => [
      element('a', { href: outputAddress(name), target: '_blank' }, name),
    ]);
    const figures = Object.entries(metrics).map(([name, value]) => [
      name,
      String(Number.isInteger(value) ? value : +value.toPrecision(4)),
    ]);
    return box(
      'tables',
      box('section', heading('Files'), hint(`in ${folder}`), table([], links)),
      figures.length > 0 && box('section', heading('Metrics'), table([], figures)),
    );
  }
}
