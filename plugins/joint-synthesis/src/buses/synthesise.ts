/** The paper's second and third steps: place the cores, choose and route the buses, and schedule at their real speeds. */
import { compareKeys, Workshop, type Candidate } from '@cosyra/architecture';
import {
  CheckError,
  definePass,
  InputError,
  RANDOM,
  WIRE_DELAY,
  type Context,
  type Design,
} from '@cosyra/core';
import { judgeSchedules, tidyAmount } from '@cosyra/ir';
import type { Application, Platform, ScheduleEvaluation, TaskEdge } from '@cosyra/ir';
import { FastRandom, sum } from '@cosyra/solvers';
import { BusCandidates, WEIGHT_SETS, type Bus, type BusWeights, type Chip } from './candidates';
import {
  coreGraph,
  layerCoreGraphs,
  type CoreLink,
  type Exchange,
  type Layering,
} from './core-graph';
import { CHIP_FEATURES, LINK_SPEEDS, wiringOf, type LinkSpeed } from './partition';
import { placeCores } from './place';
import { Channels } from './route';
import { primaryStructures, selectBuses, synthesisTable } from './select';
import { bandwidthOf } from './wire-delay';

interface BusOptions extends Layering {
  goal: keyof typeof WEIGHT_SETS;
  weights: Partial<BusWeights>;
  mostCores: number;
  anneal: boolean;
  packetSize?: number;
  scheduler: string;
}

/** An edge is cut into no more packets than this; larger ones are used instead. */
const MOST_PACKETS = 64;

export const synthesiseBuses = definePass<BusOptions>({
  name: 'synthesise-buses',
  summary:
    "Places the cores, builds and routes buses for a schedule's transfers, and schedules again at their speeds.",
  needs: ['application', 'platform', 'implementations'],
  provides: ['platform', 'implementations'],
  honours: CHIP_FEATURES,
  options: {
    type: 'object',
    properties: {
      goal: {
        type: 'string',
        enum: Object.keys(WEIGHT_SETS),
        default: 'simple',
        description: 'The set of weights: few and short buses, or few conflicts.',
      },
      weights: {
        type: 'object',
        properties: Object.fromEntries(
          Object.keys(WEIGHT_SETS.simple).map((name) => [name, { type: 'number', minimum: 0 }]),
        ),
        additionalProperties: false,
        default: {},
        description: "In place of the goal's: length, count, redundancy, conflict, loss and speed.",
      },
      mostCores: { type: 'integer', minimum: 2, default: 8, description: 'The most on one bus.' },
      anneal: {
        type: 'boolean',
        default: false,
        description: 'Anneals the choice of buses even where all choices could be listed.',
      },
      directed: {
        type: 'boolean',
        default: false,
        description: 'Gives the two directions between cores different buses.',
      },
      classes: {
        type: 'array',
        items: { type: 'number', minimum: 0 },
        default: [],
        description: 'The loads at which a further class of buses begins.',
      },
      channelLoad: {
        type: 'number',
        minimum: 1e-9,
        description: 'A link with more load is split into parallel channels.',
      },
      packetSize: {
        type: 'number',
        minimum: 1e-9,
        description: 'Cuts transfers into packets of this volume, which may interleave on a bus.',
      },
      scheduler: {
        type: 'string',
        default: 'anneal-latency',
        description: 'The pass that schedules on the buses, with the partition frozen.',
      },
    },
  },
  async run(design, context) {
    const { goal, weights, mostCores } = context.options;
    const [planned] = judgeSchedules(design).evaluations;
    const exchanges = exchangesOf(planned);
    const chip = layOut(design, coreGraph(exchanges), context);
    const layers = layerCoreGraphs(exchanges, context.options).map((links) => ({
      links,
      candidates: new BusCandidates(links, chip),
    }));
    const random = new FastRandom(context.service(RANDOM).integer(0, 2 ** 32 - 1));
    const choose = (chosen: BusWeights, most: number) =>
      layers.flatMap(({ links, candidates }) => {
        const table = synthesisTable(primaryStructures(links, most), links.length);
        const { buses, isExhaustive } = selectBuses(
          table,
          (each) => candidates.costOf(each, chosen),
          random,
          context.options.anneal,
        );
        if (!isExhaustive) context.count('annealed');
        return buses.map((structure) => candidates.busOf(structure));
      });

    // Buses that miss a deadline give way to faster ones, and at last to one for each link.
    const attempts: [BusWeights, number][] = [
      [{ ...WEIGHT_SETS[goal], ...weights }, mostCores],
      [WEIGHT_SETS.fast, mostCores],
      [WEIGHT_SETS.fast, 2],
    ];
    let best: Rescheduled | undefined;
    for (const attempt of attempts) {
      const next = await reschedule(design, planned, chip, choose(...attempt), context);
      if (!best || compareKeys([next.result.lateness], [best.result.lateness]) < 0) best = next;
      if (best.result.lateness === 0) break;
    }
    const { application, platform, result, buses } = best!;
    Object.assign(design, { application, platform, implementations: [result.implementation] });
    reportChoice(buses, planned, context);
  },
});

function exchangesOf({ transfers, platform }: ScheduleEvaluation): Exchange[] {
  const numbers = new Map(platform.processors.map(({ name }, core) => [name, core]));
  return transfers.map(({ sender, receiver, edge, start, end }) => ({
    from: numbers.get(sender.resource)!,
    to: numbers.get(receiver.resource)!,
    volume: edge.volume!,
    edge,
    start,
    end,
  }));
}

/** Processors without a size, such as the units within an ASIC, are not placed. */
function layOut(
  { platform, annotations }: Design,
  links: CoreLink[],
  context: Context<BusOptions>,
): Chip {
  const { processors, processorTypes } = platform!;
  const process = wiringOf(platform!);
  const sizes = new Map<number, { width: number; height: number }>();
  processors.forEach((processor, core) => {
    const { name, width, height, location } = processorTypes.find(
      (type) => type.name === processor.type,
    )!;
    if (width && height) sizes.set(core, { width, height });
    else if (links.some(({ cores }) => cores.includes(core)))
      throw new InputError(
        `'${processor.name}' is on a bus, so its type '${name}' needs a 'width' and a 'height'`,
        location,
      );
  });
  const places = placeCores(sizes, links);
  const speeds = (annotations[LINK_SPEEDS] ?? []) as LinkSpeed[];
  const model = context.service(WIRE_DELAY);
  return {
    places,
    channels: new Channels(places),
    bandwidthOf: (length, cores) => bandwidthOf(model, process, length, cores),
    demandOf: ({ cores }) =>
      speeds.find((speed) => cores.every((core) => speed.cores.includes(processors[core].name)))
        ?.bandwidth ?? 0,
  };
}

interface Rescheduled {
  buses: Bus[];
  application: Application;
  platform: Platform;
  result: Candidate;
}

async function reschedule(
  design: Design,
  planned: ScheduleEvaluation,
  chip: Chip,
  buses: Bus[],
  context: Context<BusOptions>,
): Promise<Rescheduled> {
  const { scheduler, packetSize } = context.options;
  const platform = buildPlatform(design.platform!, chip, buses);
  const homes = new Map(planned.tasks.map(({ task, resource }) => [task, resource]));
  const carriers = new Map(
    buses.flatMap(({ links }, bus) =>
      links.flatMap(({ exchanges }) =>
        exchanges.map(({ edge }) => [edge, platform.links[bus].name] as const),
      ),
    ),
  );
  const rewrite = (isFrozen: boolean): Application => ({
    ...design.application!,
    graphs: design.application!.graphs.map((graph) => ({
      ...graph,
      tasks: graph.tasks.map((task) => (isFrozen ? { ...task, processor: homes.get(task) } : task)),
      edges: graph.edges.flatMap((edge) =>
        carriers.has(edge)
          ? packetsOf(isFrozen ? { ...edge, link: carriers.get(edge) } : edge, packetSize)
          : edge,
      ),
    })),
  });
  // Once every task has its processor, a unit is a processor like any other, which more passes can schedule.
  const plain = {
    ...platform,
    processorTypes: platform.processorTypes.map(({ operations: _, ...type }) => type),
  };
  const result = await new Workshop(
    { ...design, application: rewrite(true), platform: plain },
    context,
  ).schedule(plain, context.pass(scheduler));
  if (!result)
    throw new CheckError(
      `the pass "${scheduler}" found no schedule on the buses`,
      design.application!.graphs[0].location,
    );
  return { buses, application: rewrite(false), platform, result };
}

function packetsOf(edge: TaskEdge, size = Infinity): TaskEdge[] {
  const volume = edge.volume!;
  if (volume <= size) return [edge];
  const step = size * Math.ceil(volume / size / MOST_PACKETS);
  const volumes = Array.from({ length: Math.ceil(volume / step) }, (_, packet) =>
    Math.min(step, volume - packet * step),
  );
  return volumes.filter((each) => each > 0).map((each) => ({ ...edge, volume: each }));
}

/** Each bus is of a type of its own, which holds its speed. */
function buildPlatform(platform: Platform, { places }: Chip, buses: Bus[]): Platform {
  const { processors, linkTypes } = platform;
  const { syncTime } = wiringOf(platform);
  const taken = new Set(processors.map(({ name }) => name));
  const names = buses.map((_, bus) =>
    taken.has(`bus${bus + 1}`) ? `bus #${bus + 1}` : `bus${bus + 1}`,
  );
  return {
    ...platform,
    processors: processors.map(({ place: _, ...processor }, core) => ({
      ...processor,
      ...(places.has(core) && { place: places.get(core) }),
    })),
    linkTypes: [
      ...linkTypes.filter(({ name }) => !names.includes(name)),
      ...buses.map(({ bandwidth }, bus) => ({
        name: names[bus],
        kind: 'bus' as const,
        bandwidth,
        ...(syncTime && { syncTime }),
      })),
    ],
    links: buses.map(({ cores, wires }, bus) => ({
      name: names[bus],
      type: names[bus],
      connects: cores.map((core) => processors[core].name),
      wires,
    })),
  };
}

/** Conflict and loss are those of the judged schedule before the buses, since the one after them has none. */
function reportChoice(
  buses: Bus[],
  { transfers, platform, makespan }: ScheduleEvaluation,
  context: Context<BusOptions>,
): void {
  const share = (part: number, whole: number) => tidyAmount(whole && part / whole);
  context.metric('plannedLatency', makespan);
  context.metric(
    'conflict',
    share(
      sum(buses.map(({ conflict }) => conflict)),
      sum(transfers.map(({ start, end }) => end - start)),
    ),
  );
  context.metric(
    'maxLoss',
    share(
      Math.max(0, ...buses.map(({ loss }) => loss)),
      sum(transfers.map(({ edge }) => edge.volume!)),
    ),
  );
  const slow = buses
    .flatMap(({ slowLinks }) => slowLinks)
    .map(({ cores }) => cores.map((core) => `'${platform.processors[core].name}'`).join(' and '));
  context.metric('slowLinks', slow.length);
  if (slow.length === 0) return;
  const more = slow.length > 1 ? `, and ${slow.length - 1} more` : '';
  context.warn(
    `the layout gives less speed than was planned between ${slow[0]}${more}; the final schedule has the real speeds`,
  );
}
