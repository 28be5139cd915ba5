/** A set of designs: plots, a table, and each architecture with its schedule. */
import { BIT_ENERGY, type Design, type EmitterContext } from '@cosyra/core';
import { accountEnergy, judgeSchedules } from '@cosyra/ir';
import {
  counted,
  foldable,
  formatNumber,
  markup,
  note,
  numberColumn,
  sumOf,
  table,
  textColumn,
} from '@cosyra/page';
import type { Markup, Section } from '@cosyra/page';
import { drawPlot } from '../noc/plots';
import { drawGantt } from '../tasks/gantt';
import { describeSchedule, type JudgedSchedule } from '../tasks/judged-schedule';
import { foldSchedule } from './fold';
import { drawLoaded } from './picture';

interface Member extends JudgedSchedule {
  number: number;
  energy: number;
}

/** The runs of all charts together. Beyond these the page would be slow to open. */
const MOST_RUNS = 12_000;

export function paretoSection(design: Design, context: EmitterContext): Section[] {
  if (design.implementations!.length < 2) return [];
  const members = judgeSchedules(design).evaluations.map((evaluation, at): Member => {
    const account = accountEnergy(design.application!, evaluation, (topology, tiles) =>
      context.service(BIT_ENERGY).along(topology, tiles),
    );
    return {
      ...describeSchedule(design, evaluation),
      number: at + 1,
      energy: sumOf(Object.values(account), Number),
    };
  });
  const varies = (figure: 'energy' | 'period' | 'latency') =>
    new Set(members.map((member) => formatNumber(member[figure] ?? 0))).size > 1;
  const plots = (['energy', varies('period') ? 'period' : 'latency'] as const)
    .filter(varies)
    .map((figure) =>
      drawPlot(
        members.map((member) => [member.cost, member[figure] ?? 0]),
        ['Cost', figure[0].toUpperCase() + figure.slice(1)].map((title) => ({
          title,
          startsAtZero: false,
        })),
        'numbers',
      ),
    );
  const list = table(members, [
    numberColumn('Design', ({ number }) => number),
    textColumn('Processors', partsOf),
    numberColumn('Links', ({ platform }) => platform.links.length),
    numberColumn('Cost', ({ cost }) => cost),
    numberColumn('Area', ({ area }) => area > 0 && area),
    numberColumn('Energy', ({ energy }) => energy),
    numberColumn('Period', ({ period }) => period),
    numberColumn('Latency', ({ latency }) => latency),
  ]);
  const hasCharts = members.length * members[0].tasks.length <= MOST_RUNS;
  const body = [
    note(
      'Design 1 is the one that this run reports. Each of the others is better in some respect.',
    ),
    ...plots,
    list,
    ...members.map((member) => drawMember(member, hasCharts)),
  ];
  return [{ title: 'Pareto set', body }];
}

function partsOf({ platform: { processors } }: Member): string {
  const types = [...new Set(processors.map(({ type }) => type))].sort();
  if (types.length > 5) return counted(processors.length, 'processor');
  return types
    .map((name) => `${processors.filter(({ type }) => type === name).length} ${name}`)
    .join(', ');
}

function drawMember(member: Member, hasChart: boolean): Markup {
  const { number, period, makespan } = member;
  const chart =
    hasChart && drawGantt(period && makespan > period ? foldSchedule(member, period) : member);
  return foldable(
    `Design ${number}: ${partsOf(member)}`,
    markup`<div class="scroll">${drawLoaded(member)}</div><div class="scroll">${chart}</div>`,
  );
}
