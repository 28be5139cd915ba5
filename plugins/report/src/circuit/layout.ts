/** What the step `lay-out` made. */
import type { Design } from '@cosyra/core';
import { counted, formatNumber, markup, note, numberColumn, table, textColumn } from '@cosyra/page';
import type { Chapter, Tile } from '@cosyra/page';
import { clockTile } from './chip';

const FIGURES = {
  dieArea: 'Die, with its pads (mm²)',
  coreArea: 'Core (mm²)',
  cellArea: 'Cells, without fillers (mm²)',
  standardCells: 'Standard cells',
  transistors: 'Transistors in the core',
  pads: 'Pads',
  nets: 'Nets',
  failedNets: 'Nets that failed',
  wireLength: 'Wire in the core (mm)',
  routedPeriod: 'Shortest period (ns)',
};

export function layoutChapter({ annotations }: Design, metrics: Record<string, number>): Chapter {
  const { dieArea, coreArea, standardCells, pads, megahertz, slack } = metrics;
  if (dieArea === undefined) return { tiles: [], sections: [] };
  const tiles: Tile[] = [
    {
      label: 'Core area (mm²)',
      value: formatNumber(Number(coreArea.toPrecision(3))),
      detail: counted(standardCells, 'cell'),
    },
    { label: 'Die area (mm²)', value: dieArea.toFixed(2), detail: counted(pads, 'pad') },
  ];
  if (megahertz !== undefined) tiles.push(clockTile(megahertz, slack));
  const { picture } = (annotations.layout ?? {}) as { picture?: unknown };
  const body = [
    // As an image it can run nothing, whatever a design.json has brought.
    typeof picture === 'string' &&
      markup`<img alt="The chip, and its core enlarged" width="100%" src="data:image/svg+xml;base64,${Buffer.from(picture).toString('base64')}">`,
    note('In the OSU 0.35 µm cells. The picture is also layout.svg, and pads.csv lists the pads.'),
    table(
      Object.entries(FIGURES).filter(([name]) => metrics[name] !== undefined),
      [
        textColumn('Figure', ([, title]) => title),
        numberColumn('Value', ([name]) => metrics[name]),
      ],
    ),
  ];
  return { tiles, sections: [{ title: 'Layout', body }] };
}
