/** What the cores send in one simulation. */
import { InputError, type Random } from '@cosyra/core';
import type { NumberedTraffic } from '@cosyra/ir';
import type { SwitchOptions } from './settings';

export interface Message {
  from: number;
  to: number;
  flits: number;
  /** When it is ready to leave; if absent, once the message before it is delivered. */
  release?: number;
}

export const PROCESSES = ['periodic', 'random', 'bursty'] as const;
export const TARGETS = ['flows', 'uniform', 'hot-spot'] as const;

export interface StatisticalOptions {
  process: (typeof PROCESSES)[number];
  targets: (typeof TARGETS)[number];
  /** Flits for each core and unit of time. */
  load: number;
  flits: number;
}

export interface WorkloadOptions extends Omit<StatisticalOptions, 'process'> {
  process: StatisticalOptions['process'] | 'traces';
}

export const TARGETS_OPTION = {
  type: 'string',
  enum: TARGETS,
  default: 'flows',
  description:
    "Where packets go: as the flows' volumes say, anywhere, or one in five to the first core.",
};

export const WORKLOAD_OPTIONS = {
  process: {
    type: 'string',
    enum: ['traces', ...PROCESSES],
    default: 'traces',
    description: 'What sends: the traces, or a statistical process.',
  },
  targets: TARGETS_OPTION,
  load: {
    type: 'number',
    exclusiveMinimum: 0,
    default: 0.05,
    description: 'Of a statistical process, in flits for each core and unit of time.',
  },
  flits: {
    type: 'integer',
    minimum: 1,
    maximum: 1e8,
    default: 2000,
    description: 'About how many to send, unless the input has traces.',
  },
};

const HOT_SPOT_SHARE = 0.2;
const BURST_PACKETS = 8;
/** Traces that are made from flows visit each flow this often. */
const ROUNDS = 4;
const MOST_FLITS = 1e9;

export function workloadOf(
  traffic: NumberedTraffic,
  options: WorkloadOptions & SwitchOptions,
  random: Random,
): Message[] {
  const { process } = options;
  if (process !== 'traces') return statisticalWorkload(traffic, { ...options, process }, random);
  const traces = traffic.traffic.applications.flatMap(({ name, traces = [] }) =>
    traces.map(({ transfers }) =>
      transfers.map(({ from, to, bytes }) => ({
        from: traffic.coreNumber(name, from),
        to: traffic.coreNumber(name, to),
        flits: Math.max(1, Math.ceil(bytes / options.flitBytes)),
      })),
    ),
  );
  const messages = (traces.length > 0 ? traces : tracesOfFlows(traffic, options.flits)).flatMap(
    (trace) => trace.map((message, at) => (at === 0 ? { ...message, release: 0 } : message)),
  );
  if (messages.reduce((sum, { flits }) => sum + flits, 0) > MOST_FLITS)
    throw new InputError(`the traces hold more than ${MOST_FLITS} flits; raise 'flitBytes'`);
  return messages;
}

/** Each core sends its flows in turn, in proportion to their volumes. */
function tracesOfFlows({ cores, flows }: NumberedTraffic, total: number): Message[][] {
  const scale = total / ROUNDS / flows.reduce((sum, { volume }) => sum + volume, 0);
  const rounds = cores.map((): Message[] => []);
  for (const { from, to, volume } of flows)
    if (volume > 0) rounds[from].push({ from, to, flits: Math.ceil(volume * scale) });
  return rounds.map((round) => new Array<Message[]>(ROUNDS).fill(round).flat());
}

/** Packets of the full size, in the order of their release. */
export function statisticalWorkload(
  traffic: NumberedTraffic,
  options: StatisticalOptions & SwitchOptions,
  random: Random,
): Message[] {
  const { process, load, flits, packetFlits } = options;
  const duration = flits / (load * traffic.cores.length);
  const burst = process === 'bursty' ? BURST_PACKETS : 1;
  const messages: Message[] = [];
  for (const { from, share, pick } of sourcesOf(traffic, options.targets, random)) {
    const period = (burst * duration * packetFlits) / (flits * share);
    const gap = (): number =>
      process === 'periodic' ? period : -period * Math.log(1 - random.fraction());
    for (
      let release = process === 'periodic' ? period * random.fraction() : gap();
      release < duration;
      release += gap()
    ) {
      for (let packet = 0; packet < burst; packet++)
        messages.push({ from, to: pick(), flits: packetFlits, release });
    }
  }
  return messages.sort((left, right) => left.release! - right.release!);
}

function sourcesOf(
  { cores, flows }: NumberedTraffic,
  targets: StatisticalOptions['targets'],
  random: Random,
): { from: number; share: number; pick(): number }[] {
  if (targets === 'flows') {
    const total = flows.reduce((sum, { volume }) => sum + volume, 0);
    return flows
      .filter(({ volume }) => volume > 0)
      .map(({ from, to, volume }) => ({ from, share: volume / total, pick: () => to }));
  }
  return (cores.length > 1 ? cores : []).map((_, from) => ({
    from,
    share: 1 / cores.length,
    pick: () =>
      targets === 'hot-spot' && from > 0 && random.fraction() < HOT_SPOT_SHARE
        ? 0
        : (from + random.integer(1, cores.length - 1)) % cores.length,
  }));
}
