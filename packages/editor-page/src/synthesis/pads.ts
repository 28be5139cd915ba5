/** The pad dialog: a picture of the frame, in which two clicks exchange two pads' signals. */
import type { Draft } from '@cosyra/editor/protocol';
import { box, button, element, fill, hint } from '../dom';
import type { TrackedFile } from '../files';
import { complain, notify } from '../popups';

interface Pad {
  signal: string;
  kind: string;
  side: string;
}

/** From the table that the flow writes, in which no cell needs quotes. */
function parsePads(text: string): Pad[] {
  const rows = text.trim().split('\n').slice(1);
  return rows
    .map((row) => row.split(','))
    .map(([, signal, kind, side]) => ({ signal, kind, side }));
}

function printPads(pads: Pad[]): string {
  const rows = pads.map(({ signal, kind, side }, at) => `${at + 1},${signal},${kind},${side}\n`);
  return `pad,signal,kind,side\n${rows.join('')}`;
}

export class PadDialog {
  private readonly ring = box('frame');
  readonly element: HTMLElement;
  private pads: Pad[] = [];
  private chosen?: number;
  private request = 0;

  /** `assign` has the flow complete a table, or make one. */
  constructor(
    private readonly file: TrackedFile,
    private readonly assign: (table?: string) => Promise<Draft>,
  ) {
    const afresh = button('Assign afresh', () => this.load(true));
    const advice = hint(`Click two pads to exchange their signals. Saving writes ${file.name}.`);
    this.element = box('column', box('bar', afresh, advice), this.ring);
    file.holder.changed.listen(() => {
      if (!this.element.hidden && file.holder.text !== printPads(this.pads)) void this.load();
    });
  }

  async load(isAfresh = false): Promise<void> {
    const { holder } = this.file;
    const request = ++this.request;
    fill(this.ring, hint('Compiling the design for its signals…'));
    const draft = await this.assign((!isAfresh && holder.text) || undefined).catch(complain);
    if (request !== this.request) return;
    const errors = draft?.messages.filter(({ severity }) => severity === 'error') ?? [];
    if (!draft?.text)
      return fill(
        this.ring,
        box(
          'section',
          errors.map(({ message }) => element('p', { className: 'error' }, message)),
        ),
      );
    this.pads = parsePads(draft.text);
    this.chosen = undefined;
    if (isAfresh && holder.text) holder.replace(printPads(this.pads));
    this.draw();
  }

  private choose(at: number): void {
    const first = this.chosen;
    this.chosen = first === undefined ? at : undefined;
    if (first !== undefined && first !== at) this.exchange(this.pads[first], this.pads[at]);
    this.draw();
    this.ring.querySelectorAll('button')[at].focus();
  }

  private exchange(one: Pad, other: Pad): void {
    const supply = [one, other].find(({ kind }) => kind === 'vdd' || kind === 'gnd');
    if (supply && one.side !== other.side)
      return notify(`${supply.signal} must stay on the ${supply.side} side`, 'error');
    [one.signal, other.signal] = [other.signal, one.signal];
    [one.kind, other.kind] = [other.kind, one.kind];
    this.file.holder.replace(printPads(this.pads));
  }

  /** Counter-clockwise from the left end of the bottom side, as the flow numbers them. */
  private draw(): void {
    const count = this.pads.length / 4;
    const buttons = this.pads.map(({ signal, kind, side }, at) => {
      const place = at % count;
      const [row, column] = [
        [count + 2, place + 2],
        [count + 1 - place, count + 2],
        [1, count + 1 - place],
        [place + 2, 1],
      ][Math.floor(at / count)];
      const pad = button([element('small', {}, String(at + 1)), signal], () => this.choose(at), {
        className: `pad ${side} kind-${kind}`,
        title: kind,
        ariaLabel: `Pad ${at + 1}: ${signal || 'unused'}`,
        ariaPressed: String(at === this.chosen),
      });
      pad.style.gridArea = `${row} / ${column}`;
      return pad;
    });
    const core = box('core', `${this.pads.length} pads`);
    core.style.gridArea = `2 / 2 / ${count + 2} / ${count + 2}`;
    const ring = box('ring', buttons, core);
    const tracks = `auto repeat(${count}, ${count > 6 ? 28 : 44}px) auto`;
    ring.style.gridTemplate = `${tracks} / ${tracks}`;
    fill(this.ring, ring);
  }
}
