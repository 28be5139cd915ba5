/** Turns what the user does in a diagram into edits of the document, one step for each. */
import { InputError } from '@cosyra/ir/portable';
import * as picsil from '@cosyra/picsil';
import type {
  Edited,
  End,
  FlowKind,
  Id,
  NodeKind,
  PicsilDocument,
  Point,
  Shape,
} from '@cosyra/picsil';
import { inOrder, lossOf, regroup, shapeOf, straighten, type Change } from './changes';
import { arrange, complete, freeSpot, isSolid } from './drawing/arrange';
import { boundsOf, overlaps, snap, type Box } from './drawing/geometry';
import { viaOf } from './drawing/route';
import { sceneOf, sizeOf, type Figure, type Scene } from './drawing/scene';
import { describe, findEntry, keyOf } from './places';
import { ask, notify } from './popups';
import type { Session } from './session';

/** A new flow carries a byte until it is given another type. */
export const FIRST_TYPE = 'boolean{0:7}';

const MOST_LOSSES = 8;

const FLOW_STEMS: Record<FlowKind, string> = {
  discrete: 'data',
  continuous: 'signal',
  store: '',
  group: 'group',
  event: 'event',
  'continuous-event': 'level',
};

const shifted = ([x, y]: Point, [across, down]: Point): Point => [x + across, y + down];

export class Draughtsman {
  private cached?: { key: string; scene: Scene };
  private clipboard?: { document: PicsilDocument; ids: Id[]; bounds: Box };

  constructor(private readonly session: Session) {}

  /** What is in view, with a place for everything. It is the same object while that stays the same. */
  get scene(): Scene {
    const { document, view } = this.session;
    const scene = sceneOf(document, view);
    const key = keyOf(view) + JSON.stringify(scene);
    if (this.cached?.key !== key) this.cached = { key, scene: complete(scene) };
    return this.cached.scene;
  }

  get canPaste(): boolean {
    return this.clipboard !== undefined && !this.session.view.states;
  }

  /** Shows why, if the change is refused. */
  apply(change: Change, key?: string): Edited | undefined {
    try {
      return this.session.edit((document) => this.steadily(change, document), key);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notify(error.message, 'error');
      this.session.changed.raise();
      return undefined;
    }
  }

  add(kind: NodeKind | 'state', [x, y]: Point, gap?: number): Id | undefined {
    const { document, view } = this.session;
    const { figures } = this.scene;
    const idFor = kind === 'state' ? picsil.stateId : picsil.nodeId;
    const name = picsil.freshName(kind, (each) =>
      Boolean(findEntry(document, idFor(view.diagram, each))),
    );
    const [width, height] = sizeOf(kind, name);
    const wanted = { x: x - width / 2, y: y - height / 2, width, height };
    const at = freeSpot(wanted, kind === 'element' ? figures : figures.filter(isSolid), { gap });
    const make: Change = (old) =>
      kind === 'state'
        ? picsil.addState(old, view.diagram, name, view.states?.within)
        : picsil.addNode(old, view.diagram, kind, name);
    return this.select(
      this.apply((old) =>
        inOrder(
          old,
          make,
          (made) => picsil.place(made.document, { [made.id!]: { at }, ...this.roomForReset(at) }),
          (made) => regroup(made.document, this.session.view, [made.id!]),
        ),
      ),
    );
  }

  /** The kinds that a flow between two figures may have. A link or a state leaves no choice. */
  kindsBetween(from: Id, to: Id): FlowKind[] | undefined {
    const { document, view } = this.session;
    const ends = [this.figure(from), this.figure(to)];
    if (view.states || ends.some(({ kind }) => kind === 'link')) return undefined;
    return picsil.allowedKinds(document, view.diagram, ends[0].name, ends[1].name);
  }

  connect(fromId: Id, toId: Id, kind?: FlowKind): Id | undefined {
    const { diagram, states } = this.session.view;
    const ends = [this.figure(fromId), this.figure(toId)];
    const [from, to] = ends.map((end) => (end.kind === 'link' ? picsil.LINK : end.name));
    const link = ends.find((end) => end.kind === 'link');
    return this.select(
      this.apply((document) => {
        if (states) return picsil.addTransition(document, diagram, { from, to });
        if (link)
          return picsil.addFlow(document, diagram, {
            name: link.name,
            from,
            to,
            isTwoWay: link.direction === 'both',
          });
        return picsil.addFlow(document, diagram, {
          from,
          to,
          kind,
          ...this.firstDefinition(kind!, ends),
        });
      }),
    );
  }

  reattach(id: Id, end: End, figureId: Id): void {
    const { kind, name } = this.figure(figureId);
    void this.applyWithConsent((document) =>
      inOrder(
        document,
        (old) =>
          this.session.view.states
            ? picsil.changeTransition(old, id, { [end]: name })
            : picsil.reattach(old, id, end, kind === 'link' ? picsil.LINK : name),
        (made) => straighten(made.document, [made.id!]),
      ),
    );
  }

  /** Without points, the wire goes back to the router. */
  reroute(id: Id, points?: Point[]): void {
    const { from, to } = this.scene.wires.find((wire) => wire.id === id)!;
    const via = points && viaOf(points, [this.figure(from), this.figure(to)]);
    this.apply((document) =>
      via ? picsil.place(document, { [id]: { via } }) : straighten(document, [id]),
    );
  }

  /** An element takes its contents along. */
  move(ids: Id[], by: Point, key?: string): void {
    const { figures } = this.scene;
    const chosen = figures.filter(({ id, kind }) => ids.includes(id) && kind !== 'outsider');
    const all = new Set(chosen.flatMap(({ id, holds = [] }) => [id, ...holds]));
    if (chosen.length === 0) return;
    const { x, y } = chosen[0];
    const shift: Point = [snap(x + by[0]) - x, snap(y + by[1]) - y];
    const moved = figures
      .filter(({ id }) => all.has(id))
      .map((each) => ({ ...each, x: each.x + shift[0], y: each.y + shift[1] }));
    this.reshape(moved, shift, key);
  }

  resize(id: Id, { x, y, width, height }: Box): void {
    const size = { width: Math.max(30, snap(width)), height: Math.max(30, snap(height)) };
    this.reshape([{ ...this.figure(id), x: snap(x), y: snap(y), ...size }]);
  }

  arrange(): void {
    const { figures, wires } = arrange(this.scene);
    const shapes = figures
      .filter(({ kind }) => kind !== 'outsider')
      .map((each) => [each.id, shapeOf(each)]);
    this.apply((document) =>
      straighten(
        picsil.place(document, Object.fromEntries(shapes)).document,
        wires.map(({ id }) => id),
      ),
    );
  }

  /** Asks first, if more goes than what is named. */
  async delete(ids: Id[]): Promise<void> {
    const remove: Change = (document) =>
      ids.reduce<Edited>(
        // A node has taken its flows along, and a link goes only with its parent's flow.
        (edited, id) =>
          ids.length === 1 || findEntry(edited.document, id)
            ? picsil.deleteObject(edited.document, id)
            : edited,
        { document, moved: new Map() },
      );
    if (await this.applyWithConsent(remove, ids))
      this.session.select(this.session.selection.filter((id) => !ids.includes(id)));
  }

  /** For a change that may delete objects other than `named`, here or in the levels below. */
  async applyWithConsent(change: Change, named: Id[] = []): Promise<Edited | undefined> {
    // A group stands for its members.
    const lost = lossOf(this.session.document, change).filter(
      ({ id }, _, all) =>
        !named.includes(id) && !all.some((other) => id.startsWith(`${other.id}\\`)),
    );
    const lines = lost.slice(0, MOST_LOSSES).map((entry) => `• ${describe(entry)}`);
    if (lost.length > MOST_LOSSES) lines.push(`and ${lost.length - MOST_LOSSES} more`);
    const isWanted =
      lost.length === 0 || (await ask(['This also deletes:', ...lines].join('\n'), 'Delete'));
    return isWanted ? this.apply(change) : undefined;
  }

  copy(): void {
    const { document, selection } = this.session;
    const nodes = this.scene.figures.filter(
      ({ id }) => selection.includes(id) && findEntry(document, id)?.kind === 'node',
    );
    const all = new Set(nodes.flatMap(({ id, holds = [] }) => [id, ...holds]));
    const figures = this.scene.figures.filter(({ id }) => all.has(id));
    if (figures.length > 0)
      this.clipboard = {
        document: this.pinned(document),
        ids: figures.map(({ id }) => id),
        bounds: boundsOf(figures),
      };
  }

  paste([x, y]: Point): void {
    if (!this.canPaste) return;
    const { document, ids, bounds } = this.clipboard!;
    const at = freeSpot(
      { ...bounds, x: x - bounds.width / 2, y: y - bounds.height / 2 },
      this.scene.figures,
    );
    const shift = shifted(at, [-bounds.x, -bounds.y]);
    let copies: Id[] = [];
    const paste: Change = (old) => {
      const edited = picsil.copyNodes(old, this.session.view.diagram, document, ids, shift);
      copies = edited.copies;
      return edited;
    };
    if (this.apply(paste)) this.session.select(copies);
  }

  private figure(id: Id): Figure {
    return this.scene.figures.find((figure) => figure.id === id)!;
  }

  private select(edited?: Edited): Id | undefined {
    if (edited?.id) this.session.select([edited.id]);
    return edited?.id;
  }

  /** An edit that shows in the diagram must move nothing else. Any other adds no geometry to the file. */
  private steadily(change: Change, document: PicsilDocument): Edited {
    const edited = change(document);
    if (this.scene.figures.every(({ isPlaced }) => isPlaced)) return edited;
    const [before, after] = [document, edited.document].map((each) =>
      JSON.stringify(sceneOf(each, this.session.view)),
    );
    return before === after ? edited : change(this.pinned(document));
  }

  /** Stores the places that were chosen for the user. */
  private pinned(document: PicsilDocument): PicsilDocument {
    const { figures } = this.scene;
    const isEmpty = figures.every(({ kind }) => kind === 'reset');
    const loose = figures.filter(
      ({ isPlaced, kind }) => !isPlaced && kind !== 'outsider' && !isEmpty,
    );
    return picsil.place(document, Object.fromEntries(loose.map((each) => [each.id, shapeOf(each)])))
      .document;
  }

  /** The triangle goes beside a controller's first state. */
  private roomForReset([x, y]: Point): Record<Id, Shape> {
    const [first, ...others] = this.scene.figures;
    return first?.kind === 'reset' && others.length === 0
      ? { [first.id]: { at: [x - 135, y + 15] } }
      : {};
  }

  private firstDefinition(kind: FlowKind, ends: Figure[]): { name: string; type?: string } {
    const { document, view } = this.session;
    const connectors = ends.filter((end) => end.kind === 'connector').map(({ name }) => name);
    const joined = picsil
      .diagramAt(document, view.diagram)
      .flows.find(
        (flow) =>
          flow.kind === kind && [flow.from, flow.to].some((end) => connectors.includes(end)),
      );
    if (joined) return { name: joined.name, type: joined.type };
    const names = new Set(
      picsil.entriesOf(document).flatMap(({ object }) => ('name' in object ? object.name : [])),
    );
    return {
      name: picsil.freshName(FLOW_STEMS[kind], (name) => names.has(name)),
      type: FIRST_TYPE,
    };
  }

  /** Figures were moved by `shift` or, without one, resized. Bends go along only if both ends do. */
  private reshape(changed: Figure[], shift?: Point, key?: string): void {
    const { figures, wires } = this.scene;
    const ids = changed.map(({ id }) => id);
    const others = figures.filter(
      (each) => isSolid(each) && each.kind !== 'outsider' && !ids.includes(each.id),
    );
    const hit = others.find((other) =>
      changed.some((each) => isSolid(each) && overlaps(each, other)),
    );
    if (hit) return notify(`there is no room: '${hit.name}' is in the way`, 'error');
    const shapes = Object.fromEntries(changed.map((each) => [each.id, shapeOf(each, !shift)]));
    const torn: Id[] = [];
    for (const { id, from, to, via } of wires)
      if (via && shift && ids.includes(from) && ids.includes(to))
        shapes[id] = { via: via.map((point) => shifted(point, shift)) };
      else if (ids.includes(from) || ids.includes(to)) torn.push(id);
    // A resized element takes and leaves nodes that have not moved.
    const affected = !shift && !isSolid(changed[0]) ? figures.map(({ id }) => id) : ids;
    const reshape: Change = (document) =>
      inOrder(
        document,
        (old) => picsil.place(old, shapes),
        (made) => straighten(made.document, torn),
        (made) => regroup(made.document, this.session.view, affected),
      );
    this.apply(reshape, key);
  }
}
