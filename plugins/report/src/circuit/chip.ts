/** What the steps `synthesize` and `make-bitstream` measured. */
import { counted, formatNumber, note, numberColumn, table, textColumn } from '@cosyra/page';
import type { Chapter, Tile } from '@cosyra/page';

type Metrics = Record<string, number | undefined>;

const FIGURES = {
  luts: 'Look-up tables',
  flipFlops: 'Flip-flops',
  blockRams: 'Block RAMs',
  dspBlocks: 'DSP blocks',
  logicCells: 'Logic cells, placed',
  pins: 'Pins',
  routedPeriod: 'Shortest period (ns)',
  slack: 'Slack (ns)',
};

export function chipChapter(metrics: Metrics): Chapter {
  const { luts, flipFlops, megahertz, slack } = metrics;
  if (luts === undefined || flipFlops === undefined) return { tiles: [], sections: [] };
  const tiles: Tile[] = [
    { label: FIGURES.luts, value: formatNumber(luts), detail: counted(flipFlops, 'flip-flop') },
  ];
  if (megahertz !== undefined && slack !== undefined) tiles.push(clockTile(megahertz, slack));
  const rows = Object.entries(FIGURES).filter(([name]) => metrics[name] !== undefined);
  const body = [
    note(
      megahertz === undefined
        ? 'The cells that Yosys makes. No clock rate was measured.'
        : 'The cells that Yosys makes, and the clock after nextpnr has routed them. The slowest path is in critical-path.csv.',
    ),
    table(rows, [
      textColumn('Figure', ([, title]) => title),
      numberColumn('Value', ([name]) => metrics[name]),
    ]),
  ];
  return { tiles, sections: [{ title: 'On the chip', body }] };
}

export function clockTile(megahertz: number, slack: number): Tile {
  return {
    label: 'Routed clock',
    value: `${megahertz.toFixed(1)} MHz`,
    detail: slack < 0 ? `missed by ${-slack} ns` : `met, with ${slack} ns to spare`,
    tone: slack < 0 ? 'bad' : 'good',
  };
}
