/** Gathers blocks into threads. One begins where a process waits, and where several ways meet. */
import type { Block } from './blocks';
import type { Links } from './links';
import type { Code, Thread } from './model';

/** `start` runs at reset, and leads to the first thread. */
export function gatherThreads(blocks: Block[], links: Links): { start: Code; threads: Thread[] } {
  shortenEdges(blocks);
  const heads = findHeads(blocks[0]);
  const threads = new Map(
    blocks
      .filter((block) => heads.has(block))
      .map((block) => {
        const { strand, opening, location } = block;
        const name = links.fresh(`${strand.process}_at${location?.line ?? ''}`);
        return [block, { name, strand, opening, location } as Thread];
      }),
  );
  const codeAt = (block: Block): Code =>
    threads.has(block)
      ? { operations: [], exit: { kind: 'go', threads: [threads.get(block)!] } }
      : codeFrom(block);

  function codeFrom(first: Block): Code {
    const row = [first];
    const goesOn = ({ exit, targets }: Block): boolean =>
      exit.kind === 'go' && targets.length === 1 && !threads.has(targets[0]);
    while (goesOn(row.at(-1)!)) row.push(row.at(-1)!.targets[0]);
    const { exit, targets } = row.at(-1)!;
    return {
      operations: row.flatMap(({ operations }) => operations),
      exit:
        exit.kind === 'choose'
          ? { ...exit, arms: targets.map(codeAt) }
          : { ...exit, threads: targets.map((target) => threads.get(target)!) },
    };
  }

  for (const [block, thread] of threads) thread.code = codeFrom(block);
  return { start: codeFrom(blocks[0]), threads: [...threads.values()] };
}

/** Leads past the blocks that only note tags, so that none of them costs a switch. */
function shortenEdges(blocks: Block[]): void {
  const shortened = blocks
    .filter(({ exit }) => exit.kind !== 'choose')
    .map((block) => {
      const takesTags = block.exit.kind === 'go' && block.targets.length === 1;
      return { block, ways: block.targets.map((target) => wayFrom(target, takesTags)) };
    })
    .map(({ block, ways }) => ({
      block,
      notes: ways.flatMap(({ passed }) => passed.flatMap(({ operations }) => operations)),
      targets: ways.flatMap(({ end }) => end ?? []),
    }));
  for (const { block, notes, targets } of shortened) {
    block.operations.push(...notes.map((note) => ({ ...note, cycle: -1, lanes: new Map() })));
    block.targets = targets;
  }
}

/** It has no end if it leads round a loop that does nothing. */
function wayFrom(first: Block, takesTags: boolean): { passed: Block[]; end?: Block } {
  const isBare = ({ opening, exit, targets, operations }: Block): boolean =>
    !opening &&
    exit.kind === 'go' &&
    targets.length === 1 &&
    operations.every(({ kind }) => takesTags && kind === 'nothing');
  const passed: Block[] = [];
  let end = first;
  for (; isBare(end) && !passed.includes(end); end = end.targets[0]) passed.push(end);
  if (!passed.includes(end)) return { passed, end };
  return { passed: [], end: passed.some((it) => it.operations.length > 0) ? first : undefined };
}

function findHeads(start: Block): Set<Block> {
  const [reached, heads] = [new Set([start]), new Set(start.targets)];
  for (const { exit, targets } of reached) {
    const isShared = exit.kind === 'join' || (exit.kind === 'go' && targets.length > 1);
    for (const target of targets) {
      if (isShared || target.opening || target.isArm || reached.has(target)) heads.add(target);
      reached.add(target);
    }
  }
  return heads;
}
