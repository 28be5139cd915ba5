import type { Analysis, Design, EmitterContext } from '@cosyra/core';
import { busyTime, findBindingChain, groupByResource, judgeSchedules, piecesOf } from '@cosyra/ir';
import type { ChainStep, Run, ScheduleEvaluation, TaskGraph } from '@cosyra/ir';
import { formatNumber } from '@cosyra/page';

/** A processor or a bus. */
export interface Lane {
  kind: 'processor' | 'bus';
  name: string;
  type: string;
  /** By start. */
  runs: Run[];
  busy: number;
}

export interface JudgedSchedule extends ScheduleEvaluation {
  graphs: TaskGraph[];
  unit?: string;
  lanes: Lane[];
  /** What leads up to the last task. */
  chain: ChainStep[];
  /** It shows one period of the steady state, and its `graphs` stand for the stages. */
  isFolded?: boolean;
}

/** Nothing is drawn or written of a schedule that the judge rejects. */
export const JUDGED_SCHEDULE: Analysis<JudgedSchedule | undefined> = {
  name: 'judged-schedule',
  summary:
    "The judge's account of the first implementation, by resource; nothing if it is invalid.",
  needs: ['application', 'platform', 'implementations'],
  compute(design) {
    const [evaluation] = judgeSchedules(design).evaluations;
    return evaluation && describeSchedule(design, evaluation);
  },
};

export function describeSchedule(
  { application }: Design,
  evaluation: ScheduleEvaluation,
): JudgedSchedule {
  const { platform, tasks } = evaluation;
  return {
    ...evaluation,
    graphs: application!.graphs,
    unit: application!.units?.time ?? platform.units?.time,
    lanes: findLanes(platform, evaluation),
    chain: findBindingChain(tasks.reduce((latest, run) => (run.end > latest.end ? run : latest))),
  };
}

/** A failed run has no result, except a valid schedule that misses a deadline or breaches a limit. */
export function scheduleToWrite(context: EmitterContext): JudgedSchedule | undefined {
  const schedule = context.analysis(JUDGED_SCHEDULE);
  return context.report.status === 'ok' || schedule?.misses.length || schedule?.breaches.length
    ? schedule
    : undefined;
}

function findLanes(
  { processors, links, linkTypes }: Required<Design>['platform'],
  { tasks, transfers, broadcasts }: ScheduleEvaluation,
): Lane[] {
  const busTypes = new Set(linkTypes.flatMap(({ kind, name }) => (kind === 'bus' ? name : [])));
  const buses = links.filter(({ type }) => busTypes.has(type));
  const runsOn = groupByResource<Run>([
    ...tasks.flatMap(piecesOf),
    ...(buses.length > 0 ? [...transfers, ...broadcasts] : []),
  ]);
  const lane = (kind: Lane['kind'], { name, type }: Pick<Lane, 'name' | 'type'>): Lane => {
    const runs = runsOn.get(name) ?? [];
    return { kind, name, type, runs, busy: busyTime(runs) };
  };
  return [
    ...processors.map((processor) => lane('processor', processor)),
    ...buses.map((bus) => lane('bus', bus)),
  ];
}

export function nameOf(run: Run): string {
  const instance = run.instance > 0 ? ` #${run.instance}` : '';
  if ('fork' in run) return `${run.fork.name}?${instance}`;
  return ('task' in run ? run.task.name : `${run.edge.from} → ${run.edge.to}`) + instance;
}

/** The name of a task's voltage level, if its processor has any. */
export function levelOf(run: Run, { platform }: JudgedSchedule): string | undefined {
  if (!('task' in run)) return undefined;
  const { type } = platform.processors.find(({ name }) => name === run.resource)!;
  return platform.processorTypes.find(({ name }) => name === type)!.levels?.[run.level]?.name;
}

export function formatTime(time: number, { unit }: JudgedSchedule): string {
  return unit ? `${formatNumber(time)} ${unit === 'us' ? 'µs' : unit}` : formatNumber(time);
}
