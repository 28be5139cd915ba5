/** The page's account of a chip, which follows each line of the source to its task, tile, slot and module. */
import type { Design, EmitterContext } from '@cosyra/core';
import { positionText, sumOf } from '@cosyra/ir';
import type { Channel, Stream, StreamTask } from '@cosyra/ir';
import {
  code,
  counted,
  foldable,
  formatNumber,
  formatShare,
  markup,
  note,
  numberColumn,
  shorten,
  table,
  textColumn,
} from '@cosyra/page';
import type { Chapter, Content, Section, Tile } from '@cosyra/page';
import { showPlace, Sources } from '../circuit/sources';
import { drawChip } from './picture';
import { slotsOf, type Slot } from './slots';

const MOST_LINES = 2000;

export function systemChapter(design: Design, context: EmitterContext): Chapter | undefined {
  const { stream } = design;
  if (!stream) return undefined;
  const slots = slotsOf(design);
  const picture = stream.chip && [
    markup`<div class="scroll">${drawChip(design)}</div>`,
    stream.chip.network === 'mesh' && note('A link shows the words that cross it in an iteration.'),
  ];
  const sections = [
    { title: 'Chip', body: picture },
    taskSection(stream, slots),
    obstacleSection(stream),
    sourceSection(stream, slots, new Sources(context)),
    tradeOffSection(stream),
  ];
  return {
    tiles: tilesOf(stream, context.report.metrics),
    sections: sections.filter(({ body }) => body),
  };
}

function tilesOf(
  { tasks, chip, baseline, iterations }: Stream,
  { energy }: Record<string, number | undefined>,
): Tile[] {
  const cycles = (value: number): string => formatNumber(Math.round(value));
  const count = {
    label: 'Tasks',
    value: formatNumber(tasks.length),
    detail: `over ${counted(iterations, 'iteration')}`,
  };
  if (!chip?.simulatedPeriod) return [count];
  const gain = baseline && Number((baseline.period / chip.simulatedPeriod).toPrecision(3));
  return [
    {
      label: 'Period',
      value: cycles(chip.simulatedPeriod),
      detail: `cycles in simulation; ${cycles(chip.period)} predicted`,
    },
    ...(gain
      ? [
          {
            label: 'Throughput',
            value: `${gain}×`,
            detail: `of one processor, estimated at ${cycles(baseline.period)} cycles`,
          },
        ]
      : []),
    ...(energy
      ? [
          {
            label: 'Energy',
            value: `${formatNumber(Number((energy / 1000).toPrecision(3)))} nJ`,
            detail: 'modelled, for an iteration',
          },
        ]
      : []),
    count,
  ];
}

const anchorOf = (task: string): string => `task-${task}`;
const linkTo = (task: string): Content => markup`<a href="#${anchorOf(task)}">${task}</a>`;
const joined = (items: Content[]): Content => items.map((item, at) => [at > 0 && ', ', item]);
const tileText = ({ tile }: Slot): string => `${tile.name} ${positionText(tile.position)}`;

function slotText({ stage, offset, time }: Slot): string {
  return `${formatNumber(Math.round(offset))}–${formatNumber(Math.round(offset + time))} of stage ${stage}`;
}

function taskSection({ tasks, channels }: Stream, slots: Map<string, Slot>): Section {
  const placed = (show: (slot: Slot) => Content) => (task: StreamTask) =>
    slots.has(task.name) && show(slots.get(task.name)!);
  const conditionOf = ({ conditions = [] }: StreamTask): Content =>
    joined(
      conditions.map(
        ({ fork, way }) =>
          markup`${linkTo(fork)} goes way ${way} (${formatShare(tasks.find(({ name }) => name === fork)!.ways![way])})`,
      ),
    );
  const rows = table(tasks, [
    textColumn('Task', ({ name }) => markup`<span id="${anchorOf(name)}">${name}</span>`),
    textColumn('Source', ({ location }) => showPlace(location)),
    textColumn('Has work if', (task) => task.conditions && conditionOf(task)),
    textColumn('Tile', placed(tileText)),
    textColumn('Slot, in cycles', placed(slotText)),
    numberColumn(
      'Volts',
      placed(({ voltage }) => voltage),
    ),
    textColumn(
      'Module or function',
      placed(({ unit }) => code(unit)),
    ),
  ]);
  const carrying = channels.filter(({ from, to, parts }) => parts.length > 0 || (from && to));
  const links = table(carrying, [
    textColumn('From', ({ from }) => (from ? linkTo(from) : 'before the loop')),
    textColumn('To', ({ to }) => (to ? linkTo(to) : 'after the loop')),
    numberColumn('Iterations later', ({ distance }) => distance),
    textColumn('Carries', contentsOf),
  ]);
  return {
    title: 'Tasks',
    body: [rows, links && foldable(counted(carrying.length, 'channel'), links)],
  };
}

function contentsOf({ parts }: Channel): string {
  const named = parts.map(({ memory, runs }) => {
    const words = sumOf(runs, ([, count]) => count);
    return words > 1 ? `${formatNumber(words)} words of ${memory}` : memory;
  });
  return named.join(', ') || 'only the order';
}

function obstacleSection({ obstacles }: Stream): Section {
  const body = table(obstacles, [
    textColumn('Because of', ({ variable }) =>
      variable ? code(variable) : 'the order of the output',
    ),
    textColumn('Written at', ({ written }) => showPlace(written)),
    textColumn('Needed at', ({ read }) => showPlace(read)),
    textColumn('These take turns', ({ tasks }) =>
      tasks.length > 1 ? joined(tasks.map(linkTo)) : ['the iterations of ', tasks.map(linkTo)],
    ),
  ]);
  return { title: 'What limits parallelism', body };
}

function sourceSection({ tasks }: Stream, slots: Map<string, Slot>, sources: Sources): Section {
  const files = [...new Set(tasks.flatMap(({ lines }) => Object.keys(lines)))];
  const rows = files.flatMap((file) => {
    const linesOf = ({ lines }: StreamTask): number[] =>
      Object.hasOwn(lines, file) ? lines[file] : [];
    return [...new Set(tasks.flatMap(linesOf))]
      .sort((a, b) => a - b)
      .map((line) => ({
        file,
        line,
        names: tasks.filter((task) => linesOf(task).includes(line)).map(({ name }) => name),
      }));
  });
  // The loop's own test is part of every task, and would fill the page.
  const isEverywhere = (names: string[]): boolean =>
    names.length === tasks.length && tasks.length > 2;
  const each =
    (show: (slot: Slot) => Content) =>
    ({ names }: (typeof rows)[0]) =>
      slots.size > 0 &&
      !isEverywhere(names) &&
      names.map((name) => markup`<div style="white-space:nowrap">${show(slots.get(name)!)}</div>`);
  const body = table(
    rows,
    [
      numberColumn('Line', (row) => (files.length > 1 ? showPlace(row) : String(row.line))),
      textColumn('Source', (row) => code(shorten(sources.lineAt(row) ?? '', 56))),
      textColumn('Task', ({ names }) =>
        isEverywhere(names) ? 'all' : names.map((name) => markup`<div>${linkTo(name)}</div>`),
      ),
      textColumn('Tile', each(tileText)),
      textColumn('Slot', each(slotText)),
      textColumn(
        'Module or function',
        each(({ unit }) => code(unit)),
      ),
    ],
    MOST_LINES,
  );
  return { title: 'From source to chip', body };
}

function tradeOffSection({ tradeOffs = [] }: Stream): Section {
  const rows = table(tradeOffs, [
    textColumn('To build it', ({ limit }) => code(`--set area=${limit}`)),
    numberColumn('Look-up tables', ({ area }) => area),
    numberColumn('Period, cycles', ({ period }) => period),
    numberColumn('Energy, pJ', ({ energy }) => energy),
    numberColumn('Tiles', ({ tiles }) => tiles),
  ]);
  return { title: 'Trade-offs', body: rows };
}
