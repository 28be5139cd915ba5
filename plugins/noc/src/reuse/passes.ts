import { definePass, InputError, ROUTING, type Pass, type Reader } from '@cosyra/core';
import {
  checkReuse,
  NumberedTraffic,
  parseReuse,
  tidyAmount,
  Topology,
  type Design,
} from '@cosyra/ir';
import { refuse } from '../read/traffic-reader';
import { chooseInTwoSteps, chooseTogether } from './choose';
import { Hierarchy } from './communication';
import { synthesize, type Chip, type Solution } from './synthesize';

/** Every move is costed by routing everything again. */
const MOST_TILES = 144;

export const reuseReader: Reader = {
  name: 'reuse-graph-yaml',
  summary: 'Reads a data reuse graph in the YAML form of the reuse view.',
  extensions: ['.yaml', '.yml'],
  provides: ['reuse'],
  recognises: ({ text }) => /^accesses[ \t]*:/m.test(text),
  read([{ path, text }, second], design) {
    if (second)
      throw new InputError('a design has one reuse graph; give one at a time', {
        file: second.path,
      });
    design.reuse = parseReuse(text, { file: path, line: 1 });
    refuse(checkReuse(design.reuse), { file: path });
  },
};

function chooser(
  name: string,
  summary: string,
  choose: (hierarchy: Hierarchy, chip: Chip, start: Solution) => Solution,
): Pass {
  return definePass({
    name,
    summary,
    needs: ['reuse', 'network'],
    provides: ['traffic', 'placements'],
    honours: ['shared-tiles', 'forbidden-tiles', 'layers', 'torus'],
    run(design, context) {
      const [hierarchy, topology] = [new Hierarchy(design.reuse!), new Topology(design.network!)];
      if (topology.tileCount > MOST_TILES)
        throw new InputError(`${name} takes up to ${MOST_TILES} routers`);
      const gateway =
        design.reuse!.memory.place === 'off-chip' ? (topology.size[0] - 1) >> 1 : undefined;
      if (gateway !== undefined && topology.room[gateway] === 0)
        throw new InputError(
          'the off-chip memory needs the middle tile of the first row, which is forbidden',
        );
      const chip = {
        topology,
        routing: context.service(ROUTING),
        library: hierarchy.library,
        gateway,
      };
      const start = synthesize(hierarchy.communication(new Set()), chip);
      if (!start)
        throw new InputError(
          "the processors and the main memory do not fit the network; enlarge 'mesh'",
        );
      const solution = choose(hierarchy, chip, start);
      const networkShare = ({ energy, memoryEnergy }: Solution): number => energy - memoryEnergy;
      context.metric('relativeEnergy', tidyAmount(solution.energy / start.energy || 1));
      context.metric(
        'relativeNocEnergy',
        tidyAmount(networkShare(solution) / networkShare(start) || 1),
      );
      deliver(design, solution, chip);
    },
  });
}

function deliver(
  design: Design,
  { parts, streams, tiles, routes }: Solution,
  { topology, gateway }: Chip,
): void {
  const cores = parts.map(({ name }, part) => ({
    name,
    ...(part === 0 && gateway !== undefined && { tile: topology.positionOf(gateway) }),
  }));
  const flows = streams.map(({ from, to, volume }) => ({
    from: parts[from].name,
    to: parts[to].name,
    volume,
  }));
  design.traffic = { applications: [{ name: design.name, cores, flows }] };
  const listed = routes.map((route, flow) => ({
    flow,
    through: route.map((tile) => topology.positionOf(tile)),
  }));
  design.placements = [
    { ...new NumberedTraffic(design.traffic).placement(tiles, topology), routes: listed },
  ];
}

export const noBuffers = chooser(
  'reuse-none',
  'Builds no buffer, and places the processors and the main memory by NMAP.',
  (_hierarchy, _chip, start) => start,
);

export const twoStep = chooser(
  'reuse-two-step',
  'Chooses buffers for the least memory energy, and then builds the network.',
  chooseInTwoSteps,
);

export const reuseCosynthesis = chooser(
  'reuse-cosynthesis',
  'Chooses buffers and builds the network together, for the least energy of both.',
  chooseTogether,
);
