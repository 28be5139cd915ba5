/** The YAML forms of `traffic`, `network` and `placements`, for dumps and as input formats. */
import { parse as parsePath } from 'node:path';
import { YamlReader, type TextOrigin } from '../records/read-yaml';
import {
  AMOUNT,
  INDEX,
  INSTANT,
  listOf,
  LOCATION,
  NAME,
  oneOf,
  RATE,
  record,
} from '../records/shape';
import type { Core, CoreGraph, Flow, Island, Network, NetworkEnergy, NetworkLink } from './model';
import type { PlacedCore, Placement, Route, Tile, Traffic, Wiring } from './model';
import type { CoreBehaviour, LoadPoint, SimulatedCost, Trace, Transfer } from './model';
import { TOPOLOGIES } from './model';

export const POSITION = listOf(INDEX);

const BEHAVIOUR = record<CoreBehaviour>('a behaviour', {
  idlePower: AMOUNT,
  bufferTime: AMOUNT,
  bufferPower: AMOUNT,
  processTime: AMOUNT,
  processPower: AMOUNT,
});

const TRANSFER = record<Transfer>(
  'a transfer',
  { from: NAME, to: NAME, bytes: AMOUNT, location: LOCATION },
  ['from', 'to', 'bytes'],
);

const CORE = {
  ...record<Core>(
    'a core',
    {
      name: NAME,
      tile: POSITION,
      voltage: AMOUNT,
      demand: AMOUNT,
      behaviour: BEHAVIOUR,
      location: LOCATION,
    },
    ['name'],
  ),
  shorthand: 'name',
};

const FLOW = record<Flow>(
  'a flow',
  { from: NAME, to: NAME, volume: AMOUNT, bandwidth: AMOUNT, location: LOCATION },
  ['from', 'to', 'volume'],
);

const GRAPH_FIELDS = {
  name: NAME,
  arrival: AMOUNT,
  departure: AMOUNT,
  location: LOCATION,
  cores: listOf(CORE),
  flows: listOf(FLOW),
  traces: listOf(record<Trace>('a trace', { transfers: listOf(TRANSFER) }, ['transfers'])),
};

export const TRAFFIC_SHAPE = record<Traffic>(
  'traffic',
  {
    applications: listOf(
      record<CoreGraph>('an application', GRAPH_FIELDS, ['name', 'cores', 'flows']),
    ),
  },
  ['applications'],
);

const LONE_GRAPH = record<CoreGraph>('a core graph', GRAPH_FIELDS, ['cores', 'flows']);

const SETTINGS = { cores: INDEX, voltage: AMOUNT, capacity: AMOUNT };

export const NETWORK_SHAPE = record<Network>(
  'a network',
  {
    ...{
      topology: oneOf(TOPOLOGIES),
      size: listOf(INDEX),
      ...SETTINGS,
      linkCapacity: AMOUNT,
      location: LOCATION,
    },
    energy: record<NetworkEnergy>('a set of energies', {
      router: AMOUNT,
      link: AMOUNT,
      verticalLink: AMOUNT,
      crossing: AMOUNT,
      voltage: AMOUNT,
    }),
    wiring: record<Wiring>(
      'a wiring',
      {
        widths: listOf(INDEX),
        clock: RATE,
        areaPerBit: AMOUNT,
        area: AMOUNT,
        demandWeight: AMOUNT,
        trafficWeight: AMOUNT,
      },
      ['widths', 'clock', 'areaPerBit', 'demandWeight', 'trafficWeight'],
    ),
    forbidden: listOf(POSITION),
    islands: listOf(
      record<Island>(
        'an island',
        { from: POSITION, to: POSITION, ...SETTINGS, location: LOCATION },
        ['from', 'to'],
      ),
    ),
    tiles: listOf(
      record<Tile>('a tile', { tile: POSITION, ...SETTINGS, location: LOCATION }, ['tile']),
    ),
    links: listOf(
      record<NetworkLink>(
        'a link',
        { from: POSITION, to: POSITION, capacity: AMOUNT, location: LOCATION },
        ['from', 'to'],
      ),
    ),
  },
  ['topology'],
);

const PLACEMENT = record<Placement>(
  'a placement',
  {
    lowerBounds: record<Required<Placement>['lowerBounds']>('a set of bounds', {
      commCost: AMOUNT,
    }),
    simulated: record<SimulatedCost>(
      'a simulated cost',
      { completionTime: INSTANT, energy: INSTANT },
      ['completionTime', 'energy'],
    ),
    loadCurve: listOf(
      record<LoadPoint>('a point', { offered: AMOUNT, accepted: AMOUNT, latency: AMOUNT }, [
        'offered',
        'accepted',
        'latency',
      ]),
    ),
    rejected: listOf(NAME),
    cores: listOf(
      record<PlacedCore>('a placed core', { application: NAME, core: NAME, tile: POSITION }, [
        'core',
        'tile',
      ]),
    ),
    routes: listOf(
      record<Route>('a route', { application: NAME, flow: INDEX, through: listOf(POSITION) }, [
        'flow',
        'through',
      ]),
    ),
  },
  ['cores'],
);

export const PLACEMENTS_SHAPE = listOf(PLACEMENT);

/**
 * A file with one application may leave out `applications` and the name. One that lists no flows
 * has those of its traces, and one that lists no cores has those of its flows.
 */
export function parseTraffic(text: string, origin: TextOrigin): Traffic {
  const reader = new YamlReader(text, origin);
  const traffic = reader.has('applications')
    ? reader.read<Traffic>(TRAFFIC_SHAPE)
    : {
        applications: [
          {
            name: parsePath(origin.file).name,
            ...reader.read<Omit<CoreGraph, 'name'>>(LONE_GRAPH),
          },
        ],
      };
  for (const application of traffic.applications) {
    if (application.flows.length === 0) application.flows = flowsOf(application.traces ?? []);
    if (application.cores.length === 0) application.cores = coresOf(application.flows);
  }
  return traffic;
}

export function parseNetwork(text: string, origin: TextOrigin): Network {
  return new YamlReader(text, origin).read(NETWORK_SHAPE);
}

/** The cores that flows name: by number if all are numbers, and otherwise as they appear. */
export function coresOf(flows: Flow[]): Core[] {
  const names = [...new Set(flows.flatMap(({ from, to }) => [from, to]))];
  if (names.every((name) => /^\d+$/.test(name)))
    names.sort((left, right) => Number(left) - Number(right));
  return names.map((name) => ({ name }));
}

/** A flow for each pair of cores, whose volume is the bytes that the traces send. */
export function flowsOf(traces: Trace[]): Flow[] {
  const flows = new Map<string, Flow>();
  for (const { from, to, bytes, location } of traces.flatMap(({ transfers }) => transfers)) {
    const key = JSON.stringify([from, to]);
    if (!flows.has(key)) flows.set(key, { from, to, volume: 0, ...(location && { location }) });
    flows.get(key)!.volume += bytes;
  }
  return [...flows.values()];
}
