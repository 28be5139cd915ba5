/** The cores and flows that a choice of buffers implies. */
import { DEFAULT_REUSE_LIBRARY, MAIN_MEMORY, memoryOfSize } from '@cosyra/ir';
import type { Requests, ReuseBuffer, ReuseGraph, ReuseLibrary } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';

export type Choice = ReadonlySet<ReuseBuffer>;

export interface Part {
  name: string;
  kind: 'main' | 'processor' | 'buffer';
  /** For an access. */
  energy: number;
  area: number;
}

export interface Stream {
  from: number;
  to: number;
  volume: number;
  /** The buffers that it passes by, any of which would split it. */
  bypassed: Set<ReuseBuffer>;
}

/** The main memory is part 0. */
export interface Communication {
  choice: Choice;
  parts: Part[];
  streams: Stream[];
  memoryEnergy: number;
}

export class Hierarchy {
  readonly library: ReuseLibrary;
  /** What can be chosen: a buffer alone, or a group. */
  readonly options: ReuseBuffer[][];
  private readonly buffers: Map<string | undefined, ReuseBuffer>;

  constructor(readonly graph: ReuseGraph) {
    this.library = { ...DEFAULT_REUSE_LIBRARY, ...graph.library };
    this.buffers = new Map(graph.buffers.map((buffer) => [buffer.name, buffer]));
    const groups = new Map<unknown, ReuseBuffer[]>();
    for (const buffer of graph.buffers)
      groups.set(buffer.group ?? buffer, [...(groups.get(buffer.group ?? buffer) ?? []), buffer]);
    this.options = [...groups.values()];
  }

  communication(choice: Choice): Communication {
    const { graph, library } = this;
    const built = graph.buffers.filter((buffer) => choice.has(buffer));
    const main =
      graph.memory.place === 'off-chip'
        ? { energy: library.offChipEnergy, area: 0 }
        : memoryOfSize(library, graph.memory.bytes);
    const parts: Part[] = [
      { ...main, name: MAIN_MEMORY, kind: 'main' },
      ...graph.processors.map((name): Part => ({
        name,
        kind: 'processor',
        energy: 0,
        area: library.processorArea,
      })),
      ...built.map(({ name, bytes }): Part => ({
        ...memoryOfSize(library, bytes),
        name,
        kind: 'buffer',
      })),
    ];
    const numbers = new Map(parts.map(({ name }, number) => [name, number]));
    const streams = new Map<string, Stream>();
    const request = (name: string, { source, reads = 0, writes = 0 }: Requests): void => {
      const bypassed: ReuseBuffer[] = [];
      let supplier = this.buffers.get(source);
      for (; supplier && !choice.has(supplier); supplier = this.buffers.get(supplier.source))
        bypassed.push(supplier);
      const [own, above] = [numbers.get(name)!, numbers.get(supplier?.name ?? MAIN_MEMORY)!];
      for (const [from, to, volume] of [
        [above, own, reads],
        [own, above, writes],
      ].filter(([, , words]) => words > 0)) {
        const known = streams.get(`${from} ${to}`);
        streams.set(`${from} ${to}`, {
          from,
          to,
          volume: volume + (known?.volume ?? 0),
          bypassed: new Set([...(known?.bypassed ?? []), ...bypassed]),
        });
      }
    };
    for (const buffer of built) request(buffer.name, buffer);
    for (const access of graph.accesses) request(access.processor, access);
    const memoryEnergy = sum(
      [...streams.values()].map(
        ({ from, to, volume }) => volume * (parts[from].energy + parts[to].energy),
      ),
    );
    return { choice, parts, streams: [...streams.values()], memoryEnergy };
  }
}
