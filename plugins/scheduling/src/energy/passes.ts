/** The schedulers that keep the deadlines on as little energy as they can. */
import { RANDOM } from '@cosyra/core';
import { FastRandom, type SearchLimits } from '@cosyra/solvers';
import { countDown, defineScheduler, LIMIT_OPTIONS, WITH_NETWORKS } from '@cosyra/timetable';
import { scheduleByLevels } from './levels';
import { EnergyModel } from './model';
import { repair, REPAIRS, type Repair } from './repair';
import { searchEnergy } from './search';

/** With branches or a choice of links, energy would not follow from the mapping alone. */
const HONOURED = WITH_NETWORKS.filter((feature) => !['conditions', 'topology'].includes(feature));

const LIMITS = {
  seconds: LIMIT_OPTIONS.seconds,
  iterations: {
    type: 'integer',
    minimum: 0,
    description:
      'How many trial schedules, in place of the time limit; the result is then repeatable.',
  },
} as const;

/** After Hu and Marculescu, "Communication and Task Scheduling of Application-Specific Networks-on-Chip". */
export const energyAware = defineScheduler<SearchLimits & { repairs: Repair[] }>({
  name: 'energy-aware',
  summary: "Hu and Marculescu's scheduler: slack budgets, level-based scheduling, then repair.",
  honours: HONOURED,
  options: {
    type: 'object',
    properties: {
      repairs: {
        type: 'array',
        items: { type: 'string', enum: Object.keys(REPAIRS) },
        default: ['swap', 'migrate'],
        description: "How to mend missed deadlines; with none, this is the paper's EAS-base.",
      },
      ...LIMITS,
    },
  },
  schedule(problem, context, design) {
    const model = new EnergyModel(problem, design, context);
    const base = scheduleByLevels(model);
    context.count('missesBeforeRepair', base.misses);
    const spend = effortMeter(context.options);
    let isCutShort = false;
    const mayGoOn = (): boolean => !(isCutShort = spend() >= 1);
    const result = repair(model, base, context.options.repairs, mayGoOn, (kind) =>
      context.count(kind),
    );
    if (result.misses > 0 && isCutShort)
      context.warn("the repair was cut short; give it more 'seconds' or 'iterations'");
    return result.builder.finish();
  },
});

export const energySearch = defineScheduler<SearchLimits>({
  name: 'energy-search',
  summary: 'Anneals the mapping for least energy within the deadlines, until time is up.',
  honours: HONOURED,
  options: { type: 'object', properties: LIMITS },
  schedule(problem, context, design) {
    const spend = effortMeter(context.options);
    const random = new FastRandom(context.service(RANDOM).integer(0, 2 ** 32 - 1));
    return searchEnergy(new EnergyModel(problem, design, context), random, spend).builder.finish();
  },
});

/** Each call counts one trial schedule, and gives the share of the limit that is used. */
function effortMeter({ seconds, iterations }: SearchLimits): () => number {
  const secondsLeft = countDown(seconds);
  let trials = 0;
  return () => {
    if (iterations !== undefined) return ++trials / iterations;
    return seconds > 0 ? 1 - secondsLeft() / seconds : 1;
  };
}
