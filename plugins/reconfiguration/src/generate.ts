/**
 * Random systems in the manner of CRUSADE's telecommunication examples, whose own task sets are not
 * public. Times are in microseconds. Each frame has four phases, and most functions work in one.
 */
import { definePass, RANDOM, type Random } from '@cosyra/core';
import type { Platform, Task, TaskEdge, TaskGraph } from '@cosyra/ir';

const FRAME = 20_000;
const PHASES = 4;
/** The share of a phase in which its functions work. Devices can reboot in the rest. */
const WINDOW = 0.7;
const SLOW_FRAMES = [2, 4, 8];

interface SystemOptions {
  tasks: number;
  graphSize: number;
  phased: number;
  compatibility: boolean;
  faults: boolean;
}

export const generateSystem = definePass<SystemOptions>({
  name: 'generate-system',
  summary: 'Draws multi-rate graphs that work in phases, and a library with FPGAs for them.',
  provides: ['application', 'platform'],
  options: {
    type: 'object',
    properties: {
      tasks: { type: 'integer', minimum: 1, default: 200, description: 'How many in all.' },
      graphSize: {
        type: 'integer',
        minimum: 1,
        default: 25,
        description: 'The tasks of one graph.',
      },
      phased: {
        type: 'number',
        minimum: 0,
        maximum: 1,
        default: 0.6,
        description: 'The share of the graphs that need hardware in one phase of the frame.',
      },
      compatibility: {
        type: 'boolean',
        default: false,
        description: 'States which graphs are compatible.',
      },
      faults: {
        type: 'boolean',
        default: false,
        description: 'States how long each graph may be down.',
      },
    },
  },
  run(design, context) {
    const { tasks, graphSize, phased, compatibility, faults } = context.options;
    const random = context.service(RANDOM);
    const count = Math.ceil(tasks / graphSize);
    const phasedCount = Math.round(count * phased);
    const graphs = Array.from({ length: count }, (_, number) => {
      const size = Math.min(graphSize, tasks - number * graphSize);
      const kind = number < phasedCount ? 'phased' : number % 3 === 0 ? 'steady' : 'slow';
      return {
        ...drawGraph(`${kind}${number}`, size, kind, number % PHASES, random),
        ...(faults && { downtime: kind === 'slow' ? 12 : 4 }),
      };
    });
    const turns = graphs.slice(0, phasedCount);
    if (compatibility)
      for (const graph of turns)
        graph.compatible = turns
          .filter(({ release }) => release !== graph.release)
          .map(({ name }) => name);
    design.application = {
      units: { time: 'us', volume: 'bytes' },
      limits: { bootTime: 200_000 },
      graphs,
    };
    design.platform = structuredClone(LIBRARY);
  },
});

/** Phased and steady graphs are mostly for hardware; slow ones are software. */
function drawGraph(
  name: string,
  size: number,
  kind: 'phased' | 'steady' | 'slow',
  phase: number,
  random: Random,
): TaskGraph {
  const width = Math.ceil(Math.sqrt(size));
  const timing = {
    phased: () => ({
      period: FRAME,
      release: (phase * FRAME) / PHASES,
      deadline: ((phase + WINDOW) * FRAME) / PHASES,
    }),
    steady: () => ({ period: FRAME / PHASES }),
    slow: () => ({ period: FRAME * SLOW_FRAMES[random.integer(0, SLOW_FRAMES.length - 1)] }),
  }[kind]();
  const budget =
    (kind === 'phased' ? (WINDOW * FRAME) / PHASES : timing.period) / Math.ceil(size / width);
  const tasks: Task[] = [];
  const edges: TaskEdge[] = [];
  for (let at = 0; at < size; at++) {
    tasks.push(drawTask(`t${at}`, budget, kind !== 'slow' && random.fraction() < 0.85, random));
    const layer = Math.floor(at / width);
    const senders = new Set(
      layer === 0 ? [] : [at - width, (layer - 1) * width + random.integer(0, width - 1)],
    );
    for (const sender of senders)
      edges.push({
        from: `t${sender}`,
        to: `t${at}`,
        volume: Math.ceil((budget * random.integer(2, 10)) / 100),
      });
  }
  return { name, ...timing, tasks, edges };
}

/** `budget` is the time that each layer of its graph has. */
function drawTask(name: string, budget: number, isForHardware: boolean, random: Random): Task {
  const time = Math.ceil((budget * random.integer(8, 25)) / 100);
  const coverages = [[], [0.95], [0.8, 0.7]][random.integer(0, 2)];
  const work = (share: number): Partial<Task> => {
    const own = Math.ceil(time * share);
    if (!isForHardware)
      return { time: own, needs: { memory: Math.ceil(random.integer(20, 200) * share) } };
    const needs = {
      logic: Math.ceil(random.integer(30, 110) * share),
      pins: random.integer(1, 5),
      memory: 100,
    };
    return {
      time: 25 * own,
      costs: {
        'fpga-small': { time: own },
        'fpga-large': { time: own },
        'fpga-partial': { time: Math.ceil(1.2 * own) },
      },
      needs,
    };
  };
  const assertions = coverages.map((coverage, at) => ({
    name: `assert${at}`,
    coverage,
    volume: 4,
    ...work(0.15),
  }));
  return {
    name,
    ...work(1),
    transparent: random.fraction() < 0.7,
    ...(assertions.length > 0 && { assertions }),
  };
}

const FPGA = { kind: 'hardware', failureRate: 1500 } as const;

const LIBRARY: Platform = {
  processorTypes: [
    {
      name: 'cpu-small',
      price: 60,
      capacity: { memory: 4096 },
      preemptionTime: 20,
      failureRate: 2000,
    },
    {
      name: 'cpu-large',
      price: 190,
      speed: 2.5,
      capacity: { memory: 16_384 },
      preemptionTime: 10,
      failureRate: 3000,
    },
    {
      name: 'fpga-small',
      ...FPGA,
      price: 110,
      capacity: { logic: 1000, pins: 100 },
      configuration: { bits: 40_000 },
    },
    {
      name: 'fpga-large',
      ...FPGA,
      price: 240,
      capacity: { logic: 2400, pins: 200 },
      configuration: { bits: 96_000 },
    },
    {
      name: 'fpga-partial',
      ...FPGA,
      price: 150,
      capacity: { logic: 1200, pins: 120 },
      configuration: { bits: 48_000, partial: true },
    },
  ],
  linkTypes: [
    {
      name: 'bus',
      kind: 'bus',
      price: 8,
      portPrice: 2,
      ports: 8,
      bandwidth: 16,
      packetSize: 16,
      accessTimes: [1, 1, 1, 2],
    },
    { name: 'serial', kind: 'bus', price: 5, ports: 2, bandwidth: 4, latency: 1, packetSize: 8 },
  ],
  interfaceTypes: [
    { name: 'serial-master', clock: 1, devices: 8, price: 2, bitPrice: 2e-5 },
    { name: 'serial-slave', clock: 10, slave: true, devices: 8, price: 4, bitPrice: 1e-5 },
    { name: 'parallel-master', width: 8, clock: 10, devices: 4, price: 12, bitPrice: 3e-5 },
  ],
  processors: [],
  links: [],
};
