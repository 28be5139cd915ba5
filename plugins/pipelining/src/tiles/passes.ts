/**
 * After Chiu, Shih and Hung, "Pipeline Schedule Synthesis for Real-Time Streaming Tasks with
 * Inter/Intra-instance Precedence Constraints".
 */
import { isLibrary } from '@cosyra/architecture';
import { CheckError, definePass, InputError, RANDOM } from '@cosyra/core';
import type { Context, Pass, PassDeclaration } from '@cosyra/core';
import {
  isLater,
  judgeSchedules,
  tidyAmount,
  type Design,
  type ScheduleEvaluation,
} from '@cosyra/ir';
import { writeCsv } from '@cosyra/page';
import { FastRandom, sum } from '@cosyra/solvers';
import { coverFrame } from './frame';
import { reportFrames } from './frame-report';
import { dependentBox } from './region';
import { TileSearch, type Freedom } from './searches';
import { readStream, stageLengthOf, type Stream } from './streams';
import type { Table } from './table';
import { MOST_TASKS, unfold, type Solution } from './unfold';

interface TileMethod<Options> extends Pick<PassDeclaration, 'name' | 'summary'> {
  freedom: Freedom;
  options?: Record<string, object>;
  solve(search: TileSearch, context: Context<Options>): Solution;
}

const MOST_BLOCKS_IN_BOX = 512;

const FRAME = {
  type: 'string',
  pattern: '^[1-9][0-9]*(x[1-9][0-9]*)*$',
  description:
    'Schedules whole frames of this many blocks, such as 22x18, in place of one endless strip.',
};

function defineTiler<Options>({
  solve,
  freedom,
  options,
  ...declaration
}: TileMethod<Options>): Pass<Options & { frame?: string }> {
  return definePass<Options & { frame?: string }>({
    ...declaration,
    options: { type: 'object', properties: { ...options, frame: FRAME } },
    needs: ['application', 'platform'],
    provides: ['application', 'platform', 'implementations'],
    honours: [
      'several-graphs',
      'costs-per-type',
      'periods',
      'iteration-distances',
      'unlike-processors',
      'hardware-processors',
      'contention',
      'instant-links',
    ],
    run(design, context) {
      const library = design.platform!;
      if (!isLibrary(library))
        throw new InputError(
          "tile piecing chooses its processors; give a library, with a 'limit' on each type",
          library.processors[0].location,
        );
      const length = stageLengthOf(design.application!);
      const sizes = context.options.frame?.split('x').map(Number);
      const streams = design.application!.graphs.map((graph) =>
        readStream(graph, library, length, sizes?.length),
      );
      streams.forEach(demandNear);
      if (sizes) demandFrame(streams, sizes);
      const search = new TileSearch(streams, length);
      const { table, tilings } = solve(search, context);
      demandStock(design, table);
      const frames =
        sizes &&
        tilings.map((tiling, at) => {
          const cells = table.cells[at];
          return coverFrame(
            streams[at],
            cells,
            [tiling, ...search.alternatives(at, cells, freedom)],
            sizes,
          );
        });
      unfold(design, streams, { table, tilings: frames ?? tilings }, length, Boolean(frames));
      const [evaluation] = judgeSchedules(design).evaluations;
      if (!evaluation) return;
      report(evaluation, streams, table, length, context);
      if (frames) reportFrames(streams, frames, evaluation, length, context);
    },
  });
}

const effort = (usual: number, description: string) => ({
  iterations: { type: 'integer', minimum: 0, default: usual, description },
});

export const tilePiecing = defineTiler({
  name: 'tile-piecing',
  summary:
    "Chiu, Shih and Hung's pipeline for blocks that need their neighbours: other blocks fill the stalls.",
  freedom: 'direction',
  solve: (search) => search.byPiecing(),
});

export const greedyTiles = defineTiler({
  name: 'greedy-tiles',
  summary: "Tile piecing's greedy baseline: schedules from the first block outwards.",
  freedom: 'none',
  solve: (search) => search.greedily(),
});

export const annealTiles = defineTiler<{ iterations: number }>({
  name: 'anneal-tiles',
  summary:
    'Anneals the allocation table, the regions and the order of blocks, for throughput and utilisation.',
  freedom: 'all',
  options: effort(2000, 'The moves to try.'),
  solve: (search, context) =>
    search.byAnnealing(
      context.options.iterations,
      new FastRandom(context.service(RANDOM).integer(0, 2 ** 32 - 1)),
    ),
});

export const exhaustiveTiles = defineTiler<{ iterations: number }>({
  name: 'exhaustive-tiles',
  summary: 'Tries every allocation table with every region, for throughput and utilisation.',
  freedom: 'all',
  options: effort(10_000, "The most steps. The metric 'exhausted' tells whether they were enough."),
  solve(search, context) {
    const solution = search.exhaustively(context.options.iterations);
    context.metric('exhausted', Number(solution.isComplete));
    return solution;
  },
});

function demandNear(stream: Stream): void {
  const box = dependentBox(stream);
  if (box.reduce((all, size) => all * size) <= MOST_BLOCKS_IN_BOX) return;
  throw new InputError(
    `a block of graph '${stream.graph.name}' needs a region of ${box.join('x')} blocks, but the most is ${MOST_BLOCKS_IN_BOX}; shorten the offsets`,
    stream.graph.location,
  );
}

function demandFrame(streams: Stream[], sizes: number[]): void {
  const deep = streams.find(({ skews }) => skews.length > sizes.length);
  if (deep)
    throw new InputError(
      `the offsets of graph '${deep.graph.name}' have ${deep.skews.length} axes, so 'frame' needs as many sizes, as in ${deep.skews.map(() => 16).join('x')}`,
      deep.graph.location,
    );
  const pieces = sum(streams.map(({ pieces }) => pieces.length));
  if (sizes.reduce((all, size) => all * size, pieces) > MOST_TASKS)
    throw new InputError(
      `a frame of ${sizes.join('x')} blocks has over ${MOST_TASKS} runs; give one of at most ${Math.floor(MOST_TASKS / pieces)} blocks`,
      streams[0].graph.location,
    );
}

function demandStock({ platform }: Design, { columns }: Table): void {
  platform!.processorTypes.forEach(({ name, limit = Infinity, location }, type) => {
    const count = columns.filter((column) => column.type === type).length;
    if (count > limit)
      throw new CheckError(
        `the periods take ${count} of '${name}', but its limit is ${limit}; raise that, or lengthen them`,
        location,
      );
  });
}

/** Rates come from the runs that the judge has accepted. */
function report(
  { tasks, period, platform }: ScheduleEvaluation,
  streams: Stream[],
  { cells }: Table,
  length: number,
  context: Context<unknown>,
): void {
  const rates = streams.map(
    ({ graph, pieces }) =>
      tasks.filter((run) => run.graph.name === graph.name).length / pieces.length / period!,
  );
  const busy = sum(tasks.map(({ start, end }) => end - start));
  context.metric('stageLength', length);
  context.metric('repeatStages', period! / length);
  context.metric(
    'steadyUtilisation',
    Number((busy / (period! * platform.processors.length)).toFixed(4)),
  );
  context.metric('throughput', tidyAmount(sum(rates)));
  const slow = streams.filter(({ throughput }, at) => isLater(throughput / rates[at], 1));
  context.metric('throughputMisses', slow.length);
  for (const stream of slow) {
    const { graph, throughput } = stream;
    context.warn(
      `graph '${graph.name}' needs a throughput of ${tidyAmount(throughput)}, but gets ${tidyAmount(rates[streams.indexOf(stream)])}`,
      graph.location,
    );
  }
  const rows = streams.flatMap(({ graph, pieces }, at) =>
    pieces.map(({ name, time }, piece) => {
      const { column, row } = cells[at][piece];
      return [graph.name, name, platform.processors[column].name, row + 1, time];
    }),
  );
  context.writeFile(
    'allocation.csv',
    writeCsv(['graph', 'subtask', 'processor', 'row', 'time'], rows),
  );
}
