/**
 * Dave, "CRUSADE: Hardware/Software Co-Synthesis of Dynamically Reconfigurable Heterogeneous
 * Real-Time Distributed Embedded Systems": clustering, allocation with scheduling in its inner loop,
 * and the merging of devices. Every branch of a conditional graph is given a slot of its own.
 */
import {
  adoptCandidates,
  compareKeys,
  isLibrary,
  Workshop,
  type Candidate,
} from '@cosyra/architecture';
import { CheckError, definePass, InputError, type Context, type Design } from '@cosyra/core';
import { qualifiedName, type Application, type Platform } from '@cosyra/ir';
import {
  ENGINE_FEATURES,
  KEPT_BY_MAPPING,
  LIMIT_OPTIONS,
  TIMEOUT_OPTION,
  watchClock,
} from '@cosyra/timetable';
import { Allocator, refuseCluster } from './allocate';
import { Clustering } from './clusters';
import { addFaultChecks } from './fault-checks';
import { chainDevices, reviewLoaders } from './interfaces';
import { Merging } from './merge';
import { architectureOf, nameParts } from './names';
import { PassScheduler } from './pass-scheduler';
import { Plan } from './plan';
import { PriorityScheduler, type InnerScheduler } from './scheduler';
import { planSpares } from './spares';
import { Workload } from './workload';

interface CrusadeOptions {
  reconfigure: boolean;
  preempt: boolean;
  clusterSize: number;
  meanPorts: number;
  faultTolerant: boolean;
  coverage: number;
  compareShare: number;
  scheduler?: string;
  timeout?: number;
}

/** One way to run the method. The later ones are tried only while deadlines are missed. */
interface Approach {
  /** Edges that are not yet allocated take no time, as if their tasks were to share a processor. */
  isHopeful?: boolean;
  isUnclustered?: boolean;
  /** The last resort, which gives the judge a schedule to explain. */
  mayOverrun?: boolean;
}

const UNHONOURED = ['given-mappings', 'given-links', 'functional-units'];
const APPROACHES: Approach[] = [{}, { isHopeful: true }, { isUnclustered: true }];
/** How often checks are added for the tasks whose errors the schedule detects too late. */
const MOST_CHECK_ROUNDS = 3;

const share = (value: number, description: string) => ({
  type: 'number',
  minimum: 0,
  maximum: 1,
  default: value,
  description,
});

export const crusade = definePass<CrusadeOptions>({
  name: 'crusade',
  summary:
    'Builds a cheap architecture cluster by cluster, and reloads its FPGAs between functions that never overlap.',
  needs: ['application', 'platform'],
  provides: ['platform', 'implementations'],
  honours: [...ENGINE_FEATURES, ...KEPT_BY_MAPPING].filter(
    (feature) => !UNHONOURED.includes(feature),
  ),
  options: {
    type: 'object',
    properties: {
      reconfigure: {
        type: 'boolean',
        default: true,
        description: 'Lets a device have several modes.',
      },
      preempt: {
        type: 'boolean',
        default: true,
        description: 'Lets a task with a preemptionTime be interrupted, to save a deadline.',
      },
      clusterSize: {
        type: 'integer',
        minimum: 1,
        default: 8,
        description: 'The most tasks in a cluster.',
      },
      meanPorts: {
        type: 'integer',
        minimum: 2,
        default: 4,
        description: 'The ports that a link is taken to have before it is built.',
      },
      faultTolerant: {
        type: 'boolean',
        default: false,
        description: 'Adds assertions, or duplicates and comparers, to detect every fault.',
      },
      coverage: share(0.9, "The share of a task's errors that its assertions must detect."),
      compareShare: share(0.1, "A comparer's time and needs, as a share of its task's."),
      scheduler: {
        type: 'string',
        description:
          'A pass that schedules every option from scratch, with one mode to a device, in place of the built-in scheduler.',
      },
      seconds: {
        ...LIMIT_OPTIONS.seconds,
        description: 'Has no effect, since the method ends by itself.',
      },
      timeout: TIMEOUT_OPTION,
    },
  },
  async run(design, context) {
    demandLibrary(design.platform!);
    const { faultTolerant, coverage, compareShare } = context.options;
    const checkClock = watchClock('crusade', context.options.timeout);
    const given = new Workload(design.application!, design.platform!);
    const unshared = new Set<string>();
    for (let round = 1; ; round++) {
      if (faultTolerant)
        design.application = addFaultChecks(given, { coverage, compareShare, unshared });
      const best = await synthesise(
        design,
        faultTolerant ? new Workload(design.application!, given.library) : given,
        context,
        checkClock,
      );
      const before = unshared.size;
      for (const name of detectedLate(design.application!, best)) unshared.add(name);
      if (!faultTolerant || unshared.size === before || round === MOST_CHECK_ROUNDS)
        return adoptCandidates(design, [best]);
    }
  },
});

function demandLibrary(platform: Platform): void {
  if (!isLibrary(platform))
    throw new InputError(
      "crusade buys its processors, so it needs a library; remove 'processors' from the platform",
      platform.processors[0].location,
    );
  const open = platform.links.find(({ type }) =>
    platform.linkTypes.some(({ name, accessTimes }) => name === type && accessTimes),
  );
  if (open)
    throw new InputError(
      `link '${open.name}' of a library must join whatever is bought, so its type cannot have 'accessTimes'`,
      open.location,
    );
}

function detectedLate({ graphs }: Application, { evaluation }: Candidate): string[] {
  const late = new Set(evaluation.breaches.flatMap(({ task }) => task ?? []));
  return graphs.flatMap((graph) =>
    graph.tasks.filter((task) => late.has(task)).map((task) => qualifiedName(graph, task)),
  );
}

async function synthesise(
  design: Design,
  workload: Workload,
  context: Context<CrusadeOptions>,
  checkClock: () => void,
): Promise<Candidate> {
  const workshop = new Workshop(design, context);
  const keyOf = ({ lateness, excess, evaluation }: Candidate) => [
    lateness,
    excess,
    evaluation.cost,
  ];
  let best: Candidate | undefined;
  for (const approach of APPROACHES) {
    const built = await build(workload, workshop, approach, context, checkClock);
    if (!(built instanceof CheckError) && (!best || compareKeys(keyOf(built), keyOf(best)) < 0))
      best = built;
    if (best?.lateness === 0) break;
  }
  const last = best ?? (await build(workload, workshop, { mayOverrun: true }, context, checkClock));
  if (last instanceof CheckError) throw last;
  return last;
}

async function build(
  workload: Workload,
  workshop: Workshop,
  approach: Approach,
  context: Context<CrusadeOptions>,
  checkClock: () => void,
): Promise<Candidate | CheckError> {
  const { reconfigure, preempt, clusterSize, meanPorts, scheduler: name } = context.options;
  const clustering = new Clustering(workload, {
    size: approach.isUnclustered ? 1 : clusterSize,
    meanPorts,
  });
  const plan = new Plan(workload, clustering);
  const guesses = workload.problem.edges.map((_, edge) =>
    approach.isHopeful || clustering.isInner(edge)
      ? 0
      : Math.min(...workload.transferTimes(edge, meanPorts)),
  );
  const own =
    name === undefined
      ? new PriorityScheduler(plan, guesses, preempt && !approach.mayOverrun)
      : undefined;
  if (own) own.slots.isRepeatable = !approach.mayOverrun;
  const scheduler = own ?? (await new PassScheduler(plan, guesses, context.pass(name!)).begin());
  const allocator = new Allocator(
    plan,
    scheduler,
    own && reconfigure ? compatibility(workload.application) : () => false,
  );
  const homeless = await allocator.run(checkClock);
  context.count('clusters', clustering.clusters.length);
  context.count('trials', allocator.trials);
  if (homeless) return refuseCluster(plan, homeless);
  if (own && reconfigure) {
    const merging = new Merging(plan, own);
    merging.run(checkClock);
    context.count('merged', merging.merged);
    context.count('fused', merging.fused);
  }
  return complete(plan, scheduler, workshop);
}

/** Either graph's word is enough. */
function compatibility({ graphs }: Application): (first: number, second: number) => boolean {
  const named = graphs.map(({ compatible }) => new Set(compatible));
  return (first, second) =>
    named[first].has(graphs[second].name) || named[second].has(graphs[first].name);
}

/** Shares the interfaces, adds the spares, and has the judge look at the whole. */
async function complete(
  plan: Plan,
  scheduler: InnerScheduler,
  workshop: Workshop,
): Promise<Candidate> {
  reviewLoaders(plan);
  const names = nameParts(plan);
  const architecture = architectureOf(plan, names);
  const implementation = await scheduler.finish(names);
  chainDevices(plan, architecture.processors, implementation.reboots ?? []);
  for (const { type, members, spares } of planSpares(plan).modules) {
    const processors = architecture.processors.filter((_, at) => members.has(plan.parts[at]));
    for (const processor of processors) processor.module = plan.workload.types[type].name;
    processors[0].spares = spares;
  }
  return workshop.assess(architecture, implementation, 'crusade')!;
}
