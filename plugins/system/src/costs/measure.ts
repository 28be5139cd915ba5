/** What each task takes on a processor and as a kernel, messages included. */
import { slowDown } from '@cosyra/bus';
import { PROCESSOR_MODEL, type Context } from '@cosyra/core';
import { areaModelOf, BUS_CYCLES, outputFunctions, type TargetOptions } from '@cosyra/firmware';
import { estimateArea, sumOf, Topology } from '@cosyra/ir';
import type {
  DesignPoint,
  Network,
  Partitioning,
  PartitionNode,
  Stream,
  StreamTask,
} from '@cosyra/ir';
import { compileKernel, compileSoftware } from '../firing/compile';
import { kernelSettings, type Firing } from '../firing/firing';
import { firingWords, isRepeated, layOut, wordsOf, type Layout } from '../firing/layout';
import { replayKernel, replaySoftware, type Replay } from './replay';

export interface MeasureOptions extends TargetOptions {
  spares: number[];
}

/** The processor's instructions to call a firing and its test, and to keep the schedule. */
const SCHEDULE_CYCLES = 12;

/** What a tile's sequencer adds to a firing, beside a cycle for each word that it sends. */
const SEQUENCER_CYCLES = 4;

const SLOWEST = 16;

export async function measureTasks(
  stream: Stream,
  network: Network,
  context: Context<MeasureOptions>,
): Promise<Partitioning> {
  const model = context.service(PROCESSOR_MODEL);
  const { clock, processorClock = clock } = context.options;
  const layout = layOut(
    stream,
    () => 0,
    () => 2,
  );
  const firings: Firing[] = [];
  for (const task of stream.tasks)
    firings.push(await compileSoftware(stream, task, layout, context));
  const replays = replaySoftware(stream, firings, layout, model);
  const { active = 0 } = model.energy ?? {};
  const nodes: PartitionNode[] = [];
  for (const [at, task] of stream.tasks.entries()) {
    const [cycles, waiting] = [
      replays[at].cycles + SCHEDULE_CYCLES,
      replays[at].accesses * BUS_CYCLES,
    ];
    const time = (cycles * processorClock) / clock + waiting;
    const prints = outputFunctions(task.program).has(task.program.top);
    nodes.push({
      ...{ name: task.name, time: Math.ceil(time), waiting: Math.floor(waiting) },
      energy: Math.round((active * time * clock) / processorClock),
      ...(prints
        ? { points: [], side: 'software', because: 'it prints or exits' }
        : { points: await pointsOf(stream, task, layout, replays[at], context) }),
      ...(task.location && { location: task.location }),
    });
  }
  // Both ends pay for a message wherever they are, so no edge costs more for crossing.
  const edges = stream.channels.filter(isRepeated).map((channel) => ({
    from: channel.from!,
    to: channel.to!,
    bits: 32 * wordsOf(stream, channel),
    time: 0,
  }));
  const tiles = sumOf(new Topology(network).room, (room) => Number(room > 0));
  return { objective: 'period', pipeline: { tiles, rings: ringsOf(stream) }, nodes, edges };
}

async function pointsOf(
  stream: Stream,
  task: StreamTask,
  layout: Layout,
  replay: Replay,
  context: Context<MeasureOptions>,
): Promise<DesignPoint[]> {
  const { perTable = 0 } = context.service(PROCESSOR_MODEL).energy ?? {};
  const settings = Object.values(kernelSettings(stream, task, layout));
  const points: DesignPoint[] = [];
  for (const spare of context.options.spares.toSorted((a, b) => a - b)) {
    const kernel = await compileKernel(stream, task, spare, context);
    const waiting = SEQUENCER_CYCLES + firingWords(stream, task.name);
    const time = Math.ceil(replayKernel(kernel, settings, replay)) + waiting;
    // An area limit must hold even if the kernel is later given a slower clock.
    const slowed = slowDown(kernel.hardware.modules[0], SLOWEST);
    const area = estimateArea({ top: slowed.name, modules: [slowed] }, areaModelOf(context));
    if (points.every((other) => time < other.time || area < other.area))
      points.push({
        time,
        area,
        energy: Math.round(perTable * kernel.area * time),
        waiting,
        spare,
      });
  }
  return points;
}

/** For each channel that leads back, the longest chain of tasks that it closes. */
function ringsOf({ tasks, channels }: Stream): string[][] {
  const repeated = channels.filter(isRepeated);
  return repeated
    .filter(({ distance }) => distance)
    .flatMap(({ from: last, to: first }) => {
      const chains = new Map([[first!, [first!]]]);
      for (const { name } of tasks) {
        const before = repeated
          .filter(({ to, distance }) => to === name && !distance)
          .map(({ from }) => chains.get(from!) ?? []);
        const [longest] = before.sort((one, other) => other.length - one.length);
        if (longest?.length) chains.set(name, [...longest, name]);
      }
      return chains.has(last!) ? [chains.get(last!)!] : [];
    });
}
