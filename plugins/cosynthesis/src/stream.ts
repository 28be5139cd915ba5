/** The steps around the pipelining of a stream. */
import { isLibrary, surveyProblem } from '@cosyra/architecture';
import { CheckError, definePass, InputError } from '@cosyra/core';
import { isLater, judgeSchedules, sizeBuffers, tidyTime, type Design } from '@cosyra/ir';
import { writeCsv } from '@cosyra/page';
import { sum } from '@cosyra/solvers';
import { periodBound, recurrenceBound } from '@cosyra/timetable';
import { addBanks } from './banks';
import { findLeastBuffers } from './least-buffers';

export const prepareStream = definePass<{ period?: number; stages?: number }>({
  name: 'prepare-stream',
  summary:
    'Lets the iterations of each graph overlap, and reports periodBound, the maximum cycle ratio.',
  needs: ['application', 'platform'],
  provides: ['application', 'platform'],
  invalidates: ['implementations'],
  options: {
    type: 'object',
    properties: {
      period: {
        type: 'number',
        minimum: 1e-15,
        maximum: 2 ** 53 - 1,
        description: "The longest time between iterations, in place of the input's.",
      },
      stages: {
        type: 'integer',
        minimum: 1,
        description: 'The most periods that an iteration may take.',
      },
    },
  },
  run(design, context) {
    const application = design.application!;
    const { period, stages } = context.options;
    if (
      period !== undefined &&
      new Set(application.graphs.flatMap((graph) => graph.period ?? [])).size > 1
    ) {
      throw new InputError(
        "the graphs have different periods, so one 'period' cannot replace them; change them in the input",
        application.graphs[0].location,
      );
    }
    if (period !== undefined) delete application.hyperperiod;
    if (stages !== undefined) application.limits = { ...application.limits, stages };
    for (const graph of application.graphs)
      Object.assign(graph, { pipelined: true }, period && { period });
    const bound = recurrenceBound(surveyProblem(design)).period;
    context.metric('periodBound', tidyTime(bound));
    if (isLibrary(design.platform!)) addBanks(application, design.platform!, bound);
  },
});

export const reportBuffers = definePass({
  name: 'size-buffers',
  summary:
    'Writes buffers.csv, with the room that each edge or channel needs under a periodic schedule.',
  needs: ['application', 'platform', 'implementations'],
  run(design, context) {
    const [evaluation] = judgeSchedules(design).evaluations;
    const buffers = sizeBuffers(design.application!, evaluation);
    const least = evaluation.period
      ? findLeastBuffers(surveyProblem(design), evaluation.period)
      : undefined;
    if (least) {
      context.metric('leastBufferTokens', sum([...least.sizes.values()]));
      context.metric('bufferTokensBound', least.bound);
    }
    context.metric('bufferTokens', sum(buffers.map(({ tokens }) => tokens)));
    context.metric('bufferVolume', tidyTime(sum(buffers.map(({ volume }) => volume))));
    const rows = buffers.map(({ name, tokens, volume, graph }) => [
      name,
      tokens,
      tidyTime(volume),
      graph,
      ...(least ? [least.sizes.get(name)!] : []),
    ]);
    const header = ['buffer', 'tokens', 'volume', 'graph', ...(least ? ['leastTokens'] : [])];
    context.writeFile('buffers.csv', writeCsv(header, rows));
  },
});

export const checkPeriod = definePass({
  name: 'check-period',
  summary: 'Fails the run if the pipeline is slower than its period, and says what binds.',
  needs: ['application', 'platform', 'implementations'],
  run(design) {
    const [{ breaches }] = judgeSchedules(design).evaluations;
    const breach = breaches.find(({ figure }) => figure === 'period');
    if (!breach) return;
    const others = breaches
      .filter((other) => other !== breach)
      .map(({ figure, limit, value }) => ({
        message: `that design also needs the limit on its ${figure} raised from ${limit} to ${value}`,
      }));
    const reason = { message: explainPeriod(design, breach.limit) };
    throw new CheckError(breach.message, breach.location, [reason, ...others]);
  },
});

/** What no purchase could mend comes first. */
function explainPeriod(design: Design, limit: number): string {
  const { application, platform } = design;
  const isPinned = application!.graphs.some(
    ({ tasks, edges }) =>
      tasks.some(({ processor }) => processor) || edges.some(({ link }) => link),
  );
  const library = { ...platform!, processors: [], links: [] };
  const least = isPinned
    ? undefined
    : periodBound(surveyProblem({ application, platform: library }), true);
  if (least && isLater(least.period, limit))
    return `on any processors of these types, ${least.cause} allows no period below ${tidyTime(least.period)}`;
  const { period, cause } = periodBound(surveyProblem(design));
  return isLater(period, limit)
    ? `on these processors, ${cause} allows no period below ${tidyTime(period)}`
    : "no cycle, task or total load rules it out, so the mapping, transfers, the limit on stages or the method's packing bind; try another pass as the step 'pipeline', such as integrated-milp for a small stream";
}
