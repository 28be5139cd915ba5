import type { Design } from '@cosyra/core';
import type { ChipTile } from '@cosyra/ir';

/** Where and when a task of a chip runs. */
export interface Slot {
  task: string;
  tile: ChipTile;
  /** Its C function or Verilog module. */
  unit: string;
  /** The period in which its first firing starts, and the cycle within it. */
  stage: number;
  offset: number;
  time: number;
  voltage?: number;
}

/** By task. It is empty until the chip has been built. */
export function slotsOf({ stream, implementations, platform }: Design): Map<string, Slot> {
  if (!stream?.chip || !implementations) return new Map();
  const [{ tasks, period = Infinity }] = implementations;
  const slots = tasks.map(({ task, processor, start, end, level }): Slot => {
    const tile = stream.chip!.tiles.find(({ name }) => name === processor)!;
    const { levels = [] } = platform!.processorTypes.find(({ name }) => name === tile.kind)!;
    const { voltage } = levels.find(({ name }) => name === level) ?? levels[0] ?? {};
    return {
      task,
      tile,
      unit: tile.units[task],
      stage: Math.floor(start / period),
      offset: start % period,
      time: end - start,
      voltage,
    };
  });
  return new Map(
    slots.sort((one, other) => one.offset - other.offset).map((slot) => [slot.task, slot]),
  );
}
