import { definePass, definePlugin, RANDOM, type Emitter } from '@cosyra/core';
import { judgeTimetable } from '@cosyra/ir';
import { writeCsv } from '@cosyra/page';
import {
  scheduleByDifferences,
  scheduleByForce,
  scheduleByList,
  scheduleExactly,
} from '@cosyra/solvers';
import { buildUnits } from './build-units';
import { scheduleWith } from './schedule';

const ROLE = { needs: ['dataflow', 'units'], provides: ['timetable'] };

const listPass = definePass({
  name: 'list-operations',
  summary: 'Schedules a data-flow graph cycle by cycle, the longest path first.',
  ...ROLE,
  run: (design) => scheduleWith(design, scheduleByList),
});

const forcePass = definePass({
  name: 'force-directed-operations',
  summary: "Schedules a data-flow graph by Paulin and Knight's forces.",
  ...ROLE,
  run: (design) => scheduleWith(design, scheduleByForce),
});

const differencePass = definePass({
  name: 'sdc-operations',
  summary: "Schedules a data-flow graph by Cong and Zhang's difference constraints.",
  ...ROLE,
  run: (design) => scheduleWith(design, scheduleByDifferences),
});

const exactPass = definePass<{ seconds: number; iterations?: number }>({
  name: 'milp-operations',
  summary: 'Schedules a data-flow graph exactly, by an integer program.',
  ...ROLE,
  options: {
    type: 'object',
    properties: {
      seconds: { type: 'number', minimum: 0, default: 10, description: "The solver's time." },
      iterations: {
        type: 'integer',
        minimum: 0,
        description: 'Replays a run from its counter of this name, in place of the time limit.',
      },
    },
  },
  run(design, context) {
    const source = context.service(RANDOM);
    const options = { ...context.options, random: () => source.fraction() };
    return scheduleWith(design, async (problem) => {
      const solution = await scheduleExactly(problem, options);
      context.count('iterations', solution.iterations ?? 0);
      return solution;
    });
  },
});

const timetableCsv: Emitter = {
  name: 'timetable-csv',
  summary: "Writes a data-flow graph's schedule.csv.",
  needs: ['dataflow', 'units', 'timetable'],
  automatic: 'on-success',
  emit({ dataflow, units, timetable }, context) {
    const rows = judgeTimetable(dataflow!, units!, timetable!).runs.map(
      ({ name, resource, start, end, operator }) => [name, resource, start, end, operator],
    );
    const header = ['task', 'resource', 'start', 'end', 'operator'];
    context.writeFile('schedule.csv', writeCsv(header, rows));
  },
};

export default definePlugin({
  name: 'operations',
  passes: [buildUnits, listPass, forcePass, differencePass, exactPass],
  emitters: [timetableCsv],
});
