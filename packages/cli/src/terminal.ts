/** Where the command prints. */
export interface Terminal {
  out(text: string): void;
  error(text: string): void;
}

/** Lines up rows, each ending in a line break. The last column may be of any length. */
export function table(rows: string[][], indent = ''): string {
  const width = (column: number): number =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const widths = (rows[0] ?? []).map((_, column) => width(column));
  const line = (row: string[]): string => row.map((cell, at) => cell.padEnd(widths[at])).join('  ');
  return rows.map((row) => `${indent}${line(row).trimEnd()}\n`).join('');
}
