/** Prints records as a Markdown table, with their keys as its titles. */
export function printTable(rows) {
  const titles = Object.keys(rows[0]);
  for (const cells of [titles, titles.map(() => '---'), ...rows.map(Object.values)])
    console.log(`| ${cells.join(' | ')} |`);
  console.log();
}
