/** Packs the words of a message into words of 32 bits, and unpacks them. */
import {
  indexPlus,
  joinWords,
  splitWords,
  wordsIn,
  type Routine,
  type Value,
} from '@cosyra/firmware';
import { indexWidth, sumOf, toContents } from '@cosyra/ir';
import type { Channel, Memory, NameSupply, Operand, Program } from '@cosyra/ir';

/** Words of one memory that one loop moves: from `first` on or, if they are scattered, those that `listed` names. */
interface Stretch {
  memory: Memory;
  count: number;
  first: number;
  listed?: number[];
}

/** A part with more runs goes by a table. */
const MOST_RUNS = 4;

/** Up to this many turns of a loop are written out. */
const MOST_SPELT_OUT = 4;

function stretchesOf({ parts }: Channel, { memories }: Program): Stretch[] {
  return parts.flatMap(({ memory: name, runs }): Stretch[] => {
    const memory = memories.find((each) => each.name === name)!;
    if (runs.length <= MOST_RUNS) return runs.map(([first, count]) => ({ memory, first, count }));
    const listed = runs.flatMap(([first, count]) =>
      Array.from({ length: count }, (_, at) => first + at),
    );
    return [{ memory, first: 0, count: listed.length, listed }];
  });
}

/** How many of a memory's words share one of a message. */
function sharersOf({ width }: Memory): number {
  return width <= 8 ? 4 : width <= 16 ? 2 : 1;
}

function sizeOf({ memory, count }: Stretch): number {
  return Math.ceil(count / sharersOf(memory)) * wordsIn(memory.width);
}

/** `program` is that of either end. */
export function payloadWords(channel: Channel, program: Program): number {
  return sumOf(stretchesOf(channel, program), sizeOf);
}

export class Payloads {
  /** It adds its tables to the program. */
  constructor(
    private readonly program: Program,
    private readonly names: NameSupply,
  ) {}

  pack(
    routine: Routine,
    channel: Channel,
    start: number,
    write: (place: Value, word: Operand) => void,
  ): void {
    this.eachGroup(routine, channel, start, (memory, indices, place) => {
      const lanes = indices.map((index) => routine.load(memory, index));
      const share = 32 / sharersOf(memory);
      const joined =
        lanes.length > 1
          ? routine.code.concat(lanes.map((lane) => routine.fit(lane, share)).reverse())
          : lanes[0];
      splitWords(routine, joined).forEach((word, at) => write(indexPlus(routine, place, at), word));
    });
  }

  unpack(routine: Routine, channel: Channel, start: Value, read: (place: Value) => Operand): void {
    this.eachGroup(routine, channel, start, (memory, indices, place) => {
      const words = Array.from({ length: wordsIn(memory.width) }, (_, at) =>
        read(indexPlus(routine, place, at)),
      );
      const joined = joinWords(routine, words, 32 * words.length);
      const share = 32 / sharersOf(memory);
      indices.forEach((index, lane) =>
        routine.store(memory, routine.code.slice(joined, lane * share, memory.width), index),
      );
    });
  }

  /** Visits the memory's words that share a place in the message. */
  private eachGroup(
    routine: Routine,
    channel: Channel,
    start: Value,
    visit: (memory: Memory, indices: Operand[], place: Operand) => void,
  ): void {
    const { code } = routine;
    const times = (value: Operand, factor: number): Operand =>
      factor === 1 ? value : code.binary('mul', value, factor);
    let offset = 0;
    for (const stretch of stretchesOf(channel, this.program)) {
      const { memory, count, first, listed } = stretch;
      const [sharers, base] = [sharersOf(memory), indexPlus(routine, start, offset)];
      const table = listed && this.addTable(memory, listed);
      const group = (number: Operand, lanes: number): void => {
        const indices = Array.from({ length: lanes }, (_, lane) =>
          indexPlus(routine, times(number, sharers), first + lane),
        );
        const place = code.binary('add', times(number, wordsIn(memory.width)), base);
        visit(memory, table ? indices.map((index) => routine.load(table, index)) : indices, place);
      };
      const whole = Math.floor(count / sharers);
      if (whole > MOST_SPELT_OUT) routine.repeat(whole, (number) => group(number, sharers));
      else for (let number = 0; number < whole; number++) group(routine.fit(number, 32), sharers);
      if (count % sharers > 0) group(routine.fit(whole, 32), count % sharers);
      offset += sizeOf(stretch);
    }
  }

  private addTable(memory: Memory, listed: number[]): Memory {
    const name = this.names.fresh(`places_in_${memory.name}`);
    const table = {
      name,
      width: indexWidth(memory.depth),
      depth: listed.length,
      contents: toContents(listed.map(BigInt)),
    };
    this.program.memories.push(table);
    return table;
  }
}
