/** Draws the timed decision tables that a pass has left. */
import type { Design, EmitterContext } from '@cosyra/core';
import { DECISION_TABLES, type DrawnTable } from '@cosyra/ir';
import { code, counted, foldable, formatNumber, markup, shorten, type Chapter } from '@cosyra/page';

const MOST_TABLES = 40;
const MOST_OPEN = 3;
const MOST_COLUMNS = 80;

const SHADES = { state: '#eef1f5', condition: '#fdf6e3', action: '#fff' };

export function tablesChapter(
  { annotations }: Design,
  { report: { metrics } }: EmitterContext,
): Chapter | undefined {
  const tables = annotations[DECISION_TABLES] as DrawnTable[] | undefined;
  if (!tables) return undefined;
  const { operationsBefore: before, operationsAfter: after } = metrics;
  const body = [
    markup`<p class="note">Each column is one control path. An action's entry is its turn within the column, and its delay is in cycles.</p>`,
    tables
      .slice(0, MOST_TABLES)
      .map((table, at) =>
        at < MOST_OPEN
          ? markup`<h3>${table.title}</h3>${draw(table)}`
          : foldable(table.title, draw(table)),
      ),
    tables.length > MOST_TABLES &&
      markup`<p class="note">design.json has ${counted(tables.length - MOST_TABLES, 'more table')}.</p>`,
  ];
  return {
    tiles:
      after === undefined
        ? []
        : [
            {
              label: 'Operations',
              value: formatNumber(after),
              detail: `${formatNumber(before)} before`,
            },
          ],
    sections: [{ title: 'Decision tables', body }],
  };
}

function draw({ rows, dependences }: DrawnTable) {
  const cell = (entry: string) =>
    markup`<td style="text-align:center;padding:2px 5px;border-left:1px solid var(--rule);white-space:nowrap">${entry}</td>`;
  const lines = rows.map(
    ({ part, label, entries, delay }) =>
      markup`<tr style="background:${SHADES[part]}"><td style="padding:2px 8px;white-space:nowrap">${code(shorten(label, 60))}</td><td class="number faint" style="padding:2px 8px">${delay}</td>${entries.slice(0, MOST_COLUMNS).map(cell)}</tr>`,
  );
  const count = rows[0]?.entries.length ?? 0;
  return markup`<div class="scroll"><table style="width:auto;font-size:12px">${lines}</table></div>${
    count > MOST_COLUMNS &&
    markup`<p class="note">These are ${MOST_COLUMNS} of its ${count} columns.</p>`
  }${dependences.length > 0 && foldable('Dependences', markup`<pre>${dependences.join('\n')}</pre>`)}`;
}
