/** Makes a random graph hierarchical, and gives it a chip. Times are in nanoseconds and powers in watts. */
import { definePass, RANDOM, type Random } from '@cosyra/core';
import type { ClusterOperation, Platform, ProcessorType } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';

interface ChipOptions {
  processors: number;
  adders: number;
  multipliers: number;
  clusters: number;
  limit?: number;
}

const sleep = (time: number, energy: number) => ({
  stopTime: time,
  restartTime: time,
  stopEnergy: energy,
  restartEnergy: energy,
});

const TYPES: ProcessorType[] = [
  { name: 'cpu', idlePower: 0.3, sleep: sleep(10, 3), width: 3, height: 2.5 },
  { name: 'asic', kind: 'hardware', width: 2, height: 2 },
  {
    name: 'adder',
    operations: { add: { time: 1, power: 0.25 } },
    idlePower: 0.08,
    sleep: sleep(1, 0.1),
  },
  {
    name: 'multiplier',
    operations: { multiply: { time: 2, power: 0.7 } },
    idlePower: 0.22,
    sleep: sleep(2, 0.4),
  },
];
/** How much longer a processor takes than the units, one operation after another. */
const SLOWDOWN = 1.5;

const count = (value: number, minimum: number, description: string) => ({
  type: 'integer',
  minimum,
  default: value,
  description,
});

export const generateChip = definePass<ChipOptions>({
  name: 'generate-chip',
  summary:
    'Draws operations for the tasks, and a chip with processors, adders, multipliers and wires.',
  needs: ['application'],
  provides: ['platform'],
  invalidates: ['implementations'],
  options: {
    type: 'object',
    properties: {
      processors: count(2, 1, 'The programmable ones.'),
      adders: count(2, 0, 'The units that add.'),
      multipliers: count(2, 0, 'The units that multiply.'),
      clusters: {
        type: 'number',
        minimum: 0,
        maximum: 1,
        default: 0.6,
        description: 'The share of the tasks that have operations.',
      },
      limit: {
        type: 'number',
        minimum: 0,
        description: "Sets each graph's deadline to this share of its time on one processor.",
      },
    },
  },
  run(design, context) {
    const { processors, adders, multipliers, clusters, limit } = context.options;
    const random = context.service(RANDOM);
    const application = design.application!;
    application.units = { time: 'ns', power: 'W', energy: 'nJ' };
    for (const graph of application.graphs) {
      for (const task of graph.tasks) {
        const time = task.time ?? 1;
        task.costs = { cpu: { time, power: random.integer(8, 12) / 10 } };
        if (random.fraction() < clusters) task.operations = drawOperations(time / SLOWDOWN, random);
      }
      if (limit !== undefined)
        graph.deadline = Math.ceil(limit * sum(graph.tasks.map(({ time = 1 }) => time)));
    }
    const stock = {
      cpu: processors,
      asic: Math.sign(adders + multipliers),
      adder: adders,
      multiplier: multipliers,
    };
    design.platform = {
      processorTypes: structuredClone(TYPES),
      processors: Object.entries(stock).flatMap(([type, many]) =>
        Array.from({ length: many }, (_, at) => ({ name: `${type}${at}`, type })),
      ),
      linkTypes: [{ name: 'shared', kind: 'bus', power: 0.1 }],
      links: [{ name: 'shared', type: 'shared' }],
      wiring: { width: 1, cycle: 1, resistance: 0.03, capacitance: 0.1, driver: 0.1, load: 0.1 },
    } satisfies Platform;
  },
});

/** Four to eight, which take about `time` one after another. */
function drawOperations(time: number, random: Random): ClusterOperation[] {
  const length = random.integer(4, 8);
  return Array.from({ length }, (_, at) => {
    const isProduct = random.fraction() < 0.5;
    const after =
      at < 2
        ? []
        : [...new Set([random.integer(0, at - 1), random.integer(0, at - 1)])].map(
            (other) => `o${other}`,
          );
    const repeat = Math.max(
      1,
      Math.round(((0.5 + random.fraction()) * time) / length / (isProduct ? 2 : 1)),
    );
    return {
      name: `o${at}`,
      kind: isProduct ? 'multiply' : 'add',
      repeat,
      ...(after.length > 0 && { after }),
    };
  });
}
