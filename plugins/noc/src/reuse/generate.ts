/** Seeded reuse graphs of image filters, whose counts follow from the sizes that are drawn. */
import { definePass, RANDOM, type Random } from '@cosyra/core';
import type { ReuseGraph } from '@cosyra/ir';

interface ReuseOptions {
  processors: number;
  frames: number;
  tables: number;
  bytes: number;
  offChip: boolean;
}

/** The pixels that one processor computes. */
interface Band {
  rows: number;
  columns: number;
}

const count = (value: number, minimum: number, description: string, maximum = 64): object => ({
  type: 'integer',
  minimum,
  maximum,
  default: value,
  description,
});

export const generateReuse = definePass<ReuseOptions>({
  name: 'generate-reuse',
  summary:
    'Makes the reuse graph of a random image filter, of which each processor computes a band of rows.',
  provides: ['reuse'],
  invalidates: ['traffic', 'placements'],
  options: {
    type: 'object',
    properties: {
      processors: count(4, 1, 'How many.'),
      frames: count(2, 0, 'Inputs, each read through a sliding window of 1 to 5 by 1 to 5.'),
      tables: count(1, 0, 'Of 256 bytes to 32 KB; each is read once for a pixel.'),
      bytes: count(800_000, 1, 'The size of the main memory.', 2 ** 32),
      offChip: {
        type: 'boolean',
        default: false,
        description: 'Whether the main memory is off the chip.',
      },
    },
  },
  run(design, { options, service }) {
    const random = service(RANDOM);
    const band = {
      rows: Math.ceil(random.integer(144, 480) / options.processors),
      columns: random.integer(176, 640),
    };
    const processors = Array.from({ length: options.processors }, (_, at) => `P${at}`);
    const graph: ReuseGraph = {
      memory: { bytes: options.bytes, place: options.offChip ? 'off-chip' : 'on-chip' },
      processors,
      buffers: [],
      accesses: processors.map((processor) => ({ processor, writes: band.rows * band.columns })),
    };
    for (let at = 0; at < options.frames; at++) addFrame(graph, `frame${at}`, band, random);
    for (let at = 0; at < options.tables; at++) addTable(graph, `table${at}`, band, random);
    design.reuse = graph;
  },
});

/** A buffer of lines fetches each pixel once, and a window fetches it once for each row. */
function addFrame(graph: ReuseGraph, name: string, { rows, columns }: Band, random: Random): void {
  const [height, width] = [random.integer(1, 5), random.integer(1, 5)];
  const lineBytes = columns + width - 1;
  for (const processor of graph.processors) {
    const [lines, window] = ['lines', 'window'].map((level) => `${name}.${level}.${processor}`);
    graph.buffers.push(
      {
        name: lines,
        group: `${name}.lines`,
        bytes: height * lineBytes,
        reads: (rows + height - 1) * lineBytes,
      },
      {
        name: window,
        group: `${name}.window`,
        source: lines,
        bytes: height * width,
        reads: rows * height * lineBytes,
      },
    );
    graph.accesses.push({ processor, source: window, reads: rows * columns * height * width });
  }
}

/** A table can have one copy for all processors, and one for each. */
function addTable(graph: ReuseGraph, name: string, { rows, columns }: Band, random: Random): void {
  const bytes = 2 ** random.integer(8, 15);
  const shared = `${name}.all`;
  graph.buffers.push({ name: shared, bytes, reads: bytes });
  for (const processor of graph.processors) {
    const own = `${name}.own.${processor}`;
    graph.buffers.push({ name: own, group: `${name}.own`, source: shared, bytes, reads: bytes });
    graph.accesses.push({ processor, source: own, reads: rows * columns });
  }
}
