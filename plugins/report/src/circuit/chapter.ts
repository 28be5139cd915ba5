/** What the page says of synthesised hardware, as far as the run has come. */
import type { Design, EmitterContext } from '@cosyra/core';
import { profileCycles, stateCount, type CycleProfile } from '@cosyra/ir';
import { counted, formatNumber, sumOf, type Chapter, type Tile } from '@cosyra/page';
import { BlockPictures } from './blocks';
import { chipChapter } from './chip';
import { takeInventory } from './inventory';
import { layoutChapter } from './layout';
import { loopSection } from './loops';
import { resourceSection, resourceTiles } from './resources';
import { Sources } from './sources';
import { verificationSection, verificationTile } from './verification';

export function circuitChapter(design: Design, context: EmitterContext): Chapter | undefined {
  const { functions, synthesis, hardware, verification } = design;
  if (!synthesis && !hardware) return undefined;
  const { metrics, status } = context.report;
  // A mixed design is verified as a whole, which its own chapter reports.
  const tiles = design.software
    ? []
    : [verificationTile(verification, status === 'failed', metrics.provedRules)];
  const sections = [];
  if (metrics.cycles !== undefined) tiles.unshift(cycleTile(metrics.cycles, design));
  // The blocks of a process are its cycles, and its loops have no end to profile.
  if (
    functions &&
    synthesis &&
    !functions.functions.some(({ blocks }) => blocks.some(({ tick }) => tick))
  ) {
    const profile = profileCycles(functions, synthesis, verification?.profile);
    const pictures = new BlockPictures(profile, synthesis.budget);
    tiles.push(loopTile(profile));
    sections.push(
      ...loopSection(profile, new Sources(context), (...block) => pictures.anchorOf(...block)),
      ...pictures.section(),
    );
  }
  if (hardware) {
    const inventory = takeInventory(hardware);
    const chip = chipChapter(metrics);
    const layout = layoutChapter(design, metrics);
    tiles.push(...layout.tiles, ...chip.tiles, ...resourceTiles(inventory));
    sections.unshift(...layout.sections);
    sections.push(...chip.sections, resourceSection(inventory, design));
  }
  return { tiles, sections: [...sections, ...verificationSection(verification)] };
}

function cycleTile(cycles: number, { synthesis, verification }: Design): Tile {
  const calls = verification?.calls.length ?? 1;
  return {
    label: calls > 1 ? `Cycles of ${counted(calls, 'call')}` : 'Cycles',
    value: formatNumber(cycles),
    detail: synthesis && `at ${synthesis.clock} ns on ${synthesis.target}`,
  };
}

function loopTile({ loops, blocks }: CycleProfile): Tile {
  const pipelined = loops.filter(({ schedule }) => schedule.pipeline).length;
  const states = sumOf(blocks, ({ schedule }) => stateCount(schedule));
  return {
    label: 'Pipelined loops',
    value: `${formatNumber(pipelined)} of ${formatNumber(loops.length)}`,
    detail: `${counted(states, 'state')} in all`,
  };
}
