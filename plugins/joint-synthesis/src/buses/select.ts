/** Primary bus structures, the synthesis table, and select-eliminate: an exact cover of the links by buses. */
import type { FastRandom } from '@cosyra/solvers';
import { temperatureAt } from '../anneal';
import type { CoreLink } from './core-graph';

/** A primary bus structure. It serves every link that has both ends in it. */
export interface Structure {
  /** A bit for each core. */
  mask: bigint;
  /** The numbers of its links, and the same as bits. */
  links: number[];
  served: bigint;
}

/** Structures stop growing at the size that would make them more than this. */
const MOST_STRUCTURES = 3000;
/** With more architectures than this, the choices are annealed. */
const MOST_ARCHITECTURES = 20_000;
const ANNEALING = { moves: 20_000, first: 0.05, plateau: 500, cooling: 0.85 };

const bit = (number: number) => 1n << BigInt(number);

/** Every connected set of at most `mostCores` cores, grown from the links by ORing in one more. */
export function primaryStructures(
  links: Pick<CoreLink, 'cores'>[],
  mostCores: number,
): Structure[] {
  const basis = links.map(({ cores }) => bit(cores[0]) | bit(cores[1]));
  const masks = [...basis];
  let last = basis;
  for (let size = 3; size <= mostCores && last.length > 0; size++) {
    last = [
      ...new Set(
        last.flatMap((mask) =>
          basis
            .filter((link) => (link & mask) !== 0n && (link & mask) !== link)
            .map((link) => link | mask),
        ),
      ),
    ];
    if (masks.length + last.length > MOST_STRUCTURES) break;
    masks.push(...last);
  }
  return masks.map((mask) => {
    const own = [...basis.keys()].filter((link) => (basis[link] & mask) === basis[link]);
    return { mask, links: own, served: own.reduce((all, link) => all | bit(link), 0n) };
  });
}

/** For each link, the structures that serve it. */
export function synthesisTable(structures: Structure[], linkCount: number): Structure[][] {
  return Array.from({ length: linkCount }, (_, link) =>
    structures.filter(({ links }) => links.includes(link)),
  );
}

/** Each architecture once. A choice for the first open row strikes out whatever shares a link with it. */
export function* enumerateArchitectures(
  table: Structure[][],
  chosen: Structure[] = [],
  covered = 0n,
): Generator<Structure[]> {
  const row = table.find((_, link) => (covered & bit(link)) === 0n);
  if (!row) return yield chosen;
  for (const structure of row) {
    if ((structure.served & covered) === 0n)
      yield* enumerateArchitectures(table, [...chosen, structure], covered | structure.served);
  }
}

export function selectBuses(
  table: Structure[][],
  costOf: (buses: Structure[]) => number,
  random: FastRandom,
  isAnnealed = false,
): { buses: Structure[]; isExhaustive: boolean } {
  let best = { buses: table.map((row) => row[0]), cost: Infinity };
  const consider = (buses: Structure[]) => {
    const cost = costOf(buses);
    if (cost < best.cost) best = { buses, cost };
    return { buses, cost };
  };
  let current = consider(best.buses);
  let count = 0;
  for (const buses of isAnnealed ? [] : enumerateArchitectures(table)) {
    if (++count > MOST_ARCHITECTURES) break;
    consider(buses);
  }
  const isExhaustive = !isAnnealed && count <= MOST_ARCHITECTURES;
  for (let move = 0; !isExhaustive && move < ANNEALING.moves; move++) {
    const next = consider(reselect(table, current.buses, random));
    if (
      random.fraction() <
      Math.exp((current.cost - next.cost) / temperatureAt(move, ANNEALING.first, ANNEALING))
    )
      current = next;
  }
  return { buses: best.buses, isExhaustive };
}

/** Selects one structure, eliminates the buses in its way, and covers anew the rows that they leave open. */
function reselect(table: Structure[][], buses: Structure[], random: FastRandom): Structure[] {
  // Rows list the small structures first, and squaring favours them.
  const draw = (row: Structure[]) => row[Math.floor(random.fraction() ** 2 * row.length)];
  const selected = draw(table[random.below(table.length)]);
  const kept = [selected, ...buses.filter(({ served }) => (served & selected.served) === 0n)];
  let covered = kept.reduce((all, { served }) => all | served, 0n);
  table.forEach((row, link) => {
    if ((covered & bit(link)) !== 0n) return;
    kept.push(draw(row.filter(({ served }) => (served & covered) === 0n)));
    covered |= kept.at(-1)!.served;
  });
  return kept;
}
