/**
 * After Chiu, Shih and Hung, "Pipeline Schedule Synthesis for Real-Time Streaming Tasks with
 * Inter/Intra-instance Precedence Constraints".
 */
import { isLibrary } from '@cosyra/architecture';
import { CheckError, definePass, InputError, RANDOM } from '@cosyra/core';
import type { Context, Pass, PassDeclaration } from '@cosyra/core';
import { isLater, judgeSchedules, tidyAmount, type Design } from '@cosyra/ir';
import { writeCsv } from '@cosyra/page';
import { FastRandom, sum } from '@cosyra/solvers';
import { dependentBox } from './region';
import { TileSearch } from './searches';
import { readStream, stageLengthOf, type Stream } from './streams';
import type { Table } from './table';
import { unfold, type Solution } from './unfold';

interface TileMethod<Options> extends Pick<PassDeclaration, 'name' | 'summary' | 'options'> {
  solve(search: TileSearch, context: Context<Options>): Solution;
}

const MOST_BLOCKS_IN_BOX = 512;

function defineTiler<Options>({ solve, ...declaration }: TileMethod<Options>): Pass<Options> {
  return definePass<Options>({
    ...declaration,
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
      const streams = design.application!.graphs.map((graph) => readStream(graph, library, length));
      streams.forEach(demandNear);
      const solution = solve(new TileSearch(streams, length), context);
      demandStock(design, solution.table);
      unfold(design, streams, solution, length);
      report(design, streams, solution.table, length, context);
    },
  });
}

const effort = (usual: number, description: string) => ({
  type: 'object',
  properties: { iterations: { type: 'integer', minimum: 0, default: usual, description } },
});

export const tilePiecing = defineTiler({
  name: 'tile-piecing',
  summary:
    "Chiu, Shih and Hung's pipeline for blocks that need their neighbours: other blocks fill the stalls.",
  solve: (search) => search.byPiecing(),
});

export const greedyTiles = defineTiler({
  name: 'greedy-tiles',
  summary: "Tile piecing's greedy baseline: schedules from the first block outwards.",
  solve: (search) => search.greedily(),
});

export const annealTiles = defineTiler<{ iterations: number }>({
  name: 'anneal-tiles',
  summary:
    'Anneals the allocation table, the regions and the order of blocks, for throughput and utilisation.',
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
  design: Design,
  streams: Stream[],
  { cells }: Table,
  length: number,
  context: Context<unknown>,
): void {
  const [evaluation] = judgeSchedules(design).evaluations;
  if (!evaluation) return;
  const { tasks, period, platform } = evaluation;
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
