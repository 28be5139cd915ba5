/** Tilings in the shared model: a task for each piece of each block, in one modulo schedule. */
import { InputError } from '@cosyra/core';
import { costOn, type Design, type Task, type TaskEdge, type TaskGraph } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { leastBy, range } from '../range';
import type { Tiling } from './piecing';
import { greatestDivisor, unskew, type Stream } from './streams';
import { offsetsIn, type Table } from './table';

export interface Solution {
  table: Table;
  /** For each stream. */
  tilings: Tiling[];
}

/** How many lengths are tried for the part that repeats. */
const MOST_LENGTHS = 128;
const MOST_FRAMES = 3;
/** A longer one is not worth a greater share of work than this. */
const BUSY_ENOUGH = 0.9;
export const MOST_TASKS = 100_000;

/** The share of its throughput that a stream gets. */
export function supplyOf(
  { throughput }: Stream,
  { region, shift }: Tiling,
  length: number,
): number {
  return region.blocks.length / (shift * length * throughput);
}

/**
 * The stages after which all streams repeat together. Each fits in as many copies as it can, and
 * idles for the rest. It is the shortest that costs no throughput that is needed, and little other.
 */
function commonRepeat(
  streams: Stream[],
  tilings: Tiling[],
  length: number,
  areFrames: boolean,
): number {
  const unit = streams.reduce(
    (all, { height }) => (all / greatestDivisor(all, height)) * height,
    1,
  );
  const first = Math.ceil(Math.max(...tilings.map(({ shift }) => shift)) / unit);
  // A frame is so long that nothing is gained but by room for a whole further one.
  const lengths = areFrames
    ? tilings
        .flatMap(({ shift }) =>
          range(MOST_FRAMES).map((more) => shift * (Math.floor((first * unit) / shift) + more)),
        )
        .map((stages) => Math.max(first, Math.ceil(stages / unit)) * unit)
        .sort((a, b) => a - b)
    : range(MOST_LENGTHS).map((more) => (first + more) * unit);
  return leastBy(lengths, (stages) => {
    const shares = tilings.map(({ shift }) => 1 - (stages % shift) / stages);
    const supplies = tilings.map(
      (tiling, at) => shares[at] * supplyOf(streams[at], tiling, length),
    );
    return (
      -Math.min(1, ...supplies.map((supply) => supply + 1e-12)) -
      1e-3 * Math.min(BUSY_ENOUGH, ...shares)
    );
  })!;
}

/** Replaces the application by its unfolded form. The graphs' period is the longest that keeps every throughput. */
export function unfold(
  design: Design,
  streams: Stream[],
  { table, tilings }: Solution,
  length: number,
  areFrames: boolean,
): void {
  const stages = commonRepeat(streams, tilings, length, areFrames);
  const copies = tilings.map(({ shift }) => Math.floor(stages / shift));
  const counts = tilings.map(({ region }, at) => region.blocks.length * copies[at]);
  if (sum(counts.map((count, at) => count * streams[at].pieces.length)) > MOST_TASKS)
    throw new InputError(
      `the part that repeats has over ${MOST_TASKS} runs; shorten the offsets, or give periods with a smaller common multiple`,
      streams[0].graph.location,
    );
  const period = Math.min(...counts.map((count, at) => count / streams[at].throughput));
  const { processorTypes } = design.platform!;
  const processors = table.columns.map(({ type }, at) => ({
    name: `${processorTypes[type].name}.${table.columns.slice(0, at).filter((other) => other.type === type).length}`,
    type: processorTypes[type].name,
  }));
  const offsets = offsetsIn(streams, table.cells, length)!;
  const typeNames = processorTypes.map(({ name }) => name);
  const graphs = streams.map((stream, at) => ({
    ...unfoldGraph(stream, tilings[at], copies[at], typeNames),
    period,
  }));
  const tasks = graphs.flatMap(({ name: graph, tasks: own }, at) =>
    own.map(({ name }, number) => {
      const { pieces } = streams[at];
      const { length: blocks } = tilings[at].stages;
      const [run, piece] = [Math.floor(number / pieces.length), number % pieces.length];
      const stage =
        tilings[at].stages[run % blocks][piece] + Math.floor(run / blocks) * tilings[at].shift;
      const start = stage * length + offsets[at][piece];
      const processor = processors[table.cells[at][piece].column].name;
      return {
        ...(graphs.length > 1 && { graph }),
        task: name,
        processor,
        start,
        end: start + pieces[piece].time,
      };
    }),
  );
  const { hyperperiod: _, ...application } = design.application!;
  design.application = { ...application, graphs };
  design.platform = { ...design.platform!, processors };
  design.implementations = [{ period: stages * length, tasks }];
}

function unfoldGraph(
  stream: Stream,
  { region }: Tiling,
  copies: number,
  typeNames: string[],
): TaskGraph {
  const { graph, pieces, references, skews } = stream;
  const nameOf = (piece: number, block: number, copy: number) => {
    const place = region.blocks[block].map((value, axis) => value + copy * region.step[axis]);
    return `${pieces[piece].name}[${unskew(place, skews).join(' ')}]`;
  };
  const [tasks, edges]: [Task[], TaskEdge[]] = [[], []];
  for (const copy of range(copies)) {
    region.needs.forEach((needs, block) => {
      pieces.forEach(({ task, type, time }, piece) => {
        const cost = costOn(task, typeNames[type]);
        const power = cost?.power !== undefined && { power: cost.power };
        const energy = cost?.energy !== undefined && {
          energy: cost.energy * (cost.time ? time / cost.time : 1),
        };
        const costs = { [typeNames[type]]: { time, ...power, ...energy } };
        tasks.push({ name: nameOf(piece, block, copy), costs, type: task.name });
      });
      needs.forEach((need, at) => {
        if (!need) return;
        const distance = Math.max(0, Math.ceil((need.copies - copy) / copies));
        edges.push({
          from: nameOf(references[at].from, need.block, copy - need.copies + distance * copies),
          to: nameOf(references[at].to, block, copy),
          ...(distance && { distance }),
        });
      });
    });
  }
  return {
    name: graph.name,
    ...(graph.location && { location: graph.location }),
    pipelined: true,
    tasks,
    edges,
  };
}
