/** Shows a drawing with maxGraph, and lets the user pan and zoom it. */
import { Cell, Geometry, InternalEvent, Point as GraphPoint } from '@maxgraph/core';
import type { BaseGraph, CellStyle } from '@maxgraph/core';
import type { Id, Point } from '@cosyra/picsil';
import { element, svgElement } from '../dom';
import { boundsOf, boxAt, GRID, grown, widthOfText, type Box } from './geometry';
import { createGraph, idOf, type Gestures } from './graph';
import type { Drawing, RoutedWire } from './route';
import { SMALL_SIZE, type Figure } from './scene';
import { styleOfWire, type Marked, type Severity } from './symbols';

export interface CanvasListener extends Gestures {
  select(ids: Id[]): void;
  open(id: Id): void;
  menu(id: Id | undefined, event: MouseEvent): void;
}

const LEAST_SCALE = 0.05;
const MOST_SCALE = 3;
const REST_MILLISECONDS = 200;

function extentOf({ figures, wires }: Drawing): Box {
  const labels = wires.map(({ label, labelAt: [x, y] }) => {
    const width = Math.max(...label.split('\n').map((line) => widthOfText(line, SMALL_SIZE)));
    return { x: x - width / 2, y: y - GRID, width, height: 2 * GRID };
  });
  const lines = wires.map(({ points }) => boundsOf(points.map(boxAt)));
  return grown(boundsOf([...figures, ...labels, ...lines]), GRID);
}

export class Canvas {
  readonly element = element('div', { className: 'canvas', tabIndex: 0, ariaLabel: 'Diagram' });
  private readonly graph: BaseGraph;
  private readonly cells = new Map<Id, Cell>();
  private drawing: Drawing = { figures: [], wires: [] };
  private isUpdating = false;
  private sliding?: number;
  private deferred?: () => void;
  /** Until the user pans, zooms or draws, the drawing follows the size of the window. */
  private isFitted = false;

  constructor(listener: CanvasListener) {
    const graph = (this.graph = createGraph(this.element, (gesture) =>
      queueMicrotask(() => {
        this.isFitted = false;
        gesture(listener);
      }),
    ));
    graph.getSelectionModel().addListener(InternalEvent.CHANGE, () => {
      if (!this.isUpdating) listener.select(graph.getSelectionCells().map(idOf));
    });
    graph.dblClick = (_event, cell) => void (cell && listener.open(idOf(cell)));
    this.element.addEventListener('contextmenu', (event) => {
      event.preventDefault();
      // On a Mac maxGraph has seen this press, and the menu will take its release.
      graph.isMouseDown = false;
      listener.menu(this.idAt(event), event);
    });
    this.element.addEventListener('pointerdown', (event) => this.press(event), true);
    this.element.addEventListener('wheel', (event) => this.roll(event), { passive: false });
    addEventListener('pointerup', () => setTimeout(() => this.deferred?.()), true);
    new ResizeObserver(() => this.isFitted && this.fit()).observe(this.element);
  }

  /** Makes way for a drawing that is to fill the window, so that it is painted only once. */
  prepareFor(drawing: Drawing): void {
    this.show({ figures: [], wires: [] }, () => undefined, []);
    this.drawing = drawing;
    this.fit();
  }

  show(drawing: Drawing, severityOf: (id: Id) => Severity | undefined, selection: Id[]): void {
    const { graph, cells } = this;
    // Findings can arrive in the middle of a drag, which a redraw would break off.
    this.deferred = graph.isMouseDown ? () => this.show(drawing, severityOf, selection) : undefined;
    if (this.deferred) return;
    this.drawing = drawing;
    const figures = new Map(drawing.figures.map((figure) => [figure.id, figure]));
    const kept = new Set([...drawing.figures, ...drawing.wires].map(({ id }) => id));
    this.isUpdating = true;
    graph.batchUpdate(() => {
      for (const [id, cell] of cells)
        if (!kept.has(id) && cells.delete(id)) graph.getDataModel().remove(cell);
      for (const item of drawing.figures) this.putFigure({ item, severity: severityOf(item.id) });
      for (const item of drawing.wires)
        this.putWire({ item, severity: severityOf(item.id) }, figures);
    });
    if (graph.getSelectionCells().map(idOf).join() !== selection.join())
      graph.setSelectionCells(selection.flatMap((id) => cells.get(id) ?? []));
    this.isUpdating = false;
    this.tag();
  }

  /** Where the pointer is in the drawing or, without one, the middle of what is in view. */
  pointAt(event?: MouseEvent): Point {
    this.settle();
    const { left, top, width, height } = this.element.getBoundingClientRect();
    const [x, y] = event ? [event.clientX - left, event.clientY - top] : [width / 2, height / 2];
    const { scale, translate } = this.graph.view;
    return [x / scale - translate.x, y / scale - translate.y];
  }

  fit(): void {
    const { clientWidth, clientHeight } = this.element;
    this.isFitted = true;
    if (clientWidth === 0) return;
    if (this.drawing.figures.length === 0) return this.look(1, [0, 0]);
    const { x, y, width, height } = grown(extentOf(this.drawing), GRID);
    const scale = Math.max(LEAST_SCALE, Math.min(1, clientWidth / width, clientHeight / height));
    this.look(scale, [
      (clientWidth / scale - width) / 2 - x,
      (clientHeight / scale - height) / 2 - y,
    ]);
  }

  zoom(factor: number, [x, y] = this.pointAt()): void {
    const { scale: old, translate } = this.graph.view;
    const scale = Math.min(MOST_SCALE, Math.max(LEAST_SCALE, old * factor));
    this.isFitted = false;
    this.look(scale, [
      ((x + translate.x) * old) / scale - x,
      ((y + translate.y) * old) / scale - y,
    ]);
  }

  /** Pans to an object that is out of sight. */
  reveal(id: Id): void {
    this.settle();
    const cell = this.cells.get(id);
    const state = cell && this.graph.view.getState(cell);
    const { clientWidth, clientHeight } = this.element;
    if (!state || clientWidth === 0) return;
    const [x, y] = [state.getCenterX(), state.getCenterY()];
    if (x < 0 || y < 0 || x > clientWidth || y > clientHeight)
      this.pan(clientWidth / 2 - x, clientHeight / 2 - y);
  }

  /** The drawing as a picture by itself, at its true size and without marks. */
  picture(): SVGElement {
    const { graph, drawing, cells } = this;
    const { scale, translate } = graph.view;
    const shift: Point = [translate.x, translate.y];
    const marks = new Map(
      [...cells].map(([id, { value }]) => [id, (value as Marked<unknown>).severity]),
    );
    const selection = graph.getSelectionCells().map(idOf);
    this.show(drawing, () => undefined, []);
    this.look(1, [0, 0]);
    const { x, y, width, height } = extentOf(drawing);
    const picture = svgElement(
      'svg',
      { viewBox: `${x} ${y} ${width} ${height}`, width, height },
      svgElement('rect', { x, y, width, height, fill: '#ffffff' }),
      graph.view.getDrawPane().cloneNode(true),
    );
    // These are the pointer's targets and cursors.
    picture.querySelectorAll('[visibility=hidden]').forEach((each) => each.remove());
    picture.querySelectorAll('[style]').forEach((each) => each.removeAttribute('style'));
    this.look(scale, shift);
    this.show(drawing, (id) => marks.get(id), selection);
    return picture;
  }

  private putFigure(value: Marked<Figure>): void {
    const { kind, x, y, width, height } = value.item;
    const style: CellStyle = {
      shape: 'figure',
      movable: kind !== 'outsider',
      resizable: !['connector', 'reset', 'link', 'outsider'].includes(kind),
    };
    const cell = this.put(value, new Geometry(x, y, width, height), style);
    cell.setConnectable(kind !== 'element');
  }

  private putWire(value: Marked<RoutedWire>, figures: Map<Id, Figure>): void {
    const { from, to, points, labelAt, crossesLevels } = value.item;
    const [first, last] = [points[0], points.at(-1)!];
    const shareOf = ([x, y]: Point, box: Box): Point => [
      (x - box.x) / box.width,
      (y - box.y) / box.height,
    ];
    const [exitX, exitY] = shareOf(first, figures.get(from)!);
    const [entryX, entryY] = shareOf(last, figures.get(to)!);
    const geometry = new Geometry();
    geometry.points = points.slice(1, -1).map(([x, y]) => new GraphPoint(x, y));
    geometry.offset = new GraphPoint(
      labelAt[0] - (first[0] + last[0]) / 2,
      labelAt[1] - (first[1] + last[1]) / 2,
    );
    const cell = this.put(value, geometry, {
      ...styleOfWire(value.item, value.severity),
      ...{ exitX, exitY, entryX, entryY, exitPerimeter: false, entryPerimeter: false },
      edgeStyle: 'segmentEdgeStyle',
      bendable: !crossesLevels,
      movable: false,
    });
    const [source, target] = [this.cells.get(from)!, this.cells.get(to)!];
    if (cell.source !== source || cell.target !== target)
      this.graph.getDataModel().setTerminals(cell, source, target);
  }

  /** Adds a cell, or touches it only if it differs, so that a large drawing is quick to edit. */
  private put(value: Marked<Figure | RoutedWire>, geometry: Geometry, looks: CellStyle): Cell {
    const model = this.graph.getDataModel();
    const { item } = value;
    // maxGraph paints a shape again only if its style or its bounds differ.
    const style = { ...looks, signature: JSON.stringify(value) };
    const known = this.cells.get(item.id);
    if (known) {
      if (JSON.stringify(known.style) === JSON.stringify(style)) return known;
      model.setValue(known, value);
      model.setGeometry(known, geometry);
      model.setStyle(known, style);

      return known;
    }
    const cell = new Cell(value, geometry, style);
    cell.setEdge('points' in item);
    cell.setVertex(!cell.isEdge());
    model.add(this.graph.getDefaultParent(), cell, item.kind === 'element' ? 0 : undefined);
    this.cells.set(item.id, cell);
    return cell;
  }

  /** Says in the page which object each shape is, and how it is marked. */
  private tag(): void {
    for (const [id, cell] of this.cells) {
      const { shape, text } = this.graph.view.getState(cell) ?? {};
      shape?.node.setAttribute('data-id', id);
      shape?.node.setAttribute('data-mark', (cell.value as Marked<unknown>).severity ?? '');
      text?.node.setAttribute('data-label', id);
    }
  }

  private idAt({ clientX, clientY }: MouseEvent): Id | undefined {
    for (const hit of document.elementsFromPoint(clientX, clientY)) {
      const { id, label } = hit.closest<SVGElement>('[data-id], [data-label]')?.dataset ?? {};
      if (id ?? label) return id ?? label;
    }
    return undefined;
  }

  private look(scale: number, [x, y]: Point): void {
    const [left, top] = [Math.round(x), Math.round(y)];
    clearTimeout(this.sliding);
    if (this.sliding !== undefined) this.graph.panGraph(0, 0);
    this.sliding = undefined;
    this.graph.view.scaleAndTranslate(scale, left, top);
    this.showGrid(scale, left * scale, top * scale);
  }

  private showGrid(scale: number, left: number, top: number): void {
    const pitch = GRID * scale * 2 ** Math.max(0, Math.ceil(Math.log2(0.8 / scale)));
    this.element.style.backgroundSize = `${pitch}px ${pitch}px`;
    this.element.style.backgroundPosition = `${left - pitch / 2}px ${top - pitch / 2}px`;
  }

  private pan(across: number, down: number): void {
    const { graph } = this;
    const { scale, translate } = graph.view;
    this.isFitted = false;
    // The picture slides as it is, and is painted again only when it comes to rest.
    graph.panGraph(graph.getPanDx() + across, graph.getPanDy() + down);
    this.showGrid(
      scale,
      translate.x * scale + graph.getPanDx(),
      translate.y * scale + graph.getPanDy(),
    );
    clearTimeout(this.sliding);
    this.sliding = setTimeout(() => this.settle(), REST_MILLISECONDS);
  }

  private settle(): void {
    const { graph } = this;
    const { scale, translate } = graph.view;
    if (this.sliding === undefined) return;
    this.look(scale, [
      translate.x + graph.getPanDx() / scale,
      translate.y + graph.getPanDy() / scale,
    ]);
  }

  private roll(event: WheelEvent): void {
    event.preventDefault();
    const { deltaX, deltaY } = event;
    if (event.ctrlKey || event.metaKey) this.zoom(Math.exp(-deltaY / 500), this.pointAt(event));
    else if (event.shiftKey) this.pan(-deltaY - deltaX, 0);
    else this.pan(-deltaX, -deltaY);
  }

  /** maxGraph gets the left button only. The middle one pans. */
  private press(event: PointerEvent): void {
    this.element.focus({ preventScroll: true });
    this.settle();
    if (event.button === 0) return;
    event.stopPropagation();
    if (event.button !== 1) return;
    event.preventDefault();
    const release = new AbortController();
    const { signal } = release;
    addEventListener('pointermove', (move) => this.pan(move.movementX, move.movementY), {
      signal,
      capture: true,
    });
    addEventListener('pointerup', () => release.abort(), { signal, capture: true });
  }
}
