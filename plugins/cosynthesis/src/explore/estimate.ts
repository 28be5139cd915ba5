/** The search's own quick reckoning of a design. It steers; only the judge's figures are reported. */
import { horizonOf, isLater, linkPrice, processorPrice, type Topology } from '@cosyra/ir';
import type { Decoded } from './decoder';
import type { Figures } from './goal';
import type { Space } from './space';

export type BitEnergy = (topology: Topology, tiles: number[]) => number;

export function estimate(space: Space, decoded: Decoded, bitEnergy: BitEnergy): Figures {
  const { application } = space.workshop;
  const { plan, ends, period } = decoded;
  const { problem } = decoded.layout;
  const figures = { cost: 0, area: 0, energy: 0, latency: 0, period, lateness: 0, excess: 0 };
  const busy: (number | undefined)[] = plan.hosts.map(() => (space.isOpen ? undefined : 0));
  const isMultiRate = problem.graphOf.some(({ instance }) => instance > 0);
  let [makespan, stages] = [0, 0];
  plan.mapping.forEach((host, task) => {
    const { time, energy } = space.ways[task][plan.hosts[host]][plan.levels[task]];
    const { instance, period: own } = problem.graphOf[task];
    const [end, deadline] = [ends[task], problem.deadline(task)];
    const latency = end - instance * (own ?? 0);
    figures.energy += energy;
    figures.latency = Math.max(figures.latency, latency);
    if (end > deadline && isLater(end, deadline)) figures.lateness += end - deadline;
    busy[host] = (busy[host] ?? 0) + (problem.isHardware[host] ? 0 : time);
    makespan = Math.max(makespan, end);
    if (period) stages = Math.max(stages, latency / ((isMultiRate && own) || period));
  });
  busy.forEach((time, host) => {
    if (time === undefined) return;
    const type = space.types[plan.hosts[host]];
    figures.cost += processorPrice(type);
    figures.area += type.area ?? 0;
    if (!type.idlePower) return;
    const window = period ?? horizonOf(application, makespan);
    figures.energy += space.prices.whileIdle(type, Math.max(0, window - time));
  });
  addLinks(figures, space, decoded, busy.filter((time) => time !== undefined).length, bitEnergy);
  if (period && problem.hyperperiod && isLater(period, problem.hyperperiod))
    figures.lateness += period - problem.hyperperiod;
  for (const [figure, value] of [
    ['cost', figures.cost],
    ['area', figures.area],
    ['stages', stages],
  ] as const) {
    const limit = application.limits?.[figure];
    if (limit !== undefined && isLater(value, limit))
      figures.excess += (value - limit) / (limit || 1);
  }
  return figures;
}

/** A bought link counts only with the ports that carry data. */
function addLinks(
  figures: Figures,
  { graph, prices, workshop }: Space,
  { plan: { mapping }, layout: { problem, linkTypes, architecture }, transfers }: Decoded,
  processors: number,
  bitEnergy: BitEnergy,
): void {
  const ports = linkTypes.map(() => new Set<number>());
  const isListed = new Uint8Array(problem.edges.length);
  const carry = (edge: number, link: number, energy?: number) => {
    ports[link].add(mapping[graph.sources[edge]]).add(mapping[graph.targets[edge]]);
    figures.energy +=
      energy ??
      prices.onLink(linkTypes[link], problem.transferTime(edge, link), problem.edges[edge]);
  };
  for (const { edge, link, route } of transfers) {
    isListed[edge] = 1;
    const perBit = route && bitEnergy(problem.links[link].routes!.topology, route.tiles);
    carry(edge, link, perBit && prices.onNetwork(problem.volumes[edge], perBit));
  }
  for (let edge = 0; edge < isListed.length; edge++) {
    const [sender, receiver] = [mapping[graph.sources[edge]], mapping[graph.targets[edge]]];
    if (isListed[edge] || sender === receiver || problem.volumes[edge] === 0) continue;
    let fastest = -1;
    for (const link of problem.linksAt[receiver]) {
      if (linkTypes[link].kind !== 'ideal' || !problem.links[link].members[sender]) continue;
      if (fastest < 0 || problem.transferTime(edge, link) < problem.transferTime(edge, fastest))
        fastest = link;
    }
    carry(edge, fastest);
  }
  linkTypes.forEach((type, link) => {
    const isGiven = link < workshop.platform.links.length;
    if (!isGiven && ports[link].size === 0) return;
    const ends = architecture.links[link].connects?.length ?? processors;
    figures.cost += linkPrice(type, isGiven ? ends : ports[link].size);
    figures.area += type.area ?? 0;
  });
}
