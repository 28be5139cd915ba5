/** The mapped traffic as input for the simulator Noxim. */
import type { Emitter } from '@cosyra/core';
import { judgePlacements, type PlacementEvaluation } from '@cosyra/ir';

interface NoximOptions {
  utilisation: number;
  packetFlits: number;
  depth: number;
  cycles: number;
}

const TABLE = 'noxim-traffic.txt';

export const noximEmitter: Emitter<NoximOptions> = {
  name: 'noxim',
  summary: `Writes a flat mesh's traffic for Noxim, as ${TABLE} and noxim.yaml.`,
  needs: ['traffic', 'network', 'placements'],
  automatic: 'on-success',
  options: {
    type: 'object',
    properties: {
      utilisation: {
        type: 'number',
        exclusiveMinimum: 0,
        maximum: 1,
        default: 0.25,
        description: 'Flits in a cycle on the busiest link or port, to which all rates are scaled.',
      },
      packetFlits: { type: 'integer', minimum: 2, default: 8, description: 'Flits in a packet.' },
      depth: { type: 'integer', minimum: 1, default: 4, description: 'Flits in each input queue.' },
      cycles: {
        type: 'integer',
        minimum: 2000,
        default: 100_000,
        description: 'How long Noxim is to simulate.',
      },
    },
  },
  emit({ traffic, network, placements }, context) {
    const [placement] = judgePlacements({
      traffic,
      network,
      placements: placements!.slice(0, 1),
    }).evaluations;
    const [width, height, layers] = placement.topology.size;
    // Noxim has no other networks.
    if (network!.topology !== 'mesh' || layers > 1 || width < 2 || height < 2) return;
    context.writeFile(TABLE, trafficTable(placement, context.options));
    context.writeFile('noxim.yaml', configuration(width, height, context.options));
  },
};

/** Noxim numbers tiles row by row, as we do. A rate is the chance of a new packet in a cycle. */
function trafficTable(
  { traffic, topology, tiles, loads }: PlacementEvaluation,
  { utilisation, packetFlits }: NoximOptions,
): string {
  const pairs = new Map<string, number>();
  const ports = new Float64Array(2 * topology.tileCount);
  for (const { from, to, bandwidth } of traffic.flows) {
    if (tiles[from] === tiles[to] || bandwidth === 0) continue;
    const key = `${tiles[from]} ${tiles[to]}`;
    pairs.set(key, (pairs.get(key) ?? 0) + bandwidth);
    ports[2 * tiles[from]] += bandwidth;
    ports[2 * tiles[to] + 1] += bandwidth;
  }
  const busiest = [...loads, ...ports].reduce((most, load) => Math.max(most, load));
  const scale = utilisation / packetFlits / busiest;
  const rows = [...pairs].map(
    ([ends, bandwidth]) => `${ends} ${Number((bandwidth * scale).toPrecision(6))}`,
  );
  return ['% source destination packets-per-cycle', ...rows, ''].join('\n');
}

function configuration(
  width: number,
  height: number,
  { packetFlits, depth, cycles }: NoximOptions,
): string {
  const hub = {
    rx_radio_channels: [0],
    tx_radio_channels: [0],
    attached_nodes: [],
    to_tile_buffer_size: depth,
    from_tile_buffer_size: depth,
    rx_buffer_size: depth,
    tx_buffer_size: depth,
  };
  const settings = {
    ...{
      topology: 'MESH',
      mesh_dim_x: width,
      mesh_dim_y: height,
      routing_algorithm: 'XY',
      selection_strategy: 'RANDOM',
    },
    ...{
      buffer_depth: depth,
      flit_size: 32,
      min_packet_size: packetFlits,
      max_packet_size: packetFlits,
      n_virtual_channels: 1,
    },
    ...{ traffic_distribution: 'TRAFFIC_TABLE_BASED', traffic_table_filename: TABLE },
    ...{
      clock_period_ps: 1000,
      reset_time: 1000,
      stats_warm_up_time: 1000,
      simulation_time: cycles,
    },
    // Noxim demands the rest, although a wired mesh with a table makes no use of it.
    ...{
      packet_injection_rate: 0.01,
      probability_of_retransmission: 0.01,
      traffic_hardcoded_filename: '',
      routing_table_filename: '',
    },
    ...{
      r2r_link_length: 1,
      r2h_link_length: 2,
      dyad_threshold: 0.6,
      max_volume_to_be_drained: 0,
      use_winoc: false,
      use_wirxsleep: false,
    },
    ...{
      verbose_mode: 'VERBOSE_OFF',
      trace_mode: false,
      trace_filename: '',
      detailed: false,
      show_buffer_stats: false,
    },
    Hubs: { defaults: hub },
    RadioChannels: { defaults: { data_rate: 16, ber: [0, 0], mac_policy: ['TOKEN_PACKET'] } },
  };
  const lines = Object.entries(settings).map(
    ([key, value]) => `${key}: ${JSON.stringify(value).replace(/[:,]/g, '$& ')}`,
  );
  return [
    '# In this folder: noxim -config noxim.yaml -power NOXIM/bin/power.yaml',
    ...lines,
    '',
  ].join('\n');
}
