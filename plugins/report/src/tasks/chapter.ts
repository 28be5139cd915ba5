/** What the page says of a task schedule. Every figure is the judge's. */
import type { Design, EmitterContext } from '@cosyra/core';
import { explainMiss, graphDeadline, type ChainStep } from '@cosyra/ir';
import {
  code,
  counted,
  foldable,
  formatNumber,
  formatShare,
  markup,
  note,
  numberColumn,
  shareBar,
  shorten,
  sumOf,
  table,
  textColumn,
} from '@cosyra/page';
import type { Chapter, Content, Section, Tile } from '@cosyra/page';
import { drawGantt } from './gantt';
import { formatTime, JUDGED_SCHEDULE, nameOf, type JudgedSchedule } from './judged-schedule';
import { tableSection } from './schedule-table';

export function scheduleChapter(design: Design, context: EmitterContext): Chapter | undefined {
  if (!design.application || !design.platform || !design.implementations) return undefined;
  const schedule = context.analysis(JUDGED_SCHEDULE);
  if (!schedule) {
    const tile: Tile = { label: 'Schedule', value: 'invalid', tone: 'bad' };
    return { tiles: [{ ...tile, detail: 'the checker rejects it' }], sections: [] };
  }
  const isPriced = design.properties.includes('priced');
  return {
    tiles: [
      ...energyTile(context.report.metrics),
      ...(isPriced ? [] : headlineTiles(schedule)),
      ...deadlineTile(schedule),
    ],
    sections: [
      { title: 'Gantt chart', body: markup`<div class="scroll">${drawGantt(schedule)}</div>` },
      ...missSection('Missed deadlines', schedule.misses),
      ...missSection('Missed soft deadlines', schedule.softMisses),
      ...tableSection(schedule),
      {
        title: 'What sets the makespan',
        body: [describeBounds(schedule), describeChain(schedule)],
      },
      utilisationSection(schedule),
    ],
  };
}

function energyTile({ energy, communicationEnergy }: Record<string, number | undefined>): Tile[] {
  if (!energy || communicationEnergy === undefined) return [];
  const detail = `${formatShare(communicationEnergy / energy)} of it for communication`;
  return [{ label: 'Energy', value: formatNumber(energy), detail }];
}

function headlineTiles(schedule: JudgedSchedule): Tile[] {
  const { makespan, lowerBound, provenOptimal, utilisation, tasks, lanes } = schedule;
  const processors = lanes.filter(({ kind }) => kind === 'processor');
  const used = processors.filter(({ busy }) => busy > 0).length;
  const noun =
    tasks.length > sumOf(schedule.graphs, (graph) => graph.tasks.length) ? 'start' : 'task';
  const repeats = schedule.hyperperiod
    ? `; hyperperiod ${formatTime(schedule.hyperperiod, schedule)}`
    : '';
  const gap = lowerBound > 0 ? `${formatShare(makespan / lowerBound - 1)} above` : 'above';
  return [
    {
      label: 'Makespan',
      value: formatTime(makespan, schedule),
      detail: `${counted(tasks.length, noun)}, checked${repeats}`,
    },
    {
      label: 'Lower bound',
      value: formatTime(lowerBound, schedule),
      detail: provenOptimal ? 'reached: the schedule is optimal' : `the makespan is ${gap} it`,
      tone: provenOptimal ? 'good' : undefined,
    },
    {
      label: 'Utilisation',
      value: formatShare(utilisation),
      detail: `${used} of ${counted(processors.length, 'processor')} in use`,
    },
  ];
}

function deadlineTile({ graphs, misses, hyperperiod }: JudgedSchedule): Tile[] {
  const deadlines = graphs.flatMap((graph) => [
    graphDeadline(graph),
    ...graph.tasks.map(({ deadline }) => deadline),
  ]);
  const count = deadlines.filter((deadline) => deadline !== undefined).length;
  if (count + misses.length === 0) return [];
  const tile = {
    label: 'Deadlines',
    detail: `of ${counted(count, 'deadline')}${hyperperiod ? ' in each period, and the repetition' : ''}`,
  };
  return misses.length === 0
    ? [{ ...tile, value: 'all met', tone: 'good' }]
    : [{ ...tile, value: `${misses.length} missed`, tone: 'bad' }];
}

function missSection(title: string, misses: JudgedSchedule['misses']): Section[] {
  if (misses.length === 0) return [];
  const reasons = explainMiss(misses[0]).map((reason) => markup`<li>${reason}</li>`);
  const body = table(misses, [
    textColumn('Task', ({ run }) => code(shorten(nameOf(run), 60))),
    textColumn('Graph', ({ run }) => shorten(run.graph.name, 60)),
    numberColumn('Deadline', ({ deadline }) => deadline),
    numberColumn('End', ({ run }) => run.end),
    numberColumn('Late by', ({ run, deadline }) => run.end - deadline),
  ]);
  return [
    { title, body: [markup`<p>The worst: ${misses[0].message}.</p><ul>${reasons}</ul>`, body] },
  ];
}

function describeBounds(schedule: JudgedSchedule): Content {
  const { criticalPath, work, reported } = schedule.bounds;
  const time = (value: number) => markup`<b>${formatTime(value, schedule)}</b>`;
  return markup`<p>No schedule on this platform beats the critical path, ${time(criticalPath)}, or the load bound, ${time(work)}: what follows from tasks having to share processors or send their data.${
    reported !== undefined && markup` The scheduler proved a bound of ${time(reported)}.`
  }${criticalPath >= schedule.makespan && ' More processors of these types would not help.'}</p>`;
}

function describeChain(schedule: JudgedSchedule): Content {
  const { chain } = schedule;
  const lengthOf = (steps: ChainStep[]) =>
    formatTime(
      sumOf(steps, ({ run }) => run.end - run.start),
      schedule,
    );
  const tasks = chain.filter(({ run }) => 'task' in run);
  const transfers = chain.filter(({ run }) => !('task' in run));
  const queued = chain.filter(({ waitsFor }) => waitsFor === 'resource').length;
  const { start } = chain[0].run;
  const sentence = [
    `This one ends with an unbroken chain of ${counted(tasks.length, 'task')} (${lengthOf(tasks)})`,
    transfers.length > 0 &&
      ` and ${counted(transfers.length, 'transfer')} (${lengthOf(transfers)})`,
    start > 0 && ` that starts at ${formatTime(start, schedule)}`,
    queued > 0 && `, in which ${counted(queued, 'waits', 'wait')} for a busy resource`,
    '.',
  ];
  const steps = table(chain, [
    textColumn('Task or transfer', ({ run }) => code(shorten(nameOf(run), 80))),
    textColumn('Resource', ({ run }) => shorten(run.resource, 60)),
    numberColumn('Start', ({ run }) => run.start),
    numberColumn('End', ({ run }) => run.end),
    textColumn('Waits for', ({ waitsFor }) => waitsFor && `its ${waitsFor}`),
  ]);
  return [markup`<p>${sentence}</p>`, foldable('The chain', steps)];
}

function utilisationSection({ lanes, makespan, transfers }: JudgedSchedule): Section {
  // Buses come first, so that a long list of processors never hides one.
  const rows = lanes.toSorted((a, b) => +(b.kind === 'bus') - +(a.kind === 'bus'));
  const body = [
    table(rows, [
      textColumn('Resource', ({ name }) => code(shorten(name, 60))),
      textColumn('Type', ({ type }) => shorten(type, 60)),
      numberColumn('Tasks', ({ kind, runs }) => kind === 'processor' && runs.length),
      numberColumn('Transfers', ({ kind, runs }) => kind === 'bus' && runs.length),
      numberColumn('Busy', ({ busy }) => busy),
      numberColumn('Of the makespan', ({ busy }) => shareBar(busy / (makespan || 1))),
    ]),
    transfers.length > 0 &&
      note(`The data of ${counted(transfers.length, 'edge')} moves between processors.`),
  ];
  return { title: 'Utilisation', body };
}
