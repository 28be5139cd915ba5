/** What the first search knows of the layout to come: how slow each link may be, and which could share a bus. */
import { sum } from '@cosyra/solvers';
import { findConflict, type CoreLink } from './core-graph';

/** Links share a bus if they overlap for less than this share of the shorter one's time. */
const LITTLE_OVERLAP = 0.1;

/**
 * The communication speed flexibility of each link: what its transfers may take beyond their least.
 * The floorplan tree keeps merging the two clusters with the most traffic between them. A link gets
 * its own increment on top of the most flexible link inside those two, so no farther link is faster.
 */
export function speedFlexibility(
  links: Pick<CoreLink, 'cores' | 'load'>[],
  increments: number[],
): number[] {
  const flexibility = links.map(() => 0);
  const slowest = new Map<number, number>();
  let open = links.map(({ cores, load }, link) => ({ link, load, ends: [...cores] }));
  while (open.length > 0) {
    const keyOf = ({ ends }: (typeof open)[number]) =>
      Math.min(...ends) * 2 ** 20 + Math.max(...ends);
    const traffic = new Map<number, number>();
    for (const each of open) traffic.set(keyOf(each), (traffic.get(keyOf(each)) ?? 0) + each.load);
    const heaviest = open.reduce((a, b) =>
      traffic.get(keyOf(b))! > traffic.get(keyOf(a))! ? b : a,
    );
    const [key, [kept, merged]] = [keyOf(heaviest), heaviest.ends];
    const below = Math.max(slowest.get(kept) ?? 0, slowest.get(merged) ?? 0);
    const joined = open.filter((each) => keyOf(each) === key);
    slowest.set(
      kept,
      Math.max(...joined.map(({ link }) => (flexibility[link] = below + increments[link]))),
    );
    open = open.filter((each) => !joined.includes(each));
    for (const each of open) each.ends = each.ends.map((end) => (end === merged ? kept : end));
  }
  return flexibility;
}

/** Groups adjoining links whose increments are alike and whose transfers hardly overlap. `unwanted` counts pairs of cores joined for nothing. */
export function estimateBuses(
  links: CoreLink[],
  isAlike: (first: number, second: number) => boolean,
): { buses: number; unwanted: number } {
  const busy = links.map(({ exchanges }) => sum(exchanges.map(({ start, end }) => end - start)));
  const buses: { members: number[]; cores: Set<number> }[] = [];
  links.forEach((link, at) => {
    const suits = (other: number) =>
      isAlike(at, other) &&
      findConflict(link, links[other]).time <= LITTLE_OVERLAP * Math.min(busy[at], busy[other]);
    const bus =
      buses.find(
        ({ members, cores }) => link.cores.some((core) => cores.has(core)) && members.every(suits),
      ) ?? buses[buses.push({ members: [], cores: new Set() }) - 1];
    bus.members.push(at);
    for (const core of link.cores) bus.cores.add(core);
  });
  return {
    buses: buses.length,
    unwanted: sum(
      buses.map(({ members, cores: { size } }) => (size * (size - 1)) / 2 - members.length),
    ),
  };
}
