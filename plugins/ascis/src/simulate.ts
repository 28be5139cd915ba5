/** Runs a graph on a table of tokens. */
import type { SourceFile } from '@cosyra/core';
import { adviseName } from '@cosyra/ir';
import { fail, labelOf, list, TokenSimulator, wordsIn, type Net } from '@cosyra/token-flow';

type Columns = Map<string, bigint[]>;

/** Gives the table of the outputs and of the terminals that are written. */
export function simulateTable(
  net: Net,
  file: SourceFile,
  limit: number,
): { table: string; firings: number } {
  const inputs = net.cells.filter(({ kind, width }) => kind === 'input' && width > 0);
  const widths = new Map(
    net.cells.flatMap(({ kind, terminal, width }) =>
      kind === 'get' ? [[terminal!.name, width] as const] : [],
    ),
  );
  for (const { node, width } of inputs) widths.set(labelOf(node), width);
  const given = readColumns(file, widths);
  const written: Columns = new Map(
    net.cells.flatMap(({ kind, terminal }) => (kind === 'put' ? [[terminal!.name, []]] : [])),
  );
  const taken = new Map<string, number>();
  const simulator = new TokenSimulator(net, {
    limit,
    get: (name) => given.get(name)?.[taken.set(name, (taken.get(name) ?? -1) + 1).get(name)!],
    put: (name, value) => written.get(name)!.push(value),
  });
  const names = inputs.map(({ node }) => labelOf(node));
  const count =
    given.get('executions')?.[0] ??
    Math.max(1, ...names.map((name) => given.get(name)?.length ?? 0));
  const sets = Array.from({ length: Number(count) }, (_, at) =>
    Object.fromEntries(
      names.flatMap((name) =>
        given.get(name)?.[at] === undefined ? [] : [[name, given.get(name)![at]]],
      ),
    ),
  );
  const columns = [...Object.entries(simulator.run(sets)), ...written];
  const length = Math.max(0, ...columns.map(([, values]) => values.length));
  const rows = Array.from({ length }, (_, at) => columns.map(([, values]) => values[at] ?? '-'));
  return {
    table: `${[columns.map(([name]) => name), ...rows].join('\n')}\n`,
    firings: simulator.firings,
  };
}

function readColumns({ path: file, text }: SourceFile, widths: Map<string, number>): Columns {
  const columns: Columns = new Map();
  text.split('\n').forEach((line, at) => {
    const cells = line
      .replace(/#.*/, '')
      .trim()
      .split(/\s*[,;]\s*|\s+/);
    const place = { location: { file, line: at + 1 } };
    if (!cells.some(Boolean)) return;
    if (columns.size === 0) {
      for (const name of cells) {
        if (!widths.has(name) && name !== 'executions')
          fail(`the graph reads no '${name}'; ${adviseName(name, [...widths.keys()])}`, place);
        if (columns.has(name)) fail(`the column '${name}' appears twice`, place);
        columns.set(name, []);
      }
      return;
    }
    if (cells.length !== columns.size)
      fail(`this row has ${cells.length} values, but there are ${columns.size} columns`, place);
    [...columns].forEach(([name, values], column) => {
      if (cells[column] !== '-' && cells[column] !== '')
        values.push(
          ...wordsIn(
            { items: [{ ...list('value', cells[column]), ...place }] },
            'value',
            widths.get(name) ?? 20,
          ),
        );
    });
  });
  return columns;
}
