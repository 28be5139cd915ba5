/** Runs a graph on a table of tokens. */
import { readValueTable, type SourceFile } from '@cosyra/core';
import { adviseName } from '@cosyra/ir';
import { writeCsv } from '@cosyra/page';
import { labelOf, list, TokenSimulator, wordsIn, type Net } from '@cosyra/token-flow';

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
  const rows = Array.from({ length }, (_, at) =>
    columns.map(([, values]) => String(values[at] ?? '-')),
  );
  return {
    table: writeCsv(
      columns.map(([name]) => name),
      rows,
    ),
    firings: simulator.firings,
  };
}

function readColumns(file: SourceFile, widths: Map<string, number>): Columns {
  const names = [...new Set([...widths.keys(), 'executions'])];
  const { columns, rows } = readValueTable(
    file,
    names,
    (name) => `the graph reads no '${name}'; ${adviseName(name, [...widths.keys()])}`,
  );
  return new Map(
    columns.map((place, column) => {
      const values = rows.flatMap(({ cells: { [column]: cell }, location }) => {
        if (cell === '-' || cell === '') return [];
        const items = [{ ...list('value', cell), location }];
        return wordsIn({ items }, 'value', widths.get(names[place]) ?? 20);
      });
      return [names[place], values];
    }),
  );
}
