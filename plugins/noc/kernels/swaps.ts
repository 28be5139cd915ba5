/**
 * AssemblyScript: anneals a dense quadratic assignment by swaps, several lanes at a time.
 *
 * Everything is indexed by slot. `costs[a][t]` is what the occupant of slot `a` would pay at slot
 * `t`, so a swap is priced in constant time, and one that is taken updates the table by an outer
 * product. Lanes may wrap: only a swap's price must fit, which lets most problems use 16 bits.
 * `scalar-swaps.ts` is the same algorithm in plain code, and gives the same results.
 */

const THRESHOLDS: i32 = 1024;

let count: i32;
/** Bytes in a row, a multiple of 16. */
let stride: usize;
let distances: usize;
let flows: usize;
let weights: usize;
let costs: usize;
let ownCosts: usize;
let shift: usize;
let thresholds: usize;
/** These hold a 32-bit word for each entry. */
let exponentials: usize;
let occupants: usize;
let bestOccupants: usize;
let needs: usize;
let offers: usize;
let idle: usize;

let seed: u32;
let gain: f64;
let bestGain: f64;
let end: usize;

function allocate(bytes: usize): usize {
  const start = end;
  end += (bytes + 15) & ~15;
  const missing = <i32>(end >> 16) + 1 - memory.size();
  if (missing > 0) memory.grow(missing);
  return start;
}

/** Lays out the memory. The caller then fills the tables that `address` names. */
export function configure(slots: i32, rowBytes: i32): void {
  count = slots;
  stride = rowBytes;
  end = 1024;
  // The last vector of a column reads up to seven rows past the end.
  const table = stride * (count + 8);
  distances = allocate(table);
  flows = allocate(table);
  weights = allocate(table);
  costs = allocate(table);
  ownCosts = allocate(stride);
  shift = allocate(stride);
  thresholds = allocate(4 * (THRESHOLDS + 8));
  exponentials = allocate(4 * (THRESHOLDS + 8));
  occupants = allocate(4 * count);
  bestOccupants = allocate(4 * count);
  needs = allocate(4 * count);
  offers = allocate(4 * count);
  idle = allocate(4 * count);
}

export function address(table: i32): usize {
  if (table < 4)
    return table === 0 ? distances : table === 1 ? flows : table === 2 ? exponentials : occupants;
  return table === 4 ? bestOccupants : table === 5 ? needs : table === 6 ? offers : idle;
}

function word(table: usize, index: i32): i32 {
  return load<i32>(table + 4 * index);
}

function cell<Lane>(table: usize, row: i32, column: i32): usize {
  return table + stride * row + sizeof<Lane>() * column;
}

function addScaled<Lane>(target: usize, source: usize, factor: Lane): void {
  const factors = v128.splat<Lane>(factor);
  const bytes = stride;
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(
      target + at,
      v128.add<Lane>(v128.load(target + at), v128.mul<Lane>(factors, v128.load(source + at))),
    );
  }
}

function swapRows(table: usize, first: i32, second: i32): void {
  const one = table + stride * first;
  const other = table + stride * second;
  for (let at: usize = 0; at < stride; at += 16) {
    const kept = v128.load(one + at);
    v128.store(one + at, v128.load(other + at));
    v128.store(other + at, kept);
  }
}

function prepare<Lane>(start: u32): void {
  memory.fill(costs, 0, stride * count);
  for (let slot = 0; slot < count; slot++) {
    for (let other = 0; other < count; other++) {
      const weight = load<Lane>(cell<Lane>(flows, word(occupants, slot), word(occupants, other)));
      store<Lane>(cell<Lane>(weights, slot, other), weight);
      if (weight) addScaled<Lane>(costs + stride * slot, distances + stride * other, weight);
    }
    store<Lane>(cell<Lane>(ownCosts, 0, slot), load<Lane>(cell<Lane>(costs, slot, slot)));
  }
  memory.copy(bestOccupants, occupants, 4 * count);
  seed = start;
  gain = 0;
  bestGain = 0;
}

function swap<Lane>(first: i32, second: i32): void {
  for (let at: usize = 0; at < stride; at += 16) {
    v128.store(
      shift + at,
      v128.sub<Lane>(
        v128.load(distances + stride * second + at),
        v128.load(distances + stride * first + at),
      ),
    );
  }
  swapRows(costs, first, second);
  swapRows(weights, first, second);
  for (let slot = 0; slot < count; slot++) {
    const toFirst = load<Lane>(cell<Lane>(weights, slot, first));
    const toSecond = load<Lane>(cell<Lane>(weights, slot, second));
    if (toFirst !== toSecond) {
      store<Lane>(cell<Lane>(weights, slot, first), toSecond);
      store<Lane>(cell<Lane>(weights, slot, second), toFirst);
      addScaled<Lane>(costs + stride * slot, shift, <Lane>(toFirst - toSecond));
    }
    store<Lane>(cell<Lane>(ownCosts, 0, slot), load<Lane>(cell<Lane>(costs, slot, slot)));
  }
  const kept = word(occupants, first);
  store<i32>(occupants + 4 * first, word(occupants, second));
  store<i32>(occupants + 4 * second, kept);
}

/** Part of a column, from `start` down. */
function gather<Lane>(start: usize): v128 {
  const step = stride;
  let lanes = v128.load_splat<Lane>(start);
  lanes = v128.load_lane<Lane>(start + step, lanes, 1);
  lanes = v128.load_lane<Lane>(start + 2 * step, lanes, 2);
  lanes = v128.load_lane<Lane>(start + 3 * step, lanes, 3);
  if (sizeof<Lane>() === 2) {
    lanes = v128.load_lane<i16>(start + 4 * step, lanes, 4);
    lanes = v128.load_lane<i16>(start + 5 * step, lanes, 5);
    lanes = v128.load_lane<i16>(start + 6 * step, lanes, 6);
    lanes = v128.load_lane<i16>(start + 7 * step, lanes, 7);
  }
  return lanes;
}

/** What swapping a slot with each of the slots from `first` on would add to the cost. */
function prices<Lane>(slot: i32, first: i32): v128 {
  const moved = v128.add<Lane>(
    v128.load(cell<Lane>(costs, slot, first)),
    gather<Lane>(cell<Lane>(costs, first, slot)),
  );
  const staying = v128.add<Lane>(
    v128.load_splat<Lane>(cell<Lane>(ownCosts, 0, slot)),
    v128.load(cell<Lane>(ownCosts, 0, first)),
  );
  const mutual = v128.mul<Lane>(
    v128.load(cell<Lane>(weights, slot, first)),
    v128.load(cell<Lane>(distances, slot, first)),
  );
  return v128.add<Lane>(v128.sub<Lane>(moved, staying), v128.add<Lane>(mutual, mutual));
}

function isWorthSwapping(first: i32, second: i32): bool {
  if (second <= first || second >= count) return false;
  const one = word(occupants, first);
  const other = word(occupants, second);
  if (word(idle, one) && word(idle, other)) return false;
  return word(needs, one) <= word(offers, second) && word(needs, other) <= word(offers, first);
}

/** Takes the first of the swaps that `hits` marks, if the cores may go there. */
function takeOne<Lane>(slot: i32, first: i32, hits: i32, priced: v128): void {
  for (; hits; hits &= hits - 1) {
    if (!isWorthSwapping(slot, first + ctz(hits))) continue;
    v128.store(shift, priced);
    gain -= <f64>load<Lane>(cell<Lane>(shift, 0, ctz(hits)));
    swap<Lane>(slot, first + ctz(hits));
    if (gain > bestGain) {
      bestGain = gain;
      memory.copy(bestOccupants, occupants, 4 * count);
    }
    return;
  }
}

/** A swap is taken if its price is below an exponentially distributed threshold. */
function anneal<Lane>(temperature: f64, sweeps: i32): void {
  const lanes = <i32>(16 / sizeof<Lane>());
  const most: f64 = sizeof<Lane>() === 2 ? i16.MAX_VALUE : i32.MAX_VALUE;
  for (let at = 0; at < THRESHOLDS + 8; at++) {
    const threshold = min(most, ceil(temperature * <f64>load<f32>(exponentials + 4 * at)));
    store<Lane>(cell<Lane>(thresholds, 0, at), <Lane>threshold);
  }
  let state = seed;
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (let slot = 0; slot < count - 1; slot++) {
      for (let first = (slot + 1) & -lanes; first < count; first += lanes) {
        state = state * 1664525 + 1013904223;
        const priced = prices<Lane>(slot, first);
        const hits = v128.bitmask<Lane>(
          v128.lt<Lane>(priced, v128.load(cell<Lane>(thresholds, 0, state >> 22))),
        );
        if (hits) takeOne<Lane>(slot, first, hits, priced);
      }
    }
  }
  seed = state;
}

export function prepare16(start: u32): void {
  prepare<i16>(start);
}

export function prepare32(start: u32): void {
  prepare<i32>(start);
}

export function anneal16(temperature: f64, sweeps: i32): void {
  anneal<i16>(temperature, sweeps);
}

export function anneal32(temperature: f64, sweeps: i32): void {
  anneal<i32>(temperature, sweeps);
}
