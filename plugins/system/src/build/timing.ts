/** What a periodic schedule means for tiles that run as soon as they can: their order, their buffers and their pace. */
import { CheckError } from '@cosyra/core';
import {
  sumOf,
  type Channel,
  type Implementation,
  type ScheduledTask,
  type Stream,
} from '@cosyra/ir';
import { Digraph, maximumCycleRatio, stronglyConnected } from '@cosyra/solvers';
import { MESSAGE_LATENCY } from '../decide/allocate';
import { firingWords, isRepeated, MOST_SLOTS } from '../firing/layout';

export interface Turn extends ScheduledTask {
  /** The round of its tile in which it fires first. */
  stage: number;
}

/** Beyond what the schedule needs: for credits on their way, and for firings that take more or less than the mean. */
const SPARE_SLOTS = 3;

/** A start this close below the end of a period has been rounded from that end. */
const ROUNDING = 1e-9;

/** The further periods between a task and the next, and the most along a whole pipeline. */
const CUSHION = 6;
const MOST_CUSHION = MOST_SLOTS / 2;

/**
 * Under branches, firings vary widely, and a processor that keeps its order of tasks would pass every long
 * one on to the others. More iterations between the tasks absorb that. Those of a cycle stay together.
 */
function delaysOf({ tasks, channels }: Stream, entries: ScheduledTask[]): Map<string, number> {
  const names = tasks.map(({ name }) => name);
  const isShared = new Set(entries.map(({ processor }) => processor)).size < entries.length;
  if (!isShared || tasks.every(({ ways }) => !ways)) return new Map();
  const [sources, targets] = (['from', 'to'] as const).map((end) =>
    Int32Array.from(channels.filter(isRepeated), (channel) => names.indexOf(channel[end]!)),
  );
  const graph = new Digraph(names.length, sources, targets);
  const depths = names.map(() => -1);
  for (const members of stronglyConnected(graph)) {
    const before = members.flatMap((task) =>
      [...graph.edgesInto(task)].map((edge) => depths[sources[edge]]),
    );
    for (const task of members) depths[task] = 1 + Math.max(-1, ...before);
  }
  const cushion = Math.min(CUSHION, Math.floor(MOST_CUSHION / Math.max(1, ...depths)));
  return new Map(names.map((name, task) => [name, cushion * depths[task]]));
}

/**
 * An accelerator waits while its words leave, and gets only the share of a bus that the others leave free:
 * `period = work + words / (1 - others / period)`. This is the greater root.
 */
function sharingBus(load: number, words: number, others: number): number {
  const half = (load + others) / 2;
  return half + Math.sqrt(half ** 2 - (load - words) * others);
}

export class Timing {
  private readonly turns: Map<string, Turn>;
  private readonly period: number;

  constructor(
    private readonly stream: Stream,
    { tasks, period }: Implementation,
  ) {
    this.period = period!;
    const offsetOf = ({ start, stage }: Turn): number => start - stage * this.period;
    const delays = delaysOf(stream, tasks);
    const turns = tasks.map((entry): Turn => {
      const delay = delays.get(entry.task) ?? 0;
      const [start, end] = [entry.start, entry.end].map((time) => time + delay * this.period);
      return {
        ...entry,
        start,
        end,
        stage: Math.floor(entry.start / this.period + ROUNDING) + delay,
      };
    });
    this.turns = new Map(
      turns.sort((one, other) => offsetOf(one) - offsetOf(other)).map((turn) => [turn.task, turn]),
    );
  }

  turnsOn(tile: string): Turn[] {
    return [...this.turns.values()].filter(({ processor }) => processor === tile);
  }

  tileOf(task: string): string {
    return this.turns.get(task)!.processor;
  }

  /** A slot is taken from the start of the sender's firing to the end of the receiver's. */
  slotsOf({ from, to, distance = 0 }: Channel): number {
    const needed = Math.ceil(
      (this.turns.get(to!)!.end - this.turns.get(from!)!.start) / this.period + distance,
    );
    if (needed >= MOST_SLOTS)
      throw new CheckError(
        `the schedule needs ${needed} messages on the way from ${from} to ${to}, and a channel holds ${MOST_SLOTS}`,
      );
    return Math.min(MOST_SLOTS, 2 ** Math.ceil(Math.log2(needed + SPARE_SLOTS)));
  }

  /**
   * The greatest cycle ratio among the waits for messages, for slots and for one's turn, or the
   * load of a bus. `pauseBefore` is what a tile spends between two tasks.
   */
  selfTimedPeriod(
    isAccelerator: (tile: string) => boolean,
    pauseBefore: (turn: Turn, previous: Turn) => number,
    hasBus: boolean,
  ): number {
    const turns = [...this.turns.values()];
    const waits: { from: Turn; to: Turn; time: number; iterations: number }[] = [];
    const wait = (from: Turn, to: Turn, time: number, iterations: number): number =>
      waits.push({
        from,
        to,
        time: from.end - from.start + time,
        iterations: iterations + to.stage - from.stage,
      });
    // An accelerator's firing includes the time that its words take to leave.
    const travel = (from: Turn, to: Turn): number =>
      (isAccelerator(from.processor) ? 0 : firingWords(this.stream, from.task)) +
      (isAccelerator(to.processor) ? 0 : MESSAGE_LATENCY);
    for (const channel of this.stream.channels.filter(isRepeated)) {
      const [from, to, distance] = [
        this.turns.get(channel.from!)!,
        this.turns.get(channel.to!)!,
        channel.distance ?? 0,
      ];
      wait(from, to, travel(from, to), distance);
      wait(to, from, travel(to, from), this.slotsOf(channel) - distance);
    }
    const wordsOf = (own: Turn[]): number =>
      sumOf(own, ({ task }) => firingWords(this.stream, task));
    const loads = hasBus ? [wordsOf(turns)] : [];
    for (const tile of new Set(turns.map(({ processor }) => processor))) {
      const own = this.turnsOn(tile);
      if (isAccelerator(tile)) {
        const load = sumOf(own, ({ start, end }) => end - start);
        loads.push(hasBus ? sharingBus(load, wordsOf(own), wordsOf(turns) - wordsOf(own)) : load);
        continue;
      }
      own.forEach((turn, at) => {
        const previous = own.at(at - 1)!;
        wait(
          previous,
          turn,
          pauseBefore(turn, previous),
          Number(at === 0) + previous.stage - turn.stage,
        );
      });
    }
    const [sources, targets] = (['from', 'to'] as const).map((end) =>
      Int32Array.from(waits, (each) => turns.indexOf(each[end])),
    );
    const [times, delays] = [
      waits.map(({ time }) => time),
      waits.map(({ iterations }) => iterations),
    ];
    return Math.max(
      ...loads,
      maximumCycleRatio(new Digraph(turns.length, sources, targets), times, delays, turns.keys())
        .ratio,
    );
  }
}
