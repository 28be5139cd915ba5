/**
 * Recovers the conditionals and loops of a graph. Both ends of an edge lie in one body, so the bodies
 * are the classes of that relation; a graph is well formed if none of them plays two parts.
 */
import { InputError } from '@cosyra/ir';
import { fail } from './lists';
import { isJoin, isSplit, waysOf, type Cell, type Wire } from './net';

export interface Body {
  /** Each after those that it needs. */
  parts: (Cell | Construct)[];
}

export interface Construct {
  kind: 'conditional' | 'loop';
  /** Its branches or exits, and its merges or entries. */
  cells: Cell[];
  /** The arms by port; or what runs before a loop's test, and what after it. */
  bodies: Body[];
}

export const isConstruct = (part: Cell | Construct): part is Construct => 'bodies' in part;

class Classes<Member> {
  private readonly parents = new Map<Member, Member>();

  find(member: Member): Member {
    let root = member;
    while (this.parents.has(root)) root = this.parents.get(root)!;
    for (let at = member; at !== root;) {
      const next = this.parents.get(at)!;
      this.parents.set(at, root);
      at = next;
    }
    return root;
  }

  join(left: Member, right: Member): void {
    if (this.find(left) !== this.find(right)) this.parents.set(this.find(right), this.find(left));
  }
}

/** Where a cell or a port lies. `role` is set for the top, and for the inside of a construct. */
interface Place {
  role?: { name: string; owner?: Cell };
}

/** The edges into delays and entries that close cycles. */
export const isBackward = ({ to, port }: Wire): boolean =>
  (to.kind === 'delay' && port === 'data') || (to.kind === 'entry' && port !== '0');

/** Each after its predecessors, and otherwise in the given order. */
export function sortedBy<Part>(
  parts: Part[],
  needs: (part: Part) => Part[],
  refuse: (ring: Part[]) => never,
): Part[] {
  const isDone = new Map<Part, boolean>();
  const order: Part[] = [];
  for (const root of parts) {
    const path = isDone.has(root) ? [] : [{ part: root, rest: needs(root).reverse() }];
    while (path.length > 0) {
      const { part, rest } = path.at(-1)!;
      const next = rest.pop();
      isDone.set(part, !next);
      if (!next) order.push(path.pop()!.part);
      else if (!isDone.has(next)) path.push({ part: next, rest: needs(next).reverse() });
      else if (!isDone.get(next))
        refuse(path.slice(path.findIndex((step) => step.part === next)).map((step) => step.part));
    }
  }
  return order;
}

export function sortCells(cells: Cell[]): Cell[] {
  return sortedBy(
    cells,
    ({ inputs }) => inputs.filter((wire) => !isBackward(wire)).map(({ from }) => from),
    (ring) =>
      fail(
        `${ring
          .slice(0, 8)
          .map(({ path }) => path)
          .join(' <- ')} form a cycle that passes no delay and no loop's entry`,
        ring[0],
      ),
  );
}

export function findBodies(cells: Cell[]): Body {
  return new BodyFinder(cells).run();
}

class BodyFinder {
  private readonly top: Place = { role: { name: 'top' } };
  private readonly places = new Classes<Place>();
  private readonly constructs = new Classes<Cell>();
  private readonly outside = new Map<Cell, Place>();
  private readonly inside = new Map<Cell, Place[]>();

  constructor(private readonly cells: Cell[]) {
    const numbers = new Map(cells.map((cell, at) => [cell, at]));
    const loops = new Map<string, Cell>();
    for (const cell of cells) {
      this.outside.set(cell, cell.kind === 'input' ? this.top : {});
      if (!isSplit(cell) && !isJoin(cell)) continue;
      const [{ from, output }] = cell.inputs;
      const isLoop = cell.kind === 'entry' || cell.kind === 'exit';
      const key = `${isLoop} ${numbers.get(from)} ${output} ${cell.table?.join(';')}`;
      // One test may control several conditionals, but only one loop.
      const first = isLoop ? loops.get(key) : undefined;
      if (first) {
        this.constructs.join(first, cell);
        this.outside.set(cell, this.outside.get(first)!);
      } else if (isLoop) loops.set(key, cell);
      this.inside.set(
        cell,
        first
          ? this.inside.get(first)!
          : Array.from({ length: waysOf(cell) }, (_, at) => ({
              role: { name: `${key} ${at}`, owner: cell },
            })),
      );
    }
  }

  run(): Body {
    for (const wire of this.cells.flatMap(({ inputs }) => inputs)) this.unite(wire);
    for (const [cell, places] of this.inside)
      places.forEach((place, at) =>
        this.places.join(this.inside.get(this.constructs.find(cell))![at], place),
      );
    const bodies = new Map<Place, Body>();
    const bodyAt = (place: Place): Body => {
      const root = this.places.find(place).role
        ? this.places.find(place)
        : this.places.find(this.top);
      return bodies.get(root) ?? bodies.set(root, { parts: [] }).get(root)!;
    };
    const parts = new Map<Cell, Cell | Construct>();
    for (const cell of this.cells) {
      const leader = this.constructs.find(cell);
      if (!parts.has(leader)) {
        const inner = this.inside.get(leader)?.map(bodyAt);
        parts.set(
          leader,
          inner
            ? {
                kind: ['entry', 'exit'].includes(cell.kind) ? 'loop' : 'conditional',
                cells: [],
                bodies: inner,
              }
            : cell,
        );
        bodyAt(this.outside.get(cell)!).parts.push(parts.get(leader)!);
      }
      const part = parts.set(cell, parts.get(leader)!).get(cell)!;
      if (isConstruct(part)) part.cells.push(cell);
      if (
        cell.kind === 'delay' &&
        cell.inputs.length === 1 &&
        bodyAt(this.outside.get(cell)!) !== bodyAt(this.top)
      )
        fail(
          `${cell.path} is a delay within a conditional or a loop, so it needs a sequence edge to enable it`,
          cell,
        );
    }
    const reached = [bodyAt(this.top)];
    for (const body of reached) {
      body.parts = orderParts(body, parts);
      for (const part of body.parts) if (isConstruct(part)) reached.push(...part.bodies);
    }
    const seen = new Set(reached);
    const lost = this.cells.find((cell) => !seen.has(bodyAt(this.outside.get(cell)!)));
    return lost
      ? fail(`${lost.path} lies in a conditional or a loop that lies within itself`, lost)
      : reached[0];
  }

  private unite({ from, output, to, port, edge }: Wire): void {
    const [left, right] = [this.placeAfter(from, output), this.placeBefore(to, port)].map((place) =>
      this.places.find(place),
    );
    if (left.role && right.role) {
      if (left.role.name !== right.role.name)
        throw new InputError(
          `the edge from ${from.path} to ${to.path} joins two bodies; lead it through a branch and a merge, or an entry and an exit, that share their control and table`,
          edge.location,
        );
      if (left.role.owner) this.constructs.join(left.role.owner, right.role.owner!);
    }
    if (left.role) this.places.join(left, right);
    else this.places.join(right, left);
  }

  private placeAfter(cell: Cell, output: number): Place {
    if (cell.kind === 'branch' || (cell.kind === 'exit' && output === 1) || cell.kind === 'entry')
      return this.inside.get(cell)![output];
    return this.outside.get(cell)!;
  }

  private placeBefore(cell: Cell, port: string): Place {
    const inside = this.inside.get(cell)!;
    if (cell.kind === 'output') return this.top;
    if (cell.kind === 'exit') return inside[0];
    if (cell.kind === 'entry' && port !== '0') return inside[port === 'control' ? 0 : 1];
    return cell.kind === 'merge' && port !== 'control'
      ? inside[Number(port)]
      : this.outside.get(cell)!;
  }
}

function orderParts({ parts }: Body, partOf: Map<Cell, Cell | Construct>): Body['parts'] {
  const isFromOutside = ({ to, port }: Wire): boolean =>
    to.kind === 'merge' ? port === 'control' : to.kind !== 'exit';
  const own = new Set(parts);
  const needs = (part: Cell | Construct): Body['parts'] =>
    (isConstruct(part) ? part.cells : [part])
      .flatMap(({ inputs }) => inputs.filter((wire) => isFromOutside(wire) && !isBackward(wire)))
      .map(({ from }) => partOf.get(from)!)
      .filter((each) => own.has(each));
  for (const part of parts)
    if (isConstruct(part) && part.kind === 'loop' && !part.cells.some(isJoin))
      fail('this exit shares its control with no entry', part.cells[0]);
  return sortedBy(parts, needs, (ring) => {
    const [cell] = ring.find(isConstruct)!.cells;
    return fail(`a token leaves the body that ${cell.path} belongs to, and enters it again`, cell);
  });
}
