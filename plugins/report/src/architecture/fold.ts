/** The steady state of a pipeline: every stage at work within one period. */
import type { Run, TaskGraph } from '@cosyra/ir';
import type { JudgedSchedule } from '../tasks/judged-schedule';

/** A start this close to the end of a period belongs to the next. */
const ROUNDING = 1e-9;
/** Hardware may run a task for many periods. A few laps show that. */
const MOST_LAPS = 12;

/** Something for the Gantt chart to draw. A run that straddles two periods is cut in two. */
export function foldSchedule(schedule: JudgedSchedule, period: number): JudgedSchedule {
  const stages = new Map<number, TaskGraph>();
  const fold = (run: Run): Run[] => {
    const first = Math.floor(run.start / period + ROUNDING);
    const laps = Math.min(MOST_LAPS, Math.ceil(run.end / period - ROUNDING) - first);
    return Array.from({ length: Math.max(laps, 0) }, (_, at) => first + at).map((lap) => {
      if (!stages.has(lap)) stages.set(lap, { name: `stage ${lap + 1}`, tasks: [], edges: [] });
      const [start, end] = [run.start, run.end].map((time) =>
        Math.min(period, Math.max(0, time - lap * period)),
      );
      return { ...run, graph: stages.get(lap)!, start, end };
    });
  };
  const lanes = schedule.lanes.map((lane) => ({
    ...lane,
    runs: lane.runs.flatMap(fold).sort((a, b) => a.start - b.start),
  }));
  const graphs = [...stages].sort(([a], [b]) => a - b).map(([, graph]) => graph);
  return {
    ...schedule,
    lanes,
    graphs,
    makespan: period,
    provenOptimal: true,
    transfers: [],
    chain: [],
    misses: [],
    isFolded: true,
  };
}
