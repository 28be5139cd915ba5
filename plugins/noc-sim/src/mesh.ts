/** Sends the same packets through the mesh as hardware and through the flit simulator, which must agree. */
import { ADDRESS_BITS, meshNetwork, QUEUE_FLITS, TILE_BITS } from '@cosyra/bus';
import { CheckError, createRandom, definePass, InputError } from '@cosyra/core';
import { judgePlacements, RtlSimulator, tidyAmount, type Hardware } from '@cosyra/ir';
import { meanLatency, setupOf } from './measure';
import type { SwitchOptions } from './simulator/settings';
import { simulate } from './simulator/simulate';
import { PROCESSES, statisticalWorkload, WORKLOAD_OPTIONS } from './simulator/workload';
import type { Message, StatisticalOptions } from './simulator/workload';

type MeshOptions = StatisticalOptions & Pick<SwitchOptions, 'packetFlits'>;

/** The routers of `meshNetwork`, with time in cycles. */
const ROUTER = {
  depth: QUEUE_FLITS,
  flitBytes: 4,
  ports: 'parallel',
  routingTime: 0.5,
  transmitTime: 0.5,
} as const;
const POWERLESS = { idlePower: 0, routingPower: 0, transmitPower: 0 };

/** With no flit moving for so long, none ever will. */
const PATIENCE = 1000;

export const simulateMesh = definePass<MeshOptions>({
  name: 'simulate-rtl-mesh',
  summary:
    "Builds the mesh as hardware, and reports its packets' mean latency beside the flit simulator's.",
  needs: ['traffic', 'network', 'placements'],
  provides: ['hardware'],
  invalidates: ['verification', 'software'],
  options: {
    type: 'object',
    properties: {
      ...WORKLOAD_OPTIONS,
      process: {
        type: 'string',
        enum: PROCESSES,
        default: 'random',
        description: 'When packets are ready.',
      },
      packetFlits: {
        type: 'integer',
        minimum: 1,
        default: 8,
        description: 'Flits in a packet, with its head.',
      },
    },
  },
  run(design, context) {
    const [evaluation] = judgePlacements(design).evaluations;
    const { topology, traffic } = evaluation;
    const places = [...new Set(Array.from(evaluation.tiles))].filter((place) => place >= 0);
    if (topology.network.topology !== 'mesh' || places.length > 2 ** TILE_BITS)
      throw new InputError(
        `only a mesh with at most ${2 ** TILE_BITS} tiles in use can be built`,
        topology.network.location,
      );
    const options = { ...context.options, ...ROUTER, ...POWERLESS };
    const messages = statisticalWorkload(traffic, options, createRandom(context.seed, 'workload'))
      .filter(({ from, to }) => evaluation.tiles[from] >= 0 && evaluation.tiles[to] >= 0)
      .map((message) => ({ ...message, release: Math.ceil(message.release!) }));
    // The hardware has the topology's own routes, and cores that take every flit at once.
    const cores = traffic.cores.map(({ name }) => ({ name }));
    const expected = simulate(
      { ...setupOf(evaluation, options), cores, routeOf: undefined, widths: undefined },
      messages,
    );
    const modules = meshNetwork('mesh', topology, places);
    design.hardware = { top: 'mesh', modules };
    const numberOf = (core: number): number => places.indexOf(evaluation.tiles[core]);
    const packets = messages.map((message) => ({
      ...message,
      from: numberOf(message.from),
      to: numberOf(message.to),
    }));
    const arrivals = runPackets(design.hardware, places.length, packets);
    context.metric('flitLatency', tidyAmount(meanLatency(expected)));
    context.metric('rtlLatency', tidyAmount(meanLatency({ starts: expected.starts, arrivals })));
  },
});

/** The cycle in which each packet's tail arrives. Every flit carries its packet's number, and is checked. */
export function runPackets(hardware: Hardware, tiles: number, packets: Message[]): Float64Array {
  const rtl = new RtlSimulator(hardware, { portsOnly: true });
  const arrivals = new Float64Array(packets.length);
  const ends = Array.from({ length: tiles }, (_, tile) => ({
    waiting: [...packets.keys()].filter((number) => packets[number].from === tile).reverse(),
    ...{ sent: 0, taken: 0, ready: rtl.probe(`from_tile${tile}_ready`) },
    incoming: ['valid', 'tail', 'data'].map((signal) => rtl.probe(`to_tile${tile}_${signal}`)),
  }));
  const wordOf = (number: number, flit: number): number =>
    (flit === 0 ? packets[number].to : flit % 2 ** TILE_BITS) * 2 ** ADDRESS_BITS + number;
  const due = Math.max(0, packets.at(-1)?.release ?? 0);
  for (let cycle = 0, left = packets.length, moved = due; left > 0; cycle++) {
    if (cycle > moved + PATIENCE) throw new CheckError(`the hardware has lost ${left} packets`);
    ends.forEach((end, tile) => {
      const [valid, tail, word] = end.incoming.map((probe) => Number(probe.read()));
      if (!valid) return;
      const number = word % 2 ** ADDRESS_BITS;
      if (
        packets[number]?.to !== tile ||
        word !== wordOf(number, end.taken++) ||
        tail !== Number(end.taken === packets[number].flits)
      )
        throw new CheckError(
          `in cycle ${cycle}, the hardware gives tile ${tile} a flit that is not due`,
        );
      moved = Math.max(moved, cycle);
      if (tail) [arrivals[number], end.taken, left] = [cycle, 0, left - 1];
    });
    const isReady = ends.map(({ ready }) => ready.read());
    ends.forEach((end, tile) => {
      const number = end.waiting.at(-1);
      const offers = number !== undefined && packets[number].release! <= cycle;
      rtl.set(`from_tile${tile}_valid`, BigInt(offers));
      if (!offers) return;
      const isLast = end.sent + 1 === packets[number].flits;
      rtl.set(`from_tile${tile}_data`, BigInt(wordOf(number, end.sent)));
      rtl.set(`from_tile${tile}_tail`, BigInt(isLast));
      if (!isReady[tile]) return;
      end.sent = isLast ? 0 : end.sent + 1;
      if (isLast) end.waiting.pop();
    });
    rtl.step();
  }
  return arrivals;
}
