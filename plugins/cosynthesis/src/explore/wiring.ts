/** Keeps a plan's links within their ports and stock, and between all processors that exchange data. */
import { linkPrice } from '@cosyra/ir';
import type { Plan, Space, Wire } from './space';

/** Nothing if some data finds no link. Tasks that have no processor yet ask for none. */
export function connect(space: Space, { hosts, wires: given, mapping }: Plan): Wire[] | undefined {
  const { linkTypes, graph, survey } = space;
  const portsOf = (type: number) => linkTypes[type].ports ?? Infinity;
  const wires = given.map((wire) =>
    wire.ends || hosts.length <= portsOf(wire.type)
      ? wire
      : { type: wire.type, ends: [...hosts.keys()].slice(0, portsOf(wire.type)) },
  );
  if (!space.isOpen || space.workshop.platform.links.length > 0) return wires;
  if (wires.some(({ ends }) => !ends)) return wires;
  for (let edge = 0; edge < graph.sources.length; edge++) {
    const pair = [mapping[graph.sources[edge]], mapping[graph.targets[edge]]];
    if (survey.volumes[edge] === 0 || pair[0] === pair[1] || pair.includes(-1)) continue;
    if (wires.some(({ ends }) => pair.every((end) => ends!.includes(end)))) continue;
    const widened = wires.map(({ type, ends }) => ({
      type,
      ends: [...new Set([...ends!, ...pair])],
    }));
    const roomy = widened.findIndex(({ type, ends }) => ends.length <= portsOf(type));
    if (roomy >= 0) {
      wires[roomy] = widened[roomy];
      continue;
    }
    const [type] = [...linkTypes.keys()]
      .filter((each) => isInStock(space, wires, each))
      .sort((a, b) => linkPrice(linkTypes[a], 2) - linkPrice(linkTypes[b], 2));
    if (type === undefined) return undefined;
    wires.push({ type, ends: pair });
  }
  return wires;
}

export function isInStock({ linkStock }: Space, wires: Wire[], type: number): boolean {
  return wires.filter((wire) => wire.type === type).length < linkStock[type];
}

/** Sells processors. Their tasks are left for the decoder to place. */
export function sell(plan: Plan, isSold: (host: number) => boolean): Plan {
  let count = 0;
  const numbers = plan.hosts.map((_, host) => (isSold(host) ? -1 : count++));
  if (count === plan.hosts.length) return plan;
  const wires = plan.wires.flatMap((wire) => {
    const ends = wire.ends?.map((end) => numbers[end]).filter((end) => end >= 0);
    return !ends ? wire : ends.length > 1 ? { type: wire.type, ends } : [];
  });
  return {
    ...plan,
    hosts: plan.hosts.filter((_, host) => numbers[host] >= 0),
    wires,
    mapping: plan.mapping.map((host) => numbers[host] ?? -1),
  };
}
