/**
 * Hands a word from the iteration that loads or stores it to a later one that would load it, through
 * a row of registers. Stencils and filters then need one load for each row of their window.
 */
import { Builder, replaceUses } from '@cosyra/ir';
import type { Access, Func, Memory, Operand, ValueId } from '@cosyra/ir';
import {
  analyseEntered,
  firstValueOf,
  hasCall,
  type Analysis,
  type EnteredLoop,
} from '@cosyra/transform';
import { cyclesOfAccesses, ramAccessesOf } from '../cost/rate';
import type { Technology } from '../timing/technology';

/** The most iterations for which a word is kept. */
const FARTHEST = 16;

/** A store further back than this has reached the memory in time. */
const FARTHEST_RECURRENCE = 3;

const MOST_ACCESSES = 100;

interface Reuse {
  load: Access;
  source: Access;
  distance: number;
  stride: bigint;
}

/** Returns how many loads it removed from loops. */
export function reuseLoads(
  func: Func,
  tables: ReadonlyMap<string, Memory>,
  technology: Technology,
): number {
  const { analysis, loops } = analyseEntered(func, tables);
  const plans = loops
    .filter(({ blocks }) => !hasCall(blocks) && analysis.structure.isReducible)
    .map((loop) => ({ loop, reuses: choose(loop, analysis, technology) }));
  const replacements = new Map<ValueId, Operand>();
  for (const { loop, reuses } of plans) {
    for (const reuse of reuses) {
      const word = carry(reuse, loop, analysis);
      if (word !== undefined) replacements.set(reuse.load.id, word);
    }
  }
  replaceUses(func, replacements);
  return replacements.size;
}

/** Those that shorten a recurrence, and those that spare the busiest memories' ports. */
function choose(loop: EnteredLoop, analysis: Analysis, technology: Technology): Reuse[] {
  const trips = analysis.trips.expected(loop);
  const groups = [...ramAccessesOf(loop.blocks, technology).values()].map((accesses) => {
    const all =
      accesses.length > MOST_ACCESSES
        ? []
        : accesses.flatMap((load) => nearestSource(load, accesses, loop, analysis) ?? []);
    const reuses = all.reduce((sum, { distance }) => sum + distance, 0) <= trips ? all : [];
    const left = accesses.filter((access) => !reuses.some(({ load }) => load === access));
    return {
      reuses,
      before: cyclesOfAccesses(technology, accesses),
      after: cyclesOfAccesses(technology, left),
    };
  });
  const reachable = Math.max(1, ...groups.map(({ after }) => after));
  return groups.flatMap(({ reuses, before }) =>
    loop.isInnermost && before > reachable
      ? reuses
      : reuses.filter(
          ({ source, distance }) => source.opcode === 'store' && distance <= FARTHEST_RECURRENCE,
        ),
  );
}

function nearestSource(
  load: Access,
  accesses: Access[],
  loop: EnteredLoop,
  { structure, evolutions, dependences }: Analysis,
): Reuse | undefined {
  const isSure = ({ id, guard }: Access): boolean =>
    guard === undefined &&
    structure.loopOf(structure.homeOf(id)) === loop &&
    structure.runsEveryTime(structure.homeOf(id), loop);
  const [index] = load.operands;
  const stride =
    load.opcode === 'load' && isSure(load)
      ? evolutions.strideOf(evolutions.of(index).linear, loop)
      : undefined;
  if (!stride) return undefined;
  const width = structure.values.widthOf(index);
  const gaps = accesses.map((source) =>
    isSure(source) ? evolutions.difference(source.operands[0], index) : undefined,
  );
  for (let distance = 1; distance <= FARTHEST; distance++) {
    const wanted = BigInt.asUintN(width, BigInt(distance) * stride);
    const source = wanted === 0n ? undefined : accesses.findLast((_, at) => gaps[at] === wanted);
    if (!source) continue;
    const isClear = (other: Access): boolean =>
      other.opcode === 'load' ||
      dependences.distance(other, load, [loop]) > distance - Number(other === source);
    return accesses.every(isClear) ? { load, source, distance, stride } : undefined;
  }
  return undefined;
}

/** The words of the first iterations are loaded in front of the loop. */
function carry(
  { load, source, distance, stride }: Reuse,
  loop: EnteredLoop,
  { structure }: Analysis,
): Operand | undefined {
  const { header, preheader, latches } = loop;
  const builder = new Builder(structure.values, preheader.operations);
  [builder.name, builder.location] = [load.id, load.location];
  const start = firstValueOf(load.operands[0], loop, structure, builder);
  if (start === undefined) return undefined;
  let word = source.opcode === 'load' ? source.id : source.operands[1];
  for (let ahead = distance - 1; ahead >= 0; ahead--) {
    const { width, memory } = load;
    const first = builder.emit({
      opcode: 'load',
      width,
      memory,
      operands: [builder.binary('add', start, BigInt(ahead) * stride)],
    });
    const incoming = {
      [preheader.label]: first,
      ...Object.fromEntries(latches.map(({ label }) => [label, word])),
    };
    word = structure.values.freshId(load.id, width);
    header.phis.push({ id: word, width, incoming });
  }
  return word;
}
