/** CSV in which a name stays text, even for a spreadsheet. */

export type Cell = string | number;

/** What a spreadsheet would evaluate. Apostrophes count too, so that the guard can be undone. */
const FORMULA = /^'*\s*[=+\-@]/;
const NUMERAL = /^[-+]?(\d+\.?\d*|\.\d+)$/;

export function writeCsv(header: string[], rows: Cell[][]): string {
  return [header, ...rows].map((row) => `${row.map(writeCell).join(',')}\n`).join('');
}

function writeCell(cell: Cell): string {
  if (typeof cell === 'number') return String(cell);
  const text = isFormula(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function isFormula(text: string): boolean {
  return FORMULA.test(text) && !NUMERAL.test(text) && text !== '-';
}
