/** Checks traffic and networks, each alone and then against the other. */
import type { Location, Problem } from '../diagnostics';
import { adviseName, namesOf, Problems } from '../records/names';
import { checkShape } from '../records/shape';
import type { CoreGraph, Network, Position, Traffic } from './model';
import { NETWORK_SHAPE, TRAFFIC_SHAPE } from './text';
import { positionKey, positionText, Topology } from './topology';

export const MOST_TILES = 2 ** 18;
/** The distances of a custom topology take a table. */
export const MOST_CUSTOM_TILES = 4096;

export function checkTraffic(traffic: Traffic): Problem[] {
  const malformed = checkShape(traffic, TRAFFIC_SHAPE, 'traffic');
  if (malformed.length > 0) return malformed;
  const problems = new Problems();
  if (traffic.applications.length === 0) problems.add(() => 'there are no applications');
  problems.addRepeats('core graph', traffic.applications);
  for (const application of traffic.applications) checkCoreGraph(application, problems);
  return problems.found;
}

function checkCoreGraph(
  { name, cores, flows, traces = [], arrival = 0, departure = Infinity, location }: CoreGraph,
  problems: Problems,
): void {
  if (cores.length === 0) problems.add(() => `'${name}' has no cores`, location);
  if (departure <= arrival) problems.add(() => `'${name}' must depart after it arrives`, location);
  problems.addRepeats('core', cores);
  const names = new Set(namesOf(cores));
  for (const flow of [...flows, ...traces.flatMap(({ transfers }) => transfers)]) {
    const unknown = [flow.from, flow.to].find((end) => !names.has(end));
    if (unknown !== undefined)
      problems.add(
        () => `there is no core '${unknown}'; ${adviseName(unknown, [...names])}`,
        flow.location,
      );
  }
}

export function checkNetwork(network: Network): Problem[] {
  const malformed = checkShape(network, NETWORK_SHAPE, 'network');
  if (malformed.length > 0) return malformed;
  const fault = outlineFault(network);
  if (fault) return [{ message: fault, location: network.location }];
  const problems = new Problems();
  const { forbidden = [], islands = [], tiles = [], links = [] } = network;
  const topology = new Topology(network);
  const demand = (position: Position, location: Location | undefined): void => {
    if (!hasTile(topology, position))
      problems.add(
        () => `the network has no tile ${positionText(position)}`,
        location ?? network.location,
      );
  };
  for (const position of forbidden) demand(position, undefined);
  for (const { tile, location } of tiles) demand(tile, location);
  for (const { from, to, location } of network.topology === 'custom'
    ? links
    : [...links, ...islands]) {
    for (const end of [from, to]) demand(end, location);
  }
  problems.addRepeats(
    'tile',
    tiles.map(({ tile, location }) => ({ name: positionKey(tile), location })),
  );
  problems.addRepeats(
    'link',
    links.map(({ from, to, location }) => ({
      name: [from, to].map(positionKey).sort().join(' to '),
      location,
    })),
  );
  if (problems.found.length === 0) checkLinks(topology, problems);
  return problems.found;
}

export function hasTile(topology: Topology, position: Position): boolean {
  return position.length >= 1 && position.length <= 3 && topology.tileAt(position) >= 0;
}

function outlineFault({ topology, size, tiles = [], wiring }: Network): string | undefined {
  if (wiring?.widths.length === 0) return "the wiring needs at least one of 'widths'";
  if (topology === 'custom') {
    if (size) return "a custom topology has no 'size'; it lists its 'tiles' and 'links'";
    return tiles.length >= 1 && tiles.length <= MOST_CUSTOM_TILES
      ? undefined
      : `a custom topology must list from 1 to ${MOST_CUSTOM_TILES} 'tiles'`;
  }
  if (!size || size.length < 1 || size.length > 3 || size.includes(0))
    return `a ${topology} needs a 'size' such as [4, 4] or [3, 3, 3]`;
  const count = size.reduce((product, side) => product * side);
  return count > MOST_TILES
    ? `this ${topology} has ${count} tiles, and the limit is ${MOST_TILES}`
    : undefined;
}

function checkLinks(topology: Topology, problems: Problems): void {
  const { network } = topology;
  for (const { from, to, location } of network.links ?? []) {
    if (topology.distance(topology.tileAt(from), topology.tileAt(to)) === 1) continue;
    problems.add(
      () =>
        `a link must join two neighbours, which ${positionText(from)} and ${positionText(to)} are not`,
      location,
    );
  }
  const stranded = topology.room.findIndex((_, tile) => topology.distance(tile, 0) < 0);
  if (stranded < 0) return;
  const [first, other] = [0, stranded].map((tile) => positionText(topology.positionOf(tile)));
  problems.add(() => `no links lead from ${first} to ${other}`, network.tiles?.[stranded].location);
}

/** Whether every pinned core's tile is there. Both must have passed their own checks. */
export function checkPins(traffic: Traffic, network: Network): Problem[] {
  const problems = new Problems();
  const topology = new Topology(network);
  for (const { name, tile, location } of traffic.applications.flatMap(({ cores }) => cores)) {
    if (!tile) continue;
    const fault = !hasTile(topology, tile)
      ? 'is outside the network'
      : topology.room[topology.tileAt(tile)] === 0 && 'is forbidden';
    if (fault)
      problems.add(() => `'${name}' is pinned to ${positionText(tile)}, which ${fault}`, location);
  }
  return problems.found;
}
