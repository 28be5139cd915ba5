import type { Net } from './system';

/** As much of the random service as is needed. */
interface Dice {
  fraction(): number;
  integer(least: number, most: number): number;
  bits(width: number): bigint;
}

const CYCLES_IN_A_PHASE = 64;

/**
 * Inputs for each cycle. Noise would hold a design in its reset and never finish a handshake, so in
 * each phase every input gets its own pace of change, and its own liking for 0, small numbers or all ones.
 */
export function randomStimuli(inputs: Net[], cycles: number, random: Dice): bigint[][] {
  const pick = <Item>(items: Item[]): Item => items[random.integer(0, items.length - 1)];
  const rows: bigint[][] = [];
  let habits: { pace: number; zeros: number }[] = [];
  for (let cycle = 0; cycle < cycles; cycle++) {
    if (cycle % CYCLES_IN_A_PHASE === 0)
      habits = inputs.map(({ width }) => ({
        pace: pick([0.05, 0.3, 1, 1]),
        zeros: pick(width === 1 ? [0.02, 0.5, 0.5, 0.98] : [0, 0.05, 0.3]),
      }));
    rows[cycle] = inputs.map(({ width }, at) => {
      if (cycle > 0 && random.fraction() >= habits[at].pace) return rows[cycle - 1][at];
      if (random.fraction() < habits[at].zeros) return 0n;
      return width === 1
        ? 1n
        : BigInt.asUintN(
            width,
            pick([
              random.bits(width),
              random.bits(width),
              random.bits(random.integer(1, width)),
              -random.bits(2),
            ]),
          );
    });
  }
  return rows;
}
