/** The building blocks of the page. */
import { markup, pixels, type Content, type Markup } from './markup';
import { formatNumber, formatShare } from './wording';

export interface Section {
  title: string;
  body: Content;
}

/** A headline figure. */
export interface Tile {
  label: string;
  value: string;
  detail?: string;
  tone?: 'good' | 'bad';
}

/** What the page says of one half of the design. */
export interface Chapter {
  tiles: Tile[];
  sections: Section[];
}

export interface Column<Row> {
  title: string;
  /** A number is formatted. */
  cell(row: Row): Content;
  isNumeric?: boolean;
}

export const MOST_ROWS = 100;

/** Shows the first `most` rows and counts the rest. A column that is empty throughout is left out. */
export function table<Row>(rows: Row[], columns: Column<Row>[], most = MOST_ROWS): Content {
  if (rows.length === 0) return undefined;
  const shown = rows.slice(0, most);
  const filled = columns
    .map((column) => ({ ...column, cells: shown.map((row) => column.cell(row)) }))
    .filter(({ cells }) => cells.some((cell) => cell || cell === 0));
  const align = ({ isNumeric }: Column<Row>) => isNumeric && markup` class="number"`;
  const show = (cell: Content) => (typeof cell === 'number' ? formatNumber(cell) : cell);
  const head = filled.map((column) => markup`<th${align(column)}>${column.title}</th>`);
  const body = shown.map((_, row) => {
    const cells = filled.map((each) => markup`<td${align(each)}>${show(each.cells[row])}</td>`);
    return markup`<tr>${cells}</tr>\n`;
  });
  return [
    markup`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`,
    rows.length > most && note(`${formatNumber(rows.length - most)} more are not shown.`),
  ];
}

export function textColumn<Row>(title: string, cell: (row: Row) => Content): Column<Row> {
  return { title, cell };
}

export function numberColumn<Row>(title: string, cell: (row: Row) => Content): Column<Row> {
  return { title, cell, isNumeric: true };
}

export function shareBar(share: number): Markup {
  const width = pixels(100 * Math.min(1, share));
  return markup`<span class="share">${formatShare(share)}<span><span style="width:${width}%"></span></span></span>`;
}

export function note(text: Content): Markup {
  return markup`<p class="note">${text}</p>`;
}

export function code(text: string): Markup {
  return markup`<code>${text}</code>`;
}

export function foldable(summary: Content, body: Content, isOpen = false): Markup {
  return markup`<details${isOpen && markup` open`}><summary>${summary}</summary>${body}</details>\n`;
}
