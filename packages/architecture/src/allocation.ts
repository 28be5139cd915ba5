/** From a choice of parts to a resource graph, and back to only those parts that a schedule uses. */
import type { Link, LinkType, Platform, ResourceGraph, Timeline } from '@cosyra/ir';

export interface Allocation {
  /** For each processor type of the library. */
  counts: number[];
  /** The number of the link type to buy, or -1 for none beyond the library's own links. */
  linkType: number;
  /** How many such links join each pair of processors. */
  lanes: number;
}

/** A platform without processors is a library. The links that it lists are part of every design. */
export function isLibrary({ processors }: Platform): boolean {
  return processors.length === 0;
}

export function buildArchitecture(
  library: Platform,
  { counts, linkType, lanes }: Allocation,
): ResourceGraph {
  const processors = library.processorTypes.flatMap(({ name: type }, at) =>
    Array.from({ length: counts[at] }, (_, number) => ({ name: `${type}.${number}`, type })),
  );
  const bought =
    linkType < 0
      ? []
      : joinAll(
          processors.map(({ name }) => name),
          library.linkTypes[linkType],
          lanes,
        );
  return { processors, links: [...library.links, ...bought] };
}

/** Where a link has too few ports for all, one joins each two blocks of half that size. */
export function joinAll(
  processors: string[],
  { name: type, ports = Infinity }: LinkType,
  lanes = 1,
): Link[] {
  if (processors.length < 2 || ports < 2) return [];
  const size = Math.floor(ports / 2);
  const blocks = Array.from({ length: Math.ceil(processors.length / size) }, (_, at) =>
    processors.slice(at * size, (at + 1) * size),
  );
  const groups =
    processors.length <= ports
      ? [processors]
      : blocks.flatMap((block, at) => blocks.slice(at + 1).map((other) => [...block, ...other]));
  return groups
    .flatMap((connects) => Array.from({ length: lanes }, () => connects))
    .map((connects, number) => ({ name: `${type}-${number}`, type, connects }));
}

/** Drops the processors, links and ports that carry nothing. The links `kept`, and those that join all, stay. */
export function trimArchitecture(
  { processors, links }: ResourceGraph,
  { tasks, transfers, broadcasts }: Timeline,
  kept: Link[],
): ResourceGraph {
  const used = new Set(tasks.map(({ resource }) => resource));
  const endsOf = new Map(links.map(({ name }) => [name, new Set<string>()]));
  for (const { resource, sender, receiver } of transfers)
    endsOf.get(resource)!.add(sender.resource).add(receiver.resource);
  for (const { resource } of broadcasts) endsOf.set(resource, used);
  return {
    processors: processors.filter(({ name }) => used.has(name)),
    links: links.flatMap((link) => {
      if (!link.connects || kept.some(({ name }) => name === link.name)) return link;
      const connects = link.connects.filter((end) => endsOf.get(link.name)!.has(end));
      return connects.length > 1 ? { ...link, connects } : [];
    }),
  };
}
