/**
 * The Gantt chart: a lane for each processor and bus. Its size does not grow with the schedule's,
 * because runs beyond a limit are shown together, as a shade that tells how busy the lane is.
 */
import type { Emitter } from '@cosyra/core';
import type { Run, TaskGraph, TransferRun } from '@cosyra/ir';
import { counted, formatNumber, heaviest, markup, pixels, roundTicks, shorten } from '@cosyra/page';
import type { Content, Markup } from '@cosyra/page';
import { formatTime, levelOf, nameOf, scheduleToWrite } from './judged-schedule';
import type { JudgedSchedule, Lane } from './judged-schedule';

const WIDTH = 1080;
const TOP = 26;
const CHARACTER_WIDTH = 6.8;
const MOST_LANES = 64;
const MOST_TRACKS = 12;
const MOST_BARS = 1500;
const MOST_ARROWS = 60;
const MOST_DEADLINES = 20;
/** In a crowded chart: the narrowest bar, and the width over which a shade is averaged. */
const NARROWEST_BAR = 12;
const GRAIN = 3;
const SHADES = 5;

const GRAPH_COLOURS = ['#b5d3f3', '#b9e2c0', '#f6dca4', '#d9c8ee', '#aee0df', '#e3d3c1'];
const LATE_COLOUR = '#f5b1ab';
const SHADE_COLOUR = '#6fa3dc';
const REBOOT_COLOUR = '#8a5fc2';
const SHUTDOWN_COLOUR = '#c9ced6';

const STYLE = markup`<style>
.gantt text{font:11px system-ui,sans-serif;fill:#1c2430;pointer-events:none}
.gantt .middle{text-anchor:middle}.gantt .end{text-anchor:end}.gantt .faint{fill:#5d6877}
.gantt .bar{stroke:#fff;stroke-width:.6}.gantt .binding{stroke:#1c2430;stroke-width:1.3}
</style>`;

export const ganttChart: Emitter = {
  name: 'gantt-chart',
  summary: 'Draws the schedule as gantt.svg.',
  needs: ['application', 'platform', 'implementations'],
  automatic: 'always',
  emit(_design, context) {
    const schedule = scheduleToWrite(context);
    if (schedule) context.writeFile('gantt.svg', `${drawGantt(schedule).source}\n`);
  },
};

export function drawGantt(schedule: JudgedSchedule): Markup {
  return new GanttChart(schedule).draw();
}

class GanttChart {
  private readonly lanes: Lane[];
  private readonly barHeight: number;
  private readonly padding: number;
  /** Runs that overlap, as alternatives or in hardware, take further tracks of their lane. */
  private readonly tracks = new Map<Run, number>();
  private readonly heights = new Map<string, number>();
  /** The top of each lane, by the resource's name. */
  private readonly tops = new Map<string, number>();
  private readonly left: number;
  private readonly right = WIDTH - 30;
  private readonly bottom: number;
  private readonly colours: Map<TaskGraph, string>;
  private readonly binding: Set<Run>;
  private readonly late: Set<Run>;
  /** The runs that get a bar of their own. */
  private readonly bars: Set<Run>;
  private readonly isCrowded: boolean;

  constructor(private readonly schedule: JudgedSchedule) {
    this.lanes = heaviest(schedule.lanes, MOST_LANES, ({ busy }) => busy);
    [this.padding, this.barHeight] = this.lanes.length > 10 ? [7, 15] : [16, 22];
    const longestName = Math.max(...this.lanes.map(({ name }) => shorten(name, 24).length));
    this.left = Math.ceil(20 + CHARACTER_WIDTH * longestName);

    this.colours = new Map(
      schedule.graphs.map((graph, index) => [graph, GRAPH_COLOURS[index % GRAPH_COLOURS.length]]),
    );
    this.binding = new Set(schedule.chain.map(({ run }) => run));
    this.late = new Set(schedule.misses.map(({ run }) => run));
    const runs = this.lanes.flatMap((lane) => lane.runs).filter(({ start, end }) => end > start);
    this.isCrowded = runs.length > MOST_BARS;
    const visible = this.isCrowded
      ? runs.filter((run) => this.widthOf(run) >= NARROWEST_BAR)
      : runs;
    this.bars = new Set(heaviest(visible, MOST_BARS, (run) => this.widthOf(run)));

    this.bottom = TOP;
    for (const { name, runs } of this.lanes) {
      this.tops.set(name, this.bottom);
      this.heights.set(name, this.padding + this.barHeight * this.assignTracks(runs));
      this.bottom += this.heights.get(name)!;
    }
  }

  draw(): Markup {
    const { schedule, lanes } = this;
    const legend = this.drawLegend();
    const height = this.bottom + 34 + 18 * legend.rows;
    const summary = `Gantt chart of ${counted(schedule.tasks.length, 'task')}`;
    // Outlined bars come last, so that no neighbour covers an outline.
    const bars = [...this.bars].sort((a, b) => +this.binding.has(a) - +this.binding.has(b));
    return markup`<svg xmlns="http://www.w3.org/2000/svg" class="gantt" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="${summary}">
${STYLE}<rect width="${WIDTH}" height="${height}" fill="#fff"/>
${lanes.map((lane) => this.drawLane(lane))}${this.drawAxis()}${this.drawRests()}
${this.isCrowded && lanes.map((lane) => this.drawShades(lane))}
${bars.map((run) => this.drawBar(run))}${this.drawArrows()}${this.drawMarks()}
${legend.entries}</svg>`;
  }

  private x(time: number): number {
    return this.left + (time / (this.schedule.makespan || 1)) * (this.right - this.left);
  }

  private widthOf({ start, end }: Run): number {
    return this.x(end) - this.x(start);
  }

  /** Puts each run on the first track that is free, and gives the number of tracks. */
  private assignTracks(runs: Run[]): number {
    const ends = [0];
    for (const run of runs) {
      if (!this.bars.has(run)) continue;
      const free = ends.findIndex((end) => this.x(end) <= this.x(run.start) + 0.01);
      const track = free >= 0 ? free : Math.min(ends.length, MOST_TRACKS - 1);
      ends[track] = Math.max(ends[track] ?? 0, run.end);
      this.tracks.set(run, track);
    }
    return ends.length;
  }

  private middleOf(resource: string, track = 0): number {
    return this.tops.get(resource)! + this.padding / 2 + (track + 0.5) * this.barHeight;
  }

  private middleOfBar(run: Run): number {
    return this.middleOf(run.resource, this.tracks.get(run));
  }

  private drawLane({ name, kind }: Lane): Markup {
    const { left, right } = this;
    const laneHeight = this.heights.get(name)!;
    const fill = kind === 'bus' ? '#faf5e8' : '#f3f5f8';
    return markup`<rect x="${left}" y="${this.tops.get(name)! + 1}" width="${right - left}" height="${laneHeight - 2}" fill="${fill}"/><text class="end" x="${left - 8}" y="${this.middleOf(name) + 4}">${shorten(name, 24)}</text>\n`;
  }

  private drawAxis(): Content {
    return roundTicks(this.schedule.makespan, 10).map((time) => {
      const x = pixels(this.x(time));
      return markup`<path d="M${x} ${TOP}V${this.bottom + 4}" stroke="#d3d9e2"/><text class="middle faint" x="${x}" y="${this.bottom + 17}">${formatNumber(time)}</text>`;
    });
  }

  /** Reboots and shutdowns fill their lanes, behind the bars. */
  private drawRests(): Content {
    const { reboots, shutdowns, makespan, isFolded } = this.schedule;
    const rests = [
      ...reboots.map((each) => ({ ...each, what: `loads ${each.mode}`, fill: REBOOT_COLOUR })),
      ...shutdowns.map((each) => ({ ...each, what: 'shut down', fill: SHUTDOWN_COLOUR })),
    ].filter(({ processor, start }) => !isFolded && this.tops.has(processor) && start < makespan);
    return heaviest(rests, MOST_BARS, ({ start, end }) => end - start).map(
      ({ processor, start, end, what, fill }) => {
        const width = Math.max(1, this.x(Math.min(end, makespan)) - this.x(start));
        return markup`<rect x="${pixels(this.x(start))}" y="${this.tops.get(processor)! + 3}" width="${pixels(width)}" height="${this.heights.get(processor)! - 6}" fill="${fill}" opacity=".7"><title>${what}: ${formatNumber(start)} to ${formatTime(end, this.schedule)}</title></rect>\n`;
      },
    );
  }

  private drawBar(run: Run): Markup {
    const { schedule, barHeight } = this;
    const [x, width] = [this.x(run.start), Math.max(this.widthOf(run), 1)];
    const name =
      'task' in run && run.level > 0 ? `${nameOf(run)} @${levelOf(run, schedule)}` : nameOf(run);
    const room = Math.floor((width - 2) / CHARACTER_WIDTH);
    const label =
      room >= Math.min(name.length, 4) &&
      markup`<text class="middle" x="${pixels(x + width / 2)}" y="${this.middleOfBar(run) + 4}">${shorten(name, room)}</text>`;
    // Among shades, a lighter bar would look like idle time.
    const colour = this.isCrowded ? SHADE_COLOUR : this.colours.get(run.graph);
    const fill = this.late.has(run) ? LATE_COLOUR : colour;
    const style = this.binding.has(run) && !this.isCrowded ? 'binding' : 'bar';
    const title = `${shorten(name, 100)}: ${formatNumber(run.start)} to ${formatTime(run.end, schedule)}${run.column ? `, when ${run.column}` : ''}`;
    return markup`<rect class="${style}" x="${pixels(x)}" y="${this.middleOfBar(run) - barHeight / 2}" width="${pixels(width)}" height="${barHeight}" fill="${fill}"><title>${title}</title></rect>${label}\n`;
  }

  /** One path for each shade, with neighbouring cells of one shade joined. */
  private drawShades({ name, runs }: Lane): Content {
    const count = Math.round((this.right - this.left) / GRAIN);
    const cellWidth = (this.right - this.left) / count;
    const loads = new Float64Array(count);
    for (const run of runs) {
      if (this.bars.has(run)) continue;
      const [from, to] = [run.start, run.end].map((time) => (this.x(time) - this.left) / cellWidth);
      for (let cell = Math.floor(from); cell < Math.min(to, count); cell++) {
        loads[cell] += Math.min(to, cell + 1) - Math.max(from, cell);
      }
    }
    const shades = loads.map((load) => load && Math.max(1, Math.round(load * SHADES)));
    const paths = new Map<number, string>();
    for (let first = 0, next = 1; first < count; next++) {
      if (shades[next] === shades[first]) continue;
      const [from, to] = [first, next].map((cell) => pixels(this.left + cell * cellWidth));
      const span = `M${from} ${this.middleOf(name)}H${to}`;
      if (shades[first] > 0) paths.set(shades[first], (paths.get(shades[first]) ?? '') + span);
      first = next;
    }
    return [...paths].map(
      ([shade, path]) =>
        markup`<path d="${path}" stroke="${SHADE_COLOUR}" stroke-width="${this.barHeight}" opacity="${shade / SHADES}"/>\n`,
    );
  }

  /** Transfers on ideal links have no lane. Where there are many, only the binding ones are drawn. */
  private arrows(): TransferRun[] {
    if (this.isCrowded) return [];
    const buses = new Set(this.schedule.lanes.map(({ name }) => name));
    const all = this.schedule.transfers.filter(
      ({ resource, sender, receiver }) =>
        !buses.has(resource) && this.bars.has(sender) && this.bars.has(receiver),
    );
    return all.length <= MOST_ARROWS ? all : all.filter((run) => this.binding.has(run));
  }

  /** An arrow runs from the edge of one bar to the edge of the other's lane, clear of their names. */
  private drawArrows(): Content {
    return this.arrows().map((run) => {
      const [from, to] = [run.sender, run.receiver].map((end) => this.middleOfBar(end));
      const inset = (Math.sign(to - from) * this.barHeight) / 2;
      const [x, y] = [pixels(this.x(run.end)), to - inset];
      const opacity = this.binding.has(run) ? 1 : 0.25;
      return markup`<g opacity="${opacity}"><path d="M${pixels(this.x(run.start))} ${from + inset}L${x} ${y}" stroke="#1c2430"/><circle cx="${x}" cy="${y}" r="2"/></g>\n`;
    });
  }

  private drawMarks(): Content {
    const { schedule } = this;
    const { makespan, lowerBound, provenOptimal, misses } = schedule;
    const line = (time: number, colour: string) =>
      markup`<path d="M${pixels(this.x(time))} ${TOP - 6}V${this.bottom + 4}" stroke="${colour}" stroke-width="1.5" stroke-dasharray="4 3"/>`;
    if (schedule.isFolded)
      return markup`<text class="end" x="${this.right}" y="${TOP - 12}">period ${formatTime(makespan, schedule)}</text>`;
    const verdict = provenOptimal ? 'optimal' : `lower bound ${formatTime(lowerBound, schedule)}`;
    return [
      markup`<text class="end" x="${this.right}" y="${TOP - 12}">makespan ${formatTime(makespan, schedule)}, ${verdict}</text>`,
      !provenOptimal && line(lowerBound, '#17703a'),
      misses.slice(0, MOST_DEADLINES).map(({ deadline }) => line(deadline, '#b3261e')),
    ];
  }

  private legendEntries(): [text: string, symbol: Markup][] {
    const { graphs, misses, provenOptimal, lanes } = this.schedule;
    const box = (fill: string, style = 'bar') =>
      markup`<rect class="${style}" y="-9" width="16" height="10" fill="${fill}"/>`;
    const dashes = (colour: string) =>
      markup`<path d="M0 -4h18" stroke="${colour}" stroke-width="1.5" stroke-dasharray="4 3"/>`;
    const entries: [string, Markup][] = [];
    if (!this.isCrowded && graphs.length > 1 && graphs.length <= GRAPH_COLOURS.length) {
      for (const [{ name }, colour] of this.colours) entries.push([shorten(name, 24), box(colour)]);
    }
    if (this.isCrowded)
      entries.push(['many short runs: the darker, the busier', box(SHADE_COLOUR)]);
    else if (this.binding.size > 0) entries.push(['sets the makespan', box('#fff', 'binding')]);
    if (this.arrows().length > 0) {
      const arrow = markup`<path d="M0 -8L14 -1" stroke="#1c2430"/><circle cx="14" cy="-1" r="2"/>`;
      entries.push(['data, and when it arrives', arrow]);
    }
    if ([...this.tracks.values()].some((track) => track > 0)) {
      entries.push([
        'stacked: alternatives, or parallel hardware',
        markup`<path d="M0 -7h16M0 -1h16" stroke="${GRAPH_COLOURS[0]}" stroke-width="5"/>`,
      ]);
    }
    if (this.schedule.reboots.length > 0) entries.push(['reboot', box(REBOOT_COLOUR)]);
    if (this.schedule.shutdowns.length > 0) entries.push(['shut down', box(SHUTDOWN_COLOUR)]);
    if (!provenOptimal) entries.push(['lower bound', dashes('#17703a')]);
    if (misses.length > 0) {
      entries.push(['late', box(LATE_COLOUR)], ['missed deadline', dashes('#b3261e')]);
    }
    if (lanes.length > MOST_LANES) {
      entries.push([`the ${MOST_LANES} busiest of ${counted(lanes.length, 'resource')}`, markup``]);
    }
    return entries;
  }

  private drawLegend(): { entries: Content; rows: number } {
    let [x, rows] = [this.left, 1];
    const entries = this.legendEntries().map(([text, symbol]) => {
      const width = 36 + CHARACTER_WIDTH * text.length;
      if (x + width > WIDTH) [x, rows] = [this.left, rows + 1];
      const place = `translate(${pixels(x)} ${this.bottom + 24 + 18 * rows})`;
      x += width;
      return markup`<g transform="${place}">${symbol}<text class="faint" x="22">${text}</text></g>`;
    });
    return { entries, rows };
  }
}
