/** The page's account of a mapping: its cost against the bound, the picture, and what to look at first. */
import type { Design, EmitterContext } from '@cosyra/core';
import { positionText, type PlacementEvaluation } from '@cosyra/ir';
import {
  counted,
  formatNumber,
  formatShare,
  markup,
  note,
  numberColumn,
  shareBar,
  shorten,
  table,
  textColumn,
} from '@cosyra/page';
import type { Chapter, Section, Tile } from '@cosyra/page';
import { placementToWrite } from './judged-placement';
import { drawMesh } from './picture';
import { plotsOf } from './plots';

const MOST_LISTED = 10;

export function mappingChapter(
  { traffic, network, placements }: Design,
  context: EmitterContext,
): Chapter | undefined {
  const placement = traffic && network && placements && placementToWrite(context);
  if (!placement) return undefined;
  const picture = [
    markup`<div class="scroll">${drawMesh(placement)}</div>`,
    note(
      `x grows to the right and y downwards.${network.forbidden?.length ? ' Grey tiles are forbidden.' : ''}`,
    ),
  ];
  const sections = [
    { title: 'Mapping', body: picture },
    ...plotsOf(placements).map(({ title, picture }) => ({
      title,
      body: markup`<div class="scroll">${picture}</div>`,
    })),
    hottestNodes(placement),
    busiestLinks(placement),
    costliestFlows(placement),
  ];
  return {
    tiles: [...aimTiles(context.report.metrics), ...tilesOf(placement)],
    sections: sections.filter(({ body }) => body),
  };
}

/** What a flow minimises, where that is not the communication cost. */
function aimTiles({ relativeEnergy, peakLoad }: Record<string, number | undefined>): Tile[] {
  if (relativeEnergy !== undefined)
    return [
      { label: 'Energy', value: formatShare(relativeEnergy), detail: 'of that without buffers' },
    ];
  return peakLoad === undefined
    ? []
    : [{ label: 'Peak load', value: formatNumber(peakLoad), detail: 'of the hottest node' }];
}

function tilesOf(placement: PlacementEvaluation): Tile[] {
  const { commCost, lowerBound, provenOptimal, averageHops, loads, overloaded, topology, traffic } =
    placement;
  const gap =
    lowerBound > 0
      ? `at most ${formatShare(commCost / lowerBound - 1)} above the optimum`
      : undefined;
  const { topology: kind, size } = topology.network;
  return [
    {
      label: 'Communication cost',
      value: formatNumber(commCost),
      ...(provenOptimal ? { detail: 'proven optimal', tone: 'good' } : { detail: gap }),
    },
    {
      label: 'Links crossed',
      value: formatNumber(Number(averageHops.toFixed(2))),
      detail: 'on average, by volume',
    },
    {
      label: 'Busiest link',
      value: formatNumber(loads.reduce((most, load) => Math.max(most, load), 0)),
      ...(overloaded.length > 0 && {
        detail: `${counted(overloaded.length, 'channel')} overloaded`,
        tone: 'bad',
      }),
    },
    {
      label: 'Network',
      value: size ? `${size.join('×')} ${kind}` : counted(topology.tileCount, 'tile'),
      detail: `${counted(traffic.cores.length, 'core')}, ${counted(traffic.flows.length, 'flow')}`,
    },
  ];
}

function hottestNodes({ sizing, topology, occupancy, demands }: PlacementEvaluation): Section {
  const title = 'Hottest nodes';
  if (!sizing) return { title, body: undefined };
  const { nodeLoads, area } = sizing;
  const tiles = [...nodeLoads.keys()].sort((left, right) => nodeLoads[right] - nodeLoads[left]);
  const rows = table(tiles.slice(0, MOST_LISTED), [
    textColumn('Tile', (tile) => positionText(topology.positionOf(tile))),
    numberColumn('Cores', (tile) => occupancy[tile]),
    numberColumn('Demand', (tile) => demands[tile]),
    numberColumn('Weighted load', (tile) => nodeLoads[tile]),
  ]);
  return { title, body: [rows, note(`The links take an area of ${formatNumber(area)}.`)] };
}

function busiestLinks({ loads, topology, overloaded, sizing }: PlacementEvaluation): Section {
  const { sources, targets, channelCapacities: capacities } = topology;
  const busy = [...loads.keys()]
    .filter((channel) => loads[channel] > 0)
    .sort((left, right) => loads[right] - loads[left]);
  const place = (tile: number): string => positionText(topology.positionOf(tile));
  const channels = [...new Set([...overloaded, ...busy])].slice(0, MOST_LISTED);
  const body = table(channels, [
    textColumn('Channel', (channel) => `${place(sources[channel])} → ${place(targets[channel])}`),
    numberColumn('Load', (channel) => loads[channel]),
    numberColumn('Width', (channel) => sizing?.widths[channel]),
    numberColumn(
      'Capacity',
      (channel) => Number.isFinite(capacities[channel]) && capacities[channel],
    ),
    numberColumn(
      'In use',
      (channel) =>
        Number.isFinite(capacities[channel]) &&
        capacities[channel] > 0 &&
        shareBar(loads[channel] / capacities[channel]),
    ),
  ]);
  return { title: 'Busiest links', body };
}

/** A flow between neighbours can hardly do better, so these are ranked by what the further links cost. */
function costliestFlows({ traffic: { flows }, routes, commCost }: PlacementEvaluation): Section {
  const detourOf = (number: number): number => flows[number].volume * (routes[number].length - 2);
  const longest = [...flows.keys()]
    .filter((number) => detourOf(number) > 0)
    .sort((left, right) => detourOf(right) - detourOf(left));
  const body = table(longest.slice(0, MOST_LISTED), [
    textColumn(
      'Flow',
      (number) => `${shorten(flows[number].flow.from, 40)} → ${shorten(flows[number].flow.to, 40)}`,
    ),
    numberColumn('Volume', (number) => flows[number].volume),
    numberColumn('Links', (number) => routes[number].length - 1),
    numberColumn('Share of the cost', (number) =>
      shareBar((flows[number].volume * (routes[number].length - 1)) / commCost),
    ),
  ]);
  return { title: 'Longest flows', body };
}
