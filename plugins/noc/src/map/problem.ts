/** A mapping problem as typed arrays, which threads can be handed. */
import { CheckError, InputError, type BitEnergy } from '@cosyra/core';
import { MOST_CUSTOM_TILES, positionText, type NumberedTraffic, type Topology } from '@cosyra/ir';

/** Lists of numbers, end to end. Those of `n` run from `starts[n]` up to `starts[n + 1]`. */
export interface Lists {
  starts: Int32Array;
  items: Int32Array;
}

/**
 * A slot is room for one core. Spare slots hold idle cores, numbered after the real ones, so a
 * layout is a permutation: the slot of each core.
 */
export interface Problem {
  coreCount: number;
  slotCount: number;
  tileOf: Int32Array;
  /** Where each tile's slots start. */
  firstSlots: Int32Array;
  neighbours: Lists;
  partners: Lists;
  /** For each entry of `partners`, the volume to it and from it. */
  sent: Float64Array;
  received: Float64Array;
  /** A core may take a slot whose offer is at least its need. A pinned core and its slot refuse all. */
  needs: Int32Array;
  offers: Int32Array;
  /** A valid layout. */
  start: Int32Array;
  geometry: Geometry;
}

export interface Geometry {
  coordinates: Int32Array[];
  /** The length of each axis of a torus; for a mesh, too long to wrap. */
  periods: number[];
  /** The cost between each pair of tiles, where coordinates do not give it. */
  table?: Float64Array;
}

const PINNED_NEED = 2 ** 30;
const PINNED_OFFER = -1;

/** Without an energy model, a unit of volume costs 1 for each link. */
export function buildProblem(
  traffic: NumberedTraffic,
  topology: Topology,
  energy?: BitEnergy,
): Problem {
  const coreCount = traffic.cores.length;
  const rooms = Array.from(topology.room, (room) => Math.min(room, coreCount));
  const { starts: firstSlots, items: tileOf } = toLists(
    rooms.map((room, tile) => new Array<number>(room).fill(tile)),
  );
  if (tileOf.length < coreCount) {
    throw new InputError(
      `${coreCount} cores do not fit the ${tileOf.length} places of the network; enlarge 'mesh', or raise 'coresPerTile'`,
      topology.network.location,
    );
  }
  return {
    ...{ coreCount, slotCount: tileOf.length, tileOf, firstSlots },
    neighbours: { starts: topology.firstChannels, items: topology.targets },
    ...findPartners(traffic),
    ...seatCores(traffic, topology, tileOf, firstSlots),
    geometry: geometryOf(topology, energy),
  };
}

function toLists(lists: number[][]): Lists {
  const starts = new Int32Array(lists.length + 1);
  lists.forEach(({ length }, at) => (starts[at + 1] = starts[at] + length));
  return { starts, items: Int32Array.from(lists.flat()) };
}

export function listOf({ starts, items }: Lists, owner: number): Int32Array {
  return items.subarray(starts[owner], starts[owner + 1]);
}

function findPartners({
  cores,
  flows,
}: NumberedTraffic): Pick<Problem, 'partners' | 'sent' | 'received'> {
  const sent = cores.map(() => new Map<number, number>());
  for (const { from, to, volume } of flows) {
    if (from === to || volume === 0) continue;
    sent[from].set(to, (sent[from].get(to) ?? 0) + volume);
    if (!sent[to].has(from)) sent[to].set(from, 0);
  }
  const lists = sent.map((volumes) => [...volumes.keys()]);
  const column = (volume: (core: number, partner: number) => number): Float64Array =>
    Float64Array.from(
      lists.flatMap((partners, core) => partners.map((partner) => volume(core, partner))),
    );
  return {
    partners: toLists(lists),
    sent: column((core, partner) => sent[core].get(partner)!),
    received: column((core, partner) => sent[partner].get(core)!),
  };
}

/** Pinned cores first, then the most demanding on the highest voltages, which fails only if nothing fits. */
function seatCores(
  traffic: NumberedTraffic,
  topology: Topology,
  tileOf: Int32Array,
  firstSlots: Int32Array,
): Pick<Problem, 'needs' | 'offers' | 'start'> {
  const levels = [...new Set([0, ...traffic.cores.map(({ voltage = 0 }) => voltage)])].sort(
    (left, right) => left - right,
  );
  const levelOf = (voltage: number): number => levels.findLastIndex((level) => level <= voltage);
  const needs = tileOf.map((_, core) => levelOf(traffic.cores[core]?.voltage ?? 0));
  const offers = tileOf.map((tile) => levelOf(topology.voltages[tile]));
  const start = new Int32Array(tileOf.length);
  const seat = (core: number, slot: number): void => {
    start[core] = slot;
    if (needs[core] <= offers[slot]) return;
    const { voltage, location } = traffic.cores[core];
    throw new CheckError(
      `${traffic.describe(core)} needs ${voltage} V, and no tile that it may take is left at that voltage`,
      location,
    );
  };
  const nextSlots = firstSlots.slice();
  traffic.cores.forEach(({ tile: pin, location }, core) => {
    if (!pin) return;
    const tile = topology.tileAt(pin);
    const slot = nextSlots[tile]++;
    if (slot >= firstSlots[tile + 1])
      throw new InputError(`more cores are pinned to ${positionText(pin)} than it takes`, location);
    seat(core, slot);
    [needs[core], offers[slot]] = [PINNED_NEED, PINNED_OFFER];
  });
  const descending = (ranks: Int32Array, pinned: number): number[] =>
    [...ranks.keys()]
      .filter((at) => ranks[at] !== pinned)
      .sort((left, right) => ranks[right] - ranks[left]);
  const slots = descending(offers, PINNED_OFFER);
  descending(needs, PINNED_NEED).forEach((core, rank) => seat(core, slots[rank]));
  return { needs, offers, start };
}

function geometryOf(topology: Topology, energy: BitEnergy | undefined): Geometry {
  const { network, coordinates, size, tileCount } = topology;
  const periods = size.map((length) => (network.topology === 'torus' ? length : 2 * length));
  if (!energy && network.topology !== 'custom') return { coordinates, periods };
  if (tileCount > MOST_CUSTOM_TILES)
    throw new InputError(
      `mapping for energy takes a table of all pairs of tiles, and so at most ${MOST_CUSTOM_TILES} tiles`,
    );
  // Shared, since every thread reads it and it can take 128 MB.
  const table = new Float64Array(new SharedArrayBuffer(8 * tileCount ** 2));
  for (let from = 0; from < tileCount; from++) {
    for (let to = 0; to < tileCount; to++) {
      table[from * tileCount + to] = energy
        ? energy.along(topology, topology.route(from, to))
        : topology.distance(from, to);
    }
  }
  return { coordinates, periods, table };
}
