import type { Emitter } from '@cosyra/core';
import { tidyAmount } from '@cosyra/ir';
import { isFormula, writeCsv } from '@cosyra/page';
import { PLACEMENT_VIEWS, placementToWrite, writeResult } from './judged-placement';

export const mappingCsv: Emitter = {
  name: 'mapping-csv',
  summary: "Writes each core's tile as mapping.csv, and each channel's load as links.csv.",
  needs: PLACEMENT_VIEWS,
  automatic: 'always',
  emit(_design, context) {
    const placement = placementToWrite(context);
    if (!placement) return;
    const { traffic, topology, tiles, loads, sizing } = placement;
    const at = (tile: number): number[] => topology.coordinates.map((values) => values[tile]);
    const isMixed = traffic.traffic.applications.length > 1;
    const cores = traffic.cores.flatMap(({ name }, core) =>
      tiles[core] < 0
        ? []
        : [[name, ...at(tiles[core]), ...(isMixed ? [traffic.owners[core].name] : [])]],
    );
    writeResult(
      context,
      'mapping.csv',
      writeCsv(['core', 'x', 'y', 'z', ...(isMixed ? ['application'] : [])], cores),
    );
    const guarded = traffic.cores.find(({ name }) => isFormula(name));
    if (guarded) {
      context.warn(
        `a spreadsheet would take the name '${guarded.name}' for a formula, so mapping.csv has an apostrophe before such names`,
        guarded.location,
      );
    }

    const { sources, targets, channelCapacities: capacities } = topology;
    const channels = Array.from(loads, (load, channel) => [
      ...[...at(sources[channel]), ...at(targets[channel])],
      ...[tidyAmount(load), Number.isFinite(capacities[channel]) ? capacities[channel] : ''],
      ...(sizing ? [sizing.widths[channel]] : []),
    ]);
    writeResult(
      context,
      'links.csv',
      writeCsv(
        [
          'fromX',
          'fromY',
          'fromZ',
          'toX',
          'toY',
          'toZ',
          'load',
          'capacity',
          ...(sizing ? ['width'] : []),
        ],
        channels,
      ),
    );
  },
};
