import { definePass, InputError, RANDOM, type Random } from '@cosyra/core';
import type { Core, CoreGraph, Flow } from '@cosyra/ir';

type Range = [least: number, most: number];

interface TrafficOptions {
  applications: number;
  cores: Range;
  extraFlows: number;
  volume: Range;
  demand?: Range;
  voltages?: number[];
  gap?: Range;
  lifetime?: Range;
}

function range(description: string, least: number, value?: Range): object {
  const items = { type: 'integer', minimum: least, maximum: 1e9 };
  return {
    type: 'array',
    items,
    minItems: 2,
    maxItems: 2,
    description: `${description}: the least and the most.`,
    ...(value && { default: value }),
  };
}

const MOST_CORES = 1e6;

export const generateTraffic = definePass<TrafficOptions>({
  name: 'generate-traffic',
  summary:
    'Makes random, connected core graphs from the seed: a tree, and further flows that lead forwards.',
  provides: ['traffic'],
  invalidates: ['placements'],
  options: {
    type: 'object',
    properties: {
      applications: { type: 'integer', minimum: 1, default: 1, description: 'How many graphs.' },
      cores: range('Cores in each', 1, [16, 16]),
      extraFlows: {
        type: 'number',
        minimum: 0,
        maximum: 100,
        default: 0.4,
        description: 'Flows beyond the tree, for each core.',
      },
      volume: range('Of a flow', 0, [1, 1000]),
      demand: range('Of a core', 0),
      voltages: {
        type: 'array',
        items: { type: 'number', minimum: 0 },
        minItems: 1,
        description: 'Each core needs one of these, drawn evenly; repeat one to favour it.',
      },
      gap: range('Between arrivals', 0),
      lifetime: range('From an arrival to the departure', 1),
    },
  },
  run(design, { options, service }) {
    const reversed = (['cores', 'volume', 'demand', 'gap', 'lifetime'] as const).find(
      (name) => options[name] && options[name][0] > options[name][1],
    );
    if (reversed) throw new InputError(`'${reversed}' must give the least before the most`);
    if (options.applications * options.cores[1] > MOST_CORES)
      throw new InputError(`this could make more than ${MOST_CORES} cores`);
    const random = service(RANDOM);
    const applications = Array.from({ length: options.applications }, (_, at): CoreGraph => ({
      name: `app${at}`,
      ...randomGraph(random, options),
    }));
    // Times are drawn last, so that a seed gives the same graphs with them and without.
    const { gap, lifetime } = options;
    let time = 0;
    for (const application of applications) {
      if (gap) application.arrival = time;
      if (lifetime) application.departure = time + random.integer(...lifetime);
      if (gap) time += random.integer(...gap);
    }
    design.traffic = { applications };
  },
});

function randomGraph(
  random: Random,
  { cores: sizes, extraFlows, volume, demand, voltages }: TrafficOptions,
): { cores: Core[]; flows: Flow[] } {
  const count = random.integer(...sizes);
  const cores = Array.from({ length: count }, (_, core) => ({
    name: `${core}`,
    ...(demand && { demand: random.integer(...demand) }),
    ...(voltages && { voltage: voltages[random.integer(0, voltages.length - 1)] }),
  }));
  const flows = new Map<string, Flow>();
  // A source among the last few cores gives the chains and fans of a pipeline.
  const feed = (to: number, reach: number): void => {
    const from = random.integer(Math.max(0, to - reach), to - 1);
    flows.set(`${from} ${to}`, { from: `${from}`, to: `${to}`, volume: random.integer(...volume) });
  };
  for (let core = 1; core < count; core++) feed(core, 3);
  for (let extra = 0; count > 1 && extra < extraFlows * count; extra++)
    feed(random.integer(1, count - 1), count);
  return { cores, flows: [...flows.values()] };
}
