/** How figures and wires look. Text goes to the canvas as plain SVG text, never as markup. */
import { EdgeMarkerRegistry, Shape, ShapeRegistry } from '@maxgraph/core';
import type { AbstractCanvas2D, AlignValue, CellStyle } from '@maxgraph/core';
import type { Activation, Finding, Point } from '@cosyra/picsil';
import { MOST_ROWS, NAME_SIZE, ROW_HEIGHT, SMALL_SIZE } from './scene';
import type { Figure, FigureKind, Wire } from './scene';

export type Severity = Finding['severity'];

export const FONT = 'system-ui, sans-serif';
export const ACCENT = '#1f6fd0';
const INK = '#1c2430';
const FAINT = '#5d6877';
const MARKS: Record<Severity, string> = { error: '#c62828', warning: '#b26a00' };

const COLOURS: Record<FigureKind, [fill: string, line: string]> = {
  process: ['#e9f1fc', '#2d5f9e'],
  entity: ['#f1f3f6', '#4a5565'],
  store: ['#fdf6e3', '#8a6d1f'],
  router: ['#e7f6ef', '#26755a'],
  controller: ['#f3edfb', '#6a45a3'],
  connector: ['#3b4554', '#3b4554'],
  element: ['#fafbfc', '#8893a2'],
  link: ['#ffffff', '#6b7686'],
  state: ['#f3edfb', '#6a45a3'],
  reset: ['#6a45a3', '#6a45a3'],
  outsider: ['#ffffff', '#9a86bb'],
};

/** In a square of 10: a loop of two arrows, one arrow that meets a bar, and a stop. */
export const ACTIVATION_ICONS: Record<Activation, { colour: string; polygons: Point[][] }> = {
  on: {
    colour: '#17703a',
    polygons: [
      [
        [0, 0],
        [5, 5],
        [0, 10],
      ],
      [
        [5, 0],
        [10, 5],
        [5, 10],
      ],
    ],
  },
  once: {
    colour: '#b26a00',
    polygons: [
      [
        [0, 0],
        [7, 5],
        [0, 10],
      ],
      [
        [7, 0],
        [9.5, 0],
        [9.5, 10],
        [7, 10],
      ],
    ],
  },
  off: {
    colour: '#7a8594',
    polygons: [
      [
        [1, 1],
        [9, 1],
        [9, 9],
        [1, 9],
      ],
    ],
  },
};

export interface Marked<Item> {
  item: Item;
  severity?: Severity;
}

function trace(canvas: AbstractCanvas2D, points: Point[], isClosed = true): void {
  canvas.begin();
  points.forEach(([x, y], at) => (at === 0 ? canvas.moveTo(x, y) : canvas.lineTo(x, y)));
  if (isClosed) canvas.close();
}

function polygon(canvas: AbstractCanvas2D, points: Point[]): void {
  trace(canvas, points);
  canvas.fillAndStroke();
}

function line(canvas: AbstractCanvas2D, points: Point[]): void {
  trace(canvas, points, false);
  canvas.stroke();
}

function write(
  canvas: AbstractCanvas2D,
  text: string,
  [x, y]: Point,
  size: number,
  colour: string,
  align: AlignValue = 'center',
): void {
  canvas.setFontFamily(FONT);
  canvas.setFontSize(size);
  canvas.setFontColor(colour);
  canvas.text(x, y, 0, 0, text, align, 'middle', false, '', 'visible', false, 0, '');
}

function paintOutline(
  canvas: AbstractCanvas2D,
  figure: Figure,
  width: number,
  height: number,
): void {
  const { kind, direction, isNested } = figure;
  const middle = height / 2;
  switch (kind) {
    case 'process':
    case 'state':
      for (const inset of isNested ? [0, 4] : [0]) {
        const box = [inset, inset, width - 2 * inset, height - 2 * inset] as const;
        if (kind === 'process') canvas.ellipse(...box);
        else canvas.roundrect(...box, 8 - inset, 8 - inset);
        canvas.fillAndStroke();
      }
      return;
    case 'store':
      canvas.rect(0, 0, width, height);
      canvas.fill();
      for (const y of [0, height])
        line(canvas, [
          [0, y],
          [width, y],
        ]);
      return;
    case 'router':
      return polygon(canvas, [
        [12, 0],
        [width - 12, 0],
        [width, 12],
        [width, height - 12],
        [width - 12, height],
        [12, height],
        [0, height - 12],
        [0, 12],
      ]);
    case 'connector':
      // The dot alone would be hard to hit.
      canvas.save();
      canvas.setFillAlpha(0);
      canvas.rect(0, 0, width, height);
      canvas.fill();
      canvas.restore();
      canvas.ellipse(width / 2 - 6, middle - 6, 12, 12);
      return canvas.fillAndStroke();
    case 'reset':
      return polygon(canvas, [
        [0, 0],
        [width, middle],
        [0, height],
      ]);
    case 'link':
    case 'outsider': {
      const tail = direction === 'both' ? 10 : 0;
      canvas.setDashed(kind === 'outsider');
      return polygon(canvas, [
        [tail, 0],
        [width - 10, 0],
        [width, middle],
        [width - 10, height],
        [tail, height],
        [0, middle],
      ]);
    }
    default:
      canvas.setDashed(kind === 'element');
      canvas.rect(0, 0, width, height);
      canvas.fillAndStroke();
      if (kind !== 'controller') return;
      canvas.setFillColor(COLOURS.controller[1]);
      canvas.rect(0, 0, 6, height);
      canvas.fill();
  }
}

/** A state's activation table. What it inherits is pale. */
function paintRows(canvas: AbstractCanvas2D, { rows = [] }: Figure, top: number): void {
  const shown = rows.length > MOST_ROWS ? rows.slice(0, MOST_ROWS - 1) : rows;
  shown.forEach(({ process, activation, isInherited }, at) => {
    const y = top + at * ROW_HEIGHT;
    const icon = activation && ACTIVATION_ICONS[activation];
    canvas.setAlpha(isInherited ? 0.55 : 1);
    if (!icon) write(canvas, '?', [15, y], SMALL_SIZE, MARKS.error);
    for (const corners of icon?.polygons ?? []) {
      canvas.setFillColor(icon!.colour);
      trace(
        canvas,
        corners.map(([across, down]) => [10 + across, y - 5 + down]),
      );
      canvas.fill();
    }
    write(canvas, process, [26, y - 1], SMALL_SIZE, activation === 'off' ? FAINT : INK, 'left');
  });
  canvas.setAlpha(1);
  const more = `and ${rows.length - shown.length} more`;
  if (shown !== rows)
    write(canvas, more, [26, top + shown.length * ROW_HEIGHT], SMALL_SIZE, FAINT, 'left');
}

function paintTexts(canvas: AbstractCanvas2D, figure: Figure, width: number, height: number): void {
  const { kind, name, caption, rows = [] } = figure;
  const [x, y] = [width / 2, height / 2 - 1];
  if (kind === 'connector' || kind === 'reset') return;
  if (kind === 'element')
    return write(canvas, `${name}  ${caption}`, [8, 13], SMALL_SIZE, FAINT, 'left');
  if (kind === 'link' || kind === 'outsider')
    return write(canvas, name, [x - 2, y], SMALL_SIZE, INK);
  if (rows.length > 0) {
    const top = (height - ROW_HEIGHT * Math.min(rows.length, MOST_ROWS)) / 2;
    write(canvas, name, [x, top - 2], NAME_SIZE, INK);
    return paintRows(canvas, figure, top + 16);
  }
  write(canvas, name, [x, kind === 'router' ? y + 6 : y], NAME_SIZE, INK);
  if (caption) write(canvas, caption, [x, y - (kind === 'router' ? 11 : 20)], SMALL_SIZE, FAINT);
}

class FigureShape extends Shape {
  override paintVertexShape(
    canvas: AbstractCanvas2D,
    x: number,
    y: number,
    width: number,
    height: number,
  ): void {
    const { item: figure, severity } = this.state!.cell.value as Marked<Figure>;
    const [fill, stroke] = COLOURS[figure.kind];
    canvas.translate(x, y);
    canvas.setFillColor(fill);
    canvas.setStrokeColor(severity === 'error' ? MARKS.error : stroke);
    canvas.setStrokeWidth(severity === 'error' ? 2.2 : 1.4);
    paintOutline(canvas, figure, width, height);
    canvas.setDashed(false);
    paintTexts(canvas, figure, width, height);
    if (!severity) return;
    const [across, down] =
      figure.kind === 'process' ? [width * 0.85, height * 0.15] : [width - 2, 2];
    canvas.setFillColor(MARKS[severity]);
    canvas.ellipse(across - 8, down - 8, 16, 16);
    canvas.fill();
    canvas.setFontStyle(1);
    write(canvas, '!', [across, down - 1], 12, '#ffffff');
  }
}

export function registerSymbols(): void {
  ShapeRegistry.add('figure', FigureShape);
  EdgeMarkerRegistry.add('double', (canvas, _shape, _type, tip, unitX, unitY) => {
    const { x, y } = tip;
    const at = (back: number, aside: number): Point => [
      x - unitX * back + unitY * aside,
      y - unitY * back - unitX * aside,
    ];
    tip.x -= unitX * 4;
    tip.y -= unitY * 4;
    return () => {
      for (const back of [1, 7.5])
        polygon(canvas, [at(back, 0), at(back + 6, 3), at(back + 6, -3)]);
    };
  });
}

/** Events are dashed, what is continuous has two heads, and a group is thick. */
export function styleOfWire({ kind, isTwoWay }: Wire, severity?: Severity): CellStyle {
  const isControl = kind.endsWith('event') || kind === 'transition';
  const colour = isControl
    ? COLOURS.controller[1]
    : kind === 'store'
      ? COLOURS.store[1]
      : '#3b4554';
  const head = kind.startsWith('continuous') ? 'double' : kind === 'store' ? 'open' : 'block';
  const size = kind === 'group' ? 5 : 7;
  return {
    strokeColor: severity ? MARKS[severity] : colour,
    strokeWidth: kind === 'group' ? 3.2 : severity ? 2 : 1.3,
    dashed: kind.endsWith('event'),
    dashPattern: '4 3',
    endArrow: head,
    startArrow: isTwoWay ? head : 'none',
    endSize: size,
    startSize: size,
    rounded: true,
    arcSize: 12,
    // Or an underscore would merge with the line.
    spacingBottom: 3,
    fontFamily: FONT,
    fontSize: SMALL_SIZE,
    fontColor: severity ? MARKS[severity] : isControl ? '#4d2f7d' : INK,
  };
}
