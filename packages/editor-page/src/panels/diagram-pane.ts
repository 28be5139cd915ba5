/** The diagram with its bar, its menus and its keys. */
import * as picsil from '@cosyra/picsil';
import type { FlowKind, Id, NodeKind, Point } from '@cosyra/picsil';
import type { Checker } from '../checker';
import { box, button, element, fill, type Child } from '../dom';
import type { Draughtsman } from '../draughtsman';
import { ROOMY } from '../drawing/arrange';
import { Canvas } from '../drawing/canvas';
import { GRID } from '../drawing/geometry';
import { route, type Drawing } from '../drawing/route';
import type { Scene } from '../drawing/scene';
import { findEntry, keyOf, trailOf, viewWithin } from '../places';
import { notify, showMenu, type MenuItem } from '../popups';
import type { Session } from '../session';
import { linkActions, nameOfKind } from './flow-form';
import type { Inspector } from './inspector';
import { decompose, makePrimitive } from './node-form';

const NODE_KINDS: NodeKind[] = [
  'process',
  'entity',
  'store',
  'router',
  'connector',
  'controller',
  'element',
];

const ARROWS: Record<string, Point | undefined> = {
  ArrowLeft: [-GRID, 0],
  ArrowRight: [GRID, 0],
  ArrowUp: [0, -GRID],
  ArrowDown: [0, GRID],
};

const capital = (text: string): string => text[0].toUpperCase() + text.slice(1);

export class DiagramPane {
  readonly canvas: Canvas;
  readonly element: HTMLElement;
  private readonly trail = element('nav', { className: 'trail', ariaLabel: 'Levels' });
  private readonly palette = box('row palette');
  private routed?: { scene: Scene; drawing: Drawing };
  private shownView?: string;

  constructor(
    private readonly session: Session,
    private readonly draughtsman: Draughtsman,
    private readonly checker: Checker,
    private readonly inspector: Inspector,
  ) {
    const canvas = (this.canvas = new Canvas({
      select: (ids) => session.select(ids),
      open: (id) => this.open(id),
      menu: (id, event) => this.showMenu(id, event),
      move: (ids, by) => draughtsman.move(ids, by),
      resize: (id, bounds) => draughtsman.resize(id, bounds),
      connect: (from, to, event) => this.connect(from, to, event),
      reattach: (id, end, figure) => draughtsman.reattach(id, end, figure),
      reroute: (id, points) => draughtsman.reroute(id, points),
    }));
    const zoom = box(
      'row zoom',
      button('−', () => canvas.zoom(0.8), { ariaLabel: 'Zoom out' }),
      button('+', () => canvas.zoom(1.25), { ariaLabel: 'Zoom in' }),
      button('Fit', () => canvas.fit()),
      button('Arrange', () => this.arrange(), { title: 'Lay this diagram out automatically' }),
    );
    this.element = box('diagram', box('bar', this.trail, this.palette), canvas.element, zoom);
    canvas.element.addEventListener('keydown', (event) => this.press(event));
    session.changed.listen(() => this.draw());
    checker.changed.listen(() => this.draw());
  }

  draw(): void {
    const { session, canvas } = this;
    const { scene } = this.draughtsman;
    if (this.routed?.scene !== scene) this.routed = { scene, drawing: route(scene) };
    const isNewView = this.shownView !== keyOf(session.view);
    this.shownView = keyOf(session.view);
    if (isNewView) canvas.prepareFor(this.routed.drawing);
    canvas.show(this.routed.drawing, (id) => this.checker.severityOf(id), session.selection);
    const steps = trailOf(session.document, session.view);
    if (steps.map(({ name }) => name).join('›') !== this.trail.textContent || isNewView)
      fill(
        this.trail,
        steps.map(({ view, name }, at): Child => [
          at > 0 && '›',
          button(name, () => session.show(view), { className: 'quiet' }),
        ]),
      );
    if (!isNewView) return;
    fill(
      this.palette,
      element('span', { className: 'hint' }, 'Add'),
      this.additions().map(({ label, run, isDisabled }) =>
        button(capital(label), run, { disabled: Boolean(isDisabled) }),
      ),
    );
  }

  private additions(at?: Point): MenuItem[] {
    const { view } = this.session;
    return (view.states ? (['state'] as const) : NODE_KINDS).map((kind) => ({
      label: kind,
      isDisabled: kind === 'entity' && view.diagram !== picsil.ROOT,
      run: () =>
        this.name(this.draughtsman.add(kind, at ?? this.canvas.pointAt(), at ? undefined : ROOMY)),
    }));
  }

  /** Something new is shown, and its name is ready to be typed. */
  private name(id?: Id): void {
    if (!id) return;
    this.draw();
    this.canvas.reveal(id);
    this.inspector.focusName();
  }

  private arrange(): void {
    this.draughtsman.arrange();
    this.draw();
    this.canvas.fit();
  }

  private open(id: Id): void {
    const view = viewWithin(this.session.document, id);
    if (view) return this.session.show(view);
    this.session.select([id]);
    this.inspector.focusText();
  }

  private connect(from: Id, to: Id, event: MouseEvent): void {
    const kinds = this.draughtsman.kindsBetween(from, to);
    const draw = (kind?: FlowKind): void => {
      const id = this.draughtsman.connect(from, to, kind);
      // A flow at a link has its name already.
      if (kinds) this.name(id);
    };
    if (kinds?.length === 0) return notify('no kind of flow can join these two', 'error');
    if (!kinds || kinds.length === 1) return draw(kinds?.[0]);
    const items = picsil.FLOW_KINDS.map((kind) => ({
      label: capital(nameOfKind(kind)),
      isDisabled: !kinds.includes(kind),
      run: () => draw(kind),
    }));
    showMenu(items, event);
  }

  private showMenu(id: Id | undefined, event: MouseEvent): void {
    const { session, draughtsman } = this;
    const at = this.canvas.pointAt(event);
    if (id && !session.selection.includes(id)) session.select([id]);
    const parent = trailOf(session.document, session.view).at(-2);
    const onBlank = [
      ...this.additions(at).map((item) => ({ ...item, label: `Add ${item.label}` })),
      draughtsman.canPaste && { label: 'Paste', run: () => draughtsman.paste(at) },
      { label: 'Arrange', run: () => this.arrange() },
      parent && { label: `Up to ${parent.name}`, run: () => session.show(parent.view) },
    ];
    showMenu(id ? this.actionsOn(id) : onBlank, event);
  }

  private actionsOn(id: Id): (MenuItem | false | undefined)[] {
    const { session, draughtsman, inspector } = this;
    const { document, view, selection } = session;
    const entry = findEntry(document, id);
    const common = [
      entry?.kind === 'node' && { label: 'Copy', run: () => draughtsman.copy() },
      { label: 'Delete', isDisabled: !entry, run: () => draughtsman.delete(selection) },
    ];
    if (selection.length > 1) return common;
    const level = picsil.levelAt(document, view.diagram);
    const link = picsil
      .visibleLinks(level)
      .find(({ name }) => picsil.linkId(level.id, name) === id);
    const process = entry?.kind === 'node' && entry.object.kind === 'process' && entry.object;
    const isBent = draughtsman.scene.wires.some((wire) => wire.id === id && wire.via);
    return [
      { label: 'Open', run: () => this.open(id) },
      entry && entry.kind !== 'transition' && { label: 'Rename', run: () => inspector.focusName() },
      process &&
        (process.diagram
          ? { label: 'Make primitive', run: () => makePrimitive(inspector.tools) }
          : { label: 'Decompose', run: () => decompose(inspector.tools) }),
      entry?.kind === 'flow' && {
        label: 'Reverse',
        run: () => draughtsman.apply((old) => picsil.setDirection(old, id, 'reverse')),
      },
      isBent && { label: 'Route automatically', run: () => draughtsman.reroute(id) },
      ...(link ? linkActions(inspector.tools, link) : []),
      ...common,
    ];
  }

  private press(event: KeyboardEvent): void {
    const { session, draughtsman } = this;
    const { selection } = session;
    const parent = trailOf(session.document, session.view).at(-2);
    const remove = (): unknown => selection.length > 0 && draughtsman.delete(selection);
    const keys: Record<string, (() => unknown) | undefined> =
      event.ctrlKey || event.metaKey
        ? {
            a: () => session.select(draughtsman.scene.figures.map(({ id }) => id)),
            c: () => draughtsman.copy(),
            v: () => draughtsman.paste(this.canvas.pointAt()),
          }
        : {
            Delete: remove,
            Backspace: remove,
            Enter: () => selection.length === 1 && this.open(selection[0]),
            F2: () => this.inspector.focusName(),
            Escape: () =>
              selection.length > 0 ? session.select([]) : parent && session.show(parent.view),
          };
    const shift = ARROWS[event.key];
    const action = shift
      ? () => draughtsman.move(selection, shift, `nudge ${selection.join()}`)
      : keys[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }
}
