/** The sequencing graph of a compound: its actions, with the compounds in it taken apart. */
import { actionsIn, compound, mapChildActions, type Action, type Footprints } from '@cosyra/ir';

export interface Vertex {
  action: Action;
  /** The most cycles that it takes. With more than one, nothing else starts meanwhile; an anchor has no bound. */
  slots: number;
  /** All that must come before it. */
  ancestors: Set<Vertex>;
}

export class SequencingGraph {
  /** In the source's order, between an empty first and last. */
  readonly vertices: Vertex[] = [];
  readonly tags = new Map<string, Vertex>();

  constructor(
    body: Action,
    private readonly footprints: Footprints,
  ) {
    const first = this.add(compound('serial', []), []);
    this.expand(body, [first]);
    this.add(compound('serial', []), [...this.vertices]);
  }

  private add(action: Action, before: Vertex[]): Vertex {
    const ancestors = new Set(before.flatMap((vertex) => [vertex, ...vertex.ancestors]));
    const vertex = { action, slots: this.footprints.of(action).slots, ancestors };
    this.vertices.push(vertex);
    for (const tag of this.tagsAtStartOf(action)) this.tags.set(tag, vertex);
    return vertex;
  }

  /** Within one cycle, all that is sure to run starts together. */
  private tagsAtStartOf(action: Action): string[] {
    const isBrief =
      action.kind === 'compound' && this.footprints.of(action).slots <= 1 && !hasLeave(action);
    return [
      ...(action.tag === undefined ? [] : [action.tag]),
      ...(isBrief ? action.actions.flatMap((part) => this.tagsAtStartOf(part)) : []),
    ];
  }

  /** Returns the vertices that it made. */
  private expand(action: Action, before: Vertex[]): Vertex[] {
    if (action.kind !== 'compound' || !this.canBeTakenApart(action))
      return [this.add(action, before)];
    const { order, actions, tag, location } = action;
    const start =
      tag === undefined ? [] : [this.add({ ...compound('serial', []), tag, location }, before)];
    const made: Vertex[][] = [];
    actions.forEach((part, at) => {
      const earlier = made.filter(
        (_, other) => order === 'serial' || this.footprints.depends(actions[other], part),
      );
      made[at] = this.expand(part, [...before, ...start, ...earlier.flat()]);
    });
    return [...start, ...made.flat()];
  }

  /** Branches that see one another's old values must stay in their parallel compound. */
  private canBeTakenApart(action: Action & { kind: 'compound' }): boolean {
    const { order, actions, tag } = action;
    if (actionsIn(action).some((each) => each.kind === 'leave' && each.scope === tag)) return false;
    return (
      order !== 'parallel' ||
      actions.every((part, at) =>
        actions.slice(0, at).every((other) => !this.footprints.depends(other, part)),
      )
    );
  }
}

function hasLeave(action: Action): boolean {
  return actionsIn(action).some(({ kind }) => kind === 'leave');
}

/** The same action within a cycle that something else has taken. */
export function untimed(action: Action): Action {
  if (action.kind === 'idle')
    return { ...compound('serial', []), ...(action.tag !== undefined && { tag: action.tag }) };
  const copy = { ...mapChildActions(action, untimed) };
  if (copy.kind === 'assign') delete copy.isTimed;
  return copy;
}
