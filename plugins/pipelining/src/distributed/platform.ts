/**
 * A synthesis in the shared model. No processor forwards data there, so a route of several hops is a
 * link of its own, which is that much slower and costs nothing.
 */
import type { Implementation, Link, LinkType, Platform } from '@cosyra/ir';
import { taskEntry, type SchedulingProblem } from '@cosyra/timetable';
import type { Workload } from './staging';
import type { Synthesis } from './synthesis';

export function writeSynthesis(
  { elements, slots, seating, period }: Synthesis,
  { precedence, parts }: Workload,
  problem: SchedulingProblem,
  library: Platform,
  wire: LinkType,
): [Platform, Implementation] {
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
  const tasks = slots.map(({ element, stage, finish }, task) => {
    const end = stage * period + finish;
    const start = Math.max(0, end - parts[elements[element].type].times[task]);
    return { ...taskEntry(problem, task, 0, start, end), processor: processors[element].name };
  });
  const links = seating.links.map((nodes) => linkOf(seating.name, wire.name, nodes));
  return [
    {
      ...library,
      linkTypes: [...library.linkTypes, ...routeTypes.values()],
      processors,
      links: [...links, ...routes.values()],
    },
    { period: period || problem.hyperperiod, tasks },
  ];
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
