/** Sets maxGraph up to report gestures. It never changes its own model: the document does. */
import {
  BaseGraph,
  ConnectionHandler,
  EdgeHandlerConfig,
  HandleConfig,
  ImageBox,
  Point as GraphPoint,
  registerDefaultEdgeMarkers,
  registerDefaultPerimeters,
  registerSegmentEdgeStyle,
  RubberBandHandler,
  SelectionCellsHandler,
  SelectionHandler,
  SvgCanvas2D,
  TextShape,
  VertexHandlerConfig,
} from '@maxgraph/core';
import type { Cell, EdgeHandler } from '@maxgraph/core';
import type { End, Id, Point } from '@cosyra/picsil';
import { GRID, type Box } from './geometry';
import { ACCENT, registerSymbols, type Marked } from './symbols';

export interface Gestures {
  move(ids: Id[], by: Point): void;
  resize(id: Id, box: Box): void;
  connect(from: Id, to: Id, event: MouseEvent): void;
  reattach(wire: Id, end: End, figure: Id): void;
  reroute(wire: Id, points: Point[]): void;
}

const HANDLE_SIZE = 18;
const CONNECT_HANDLE =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 18 18">' +
  `<circle cx="9" cy="9" r="9" fill="${ACCENT}"/>` +
  '<path d="M4 9h9M9 5l4 4-4 4" fill="none" stroke="#fff" stroke-width="2"/></svg>';

export const idOf = (cell: Cell): Id => (cell.value as Marked<{ id: Id }>).item.id;

/** Measuring a text makes the browser lay the page out again, which took half the time of opening. */
class UnmeasuredText extends TextShape {
  override updateBoundingBox(): void {
    this.boundingBox = this.bounds.clone();
  }
}

function configure(): void {
  // It too measures each text, although none has a background.
  SvgCanvas2D.prototype.addTextBackground = () => {};
  registerSymbols();
  registerDefaultEdgeMarkers();
  registerDefaultPerimeters();
  registerSegmentEdgeStyle();
  Object.assign(HandleConfig, { fillColor: '#ffffff', strokeColor: ACCENT, size: 7 });
  Object.assign(VertexHandlerConfig, { selectionColor: ACCENT });
  Object.assign(EdgeHandlerConfig, {
    selectionColor: ACCENT,
    selectionStrokeWidth: 2,
    selectionDashed: false,
    connectFillColor: ACCENT,
  });
}

/** `report` hands a gesture over once maxGraph has finished with it. */
export function createGraph(
  container: HTMLElement,
  report: (gesture: (gestures: Gestures) => void) => void,
): BaseGraph {
  configure();
  const plugins = [SelectionCellsHandler, ConnectionHandler, SelectionHandler, RubberBandHandler];
  const graph = new BaseGraph({ container, plugins });
  graph.cellRenderer.defaultTextShape = UnmeasuredText;
  graph.options.foldingEnabled = false;
  graph.setGridSize(GRID);
  graph.setConnectable(true);
  graph.setAllowDanglingEdges(false);
  graph.setCellsCloneable(false);
  graph.setCellsEditable(false);
  graph.setSplitEnabled(false);
  graph.setDisconnectOnMove(false);
  graph.setAllowLoops(true);
  graph.isGridEnabledEvent = () => true;
  graph.isLabelMovable = () => false;
  graph.isToggleEvent = (event) => event.shiftKey || event.ctrlKey || event.metaKey;
  graph.view.isLoopStyleEnabled = () => false;
  graph.getLabel = (cell) => (cell?.value as Marked<{ label?: string }> | null)?.item.label ?? '';

  graph.moveCells = (cells, across = 0, down = 0) => {
    report((to) => to.move(cells.filter((cell) => cell.isVertex()).map(idOf), [across, down]));
    return cells;
  };
  graph.resizeCell = (cell, { x, y, width, height }) => {
    report((to) => to.resize(idOf(cell), { x, y, width, height }));
    return cell;
  };
  const createEdgeHandler = graph.createEdgeHandler.bind(graph);
  graph.createEdgeHandler = (state, style) => {
    const handler: EdgeHandler = createEdgeHandler(state, style);
    handler.connect = (edge, terminal, isSource) => {
      report((to) => to.reattach(idOf(edge), isSource ? 'from' : 'to', idOf(terminal)));
      return edge;
    };
    handler.changePoints = (edge) => {
      const { scale, translate } = graph.view;
      const points = handler.abspoints.flatMap((point): Point[] =>
        point ? [[point.x / scale - translate.x, point.y / scale - translate.y]] : [],
      );
      report((to) => to.reroute(idOf(edge), points));
      return edge;
    };
    return handler;
  };

  const selection = graph.getPlugin<SelectionHandler>('SelectionHandler')!;
  Object.assign(selection, { previewColor: ACCENT, scrollOnMove: false, maxLivePreview: 0 });

  const connection = graph.getPlugin<ConnectionHandler>('ConnectionHandler')!;
  const picture = `data:image/svg+xml,${encodeURIComponent(CONNECT_HANDLE)}`;
  connection.connectImage = new ImageBox(picture, HANDLE_SIZE, HANDLE_SIZE);
  connection.getIconPosition = (_icon, { x, y, width, height }) =>
    // Below the name, or at the end of a flat figure.
    height > 45 * graph.view.scale
      ? new GraphPoint(x + 0.8 * width - HANDLE_SIZE / 2, y + 0.77 * height - HANDLE_SIZE / 2)
      : new GraphPoint(x + width - 9, y + (height - HANDLE_SIZE) / 2);
  Object.assign(connection, { getEdgeColor: () => ACCENT });
  connection.marker.validColor = ACCENT;
  // The marker would outline every figure that the pointer passes.
  connection.marker.highlight.opacity = 30;
  container.addEventListener('pointerleave', () => graph.isMouseDown || connection.reset());
  connection.connect = (source, target, event) => {
    if (source && target) report((to) => to.connect(idOf(source), idOf(target), event));
  };
  return graph;
}
