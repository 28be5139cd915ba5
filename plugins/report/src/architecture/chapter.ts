/** What the page says of a chosen architecture and its pipeline. Every figure is the judge's. */
import type { Design, EmitterContext } from '@cosyra/core';
import {
  chainsOf,
  linkPrice,
  processorPrice,
  sizeBuffers,
  type Breach,
  type Platform,
} from '@cosyra/ir';
import {
  code,
  counted,
  formatNumber,
  markup,
  note,
  numberColumn,
  shorten,
  sumOf,
  table,
  textColumn,
} from '@cosyra/page';
import type { Chapter, Content, Section, Tile } from '@cosyra/page';
import { drawGantt } from '../tasks/gantt';
import { formatTime, JUDGED_SCHEDULE, type JudgedSchedule } from '../tasks/judged-schedule';
import { deviceSections } from './devices';
import { floorplanSection } from './floorplan';
import { foldSchedule } from './fold';
import { paretoSection } from './pareto';
import { drawLoaded } from './picture';

export function architectureChapter(design: Design, context: EmitterContext): Chapter | undefined {
  if (!design.properties.includes('priced') || !design.implementations) return undefined;
  const schedule = context.analysis(JUDGED_SCHEDULE);
  if (!schedule) return undefined;
  const { platform } = schedule;
  const picture = markup`<div class="scroll">${drawLoaded(schedule)}</div>`;
  return {
    tiles: tilesOf(schedule),
    sections: [
      { title: 'Architecture', body: [picture, partsTable(platform)] },
      ...paretoSection(design, context),
      ...floorplanSection(schedule),
      ...deviceSections(schedule),
      ...pipelineSection(schedule),
      ...(design.implementations[0].period ? bufferSection(design, schedule) : []),
    ],
  };
}

function tilesOf(schedule: JudgedSchedule): Tile[] {
  const { cost, area, period, latency, stages, platform, breaches } = schedule;
  const tile = (figure: Breach['figure'], label: string, value: string, detail: string): Tile => {
    const breach = breaches.find((each) => each.figure === figure);
    return breach
      ? {
          label,
          value,
          detail: `above the limit of ${formatNumber(breach.limit)} on its ${figure}`,
          tone: 'bad',
        }
      : { label, value, detail };
  };
  const parts = `${counted(platform.processors.length, 'processor')}, ${counted(platform.links.length, 'link')}`;
  return [
    tile('cost', 'Cost', formatNumber(cost), parts),
    ...(area > 0 ? [tile('area', 'Area', formatNumber(area), 'of processors and links')] : []),
    ...(period
      ? [tile('period', 'Period', formatTime(period, schedule), 'checked in every repetition')]
      : []),
    tile(
      'stages',
      'Latency',
      formatTime(latency, schedule),
      period ? counted(stages, 'stage') : 'until the last task ends',
    ),
  ];
}

function partsTable(platform: Platform): Content {
  const { processorTypes, linkTypes, interfaceTypes = [], processors, links } = platform;
  const rows = [
    ...processorTypes.map((type) => ({
      type,
      prices: processors
        .filter((each) => each.type === type.name)
        .flatMap(({ spares = 0 }) => new Array<number>(1 + spares).fill(processorPrice(type))),
    })),
    ...interfaceTypes.map(({ name }) => ({
      type: { name, description: 'programming interface, with its images', area: undefined },
      prices: chainsOf(platform).flatMap(({ type, price }) => (type.name === name ? price : [])),
    })),
    ...linkTypes.map((type) => ({
      type,
      prices: links
        .filter((each) => each.type === type.name)
        .map(({ connects }) => linkPrice(type, (connects ?? processors).length)),
    })),
  ].filter(({ prices }) => prices.length > 0);
  return table(rows, [
    textColumn('Type', ({ type }) => code(shorten(type.name, 60))),
    textColumn('Description', ({ type }) => type.description && shorten(type.description, 80)),
    numberColumn('Count', ({ prices }) => prices.length),
    numberColumn('Cost', ({ prices }) => sumOf(prices, (price) => price)),
    numberColumn(
      'Area',
      ({ type, prices }) => type.area !== undefined && type.area * prices.length,
    ),
  ]);
}

function pipelineSection(schedule: JudgedSchedule): Section[] {
  const { period, makespan } = schedule;
  if (!period || makespan <= period) return [];
  const chart = markup`<div class="scroll">${drawGantt(foldSchedule(schedule, period))}</div>`;
  return [
    {
      title: 'Pipeline',
      body: [
        chart,
        note(
          'One period of the steady state. Each stage works on the iteration before that of the stage before it.',
        ),
      ],
    },
  ];
}

function bufferSection({ application }: Design, schedule: JudgedSchedule): Section[] {
  const buffers = sizeBuffers(application!, schedule);
  if (buffers.length === 0) return [];
  const body = table(buffers, [
    textColumn('Buffer', ({ name }) => code(shorten(name, 80))),
    numberColumn('Tokens', ({ tokens }) => tokens),
    numberColumn('Volume', ({ volume }) => volume),
  ]);
  return [{ title: 'Buffers', body }];
}
