/** States each row of operations as a problem for a linearizer, and carries out the answer. */
import { wordsIn } from '@cosyra/firmware';
import { describeTerm, isOneOf, pausesFor, SHIFTS, subtermsOf, sumOf } from '@cosyra/ir';
import type { OperationSequence, SequenceBound, SequenceOperation } from '@cosyra/ir';
import type { Cost } from '../code/meter';
import { footprintOf, termsOf, type Footprint } from '../flow/effects';
import type { Operation } from '../flow/model';
import { pairsIn, type Plan, type Row } from '../flow/plan';

export function sequenceOf(
  row: Row,
  plan: Plan,
  costOf: (operation: Operation) => Cost,
): OperationSequence {
  const { operations, name } = row;
  const footprints = operations.map((each) => footprintOf(each, plan.links.variables));
  const data = dataDependences(footprints, plan.locals);
  const seen = orderOfSeen(operations, footprints);
  return {
    name,
    operations: operations.map((operation, at): SequenceOperation => {
      const { best, worst } = costOf(operation);
      return {
        ...{ name: describe(operation), best: Math.floor(best), worst: Math.ceil(worst) },
        after: [...new Set([...data[at].after, ...seen[at]])].sort((one, other) => one - other),
        uses: data[at].uses,
        weight: weightOf(operation, footprints[at], plan),
        ...(operation.location && { location: operation.location }),
      };
    }),
    bounds: boundsOf(row, plan),
  };
}

/** Puts a row in its order, with the pauses that its least times need. Returns whether its bounds hold. */
export function arrange(
  { operations }: Row,
  sequence: OperationSequence,
  order: number[],
): boolean {
  const pauses = pausesFor(sequence, order);
  const given = operations.splice(0);
  order.forEach((each, at) => {
    const { cycle, lanes, location } = given[each];
    const cycles = pauses?.[at] ?? 0;
    if (cycles > 0) operations.push({ kind: 'pause', cycles, tags: [], cycle, lanes, location });
    operations.push(given[each]);
  });
  return pauses !== undefined;
}

function boundsOf({ operations, constraints }: Row, { settings }: Plan): SequenceBound[] {
  const { clock, processorClock = clock } = settings;
  return constraints.flatMap((constraint) => {
    const { bound, location } = constraint;
    const cycles = (bound === 'least' ? Math.ceil : Math.floor)(
      (constraint.cycles * clock) / processorClock,
    );
    return pairsIn(operations, constraint).map(([from, to]) => ({
      ...{ bound, from, to, cycles },
      ...(location && { location }),
    }));
  });
}

function dataDependences(
  footprints: Footprint[],
  locals: Set<string>,
): Pick<SequenceOperation, 'after' | 'uses'>[] {
  const [writers, readers] = [new Map<string, number>(), new Map<string, number[]>()];
  const writersOf = (names: string[]): number[] => names.flatMap((name) => writers.get(name) ?? []);
  return footprints.map(({ reads, writes }, at) => {
    const after = [
      ...writersOf([...reads, ...writes]),
      ...[...writes].flatMap((name) => readers.get(name) ?? []),
    ];
    const uses = [...new Set(writersOf([...reads].filter((name) => locals.has(name))))];
    for (const name of reads) readers.set(name, [...(readers.get(name) ?? []), at]);
    for (const name of writes) {
      writers.set(name, at);
      readers.delete(name);
    }
    return { after, uses };
  });
}

/** What can be seen from outside keeps its order, unless the source does both at once on different ports. */
function orderOfSeen(operations: Operation[], footprints: Footprint[]): number[][] {
  const areFree = (first: number, second: number): boolean => {
    const [one, other] = [operations[first], operations[second]];
    const areParallel = [...one.lanes].some(
      ([fork, lane]) => (other.lanes.get(fork) ?? lane) !== lane,
    );
    const isSameCycle =
      one.cycle === other.cycle && one.kind === 'assign' && other.kind === 'assign';
    const sharesPort = [...footprints[first].ports].some((it) => footprints[second].ports.has(it));
    return (areParallel || isSameCycle) && !sharesPort;
  };
  const ancestors = new Map<number, Set<number>>();
  return operations.map((_, at) => {
    if (!footprints[at].isSeen) return [];
    const [direct, all] = [[] as number[], new Set<number>()];
    for (const earlier of [...ancestors.keys()].reverse()) {
      if (all.has(earlier) || areFree(earlier, at)) continue;
      direct.push(earlier);
      for (const each of [earlier, ...ancestors.get(earlier)!]) all.add(each);
    }
    ancestors.set(at, all);
    return direct;
  });
}

/** A register for each word of its result. The paper's count adds one for a shift, and for a port or a word as the target. */
function weightOf(operation: Operation, { writes }: Footprint, { links, settings }: Plan): number {
  const words = sumOf(writes, (name) => wordsIn(links.variables.get(name)!.width));
  if (settings.live === 'values') return words;
  const shifts = termsOf(operation)
    .flatMap(subtermsOf)
    .some((term) => term.kind === 'apply' && isOneOf(SHIFTS, term.operator));
  const isIndirect = operation.kind === 'assign' && (operation.shows || operation.place.index);
  return words + Number(shifts) + Number(Boolean(isIndirect));
}

function describe(operation: Operation): string {
  const tags = operation.tags.map((tag) => `${tag}: `).join('');
  return `${tags}${describeEffect(operation)}`.slice(0, 80).trim();
}

function describeEffect(operation: Operation): string {
  switch (operation.kind) {
    case 'assign':
      return `${operation.place.name} = ${describeTerm(operation.value)}`;
    case 'take':
      return `receive ${operation.link.name}`;
    case 'put':
      return `send ${operation.link.name}`;
    case 'start':
      return `start ${operation.timer.name}`;
    case 'branch':
      return `if ${describeTerm(operation.selector)}`;
    default:
      return operation.kind;
  }
}
