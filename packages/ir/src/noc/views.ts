import type { ViewDefinition } from '../design';
import { printYaml } from '../records/print-yaml';
import { YamlReader } from '../records/read-yaml';
import { checkNetwork, checkPins, checkTraffic } from './check';
import { judgePlacements, tidyAmount } from './judge';
import type { Network, Placements, Traffic } from './model';
import { NETWORK_SHAPE, parseNetwork, parseTraffic, PLACEMENTS_SHAPE, TRAFFIC_SHAPE } from './text';
import { Topology } from './topology';

function present(features: Record<string, boolean>): string[] {
  return Object.keys(features).filter((name) => features[name]);
}

export const TRAFFIC_VIEW: ViewDefinition<Traffic> = {
  check: checkTraffic,
  print: (traffic) => printYaml(traffic, TRAFFIC_SHAPE),
  parse: parseTraffic,
  measure: ({ applications }) => ({
    cores: applications.reduce((sum, { cores }) => sum + cores.length, 0),
    flows: applications.reduce((sum, { flows }) => sum + flows.length, 0),
  }),
  features: ({ applications }) =>
    present({
      'pinned-cores': applications.some(({ cores }) => cores.some(({ tile }) => tile)),
      arrivals: applications.some(({ arrival }) => arrival !== undefined),
      departures: applications.some(({ departure }) => departure !== undefined),
    }),
};

export const NETWORK_VIEW: ViewDefinition<Network> = {
  dependsOn: ['traffic'],
  print: (network) => printYaml(network, NETWORK_SHAPE),
  parse: parseNetwork,

  check(network, { traffic }) {
    const problems = checkNetwork(network);
    // Broken traffic is for its own checker to report.
    return problems.length > 0 || !traffic || checkTraffic(traffic).length > 0
      ? problems
      : checkPins(traffic, network);
  },

  features(network, { traffic }) {
    const { size, room, voltages, capacities, channelCapacities } = new Topology(network);
    const cores = traffic?.applications.flatMap((application) => application.cores) ?? [];
    return present({
      torus: network.topology === 'torus',
      'custom-topology': network.topology === 'custom',
      layers: size[2] > 1,
      'forbidden-tiles': room.includes(0),
      'shared-tiles': room.some((count) => count > 1),
      'link-capacities': channelCapacities.some(Number.isFinite),
      'link-widths': network.wiring !== undefined,
      'voltage-islands': voltages.some(Number.isFinite) && cores.some(({ voltage }) => voltage),
      'tile-capacities': capacities.some(Number.isFinite) && cores.some(({ demand }) => demand),
    });
  },
};

export const PLACEMENTS_VIEW: ViewDefinition<Placements> = {
  dependsOn: ['traffic', 'network'],
  check: (placements, { traffic, network }) =>
    judgePlacements({ traffic, network, placements }).problems,
  print: (placements) => printYaml(placements, PLACEMENTS_SHAPE),
  parse: (text, origin) => new YamlReader(text, origin).read(PLACEMENTS_SHAPE),

  measure(placements, { traffic, network }): Record<string, number> {
    const [chosen] = judgePlacements({
      traffic,
      network,
      placements: placements.slice(0, 1),
    }).evaluations;
    if (!chosen) return {};
    const { rejected } = placements[0];
    return {
      commCost: chosen.commCost,
      lowerBound: chosen.lowerBound,
      provenOptimal: Number(chosen.provenOptimal),
      averageHops: Number(chosen.averageHops.toFixed(4)),
      maxLinkLoad: tidyAmount(chosen.loads.reduce((most, load) => Math.max(most, load), 0)),
      overloadedLinks: chosen.overloaded.length,
      maxTileCores: chosen.occupancy.reduce((most, count) => Math.max(most, count), 0),
      ...(chosen.sizing && {
        peakLoad: tidyAmount(chosen.sizing.peakLoad),
        linkArea: chosen.sizing.area,
      }),
      ...(traffic!.applications.some(({ arrival }) => arrival !== undefined) && {
        rejected: rejected?.length ?? 0,
      }),
    };
  },
};
