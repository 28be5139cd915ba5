/**
 * What joins tiles: a mesh of wormhole routers, or one shared bus. For the tile with the number `n`
 * among the given ones, either has the ports `from_tileN_valid`, `_tail`, `_data` and `_ready`, and
 * `to_tileN_valid`, `_tail` and `_data`. A tile must take every flit at once. The first module is the top.
 */
import { positionText, type Module, type Topology } from '@cosyra/ir';
import { moduleFromText } from '../shell';
import {
  flitQueue,
  LINK_SIGNALS,
  TILE_BITS,
  tileOf,
  wormholeSwitch,
  type SwitchOutput,
} from './switch';
import { all, instanceOf, output } from './text';

const DIRECTIONS = [
  ['west', 'east'],
  ['north', 'south'],
  ['below', 'above'],
];

function inputsFrom(tile: number): string[] {
  return LINK_SIGNALS.map(([signal, width]) => `input from_tile${tile}_${signal}: i${width}`);
}

/** Routes are the topology's own. A router has only the turns that routes between the `places` take. */
export function meshNetwork(name: string, topology: Topology, places: number[]): Module[] {
  const queue = flitQueue(`${name}_queue`);
  const stemOf = (place: number): string => `router_${topology.positionOf(place).join('_')}`;
  const lines: string[] = [];
  const routers = [...turnsOf(topology, places)].map(([place, outputs]) => {
    const router = wormholeSwitch(`${name}_${stemOf(place)}`, outputs, queue);
    const driverOf = (port: string): string => {
      const [way, side, signal] = port.split('_');
      if (side === 'local')
        return way === 'to' ? '1:i1' : `from_tile${places.indexOf(place)}_${signal}`;
      const other = topology
        .neighboursOf(place)
        .find((each) => sideOf(topology, place, each) === side)!;
      return `${stemOf(other)}_${way === 'to' ? 'from' : 'to'}_${sideOf(topology, other, place)}_${signal}`;
    };
    lines.push(instanceOf(router, stemOf(place), driverOf));
    return {
      place,
      module: { ...router, comment: `the router at ${positionText(topology.positionOf(place))}` },
    };
  });
  const ends = places.flatMap((place, tile) => [
    ...inputsFrom(tile),
    output(`from_tile${tile}_ready`, 1, `${stemOf(place)}_from_local_ready`),
    ...LINK_SIGNALS.map(([signal, width]) =>
      output(`to_tile${tile}_${signal}`, width, `${stemOf(place)}_to_local_${signal}`),
    ),
  ]);
  const idle = output('idle', 1, all(routers.map(({ place }) => `${stemOf(place)}_idle`)));
  const top = moduleFromText(name, [...ends, ...lines, idle].join('\n'));
  return [{ ...top, comment: 'a wormhole mesh' }, ...routers.map(({ module }) => module), queue];
}

function sideOf(topology: Topology, place: number, other: number | undefined): string {
  if (other === undefined) return 'local';
  const steps = topology.coordinates.map((values) => values[other] - values[place]);
  const axis = steps.findIndex(Boolean);
  return DIRECTIONS[axis][Number(steps[axis] > 0)];
}

function turnsOf(topology: Topology, places: number[]): Map<number, SwitchOutput[]> {
  const routers = new Map<number, SwitchOutput[]>();
  const add = <Item>(list: Item[], item: Item): unknown => list.includes(item) || list.push(item);
  for (const source of places) {
    places.forEach((target, tile) => {
      topology.route(source, target).forEach((place, at, route) => {
        const outputs = routers.get(place) ?? [];
        const name = sideOf(topology, place, route[at + 1]);
        const own = outputs.find((each) => each.name === name) ?? { name, from: [], tiles: [] };
        add(own.from, sideOf(topology, place, route[at - 1]));
        add(own.tiles, tile);
        add(outputs, own);
        routers.set(place, outputs);
      });
    });
  }
  return routers;
}

/** One packet at a time, which every tile sees. */
export function sharedBus(name: string, count: number): Module[] {
  const tiles = [...Array(count).keys()];
  const queue = flitQueue(`${name}_queue`);
  const arbiter = wormholeSwitch(
    `${name}_arbiter`,
    [{ name: 'bus', from: tiles.map((tile) => `tile${tile}`), tiles }],
    queue,
  );
  const ends = tiles.flatMap((tile) => [
    ...inputsFrom(tile),
    output(`from_tile${tile}_ready`, 1, `arbiter_from_tile${tile}_ready`),
    output(
      `to_tile${tile}_valid`,
      1,
      `and(arbiter_to_bus_valid, eq(target, ${tile}:i${TILE_BITS}))`,
    ),
    output(`to_tile${tile}_tail`, 1, 'arbiter_to_bus_tail'),
    output(`to_tile${tile}_data`, 32, 'arbiter_to_bus_data'),
  ]);
  const top = moduleFromText(
    name,
    `${ends.join('\n')}
    ${instanceOf(arbiter, 'arbiter', (port) => (port === 'to_bus_ready' ? '1:i1' : port))}
    ${output('idle', 1, 'arbiter_idle')}
    register within: i1 = 0   register addressed: i${TILE_BITS} = 0
    wire target: i${TILE_BITS} = select(within, addressed, ${tileOf('arbiter_to_bus_data')})
    clocked { if arbiter_to_bus_valid { within <= not(arbiter_to_bus_tail)  addressed <= target } }`,
  );
  return [{ ...top, comment: 'a shared bus' }, arbiter, queue];
}
