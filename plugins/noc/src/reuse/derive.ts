/**
 * Derives a reuse graph from affine loop nests. Each loop around a reference offers a buffer that
 * holds what one iteration touches, and fetches only what the iteration before did not. The
 * iterations of each outermost loop are dealt to the processors in equal blocks.
 */
import { definePass, InputError } from '@cosyra/core';
import { bytesPerWord, callsIn, capacityOf, functionNamed, stemOf, NameSupply } from '@cosyra/ir';
import type { ReuseGraph } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { findReferences, type Reference } from './nests';

interface DeriveOptions {
  processors: number;
  localBytes: number;
  offChip: boolean;
  frameTime: number;
}

/** A buffer of so many elements, which asks the level above for so many. */
interface Level {
  depth: number;
  elements: number;
  requests: number;
}

const WORD_BYTES = 4;

export const deriveReuse = definePass<DeriveOptions>({
  name: 'derive-reuse',
  summary:
    "Finds the buffers that a C program's affine loop nests could use, with their sizes and traffic.",
  needs: ['functions', 'memories-split'],
  provides: ['reuse'],
  invalidates: ['traffic', 'placements'],
  options: {
    type: 'object',
    properties: {
      processors: {
        type: 'integer',
        minimum: 1,
        maximum: 64,
        default: 4,
        description: 'Among which each outermost loop is shared out.',
      },
      localBytes: {
        type: 'integer',
        minimum: 0,
        default: 1024,
        description: "An array of up to this size stays in each processor's own memory.",
      },
      offChip: {
        type: 'boolean',
        default: false,
        description: 'Whether the main memory is off the chip.',
      },
      frameTime: {
        type: 'number',
        exclusiveMinimum: 0,
        default: 0.04,
        description: 'The seconds that one run of the program may take.',
      },
    },
  },
  run(design, context) {
    const { processors, localBytes, offChip, frameTime } = context.options;
    const top = functionNamed(design.functions!, design.functions!.top);
    const arrays = design.functions!.memories.filter(
      (memory) => memory.depth * bytesPerWord(memory) > localBytes,
    );
    for (const { callee, location } of callsIn(top))
      context.warn(
        `${callee} is not inlined, so the reuse graph leaves its accesses out`,
        location,
      );
    const references = findReferences(
      top,
      new Map(arrays.map((memory) => [memory.name, memory])),
      (message, location) => context.warn(message, location),
    );
    if (references.length === 0)
      throw new InputError(
        `no counted loop accesses an array of more than ${localBytes} bytes`,
        top.location,
      );
    const graph: ReuseGraph = {
      memory: {
        bytes: sum(arrays.map((memory) => memory.depth * bytesPerWord(memory))),
        place: offChip ? 'off-chip' : 'on-chip',
      },
      ...{
        frameTime,
        processors: Array.from({ length: processors }, (_, at) => `P${at}`),
        buffers: [],
        accesses: [],
      },
    };
    const names = new NameSupply([], '_');
    for (const reference of references)
      addReference(
        graph,
        reference,
        names.fresh(`${stemOf(reference.memory.name)}_${reference.direction}`),
      );
    design.reuse = graph;
  },
});

function addReference(graph: ReuseGraph, reference: Reference, stem: string): void {
  const { memory, direction, trips, strides, offsets, location } = reference;
  const count = graph.processors.length;
  const requestsOf = (elements: number): object => ({
    [direction]: elements * Math.ceil(bytesPerWord(memory) / WORD_BYTES),
    ...(location && { location }),
  });
  const add = (name: string, { elements, requests }: Level, more: object): string => {
    graph.buffers.push({
      name,
      bytes: elements * bytesPerWord(memory),
      ...requestsOf(requests),
      ...more,
    });
    return name;
  };
  // What does not depend on the outermost loop is the same for every processor.
  const isShared = count > 1 && strides?.[0] === 0 && direction === 'reads';
  const shared = isShared ? add(`${stem}@all`, levelsOf(reference, trips)[0], {}) : undefined;
  graph.processors.forEach((processor, at) => {
    const share = Math.floor((trips[0] ?? 1) / count) + Number(at < (trips[0] ?? 1) % count);
    const own = trips.length > 0 ? trips.with(0, share) : [];
    const accesses = offsets.length * share * product(own.slice(1));
    if (accesses === 0) return;
    let source = shared;
    for (const level of strides ? worthwhile(levelsOf(reference, own), accesses) : []) {
      source = add(`${stem}@${level.depth}.${processor}`, level, {
        group: `${stem}@${level.depth}`,
        ...(source && { source }),
      });
    }
    graph.accesses.push({ processor, ...(source && { source }), ...requestsOf(accesses) });
  });
}

function product(factors: number[]): number {
  return factors.reduce((result, factor) => result * factor, 1);
}

/** From the whole nest, at depth 0, to one iteration of the innermost loop. */
function levelsOf({ memory, strides = [], offsets }: Reference, trips: number[]): Level[] {
  const shifted = (indices: Iterable<number>, by: number): number[] =>
    Array.from(indices, (index) => (index + by) % capacityOf(memory));
  const levels: Level[] = [];
  let touched = new Set(offsets);
  for (let depth = trips.length; depth > 0; depth--) {
    const [stride, count] = [strides[depth - 1], trips[depth - 1]];
    const fresh = shifted(touched, stride).filter((index) => !touched.has(index)).length;
    levels.unshift({
      depth,
      elements: touched.size,
      requests: product(trips.slice(0, depth - 1)) * (touched.size + (count - 1) * fresh),
    });
    // Doubling the iterations that are covered keeps this quick for long loops.
    for (let covered = 1; covered < count; covered = Math.min(count, 2 * covered)) {
      touched = new Set([
        ...touched,
        ...shifted(touched, stride * Math.min(covered, count - covered)),
      ]);
    }
  }
  return [{ depth: 0, elements: touched.size, requests: touched.size }, ...levels];
}

/** A buffer is of use only if it asks for less than the next smaller one, or the processor, would. */
function worthwhile(levels: Level[], accesses: number): Level[] {
  const kept: Level[] = [];
  for (const level of levels.toReversed())
    if (level.requests < (kept[0]?.requests ?? accesses)) kept.unshift(level);
  return kept;
}
