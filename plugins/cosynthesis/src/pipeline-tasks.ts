import { EVERY_FEATURE } from '@cosyra/architecture';
import { CheckError } from '@cosyra/core';
import { defineScheduler, ModuloScheduler } from '@cosyra/timetable';

export const pipelineTasks = defineScheduler<{ precision: number }>({
  name: 'pipeline-tasks',
  summary:
    'Pipelines the tasks at their period or, failing that or without one, at the shortest that it finds.',
  honours: EVERY_FEATURE,
  options: {
    type: 'object',
    properties: {
      precision: {
        type: 'number',
        minimum: 0,
        default: 1e-6,
        description: 'The share of the period at which the bisection ends.',
      },
    },
  },
  schedule(problem, context, { application }) {
    const { hyperperiod, graphOf } = problem;
    const scheduler = new ModuloScheduler(problem, application!.limits?.stages);
    const isMultiRate = graphOf.some(({ instance }) => instance > 0);
    const result =
      (hyperperiod === undefined ? undefined : scheduler.at(hyperperiod)) ??
      (isMultiRate ? undefined : scheduler.shortest(context.options.precision, hyperperiod));
    if (result) return result.builder.finish();
    throw new CheckError(
      isMultiRate
        ? `no schedule was found that repeats every ${hyperperiod}; lengthen the periods or add processors`
        : 'no schedule was found at any period; see that links join the processors that must exchange data',
      graphOf[0].location,
    );
  },
});
