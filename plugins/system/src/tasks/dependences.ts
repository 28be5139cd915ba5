/**
 * Which words each stage of an iteration needs, and which stage wrote them last. Every stage has
 * its own copy of a memory, so only true dependences count. A stage that may leave a live word as
 * it is must first get that word, to pass it on.
 */
import { allOnes, type Memory } from '@cosyra/ir';
import type { Footprint, Use } from './footprint';
import type { Piece, Test } from './pieces';

/** Stands for the order of the output, as a word that whatever prints both reads and writes. */
export const OUTPUT: Memory = { name: '(output)', width: 1, depth: 1, contents: [] };

export interface Footed extends Piece {
  footprint: Footprint;
}

export interface Liveness {
  memories: Map<string, Memory>;
  transient: Set<string>;
  /** The memories that are read after the loop. */
  lasting: Set<string>;
}

export interface Flow {
  memory: string;
  words: bigint;
  /** The stages, by number. Without `from`, none writes the words. Without `to`, the host reads them. */
  from?: number;
  to?: number;
}

/** Whether the words come from the iteration before, or from before the loop. */
export function isCarried({ from, to }: Flow): boolean {
  return to !== undefined && (from === undefined || from >= to);
}

export function findFlows(stages: Footed[][], liveness: Liveness): Flow[] {
  const users = new Map<string, Set<number>>();
  stages.forEach((pieces, stage) => {
    for (const memory of pieces.flatMap(({ footprint }) => [...footprint.keys()]))
      users.set(memory, (users.get(memory) ?? new Set<number>()).add(stage));
  });
  return [...users].flatMap(([memory, numbers]) => {
    const own = [...numbers].map((stage) =>
      stages[stage].filter(({ footprint }) => footprint.has(memory)),
    );
    const renumber = (stage?: number) => (stage === undefined ? stage : [...numbers][stage]);
    return flowsOf(memory, own, liveness).map((flow) => ({
      ...flow,
      from: renumber(flow.from),
      to: renumber(flow.to),
    }));
  });
}

function flowsOf(memory: string, stages: Footed[][], liveness: Liveness): Flow[] {
  const isLasting = liveness.lasting.has(memory);
  const isTransient = liveness.transient.has(memory) && !isLasting;
  const uses = stages.map((pieces) => compose(pieces, memory));
  const needs = isLasting
    ? uses.map(({ reads, writes }) => reads | writes)
    : needsOf(memory, stages, uses, isTransient);
  const trace = (wanted: bigint, to?: number): Flow[] => {
    const flows: Flow[] = [];
    for (let back = 1; back <= stages.length && wanted; back++) {
      const from = ((to ?? 0) - back + stages.length) % stages.length;
      const words = wanted & uses[from].writes;
      if (words) flows.push({ memory, words, from, to });
      wanted &= ~words;
    }
    return wanted && to !== undefined ? [...flows, { memory, words: wanted, to }] : flows;
  };
  return [
    ...needs
      .flatMap((words, stage) => trace(words, stage))
      .filter((flow) => !(isTransient && isCarried(flow))),
    ...(isLasting ? trace(allOnes(liveness.memories.get(memory)!.depth)) : []),
  ];
}

/** A word is live only if it is so under some combination of ways, which keeps exclusive arms apart. */
function needsOf(memory: string, stages: Footed[][], whole: Use[], isTransient: boolean): bigint[] {
  const scenarios = scenariosOf(stages.flat()).map((isOn) =>
    stages.map((pieces) => compose(pieces.filter(isOn), memory)),
  );
  const before = (live: bigint, { reads, kills }: Use): bigint => reads | (live & ~kills);
  const atEnd = isTransient
    ? 0n
    : scenarios.reduce((live, uses) => live | uses.reduceRight(before, 0n), 0n);
  const needs = stages.map(() => 0n);
  for (const uses of scenarios) {
    uses.reduceRight((live, use, stage) => {
      needs[stage] |= use.reads | (whole[stage].writes & ~use.kills & live);
      return before(live, use);
    }, atEnd);
  }
  return needs;
}

/** For each combination of the ways that bear on these pieces: which of them run. */
function scenariosOf(pieces: Footed[]): ((piece: Footed) => boolean)[] {
  const forks = new Map<Memory, number>();
  const branches = ({ guard, region }: Footed): Test[] =>
    guard.slice(guard.length - (region?.conditions.length ?? 0));
  for (const piece of pieces)
    branches(piece).forEach(({ memory }, at) =>
      forks.set(memory, piece.region!.conditions[at].fork.arms!.length),
    );
  let choices = [new Map<Memory, number>()];
  for (const [memory, count] of forks)
    choices = choices.flatMap((chosen) =>
      Array.from({ length: count }, (_, way) => new Map([...chosen, [memory, way]])),
    );
  return choices.map(
    (chosen) => (piece) =>
      branches(piece).every(({ memory, value }) => chosen.get(memory) === value),
  );
}

function compose(pieces: Footed[], memory: string): Use {
  const sum = { reads: 0n, writes: 0n, kills: 0n };
  for (const { reads, writes, kills } of pieces.map(({ footprint }) => footprint.get(memory)!)) {
    sum.reads |= reads & ~sum.kills;
    sum.writes |= writes;
    sum.kills |= kills;
  }
  return sum;
}

/** Whether they must keep their order, if they share a copy of the memories. */
export function conflict(one: Footed, other: Footed): boolean {
  for (const [memory, { reads, writes }] of one.footprint) {
    const theirs = other.footprint.get(memory);
    if (theirs && ((reads | writes) & theirs.writes || writes & theirs.reads)) return true;
  }
  return false;
}
