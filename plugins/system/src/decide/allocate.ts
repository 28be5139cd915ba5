/** Turns a partition into a task graph and the tiles to schedule it on. */
import { CheckError, PROCESSOR_MODEL, type Context, type Design } from '@cosyra/core';
import type { TargetOptions } from '@cosyra/firmware';
import { scaleOf } from '@cosyra/ir';
import type {
  Application,
  Chip,
  DesignPoint,
  LinkType,
  Partitioning,
  PartitionNode,
  Platform,
  ProcessorType,
  Stream,
  TaskCost,
} from '@cosyra/ir';
import { CREDIT_WORDS, isRepeated, packetWords } from '../firing/layout';
import { shareTiles, TILE_KINDS } from './tiles';

export interface AllocateOptions extends Omit<TargetOptions, 'synthesis'> {
  network: Chip['network'];
  spread: boolean;
}

export const UNITS = { time: 'cycles', volume: 'words', energy: 'pJ' } as const;

/** For a packet to cross the network and wake a processor, beside a cycle for each word. */
export const MESSAGE_LATENCY = 12;

/** How often the partitioner is asked again, each time for a period that is shorter by this factor. */
const RETRIES = 8;
const TIGHTENING = 0.93;

export async function allocateTiles(
  design: Design,
  context: Context<AllocateOptions>,
): Promise<void> {
  const [stream, partition] = [design.stream!, design.partition!];
  await fitPeriod(design, context);
  const { hardware } = partition.decision!;
  const processor = processorType(context);
  const types = { processor, accelerator: acceleratorType(processor) };
  const { counts, binding } = shareTiles(partition, context.options.spread);
  const kinds = TILE_KINDS.filter((kind) => counts[kind] > 0);
  design.platform = {
    units: UNITS,
    processorTypes: kinds.map((kind) => ({ ...types[kind], limit: counts[kind] })),
    processors: kinds.flatMap((type) =>
      Array.from({ length: counts[type] }, (_, at) => ({ name: `${type}${at}`, type })),
    ),
    ...fabricOf(context.options.network),
  };
  design.application = applicationOf(stream, partition, (node): Record<string, TaskCost> =>
    Object.hasOwn(hardware, node.name)
      ? { accelerator: costAtLevels(node.points[hardware[node.name]], types.accelerator) }
      : { processor: costAtLevels(node, processor) },
  );
  for (const task of design.application.graphs[0].tasks)
    if (binding) task.processor = binding.get(task.name)!;
}

/** Each kernel is a voltage island of its own, on a whole fraction of the clock. */
export function acceleratorType(processor: ProcessorType): ProcessorType {
  const levels = processor.levels?.filter((_, level) =>
    Number.isInteger(1 / scaleOf(processor, level).speed),
  );
  return { name: 'accelerator', ...(levels && { levels }) };
}

export function processorType(context: Context<Omit<TargetOptions, 'synthesis'>>): ProcessorType {
  const { clock, processorClock = clock } = context.options;
  const { energy, levels, levelSwitch = 0 } = context.service(PROCESSOR_MODEL);
  const type = { name: 'processor', idlePower: ((energy?.asleep ?? 0) * clock) / processorClock };
  if (!levels) return type;
  // A switch runs at the level that it leaves, which may be the slowest.
  const slowest = scaleOf({ ...type, levels }, levels.length - 1).speed;
  const switchTime = (levelSwitch * processorClock) / clock / slowest;
  return { ...type, levels, switchTime, switchEnergy: levelSwitch * (energy?.active ?? 0) };
}

/** The network keeps its pace at every level. */
export function costAtLevels(
  { time, energy = 0, waiting = 0 }: Omit<DesignPoint, 'area'>,
  type: ProcessorType,
): TaskCost {
  const levels = (type.levels ?? []).slice(1).map(({ name }, at) => {
    const scale = scaleOf(type, at + 1);
    return [
      name,
      { time: Math.ceil((time - waiting) / scale.speed + waiting), energy: energy * scale.energy },
    ] as const;
  });
  return { time, energy, ...(levels.length > 0 && { levels: Object.fromEntries(levels) }) };
}

export function applicationOf(
  stream: Stream,
  { nodes }: Partitioning,
  costsOf: (node: PartitionNode) => Record<string, TaskCost>,
): Application {
  const tasks = nodes.map((node) => ({
    name: node.name,
    costs: costsOf(node),
    ...(node.location && { location: node.location }),
  }));
  const edges = stream.channels.filter(isRepeated).map((channel) => ({
    ...{
      from: channel.from!,
      to: channel.to!,
      volume: packetWords(stream, channel) + CREDIT_WORDS,
    },
    ...(channel.distance && { distance: channel.distance }),
  }));
  return {
    units: UNITS,
    graphs: [{ name: stream.host.program.top, pipelined: true, tasks, edges }],
  };
}

/** The mesh counts as ideal, since the tiles have no places yet. */
export function fabricOf(network: Chip['network']): Pick<Platform, 'linkTypes' | 'links'> {
  const type: LinkType =
    network === 'bus'
      ? { name: 'bus', kind: 'bus' }
      : { name: 'mesh', kind: 'ideal', latency: MESSAGE_LATENCY };
  return { linkTypes: [type], links: [{ name: 'network', type: type.name }] };
}

/** A partitioner takes work to spread evenly. Where whole tasks do not, it is asked for a shorter period. */
async function fitPeriod(design: Design, context: Context<unknown>): Promise<void> {
  const partition = design.partition!;
  const { limits, decision } = partition;
  if (limits?.period === undefined) return;
  for (
    let tries = 1;
    tries <= RETRIES && shareTiles(partition, false).period > limits.period;
    tries++
  ) {
    const trial = {
      ...partition,
      limits: { ...limits, period: limits.period * TIGHTENING ** tries },
    };
    const last =
      tries === RETRIES ||
      !(await succeeds(context.pass(decision!.method).run({ ...design, partition: trial })));
    if (last) {
      Object.assign(trial, { objective: 'period', limits });
      await context.pass(decision!.method).run({ ...design, partition: trial });
    }
    partition.decision = { method: decision!.method, hardware: trial.decision!.hardware };
    context.count('repartitioned');
    if (last) return;
  }
}

async function succeeds(run: unknown): Promise<boolean> {
  try {
    await run;
    return true;
  } catch (error) {
    if (error instanceof CheckError) return false;
    throw error;
  }
}
