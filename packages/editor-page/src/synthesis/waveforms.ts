/** Draws a dump. Only what is in view is painted, so neither its length nor its signals matter. */
import { box, button, element, hint } from '../dom';
import { choice } from '../panels/controls';
import { changeAt, formatValue, PERIOD, type Dump, type Trace } from './vcd';

const ROW = 24;
const RULER = 26;
const NAMES = 290;
const FIRST_CYCLES = 60;

/** A signal, or the title of a scope, which a click opens. */
type Row = Trace | string;

export class Waveforms {
  readonly element: HTMLElement;
  private readonly canvas = element('canvas', { role: 'img', ariaLabel: 'Waveforms' });
  private readonly extent = box('extent');
  private readonly scroller = box('scroller', this.canvas, this.extent);
  private readonly readout = hint();
  private readonly open = new Set(['']);
  private rows: Row[] = [];
  private filter = '';
  private radix = 16;
  private cursor = 0;
  /** Pixels for each unit of time. */
  private scale = 0;

  constructor(private readonly dump: Dump) {
    const search = element('input', {
      type: 'search',
      placeholder: 'Find a signal',
      ariaLabel: 'Find a signal',
    });
    search.oninput = () => {
      this.filter = search.value.toLowerCase();
      this.layOut();
    };
    const radices = [
      { value: '16', text: 'hexadecimal' },
      { value: '10', text: 'decimal' },
      { value: '2', text: 'binary' },
    ];
    const bar = box(
      'bar',
      search,
      button('−', () => this.zoom(0.5), { ariaLabel: 'Zoom out' }),
      button('+', () => this.zoom(2), { ariaLabel: 'Zoom in' }),
      button('Fit', () => this.zoom(0)),
      choice('Radix', '16', radices, (radix) => {
        this.radix = Number(radix);
        this.paint();
      }),
      this.readout,
    );
    this.element = box('waveforms', bar, this.scroller);
    this.scroller.onscroll = () => this.paint();
    this.canvas.onclick = (event) => this.click(event);
    this.canvas.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 300), event.offsetX - NAMES);
    };
    new ResizeObserver(() => this.layOut()).observe(this.scroller);
  }

  private get room(): number {
    return this.scroller.clientWidth - NAMES;
  }

  private layOut(): void {
    const { dump, filter } = this;
    if (this.room <= 0) return;
    this.scale ||= this.room / Math.min(dump.end || PERIOD, FIRST_CYCLES * PERIOD);
    const found = dump.traces.filter(({ scope, name }) =>
      `${scope}.${name}`.toLowerCase().includes(filter),
    );
    this.rows = [...new Set(['', ...found.map(({ scope }) => scope)])].flatMap((scope): Row[] => [
      ...(scope ? [scope] : []),
      ...(filter || this.open.has(scope) ? found.filter((trace) => trace.scope === scope) : []),
    ]);
    this.extent.style.width = `${Math.floor(NAMES + dump.end * this.scale)}px`;
    this.extent.style.height = `${RULER + this.rows.length * ROW}px`;
    this.paint();
  }

  /** The time at `anchor` pixels stays where it is. */
  private zoom(factor: number, anchor = 0): void {
    const time = (this.scroller.scrollLeft + anchor) / this.scale;
    const end = this.dump.end || PERIOD;
    // A browser cannot scroll over more than some millions of pixels.
    this.scale = Math.max(this.room / end, Math.min(this.scale * factor, 30, 8e6 / end));
    this.layOut();
    this.scroller.scrollLeft = time * this.scale - anchor;
  }

  private click({ offsetX, offsetY }: MouseEvent): void {
    const row =
      offsetY > RULER && this.rows[Math.floor((offsetY + this.scroller.scrollTop - RULER) / ROW)];
    if (offsetX >= NAMES) this.cursor = (offsetX - NAMES + this.scroller.scrollLeft) / this.scale;
    else if (typeof row === 'string' && !this.open.delete(row)) this.open.add(row);
    this.layOut();
  }

  private paint(): void {
    const { canvas, scroller } = this;
    const { clientWidth: width, clientHeight: height, scrollTop } = scroller;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    Object.assign(canvas.style, {
      width: `${width}px`,
      height: `${height}px`,
      marginBottom: `${-height}px`,
    });
    const pen = canvas.getContext('2d')!;
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { font: '12px ui-monospace, monospace', textBaseline: 'middle' });
    const first = Math.floor(scrollTop / ROW);
    this.rows.slice(first, first + height / ROW + 1).forEach((row, at) => {
      const top = RULER + (first + at) * ROW - scrollTop;
      pen.fillStyle = (first + at) % 2 ? '#f6f7f9' : '#ffffff';
      pen.fillRect(0, top, width, ROW);
      if (typeof row !== 'string') this.paintTrace(pen, row, top);
      this.paintName(pen, row, top + ROW / 2);
    });
    this.paintRuler(pen, width, height);
    this.readout.textContent = `Values at cycle ${Math.floor(this.cursor / PERIOD)} of ${Math.ceil(this.dump.end / PERIOD)}`;
  }

  private xOf(time: number): number {
    return Math.round(NAMES + time * this.scale - this.scroller.scrollLeft) + 0.5;
  }

  private paintName(pen: CanvasRenderingContext2D, row: Row, y: number): void {
    pen.fillStyle = '#1c2430';
    if (typeof row === 'string')
      return pen.fillText(`${this.filter || this.open.has(row) ? '▾' : '▸'} ${row}`, 10, y);
    pen.fillText(row.name, row.scope ? 26 : 10, y, NAMES - 100);
    Object.assign(pen, { fillStyle: '#1558ad', textAlign: 'right' });
    pen.fillText(formatValue(row.values[changeAt(row, this.cursor)], this.radix), NAMES - 8, y, 64);
    pen.textAlign = 'left';
  }

  private paintTrace(pen: CanvasRenderingContext2D, trace: Trace, top: number): void {
    const [high, low] = [top + 5.5, top + ROW - 4.5];
    const start = this.scroller.scrollLeft / this.scale;
    const edge = NAMES + this.room;
    pen.strokeStyle = trace.width === 1 ? '#17703a' : '#2d5f9e';
    pen.beginPath();
    for (let at = Math.max(0, changeAt(trace, start)); at < trace.times.length;) {
      const left = Math.max(NAMES, this.xOf(trace.times[at]));
      const right = Math.min(edge + 1, this.xOf(trace.times[at + 1] ?? this.dump.end));
      if (left > edge) break;
      if (trace.width > 1) {
        pen.rect(left, high, right - left, low - high);
        const text = right - left > 9 ? formatValue(trace.values[at], this.radix) : '';
        pen.fillStyle = '#1c2430';
        if (pen.measureText(text).width + 4 < right - left)
          pen.fillText(text, left + 3, top + ROW / 2 + 1);
      } else {
        const isHigh = trace.values[at] === '1';
        pen.fillStyle = '#17703a22';
        if (isHigh) pen.fillRect(left, high, right - left, low - high);
        pen.lineTo(left, isHigh ? high : low);
        pen.lineTo(right, isHigh ? high : low);
      }
      // Of the changes within one pixel, the first two and the last show all there is to see.
      const last = changeAt(trace, trace.times[at] + 1 / this.scale);
      at = last > at + 2 && at % 2 ? last - (last % 2) : at + 1;
    }
    pen.stroke();
  }

  private paintRuler(pen: CanvasRenderingContext2D, width: number, height: number): void {
    const cycle = PERIOD * this.scale;
    const decade = 10 ** Math.max(0, Math.floor(Math.log10(60 / cycle)));
    const step = decade * [1, 2, 5, 10].find((each) => each * decade * cycle >= 60)!;
    pen.fillStyle = '#eef1f5';
    pen.fillRect(0, 0, width, RULER);
    for (
      let at = step * Math.ceil(this.scroller.scrollLeft / cycle / step);
      this.xOf(at * PERIOD) < width;
      at += step
    ) {
      pen.fillStyle = '#0000001a';
      pen.fillRect(this.xOf(at * PERIOD) - 0.5, 0, 1, height);
      pen.fillStyle = '#5d6877';
      pen.fillText(String(at), this.xOf(at * PERIOD) + 4, RULER / 2);
    }
    pen.fillText('cycle', 10, RULER / 2);
    pen.fillStyle = '#c62828';
    if (this.xOf(this.cursor) >= NAMES) pen.fillRect(this.xOf(this.cursor) - 0.5, 0, 1, height);
  }
}
