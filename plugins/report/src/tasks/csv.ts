import type { Emitter } from '@cosyra/core';
import { tidyTime, type Occupation } from '@cosyra/ir';
import { isFormula, writeCsv, type Cell } from '@cosyra/page';
import { scheduleToWrite } from './judged-schedule';

export const scheduleCsv: Emitter = {
  name: 'schedule-csv',
  summary: 'Writes schedule.csv, and transfers.csv if any data crosses a bus.',
  needs: ['application', 'platform', 'implementations'],
  automatic: 'always',
  emit(_design, context) {
    const schedule = scheduleToWrite(context);
    if (!schedule) return;
    const common = ['resource', 'start', 'end', 'graph'];
    const tasks = schedule.tasks.map((run) => [run.task.name, ...cellsOf(run)]);
    context.writeFile('schedule.csv', writeCsv(['task', ...common], tasks));

    const guarded = schedule.tasks.find(({ task }) => isFormula(task.name))?.task;
    if (guarded) {
      context.warn(
        `a spreadsheet would take the name '${guarded.name}' for a formula, ` +
          'so schedule.csv has an apostrophe before such names',
        guarded.location,
      );
    }
    const buses = new Set(schedule.lanes.flatMap(({ kind, name }) => (kind === 'bus' ? name : [])));
    const onBuses = schedule.transfers.filter(({ resource }) => buses.has(resource));
    if (onBuses.length === 0) return;
    const transfers = onBuses.map((run) => [run.edge.from, run.edge.to, ...cellsOf(run)]);
    context.writeFile('transfers.csv', writeCsv(['from', 'to', ...common], transfers));
  },
};

function cellsOf({ resource, start, end, graph }: Occupation): Cell[] {
  return [resource, tidyTime(start), tidyTime(end), graph.name];
}
