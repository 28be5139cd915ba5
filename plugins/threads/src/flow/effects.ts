/** What operations read and write, and which variables never outlive a thread. */
import { namesIn, type Memory, type Term } from '@cosyra/ir';
import { operationsIn, type Code, type Operation } from './model';

export type Variables = ReadonlyMap<string, Memory>;

export function termsOf(operation: Operation): Term[] {
  if (operation.kind === 'branch') return [operation.selector];
  if (operation.kind === 'put') return [operation.value];
  if (operation.kind !== 'assign') return [];
  return [operation.value, ...(operation.place.index ? [operation.place.index] : [])];
}

/** Without its arms. To write a part of a variable is also to read it. */
function ownReads(operation: Operation, variables: Variables): string[] {
  const names = termsOf(operation).flatMap(namesIn);
  if (operation.kind !== 'assign') return names;
  const { name, index, width } = operation.place;
  return index || width < variables.get(name)!.width ? [...names, name] : names;
}

function ownWrites(operation: Operation): string[] {
  if (operation.kind === 'assign') return [operation.place.name];
  return operation.kind === 'take' ? [operation.into] : [];
}

export interface Footprint {
  reads: Set<string>;
  writes: Set<string>;
  /** The ports and links that it touches. */
  ports: Set<string>;
  /** Whether something outside the thread can tell when it runs. */
  isSeen: boolean;
}

export function footprintOf(operation: Operation, variables: Variables): Footprint {
  const all = operationsIn([operation]);
  const writes = all.flatMap(ownWrites);
  // A conditional may leave a variable as it was.
  const kept = operation.kind === 'branch' ? writes : [];
  const reads = [...all.flatMap((each) => ownReads(each, variables)), ...kept];
  const ports = new Set([
    ...reads.filter((name) => !variables.has(name)),
    ...all.flatMap((each) => (each.kind === 'assign' && each.shows ? each.place.name : [])),
    ...all.flatMap((each) => ('link' in each ? each.link.name : [])),
  ]);
  const isTimed = all.some(
    ({ kind, tags }) => tags.length > 0 || kind === 'pause' || kind === 'start',
  );
  return {
    reads: new Set(reads),
    writes: new Set(writes),
    ports,
    isSeen: isTimed || ports.size > 0,
  };
}

/** The variables that every thread writes before it reads them. They can stay in registers. */
export function findLocals(codes: Code[], variables: Variables): Set<string> {
  const [written, exposed] = [new Set<string>(), new Set<string>()];
  const read = (names: string[], known: Set<string>): void => {
    for (const name of names) if (!known.has(name)) exposed.add(name);
  };

  function follow(operations: Operation[], before: Set<string>): Set<string> {
    const known = new Set(before);
    for (const operation of operations) {
      read(ownReads(operation, variables), known);
      const arms =
        operation.kind === 'branch' ? operation.arms.map((arm) => follow(arm, known)) : [];
      const sure = [...(arms[0] ?? [])].filter((name) => arms.every((arm) => arm.has(name)));
      for (const name of [...sure, ...ownWrites(operation)]) {
        known.add(name);
        written.add(name);
      }
    }
    return known;
  }

  function visit({ operations, exit }: Code, before: Set<string>): void {
    const known = follow(operations, before);
    if (exit.kind !== 'choose') return;
    read(namesIn(exit.selector), known);
    for (const arm of exit.arms) visit(arm, known);
  }

  for (const code of codes) visit(code, new Set());
  return new Set([...written].filter((name) => !exposed.has(name)));
}
