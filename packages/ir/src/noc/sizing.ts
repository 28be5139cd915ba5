/** The widths that a placement's links need, and how hot its nodes run. */
import type { Problems } from '../records/names';
import { positionText, type Topology } from './topology';
import { exceeds, type Usage } from './usage';

export interface Sizing {
  /** In bits, for each channel: that of its link. */
  widths: number[];
  /** Each link counts once. */
  area: number;
  nodeLoads: Float64Array;
  peakLoad: number;
}

export function sizeLinks(
  topology: Topology,
  { loads, demands }: Usage,
  problems: Problems,
): Sizing | undefined {
  const { sources, targets, network } = topology;
  if (!network.wiring) return undefined;
  const {
    clock,
    areaPerBit,
    area: budget = Infinity,
    demandWeight,
    trafficWeight,
  } = network.wiring;
  const catalogue = network.wiring.widths.toSorted((left, right) => left - right);
  const nodeLoads = demands.map((demand) => demandWeight * demand);
  const widths = Array.from(loads, (load, channel) => {
    const [from, to] = [sources[channel], targets[channel]];
    const both = load + loads[topology.channelBetween(to, from)];
    nodeLoads[from] += trafficWeight * both;
    const width = catalogue.find((bits) => !exceeds(both, bits * clock));
    const ends = (): string =>
      [from, to].map((tile) => positionText(topology.positionOf(tile))).join(' and ');
    if (width === undefined && from < to)
      problems.add(
        () => `the link between ${ends()} must carry ${both}, which is more than the widest can`,
      );
    return width ?? 0;
  });
  const area = (areaPerBit * widths.reduce((sum, width) => sum + width, 0)) / 2;
  if (exceeds(area, budget))
    problems.add(
      () => `the links need an area of ${area}, but the budget is ${budget}`,
      network.location,
    );
  return {
    widths,
    area,
    nodeLoads,
    peakLoad: nodeLoads.reduce((most, load) => Math.max(most, load), 0),
  };
}
