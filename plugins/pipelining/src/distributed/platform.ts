/**
 * A synthesis in the shared model. No processor forwards data there, so a route of several hops is a
 * link of its own, which is that much slower and costs nothing.
 */
import { isLibrary } from '@cosyra/architecture';
import { InputError, type Context } from '@cosyra/core';
import { tidyTime } from '@cosyra/ir';
import type { Design, Implementation, Link, LinkType, Platform, Processor } from '@cosyra/ir';
import { writeCsv } from '@cosyra/page';
import { taskEntry } from '@cosyra/timetable';
import type { Demand } from './demand';
import type { Synthesis } from './synthesis';
import { countCriticalLinks } from './topologies';

/** The topology takes the place of a network that the library lists. */
export function findWire(library: Platform, pass: string): LinkType {
  const wire = library.linkTypes.find(
    ({ name, kind, limit, ports = 2 }) =>
      kind === 'ideal' &&
      limit === undefined &&
      ports > 1 &&
      library.links.every(({ type }) => type === name),
  );
  if (wire && isLibrary(library)) return wire;
  throw new InputError(
    `${pass} builds its own network, so it needs a library with an 'ideal' link type that has no 'limit', and no processors or other links`,
    library.linkTypes[0]?.location,
  );
}

export function adoptSynthesis(
  design: Design,
  synthesis: Synthesis,
  demand: Demand,
  context: Context<unknown>,
): void {
  design.platform = platformOf(synthesis, demand);
  design.implementations = [writeStages(synthesis, design.platform.processors, demand)];
  report(synthesis, context);
}

export function writeStages(
  { elements, slots, period }: Pick<Synthesis, 'elements' | 'slots' | 'period'>,
  processors: Processor[],
  { problem, workload: { parts } }: Demand,
): Implementation {
  const tasks = slots.map(({ element, stage, finish }, task) => {
    const end = stage * period + finish;
    const start = Math.max(0, end - parts[elements[element].type].times[task]);
    return { ...taskEntry(problem, task, 0, start, end), processor: processors[element].name };
  });
  return { period: period || problem.hyperperiod, tasks };
}

function platformOf(
  { elements, slots, seating }: Synthesis,
  { problem, library, wire }: Demand,
): Platform {
  const { precedence } = problem;
  const { addresses, nodeOf, hops } = seating;
  const processors = elements.map((element, at) => {
    const type = library.processorTypes[element.type].name;
    return { name: `${type}@${addresses[nodeOf[at]]}`, type };
  });
  const linkOf = (stem: string, type: string, nodes: number[]): Link => ({
    name: `${stem}:${nodes.map((node) => addresses[node]).join('-')}`,
    type,
    connects: nodes.map((node) => processors[nodeOf.indexOf(node)].name),
  });
  const routes = new Map<string, Link>();
  const routeTypes = new Map<number, LinkType>();
  problem.volumes.forEach((volume, edge) => {
    const [from, to] = [precedence.sources, precedence.targets]
      .map((ends) => nodeOf[slots[ends[edge]].element])
      .sort((a, b) => a - b);
    const count = hops(from, to);
    if (volume === 0 || count < 2) return;
    routeTypes.set(count, forwarded(wire, count));
    routes.set(`${from} ${to}`, linkOf('route', routeTypes.get(count)!.name, [from, to]));
  });
  const links = seating.links.map((nodes) => linkOf(seating.name, wire.name, nodes));
  return {
    ...library,
    linkTypes: [...library.linkTypes, ...routeTypes.values()],
    processors,
    links: [...links, ...routes.values()],
  };
}

function forwarded(
  { name, instant, bandwidth = 1, latency, power }: LinkType,
  hops: number,
): LinkType {
  return {
    name: `${name}*${hops}`,
    kind: 'ideal',
    description: `a route over ${hops} links`,
    ...(instant ? { instant } : { bandwidth: bandwidth / hops }),
    ...(latency && { latency: latency * hops }),
    ...(power && { power }),
  };
}

function report(
  { seating, seatings, elements, extraElements }: Synthesis,
  context: Context<unknown>,
): void {
  context.metric('cores', elements.filter(({ tasks }) => tasks).length);
  context.metric('extraProcessors', extraElements);
  context.metric('overhead', tidyTime(seating.overhead));
  context.metric('missingLinks', seating.missingLinks);
  context.metric('criticalLinks', countCriticalLinks(seating));
  const rows = seatings.map((each) => [
    each.name,
    tidyTime(each.overhead),
    each.missingLinks,
    each.links.length,
    each.name === seating.name ? 'yes' : 'no',
    countCriticalLinks(each),
  ]);
  context.writeFile(
    'topologies.csv',
    writeCsv(['topology', 'overhead', 'missingLinks', 'links', 'chosen', 'criticalLinks'], rows),
  );
}
