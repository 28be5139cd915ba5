/** Lays out a block's schedule: when, within its cycles, each operation runs, and in which row. */
import { inputsOf, isComputation, isConstant, isWiring } from '@cosyra/ir';
import type { Block, BlockSchedule, Operation, Slot, ValueId } from '@cosyra/ir';

/** In a block with more operations than this, the logic of one source line shares a row. */
const MOST_SEPARATE = 48;

/** `from` and `to` are in cycles, with the part of a cycle's budget as the fraction. */
export interface Bar {
  operation: Operation;
  slot: Slot;
  from: number;
  to: number;
  /** The operation whose result arrives last. */
  awaited?: Bar;
}

/** Rows, and the bars in each, are in the order of their starts. */
export function arrangeRows(block: Block, schedule: BlockSchedule, budget: number): Bar[][] {
  const bars = placeOperations(block, schedule, budget);
  const rows = new Map<Bar | string, Bar[]>();
  for (const bar of bars) {
    const { operation } = bar;
    const shares = bars.length > MOST_SEPARATE && isPlainLogic(operation);
    const key = shares ? `${operation.location?.file}:${operation.location?.line}` : bar;
    if (!rows.has(key)) rows.set(key, []);
    rows.get(key)!.push(bar);
  }
  return [...rows.values()];
}

export function isPlainLogic(operation: Operation): boolean {
  return isComputation(operation) && operation.opcode !== 'mul';
}

/** Wiring takes no time and gets no bar, so a value that is wired from another stands for that one. */
function placeOperations({ operations }: Block, schedule: BlockSchedule, budget: number): Bar[] {
  const bars: Bar[] = [];
  const producers = new Map<ValueId, Bar | undefined>();
  for (const operation of operations) {
    let awaited: Bar | undefined;
    for (const input of inputsOf(operation)) {
      const producer = isConstant(input) ? undefined : producers.get(input);
      if (producer && producer.to >= (awaited?.to ?? 0)) awaited = producer;
    }
    if (isWiring(operation)) {
      producers.set(operation.id, awaited);
      continue;
    }
    const slot = schedule.operations[operation.id];
    const { start, latency, delay, outputDelay = 0 } = slot;
    const from = Math.max(start, awaited?.to ?? 0);
    const to = latency > 0 ? start + latency + outputDelay / budget : from + delay / budget;
    const bar = { operation, slot, from, to, awaited };
    producers.set(operation.id, bar);
    bars.push(bar);
  }
  return bars.sort((one, other) => one.from - other.from);
}
