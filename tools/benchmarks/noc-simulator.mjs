/** The flit simulator's speed on an 8x8 mesh under uniform random traffic, below and above saturation. */
import { load } from './noc-common.mjs';
import { printTable } from './table.mjs';

const { createRandom } = load('core');
const { NumberedTraffic, Topology } = load('ir');
const [{ simulate }, { statisticalWorkload }, { SWITCH_OPTIONS }] = [
  'simulate',
  'workload',
  'settings',
].map((file) => load(`noc-sim/simulator/${file}`));

const topology = new Topology({ topology: 'mesh', size: [8, 8] });
const tiles = [...topology.room.keys()];
const traffic = new NumberedTraffic({
  applications: [{ name: 'uniform', cores: tiles.map((core) => ({ name: `${core}` })), flows: [] }],
});
const defaults = Object.fromEntries(
  Object.entries(SWITCH_OPTIONS).map(([name, schema]) => [name, schema.default]),
);

const rows = ['serial', 'parallel'].flatMap((ports) =>
  [0.03, 0.15, 1].map((offered) => {
    const options = {
      ...defaults,
      ports,
      process: 'random',
      targets: 'uniform',
      load: offered,
      flits: 1e6,
    };
    const workload = statisticalWorkload(traffic, options, createRandom(1));
    const began = performance.now();
    const { flitHops, flitsDelivered, completionTime } = simulate(
      { topology, cores: traffic.cores, options, tiles },
      workload,
    );
    const microseconds = 1000 * (performance.now() - began);
    // The simulator counts switches. A hop is a link, of which a flit crosses one fewer.
    const speed = (flitHops - flitsDelivered) / microseconds;
    const lost = workload.length * options.packetFlits - flitsDelivered;
    return {
      Ports: ports,
      Offered: offered,
      Accepted: (flitsDelivered / completionTime / 64).toFixed(3),
      Lost: lost,
      'Million flit-hops/s': speed.toFixed(1),
    };
  }),
);
printTable(rows);
