/**
 * After Liu, Kuang and Hsiao, "Integrated System Architecture Synthesis of Distributed Embedded
 * Systems for Multimedia Applications": one integer program chooses the processors, each task's
 * processor and voltage, the buses and a pipelined schedule.
 */
import {
  AllocationSearch,
  defineAllocator,
  EVERY_FEATURE,
  isFeasible,
  Workshop,
  type Candidate,
} from '@cosyra/architecture';
import { CheckError, InputError, type Context } from '@cosyra/core';
import { tidyAmount, type Design } from '@cosyra/ir';
import { countDown } from '@cosyra/timetable';
import { Instance, type Settings } from './instance';
import { readCandidate, writeSolution } from './solution';
import { IntegratedSolver, TIE } from './solve';

interface IntegratedOptions extends Settings {
  seconds: number;
  gap: number;
  iterations?: number[];
  lp: boolean;
}

const UNHONOURED = ['conditions', 'given-links', 'network-on-chip', 'topology'];
const WARM_START_TRIALS = 40;
/** Tasks times processors, and pairs of edges: beyond these the program is too large even to build. */
const MOST_BINDINGS = 2000;
const MOST_EDGES = 150;

export const integratedMilp = defineAllocator<IntegratedOptions>({
  name: 'integrated-milp',
  summary:
    "Liu, Kuang and Hsiao's integer program for processors, voltages, buses and a pipelined schedule.",
  honours: EVERY_FEATURE.filter((feature) => !UNHONOURED.includes(feature)),
  options: {
    type: 'object',
    properties: {
      alpha: {
        type: 'number',
        minimum: 0,
        maximum: 100,
        default: 90,
        description: 'The weight of area, out of 100. Energy has the rest.',
      },
      voltages: {
        type: 'boolean',
        default: true,
        description: "Chooses voltage levels; false is the paper's baseline -dvs.",
      },
      stages: {
        type: 'integer',
        minimum: 1,
        description:
          "The most stages: the input's limit, or 4, if absent. 1 is the baseline -pipe.",
      },
      localBuses: {
        type: 'integer',
        minimum: 0,
        description: "The most local buses, within the library's limit. 0 is the baseline -local.",
      },
      seconds: {
        type: 'number',
        minimum: 0,
        default: 10,
        description: 'The time limit of the solver.',
      },
      gap: {
        type: 'number',
        minimum: 0,
        maximum: 1,
        default: 0,
        description: 'Ends when the objective is within this share of its bound.',
      },
      iterations: {
        type: 'array',
        items: { type: 'integer', minimum: 0 },
        description:
          "Replays a run: its counters 'iterations1' and so on, in place of the time limit.",
      },
      lp: {
        type: 'boolean',
        default: false,
        description: 'Also writes the whole program as integrated.lp.',
      },
    },
  },
  async allocate(workshop, context, design) {
    const { seconds, gap, iterations, lp } = context.options;
    const instance = new Instance(workshop, context.options);
    demandSmall(instance);
    const heuristic = await warmStart(instance, design, context);
    const solver = new IntegratedSolver(
      instance,
      workshop.application.limits,
      gap,
      countDown(seconds),
      iterations,
    );
    if (lp) context.writeFile('integrated.lp', solver.formulate().program.toLp());
    const { solution, bound } = await solver.solve(heuristic && readCandidate(instance, heuristic));
    solver.iterations.forEach((count, at) => context.count(`iterations${at + 1}`, count));
    const best = solution && workshop.assess(...writeSolution(instance, solution));
    if (!best) return nearestMiss(instance, heuristic, bound === Infinity, context);

    const objective = objectiveOf(instance, best);
    const shortfall = objective > 0 ? 1 - Math.max(bound, 0) / objective : 0;
    context.metric('objective', tidyAmount(objective));
    context.metric('objectiveBound', tidyAmount(shortfall <= TIE ? objective : Math.max(bound, 0)));
    context.metric('objectiveGap', shortfall <= TIE ? 0 : Number(shortfall.toPrecision(4)));
    context.metric(
      'localBuses',
      best.architecture.links.filter(({ type }) => type === instance.local?.type.name).length,
    );
    return [best];
  },
});

function objectiveOf(instance: Instance, { evaluation, energy }: Candidate): number {
  return instance.objective(evaluation[instance.measure], energy);
}

function demandSmall({ problem: { tasks, processors, edges, graphOf } }: Instance): void {
  if (tasks.length * processors.length <= MOST_BINDINGS && edges.length <= MOST_EDGES) return;
  throw new InputError(
    `${tasks.length} tasks and ${edges.length} edges on ${processors.length} possible processors are too many for the integrated program; ` +
      "give the processor types a 'limit', or use allocate-pipeline",
    graphOf[0].location,
  );
}

/** The modulo heuristic's design, within the same limits and then scaled in voltage. */
async function warmStart(
  instance: Instance,
  design: Design,
  context: Context<IntegratedOptions>,
): Promise<Candidate | undefined> {
  const { system, local, stages, isOpen } = instance;
  const application = { ...design.application!, limits: { ...design.application!.limits, stages } };
  const linkTypes = design.platform!.linkTypes.map((type) => ({
    ...type,
    limit: type.name === system?.type.name ? 1 : type.name === local?.type.name ? local.limit : 0,
  }));
  const workshop = new Workshop(
    { ...design, application, platform: { ...design.platform!, ...(isOpen && { linkTypes }) } },
    context,
  );
  const found = await new AllocationSearch(workshop, context.pass('pipeline-tasks'), {
    keyOf: (candidate) => [candidate.lateness, candidate.excess, objectiveOf(instance, candidate)],
    isFastEnough: ({ lateness }) => lateness === 0,
    mayGoOn: (trials) => trials < WARM_START_TRIALS,
  }).run();
  if (!found || !isFeasible(found) || !instance.settings.voltages) return found;
  const trial = {
    ...design,
    application,
    platform: found.evaluation.platform,
    implementations: [found.implementation],
  };
  await context.pass('dvs', { idle: true }).run(trial);
  return workshop.assess(found.architecture, trial.implementations[0]);
}

/** The heuristic's design shows what would work, and the flow's checks then fail the run. */
function nearestMiss(
  instance: Instance,
  heuristic: Candidate | undefined,
  isProven: boolean,
  context: Context<unknown>,
): Candidate[] {
  const { period, stages, problem } = instance;
  const message = isProven
    ? `no design keeps the period of ${period} in at most ${stages} stages, with the deadlines and limits`
    : "the integrated program found no design in its time; give it more 'seconds'";
  if (!heuristic) throw new CheckError(message, problem.graphOf[0].location);
  context.warn(message, problem.graphOf[0].location);
  return [heuristic];
}
